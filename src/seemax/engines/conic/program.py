"""The convex program (22), or (32), in CVXPY.

(22) is a sum over the subcarriers, which only the budgets C3 and C4 join. So the model here is for
one subcarrier, and `backend/` stacks a copy for each. `parameters.py` describes each parameter.

Every rate here is the change from its value at the present powers, so constant terms are left out.
"""

from typing import NamedTuple

import cvxpy as cp

from seemax.engines.conic.parameters import PowerParameters, ProgramKind, RateParameters
from seemax.model.arrays import AN, CBS_POWERS, CU, OTHER_USER, PU, SIGNALS


class SubcarrierModel(NamedTuple):
    problem: cp.Problem
    step: cp.Variable  # (3,): the change of (p, s, z)
    power: PowerParameters[cp.Parameter]
    rates: dict[int, RateParameters[cp.Parameter]]  # for each user of the kind


def subcarrier_model(kind: ProgramKind) -> SubcarrierModel:
    """One subcarrier's part of (22), or of the feasibility problem."""
    step = cp.Variable(3, name="step")
    power = _power_parameters()
    rates = {user: _rate_parameters() for user in kind.users}

    # Each secrecy rate is a concave function less a tangent. The cone belongs to a determinant.
    surrogates, cones = {}, {}
    if PU in kind.users:
        g1, cones[PU] = _concave_part(step, rates[PU], PU)
        g2 = rates[PU].tangent @ step  # (20)
        surrogates[PU] = g1 - g2
    if CU in kind.users:
        f1, cones[CU] = _concave_part(step, rates[CU], CU)
        f2 = rates[CU].tangent @ step  # (19)
        surrogates[CU] = f1 - f2

    # The budgets must stay the first two constraints. `backend/` sums them over the subcarriers.
    constraints: list[cp.Constraint] = [
        power.budget_share[PU] * step[PU] <= power.pbs_budget_left,  # C3
        power.budget_share[CBS_POWERS] @ step[CBS_POWERS] <= power.cbs_budget_left,  # C4
        step >= power.lowest_step,
    ]
    objective = -(power.cost @ step)  # minus eta times the power of the CBS

    for user in kind.users:
        # A variable stands for the rate, so that objective and constraint share its logarithms.
        rate_change = cp.Variable()
        constraints += [cones[user], rate_change <= surrogates[user]]
        required_change = rates[user].required_change
        has_min_rate = user in kind.users_with_min_rate

        if kind.seeks_feasibility:
            if has_min_rate:  # The rate counts until it reaches the minimum rate.
                constraints.append(rate_change <= required_change)
                objective += rate_change
        else:
            if has_min_rate:
                constraints.append(rate_change >= required_change)  # C1 for the CU, C2 for the PU
            if user == CU:
                objective += rate_change

    return SubcarrierModel(cp.Problem(cp.Maximize(objective), constraints), step, power, rates)


def _concave_part(
    step: cp.Variable, rate: RateParameters[cp.Parameter], user: int
) -> tuple[cp.Expression, cp.SOC]:
    """The change of f1 for the CU, or of g1 for the PU, and the cone that this change needs.

        f1 = log(1 + b p + e s) + log det(I + c p + g z)
        g1 = log(1 + a p + d s) + log det(I + f s + g z)

    Each determinant holds only two beams, so it is a quadratic in their two powers. A second-order
    cone then keeps `root` squared below the determinant, and no semidefinite cone is needed.
    `Surrogate.parameters` derives that cone.
    """
    log_received = cp.log(1 + rate.received @ step[SIGNALS])

    other_step, an_step = step[OTHER_USER[user]], step[AN]
    from_other = rate.ed_by_other * other_step
    root = cp.Variable()
    vector = cp.hstack(
        [
            2 * root,
            from_other + rate.ed_by_an_cosine * an_step,
            rate.ed_by_an_sine * an_step,
        ]
    )
    largest_norm = 2 + from_other + rate.ed_by_an * an_step
    log_determinant = 2 * cp.log(root)

    return log_received + log_determinant, cp.SOC(largest_norm, vector)


def _power_parameters() -> PowerParameters[cp.Parameter]:
    return PowerParameters(
        lowest_step=cp.Parameter(3, name="lowest_step"),
        cost=cp.Parameter(3, name="cost"),
        budget_share=cp.Parameter(3, name="budget_share"),
        pbs_budget_left=cp.Parameter(name="pbs_budget_left"),
        cbs_budget_left=cp.Parameter(name="cbs_budget_left"),
    )


def _rate_parameters() -> RateParameters[cp.Parameter]:
    return RateParameters(
        received=cp.Parameter(2, name="received"),
        ed_by_other=cp.Parameter(name="ed_by_other"),
        ed_by_an=cp.Parameter(name="ed_by_an"),
        ed_by_an_cosine=cp.Parameter(name="ed_by_an_cosine"),
        ed_by_an_sine=cp.Parameter(name="ed_by_an_sine"),
        tangent=cp.Parameter(3, name="tangent"),
        required_change=cp.Parameter(name="required_change"),
    )
