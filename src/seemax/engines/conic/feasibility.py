"""How far a point is from the constraints of (14). Powers have the axes (..., I, 3)."""

import numpy as np

from seemax.model.arrays import CU, PU, Real
from seemax.model.problem import Problem

# A point may miss a minimum rate by this much, in bit/s/Hz. That is below what the solvers resolve.
MIN_RATE_TOLERANCE = 1e-9


def within_budgets(problem: Problem, powers: Real) -> Real:
    """`powers`, with each station scaled down if it overspends."""
    scaled = powers.copy()
    stations = (slice(PU, CU), problem.pbs_budget_w), (slice(CU, None), problem.cbs_budget_w)
    for axes, budget_w in stations:
        if any(problem.free[axes]):
            own = scaled[..., axes]
            own *= budget_w / np.maximum(own.sum(axis=(-2, -1), keepdims=True), budget_w)
    return scaled


def rates_and_shortfall(problem: Problem, powers: Real) -> tuple[Real, Real]:
    """The CU's secrecy rate, and how far the minimum rates are missed in sum: each (..., I)."""
    gains, min_rates = problem.gains, problem.min_rates
    cu_rates = gains.secrecy(powers, CU)
    shortfall = np.maximum(min_rates[CU] - cu_rates, 0)
    if min_rates[PU] > 0 or (min_rates[PU] == 0 and powers[..., PU].any()):
        shortfall += np.maximum(min_rates[PU] - gains.secrecy(powers, PU), 0)
    return cu_rates, shortfall
