"""What the search maximises, against the full determinants and finite differences."""

from typing import NamedTuple

import numba
import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import expit

from seemax.methods.search.lagrangian import OneSubcarrier, Others, Stations, lagrangian
from seemax.methods.search.message_rates import receivers
from seemax.methods.search.secrecy_objective import RateTerms

import oracle

SAMPLES, EDS, ED_ANTENNAS, ANTENNAS = 3, 2, 2, 3
BUDGETS_W = (0.5, 2.0)
ALONE = Others(0.0, 1.0, (0.0, 0.0))


@numba.njit
def evaluate(terms, cost_per_w, others, users, eds, point):
    shape = (len(point) - 3) // (2 * ANTENNAS), ANTENNAS
    stations = Stations(BUDGETS_W, (True, True), 1.0, cost_per_w, False)
    streams, stream_gradient = np.zeros(shape, np.complex128), np.zeros(shape, np.complex128)
    at_users, at_eds = receivers(users, shape[0]), receivers(eds, shape[0])
    at = OneSubcarrier(terms, stations, others, at_users, at_eds, streams, stream_gradient)
    gradient = np.zeros(len(point))
    return lagrangian(at, point, gradient).lagrangian, gradient


class Case(NamedTuple):
    users: int
    antennas: int  # of each user
    streams: int  # of each user
    noise_streams: int

    def channels(self):
        """The samples stand as realisations that differ only in the eavesdroppers' links."""
        sizes = self.users, self.antennas, EDS, ED_ANTENNAS, ANTENNAS, ANTENNAS
        drawn = oracle.users_channels(np.random.default_rng(1), SAMPLES, 1, *sizes)
        return {k: h if k.endswith("e") else 2 * h[[0] * SAMPLES] for k, h in drawn.items()}

    def point(self):
        streams = 1 + self.users * self.streams + self.noise_streams
        return np.random.default_rng(0).normal(size=3 + 2 * ANTENNAS * streams)

    def secret_point(self):
        """With beams that make the rate positive. Free powers could fall into silence instead."""
        logits, beams = np.split(self.point(), [3])

        def downhill(beams):
            value, gradient = self.value(np.append(logits, beams), norm_order=6)
            return -value, -gradient[3:]

        return np.append(logits, minimize(downhill, beams, jac=True, options={"maxiter": 8}).x)

    def value(self, point, cost_per_w=0.0, others=ALONE, **changes):
        plain = RateTerms(
            self.streams, EDS, (-np.inf, 0.0), np.inf, 10**6, 1.0, 0.3, np.inf, np.inf
        )
        h = self.channels()
        users = np.zeros((2, 1 + self.users, self.antennas, ANTENNAS), complex)
        for station, letter in enumerate("pc"):
            users[station, 0, 0] = h[f"h_{letter}p"][0, 0]
            users[station, 1:] = h[f"h_{letter}c"][0, 0].reshape(users[0, 1:].shape)
        eds = np.array([h["h_pe"], h["h_ce"]]).reshape(2, -1, ED_ANTENNAS, ANTENNAS)
        return evaluate(plain._replace(**changes), cost_per_w, others, users, eds, point)

    def covariances(self, point):
        beams = point[3:].view(complex).reshape(-1, ANTENNAS).T
        v_p, v_s, v_z = map(oracle.unit, np.split(beams, [1, 1 + self.users * self.streams], 1))
        pbs, cbs, noise = expit(point[:3]) * (*BUDGETS_W, 1)
        own = [oracle.covariance_of([cbs * (1 - noise)], [v]) for v in np.split(v_s, self.users, 1)]
        q_z = cbs * noise * (v_z @ v_z.conj().T)[None]
        return oracle.covariance_of([pbs], [v_p]), np.stack(own, axis=1), q_z

    def rates(self, point):
        """The PU's and each CU's, in nats, in the mean over the samples."""
        h, sent = self.channels(), self.covariances(point)
        each = [np.append(*oracle.users_secrecy(h, k, sent, EDS, 1)) for k in range(SAMPLES)]
        return np.log(2) * np.mean(each, axis=0)


CASES = [Case(1, 1, 1, 2), Case(1, 3, 3, 1), Case(3, 1, 1, 0), Case(2, 2, 2, 2), Case(2, 1, 3, 1)]
pytestmark = pytest.mark.parametrize("case", CASES, ids=str)


def test_the_rate_and_each_constraint_are_the_oracles(case):
    point = case.point()
    pu, *cus = case.rates(point)
    assert case.value(point)[0] == pytest.approx(sum(cus), abs=1e-9)
    # A constraint that is just met costs the smoothing times log(2).
    _, q_s, q_z = case.covariances(point)
    to_pu = case.channels()["h_cp"][0, 0]
    heard = (to_pu @ (q_s.sum(axis=1) + q_z)[0] @ to_pu.conj()).real
    for edge in ({"min_rates": (pu, 0.0)}, {"interference_limit": heard}):
        assert case.value(point, **edge)[0] == pytest.approx(sum(cus) - 0.3 * np.log(2), abs=1e-9)
    # With a sharp corner, only the weakest user has a penalty, as it just needs the slack.
    if min(cus) < 0:
        edge = {"slack": -min(cus), "lone_slack": -min(cus), "smoothing": 1e-5, "penalty": 1e5}
        assert case.value(point, **edge)[0] == pytest.approx(sum(cus) - np.log(2), abs=1e-6)


def test_it_is_the_gain_in_the_whole_efficiency(case):
    point = case.secret_point()
    rate, cost = sum(case.rates(point)[1:]), 1.5 * BUDGETS_W[1] * expit(point[1])
    loss = -np.log(1 - expit(point[:2])) @ (0.02, 0.04)
    assert rate - loss - cost / 30 > 0
    gain = (0.1 + rate - loss) / (3 + cost) - 0.1 / 3
    assert case.value(point, 1.5, Others(0.1, 3.0, (0.02, 0.04)))[0] == pytest.approx(3 * gain)
    # Where the others are far more efficient, sending is a loss, and that is not divided.
    value = case.value(point, 1.5, Others(300.0, 3.0, (0.02, 0.04)))[0]
    assert value == pytest.approx(rate - loss - 100 * cost)


@pytest.mark.parametrize(
    "terms",
    [
        {"min_rates": (0.1, 0.2)},
        {"min_rates": (0.0, 0.0), "slack": 0.01, "lone_slack": 0.0, "interference_limit": 5.0},
        {"interference_limit": 0.1},
    ],
)
@pytest.mark.parametrize("is_a_gain", [False, True])
def test_the_gradient_equals_finite_differences(case, terms, is_a_gain):
    """A gain is divided by the cost, and a loss is not."""
    others = Others(0.1 if is_a_gain else 300.0, 3.0, (0.02, 0.04))

    def at(point):
        return case.value(point, 1.5, others, norm_order=6, penalty=0.05, **terms)

    point = case.secret_point() if is_a_gain else case.point()
    rises = [at(point + step)[0] - at(point - step)[0] for step in 1e-6 * np.eye(len(point))]
    value, gradient = at(point)
    assert (value > 0) == is_a_gain
    assert gradient == pytest.approx(np.array(rises) / 2e-6, abs=1e-7)
