import numpy as np
import pytest

import seemax

import oracle
from shortcuts import bounds


def test_the_power_model_against_brute_force(engine):
    channels = oracle.draw(8, i=1, n_e=1)
    channels["h_pe"] *= 0
    model = {"amplifier_efficiency": 0.25, "circuit_power_per_antenna_w": 0.5, "cbs_power_dbm": 45}
    s, z = np.meshgrid(np.linspace(0, 8, 400), np.linspace(0, 3, 100))
    rates = oracle.secrecy(channels, 0, np.stack([0 * s, s, z], axis=-1)[..., None, :])[1][..., 0]
    best = np.max(rates / ((s + z) / 0.25 + 12))
    [result] = seemax.solve(channels, engine=engine, **model)
    assert result.see == pytest.approx(oracle.see_of(channels, 0, result, 12, 0.25))
    assert result.see == pytest.approx(best, rel=2e-3)
    assert engine == "conic" or result.upper_bound >= best
    [aimed] = seemax.solve(channels, engine=engine, beams="secrecy", **model)
    assert aimed.see <= bounds(channels, **model)[0] <= 1.002 * aimed.see
