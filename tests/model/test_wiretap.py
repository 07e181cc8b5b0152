import numpy as np
import pytest

from seemax.model.wiretap import Wiretap

import oracle


@pytest.mark.parametrize(("antennas", "ed_antennas"), [(4, 3), (1, 1), (1, 3), (3, 1), (3, 8)])
@pytest.mark.parametrize("power", [1e-3, 1, 1e5])
def test_the_beam_reaches_the_generalised_eigenvalue(antennas, ed_antennas, power):
    rng = np.random.default_rng(0)
    h, g = oracle.gaussian(rng, 20, antennas), oracle.gaussian(rng, 20, ed_antennas, antennas)
    link, powers = Wiretap.between(h, g), np.full(20, power)
    expected = [oracle.secrecy_capacity(*pair, power) for pair in zip(h, g, strict=True)]
    assert np.log2(1 + powers * link.net_gain(powers)) == pytest.approx(expected, abs=1e-8)
    v = link.beam(powers)
    heard, leaked = abs(np.sum(h * v, 1)) ** 2, np.sum(abs(g @ v[..., None]) ** 2, (1, 2))
    reached = np.log2((1 + power * heard) / (1 + power * leaked))
    assert np.maximum(reached, 0) == pytest.approx(expected, abs=1e-8)
