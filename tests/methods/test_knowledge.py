import numpy as np
import pytest

import seemax

import oracle

pytestmark = pytest.mark.usefixtures("scratch_folder")


@pytest.mark.parametrize("scale", [1, 100])
def test_a_method_sees_only_the_estimate(scale):
    channels, seen = seemax.draw(realisations=60), []
    channels |= {link: scale * channels[link] for link in ("h_pe", "h_ce")}
    seemax.solve(channels, lambda task: seen.append(task.channels) or {}, ed_csi_error=0.36)
    assert np.array_equal([known["h_cc"] for known in seen], channels["h_cc"])
    for link in ("h_pe", "h_ce"):
        amplitude = scale * np.sqrt(oracle.mean_gain(500))
        truth = channels[link] / amplitude
        error = (np.array([known[link] for known in seen]) / amplitude - 0.8 * truth) / 0.6
        assert np.mean(abs(error) ** 2) == pytest.approx(1, abs=0.06)
        assert abs(np.mean(error * truth.conj())) < 0.04


def test_each_ed_of_a_file_has_an_error_of_its_own_size():
    channels, seen = oracle.draw(0, count=20, n_e=4), []
    channels["h_ce"][:, :, 2:] *= 100
    seemax.solve(
        channels, lambda t: seen.append(t.channels["h_ce"]) or {}, eavesdroppers=2, ed_csi_error=1
    )
    power = np.mean(np.abs(seen) ** 2, axis=(0, 1, 3)) / oracle.mean_gain(500)
    assert power == pytest.approx([1, 1, 1e4, 1e4], rel=0.15)
