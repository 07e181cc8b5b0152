import numpy as np
import pytest

from seemax.engines.conic.secrecy_gradient import secrecy_with_gradient
from seemax.engines.conic.surrogate import Surrogate
from seemax.model.arrays import CU, PU

import oracle


def modelled_rate(surrogate, step):
    """The surrogate in bits, from the very parameters that the cone program receives."""
    rate = surrogate.parameters(np.ones_like(step), required_change=None)
    other, noise = rate.ed_by_other * step[:, 1 - surrogate.user], step[:, 2]
    largest_norm = 2 + other + rate.ed_by_an * noise
    entries = other + rate.ed_by_an_cosine * noise, rate.ed_by_an_sine * noise
    determinant = (largest_norm**2 - entries[0] ** 2 - entries[1] ** 2) / 4
    f1 = np.log((1 + np.sum(rate.received * step[:, :2], axis=1)) * determinant)
    f2 = np.sum(rate.tangent * step, axis=1)
    return (surrogate.rate + f1 - f2) / np.log(2)


@pytest.mark.parametrize("user", [PU, CU])
def test_the_tangent_has_the_gradient_that_the_paper_prints_as_17_and_18(problem_of, user):
    channels = oracle.draw(3)
    powers = np.random.default_rng(0).uniform(0.1, 2, (8, 3))
    found = Surrogate.at(problem_of(channels).gains, powers, user).f2_gradient

    for i, (p, s, z) in enumerate(powers):
        h = {name: values[0, i] for name, values in channels.items()}
        v_p, v_s, v_z = oracle.beams(h)
        heard = h["h_pe"] @ v_p, h["h_ce"] @ v_s, h["h_ce"] @ v_z
        c, f, g = (np.outer(u, u.conj()) for u in heard)
        omega = c * p + f * s + g * z + oracle.NOISE_W * np.eye(len(c))
        printed = [np.trace(m @ np.linalg.inv(omega)).real for m in (c, f, g)]
        if user == CU:
            b = abs(h["h_pc"] @ v_p) ** 2
            printed[0] += b / (b * p + oracle.NOISE_W)
        else:
            d = abs(h["h_cp"] @ v_s) ** 2
            printed[1] += d / (d * s + oracle.NOISE_W)
        assert found[i] == pytest.approx(printed, rel=1e-9)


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
    value, slope, _ = secrecy_with_gradient(gains, powers, user)
    assert value == pytest.approx(gains.secrecy(powers, user), abs=1e-12)
    assert slope == pytest.approx(numeric.T, abs=1e-7)
