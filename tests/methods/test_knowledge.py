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


def with_an_estimate_of(link, truth_seed):
    channels = oracle.draw(0, count=2, i=2, ed_distance_m=700)
    truth = oracle.draw(truth_seed, count=2, i=2, ed_distance_m=700)[link]
    return channels | {link: 0.9 * channels[link] + 0.3 * truth, f"known_{link}": channels[link]}


@pytest.mark.parametrize("link", oracle.LINKS)
def test_a_task_shows_nothing_of_the_truth_behind_an_estimate(link):
    def seen_with(channels):
        tasks = []
        seemax.solve(channels, lambda task: tasks.append(task) or {}, ed_mean_gain="channels")
        return [[task.channels, task.beams, task.gains, task.mean_gains] for task in tasks]

    np.testing.assert_equal(*(seen_with(with_an_estimate_of(link, seed)) for seed in (1, 2)))


@pytest.mark.parametrize("scheme", ["icsi_seem", "scsi_seem", "eem"])
def test_a_scheme_designs_on_the_users_estimate_and_is_scored_on_the_truth(scheme):
    channels = with_an_estimate_of("h_cc", truth_seed=1)
    believed = oracle.draw(0, count=2, i=2, ed_distance_m=700)
    # An ed_csi_error of 0 takes away only the estimates of the eavesdropper's links.
    results = seemax.solve(channels, scheme, ed_csi_error=0)
    for k, (result, hoped) in enumerate(zip(results, seemax.solve(believed, scheme), strict=True)):
        assert result.see == hoped.see != result.see_realised
        rates = oracle.covariance_secrecy(channels, k, oracle.covariances_of(result), 1)[1]
        assert result.secrecy_rate_realised == pytest.approx(rates.clip(0).sum())


def test_a_bound_is_on_the_truth():
    channels = with_an_estimate_of("h_cc", truth_seed=1)
    truth = {name: h for name, h in channels.items() if name != "known_h_cc"}
    first, second = (seemax.solve(one, "capacity_bound")[0] for one in (channels, truth))
    assert first.upper_bound == second.upper_bound


def test_a_channel_model_may_return_estimates():
    def draw(scene):
        return scene.fading | {"known_h_cc": 2 * scene.fading["h_cc"], "known_h_ce": 0}

    channels, seen = seemax.draw(draw, realisations=1, noise_power_w=1), []
    seemax.solve(channels, lambda task: seen.append(task.channels) or {}, noise_power_w=1)
    assert np.array_equal(seen[0]["h_cc"], 2 * channels["h_cc"][0])
    assert channels["h_ce"].all() and not seen[0]["h_ce"].any()
