import numpy as np
import pytest
from scipy.special import gammaincc
from scipy.stats import binom

from seemax.model.arrays import CU, PU
from seemax.model.expectation import AverageEavesdroppers

import oracle

pytestmark = pytest.mark.usefixtures("scratch_folder")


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


def mean_leakage(gains, antennas, streams, powers, user):
    budgets_w = powers[0], max(powers[1:])
    eds = AverageEavesdroppers.of(np.array(gains), antennas, np.array([[1, 1, streams]]), budgets_w)
    return eds.leakage(np.array([powers], float), user)[0]


@pytest.mark.parametrize("user", [PU, CU])
@pytest.mark.parametrize(
    ("gains", "antennas", "streams"),
    [
        ([[1, 2]], 3, 6),
        ([[1, 2]] * 4, 2, 1),
        ([[50, 900]] * 2, 5, 2),
        ([[1, 20], [8, 0.5], [8, 0.5], [0, 3]], 2, 3),
    ],
)
def test_the_expectation_equals_monte_carlo_with_several_eds(gains, antennas, streams, user):
    snrs = np.array(gains)[:, [0, 1, *[1] * streams]] * [0.5, 1, *[2 / streams] * streams]
    others = np.delete(snrs, user, axis=1)
    rng = np.random.default_rng(0)
    mean, error = oracle.sampled_best_leakage(rng, snrs[:, user], others, antennas, 20_000)
    found = mean_leakage(gains, antennas, streams, [0.5, 1, 2], user)
    assert found == pytest.approx(mean, abs=4 * error)


@pytest.mark.parametrize("seed", range(20))
def test_the_quadrature_is_accurate_to_1e_9(seed):
    rng = np.random.default_rng(seed)
    antennas, streams, count = (
        rng.choice(sizes) for sizes in ([1, 2, 5, 16], [1, 2, 30], [2, 5, 64])
    )
    gains, powers = 10 ** rng.uniform(-2, 4, (1 + seed % 2, 2)), 10 ** rng.uniform(-2, 2, 3)
    sinr, none = np.exp(np.arange(-50, 22, 0.02)), 1
    for from_pbs, from_cbs in gains:
        t = sinr / (from_cbs * powers[1])
        by_other, by_noise = (
            y * t / (1 + y * t) for y in (from_pbs * powers[0], from_cbs * powers[2] / streams)
        )
        taken = [
            binom.pmf(j, streams, by_noise) * (1 - by_other)
            + binom.pmf(j - 1, streams, by_noise) * by_other
            for j in range(antennas)
        ]
        with np.errstate(divide="ignore"):
            exceeds = sum(gammaincc(antennas - j, t) * taken[j] for j in range(antennas))
            none = none * (1 - exceeds) ** count
    dense = 0.02 * np.sum((1 - none) * sinr / (1 + sinr)) / np.log(2)
    found = mean_leakage(np.repeat(gains, count, axis=0), antennas, streams, powers, CU)
    assert found == pytest.approx(dense, rel=1e-9)


@pytest.mark.parametrize(
    ("n_c", "n_e", "known"),
    [(2, 1, 1.4427), (4, 1, 1.0212), (4, 2, 2.1640), (4, 3, 3.9471), (8, 4, 3.0466)],
)
def test_a_noiseless_ed_against_half_the_power_as_noise(problem_of, n_c, n_e, known):
    """The setting of Zhou and McKay, arXiv 1006.5938."""
    channels = oracle.draw(0, i=1, n_c=n_c, n_e=n_e)
    channels["h_cp"] *= 0
    problem = problem_of(channels, "scsi_seem", an_beam="isotropic", distance_ce_m=1)
    assert problem.free[2]
    leakage = problem.gains.eavesdropper.leakage(np.array([[0, 5.0, 5.0]]), CU)
    assert leakage == pytest.approx([known], abs=5e-5)
