import numpy as np
import pytest

from seemax.methods.search import merit

import oracle
from made_up import callable_kernel


def test_the_merit_has_the_rates_of_the_oracle_and_the_slopes_of_finite_differences():
    rng, channels = np.random.default_rng(0), oracle.draw(0, 3, 1, 2, 3, 4, distance_m=300)
    h = {link: channels[link][:, 0] / np.sqrt(oracle.NOISE_W) for link in oracle.LINKS}
    pu, cu = (np.append(h[f"h_p{u}"][0], h[f"h_c{u}"][0])[None, None, None] for u in "pc")
    eds = np.concatenate([h["h_pe"], h["h_ce"]], axis=2).reshape(3, 2, 2, 5)
    bases, point = oracle.gaussian(rng, 3, 5, 5), rng.normal(size=41)
    site = merit.Site(pu, cu, eds, bases, 2, 0.5, 2.0, np.inf, 0.1, 0.3, 10**6, (True,) * 4)
    rates, gradient = np.empty(2), np.empty(41)
    evaluate = callable_kernel(merit.merit)

    evaluate(site, point, rates, gradient)
    x = point[:-1].view(complex).reshape(5, 4)
    beams = (
        bases[0, :2, :2] @ x[:2, :1],
        bases[1, 2:, 2:] @ x[2:, 1:2],
        bases[2, 2:, 2:] @ x[2:, 2:],
    )
    powers = 0.5, 2 * np.cos(point[-1]) ** 2, 2 * np.sin(point[-1]) ** 2
    q = [oracle.covariance_of([p], [oracle.unit(v)]) for p, v in zip(powers, beams, strict=True)]
    guessed = channels | {k: channels[k][[0, 0, 0]] for k in oracle.LINKS if k[-1] != "e"}
    expected = np.mean([oracle.covariance_secrecy(guessed, k, q, 2) for k in range(3)], axis=0)
    assert rates == pytest.approx(np.log(2) * expected[:, 0], abs=1e-6)

    for limit in (np.inf, 5.0, 0.1):
        site = site._replace(interference_limit=limit, sharpness=6)
        steps = 1e-6 * np.eye(41)
        rises = [
            evaluate(site, point + s, rates, gradient) - evaluate(site, point - s, rates, gradient)
            for s in steps
        ]
        evaluate(site, point, rates, gradient)
        assert gradient == pytest.approx(np.array(rises) / 2e-6, abs=1e-6)
