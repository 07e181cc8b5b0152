"""What the search climbs, against the full determinants and finite differences."""

import numpy as np
import pytest
from scipy.special import expit

from seemax.methods.search import objective, sinr

import oracle
from made_up import callable_kernel

# Three guesses of two EDs with two antennas each.
CHANNELS = oracle.draw(0, 3, 1, 3, 3, 4, distance_m=300)
CHANNELS |= {link: CHANNELS[link][[0, 0, 0]] for link in oracle.LINKS if link[-1] != "e"}
POINT = np.random.default_rng(0).normal(size=3 + 4 * 3 * 2)
AIM = objective.Aim((0.5, 2.0), (-np.inf, 0.0), np.inf, 2, False, 0.0, 10**6, 1.0, 0.3)


def evaluate(aim, point, bids=(0.0, 0.0)):
    h = {link: CHANNELS[link][:, 0] / np.sqrt(oracle.NOISE_W) for link in oracle.LINKS}
    users = np.array([[h[f"h_{station}{user}"][:1] for user in "pc"] for station in "pc"])
    eds = np.array([h["h_pe"], h["h_ce"]]).reshape(2, 6, 2, 3)
    receivers = (callable_kernel(sinr.receivers)(links, 4) for links in (users, eds))
    work, gradient = objective.Work(*receivers, *np.zeros((2, 4, 3), complex)), np.empty(len(point))
    return callable_kernel(objective.objective)(aim, bids, work, point, gradient)[0], gradient


def test_the_rate_and_each_constraint_are_the_oracles():
    beams, (pbs, cbs, noise) = POINT[3:].view(complex).reshape(4, 3).T, expit(POINT[:3])
    powers = 0.5 * pbs, 2 * cbs * (1 - noise), 2 * cbs * noise
    parts = zip(powers, np.split(beams, [1, 2], axis=1), strict=True)
    q = [oracle.covariance_of([p], [oracle.unit(v)]) for p, v in parts]
    rates = np.mean([oracle.covariance_secrecy(CHANNELS, k, q, 2) for k in range(3)], axis=0)
    pu, cu = np.log(2) * rates[:, 0]
    assert evaluate(AIM, POINT)[0] == pytest.approx(cu, abs=1e-6)
    assert evaluate(AIM._replace(price=0.3), POINT)[0] == pytest.approx(cu - 0.6 * cbs, abs=1e-6)
    # A constraint that is just met costs the softness times log(2).
    [heard] = oracle.interference(CHANNELS, 0, q)
    for edge in ({"floors": (pu, 0.0)}, {"interference_limit": heard}):
        value = evaluate(AIM._replace(**edge), POINT)[0]
        assert value == pytest.approx(cu - 0.3 * np.log(2), abs=1e-5)


@pytest.mark.parametrize("limit", [np.inf, 5.0, 0.1])
def test_the_gradient_equals_finite_differences(limit):
    aim = AIM._replace(floors=(0.1, 0.2), interference_limit=limit, price=0.3, order=6)
    rises = [
        evaluate(aim, POINT + step, (0.2, 0.4))[0] - evaluate(aim, POINT - step, (0.2, 0.4))[0]
        for step in 1e-6 * np.eye(len(POINT))
    ]
    assert evaluate(aim, POINT, (0.2, 0.4))[1] == pytest.approx(np.array(rises) / 2e-6, abs=1e-6)
