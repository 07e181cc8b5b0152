"""Bound one node of the tree: search the subcarriers, choose new prices, and repeat."""

import math
from typing import NamedTuple

from seemax.engines.certified.boxes import search
from seemax.engines.certified.master import solve_master
from seemax.engines.certified.pool import Pool, add, best_slot, restrict
from seemax.engines.certified.recovery import choose_branch, recover
from seemax.engines.certified.repair import repair
from seemax.engines.certified.structures import (
    Incumbent,
    Instance,
    Node,
    Prices,
    Terms,
    Tolerance,
    subcarrier,
    triple,
)
from seemax.engines.kernels import allocating_kernel, kernel

# Effort is counted, so that results repeat. A node that reaches one of these keeps a valid bound.
_MAX_ROUNDS = 60
_MAX_BOXES_A_SEARCH = 400_000

# Margins of the proof.
_SUM_ROUNDING = 1e-13  # the share by which K + L T is raised, as its two terms may cancel
_CLEAR_DEFICIT = (
    1e-12  # Minimum rates are out of reach only if they overspend by more than rounding.
)

# The search aims inside the gaps that it promises, which leaves room for the margins.
_SHARE_OF_GAP = 0.99
_ABSOLUTE_AIM = 1e-5  # The gap is relative down to this objective, so small optima stay precise.

# These set only the speed. The searches may together miss by the following shares.
_ROUGH_SHARE = 0.25  # of the open gap at first, or of their own values while the bound is far off
_TIGHTENING = 0.7  # The second of those shrinks by this factor in each round.
_SHARE_OF_EXCESS = 0.2  # of the bound's excess over the master's value, so that each round cuts it
_SHARE_OF_AIM = 0.4  # of the allowed gap at the least. Half of that gap is left for mixing.
_NO_TOLERANCE = 1e30  # stands in for infinity at the root, where nothing is known yet
# A branch is due once prices leave open only this share of what mixing gains.
_SETTLED_SHARE = 0.3
_MOST_MIXING_GAIN = 0.05  # A larger gain says only that no good allocation has been found yet.

_NO_BRANCH = (-1, 0, 0.0)


class Stop(NamedTuple):
    """When a node ends: at this relative gap, or after this many boxes."""

    gap: float
    boxes: int


class Report(NamedTuple):
    bound: float  # -inf proves that the node holds no feasible point
    best_value: float
    prices: Prices
    branch: tuple[int, int, float]  # subcarrier (-1 for none), axis, cut
    blocked: int  # a subcarrier that cannot meet its minimum rates, or -1
    boxes: int


@kernel
def allowance(value: float, gap: float) -> float:
    """How far above `value` a bound may lie for the search to stop."""
    return _SHARE_OF_GAP * gap * max(abs(value), _ABSOLUTE_AIM) if value > -math.inf else 0.0


@allocating_kernel
def _sweep(
    instance: Instance,
    pool: Pool,
    node: Node,
    prices: Prices,
    tolerance: Tolerance,
    max_boxes: int,
) -> tuple[float, int, int]:
    """Search every subcarrier. Returns K, a subcarrier without a point (or -1), and the boxes."""
    terms, subcarriers = instance.terms, len(node.lower)
    total, empty, boxes = prices.pbs * terms.pbs_budget_w, -1, 0
    for i in range(subcarriers):
        bound, point, rate, used = search(
            subcarrier(instance, i),
            prices,
            triple(node.lower[i]),
            triple(node.upper[i]),
            terms.cbs_budget_w,
            best_slot(pool, i, prices, 1.0)[1],
            Tolerance(tolerance.absolute / subcarriers, tolerance.relative),
            min(max_boxes - boxes, _MAX_BOXES_A_SEARCH),
        )
        boxes += used
        if bound == -math.inf:
            return bound, i, boxes
        total += bound
        if rate > -math.inf:
            add(pool, i, point, rate, prices)
        if pool.usable[i] == 0:
            empty = i
    return total, empty, boxes


@kernel
def _ratio_bound(terms: Terms, node: Node, prices: Prices, k: float) -> float:
    """The rate is at most K + L T at CBS power T, so the ratio is largest at an end of T."""
    lower, upper, least_w, most_w = node.lower, node.upper, 0.0, 0.0
    for i in range(len(lower)):
        least_w += lower[i, 1] + lower[i, 2]
        most_w += upper[i, 1] + upper[i, 2]
    bound = -math.inf
    for power_w in (least_w, min(most_w, terms.cbs_budget_w)):
        cost = terms.fixed_cost + terms.cost_per_w * power_w
        rounding = _SUM_ROUNDING * (abs(k) + abs(prices.cbs) * power_w)
        bound = max(bound, (k + prices.cbs * power_w + rounding) / cost)
    return bound


