"""Climb the objective by L-BFGS, the quasi-Newton method with a short memory. It is compiled.

SciPy's version cannot be called from compiled code, and one of its steps costs as much as dozens of
evaluations of the objective.
"""

import math
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from seemax.engines.kernels import allocating_kernel, compiled, summing_kernel
from seemax.methods.search.objective import LOGITS, OFF, Aim, Value, Work, objective
from seemax.methods.search.sinr import receivers
from seemax.model.arrays import AN, CU, PU, Complex, Real

_MEMORY = 24  # steps. That is about as many as a point has free directions at the paper's sizes.
_MOST_STEPS = 300  # Only a very high SNR needs that many.
_PATIENCE = 5  # It stops when this many steps together gain less than the tolerance.
# Beams have norms near one. A logit may go further: by 1.5, which is 6.5 dB.
_FIRST_STEP, _LONGEST_STEP, _LOGIT_UNIT = 0.1, 0.5, 3.0
# Armijo's rule takes a step that gains this share of what the slope predicts, or else shortens it.
_SUFFICIENT_GAIN, _SHORTENING, _MOST_TRIALS = 1e-4, 0.3, 20
_LEAST_CURVATURE = 1e-8  # A step that shows less says nothing of use about the Hessian.
# The others' bids count as at least this many tolerances, so that bids of 0 can grow again.
_LEAST_BIDS = 10
# A share tells its bid more exactly than the slope does, but not beyond the logit of 88%.
_NEAR_WHOLE = 2.0


class Climbs(NamedTuple):
    """Each subcarrier's points, one for each start. They are improved in place."""

    points: Real  # (I, starts, size)
    # The first guess of the inverse Hessian. It is 0 in every direction that is closed.
    beam_scaling: Complex  # (I, starts, 3, M, M), for the two signals and for the AN
    logit_scaling: Real  # (I, starts, 3)
    results: Real  # (I, starts, 2): the objective and the rate
    bids: Real  # (I, station): the value of the power that the subcarrier holds


class Effort(NamedTuple):
    tolerance: float  # as a share of the rate, or of `usual_rate` if that is more
    usual_rate: float


@summing_kernel
def _dot(first: Real, second: Real) -> float:
    total = 0.0
    for k in range(len(first)):
        total += first[k] * second[k]
    return total


@summing_kernel
def _combine(out: Real, first: Real, scale: float, second: Real) -> None:
    """With the scale 0 it copies. Numba takes seconds to compile an assignment to a slice."""
    for k in range(len(out)):
        out[k] = first[k] + scale * second[k]


