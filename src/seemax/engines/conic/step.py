"""Step 13: one difference-of-convex (D.C.) step, which solves (22) or (32) around a point."""

import numpy as np

from seemax.engines.conic.backend import solvers
from seemax.engines.conic.backend.stacking import SubcarrierGroup, stack
from seemax.engines.conic.inner_problem import InnerProblem
from seemax.engines.conic.line_search import best_along
from seemax.engines.conic.moving_powers import moving_powers
from seemax.engines.conic.parameters import PowerParameters, ProgramKind
from seemax.engines.conic.surrogate import Surrogate
from seemax.model.arrays import CBS_POWERS, CU, PU, Real
from seemax.model.problem import Problem
from seemax.model.units import LN2

# A step aims this far above a minimum rate, so that a solver's tolerance does not take it below.
_MIN_RATE_MARGIN_NATS = 1e-7
# The feasibility problem aims this share above a minimum rate. Without a margin, its steps would
# only come ever closer to the minimum rate.
_FEASIBILITY_MARGIN = 1e-3
# One step of the feasibility problem takes at most this share from a signal that must reach a rate.
# Silence is a local minimum of the shortfall, and a full step could end there.
_LARGEST_FEASIBILITY_CUT = 0.6


class SolversFailed(Exception):
    """No solver gave a step."""


def take_step(
    inner: InnerProblem, powers: Real, value: float, solver: str, as_printed: bool
) -> tuple[Real, float]:
    """From `powers` (I, 3) and their value of f, find the next powers and theirs. f never falls."""
    problem = inner.problem

    # (17) to (20). The PU's rate is needed only for its constraint C2.
    users = (PU, CU) if _has_min_rate(problem, PU) else (CU,)
    surrogates = {user: Surrogate.at(problem.gains, powers, user) for user in users}

    moves = moving_powers(inner, powers, surrogates, as_printed)
    if not moves.any():
        return powers, value
    unit_w = _step_units_w(problem, surrogates, moves)

    # (22)
    groups = _subcarrier_groups(inner, powers, surrogates, unit_w)
    steps = solvers.solve(stack(groups), solver)
    if steps is None:
        raise SolversFailed
    subcarriers = np.concatenate([group.subcarriers for group in groups])
    step_w = np.zeros(powers.shape)
    step_w[subcarriers] = steps * unit_w[subcarriers]

    # Step 14, with the true rates
    new_powers, new_value = best_along(inner, powers, step_w, unit_w, may_lengthen=not as_printed)
    if new_value > value:
        return new_powers, new_value
    return powers, value


def _has_min_rate(problem: Problem, user: int) -> bool:
    return problem.min_rates[user] > -np.inf


def _step_units_w(problem: Problem, surrogates: dict[int, Surrogate], moves: np.ndarray) -> Real:
    """The watts in a unit step of each power, with axes (I, 3). A held power has the unit 0.

    A unit step changes no term of a surrogate by more than 1, and stays within the power's range.
    """
    gradients = []
    for surrogate in surrogates.values():
        gradients += [surrogate.received, surrogate.at_ed, surrogate.f2_gradient]
    steepest_per_w = np.array(gradients).max(axis=0)
    unit_w = problem.upper_w / np.maximum(steepest_per_w * problem.upper_w, 1)
    return np.where(moves, unit_w, 0.0)


def _subcarrier_groups(
    inner: InnerProblem, powers: Real, surrogates: dict[int, Surrogate], unit_w: Real
) -> list[SubcarrierGroup]:
    """The parameters of (22). Subcarriers are grouped by the users whose rates take part there."""
    problem = inner.problem
    moves = unit_w > 0
    is_in_program = moves.any(axis=1)
    power = _power_parameters(inner, powers, unit_w, int(np.count_nonzero(is_in_program)))

    # A rate takes part where its signal is on, or may come on.
    takes_part = {user: np.zeros(len(powers), dtype=bool) for user in (PU, CU)}
    rates = {}
    for user, surrogate in surrogates.items():
        if inner.seeks_feasibility and not _has_min_rate(problem, user):
            continue
        takes_part[user] = is_in_program & (moves[:, user] | (powers[:, user] > 0))
        if takes_part[user].any():
            rates[user] = surrogate.parameters(unit_w, _required_change(inner, surrogate))

    where_users_take_part = {
        (CU,): takes_part[CU] & ~takes_part[PU],
        (PU,): takes_part[PU] & ~takes_part[CU],
        (PU, CU): takes_part[PU] & takes_part[CU],
    }
    groups = []
    for users, is_member in where_users_take_part.items():
        [subcarriers] = is_member.nonzero()
        if len(subcarriers) > 0:
            users_with_min_rate = tuple(user for user in users if _has_min_rate(problem, user))
            kind = ProgramKind(users, users_with_min_rate, inner.seeks_feasibility)
            groups.append(SubcarrierGroup(kind, subcarriers, power, rates))
    return groups


def _power_parameters(
    inner: InnerProblem, powers: Real, unit_w: Real, subcarriers_in_program: int
) -> PowerParameters[Real]:
    """The parameters of the powers' cost, their lowest values, C3 and C4."""
    problem = inner.problem
    moves = unit_w > 0

    largest_cut = np.ones(3)
    if inner.seeks_feasibility:
        for user in (PU, CU):
            if problem.min_rates[user] > 0:
                largest_cut[user] = _LARGEST_FEASIBILITY_CUT
    lowest_step = -largest_cut * powers / np.where(moves, unit_w, np.inf)

    # (12) counts only the CBS's power. The step of a held power is at least 0 and has no effect on
    # a rate, so any cost keeps that step at 0.
    cost_per_w = [0.0, inner.cost_nats_per_w, inner.cost_nats_per_w]
    cost = np.where(moves, unit_w * cost_per_w, 1.0)

    pbs_budget_w, cbs_budget_w = problem.pbs_budget_w, problem.cbs_budget_w
    pbs_w, signal_w, an_w = powers.sum(axis=0).tolist()
    pbs_left = max(1 - pbs_w / pbs_budget_w, 0)
    cbs_left = max(1 - (signal_w + an_w) / cbs_budget_w, 0)
    # A station whose powers are all held could give the constraint 0 <= 0, which has no interior.
    if not moves[:, PU].any():
        pbs_left = 1
    if not moves[:, CBS_POWERS].any():
        cbs_left = 1

    return PowerParameters(
        lowest_step=lowest_step,
        cost=cost,
        budget_share=unit_w / [pbs_budget_w, cbs_budget_w, cbs_budget_w],
        pbs_budget_left=np.full(len(powers), pbs_left / subcarriers_in_program),
        cbs_budget_left=np.full(len(powers), cbs_left / subcarriers_in_program),
    )


def _required_change(inner: InnerProblem, surrogate: Surrogate) -> Real:
    """The right side of C1 or C2 less the present rate, in nats, with axes (I,)."""
    min_rate = max(LN2 * inner.problem.min_rates[surrogate.user], 0)
    if inner.seeks_feasibility:
        return min_rate * (1 + _FEASIBILITY_MARGIN) - surrogate.rate
    margin = _MIN_RATE_MARGIN_NATS if min_rate > 0 else 0
    # The present point is feasible, so no rate is asked to rise, even if it is within the margin.
    return np.minimum(min_rate + margin - surrogate.rate, 0)