@allocating_kernel
def _add_lowest_points(instance: Instance, pool: Pool, node: Node) -> None:
    """The cheapest corners let the master keep the budgets from its first round."""
    for i in range(len(node.lower)):
        low, high = triple(node.lower[i]), triple(node.upper[i])
        point, rate, _ = repair(subcarrier(instance, i), low, low, low, high)
        if rate > -math.inf:
            add(pool, i, point, rate, node.prices)


@kernel
def _first_tolerance(node: Node, best_value: float, terms: Terms) -> Tolerance:
    """Early searches are rough, because early prices are."""
    open_bits = (node.bound - best_value) * terms.fixed_cost
    return Tolerance(min(_ROUGH_SHARE * open_bits, _NO_TOLERANCE), 0.0)


@kernel
def _next_tolerance(bound: float, mixed: float, gap: float, terms: Terms, rounds: int) -> Tolerance:
    """`mixed` is the master's value. The searches get more exact as the bound nears it."""
    aim, above = allowance(mixed, gap), bound - mixed
    absolute = max(_SHARE_OF_AIM * aim, _SHARE_OF_EXCESS * min(above, abs(mixed)))
    is_far_off = above > abs(mixed) + aim
    relative = _ROUGH_SHARE * _TIGHTENING**rounds if is_far_off else 0.0
    return Tolerance(absolute * terms.fixed_cost, relative)


@kernel
def _needs_a_branch(bound: float, mixed: float, best_value: float, gap: float) -> bool:
    """Prices can close only the gap above the master's value `mixed`. Below it, branches must."""
    aim, above = allowance(mixed, gap), bound - mixed
    below = min(mixed - best_value, _MOST_MIXING_GAIN * abs(mixed) + aim)
    return below > aim / 2 and above <= max(aim / 2, _SETTLED_SHARE * below)


def bound_node(instance: Instance, pool: Pool, node: Node, best: Incumbent, stop: Stop) -> Report:
    """Tighten the node's bound until the node can be closed or should be split.

    `best.powers` is improved in place. `compiled` compiles this.
    """
    lower, upper, prices, bound = node
    terms, gap, best_value = instance.terms, stop.gap, best.value
    restrict(pool, lower, upper)
    _add_lowest_points(instance, pool, node)
    tolerance, branch, boxes = _first_tolerance(node, best_value, terms), _NO_BRANCH, 0
    for rounds in range(_MAX_ROUNDS):
        # The proof: K at these prices bounds the objective, or shows that nothing is feasible.
        k, empty, used = _sweep(instance, pool, node, prices, tolerance, stop.boxes - boxes)
        boxes += used
        is_too_dear = prices.rate == 0 and k + prices.cbs * terms.cbs_budget_w < -_CLEAR_DEFICIT
        if k == -math.inf or is_too_dear:
            return Report(-math.inf, best_value, prices, _NO_BRANCH, empty, boxes)
        if prices.rate > 0:
            bound = min(bound, _ratio_bound(terms, node, prices, k))
        if empty >= 0 or bound <= best_value + allowance(best_value, gap):
            break

        # The rest only finds better prices, points and branches. It cannot make the bound wrong.
        master = solve_master(pool, terms, Prices(1.0, prices.cbs, prices.pbs))
        is_last = rounds == _MAX_ROUNDS - 1 or boxes >= stop.boxes
        if master.overspent:
            cheapest = solve_master(pool, terms, Prices(0.0, 1.0, 1.0))
            if cheapest.overspent and not is_last:
                prices, tolerance = cheapest.prices, Tolerance(-_ROUGH_SHARE * cheapest.value, 0.0)
                continue
        prices = master.prices
        best_value = recover(instance, pool, master, node, Incumbent(best.powers, best_value), gap)
        if bound <= best_value + allowance(best_value, gap):
            break
        if is_last or _needs_a_branch(bound, master.value, best_value, gap):
            branch = choose_branch(instance, master, node)
            break
        tolerance = _next_tolerance(bound, master.value, gap, terms, rounds)
    return Report(bound, best_value, prices, branch, -1, boxes)
