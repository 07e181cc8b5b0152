"""Step 4: the master problem, which finds the best mixture of the pool's points within the budgets.

A column k is a whole allocation, with one point of the pool for each subcarrier. It has the total
rate R_k, the total powers T_k of the CBS and Q_k of the PBS, and the cost C_k. A mixture uses
column k for the share w_k of the time, so its objective is (sum of w_k R_k) / (sum of w_k C_k).

The substitution y_k = w_k C_k / (sum of w C) makes that ratio linear (Charnes and Cooper):

    maximise    sum of y_k R_k / C_k                    over y >= 0 with sum of y_k = 1
    subject to  sum of y_k (1 - T_k / P_CBS) / C_k >= 0      with the multiplier a
                sum of y_k (1 - Q_k / P_PBS) / C_k >= 0      with the multiplier b

Call the optimal value the efficiency eta. A new column improves the mixture if its reduced cost

    (R + a (1 - T / P_CBS) + b (1 - Q / P_PBS)) / C - eta

is above 0. With C = fixed_cost + cost_per_w T, the reduced cost times C is R - L T - M Q plus a
constant, where

    L = a / P_CBS + eta cost_per_w      and      M = b / P_PBS.

So the best new column takes the point with the largest Lagrangian on each subcarrier. Columns are
added in this way until none improves the mixture (column generation).
"""

import math
from typing import NamedTuple

import numpy as np

from seemax.engines.certified.mixture import MIXED_COLUMNS, Columns, best_mixture
from seemax.engines.certified.pool import Pool, best_in_pool, point_at
from seemax.engines.certified.structures import POINT_FIELDS, RATE, BudgetMultipliers, Terms
from seemax.engines.kernels import allocating_kernel, kernel
from seemax.model.arrays import Real

# The master stops long before this many columns. Its multipliers are valid wherever it stops.
_MAX_COLUMNS = 80
_FIRST_COLUMN = 0
_PENALTY = 1e5  # for overspending a whole budget, in units of the largest total rate
_LEAST_RATE = 1e-30  # It keeps the penalty above 0 where no subcarrier has a rate.
_NO_GAIN = 1e-10  # The master stops when a new column gains less than this share of the value.
_OVERSPENDING = 1e-11  # To overspend a budget by less than this share is rounding.


class Master(NamedTuple):
    """The solution of the master problem."""

    value: float  # the mixture's objective, less the penalty for overspending
    multipliers: BudgetMultipliers
    overspends: bool  # True if no mixture of the pool keeps the budgets
    weights: Real  # (MIXED_COLUMNS,): the share of the time w of each allocation
    points: Real  # (MIXED_COLUMNS, I, POINT_FIELDS): the allocations that are mixed


class _Totals(NamedTuple):
    """R, T and Q of one allocation."""

    rate: float
    cbs_w: float
    pbs_w: float


@kernel
def _best_column(pool: Pool, multipliers: BudgetMultipliers, slots: np.ndarray) -> _Totals:
    """Write to `slots` (I,) where the pool holds each subcarrier's point of largest Lagrangian."""
    rate = cbs_w = pbs_w = 0.0
    for i in range(len(slots)):
        slot = best_in_pool(pool, i, multipliers).slot
        slots[i] = slot
        point = point_at(pool, i, slot)
        rate += pool.points[i, slot, RATE]
        cbs_w = cbs_w + point.s + point.z
        pbs_w += point.p
    return _Totals(rate, cbs_w, pbs_w)


@allocating_kernel
def solve_master(pool: Pool, terms: Terms, multipliers: BudgetMultipliers) -> Master:
    """Solve the master problem. The first column is the best one at `multipliers`.

    If `multipliers.rate_weight` is 0, every rate counts as 0 and every cost as 1. The master then
    only minimises the overspending, and its value is minus the sum of the overspent shares.
    """
    subcarriers = len(pool.usable)
    rate_weight = multipliers.rate_weight
    penalty = 1.0
    if rate_weight > 0:
        rate_alone = BudgetMultipliers(rate_weight=1.0, cbs=0.0, pbs=0.0)
        largest_rate = _LEAST_RATE
        for i in range(subcarriers):
            largest_rate += abs(best_in_pool(pool, i, rate_alone).lagrangian)
        penalty = _PENALTY * largest_rate

    values, costs = np.empty(_MAX_COLUMNS), np.empty(_MAX_COLUMNS)
    cbs_slacks, pbs_slacks = np.empty(_MAX_COLUMNS), np.empty(_MAX_COLUMNS)
    table = Columns(values, cbs_slacks, pbs_slacks)
    slots = np.empty((_MAX_COLUMNS, subcarriers), dtype=np.int64)
    count = 0  # the number of columns so far, and so the place of the new column
    start = int(_FIRST_COLUMN)  # the column that the simplex method starts from
    efficiency = -math.inf
    a = b = 0.0
    while True:
        totals = _best_column(pool, multipliers, slots[count])
        cost = terms.fixed_cost + terms.cost_per_w * totals.cbs_w if rate_weight > 0 else 1.0
        costs[count] = cost
        values[count] = rate_weight * totals.rate / cost
        cbs_slacks[count] = (1 - totals.cbs_w / terms.cbs_budget_w) / cost
        pbs_slacks[count] = (1 - totals.pbs_w / terms.pbs_budget_w) / cost
        reduced_cost = a * cbs_slacks[count] + b * pbs_slacks[count] + (values[count] - efficiency)
        # Stop before solving again: a degenerate program has other multipliers, which are untested.
        if count > 0 and reduced_cost <= _NO_GAIN * abs(efficiency):
            break
        count += 1

        mixture = best_mixture(table, count, start, penalty)
        start = mixture.columns[0]
        efficiency = mixture.value
        a, b = mixture.first_multiplier, mixture.second_multiplier
        multipliers = BudgetMultipliers(
            rate_weight,
            cbs=a / terms.cbs_budget_w + rate_weight * efficiency * terms.cost_per_w,
            pbs=b / terms.pbs_budget_w,
        )
        if count == _MAX_COLUMNS:
            break

    # Undo the substitution: w_k is y_k / C_k, scaled so that the sum of the w_k is 1.
    total = 0.0
    for k in range(MIXED_COLUMNS):
        total += mixture.weights[k] / costs[mixture.columns[k]]
    weights = np.empty(MIXED_COLUMNS)
    points = np.empty((MIXED_COLUMNS, subcarriers, POINT_FIELDS))
    for k in range(MIXED_COLUMNS):
        column = mixture.columns[k]
        weights[k] = mixture.weights[k] / costs[column] / total
        for i in range(subcarriers):
            for field in range(POINT_FIELDS):
                points[k, i, field] = pool.points[i, slots[column, i], field]
    overspent_share = mixture.missing_slack * costs[start]  # The slacks were divided by a cost.
    return Master(efficiency, multipliers, overspent_share > _OVERSPENDING, weights, points)
