"""The master problem: the best mixture of pooled points within both budgets, and its prices.

A column is a whole allocation, divided by its cost so that the ratio becomes linear (Charnes and
Cooper). Each new column is the pool's best answer to the current prices.
"""

import math
from typing import NamedTuple

import numpy as np

from seemax.engines.certified.mixture import Columns, best_mixture
from seemax.engines.certified.pool import Pool, best_slot, point_at
from seemax.engines.certified.structures import Prices, Terms
from seemax.engines.kernels import allocating_kernel, kernel
from seemax.model.arrays import Real

_MAX_COLUMNS = 80  # It stops early long before this, and its prices are valid wherever it stops.
_PENALTY = 1e5  # for overspending a whole budget, in units of the largest total rate
_NO_GAIN = 1e-10  # A column that adds less than this share of the value is the last.
_OVERSPENT = 1e-11  # Less than this share of a budget is rounding.


class Master(NamedTuple):
    value: float
    prices: Prices
    overspent: bool  # no mixture of the pool keeps the budgets
    weights: Real  # (3,)
    points: Real  # (3, I, 4): the allocations that are mixed


@kernel
def _respond(pool: Pool, prices: Prices, slots: np.ndarray) -> tuple[float, float, float]:
    """Fill `slots` with each subcarrier's best point. Returns the total rate, s + z and p."""
    total_rate = cbs_w = pbs_w = 0.0
    for i in range(len(slots)):
        slots[i] = best_slot(pool, i, prices, 1.0)[0]
        point, rate = point_at(pool, i, slots[i])
        total_rate, cbs_w, pbs_w = total_rate + rate, cbs_w + point[1] + point[2], pbs_w + point[0]
    return total_rate, cbs_w, pbs_w


@allocating_kernel
def solve_master(pool: Pool, terms: Terms, prices: Prices) -> Master:
    """Start from `prices`. With `prices.rate` at 0, only the overspending is minimised."""
    subcarriers = len(pool.usable)
    table = Columns(np.empty(_MAX_COLUMNS), np.empty(_MAX_COLUMNS), np.empty(_MAX_COLUMNS))
    costs = np.empty(_MAX_COLUMNS)
    slots = np.empty((_MAX_COLUMNS, subcarriers), dtype=np.int64)
    rate_scale = 1e-30  # The penalty stays positive where no subcarrier has a rate.
    for i in range(subcarriers):
        rate_scale += abs(best_slot(pool, i, Prices(1.0, 0.0, 0.0), 1.0)[1])
    penalty = _PENALTY * rate_scale if prices.rate > 0 else 1.0

    count, start, level = 0, 0, -math.inf
    cbs_multiplier = pbs_multiplier = 0.0
    while True:
        rate, cbs_w, pbs_w = _respond(pool, prices, slots[count])
        cost = terms.fixed_cost + terms.cost_per_w * cbs_w if prices.rate > 0 else 1.0
        costs[count], table.value[count] = cost, prices.rate * rate / cost
        table.first_slack[count] = (1 - cbs_w / terms.cbs_budget_w) / cost
        table.second_slack[count] = (1 - pbs_w / terms.pbs_budget_w) / cost
        gain = (
            cbs_multiplier * table.first_slack[count] + pbs_multiplier * table.second_slack[count]
        )
        gain += table.value[count] - level
        # Stop before solving again: a degenerate program has other prices, which are untested.
        if count > 0 and gain <= _NO_GAIN * abs(level):
            break
        count += 1
        mixture = best_mixture(table, count, start, penalty)
        level, (cbs_multiplier, pbs_multiplier) = mixture.value, mixture.multipliers
        start = mixture.columns[0]
        cbs_price = cbs_multiplier / terms.cbs_budget_w + prices.rate * level * terms.cost_per_w
        prices = Prices(prices.rate, cbs_price, pbs_multiplier / terms.pbs_budget_w)
        if count == _MAX_COLUMNS:
            break

    weights, points, total = np.empty(3), np.empty((3, subcarriers, 4)), 0.0
    for k in range(3):
        total += mixture.weights[k] / costs[mixture.columns[k]]
    for k in range(3):
        column = mixture.columns[k]
        weights[k] = mixture.weights[k] / costs[column] / total
        for i in range(subcarriers):
            for field in range(4):
                points[k, i, field] = pool.points[i, slots[column, i], field]
    return Master(level, prices, mixture.violation * costs[start] > _OVERSPENT, weights, points)