@summing_kernel
def _scale(scaling: tuple[Complex, Real], vector: Real, out: Real) -> None:
    beams, logits = scaling
    size = beams.shape[1]
    for k in range(LOGITS):
        out[k] = logits[k] * vector[k]
    for j in range((len(vector) - LOGITS) // (2 * size)):
        at = LOGITS + 2 * j * size
        for n in range(size):
            entry = 0j
            for m in range(size):
                entry += beams[min(j, AN), n, m] * complex(
                    vector[at + 2 * m], vector[at + 2 * m + 1]
                )
            out[at + 2 * n], out[at + 2 * n + 1] = entry.real, entry.imag


@allocating_kernel
def _climb(
    aim: Aim,
    bids: tuple[float, float],
    work: Work,
    scaling: tuple[Complex, Real],
    point: Real,
    effort: Effort,
) -> Value:
    """`steps` holds the last moves, and `changes` how the gradient fell along each."""
    rows = np.zeros((2 * _MEMORY + 5, len(point)))
    steps, changes = rows[:_MEMORY], rows[_MEMORY : 2 * _MEMORY]
    gradient, direction, trial, trial_gradient, rest = (
        rows[-5],
        rows[-4],
        rows[-3],
        rows[-2],
        rows[-1],
    )
    notes = np.zeros((3, _MEMORY))
    curvatures, weights, earlier = notes[0], notes[1], notes[2]
    result, count, stretch = objective(aim, bids, work, point, gradient), 0, 1.0
    for step in range(_MOST_STEPS):
        _combine(rest, gradient, 0.0, gradient)
        for age in range(count - 1, max(count - _MEMORY, 0) - 1, -1):
            k = age % _MEMORY
            weights[k] = _dot(steps[k], rest) / curvatures[k]
            _combine(rest, rest, -weights[k], changes[k])
        _scale(scaling, rest, direction)
        _combine(direction, direction, stretch - 1, direction)
        for age in range(max(count - _MEMORY, 0), count):
            k = age % _MEMORY
            _combine(
                direction,
                direction,
                weights[k] - _dot(changes[k], direction) / curvatures[k],
                steps[k],
            )
        slope, logits, beams = _dot(gradient, direction), direction[:LOGITS], direction[LOGITS:]
        if not slope > 0:
            break
        distance = math.sqrt(_dot(logits, logits) / _LOGIT_UNIT**2 + _dot(beams, beams))
        length = min(1.0, _LONGEST_STEP / distance) if count > 0 else _FIRST_STEP / distance
        reached = result
        for _ in range(_MOST_TRIALS):
            _combine(trial, point, length, direction)
            reached = objective(aim, bids, work, trial, trial_gradient)
            if reached.objective >= result.objective + _SUFFICIENT_GAIN * length * slope:
                break
            length *= _SHORTENING
        if not reached.objective > result.objective:
            break
        k = count % _MEMORY
        _combine(steps[k], trial, -1.0, point)
        _combine(changes[k], gradient, -1.0, trial_gradient)
        curvatures[k] = _dot(steps[k], changes[k])
        if curvatures[k] > _LEAST_CURVATURE * length * slope:
            _scale(scaling, changes[k], rest)
            count, stretch = count + 1, curvatures[k] / _dot(changes[k], rest)
        else:
            count, stretch = 0, 1.0
        _combine(point, trial, 0.0, trial)
        _combine(gradient, trial_gradient, 0.0, trial)
        earlier[step % _PATIENCE], result = result.objective, reached
        enough = effort.tolerance * max(abs(result.rate), effort.usual_rate)
        if step + 1 >= _PATIENCE and result.objective - earlier[(step + 1) % _PATIENCE] <= enough:
            break
    return result


def sweep(users: Complex, eds: Complex, aim: Aim, climbs: Climbs, effort: Effort) -> None:
    """Climb from each start of each subcarrier in turn. Its best then renews the subcarrier's bids.

    Bids that no longer change give every subcarrier the same price, and keep both budgets.
    """
    points, bids = climbs.points, climbs.bids
    count, size = (points.shape[2] - LOGITS) // (2 * eds.shape[-1]), eds.shape[-1]
    streams = np.zeros((1, 2, count, size), np.complex128)[0]
    totals, least = np.zeros((2, 2))[0], _LEAST_BIDS * effort.tolerance * effort.usual_rate
    for i in range(len(points)):
        _combine(totals, totals, 1.0, bids[i])
    for i in range(len(points)):
        work = Work(receivers(users[i], count), receivers(eds[i], count), streams[0], streams[1])
        _combine(totals, totals, -1.0, bids[i])
        others, best = (max(totals[PU], least), max(totals[CU], least)), -math.inf
        for k in range(points.shape[1]):
            scaling = climbs.beam_scaling[i, k], climbs.logit_scaling[i, k]
            result = _climb(aim, others, work, scaling, points[i, k], effort)
            climbs.results[i, k, 0], climbs.results[i, k, 1] = result.objective, result.rate
            for station in range(2):
                if result.objective > best and bids[i, station] > 0:  # Fixed powers bid nothing.
                    by_share = others[station] * math.exp(max(points[i, k, station], OFF))
                    by_slope = max(result.bids[station], others[station] * math.exp(_NEAR_WHOLE))
                    bids[i, station] = min(by_share, by_slope)
            best = max(best, result.objective)
        _combine(totals, totals, 1.0, bids[i])


@cache
def compiled_sweep() -> Callable[[Complex, Complex, Aim, Climbs, Effort], None]:
    links, reals = np.zeros((1, 1, 1, 1, 1), complex), np.zeros((1, 1, 1))
    aim = Aim((0.0, 0.0), (0.0, 0.0), 0.0, 1, False, 0.0, 1, 0.0, 0.0)
    example = links, links, aim, Climbs(reals, links, reals, reals, reals[0]), Effort(0.0, 0.0)
    sources = [Path(__file__).with_stem(name) for name in ("sinr", "objective", "ascent")]
    return compiled("search for beams", sweep, example, sources)
