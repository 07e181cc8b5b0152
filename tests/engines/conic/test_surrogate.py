import numpy as np
import pytest

from seemax.engines.conic.slopes import secrecy_with_slope
from seemax.engines.conic.surrogate import Surrogate
from seemax.model.arrays import CU, PU

import oracle


def modelled_rate(surrogate, step):
    """The surrogate in bits, from the very coefficients that the cone program receives."""
    c = surrogate.coefficients(np.ones_like(step)).T
    x, z = step[:, 1 - surrogate.user], step[:, 2]
    determinant = (
        (2 + c[5] * x + c[6] * z) ** 2 - (c[5] * x + c[7] * z) ** 2 - (c[8] * z) ** 2
    ) / 4
    change = np.log((1 + np.sum(c[:2].T * step[:, :2], axis=1)) * determinant)
    return (surrogate.value + change + np.sum(c[2:5].T * step, axis=1)) / np.log(2)


@pytest.mark.parametrize("n_e", [1, 3])
@pytest.mark.parametrize("user", [PU, CU])
@pytest.mark.parametrize("scheme", ["icsi_seem", "scsi_seem", "eem"])
def test_surrogates_match_value_and_slope(problem_of, scheme, user, n_e):
    gains = problem_of(oracle.draw(1, n_e=n_e), scheme).gains
    rng = np.random.default_rng(0)
    point = rng.uniform(0.1, 2, (8, 3))
    surrogate = Surrogate.at(gains, point, user)
    for step in (0 * point, *(1e-5 * rng.normal(size=(6, 8, 3)))):
        assert modelled_rate(surrogate, step) == pytest.approx(
            gains.secrecy(point + step, user), abs=5e-9
        )
    if scheme != "scsi_seem":  # (19) and (20) make it a lower bound everywhere.
        for far in rng.exponential(2, (50, 8, 3)):
            assert np.all(modelled_rate(surrogate, far - point) <= gains.secrecy(far, user) + 1e-12)


@pytest.mark.parametrize("user", [PU, CU])
@pytest.mark.parametrize("scheme", ["icsi_seem", "scsi_seem"])
def test_slopes_equal_finite_differences(problem_of, scheme, user):
    gains = problem_of(oracle.draw(2), scheme, distance_pe_m=400).gains
    powers = np.random.default_rng(0).uniform(0.1, 2, (8, 3))
    steps = 1e-6 * np.eye(3)[:, None]
    numeric = (gains.secrecy(powers + steps, user) - gains.secrecy(powers - steps, user)) / 2e-6
    value, slope, _ = secrecy_with_slope(gains, powers, user)
    assert value == pytest.approx(gains.secrecy(powers, user), abs=1e-12)
    assert slope == pytest.approx(numeric.T, abs=1e-7)
