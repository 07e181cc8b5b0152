import numpy as np
import pytest

import seemax
from seemax.methods.ed_samples import fresh_samples, training_samples
from seemax.methods.environment import Environment
from seemax.methods.knowledge import know
from seemax.settings.declarations import Settings

import oracle

SEARCHED = {"beams": "covariance", "engine": "global"}


def test_the_samples_have_the_moments_of_the_truth_given_the_estimate():
    truth = {name: h[0] for name, h in oracle.draw(0, i=2).items()}
    known = know(Environment(truth), 0, Settings(subcarriers=2, ed_csi_error=0.36), from_file=False)
    spread = 0.6 * np.sqrt(oracle.mean_gain(500) / oracle.NOISE_W)
    for samples, tolerance in ((training_samples, 1e-12), (fresh_samples, 0.12)):
        unknown = (samples(known, 0.36).h_ce - 0.8 * known.normalised["h_ce"])[:, 1].reshape(
            -1, 12
        ) / spread
        assert abs(unknown.mean(axis=0)).max() < tolerance
        assert abs(unknown.conj().T @ unknown / len(unknown) - np.eye(12)).max() < tolerance


def test_see_does_not_come_from_the_samples_that_were_designed_on():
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


def test_each_link_of_each_ed_is_sampled_with_its_own_spread():
    truth = {name: h[0] for name, h in oracle.draw(0, i=2, n_e=2).items()}
    truth |= {"mean_gain_pe": np.array([1, 4.0]), "mean_gain_ce": np.array([9, 16.0])}
    settings = Settings(subcarriers=2, eavesdroppers=2, ed_antennas=1, noise_power_w=2)
    known = know(Environment(truth), 0, settings, from_file=True)
    for samples, tolerance in ((training_samples, 1e-12), (fresh_samples, 0.05)):
        spreads = [link.var(axis=0).mean(axis=(0, 2)) for link in samples(known, 0.5)]
        assert np.ravel(spreads) == pytest.approx([0.25, 1, 2.25, 4], rel=tolerance)


@pytest.mark.parametrize("stronger", [0, 1])
@pytest.mark.parametrize(
    ("scheme", "error", "beams"), [("scsi_seem", 1, "paper"), ("icsi_seem", 0.5, "covariance")]
)
def test_what_is_expected_of_unequal_eds_is_realised_on_average(scheme, error, beams, stronger):
    """The truth is drawn many times around one estimate. The PBS is near enough to jam."""
    rng, channels = np.random.default_rng(0), oracle.draw(1, i=2, n_e=4, distance_m=350)
    gains = {"pe": np.roll([8, 1], stronger), "ce": np.roll([1, 0.1], stronger)}
    truths = {link: np.repeat(channels[link], 4000, axis=0) for link in oracle.LINKS}
    channels["h_pp"] *= 30
    for link, gain in gains.items():
        amplitudes = np.sqrt(np.repeat(gain, 2))[:, None]
        channels[f"h_{link}"] *= amplitudes
        channels[f"known_h_{link}"] = estimate = channels[f"h_{link}"]
        channels[f"mean_gain_{link}"] = gain[None] * oracle.mean_gain(350)
        unknown = amplitudes * oracle.gaussian(rng, 4000, 2, 4, 4) * oracle.mean_gain(350) ** 0.5
        truths[f"h_{link}"] = np.sqrt(1 - error) * estimate + np.sqrt(error) * unknown
    [result] = seemax.solve(channels, scheme, eavesdroppers=2, ed_csi_error=error, beams=beams)
    assert result.pbs_power_w > 0.1
    many = {link: np.concatenate(h)[None] for link, h in truths.items()}
    covariances = [np.tile(q, (4000, 1, 1)) for q in oracle.covariances_of(result)]
    rates = oracle.covariance_secrecy(many, 0, covariances, 2)[1].reshape(-1, 2)
    # (24) clips the mean rate, and not each realised one.
    realised = rates.mean(axis=0).clip(0) if scheme == "scsi_seem" else rates.clip(0).mean(axis=0)
    assert result.secrecy_rate == pytest.approx(realised.sum(), rel=0.02)
