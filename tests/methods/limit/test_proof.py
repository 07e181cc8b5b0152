"""Steps of the capacity bound's proof in docs/explanation/capacity-bound.md, each by itself."""

import numpy as np
import pytest

from seemax.methods.limit import capacity_bound
from seemax.model.wiretap import Wiretap

import oracle


def capacity(h, g, jamming, power):
    """In nats, against an ED whose noise has the covariance I + `jamming`."""
    whitened = np.linalg.solve(np.linalg.cholesky(np.eye(len(g)) + jamming), g)
    return np.log(2) * oracle.secrecy_capacity(h, whitened, power)


@pytest.mark.parametrize("seed", range(5))
def test_step_4_the_line_between_two_levels_lies_above_the_capacity(seed):
    rng = np.random.default_rng(seed)
    h, g, h_pe = (oracle.gaussian(rng, *shape) for shape in ((2,), (3, 2), (3, 3)))
    levels_w = np.array([0, 0.3, 1, 4, 20])
    channels = {"h_cc": 3 * h[None], "h_ce": 3 * g[None], "h_pe": h_pe[None]}
    user, eavesdropper = capacity_bound._jammed(channels, levels_w)
    at_levels = np.log(2) * Wiretap(None, user[..., 0].T, eavesdropper[..., 0].T).capacity(
        np.ones(5)
    )
    for p in np.geomspace(0.01, 20, 60):
        true = capacity(3 * h, 3 * g, p * h_pe @ h_pe.conj().T, 1)
        assert true <= np.interp(p, levels_w, at_levels) + 1e-12


@pytest.mark.parametrize("price", [1e-4, 0.01, 0.3])
def test_step_5_the_surplus_is_above_every_powers_and_near_the_best(price):
    rng = np.random.default_rng(0)
    link = Wiretap.between(30 * oracle.gaussian(rng, 40, 3), 30 * oracle.gaussian(rng, 40, 4, 3))
    gains = link.user.T[:, None], link.eavesdropper.T[:, None]
    [surplus], _ = capacity_bound._best_surplus(*gains, price)
    powers_w = np.append(0, np.geomspace(1e-4, 1e3, 8000))[:, None]
    best = np.max(np.log(2) * link.capacity(powers_w) - price * powers_w, axis=0)
    assert np.all(best <= surplus)
    assert surplus == pytest.approx(best, rel=0.02)
