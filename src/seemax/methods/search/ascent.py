"""Maximise the Lagrangian from one point by L-BFGS, the quasi-Newton method with a short memory.

It is compiled. SciPy's version cannot be called from compiled code, and one of its steps costs as
much as dozens of evaluations of the Lagrangian. The algorithms' numbers are those of Nocedal and
Wright, Numerical Optimization, second edition.
"""

import math
from typing import NamedTuple

import numpy as np

from seemax.engines.kernels import allocating_kernel, inlined_kernel, kernel, summing_kernel
from seemax.methods.search.lagrangian import LOGITS, OneSubcarrier, Value, lagrangian, place_of
from seemax.model.arrays import Complex, Real

_MEMORY = 24  # steps. That is about as many as a point has free directions at the paper's sizes.
_MOST_STEPS = 300  # Only a very high SNR needs that many.
_PATIENCE = 5  # A run stops when this many steps together gain less than the tolerance.
# The lengths of steps suit beams, whose norms are near one.
_FIRST_STEP = 0.1
_LONGEST_STEP = 0.5
_LOGIT_UNIT = 3.0  # A logit may move this many times as far as a beam: by 1.5, which is 6.5 dB.
# Armijo's rule takes a step that gains this share of what the slope predicts.
_SUFFICIENT_GAIN = 1e-4
_SHORTENING = 0.3  # A step that gains less is shortened by this factor, and tried again.
_MOST_TRIALS = 20
_LEAST_CURVATURE = 1e-8  # A step with less curvature says nothing of use about the Hessian.


class Preconditioner(NamedTuple):
    """A first estimate of the inverse Hessian. It is 0 in each forbidden direction."""

    logits: Real  # (3,): the diagonal entries for the logits
    beams: Complex  # (group, M, M): one matrix for each group of streams
    group_of: np.ndarray  # (stream,): which of those matrices each stream has
    # (group, M, M): the projectors on the allowed directions. It is empty if all are allowed.
    allowed: Complex


class Effort(NamedTuple):
    """When a run may stop."""

    tolerance: float  # as a share of the rate, or of `usual_rate` if that is more
    usual_rate: float  # of one subcarrier, in nats


class Memory(NamedTuple):
    """The latest steps. Step n has the row n modulo `_MEMORY`."""

    moves: Real  # s: how the point changed
    changes: Real  # y: how the gradient fell
    curvatures: Real  # s . y
    weights: Real  # a work array for the alphas of Algorithm 7.4
    vector: Real  # a work array of the size of a point


@allocating_kernel
def _empty_memory(size: int) -> Memory:
    moves, changes = np.zeros((_MEMORY, size)), np.zeros((_MEMORY, size))
    return Memory(moves, changes, np.zeros(_MEMORY), np.zeros(_MEMORY), np.zeros(size))


@summing_kernel
def _dot(first: Real, second: Real) -> float:
    total = 0.0
    for k in range(len(first)):
        total += first[k] * second[k]
    return total


@summing_kernel
def _combine(out: Real, first: Real, scale: float, second: Real) -> None:
    """out = first + scale * second, without a new array."""
    for k in range(len(out)):
        out[k] = first[k] + scale * second[k]


@kernel
def _copy(out: Real, source: Real) -> None:
    """out[:] = source. Numba would take seconds to compile that assignment to a slice."""
    for k in range(len(out)):
        out[k] = source[k]


@summing_kernel
def _multiply_beams(
    matrices: Complex, group_of: np.ndarray, scale: float, vector: Real, out: Real
) -> None:
    """Each stream of `out` becomes scale * its group's matrix @ that stream of `vector`."""
    span_size = matrices.shape[1]
    for stream, group in enumerate(group_of):
        for row in range(span_size):
            entry = 0j
            for column in range(span_size):
                place = place_of(stream, column, span_size)
                entry += matrices[group, row, column] * complex(vector[place], vector[place + 1])
            place = place_of(stream, row, span_size)
            out[place], out[place + 1] = scale * entry.real, scale * entry.imag


