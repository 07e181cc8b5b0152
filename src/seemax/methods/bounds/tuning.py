"""Find filters and multipliers that make the bound tight.

L-BFGS, a quasi-Newton method, minimises a smooth approximation of the bound. A true maximum has
kinks that would stall it. So there are several runs, and each smooths less than the one before.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from seemax.methods.bounds.smooth_intercept import Smoothing, smooth_intercept
from seemax.methods.bounds.tuning_objective import Coordinates, filter_norms, log_of_smooth_bound
from seemax.methods.bounds.virtual import Budgets, DualPoint, Virtual
from seemax.methods.span import Span
from seemax.model.arrays import CBS, CU, PBS, TINY, Complex, Real, adjoint, squares

_ORDERS = (8, 32, 128, 512)  # the order q of the smoothing in each run
# The width of the smooth maximum over w is this share of a subcarrier's rate, divided by q.
_WIDTH_SHARE = 0.25
# The levels of w, as shares of the range of -log(w). A low SNR needs many levels near w = 1.
_W_SHARES = np.linspace(0, 1, 80) ** 2

_MOST_STEPS = 60  # in each run. More would tighten the bound by under 0.1% in the benchmarks.
_TOLERANCE = 1e-4  # A run ends when a step lowers the bound by less than this share, over q.
_REMEMBERED_STEPS = 20  # from which L-BFGS estimates the curvature

# At the start, the PBS's budget costs this share of what the CBS's power costs.
_PBS_COST_SHARE = 0.1
# The interference multipliers start at these shares of what a subcarrier's power costs. With only
# one multiplier, the bound would let a subcarrier exceed the interference limit part of the time.
_INTERFERENCE_COST_SHARES = np.array([0, 0.1, 0.4, 1.6])
# An interference multiplier at 0 must be able to grow, so its unit is at least this share of a
# subcarrier's rate.
_LEAST_UNIT_SHARE = 0.1


class TunedPoint(NamedTuple):
    """The end of a run. The rate and the power come from the approximation, and prove nothing."""

    dual: DualPoint
    rate: float  # the secrecy rate of all subcarriers, in nats
    cbs_power_w: float


def tuned_points(span: Span, budgets: Budgets) -> Iterator[TunedPoint]:
    """The end of each run. Each run starts where the one before it ended."""
    dual, rate = _starting_point(span, budgets)
    for order in _ORDERS:
        tuned = _run(span, budgets, dual, rate, order)
        yield tuned
        dual, rate = tuned.dual, tuned.rate


def _starting_point(span: Span, budgets: Budgets) -> tuple[DualPoint, float]:
    """The dual point for equal powers without an ED, and the total rate of those powers."""
    subcarriers = len(span.users)
    to_cu = span.users[:, CBS, CU]
    gains = squares(to_cu).sum(axis=1)

    # For an efficiency, the CBS spends about as much as its fixed cost at most.
    total_w = budgets.power_w[CBS]
    if budgets.cost_per_w > 0:
        total_w = min(total_w, budgets.fixed_cost / budgets.cost_per_w)
    each_w = total_w / subcarriers
    rate = np.log1p(gains * each_w).sum()

    cbs_multiplier = np.mean(gains / (1 + gains * each_w))  # the mean slope of those rates
    subcarrier_cost = cbs_multiplier * each_w
    pbs_multiplier = _PBS_COST_SHARE * (subcarrier_cost * subcarriers) / budgets.power_w[PBS]
    budget_multipliers = np.array([pbs_multiplier, cbs_multiplier])

    has_interference_limit = budgets.interference < np.inf
    shares = _INTERFERENCE_COST_SHARES if has_interference_limit else np.zeros(1)
    interference_multipliers = np.tile(subcarrier_cost * shares, (subcarriers, 1))

    # Each ED starts with its filter of least mean square error for a beam straight at the CU.
    scaling = _filter_scaling(span, budget_multipliers)
    heard_beam = span.eds[:, CBS] @ to_cu.conj()[:, None, :, None]
    filters = (scaling @ adjoint(scaling) @ heard_beam).squeeze(axis=-1) + TINY
    filters /= filter_norms(filters)
    return DualPoint(filters, budget_multipliers, interference_multipliers), rate


def _filter_scaling(span: Span, budget_multipliers: Real) -> Complex:
    """S (I, K, N_E, N_E), with S S^H = (I + the ED's received covariance)^-1.

    In that covariance, each station sends in every direction the power that costs one nat.
    """
    channels = span.eds / np.sqrt(budget_multipliers)[:, None, None, None]
    covariance = (channels @ adjoint(channels)).sum(axis=1)
    eigenvalues, eigenvectors = np.linalg.eigh(covariance)
    return eigenvectors / np.sqrt(1 + np.maximum(eigenvalues, 0))[..., None, :]


def _w_levels(span: Span, budgets: Budgets, dual: DualPoint) -> Real:
    """The levels (IN, levels). They reach a little below `first_cells`, as the multipliers move."""
    _, multiplier_count = dual.interference_multipliers.shape
    with_multiplier_0 = slice(None, None, multiplier_count)
    virtual = Virtual.of(span, dual, budgets.interference)
    user_gain = squares(virtual.user[with_multiplier_0, CBS]).sum(axis=1)
    total_ed_gain = squares(virtual.ed[with_multiplier_0]).sum(axis=(1, 2, 3))
    log_range = np.log1p(total_ed_gain * np.log(2 + user_gain))
    return np.exp(-np.outer(log_range.repeat(multiplier_count), _W_SHARES))


def _run(span: Span, budgets: Budgets, start: DualPoint, rate: float, order: float) -> TunedPoint:
    """One run of L-BFGS. `rate` is the total rate so far, which sets the run's scales."""
    subcarriers = len(span.users)
    subcarrier_rate = rate / subcarriers
    width = _WIDTH_SHARE * subcarrier_rate / order
    smoothing = Smoothing(order, width, _w_levels(span, budgets, start))
    filter_scaling = _filter_scaling(span, start.budget_multipliers)
    coordinates = Coordinates.around(start, filter_scaling, _LEAST_UNIT_SHARE * subcarrier_rate)
    first_vector = coordinates.first_vector()

    # SciPy's tolerance is a share of the objective, which is I times the logarithm of the bound.
    # This offset makes the objective begin at I, so the tolerance is a share of the bound itself.
    first_value, _ = log_of_smooth_bound(first_vector, span, budgets, coordinates, smoothing)
    offset = first_value - subcarriers

    def objective(vector: Real) -> tuple[float, Real]:
        value, gradient = log_of_smooth_bound(vector, span, budgets, coordinates, smoothing)
        return value - offset, gradient

    found = minimize(
        objective,
        first_vector,
        jac=True,
        method="L-BFGS-B",
        bounds=coordinates.ranges(),
        options={
            "maxiter": _MOST_STEPS,
            "maxcor": _REMEMBERED_STEPS,
            "ftol": _TOLERANCE / order,
            "gtol": 0,
        },
    )

    dual, _ = coordinates.dual_point(found.x)
    intercept = smooth_intercept(span, budgets, dual, smoothing)
    cbs_power_w = float(np.clip(intercept.spent_w[CBS], 0, budgets.power_w[CBS]))
    new_rate = intercept.value + dual.budget_multipliers[CBS] * cbs_power_w
    return TunedPoint(dual, new_rate, cbs_power_w)
