"""The function that the tuning minimises, in variables that suit a quasi-Newton method."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds

from seemax.methods.bounds.smooth_intercept import Smoothing, smooth_intercept
from seemax.methods.bounds.virtual import Budgets, DualPoint
from seemax.methods.span import Span
from seemax.model.arrays import CBS, Complex, Real, adjoint, squares

# How far one run may move the logarithms of mu and lambda. A PBS that is of no use has mu = 0,
# which is far away. The fixed levels of w would not cover a larger change of lambda.
_LARGEST_LOG_CHANGES = np.array([12.0, 4.0])
# The first interference multiplier of each subcarrier stays 0, and the others are variables.
_TUNED = np.s_[:, 1:]


def filter_norms(filters: np.ndarray) -> Real:
    """The norm of all filters of a subcarrier together: (I, K, N_E) gives (I, 1, 1)."""
    return np.sqrt(squares(filters).sum(axis=(1, 2), keepdims=True))


class _Variables(NamedTuple):
    """The minimiser's variables, or the gradient in them. It sees them as one real vector."""

    filters: Complex  # (I, K, N_E): phi
    budgets: Real  # (station,): y
    interference: Real  # (I, N - 1): x

    def as_vector(self) -> Real:
        real_and_imaginary_parts = self.filters.ravel().view(float)
        return np.concatenate([real_and_imaginary_parts, self.budgets, self.interference.ravel()])


class Coordinates(NamedTuple):
    """How the variables (phi, y, x) give a dual point. On each subcarrier,

        filters = S phi / |S phi|
        budget multipliers = those of `start` times exp(y / sqrt(I))
        interference multipliers = `units` times x, with x >= 0

    S makes a narrow valley wide. Every subcarrier adds to the gradient in y, and the division by
    sqrt(I) balances that. An interference multiplier may be 0, so it cannot be an exponential.
    """

    start: DualPoint
    filter_scaling: Complex  # (I, K, N_E, N_E): S
    units: Real  # (I, N - 1), in nats

    @classmethod
    def around(cls, start: DualPoint, filter_scaling: Complex, least_unit: float) -> "Coordinates":
        """Each interference multiplier is counted in its own size, plus `least_unit`."""
        return cls(start, filter_scaling, start.interference_multipliers[_TUNED] + least_unit)

    @property
    def root_of_subcarriers(self) -> float:
        return len(self.units) ** 0.5

    def first_vector(self) -> Real:
        """The variables that give `start`."""
        phi = np.linalg.solve(self.filter_scaling, self.start.filters[..., None]).squeeze(axis=-1)
        return _Variables(
            filters=phi / filter_norms(phi),
            budgets=np.zeros(2),
            interference=self.start.interference_multipliers[_TUNED] / self.units,
        ).as_vector()

    def ranges(self) -> Bounds:
        """The lowest and the highest value of each variable."""
        unbounded = np.full(self.start.filters.shape, complex(np.inf, np.inf))
        largest_y = _LARGEST_LOG_CHANGES * self.root_of_subcarriers
        lowest = _Variables(-unbounded, -largest_y, np.zeros(self.units.shape))
        highest = _Variables(unbounded, largest_y, np.full(self.units.shape, np.inf))
        return Bounds(lowest.as_vector(), highest.as_vector())

    def dual_point(self, vector: Real) -> tuple[DualPoint, Real]:
        """The dual point at these variables, and the norms |S phi| with the axes (I, 1, 1)."""
        start = self.start
        filters_end = 2 * start.filters.size  # A complex number is two real ones.
        budgets_end = filters_end + len(start.budget_multipliers)
        phi = vector[:filters_end].view(complex).reshape(start.filters.shape)
        y = vector[filters_end:budgets_end]
        x = vector[budgets_end:].reshape(self.units.shape)

        filters = (self.filter_scaling @ phi[..., None]).squeeze(axis=-1)
        norms = filter_norms(filters)
        budget_multipliers = start.budget_multipliers * np.exp(y / self.root_of_subcarriers)
        interference_multipliers = start.interference_multipliers.copy()
        interference_multipliers[_TUNED] = self.units * x
        return DualPoint(filters / norms, budget_multipliers, interference_multipliers), norms

    def gradient(
        self,
        dual: DualPoint,
        norms: Real,
        by_filters: Complex,
        by_budget_multipliers: Real,
        by_interference_multipliers: Real,
    ) -> Real:
        """The chain rule: from a gradient in the dual point to the gradient in the variables."""
        # The filters keep their norm, so the part of the gradient along them has no effect.
        along = (dual.filters.conj() * by_filters).real.sum(axis=(1, 2), keepdims=True)
        across = (by_filters - along * dual.filters) / norms
        return _Variables(
            filters=(adjoint(self.filter_scaling) @ across[..., None]).squeeze(axis=-1),
            budgets=dual.budget_multipliers * by_budget_multipliers / self.root_of_subcarriers,
            interference=self.units * by_interference_multipliers[_TUNED],
        ).as_vector()


def log_of_smooth_bound(
    vector: Real, span: Span, budgets: Budgets, coordinates: Coordinates, smoothing: Smoothing
) -> tuple[float, Real]:
    """The objective F at the variables `vector`, and its gradient.

    The bound is the larger of the ratios (Q + lambda T) / cost(T), at T = 0 and at the CBS's budget
    P. The q-norm of the two ratios stands in for the larger one:

        F = (I / q) log(ratio_0^q + ratio_P^q)

    The factor I keeps each subcarrier's gradient the same size, however many subcarriers there are.
    Let k_0 and k_P be the derivatives of F in the two numerators. Each is I times its ratio's share
    of the sum, over its numerator. Then

        dF = (k_0 + k_P) dQ + k_P P d(lambda).

    In Q, a budget's multiplier has the derivative -`spent_w`, and mu also has the PBS's budget.
    """
    dual, norms = coordinates.dual_point(vector)
    intercept = smooth_intercept(span, budgets, dual, smoothing)
    subcarriers = len(span.users)

    # These arrays have one value for T = 0, and one for T = P.
    power_w = budgets.cbs_range_w
    numerators = intercept.value + dual.budget_multipliers[CBS] * power_w
    log_terms = smoothing.order * np.log(numerators / budgets.cost(power_w))  # log(ratio^q)
    log_of_sum = np.logaddexp(*log_terms)
    value = subcarriers * log_of_sum / smoothing.order

    k_0, k_p = subcarriers * np.exp(log_terms - log_of_sum) / numerators
    by_intercept = k_0 + k_p
    # All three gradients below are those of F over (k_0 + k_P).
    counted_budgets_w = budgets.power_w.copy()
    counted_budgets_w[CBS] *= k_p / by_intercept
    gradient = coordinates.gradient(
        dual,
        norms,
        by_filters=intercept.by_filters,
        by_budget_multipliers=counted_budgets_w - intercept.spent_w,
        by_interference_multipliers=intercept.by_interference_multipliers,
    )
    return value, by_intercept * gradient
