"""The one linear program that the engine needs, small enough to solve in under a microsecond.

Mix columns (value, slack 1, slack 2) so that the mean value is largest and both mean slacks are
at least 0. Callers prove their bounds from the multipliers alone, and any multipliers >= 0 give
a valid bound, so rounding here can cost time but not correctness.
"""

import math
from typing import NamedTuple

from seemax.engines.certified.structures import Triple
from seemax.engines.kernels import kernel
from seemax.model.arrays import Real

# Basis entries below zero are not columns. A surplus is unused slack, and a violation is missing.
_SURPLUS_1, _SURPLUS_2, _VIOLATION_1, _VIOLATION_2 = -1, -2, -3, -4
# Below these shares, a sign is rounding: of a multiplier at either end of its range, of a column's
# reduced cost, and of a pivot.
_BELOW_ZERO, _ABOVE_PENALTY, _NO_GAIN, _NO_PIVOT = 1e-18, 1e-9, 1e-12, 1e-11
_SPARE_PIVOTS = 20  # More than one for each column means that a degenerate program cycles.


class Columns(NamedTuple):
    value: Real
    first_slack: Real
    second_slack: Real


class Mixture(NamedTuple):
    columns: tuple[int, int, int]
    weights: Triple
    multipliers: tuple[float, float]
    value: float  # less the penalty
    violation: float  # the slack that is missing


@kernel
def _entry(table: Columns, index: int, penalty: float) -> tuple[Triple, float]:
    if index >= 0:
        return (1.0, -table.first_slack[index], -table.second_slack[index]), table.value[index]
    if index >= _SURPLUS_2:
        return ((0.0, 1.0, 0.0) if index == _SURPLUS_1 else (0.0, 0.0, 1.0)), 0.0
    return ((0.0, -1.0, 0.0) if index == _VIOLATION_1 else (0.0, 0.0, -1.0)), -penalty


@kernel
def dot(a: Triple, b: Triple) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@kernel
def _cross(a: Triple, b: Triple, scale: float) -> Triple:
    return (
        scale * (a[1] * b[2] - a[2] * b[1]),
        scale * (a[2] * b[0] - a[0] * b[2]),
        scale * (a[0] * b[1] - a[1] * b[0]),
    )


@kernel
def _entering(table: Columns, count: int, duals: Triple, penalty: float) -> tuple[bool, int]:
    level, first, second = duals
    if min(first, second) < -_BELOW_ZERO * penalty:
        return True, _SURPLUS_1 if first < second else _SURPLUS_2
    if max(first, second) > penalty * (1 + _ABOVE_PENALTY):
        return True, _VIOLATION_1 if first > second else _VIOLATION_2
    best, best_gain = 0, 0.0
    for c in range(count):
        terms = table.value[c], first * table.first_slack[c], second * table.second_slack[c]
        rounding = _NO_GAIN * (abs(terms[0]) + abs(terms[1]) + abs(terms[2]) + abs(level))
        gain = terms[0] + terms[1] + terms[2] - level - rounding
        if gain > best_gain:
            best, best_gain = c, gain
    return best_gain > 0, best


@kernel
def _leaving(inverse: tuple[Triple, Triple, Triple], entry: Triple) -> int:
    leaving, nearest = -1, math.inf
    for k in range(3):
        row = inverse[k]
        speed = dot(row, entry)
        size = abs(row[0] * entry[0]) + abs(row[1] * entry[1]) + abs(row[2] * entry[2])
        if speed > _NO_PIVOT * size and max(row[0], 0.0) / speed < nearest:
            leaving, nearest = k, max(row[0], 0.0) / speed
    return leaving


@kernel
def best_mixture(table: Columns, count: int, start: int, penalty: float) -> Mixture:
    """The simplex method on the first `count` columns of `table`, from `start`.

    Each unit of missing slack costs `penalty`, so there is always a solution.
    """
    basis = (
        start,
        _SURPLUS_1 if table.first_slack[start] >= 0 else _VIOLATION_1,
        _SURPLUS_2 if table.second_slack[start] >= 0 else _VIOLATION_2,
    )
    pivots = 0
    while True:
        a, value_a = _entry(table, basis[0], penalty)
        b, value_b = _entry(table, basis[1], penalty)
        c, value_c = _entry(table, basis[2], penalty)
        scale = 1 / dot(a, _cross(b, c, 1.0))
        u, v, w = _cross(b, c, scale), _cross(c, a, scale), _cross(a, b, scale)
        values = value_a, value_b, value_c
        amounts = u[0], v[0], w[0]
        duals = (
            dot(values, amounts),
            dot(values, (u[1], v[1], w[1])),
            dot(values, (u[2], v[2], w[2])),
        )
        improves, entering = _entering(table, count, duals, penalty)
        if not improves or pivots > _SPARE_PIVOTS + count:
            break
        leaving = _leaving((u, v, w), _entry(table, entering, penalty)[0])
        if leaving < 0:
            break
        basis = (
            entering if leaving == 0 else basis[0],
            entering if leaving == 1 else basis[1],
            entering if leaving == 2 else basis[2],
        )
        pivots += 1

    violation = 0.0
    for k in range(3):
        if basis[k] <= _VIOLATION_1:
            violation += amounts[k]
    return Mixture(
        (max(basis[0], 0), max(basis[1], 0), max(basis[2], 0)),
        (
            amounts[0] if basis[0] >= 0 and amounts[0] > 0 else 0.0,
            amounts[1] if basis[1] >= 0 and amounts[1] > 0 else 0.0,
            amounts[2] if basis[2] >= 0 and amounts[2] > 0 else 0.0,
        ),
        (duals[1] if duals[1] > 0 else 0.0, duals[2] if duals[2] > 0 else 0.0),
        duals[0],
        violation,
    )
