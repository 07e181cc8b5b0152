"""The usual baselines for several users with one antenna each. Copy this file beside your method.

Each baseline fixes the directions of its beams. `task.optimise` then finds the power of each
stream, so that the comparison is about the beams alone. On one subcarrier, the matrix H has a row
for each user and a column for each transmit antenna.
"""

import numpy as np
from scipy.linalg import null_space


def adjoint(matrices):
    """The conjugate transpose of each matrix, which the formulas write as ^H."""
    return matrices.conj().swapaxes(-1, -2)


def users_channels(task):
    """H divided by the noise amplitude, with the axes (subcarriers, users, antennas)."""
    h_cc = task.channels["h_cc"] / np.sqrt(task.noise_w)
    antennas = h_cc.shape[-1]
    # With only one user, h_cc has no axis of users, so the reshape adds that axis.
    return h_cc.reshape(task.subcarriers, -1, antennas)


def hidden_noise(task):
    """Beams of artificial noise that no user hears, and that the eavesdroppers hear best.

    The result has the axes (subcarriers, antennas, streams).
    """
    beams = []
    for h_users, h_eavesdroppers in zip(users_channels(task), task.channels["h_ce"], strict=True):
        # The columns are the directions that no user hears.
        unheard = null_space(h_users)  # (antennas, directions)
        # The right singular vectors combine those directions, from best heard to least heard.
        _, _, combinations = np.linalg.svd(h_eavesdroppers @ unheard, full_matrices=False)
        beams.append(unheard @ adjoint(combinations))
    return np.array(beams)


def with_best_powers(task, signal_beams, noise):
    """Find the powers for `signal_beams`, which has the axes (subcarriers, antennas, users).

    With `noise`, artificial noise is sent too, if there is a direction that no user hears.
    """
    has_spare_antennas = task.settings.cbs_antennas > task.settings.cognitive_users
    if noise and has_spare_antennas:
        return task.optimise("icsi_seem", beams={"v_s": signal_beams, "v_z": hidden_noise(task)})
    return task.optimise("seem_no_an", beams={"v_s": signal_beams})


def maximum_ratio(task, noise=False):
    """Each beam points straight at its user. The beams are the columns of H^H."""
    return with_best_powers(task, adjoint(users_channels(task)), noise)


def zero_forcing(task, noise=False):
    """No user hears another user's signal. The beams are the columns of H^H (H H^H)^-1."""
    return with_best_powers(task, np.linalg.pinv(users_channels(task)), noise)


def regularised_zero_forcing(task, noise=False):
    """The beams are the columns of H^H (H H^H + (U / P) I)^-1.

    U is the number of users, and P is one subcarrier's even share of the budget.
    """
    h = users_channels(task)
    _, users, _ = h.shape
    share_w = task.cbs_budget_w / task.subcarriers
    regularised = h @ adjoint(h) + users / share_w * np.eye(users)  # (subcarriers, users, users)
    return with_best_powers(task, adjoint(h) @ np.linalg.inv(regularised), noise)
