"""Secrecy beams in closed form. The channels are one realisation's, from `over_noise`.

Several eavesdroppers are taken for one with all their antennas, which is the cautious view.
"""

from collections.abc import Mapping

import numpy as np

from seemax.model.arrays import AN, CU, PU, Complex, Real
from seemax.model.beams import Beams, at_users, columns, noise_beam, receive
from seemax.model.problem import Problem
from seemax.model.wiretap import Wiretap

Channels = Mapping[str, Complex]

_TO_USER = {PU: "h_pp", CU: "h_cc"}
_TO_ED = ("h_pe", "h_ce", "h_ce")
_LEVEL_RATIO = 1.2


def _wiretap(channels: Channels, beams: Beams, powers: Real, user: int) -> Wiretap:
    """`user`'s link, with the other two transmissions whitened away at both receivers."""
    others = [k for k in (1 - user, AN) if powers[:, k].any()]
    noise = 1 + np.sum((at_users(channels, beams)[:, user] * powers)[:, others], axis=1)
    eavesdropper = channels[_TO_ED[user]]
    if others:
        masks = [
            channels[_TO_ED[k]] @ columns(beams[k]) * np.sqrt(powers[:, k, None, None])
            for k in others
        ]
        basis, singular, _ = np.linalg.svd(np.concatenate(masks, axis=2), full_matrices=False)
        removed = basis * (1 - 1 / np.hypot(1, singular))[:, None]
        eavesdropper = eavesdropper - removed @ (basis.conj().swapaxes(1, 2) @ eavesdropper)
    return Wiretap.between(channels[_TO_USER[user]] / np.sqrt(noise)[:, None], eavesdropper)


def _capacities(link: Wiretap, budget_w: float, useful_w: float) -> tuple[Real, Real]:
    """Power levels from 0, axes (L,), and the capacities at them, (L, I)."""
    least_w = min(budget_w, useful_w) / (300 * len(link.user))
    count = min(int(np.log(budget_w / least_w) / np.log(_LEVEL_RATIO)) + 2, 200)
    levels_w = np.append(0, np.geomspace(least_w, budget_w, count))
    return levels_w, link.capacity(levels_w[:, None])


def _least_for(floor: float, levels_w: Real, capacities: Real) -> Real:
    """The least level that meets a minimum rate, or else an even share of the budget."""
    meets = capacities >= floor
    return np.where(
        meets.any(axis=0), levels_w[meets.argmax(axis=0)], levels_w[-1] / meets.shape[1]
    )


def _water_filling(problem: Problem, levels_w: Real, capacities: Real) -> Real:
    """The most efficient powers (I,). Capacities are concave, so the steepest steps come first."""
    gains = np.diff(capacities, axis=0)
    widths_w = np.broadcast_to(np.diff(levels_w)[:, None], gains.shape)
    order = np.argsort(-gains / widths_w, axis=None, kind="stable")
    rates, spent_w = np.cumsum(gains.flat[order]), np.cumsum(widths_w.flat[order])
    efficiency = rates / (problem.fixed_cost + problem.cost_per_w * spent_w)
    taken = order[: np.argmax(efficiency * (spent_w <= problem.cbs_budget_w)) + 1]
    return levels_w[np.bincount(taken % gains.shape[1], minlength=gains.shape[1])]


def _covering(channels: Channels, beams: Beams, user: int) -> Beams:
    """With the artificial noise aimed where the ED hears `user`'s signal. Isotropic noise stays."""
    if beams.v_z.ndim > 2:
        return beams
    heard = receive(channels[_TO_ED[user]], beams[user])
    return beams._replace(v_z=noise_beam(channels, "aligned", heard))


def _for_the_pu(channels: Channels, problem: Problem, beams: Beams, powers: Real) -> Beams:
    link = _wiretap(channels, beams, powers, PU)
    pbs_w = np.full(len(powers), problem.pbs_budget_w / len(powers))
    if problem.floors[PU] > 0:
        pbs_w = _least_for(problem.floors[PU], *_capacities(link, problem.pbs_budget_w, np.inf))
    return beams._replace(v_p=link.beam(pbs_w))


def first_beams(channels: Channels, problem: Problem, beams: Beams, frugal: bool) -> Beams:
    """Beams for the optimum with a silent PBS, or if `frugal`, for just the minimum rates.

    A station whose powers are fixed has those. `beams` stand in until the better ones are known.
    """
    powers = problem.lowest_powers()
    if not problem.free[PU]:
        beams = beams._replace(v_p=_wiretap(channels, beams, powers, PU).beam(powers[:, PU]))
    link = _wiretap(channels, beams, powers, CU)
    if problem.free[CU]:
        useful_w = problem.fixed_cost / problem.cost_per_w if problem.cost_per_w else np.inf
        table = _capacities(link, problem.cbs_budget_w, useful_w / 10)
        filled_w = 0 if frugal else _water_filling(problem, *table)
        powers[:, CU] = np.maximum(filled_w, _least_for(problem.floors[CU], *table))
    beams = _covering(channels, beams._replace(v_s=link.beam(powers[:, CU])), CU)
    if not problem.free[PU]:
        return beams
    if frugal and problem.floors[PU] > 0:  # The CBS spends its noise on covering the PU.
        powers[:, AN] += problem.free[AN] * problem.cbs_budget_w / len(powers)
        for _ in range(3):
            beams = _for_the_pu(channels, problem, _covering(channels, beams, PU), powers)
        return beams
    return _for_the_pu(channels, problem, beams, powers)


def aimed_again(channels: Channels, beams: Beams, powers: Real) -> Beams:
    """Each station's best beam at `powers` (I, 3), given what the other station sends."""
    v_s = _wiretap(channels, beams, powers, CU).beam(powers[:, CU])
    v_z = _covering(channels, beams._replace(v_s=v_s), CU).v_z
    # Noise that is sent beside a primary signal may be what keeps that signal secret.
    is_needed = (powers[:, [PU]] > 0) & (powers[:, [AN]] > 0)
    kept = np.where(is_needed[..., None], columns(beams.v_z), columns(v_z))
    beams = Beams(beams.v_p, v_s, kept.reshape(v_z.shape))
    if not powers[:, PU].any():
        return beams
    v_p = _wiretap(channels, beams, powers, PU).beam(powers[:, PU])
    return beams._replace(v_p=np.where(powers[:, [PU]] > 0, v_p, beams.v_p))
