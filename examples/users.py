"""The usual baselines for several users with one antenna each. Copy this file beside your method.

Each baseline fixes the directions of its beams. `task.optimise` then finds the power of each
stream, so that the comparison is about the beams alone.
"""

import numpy as np
from scipy.linalg import null_space


def adjoint(matrices):
    return matrices.conj().swapaxes(-1, -2)


def users_channels(task):
    """H, with the axes (subcarrier, user, antenna), over the noise amplitude."""
    h_cc = task.channels["h_cc"] / np.sqrt(task.noise_w)
    return h_cc.reshape(task.subcarriers, -1, h_cc.shape[-1])  # One user has no axis of users.


def hidden_noise(task):
    """Streams of artificial noise that no user hears, along what the eavesdroppers hear best."""
    streams = []
    for h, g in zip(users_channels(task), task.channels["h_ce"], strict=True):
        unheard = null_space(h)
        _, _, directions = np.linalg.svd(g @ unheard, full_matrices=False)
        streams.append(unheard @ adjoint(directions))
    return np.array(streams)


def with_best_powers(task, signal_beams, noise):
    """`signal_beams` has a column for each user."""
    has_room = task.settings.cbs_antennas > task.settings.cognitive_users
    if noise and has_room:
        return task.optimise("icsi_seem", beams={"v_s": signal_beams, "v_z": hidden_noise(task)})
    return task.optimise("seem_no_an", beams={"v_s": signal_beams})


def maximum_ratio(task, noise=False):
    """Each beam points straight at its user: H^H."""
    return with_best_powers(task, adjoint(users_channels(task)), noise)


def zero_forcing(task, noise=False):
    """No user hears another user's signal: H^H (H H^H)^-1."""
    return with_best_powers(task, np.linalg.pinv(users_channels(task)), noise)


def regularised_zero_forcing(task, noise=False):
    """H^H (H H^H + (U / P) I)^-1, for U users and an even share P of the budget."""
    h = users_channels(task)
    users, share_w = h.shape[1], task.cbs_budget_w / task.subcarriers
    inverse = np.linalg.inv(h @ adjoint(h) + users / share_w * np.eye(users))
    return with_best_powers(task, adjoint(h) @ inverse, noise)
