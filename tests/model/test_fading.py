"""Each fading model's moments and correlations, against its formula."""

import numpy as np
import pytest

import seemax
from seemax.model import fading

import oracle

MODELS = [{"rice_k": 3}, {"antenna_correlation": 0.7}, {"delay_spread_ns": 20}]
SIZES = {"subcarriers": 8, "pbs_antennas": 4, "cbs_antennas": 4, "ed_antennas": 3}

pytestmark = pytest.mark.usefixtures("scratch_folder")


def unit_fading(link="h_ce", realisations=300, **settings):
    drawn = seemax.draw(realisations=realisations, pbs_antennas=1, **settings)
    return drawn[link] / np.sqrt(oracle.mean_gain(500))


def correlation(h, axis, lag):
    h = np.moveaxis(h, axis, 0)
    return np.mean(h[lag:] * h[:-lag].conj())


@pytest.mark.parametrize("model", [*MODELS, MODELS[0] | MODELS[1] | MODELS[2]])
def test_the_mean_gain_is_kept(model):
    assert np.mean(abs(unit_fading(**model)) ** 2) == pytest.approx(1, abs=0.04)


@pytest.mark.parametrize("k", [0.5, 4])
def test_the_rician_fourth_moment(k):
    expected = (k * k + 4 * k + 2) / (k + 1) ** 2
    assert np.mean(abs(unit_fading(rice_k=k)) ** 4) == pytest.approx(expected, rel=0.03)


def test_the_line_of_sight_is_a_plane_wave_from_a_uniform_angle():
    h = unit_fading(rice_k=1e12, subcarriers=2, realisations=1000)
    assert abs(h) == pytest.approx(1, abs=1e-4)
    assert h[:, 0] == pytest.approx(h[:, 1], abs=1e-4)
    for axis in (2, 3):
        along = np.moveaxis(h, axis, 0)
        assert along[2:] / along[1:-1] == pytest.approx(along[1:-1] / along[:-2], abs=1e-4)
        assert correlation(h, axis, 1) == pytest.approx(-0.304, abs=0.07)  # J0(pi)


@pytest.mark.parametrize("axis", [2, 3])
def test_antennas_correlate_by_a_power_of_their_distance(axis):
    h = unit_fading(antenna_correlation=0.7)
    assert [correlation(h, axis, k) for k in (1, 2)] == pytest.approx([0.7, 0.49], abs=0.04)
    assert abs(correlation(h, 1, 1)) < 0.04


@pytest.mark.parametrize(("spread_ns", "spacing_hz"), [(0, 1e7), (10, 1e7), (300, 3e5), (1e4, 1e7)])
def test_subcarriers_correlate_as_an_exponential_delay_profile_says(spread_ns, spacing_hz):
    h = unit_fading(delay_spread_ns=spread_ns, bandwidth_hz=spacing_hz)
    power = np.mean(abs(h) ** 2)
    for k in (1, 2, 5):
        expected = 1 / (1 + 2j * np.pi * k * spacing_hz * spread_ns * 1e-9)
        assert correlation(h, 1, k) / power == pytest.approx(expected, abs=0.04)
    assert np.mean(abs(h) ** 4) / power**2 == pytest.approx(2, rel=0.08)


@pytest.mark.parametrize("model", MODELS)
def test_a_sweep_is_paired_and_a_larger_draw_extends_a_smaller_one(model):
    [(name, value)] = model.items()
    h = unit_fading(realisations=3, **model)
    assert 0 < np.abs(unit_fading(realisations=3, **{name: 1.0001 * value}) - h).max() < 0.03
    larger = unit_fading(realisations=4, subcarriers=9, cbs_antennas=5, ed_antennas=4, **model)
    assert larger[:3, :8, :3, :4] == pytest.approx(h, abs=1e-12)


def test_each_link_has_its_own_angles():
    sight = {link: unit_fading(link, rice_k=1e12, subcarriers=1)[:, 0] for link in ("h_cp", "h_cc")}
    steps = [h[:, 1] / h[:, 0] for h in sight.values()]
    assert np.mean(steps[0] * steps[1].conj()) == pytest.approx(0.304**2, abs=0.12)  # J0(pi)^2
    assert abs(np.mean(sight["h_cp"][:, 0] * sight["h_cc"][:, 0].conj())) < 0.15


def test_the_random_stream_is_pinned():
    """If NumPy changes its stream, stored and new channels would no longer match."""
    drawn = fading.complete({}, 2018, [0, 99], SIZES)
    values = [drawn["h_pp"][0, 0, 0], drawn["h_ce"][1, 7, 2, 3], drawn["w"][0, 3, 1]]
    pinned = [
        0.2945568745389 - 0.2083387463553j,
        1.4255143003644 + 0.5034420405267j,
        -0.6926630017705 + 0.9394259055462j,
    ]
    assert values == pytest.approx(pinned, abs=1e-12)


def test_a_larger_draw_extends_a_smaller_one():
    small = fading.complete({}, 1, [5], SIZES)
    large = fading.complete({}, 1, range(7), {name: size + 3 for name, size in SIZES.items()})
    for name, values in small.items():
        assert np.array_equal(large[name][(slice(5, 6), *map(slice, values.shape[1:]))], values)


def test_draws_are_independent_circular_and_of_unit_variance():
    drawn = fading.complete({}, 3, range(40), SIZES | {"subcarriers": 500})
    entries = np.hstack([values.reshape(20_000, -1) for values in drawn.values()])
    assert np.abs(entries.conj().T @ entries / 20_000 - np.eye(entries.shape[1])).max() < 0.03
    assert np.abs(entries.T @ entries / 20_000).max() < 0.04


def test_several_eds_are_drawn_as_one_large_one_but_with_arrays_of_their_own():
    several, large = (
        seemax.draw(realisations=2, eavesdroppers=2),
        seemax.draw(realisations=2, ed_antennas=6),
    )
    assert all(np.array_equal(several[name], large[name]) for name in large)
    for model in ({"antenna_correlation": 1}, {"rice_k": 1e12}):
        sizes = {"realisations": 400, "subcarriers": 1, "pbs_antennas": 1, "cbs_antennas": 1}
        h = (
            seemax.draw(eavesdroppers=2, **sizes, **model)["h_ce"][:, 0, :, 0]
            / oracle.mean_gain(500) ** 0.5
        )
        assert h[:, :3] == pytest.approx(
            seemax.draw(**sizes, **model)["h_ce"][:, 0, :, 0] / oracle.mean_gain(500) ** 0.5
        )
        assert abs(np.mean(h[:, 3] * h[:, 4].conj())) > 0.2 > abs(np.mean(h[:, 2] * h[:, 3].conj()))
