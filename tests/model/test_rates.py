import numpy as np
import pytest

import seemax

import oracle

pytestmark = pytest.mark.usefixtures("scratch_folder")


@pytest.mark.parametrize("an_beam", ["paper", "aligned"])
@pytest.mark.parametrize("distance_m", [500, 50])
@pytest.mark.parametrize(("n_p", "n_c", "n_e"), [(4, 4, 3), (1, 1, 1), (2, 3, 2), (3, 6, 9)])
def test_rates_equal_the_full_determinants(problem_of, n_p, n_c, n_e, distance_m, an_beam):
    channels = oracle.draw(1, n_p=n_p, n_c=n_c, n_e=n_e, distance_m=distance_m)
    gains = problem_of(channels, an_beam=an_beam).gains
    powers = np.random.default_rng(0).exponential(size=(20, 8, 3)) ** 3
    for user, expected in enumerate(oracle.secrecy(channels, 0, powers, an_beam == "aligned")):
        assert gains.secrecy(powers, user) == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("distance_m", [500, 40])
@pytest.mark.parametrize(("n_c", "n_e", "count"), [(4, 1, 4), (8, 3, 2), (5, 7, 1), (3, 2, 3)])
def test_the_engines_rates_equal_the_full_determinants(problem_of, n_c, n_e, count, distance_m):
    channels = oracle.draw(1, i=3, n_c=n_c, n_e=n_e * count, distance_m=distance_m)
    channels["h_pp"][0, 1] = channels["h_cp"][0, 2] = 0
    settings = {"eavesdroppers": count, "an_beam": "isotropic"}
    [result], gains = (
        seemax.solve(channels, "equal", **settings),
        problem_of(channels, **settings).gains,
    )
    powers = np.random.default_rng(0).exponential(size=(20, 3, 3)) ** 3
    covariances = map(oracle.covariance_of, np.moveaxis(powers, 2, 0), oracle.beams_of(result))
    for user, expected in enumerate(oracle.covariance_secrecy(channels, 0, [*covariances], count)):
        assert gains.secrecy(powers, user) == pytest.approx(expected, abs=1e-7)
