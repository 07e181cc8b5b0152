"""Step 5: branch and bound over the nodes. The node with the largest bound goes first."""

import heapq
import itertools
import math
from typing import NamedTuple

import numpy as np

from seemax.engines.certified.branching import Branch
from seemax.engines.certified.compiled import compiled_bound_node
from seemax.engines.certified.node import NodeReport, Stop, allowed_gap
from seemax.engines.certified.packing import MIN_RATE, PackedProblem, pack
from seemax.engines.certified.pool import empty_pool
from seemax.engines.certified.structures import (
    NO_SUBCARRIER,
    ROUNDING,
    BudgetMultipliers,
    Incumbent,
    Node,
    P,
    S,
    Terms,
)
from seemax.engines.outcome import Outcome
from seemax.model.problem import Problem
from seemax.result import Status

# A gap this small counts as closed, because no relative gap can be closed at an optimum of 0.
_ABSOLUTE_GAP = 1e-5

# The engine counts boxes in place of seconds, so that results repeat. It may examine this many
# boxes for each node that `max_nodes` allows, and this many more for each subcarrier.
_BOXES_PER_NODE = 10_000
_BOXES_PER_SUBCARRIER = 100_000

# The final bound is raised by this share, to cover rounding and the error of the quadrature.
_RELATIVE_MARGIN = 1e-8
# It is also raised by this rate in bit/s/Hz for each subcarrier. That covers a secrecy rate of up
# to ROUNDING / ln 2, which `boxes` may count as 0.
_RATE_MARGIN = 2 * ROUNDING

# Two numbers count as equal if they differ by this share, which is far inside `_RELATIVE_MARGIN`.
_SAME_SHARE = 1e-11
_SAME_ZERO = 1e-25  # They also count as equal if both are 0 but for rounding.

# Python cannot call a compiled kernel, so it calls the function that the kernel is made from.
_allowed_gap = allowed_gap.py_func  # type: ignore[attr-defined]


class _Cut(NamedTuple):
    """One branching decision: a new end for the range of one power, on some subcarriers."""

    subcarriers: list[int]
    axis: int  # P, S or Z
    power_w: float
    is_lower_end: bool


class _OpenNode(NamedTuple):
    """A node that waits in the queue. `heapq` compares the fields in order, smallest first."""

    negated_bound: float
    arrival: int  # Of two nodes with the same bound, the older one goes first.
    multipliers: BudgetMultipliers
    cuts: tuple[_Cut, ...]  # the decisions that lead from the root to this node


def _node(problem: Problem, terms: Terms, waiting: _OpenNode) -> Node:
    """Apply the cuts to the ranges of the powers."""
    lower_w, upper_w = problem.lowest_powers(), problem.upper_w.copy()
    for cut in waiting.cuts:
        ends_w = lower_w if cut.is_lower_end else upper_w
        ends_w[cut.subcarriers, cut.axis] = cut.power_w
    # No power can rise by more than what its budget has left when all powers are at their lowest.
    pbs_left_w = terms.pbs_budget_w - lower_w[:, P].sum()
    cbs_left_w = terms.cbs_budget_w - lower_w[:, S:].sum()
    upper_w = np.minimum(upper_w, lower_w + np.array([pbs_left_w, cbs_left_w, cbs_left_w]))
    return Node(lower_w, upper_w, waiting.multipliers, -waiting.negated_bound)


def _identical_subcarriers(packed: PackedProblem, node: Node, i: int) -> list[int]:
    """The subcarriers with the same gains and the same box as subcarrier i, which is among them."""
    # The minimum rates are the same on all subcarriers, and may be infinite.
    arrays = [np.delete(packed.links, MIN_RATE, axis=-1), node.lower_w, node.upper_w]
    if packed.has_ed_channels:
        arrays.append(packed.eds)
    subcarriers = len(node.lower_w)
    numbers = np.hstack([array.reshape(subcarriers, -1) for array in arrays])
    is_same = np.abs(numbers - numbers[i]) <= _SAME_SHARE * numbers[i] + _SAME_ZERO
    return np.flatnonzero(is_same.all(axis=1)).tolist()


