"""Steps 1 and 4: bound one node of the tree.

Each round searches all subcarriers at the present multipliers, which proves a bound (Step 1). The
master problem then gives the next multipliers and an allocation (Step 4). Three values matter. In
a node that holds the best allocation, their usual order is

    best value  <=  the master's value  <=  bound

The best value is the objective of the best allocation so far, and the master's value is that of the
best mixture. Better multipliers lower the bound towards the master's value. Only a branch can close
the gap below the master's value. A node whose bound falls to the best value is closed.
"""

import math
from typing import NamedTuple

from seemax.engines.certified.boxes import search
from seemax.engines.certified.branching import NO_BRANCH, Branch, choose_branch
from seemax.engines.certified.master import solve_master
from seemax.engines.certified.packing import PackedProblem, subcarrier
from seemax.engines.certified.pool import Pool, add, best_in_pool, restrict
from seemax.engines.certified.recovery import recover
from seemax.engines.certified.repair import repair
from seemax.engines.certified.structures import (
    NO_SUBCARRIER,
    BudgetMultipliers,
    Incumbent,
    Node,
    S,
    Terms,
    Tolerance,
    Z,
    box_of,
)
from seemax.engines.kernels import allocating_kernel, kernel

# Effort is counted, so that results repeat. A node that reaches either count keeps a valid bound.
_MAX_ROUNDS = 60
_MAX_BOXES_PER_SEARCH = 400_000

# K + L T is raised by this share of the size of its two terms, because they may cancel.
_SUM_ROUNDING = 1e-13
# A proof of infeasibility needs K + L P_CBS to be this far below 0, so that it is not rounding.
_CLEARLY_NEGATIVE = 1e-12

# The search aims at this share of the gap. The rest is left for the margins that `tree` adds.
_SHARE_OF_GAP = 0.99
# The gap is relative down to an objective of this size, so that small optima stay precise.
_SMALLEST_OBJECTIVE = 1e-5

# The constants below set only the speed. No proof depends on their values.
# Early searches are rough, because early multipliers are. They may miss by this share of the gap
# that is open at the start of a node, or of their own values while the bound is far off.
_ROUGH_SHARE = 0.25
_TIGHTENING = 0.7  # The share of their own values shrinks by this factor in each round.
# Later searches may together miss by this share of the bound's excess over the master's value,
# so that each round can lower that excess.
_SHARE_OF_EXCESS = 0.2
# They may always miss by this share of the allowed gap. Half of that gap is left for mixing.
_SHARE_OF_ALLOWED_GAP = 0.4
_HUGE_TOLERANCE = 1e30  # It stands in for infinity while there is no bound or no allocation.
# A branch is due once the bound's excess is only this share of what mixing gains.
_SETTLED_SHARE = 0.3
# Mixing is taken to gain at most this share of the master's value. A larger gain says only that
# no good allocation has been found yet.
_MOST_MIXING_GAIN = 0.05


class Stop(NamedTuple):
    """A node ends at this relative gap, or after this many boxes."""

    gap: float
    boxes: int


class NodeReport(NamedTuple):
    bound: float  # -inf proves that the node holds no feasible allocation
    best_value: float
    multipliers: BudgetMultipliers  # those of the last round
    branch: Branch  # NO_BRANCH if the node is not to be split
    infeasible_subcarrier: int  # one that cannot meet its minimum rates, or NO_SUBCARRIER
    boxes: int  # how many were examined


class _DualValue(NamedTuple):
    k: float  # K of Step 1, or -inf if a subcarrier is proved to have no feasible point
    without_point: int  # a subcarrier on which no feasible point is known, or NO_SUBCARRIER
    boxes: int


@kernel
def allowed_gap(value: float, gap: float) -> float:
    """How far a bound may lie above the objective `value` for the search to stop."""
    if value > -math.inf:
        return _SHARE_OF_GAP * gap * max(abs(value), _SMALLEST_OBJECTIVE)
    return 0.0


@allocating_kernel
def _dual_value(
    problem: PackedProblem,
    pool: Pool,
    node: Node,
    multipliers: BudgetMultipliers,
    tolerance: Tolerance,
    max_boxes: int,
) -> _DualValue:
    """K = M P_PBS + the sum of the subcarriers' bounds on their Lagrangians (Step 1).

    The best point of each search joins the pool. `tolerance` is for all searches together.
    """
    terms = problem.terms
    subcarriers = len(node.lower_w)
    tolerance_of_each = Tolerance(tolerance.absolute / subcarriers, tolerance.relative)
    k = multipliers.pbs * terms.pbs_budget_w
    without_point = NO_SUBCARRIER
    boxes = 0
    for i in range(subcarriers):
        found = search(
            subcarrier(problem, i),
            multipliers,
            box_of(node, i),
            terms.cbs_budget_w,
            best_in_pool(pool, i, multipliers).lagrangian,
            tolerance_of_each,
            min(max_boxes - boxes, _MAX_BOXES_PER_SEARCH),
        )
        boxes += found.boxes
        if found.bound == -math.inf:
            return _DualValue(-math.inf, i, boxes)
        k += found.bound
        if found.rate > -math.inf:
            add(pool, i, found.point, found.rate, multipliers)
        if pool.usable[i] == 0:
            without_point = i
    return _DualValue(k, without_point, boxes)


