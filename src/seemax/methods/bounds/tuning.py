"""Find filters and prices that make the bound tight, by L-BFGS on the smooth `estimate`."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, minimize

from seemax.methods.bounds.estimate import Softening, estimate
from seemax.methods.bounds.virtual import Budgets, Multipliers, Virtual
from seemax.methods.span import CBS, PBS, Span
from seemax.model.arrays import CU, TINY, Complex, Real, adjoint, squares

# The orders of the soft maxima, one for each run of L-BFGS. A hard maximum would stall it.
_ORDERS = (8, 32, 128, 512)
# The width of the soft maximum over the levels is this share of a subcarrier's rate over the order.
_WIDTH = 0.25
_MOST_STEPS = 60  # in each run. More would tighten the bound by under 0.1% in the benchmarks.
_TOLERANCE = 1e-4  # A run ends when a step gains less than this share of 1 / order.
_MEMORY = 20  # steps
_W_SHARES = np.linspace(0, 1, 80) ** 2  # of the range of log(w). A low SNR needs many near 0.
# At first the PBS's budget, and then the interference limit, are worth these shares of the CBS's
# power. With one price for that limit, a subcarrier could exceed it part of the time.
_PBS_SHARE, _LIMIT_SHARES = 0.1, np.array([0, 0.1, 0.4, 1.6])
# Of the logarithms of the two prices in one run. The levels of w would not cover a larger change in
# the CBS's. A PBS that is of no use has a price of 0, which is far away.
_LARGEST_CHANGES = np.array([12.0, 4.0])


class Tuned(NamedTuple):
    at: Multipliers
    rate: float  # the total rate and the CBS's power there, by the estimate
    spent_w: float


def ends(total: float, price: float, budgets: Budgets) -> tuple[Real, Real]:
    """The bound on the rate and the cost, with no power and with the whole budget of the CBS."""
    power_w = np.array([0, budgets.power_w[CBS]])
    return total + price * power_w, budgets.fixed_cost + budgets.cost_per_w * power_w


def _norms(filters: np.ndarray) -> Real:
    """Of each subcarrier's filters together: (I, K, N_E) gives (I, 1, 1)."""
    return np.sqrt(squares(filters).sum(axis=(1, 2), keepdims=True))


class Coordinates(NamedTuple):
    """A point of L-BFGS has the filters before `scaling`, and then the prices.

    Those of the budgets change by factors. Those of interference may be 0, and so are in `units`.
    """

    start: Multipliers
    scaling: Complex  # (I, K, N_E, N_E). It makes a narrow valley wide.
    units: Real  # (I, N - 1), as the first of those prices stays 0

    def first_point(self) -> Real:
        filters = np.linalg.solve(self.scaling, self.start.filters[..., None])[..., 0]
        filters /= _norms(filters)
        prices = (self.start.limit_prices[:, 1:] / self.units).ravel()
        return np.concatenate([filters.ravel().view(float), np.zeros(2), prices])

    def bounds(self) -> Bounds:
        free, change = np.full(2 * self.start.filters.size, np.inf), _LARGEST_CHANGES * self.spread
        zeros = np.zeros(self.units.size)
        return Bounds(np.r_[-free, -change, zeros], np.r_[free, change, zeros + np.inf])

    @property
    def spread(self) -> float:
        """All subcarriers feel the budgets' prices, so a step in those counts this much less."""
        return len(self.units) ** 0.5

    def at(self, point: Real) -> tuple[Multipliers, Real]:
        """Also gives the filters' norms before they were made one."""
        shape, end = self.start.filters.shape, 2 * self.start.filters.size
        filters = (self.scaling @ point[:end].view(complex).reshape(*shape, 1))[..., 0]
        norms = _norms(filters)
        prices = self.start.prices * np.exp(point[end : end + 2] / self.spread)
        limit_prices = self.start.limit_prices.copy()
        limit_prices[:, 1:] = self.units * point[end + 2 :].reshape(self.units.shape)
        return Multipliers(filters / norms, prices, limit_prices), norms


