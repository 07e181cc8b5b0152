"""The steps of the proof in docs/explanation/capacity-bound.md, each by itself."""

import numpy as np
import pytest
from scipy.linalg import eigh
from scipy.optimize import minimize

from seemax.methods.bounds import subcarrier_bound
from seemax.methods.bounds.bound import proved_intercept
from seemax.methods.bounds.smooth_intercept import Smoothing
from seemax.methods.bounds.tuning_objective import Coordinates, log_of_smooth_bound
from seemax.methods.bounds.virtual import Budgets, DualPoint, Virtual, spectrum
from seemax.methods.span import Span

import oracle

pytestmark = pytest.mark.parametrize("seed", range(4))


class Case:
    """One subcarrier with two EDs, at any filters and multipliers."""

    def __init__(self, seed):
        self.rng, self.antennas = np.random.default_rng(seed), (2, 3, 7, 2)[seed]
        self.channels = oracle.draw(seed, 1, 1, 2, self.antennas, 4, (300, 200, 400, 100)[seed])
        h = {link: self.channels[link][0] / np.sqrt(oracle.NOISE_W) for link in oracle.LINKS}
        filters = oracle.unit(oracle.gaussian(self.rng, 1, 2, 2))
        self.span = Span.of(h, 2, None)
        self.at = DualPoint(filters, np.array([2.0, 0.3]), np.array([[0.05]]))
        self.virtual = Virtual.of(self.span, self.at, 0.5)
        self.links = spectrum(self.virtual.user, self.virtual.ed)[0]
        self.size = self.span.users.shape[-1]

    def random_roots(self, rank):
        """Of (P, S, Z), in the coordinates of step 3."""
        scales = 10 ** self.rng.uniform(-2, 0, (3, 1, 1))
        return scales * oracle.gaussian(self.rng, 3, self.size, rank)

    def terms(self, roots):
        """What the CU and the virtual ED hear of (P, S, Z), and what each costs."""
        user, ed = self.virtual.user[0, [0, 1, 1], None], self.virtual.ed[0, [0, 1, 1]]
        return [np.sum(abs(x) ** 2, axis=(1, 2)) for x in (user @ roots, ed @ roots, roots)]

    def lagrangian(self, roots):
        user, ed, cost = self.terms(roots)
        rate, leak = (np.log1p(heard[1] / (1 + heard[0] + heard[2])) for heard in (user, ed))
        return rate - leak - cost.sum()

    def w_and_d(self, roots):
        user, ed, _ = self.terms(roots)
        return 1 / (1 + ed.sum()), user[0] + user[2]

    def covariances(self, roots):
        """At the antennas."""
        scaling, bases = self.virtual.scaling[0], self.span.bases
        sent = (bases[k] @ scaling[k] @ root for k, root in zip((0, 1, 1), roots, strict=True))
        return [oracle.covariance_of([1], x) for x in sent]

    def best_roots(self):
        def loss(x):
            return -self.lagrangian(x.view(complex).reshape(3, -1, 1))

        starts = [size * oracle.gaussian(self.rng, 3, self.size, 1) for size in (0.03, 0.1, 0.3, 1)]
        found = [minimize(loss, start.ravel().view(float)) for start in starts]
        return min(found, key=lambda one: one.fun).x.view(complex).reshape(3, -1, 1)


def test_steps_2_and_3_the_virtual_ed_hears_less_and_the_costs_are_the_multipliers(seed):
    case = Case(seed)
    for rank in (1, 2, 3) * 30:
        roots = case.random_roots(rank)
        roots[0, 2:] = 0  # The PBS has two antennas, and the rest of its span is padding.
        q = case.covariances(roots)
        pbs_w, signal_w, noise_w = (np.trace(x[0]).real for x in q)
        paid = (
            2 * pbs_w
            + 0.3 * (signal_w + noise_w)
            + 0.1 * oracle.interference(case.channels, 0, q)[0]
        )
        assert case.terms(roots)[2].sum() == pytest.approx(paid)
        true = np.log(2) * oracle.covariance_secrecy(case.channels, 0, q, 2)[1][0]
        assert true - paid <= case.lagrangian(roots) + 1e-12


def test_step_4_no_jamming_is_cheaper_than_the_generalised_eigenvalue_says(seed):
    case = Case(seed)
    for v in (0, 0.01, 1, 30):
        [gain] = subcarrier_bound.jamming_gain(case.links, np.array([v]))
        pencils = (
            (ed.conj().T @ ed, np.eye(case.size) + v * np.outer(user.conj(), user))
            for user, ed in zip(case.virtual.user[0], case.virtual.ed[0], strict=True)
        )
        assert gain == pytest.approx(max(eigh(*pencil)[0][-1] for pencil in pencils))
        for _ in range(50):
            d, j, cost = (terms[0] + terms[2] for terms in case.terms(case.random_roots(2)))
            assert cost >= j / gain - v * d - 1e-12


