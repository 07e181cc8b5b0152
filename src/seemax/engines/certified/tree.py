"""Best-first branching on the subcarriers that the master problem mixes."""

import heapq
import itertools
import math
from collections.abc import Iterator

import numpy as np

from seemax.engines.certified.compiled import compiled_bound_node
from seemax.engines.certified.node import Report, Stop, allowance
from seemax.engines.certified.pool import empty_pool
from seemax.engines.certified.structures import ROUNDING, Incumbent, Instance, Node, Prices, Terms
from seemax.engines.outcome import Outcome
from seemax.model.arrays import AN, CU, PU, Real
from seemax.model.eavesdropper import TERM_ORDER, KnownEavesdroppers, SampledEavesdroppers
from seemax.model.expectation import AverageEavesdroppers
from seemax.model.problem import Problem
from seemax.result import Status

ABSOLUTE_GAP = 1e-5
_BOXES_A_NODE = 10_000
_BOXES_A_SUBCARRIER = 100_000

# Covers rounding, and the quadrature's error in the statistical case.
_SAFETY = 1e-8
# Gains count as the same to this share, which is far inside that margin, or if both are dust.
_SAME_SHARE, _SAME_ZERO = 1e-11, 1e-25

# One branching decision: (subcarriers, axis, cut, whether the cut is a lower limit).
_Cut = tuple[list[int], int, float, bool]


def _known(eds: KnownEavesdroppers, user: int) -> Real:
    """`Link.eds` for each subcarrier, from arrays with or without an axis of samples."""
    order = TERM_ORDER[user]
    by_stream = eds.jamming[..., order, :].swapaxes(-2, -1).reshape(*eds.gram.shape[:-1], -1)
    fields = np.concatenate([eds.gram[..., order[1:]], by_stream], axis=-1)
    return fields.reshape(-1, *fields.shape[-3:]).swapaxes(0, 1)


def pack(problem: Problem) -> Instance:
    """The problem as the arrays that compiled code reads."""
    gains, eds = problem.gains, problem.gains.eavesdropper
    links = np.zeros((problem.subcarriers, 2, 7))
    links[..., 0], links[..., 1], links[..., 2] = gains.direct, gains.cross, gains.jamming
    links[..., 3] = np.array(problem.min_rates) - ROUNDING
    links[..., 4:] = gains.streams[:, [[PU, CU, AN], [CU, PU, AN]]]
    if isinstance(eds, AverageEavesdroppers):
        tables = eds.tables[None]
    else:
        known = eds.samples if isinstance(eds, SampledEavesdroppers) else eds
        tables = np.stack([_known(known, user) for user in (PU, CU)], axis=1)
    # A station whose powers are fixed gets room, so that rounding cannot overspend its budget.
    terms = Terms(
        problem.pbs_budget_w * (1.0 if problem.free[PU] else 2.0),
        problem.cbs_budget_w * (1.0 if problem.free[CU:].any() else 2.0),
        float(problem.fixed_cost),
        float(problem.cost_per_w),
        # Without AN at the PU, the limits of the box keep it already.
        problem.interference_limit if gains.hears_noise[PU] else math.inf,
    )
    return Instance(
        links,
        not isinstance(eds, AverageEavesdroppers),
        np.ascontiguousarray(tables),
        np.empty((tables.shape[-2] + 6, tables.shape[-1])),
        gains.strongest(),
        terms,
    )


def _box(problem: Problem, terms: Terms, cuts: tuple[_Cut, ...]) -> tuple[Real, Real]:
    """A node's limits (I, 3). No power can exceed what the other lower limits leave over."""
    lower = problem.lowest_powers()
    upper = problem.upper_w.copy()
    for subcarriers, axis, cut, is_lower in cuts:
        (lower if is_lower else upper)[subcarriers, axis] = cut
    pbs_left_w = terms.pbs_budget_w - lower[:, PU].sum()
    cbs_left_w = terms.cbs_budget_w - lower[:, CU:].sum()
    return lower, np.minimum(upper, lower + np.array([pbs_left_w, cbs_left_w, cbs_left_w]))