@inlined_kernel
def _precondition(preconditioner: Preconditioner, scale: float, vector: Real, out: Real) -> None:
    """out = scale * preconditioner @ vector."""
    for k in range(LOGITS):
        out[k] = scale * preconditioner.logits[k] * vector[k]
    _multiply_beams(preconditioner.beams, preconditioner.group_of, scale, vector, out)


@kernel
def _find_direction(
    memory: Memory, count: int, preconditioner: Preconditioner, gradient: Real, direction: Real
) -> None:
    """The two-loop recursion, Algorithm 7.4, over the latest of `count` remembered steps."""
    moves, changes, curvatures, weights, vector = memory
    scale, oldest = 1.0, max(count - _MEMORY, 0)
    if count > 0:  # (7.20) fits the preconditioner's size to the latest step.
        row = (count - 1) % _MEMORY
        _precondition(preconditioner, 1.0, changes[row], vector)
        scale = curvatures[row] / _dot(changes[row], vector)
    _copy(vector, gradient)
    for step in range(count - 1, oldest - 1, -1):
        row = step % _MEMORY
        weights[row] = _dot(moves[row], vector) / curvatures[row]
        _combine(vector, vector, -weights[row], changes[row])
    _precondition(preconditioner, scale, vector, direction)
    for step in range(oldest, count):
        row = step % _MEMORY
        correction = weights[row] - _dot(changes[row], direction) / curvatures[row]
        _combine(direction, direction, correction, moves[row])
    # Near a maximum the direction is mostly rounding, which could lead into forbidden directions.
    if len(preconditioner.allowed) > 0:
        _copy(vector, direction)
        _multiply_beams(preconditioner.allowed, preconditioner.group_of, 1.0, vector, direction)


@kernel
def _first_length(direction: Real, has_memory: bool) -> float:
    """The multiple of `direction` that is tried first."""
    logits, beams = direction[:LOGITS], direction[LOGITS:]
    distance = math.sqrt(_dot(logits, logits) / _LOGIT_UNIT**2 + _dot(beams, beams))
    return min(1.0, _LONGEST_STEP / distance) if has_memory else _FIRST_STEP / distance


@allocating_kernel
def ascend(at: OneSubcarrier, preconditioner: Preconditioner, point: Real, effort: Effort) -> Value:
    """Move `point`, in place, to a local maximum. This is Algorithm 7.5."""
    size = len(point)
    memory, remembered = _empty_memory(size), 0
    gradient, direction = np.zeros(size), np.zeros(size)
    trial, trial_gradient = np.zeros(size), np.zeros(size)
    value_before = np.zeros(_MOST_STEPS)  # the Lagrangian before each step

    value = lagrangian(at, point, gradient)
    for step in range(_MOST_STEPS):
        _find_direction(memory, remembered, preconditioner, gradient, direction)
        slope = _dot(gradient, direction)
        if not slope > 0:
            break

        # The backtracking line search, Algorithm 3.1.
        length, reached = _first_length(direction, remembered > 0), value
        for _ in range(_MOST_TRIALS):
            _combine(trial, point, length, direction)
            reached = lagrangian(at, trial, trial_gradient)
            if reached.lagrangian >= value.lagrangian + _SUFFICIENT_GAIN * length * slope:
                break
            length *= _SHORTENING
        if not reached.lagrangian > value.lagrangian:
            break

        # Remember this step. If the Lagrangian was not concave along it, forget all steps.
        row = remembered % _MEMORY
        _combine(memory.moves[row], trial, -1.0, point)
        _combine(memory.changes[row], gradient, -1.0, trial_gradient)
        memory.curvatures[row] = _dot(memory.moves[row], memory.changes[row])
        is_concave = memory.curvatures[row] > _LEAST_CURVATURE * length * slope
        remembered = remembered + 1 if is_concave else 0

        _copy(point, trial)
        _copy(gradient, trial_gradient)
        value_before[step] = value.lagrangian
        value = reached
        if step + 1 >= _PATIENCE:
            recent_gain = value.lagrangian - value_before[step + 1 - _PATIENCE]
            rate = max(abs(value.rate), effort.usual_rate)
            if recent_gain <= effort.tolerance * value.weight * rate:
                break
    return value
