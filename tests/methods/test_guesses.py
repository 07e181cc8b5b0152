import numpy as np
import pytest

import seemax
from seemax.methods.guesses import design_guesses, fresh_guesses
from seemax.methods.knowledge import know
from seemax.settings.declarations import Settings

import oracle

SEARCHED = {"beams": "covariance", "engine": "global"}


def test_the_guesses_have_the_moments_of_the_truth_given_the_estimate():
    truth = {name: h[0] for name, h in oracle.draw(0, i=2).items()}
    known = know(truth, 0, Settings(subcarriers=2, ed_csi_error=0.36), from_file=False)
    spread = 0.6 * np.sqrt(oracle.mean_gain(500) / oracle.NOISE_W)
    for guesses, tolerance in ((design_guesses, 1e-12), (fresh_guesses, 0.12)):
        unknown = (guesses(known, 0.36).h_ce - 0.8 * known.normalised["h_ce"])[:, 1].reshape(
            -1, 12
        ) / spread
        assert abs(unknown.mean(axis=0)).max() < tolerance
        assert abs(unknown.conj().T @ unknown / len(unknown) - np.eye(12)).max() < tolerance


def test_see_does_not_come_from_the_guesses_that_were_designed_on():
    """With many antennas those are too few, and the objective on them is too high."""
    settings = {"cbs_antennas": 12, "subcarriers": 1, "distance_ce_m": 250, "ed_csi_error": 0.7}
    channels, rng = seemax.draw(realisations=1, **settings), np.random.default_rng(0)
    [result] = seemax.solve(channels, **settings, **SEARCHED)
    truths = {link: np.repeat(channels[link], 20_000, axis=1) for link in oracle.LINKS}
    for link, distance_m in (("h_pe", 500), ("h_ce", 250)):
        unknown = oracle.gaussian(rng, *truths[link].shape) * np.sqrt(
            0.7 * oracle.mean_gain(distance_m)
        )
        truths[link] = np.sqrt(0.3) * channels[f"known_{link}"] + unknown
    seen = oracle.covariance_secrecy(truths, 0, oracle.covariances_of(result))[1]
    assert result.secrecy_rate == pytest.approx(np.maximum(seen, 0).mean(), rel=0.02)
    assert result.objective > 1.05 * result.see
