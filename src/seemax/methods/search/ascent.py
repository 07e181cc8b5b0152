"""Climb the merit of one subcarrier by L-BFGS, the quasi-Newton method with a short memory.

SciPy's version cannot be called from compiled code, and one of its steps costs as much as dozens of
evaluations of the merit.
"""

import math
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np

from seemax.engines.kernels import compiled, kernel, summing_kernel
from seemax.methods.search import merit as merit_module
from seemax.methods.search.merit import Site, merit
from seemax.model.arrays import Real

_MEMORY = 16  # steps
_MOST_STEPS = 300
_PATIENCE = 4  # It stops when this many steps together gain less than the tolerance.
_LONGEST_STEP = 0.5  # The columns of a point have norms near one.


@summing_kernel
def _dot(first: Real, second: Real) -> float:
    total = 0.0
    for k in range(len(first)):
        total += first[k] * second[k]
    return total


@kernel
def _combine(out: Real, first: Real, scale: float, second: Real) -> None:
    for k in range(len(out)):
        out[k] = first[k] + scale * second[k]


@kernel
def _copy(out: Real, values: Real) -> None:
    """Numba takes seconds to compile an assignment to a slice."""
    for k in range(len(out)):
        out[k] = values[k]


@kernel
def _direction(
    gradient: Real, steps: Real, bends: Real, count: int, weights: Real, out: Real
) -> None:
    """The two loops of L-BFGS. `bends` holds how the gradient fell along each of `count` steps."""
    _copy(out, gradient)
    oldest = max(count - _MEMORY, 0)
    for age in range(count - 1, oldest - 1, -1):
        k = age % _MEMORY
        weights[k] = _dot(steps[k], out) / _dot(steps[k], bends[k])
        _combine(out, out, -weights[k], bends[k])
    if count > 0:
        k = (count - 1) % _MEMORY
        _combine(out, out, _dot(steps[k], bends[k]) / _dot(bends[k], bends[k]) - 1, out)
    for age in range(oldest, count):
        k = age % _MEMORY
        _combine(out, out, weights[k] - _dot(bends[k], out) / _dot(steps[k], bends[k]), steps[k])


def climb(site: Site, point: Real, tolerance: float, rates: Real) -> float:
    """Improve `point` in place, to a relative `tolerance`. Its secrecy rates go to `rates`."""
    size = len(point)
    gradient, direction = np.empty(size), np.empty(size)
    trial, trial_gradient = np.empty(size), np.empty(size)
    moved, fell = np.empty(size), np.empty(size)
    steps, bends, weights = np.empty((_MEMORY, size)), np.empty((_MEMORY, size)), np.empty(_MEMORY)
    value, count = merit(site, point, rates, gradient), 0
    earlier = np.full(_PATIENCE, -math.inf)
    for step in range(_MOST_STEPS if tolerance < math.inf else 0):
        _direction(gradient, steps, bends, count, weights, direction)
        promise, reach = _dot(gradient, direction), math.sqrt(_dot(direction, direction))
        if not promise > 0:
            break
        length = min(1.0, _LONGEST_STEP / reach) if count > 0 else 0.2 * _LONGEST_STEP / reach
        reached = -math.inf
        for _ in range(20):  # Armijo's rule
            _combine(trial, point, length, direction)
            reached = merit(site, trial, rates, trial_gradient)
            if reached >= value + 1e-4 * length * promise:
                break
            length *= 0.3
        if not reached > value:
            break
        _combine(fell, gradient, -1.0, trial_gradient)
        _combine(moved, trial, -1.0, point)
        # Where the merit is not concave, this step says nothing of use about its curvature.
        if _dot(moved, fell) > 1e-8 * length * promise:
            _copy(steps[count % _MEMORY], moved)
            _copy(bends[count % _MEMORY], fell)
            count += 1
        else:
            count = 0
        _copy(point, trial)
        _copy(gradient, trial_gradient)
        earlier[step % _PATIENCE], value = value, reached
        if value - earlier[(step + 1) % _PATIENCE] <= tolerance * abs(value):
            break
    return merit(site, point, rates, gradient)


@cache
def compiled_climb() -> Callable[[Site, Real, float, Real], float]:
    links, bases = np.zeros((1, 1, 1, 1), complex), np.zeros((1, 1, 1), complex)
    site = Site(links, links, links, bases, 1, 0.0, 0.0, 0.0, 0.0, 0.0, 1, (True, True, True, True))
    example = site, np.zeros(1), 0.0, np.zeros(2)
    return compiled(
        "search for beams", climb, example, [Path(merit_module.__file__), Path(__file__)]
    )