@kernel
def _ratio_bound(terms: Terms, node: Node, multipliers: BudgetMultipliers, k: float) -> float:
    """The bound of Step 1 on the objective: the largest (K + L T) / cost(T) in the node.

    T is the CBS's total power. The ratio is monotone in T, so it is largest at an end of T's range.
    """
    least_w = most_w = 0.0
    for i in range(len(node.lower_w)):
        least_w += node.lower_w[i, S] + node.lower_w[i, Z]
        most_w += node.upper_w[i, S] + node.upper_w[i, Z]
    most_w = min(most_w, terms.cbs_budget_w)
    bound = -math.inf
    for cbs_w in (least_w, most_w):
        rounding = _SUM_ROUNDING * (abs(k) + abs(multipliers.cbs) * cbs_w)
        rate = k + multipliers.cbs * cbs_w + rounding
        cost = terms.fixed_cost + terms.cost_per_w * cbs_w
        bound = max(bound, rate / cost)
    return bound


@allocating_kernel
def _add_lowest_points(problem: PackedProblem, pool: Pool, node: Node) -> None:
    """Add each box's lower corner to the pool, so that the master can keep the budgets at once.

    A corner that misses a minimum rate is repaired first, and is left out if that fails.
    """
    for i in range(len(node.lower_w)):
        box = box_of(node, i)
        reach = box.lower  # Each power may move in proportion to its size.
        repaired = repair(subcarrier(problem, i), box.lower, reach, box)
        if repaired.rate > -math.inf:
            add(pool, i, repaired.point, repaired.rate, node.multipliers)


@kernel
def _first_tolerance(node: Node, best_value: float, terms: Terms) -> Tolerance:
    open_rate = (node.bound - best_value) * terms.fixed_cost  # The cost turns it into a rate.
    return Tolerance(absolute=min(_ROUGH_SHARE * open_rate, _HUGE_TOLERANCE), relative=0.0)


@kernel
def _next_tolerance(
    bound: float, master_value: float, gap: float, terms: Terms, round_number: int
) -> Tolerance:
    """The searches get more exact as the bound nears the master's value."""
    allowed = allowed_gap(master_value, gap)
    excess = bound - master_value
    size = abs(master_value)
    in_objective = max(_SHARE_OF_ALLOWED_GAP * allowed, _SHARE_OF_EXCESS * min(excess, size))
    is_far_off = excess > size + allowed
    relative = _ROUGH_SHARE * _TIGHTENING**round_number if is_far_off else 0.0
    return Tolerance(absolute=in_objective * terms.fixed_cost, relative=relative)


@kernel
def _needs_a_branch(bound: float, master_value: float, best_value: float, gap: float) -> bool:
    """Whether the open gap is mostly what mixing gains, which no multipliers can remove."""
    allowed = allowed_gap(master_value, gap)
    excess = bound - master_value
    mixing_gain = min(master_value - best_value, _MOST_MIXING_GAIN * abs(master_value) + allowed)
    mixing_matters = mixing_gain > allowed / 2
    multipliers_have_settled = excess <= max(allowed / 2, _SETTLED_SHARE * mixing_gain)
    return mixing_matters and multipliers_have_settled


def bound_node(
    problem: PackedProblem, pool: Pool, node: Node, best: Incumbent, stop: Stop
) -> NodeReport:
    """Tighten the node's bound until the node can be closed or should be split.

    A better allocation is written to `best.powers_w` in place, and the report has its objective.
    The module `compiled` compiles this function.
    """
    terms, gap = problem.terms, stop.gap
    multipliers, bound, best_value = node.multipliers, node.bound, best.value
    restrict(pool, node)
    _add_lowest_points(problem, pool, node)
    tolerance = _first_tolerance(node, best_value, terms)
    branch = NO_BRANCH
    boxes = 0
    for round_number in range(_MAX_ROUNDS):
        # The proof: K at these multipliers bounds the objective, or shows that nothing is feasible.
        dual = _dual_value(problem, pool, node, multipliers, tolerance, stop.boxes - boxes)
        boxes += dual.boxes
        if dual.k == -math.inf:
            return NodeReport(
                -math.inf, best_value, multipliers, NO_BRANCH, dual.without_point, boxes
            )
        if multipliers.rate_weight > 0:
            bound = min(bound, _ratio_bound(terms, node, multipliers, dual.k))
        elif dual.k + multipliers.cbs * terms.cbs_budget_w < -_CLEARLY_NEGATIVE:
            # The minimum rates need more power than the budgets hold.
            return NodeReport(-math.inf, best_value, multipliers, NO_BRANCH, NO_SUBCARRIER, boxes)
        if bound <= best_value + allowed_gap(best_value, gap):
            break
        if dual.without_point != NO_SUBCARRIER:  # The master needs a point on every subcarrier.
            break

        # The rest only finds multipliers, allocations and branches. It cannot make the bound wrong.
        with_rate = BudgetMultipliers(1.0, multipliers.cbs, multipliers.pbs)
        master = solve_master(pool, terms, with_rate)
        is_last_round = round_number == _MAX_ROUNDS - 1 or boxes >= stop.boxes
        if master.overspends:
            # Leave out the rate. The next searches then look for feasible points of less power.
            without_rate = BudgetMultipliers(rate_weight=0.0, cbs=1.0, pbs=1.0)
            least_power = solve_master(pool, terms, without_rate)
            if least_power.overspends and not is_last_round:
                multipliers = least_power.multipliers
                overspent_share = -least_power.value
                tolerance = Tolerance(absolute=_ROUGH_SHARE * overspent_share, relative=0.0)
                continue
        multipliers = master.multipliers

        best_value = recover(problem, pool, master, node, Incumbent(best.powers_w, best_value), gap)
        if bound <= best_value + allowed_gap(best_value, gap):
            break
        if is_last_round or _needs_a_branch(bound, master.value, best_value, gap):
            branch = choose_branch(problem, master, node)
            break
        tolerance = _next_tolerance(bound, master.value, gap, terms, round_number)
    return NodeReport(bound, best_value, multipliers, branch, NO_SUBCARRIER, boxes)