def test_step_5_both_closed_forms_are_maxima(seed):
    case, w = Case(seed), 0.3 / (1 + seed) ** 3
    user, ed = case.virtual.user[0, 1], case.virtual.ed[0, 1]
    [[gain]] = subcarrier_bound.signal_gain(case.links.of_station(1), np.array([[w]]))

    def loss(x):
        beam = x.view(complex)
        return (
            np.sum(abs(beam) ** 2)
            + w * np.sum(abs(ed @ beam) ** 2)
            - np.log1p(abs(user @ beam) ** 2 / 1.5)
        )

    best = -minimize(loss, 0.1 * oracle.unit(user.conj()).view(float)).fun
    assert subcarrier_bound.signal_term(gain / 1.5) == pytest.approx(best, abs=1e-7)
    j = np.append(0, np.geomspace(1e-3, 1e4, 50_000))
    for r in (0.5, 3, 1000):
        best = np.max(np.log(w * (1 + j)) - w * (1 + j) + 1 - j / r)
        assert subcarrier_bound.jamming_term(w, r)[0] == pytest.approx(best, abs=1e-7)


def test_step_6_a_cell_bounds_each_transmission_in_it_and_the_range_holds_the_best(seed):
    case = Case(seed)
    best = case.best_roots()
    for size in np.geomspace(1e-3, 1, 300):
        roots = best + size * case.random_roots(1)
        (w, d), spread = (
            case.w_and_d(roots),
            np.exp(size * case.rng.exponential(size=(2, 2)) * [-1, 1]),
        )
        cell = subcarrier_bound.Cells(
            np.minimum(w * spread[:1], 1), np.maximum((1 + d) * spread[1:] - 1, 0)
        )
        assert (
            case.lagrangian(roots) <= subcarrier_bound.bound_cells(case.links, cell)[0][0] + 1e-12
        )
    (w, d), whole = case.w_and_d(best), subcarrier_bound.first_cells(case.links)
    assert whole.w[0, 0] <= w
    assert d <= whole.d[0, 1]
    assert (
        0
        <= subcarrier_bound.lagrangian_bounds(case.links, np.zeros((1, 1)), 1e-6)[0]
        - case.lagrangian(best)
        <= 1e-4
    )


def test_step_7_each_cell_may_take_its_own_multiplier_of_interference(seed):
    """Against the best transmission that keeps the interference limit."""
    case, limit = Case(seed), 0.05
    at = case.at._replace(interference_multipliers=np.array([[0, 0.01, 0.1, 0.4]]))
    case.virtual = Virtual.of(
        case.span, at._replace(interference_multipliers=np.zeros((1, 1))), limit
    )

    def kept(x):
        roots = x.view(complex).reshape(3, -1, 1).copy()
        roots[1:] /= (
            max(oracle.interference(case.channels, 0, case.covariances(roots))[0] / limit, 1) ** 0.5
        )
        return case.lagrangian(roots)

    start = case.best_roots().ravel().view(float)
    best = -minimize(lambda x: -kept(x), start, options={"maxiter": 30}).fun
    budgets = Budgets(np.zeros(2), limit, 1.0, 0.0)
    together = proved_intercept(case.span, budgets, at, 1e-6)
    alone = [
        at._replace(interference_multipliers=np.array([[0, multiplier]]))
        for multiplier in at.interference_multipliers[0]
    ]
    assert (
        best
        <= together
        <= min(proved_intercept(case.span, budgets, one, 1e-6) for one in alone) + 1e-4
    )


def test_the_tunings_gradient_equals_finite_differences(seed):
    case, budgets = Case(seed), Budgets(np.array([1.0, 10.0]), 0.5, 10.0, 1.0)
    start = case.at._replace(interference_multipliers=np.array([[0, 0.05, 0.2]]))
    axes = Coordinates(start, oracle.gaussian(case.rng, 1, 2, 2, 2), np.array([[0.2, 0.3]]))
    smoothing, point = Smoothing(8, 0.05, np.geomspace(1e-4, 1, 30)[None]), axes.first_vector()

    def at(point):
        return log_of_smooth_bound(point, case.span, budgets, axes, smoothing)

    rises = [at(point + step)[0] - at(point - step)[0] for step in 1e-6 * np.eye(len(point))]
    assert at(point)[1] == pytest.approx(np.array(rises) / 2e-6, abs=1e-6)