def _split(packed: PackedProblem, node: Node, branch: Branch) -> tuple[_Cut, _Cut]:
    """The cuts that make the two children of a node.

    In the first child, the power of the branch's subcarrier is above the cut. In the second child,
    that power is below the cut on this subcarrier and on all identical ones. No optimum is lost: if
    an identical subcarrier is above the cut, the two can swap their powers, and the allocation is
    then in the first child.
    """
    identical = _identical_subcarriers(packed, node, branch.subcarrier)
    above = _Cut([branch.subcarrier], branch.axis, branch.cut_w, is_lower_end=True)
    below = _Cut(identical, branch.axis, branch.cut_w, is_lower_end=False)
    return above, below


def _why_infeasible(root: NodeReport) -> str:
    """The message for an infeasible problem. Only a proof at the root node can name one cause."""
    if root.bound == -math.inf:
        if root.infeasible_subcarrier != NO_SUBCARRIER:
            i = root.infeasible_subcarrier
            return f"subcarrier {i} (from 0) misses a minimum rate with any powers"
        if root.multipliers.cbs == 0:
            return "the minimum rates need more than the PBS budget (pbs_power_dbm)"
        if root.multipliers.pbs == 0:
            return "the minimum rates need more than the CBS budget (cbs_power_dbm)"
    return "the minimum rates need more than both budgets allow together"


def _outcome(problem: Problem, best: Incumbent, bound: float, gap: float, nodes: int) -> Outcome:
    """Add the margins to the bound, and say whether the gap is closed."""
    rate_margin = _RATE_MARGIN * problem.subcarriers
    bound += _RELATIVE_MARGIN * abs(bound) + rate_margin / problem.fixed_cost
    found = best.value > -math.inf
    if found and bound - best.value <= max(gap * abs(best.value), _ABSOLUTE_GAP):
        return Outcome(Status.OPTIMAL, best.powers_w, bound, steps=nodes)
    message = "the gap is still open; raise gap, or try more max_nodes"
    powers_w = best.powers_w if found else None
    return Outcome(Status.LIMIT, powers_w, bound, steps=nodes, message=message)


def solve(problem: Problem, gap: float, max_nodes: int) -> Outcome:
    """The best allocation, and an upper bound that is at most the share `gap` above it."""
    bound_node = compiled_bound_node()
    packed = pack(problem)
    pool = empty_pool(problem.subcarriers)
    best = Incumbent(problem.lowest_powers(), value=-math.inf)
    closed_bound = -math.inf  # the largest bound of the nodes that were not split
    nodes = 0
    boxes_left = max_nodes * _BOXES_PER_NODE + problem.subcarriers * _BOXES_PER_SUBCARRIER

    arrivals = itertools.count()
    first_multipliers = BudgetMultipliers(rate_weight=1.0, cbs=0.0, pbs=0.0)
    queue = [_OpenNode(-math.inf, next(arrivals), first_multipliers, cuts=())]
    while queue and nodes < max_nodes and boxes_left > 0:
        largest_bound = -queue[0].negated_bound
        if largest_bound <= best.value + _allowed_gap(best.value, gap):
            break
        waiting = heapq.heappop(queue)
        node = _node(problem, packed.terms, waiting)
        if np.any(node.upper_w < node.lower_w):  # The cuts leave no allocation within the budgets.
            continue

        report = bound_node(packed, pool, node, best, Stop(gap, boxes_left))
        best = Incumbent(best.powers_w, report.best_value)  # The powers were changed in place.
        if nodes == 0:
            root = report
        nodes += 1
        boxes_left -= report.boxes

        if report.branch.subcarrier == NO_SUBCARRIER:
            closed_bound = max(closed_bound, report.bound)
            continue
        for cut in _split(packed, node, report.branch):
            cuts = (*waiting.cuts, cut)
            child = _OpenNode(-report.bound, next(arrivals), report.multipliers, cuts)
            heapq.heappush(queue, child)

    open_bound = -queue[0].negated_bound if queue else -math.inf
    bound = max(closed_bound, best.value, open_bound)
    if bound == -math.inf:
        return Outcome(Status.INFEASIBLE, None, steps=nodes, message=_why_infeasible(root))
    return _outcome(problem, best, bound, gap, nodes)
