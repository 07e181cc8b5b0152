"""From the master's mixture to one allocation, and to a branch where that loses value."""

import math

import numpy as np

from seemax.engines.certified.master import Master, solve_master
from seemax.engines.certified.pool import Pool, add
from seemax.engines.certified.repair import clip, repair
from seemax.engines.certified.structures import (
    Incumbent,
    Instance,
    Node,
    Terms,
    lagrangian,
    subcarrier,
    triple,
)
from seemax.engines.kernels import allocating_kernel, kernel
from seemax.model.arrays import Real

_ATTEMPTS = 4
_BUDGET_ROUNDING = 1e-12  # the share by which a sum of powers may exceed its budget
_MARGIN = 0.02  # of the gap. Budgets that are so much smaller cost the objective less than that.
_LEAST_REACH = 0.01  # A repair may move a power by this share, even where nothing is mixed.
# In the choice of a branch, a budget without a price and a mixture without a gain still count this
# little, so that some branch is always found.
_LEAST_PRICE, _LEAST_LOSS = 1e-6, 1e-3
_EDGE = 0.2  # A cut keeps this share away from the mixed points, so that both parts shrink.


@kernel
def _blend(master: Master, i: int, field: int) -> tuple[float, float, float]:
    """The mean, the least and the largest value of one field over subcarrier i's mixture."""
    mean, least, largest = 0.0, math.inf, -math.inf
    for k in range(3):
        if master.weights[k] > 0:
            value = master.points[k, i, field]
            mean += master.weights[k] * value
            least, largest = min(least, value), max(largest, value)
    return min(max(mean, least), largest), least, largest


@kernel
def _reach(blend: tuple[float, float, float]) -> float:
    mean, least, largest = blend
    return largest - least + _LEAST_REACH * mean


@allocating_kernel
def _average(instance: Instance, master: Master, node: Node, out: Real) -> None:
    """Write to `out` (I, 4) a feasible point near each mean, with its rate (-inf if none)."""
    for i in range(len(out)):
        p, s, z = _blend(master, i, 0), _blend(master, i, 1), _blend(master, i, 2)
        low, high = triple(node.lower[i]), triple(node.upper[i])
        reach = _reach(p), _reach(s), _reach(z)
        mean = clip((p[0], s[0], z[0]), low, high)
        point, rate, _ = repair(subcarrier(instance, i), mean, reach, low, high)
        out[i, 0], out[i, 1], out[i, 2], out[i, 3] = point[0], point[1], point[2], rate


@kernel
def _keep_if_better(
    terms: Terms, points: Real, best: Real, best_value: float
) -> tuple[float, bool]:
    """Returns the best objective so far, and whether `points` (I, 4) keeps the budgets."""
    rate = cbs_w = pbs_w = 0.0
    for i in range(len(points)):
        pbs_w += points[i, 0]
        cbs_w += points[i, 1] + points[i, 2]
        rate += points[i, 3]
    if max(pbs_w / terms.pbs_budget_w, cbs_w / terms.cbs_budget_w) > 1 + _BUDGET_ROUNDING:
        return best_value, False
    value = rate / (terms.fixed_cost + terms.cost_per_w * cbs_w)
    if value > best_value:
        for i in range(len(points)):
            for k in range(3):
                best[i, k] = points[i, k]
    return max(value, best_value), True


@allocating_kernel
def recover(
    instance: Instance, pool: Pool, master: Master, node: Node, incumbent: Incumbent, gap: float
) -> float:
    """Improve the incumbent's powers in place if possible, and return its objective.

    A repair may overspend. Its points then join the pool, and the master is solved again with
    slightly smaller budgets, so that the next repair is far shorter.
    """
    terms, margin, (best, best_value) = instance.terms, _MARGIN * gap, incumbent
    tighter = Terms(
        terms.pbs_budget_w * (1 - margin),
        terms.cbs_budget_w * (1 - margin),
        terms.fixed_cost,
        terms.cost_per_w,
        terms.interference_limit,
    )
    averaged = np.empty((len(best), 4))
    for _ in range(_ATTEMPTS):
        for k in range(3):
            best_value = _keep_if_better(terms, master.points[k], best, best_value)[0]
        _average(instance, master, node, averaged)
        for i in range(len(best)):
            if averaged[i, 3] > -math.inf:
                add(pool, i, triple(averaged[i]), averaged[i, 3], master.prices)
        best_value, affordable = _keep_if_better(terms, averaged, best, best_value)
        if affordable:
            break
        master = solve_master(pool, tighter, master.prices)
    return best_value


@allocating_kernel
def choose_branch(instance: Instance, master: Master, node: Node) -> tuple[int, int, float]:
    """(subcarrier, axis, cut) that separates the points whose mixing gains most, or (-1, ...)."""
    averaged = np.empty((len(node.lower), 4))
    _average(instance, master, node, averaged)
    prices, terms = master.prices, instance.terms
    priced = abs(prices.cbs) * terms.cbs_budget_w + prices.pbs * terms.pbs_budget_w
    least = _LEAST_PRICE * priced + 1e-30
    cbs_price = abs(prices.cbs) + least / terms.cbs_budget_w
    price_per_w = prices.pbs + least / terms.pbs_budget_w, cbs_price, cbs_price

    choice, highest = (-1, 0, 0.0), 0.0
    for i in range(len(node.lower)):
        blends = _blend(master, i, 0), _blend(master, i, 1), _blend(master, i, 2)
        mixed = lagrangian(
            prices, _blend(master, i, 3)[0], (blends[0][0], blends[1][0], blends[2][0])
        )
        loss = mixed - lagrangian(prices, averaged[i, 3], triple(averaged[i]))
        for axis in range(3):
            mean, low, high = blends[axis]
            stake = price_per_w[axis] * (high - low)
            priority = stake * min(max(loss, _LEAST_LOSS * stake), stake)
            if priority > highest:
                cut = min(max(mean, low + _EDGE * (high - low)), high - _EDGE * (high - low))
                choice, highest = (i, axis, cut), priority
    return choice
