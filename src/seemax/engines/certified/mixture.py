"""The one linear program that the engine needs, small enough to solve in under a microsecond.

Each column c has a value v_c and two slacks, g_c and h_c. The program mixes the columns with
weights y >= 0, so that the mean value is largest and both mean slacks are at least 0:

    maximise    sum of y_c v_c - penalty (missing_1 + missing_2)
    subject to    sum of y_c                             = 1
                - sum of y_c g_c + unused_1 - missing_1  = 0      with the first multiplier
                - sum of y_c h_c + unused_2 - missing_2  = 0      with the second multiplier

The four further variables are >= 0. Slack may be missing at a penalty, so there is always a
solution. There are three rows, so a basis of the simplex method has three variables.

Callers prove their bounds from the multipliers alone, and any multipliers >= 0 give a valid bound.
So rounding in this file can cost time, but it cannot make a bound wrong.
"""

import math
from typing import NamedTuple

from seemax.engines.kernels import kernel
from seemax.model.arrays import Real

MIXED_COLUMNS = 3  # A solution mixes at most as many columns as the program has rows.

# A variable is known by a number: a column by its index, and the other four by these numbers.
_UNUSED_1, _UNUSED_2, _MISSING_1, _MISSING_2 = -1, -2, -3, -4
_NO_VARIABLE = -5
_NO_PLACE = -1  # in the basis

# A multiplier must lie between 0 and the penalty. It may leave that range by rounding, which is
# taken to be these shares of the penalty.
_BELOW_ZERO = 1e-18
_ABOVE_PENALTY = 1e-9
# A reduced cost or a pivot is only rounding if it is below this share of the size of its terms.
_NO_GAIN = 1e-12
_NO_PIVOT = 1e-11
# A program that needs this many pivots more than it has columns is degenerate, and cycles.
_SPARE_PIVOTS = 20

_Vector = tuple[float, float, float]


class Columns(NamedTuple):
    value: Real
    first_slack: Real
    second_slack: Real


class Mixture(NamedTuple):
    columns: tuple[int, int, int]  # A place that is not needed has column 0 with the weight 0.
    weights: _Vector
    first_multiplier: float
    second_multiplier: float
    value: float  # the mean value, less the penalty for the missing slack
    missing_slack: float  # of both constraints together


class _Variable(NamedTuple):
    """The coefficients of one variable."""

    in_rows: _Vector
    in_objective: float


class _Duals(NamedTuple):
    """The multipliers of the three rows."""

    value: float  # Only the first row has a right side, so its multiplier is the objective's value.
    first: float
    second: float


@kernel
def _variable(table: Columns, number: int, penalty: float) -> _Variable:
    if number >= 0:
        in_rows = 1.0, -table.first_slack[number], -table.second_slack[number]
        return _Variable(in_rows, table.value[number])
    if number == _UNUSED_1:
        return _Variable((0.0, 1.0, 0.0), 0.0)
    if number == _UNUSED_2:
        return _Variable((0.0, 0.0, 1.0), 0.0)
    if number == _MISSING_1:
        return _Variable((0.0, -1.0, 0.0), -penalty)
    return _Variable((0.0, 0.0, -1.0), -penalty)


