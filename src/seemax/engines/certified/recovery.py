"""Step 4: from the master's mixture to one feasible allocation."""

import math
from typing import NamedTuple

import numpy as np

from seemax.engines.certified.master import Master, solve_master
from seemax.engines.certified.mixture import MIXED_COLUMNS
from seemax.engines.certified.packing import PackedProblem, subcarrier
from seemax.engines.certified.pool import Pool, add
from seemax.engines.certified.repair import repair
from seemax.engines.certified.structures import (
    POINT_FIELDS,
    POWERS,
    RATE,
    Incumbent,
    Node,
    P,
    S,
    Terms,
    Triple,
    Z,
    box_of,
    clip,
    triple,
)
from seemax.engines.kernels import allocating_kernel, kernel
from seemax.model.arrays import Real

_ATTEMPTS = (
    4  # at an allocation within the budgets. If all fail, the node's next round tries again.
)
_BUDGET_ROUNDING = 1e-12  # A sum of powers may exceed its budget by this share.
# After an attempt overspends, the budgets are made smaller by this share of the gap. The objective
# then loses less than that share of the gap.
_BUDGET_MARGIN = 0.02
_LEAST_REACH = 0.01  # A repair may move a power by this share of it, even where nothing is mixed.


class MixedField(NamedTuple):
    """One power, or the rate, over the points that the master mixes on one subcarrier."""

    mean: float
    least: float
    largest: float


@kernel
def mixed_field(master: Master, i: int, field: int) -> MixedField:
    mean, least, largest = 0.0, math.inf, -math.inf
    for k in range(MIXED_COLUMNS):
        if master.weights[k] > 0:
            value = master.points[k, i, field]
            mean += master.weights[k] * value
            least = min(least, value)
            largest = max(largest, value)
    mean = min(max(mean, least), largest)  # Rounding may have left the mean outside.
    return MixedField(mean, least, largest)


@kernel
def mixed_powers(master: Master, i: int) -> tuple[MixedField, MixedField, MixedField]:
    """The `MixedField` of p, s and z on subcarrier i."""
    return (
        mixed_field(master, i, int(P)),
        mixed_field(master, i, int(S)),
        mixed_field(master, i, int(Z)),
    )


@kernel
def _reach(power: MixedField) -> float:
    """A repair moves a power more freely where the mixed points differ more in that power."""
    return power.largest - power.least + _LEAST_REACH * power.mean


@allocating_kernel
def repaired_means(problem: PackedProblem, master: Master, node: Node) -> Real:
    """A feasible point near the mean of each subcarrier's mixed points, axes (I, POINT_FIELDS).

    The rate is -inf on a subcarrier where the repair failed.
    """
    points = np.empty((len(node.lower_w), POINT_FIELDS))
    for i in range(len(points)):
        p, s, z = mixed_powers(master, i)
        box = box_of(node, i)
        mean = clip(Triple(p.mean, s.mean, z.mean), box)
        reach = Triple(_reach(p), _reach(s), _reach(z))
        repaired = repair(subcarrier(problem, i), mean, reach, box)
        for axis in range(POWERS):
            points[i, axis] = repaired.point[axis]
        points[i, RATE] = repaired.rate
    return points


@kernel
def _keep_if_better(
    terms: Terms, points: Real, best_powers_w: Real, best_value: float
) -> tuple[float, bool]:
    """Copy the allocation `points` to `best_powers_w` if it keeps the budgets and is better.

    Returns the best objective so far, and whether the allocation keeps the budgets.
    """
    rate = cbs_w = pbs_w = 0.0
    for i in range(len(points)):
        pbs_w += points[i, P]
        cbs_w += points[i, S] + points[i, Z]
        rate += points[i, RATE]
    if max(pbs_w / terms.pbs_budget_w, cbs_w / terms.cbs_budget_w) > 1 + _BUDGET_ROUNDING:
        return best_value, False
    value = rate / (terms.fixed_cost + terms.cost_per_w * cbs_w)
    if value > best_value:
        for i in range(len(points)):
            for axis in range(POWERS):
                best_powers_w[i, axis] = points[i, axis]
    return max(value, best_value), True


@allocating_kernel
def recover(
    problem: PackedProblem, pool: Pool, master: Master, node: Node, best: Incumbent, gap: float
) -> float:
    """Improve `best.powers_w` in place if possible, and return the best objective.

    The candidates are the allocations that the master mixes, and their repaired mean. The points
    of the repaired mean join the pool. If the repair overspends a budget, the master is solved
    again with slightly smaller budgets, and the next repair is then far shorter.
    """
    terms, best_value = problem.terms, best.value
    margin = _BUDGET_MARGIN * gap
    smaller_budgets = Terms(
        terms.pbs_budget_w * (1 - margin),
        terms.cbs_budget_w * (1 - margin),
        terms.fixed_cost,
        terms.cost_per_w,
        terms.interference_limit,
    )
    for _attempt in range(_ATTEMPTS):
        for k in range(MIXED_COLUMNS):
            best_value, _ = _keep_if_better(terms, master.points[k], best.powers_w, best_value)
        means = repaired_means(problem, master, node)
        for i in range(len(means)):
            if means[i, RATE] > -math.inf:
                add(pool, i, triple(means[i]), means[i, RATE], master.multipliers)
        best_value, keeps_budgets = _keep_if_better(terms, means, best.powers_w, best_value)
        if keeps_budgets:
            break
        master = solve_master(pool, smaller_budgets, master.multipliers)
    return best_value