def objective(
    point: Real, span: Span, budgets: Budgets, axes: Coordinates, soft: Softening
) -> tuple[float, Real]:
    """The logarithm of the soft bound times the number of subcarriers, and its gradient."""
    at, norms = axes.at(point)
    found, count = estimate(span, budgets, at, soft), len(norms)
    rates, costs = ends(found.total, at.prices[CBS], budgets)
    logs = soft.order * np.log(rates / costs)
    larger = np.logaddexp(*logs)
    by_rates = count * np.exp(logs - larger) / rates
    along = (at.filters.conj() * found.by_filters).real.sum(axis=(1, 2), keepdims=True)
    across = (found.by_filters - along * at.filters) / norms
    by_filters = adjoint(axes.scaling) @ across[..., None]
    budgets_w = budgets.power_w * [1, by_rates[1] / by_rates.sum()]
    by_prices = at.prices * (budgets_w - found.spent_w) / axes.spread
    by_limits = (axes.units * found.by_limit_prices[:, 1:]).ravel()
    gradient = np.concatenate([by_filters.ravel().view(float), by_prices, by_limits])
    return count * larger / soft.order, by_rates.sum() * gradient


def _filter_scaling(span: Span, prices: Real) -> Complex:
    """(I + the ED's received covariance at the cost of one nat from each station)^(-1/2)."""
    rows = span.eds / np.sqrt(prices)[:, None, None, None]
    values, vectors = np.linalg.eigh((rows @ adjoint(rows)).sum(axis=1))
    return vectors / np.sqrt(1 + np.maximum(values, 0))[..., None, :]


def _first_guess(span: Span, budgets: Budgets) -> tuple[Multipliers, float]:
    """Prices from an even share of the power without an ED, and the rate that this gives."""
    count, gains = len(span.users), squares(span.users[:, CBS, CU]).sum(axis=1)
    useful_w = budgets.fixed_cost / budgets.cost_per_w if budgets.cost_per_w else np.inf
    each_w = min(budgets.power_w[CBS], useful_w) / count
    price = np.mean(gains / (1 + gains * each_w))
    paid = price * each_w * count
    prices = np.array([_PBS_SHARE * paid / budgets.power_w[PBS], price])
    scaling = _filter_scaling(span, prices)
    heard = span.eds[:, CBS] @ span.users[:, CBS, CU, None, :, None].conj()
    filters = (scaling @ adjoint(scaling) @ heard)[..., 0] + TINY
    filters /= _norms(filters)
    shares = _LIMIT_SHARES if budgets.interference < np.inf else _LIMIT_SHARES[:1]
    limit_prices = np.tile(price * each_w * shares, (count, 1))
    return Multipliers(filters, prices, limit_prices), np.log1p(gains * each_w).sum()


def _run(span: Span, budgets: Budgets, start: Multipliers, order: float, rate: float) -> Tuned:
    """`rate` is the total rate so far, which sets the scale of the softening and of the prices."""
    virtual, each = Virtual.of(span, start, budgets.interference), rate / len(span.users)
    # A little more than the range of `whole_range`, because the prices will move.
    count = start.limit_prices.shape[1]
    gain = squares(virtual.user[::count, CBS]).sum(axis=1)
    reach = np.log1p(squares(virtual.ed[::count]).sum(axis=(1, 2, 3)) * np.log(2 + gain)).repeat(
        count
    )
    soft = Softening(order, _WIDTH * each / order, np.exp(-np.outer(reach, _W_SHARES)))
    units = start.limit_prices[:, 1:] + _LIMIT_SHARES[1] * each
    axes = Coordinates(start, _filter_scaling(span, start.prices), units)
    first = axes.first_point()
    # SciPy's tolerance is a share of the value. This offset makes it a share of the bound.
    offset = objective(first, span, budgets, axes, soft)[0] - len(span.users)

    def shifted(point: Real) -> tuple[float, Real]:
        value, gradient = objective(point, span, budgets, axes, soft)
        return value - offset, gradient

    options = {"maxiter": _MOST_STEPS, "maxcor": _MEMORY, "ftol": _TOLERANCE / order, "gtol": 0}
    found = minimize(
        shifted, first, jac=True, method="L-BFGS-B", bounds=axes.bounds(), options=options
    )
    at = axes.at(found.x)[0]
    there = estimate(span, budgets, at, soft)
    spent_w = float(np.clip(there.spent_w[CBS], 0, budgets.power_w[CBS]))
    return Tuned(at, there.total + at.prices[CBS] * spent_w, spent_w)


def tuned(span: Span, budgets: Budgets) -> Iterator[Tuned]:
    """The end of each run. A later one is tighter, unless the estimate has misled it."""
    at, rate = _first_guess(span, budgets)
    for order in _ORDERS:
        yield (found := _run(span, budgets, at, order, rate))
        at, rate, _ = found
