import numpy as np
import pytest
from scipy.special import gammaincc

from seemax.engines.conic.slopes import secrecy_with_slope
from seemax.model import beams, fading
from seemax.model.arrays import CU, PU
from seemax.model.expectation import AverageEavesdroppers
from seemax.model.propagation import path_gain
from seemax.settings.declarations import Settings

import oracle

SIZES = {"subcarriers": 8, "pbs_antennas": 4, "cbs_antennas": 4, "ed_antennas": 3}


def test_units_follow_table_iii():
    noise_w = Settings().noise_w
    assert noise_w == pytest.approx(3.98e-14, rel=1e-3, abs=0)
    assert 10 * np.log10(path_gain(500)) == pytest.approx(-137.06, abs=0.005)
    assert path_gain(500) / noise_w == pytest.approx(0.4942, abs=1e-4)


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


@pytest.mark.parametrize("kind", ["paper", "aligned", "blind"])
@pytest.mark.parametrize("case", ["usual", "parallel", "ed blocked", "ed in the users' span"])
def test_artificial_noise_reaches_neither_user(kind, case):
    h = {name: values[0] for name, values in fading.complete({}, 0, [0], SIZES).items()}
    if case == "parallel":
        h["h_cp"] = 0.3j * h["h_cc"]
    elif case != "usual":
        h["h_ce"] = np.stack([h["h_cc"], h["h_cp"], h["h_cc"]], axis=1) * (case != "ed blocked")
    v_z = beams.noise_beam(h, kind)
    assert np.linalg.norm(v_z, axis=1) == pytest.approx(1)
    assert np.abs([np.sum(h[link] * v_z, axis=1) for link in ("h_cp", "h_cc")]).max() < 1e-13


@pytest.mark.parametrize("an_beam", ["paper", "aligned"])
@pytest.mark.parametrize("distance_m", [500, 50])
@pytest.mark.parametrize(("n_p", "n_c", "n_e"), [(4, 4, 3), (1, 1, 1), (2, 3, 2), (3, 6, 9)])
def test_rates_equal_the_full_determinants(problem_of, n_p, n_c, n_e, distance_m, an_beam):
    channels = oracle.draw(1, n_p=n_p, n_c=n_c, n_e=n_e, distance_m=distance_m)
    gains = problem_of(channels, an_beam=an_beam).gains
    powers = np.random.default_rng(0).exponential(size=(20, 8, 3)) ** 3
    for user, expected in enumerate(oracle.secrecy(channels, 0, powers, an_beam == "aligned")):
        assert gains.secrecy(powers, user) == pytest.approx(expected, abs=1e-8)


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


def expected_leakage(x, y1, y2, antennas):
    ed = AverageEavesdroppers.of(np.ones((1, 2)), antennas, np.ones((1, 3), int), (y1, max(x, y2)))
    return ed.leakage(np.array([[y1, x, y2]], dtype=float), CU)[0]


@pytest.mark.parametrize(
    ("arguments", "known"),
    [
        ((1, 0.5, 2, 3), 1.3380307),
        ((1, 1, 1, 3), 1.3270857),
        ((2, 0.3, 4, 1), 0.5579711),
        ((50, 100, 3, 2), 3.5816766),
        ((0.01, 0, 0, 1), None),
        ((3, 1, 0, 12), None),
        ((1e5, 1e4, 1e6, 2), None),
    ],
)
def test_the_expectation_equals_monte_carlo(arguments, known):
    *snrs, antennas = arguments
    mean, error = oracle.sampled_leakage(np.random.default_rng(0), snrs, antennas, 40_000)
    assert expected_leakage(*arguments) == pytest.approx(mean, abs=4 * error)
    if known:
        assert expected_leakage(*arguments) == pytest.approx(known, abs=1e-7)


@pytest.mark.parametrize("antennas", [1, 2, 3, 8, 64, 256])
def test_the_quadrature_is_accurate_to_1e_10(antennas):
    t = np.exp(np.arange(-60, 7, 0.005))
    q = [gammaincc(antennas - j, t) if antennas > j else 0 for j in range(3)]
    for x, y1, y2 in 10 ** np.random.default_rng(0).uniform(-4, 8, (30, 3)):
        tail = (q[0] + q[1] * (y1 + y2) * t + q[2] * y1 * y2 * t**2) / (1 + y1 * t) / (1 + y2 * t)
        dense = 0.005 * np.sum(tail * x * t / (1 + x * t)) / np.log(2)
        assert expected_leakage(x, y1, y2, antennas) == pytest.approx(dense, rel=1e-10, abs=0)
