"""The upper bound on the objective, for any beams, artificial noise and powers.

Step 3 of the proof bounds the total secrecy rate by a line in the CBS's total power T:

    rate <= Q + lambda T

The intercept Q is mu times the PBS's budget, plus the largest Lagrangian of each subcarrier.
"""

import numpy as np

from seemax.methods.bounds.subcarrier_bound import lagrangian_bounds
from seemax.methods.bounds.tuning import TunedPoint, tuned_points
from seemax.methods.bounds.virtual import Budgets, DualPoint, Virtual, spectrum
from seemax.methods.span import Span
from seemax.model.arrays import CBS, CU, PBS
from seemax.model.units import LN2

_TOLERANCE = 4e-5  # the share of the rate by which the cells may leave the bound too high
_ROUNDING_MARGIN = 1e-8  # The bound is raised by this share, which covers rounding.


def proved_intercept(span: Span, budgets: Budgets, dual: DualPoint, tolerance: float) -> float:
    """An upper bound on Q, in nats. The cells leave it too high by about `tolerance` at most."""
    virtual = Virtual.of(span, dual, budgets.interference)
    links, _ = spectrum(virtual.user, virtual.ed)
    tolerance_per_subcarrier = tolerance / len(span.users)
    lagrangians = lagrangian_bounds(links, dual.interference_multipliers, tolerance_per_subcarrier)
    return float(dual.budget_multipliers[PBS] * budgets.power_w[PBS] + lagrangians.sum())


def upper_bound(span: Span, budgets: Budgets) -> float:
    """The bound on the CU's secrecy rate, in bits, over `fixed_cost + cost_per_w * CBS power`."""
    if not span.users[:, CBS, CU].any():
        return 0.0  # The CU's link is blocked.

    # A later run of the tuning is usually tighter, but its approximation can mislead it.
    least_bound = np.inf
    for tuned in tuned_points(span, budgets):
        intercept = proved_intercept(span, budgets, tuned.dual, _TOLERANCE * tuned.rate)
        bound = _largest_ratio(intercept, tuned.dual, budgets)
        if bound <= least_bound:
            least_bound, best_tuned, best_intercept = bound, tuned, intercept

    if budgets.cost_per_w > 0:
        dual = _after_dinkelbach_step(best_tuned, best_intercept, budgets)
        intercept = proved_intercept(span, budgets, dual, _TOLERANCE * best_tuned.rate)
        least_bound = min(least_bound, _largest_ratio(intercept, dual, budgets))
    return float(least_bound * (1 + _ROUNDING_MARGIN) / LN2)


def _largest_ratio(intercept: float, dual: DualPoint, budgets: Budgets) -> float:
    """The largest (Q + lambda T) / cost(T). A ratio of two lines is largest at an end of T."""
    power_w = budgets.cbs_range_w
    rates = intercept + dual.budget_multipliers[CBS] * power_w
    return float(np.max(rates / budgets.cost(power_w)))


def _after_dinkelbach_step(tuned: TunedPoint, intercept: float, budgets: Budgets) -> DualPoint:
    """Scale the multipliers, so that lambda is the efficiency times the cost of a watt.

    That lambda is the best one where the budget is not spent, and smoothing moves the tuning a
    little away from it.
    """
    cbs_multiplier = tuned.dual.budget_multipliers[CBS]
    efficiency = (intercept + cbs_multiplier * tuned.cbs_power_w) / budgets.cost(tuned.cbs_power_w)
    return tuned.dual.with_multipliers_times(efficiency * budgets.cost_per_w / cbs_multiplier)