@kernel
def _dot(a: _Vector, b: _Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@kernel
def _cross(a: _Vector, b: _Vector, scale: float) -> _Vector:
    """The cross product of a and b, times `scale`."""
    return (
        scale * (a[1] * b[2] - a[2] * b[1]),
        scale * (a[2] * b[0] - a[0] * b[2]),
        scale * (a[0] * b[1] - a[1] * b[0]),
    )


@kernel
def _entering(table: Columns, count: int, duals: _Duals, penalty: float) -> int:
    """A variable whose reduced cost is above 0, or _NO_VARIABLE if the basis is optimal.

    With the multiplier m of its row, unused slack has the reduced cost -m, and missing slack has
    m - penalty. If none of those four is above 0, the column with the largest reduced cost enters.
    """
    if min(duals.first, duals.second) < -_BELOW_ZERO * penalty:
        return _UNUSED_1 if duals.first < duals.second else _UNUSED_2
    if max(duals.first, duals.second) > penalty * (1 + _ABOVE_PENALTY):
        return _MISSING_1 if duals.first > duals.second else _MISSING_2
    entering, largest = _NO_VARIABLE, 0.0
    for column in range(count):
        value = table.value[column]
        first_term = duals.first * table.first_slack[column]
        second_term = duals.second * table.second_slack[column]
        rounding = _NO_GAIN * (abs(value) + abs(first_term) + abs(second_term) + abs(duals.value))
        reduced_cost = value + first_term + second_term - duals.value - rounding
        if reduced_cost > largest:
            entering, largest = column, reduced_cost
    return entering


@kernel
def _leaving(inverse: tuple[_Vector, _Vector, _Vector], amounts: _Vector, entering: _Vector) -> int:
    """The ratio test: the place of the basic variable that first falls to 0 as another enters.

    `inverse` has the rows of the basis matrix's inverse, and `amounts` the basic variables' values.
    """
    leaving, shortest_step = _NO_PLACE, math.inf
    for place in range(MIXED_COLUMNS):
        row = inverse[place]
        pivot = _dot(row, entering)  # how fast this basic variable falls
        size = abs(row[0] * entering[0]) + abs(row[1] * entering[1]) + abs(row[2] * entering[2])
        if pivot > _NO_PIVOT * size:
            step = max(amounts[place], 0.0) / pivot
            if step < shortest_step:
                leaving, shortest_step = place, step
    return leaving


@kernel
def _weight(number: int, amount: float) -> float:
    """The weight in the mixture of a basic variable. Only a column has one."""
    return amount if number >= 0 and amount > 0 else 0.0


@kernel
def best_mixture(table: Columns, count: int, start: int, penalty: float) -> Mixture:
    """The simplex method on the first `count` columns of `table`, from the column `start` alone."""
    basis = (
        start,
        _UNUSED_1 if table.first_slack[start] >= 0 else _MISSING_1,
        _UNUSED_2 if table.second_slack[start] >= 0 else _MISSING_2,
    )
    pivots = 0
    while True:
        a, value_a = _variable(table, basis[0], penalty)
        b, value_b = _variable(table, basis[1], penalty)
        c, value_c = _variable(table, basis[2], penalty)
        # The basis matrix has the columns a, b and c. Its inverse has the rows u, v and w.
        over_determinant = 1 / _dot(a, _cross(b, c, 1.0))
        u = _cross(b, c, over_determinant)
        v = _cross(c, a, over_determinant)
        w = _cross(a, b, over_determinant)
        # The basic variables are the inverse times the right side, (1, 0, 0).
        amounts = u[0], v[0], w[0]
        # The multipliers are the basic variables' values in the objective, times the inverse.
        values = value_a, value_b, value_c
        duals = _Duals(
            value=_dot(values, amounts),
            first=_dot(values, (u[1], v[1], w[1])),
            second=_dot(values, (u[2], v[2], w[2])),
        )

        entering = _entering(table, count, duals, penalty)
        if entering == _NO_VARIABLE or pivots > _SPARE_PIVOTS + count:
            break
        leaving = _leaving((u, v, w), amounts, _variable(table, entering, penalty).in_rows)
        if leaving == _NO_PLACE:
            break
        basis = (
            entering if leaving == 0 else basis[0],
            entering if leaving == 1 else basis[1],
            entering if leaving == 2 else basis[2],
        )
        pivots += 1

    missing_slack = 0.0
    for place in range(MIXED_COLUMNS):
        if basis[place] == _MISSING_1 or basis[place] == _MISSING_2:
            missing_slack += amounts[place]
    return Mixture(
        columns=(max(basis[0], 0), max(basis[1], 0), max(basis[2], 0)),
        weights=(
            _weight(basis[0], amounts[0]),
            _weight(basis[1], amounts[1]),
            _weight(basis[2], amounts[2]),
        ),
        first_multiplier=duals.first if duals.first > 0 else 0.0,
        second_multiplier=duals.second if duals.second > 0 else 0.0,
        value=duals.value,
        missing_slack=missing_slack,
    )