def _split(
    instance: Instance, lower: Real, upper: Real, branch: tuple[int, int, float]
) -> Iterator[_Cut]:
    """Either this subcarrier is above the cut, or it and all its twins are below.

    Twins have the same gains and limits, as on a flat channel. One above the cut could swap
    places with this one, so no optimum is lost.
    """
    index, axis, cut = branch
    parts = [np.delete(instance.links, 3, axis=-1), lower, upper]  # All share the minimum rates.
    if instance.is_known:
        parts.append(instance.eds)
    traits = np.hstack([part.reshape(len(lower), -1) for part in parts])
    twins = np.all(
        np.abs(traits - traits[index]) <= _SAME_SHARE * traits[index] + _SAME_ZERO, axis=1
    )
    yield [index], axis, cut, True
    yield np.flatnonzero(twins).tolist(), axis, cut, False


def _obstacle(root: Report) -> str:
    if root.bound == -math.inf and root.blocked >= 0:
        return f"subcarrier {root.blocked} (from 0) misses a minimum rate with any powers"
    if root.bound == -math.inf and root.prices.cbs == 0:
        return "the minimum rates need more than the PBS budget (pbs_power_dbm)"
    if root.bound == -math.inf and root.prices.pbs == 0:
        return "the minimum rates need more than the CBS budget (cbs_power_dbm)"
    return "the minimum rates need more than both budgets allow together"


def solve(problem: Problem, gap: float, max_nodes: int) -> Outcome:
    bound_node, instance = compiled_bound_node(), pack(problem)
    pool, best, best_value = empty_pool(problem.subcarriers), problem.lowest_powers(), -math.inf
    boxes_left = max_nodes * _BOXES_A_NODE + problem.subcarriers * _BOXES_A_SUBCARRIER
    order = itertools.count()
    queue: list[tuple[float, int, Prices, tuple[_Cut, ...]]]
    queue = [(-math.inf, next(order), Prices(1.0, 0.0, 0.0), ())]
    closed_bound, nodes = -math.inf, 0
    while queue and nodes < max_nodes and boxes_left > 0:
        if -queue[0][0] <= best_value + allowance.py_func(best_value, gap):  # type: ignore[attr-defined]
            break
        negated_bound, _, prices, cuts = heapq.heappop(queue)
        lower, upper = _box(problem, instance.terms, cuts)
        if np.any(upper < lower):
            continue
        node, stop = Node(lower, upper, prices, -negated_bound), Stop(gap, boxes_left)
        report = bound_node(instance, pool, node, Incumbent(best, best_value), stop)
        if nodes == 0:
            root = report
        best_value, nodes, boxes_left = report.best_value, nodes + 1, boxes_left - report.boxes
        if report.branch[0] < 0:
            closed_bound = max(closed_bound, report.bound)
            continue
        for cut in _split(instance, lower, upper, report.branch):
            heapq.heappush(queue, (-report.bound, next(order), report.prices, (*cuts, cut)))

    bound = max(closed_bound, best_value, -queue[0][0] if queue else -math.inf)
    if bound == -math.inf:
        return Outcome(Status.INFEASIBLE, None, steps=nodes, message=_obstacle(root))
    bound += _SAFETY * abs(bound) + 2 * ROUNDING * problem.subcarriers / problem.fixed_cost
    found = best_value > -math.inf
    if found and bound - best_value <= max(gap * abs(best_value), ABSOLUTE_GAP):
        return Outcome(Status.OPTIMAL, best, bound, steps=nodes)
    message = "the gap is still open; raise gap, or try more max_nodes"
    return Outcome(Status.LIMIT, best if found else None, bound, steps=nodes, message=message)
