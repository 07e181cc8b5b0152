import itertools

import numpy as np
import pytest
from scipy.optimize import minimize

import seemax
from seemax import engines
from seemax.methods.posing import pose
from seemax.model.beams import Beams, isotropic
from seemax.model.rates import Gains, over_noise
from seemax.schemes import SCHEMES
from seemax.settings.reading import read_settings

import oracle
from oracle import powers_of

pytestmark = pytest.mark.usefixtures("scratch_folder")


def certify(channels, scheme="icsi_seem", **settings):
    return seemax.solve(channels, scheme, engine="global", **settings)[0]


@pytest.mark.parametrize("seed", range(12))
def test_brute_force_never_beats_the_bound_and_comes_near_it(seed):
    rng = np.random.default_rng(seed)
    count, min_rate = 1 + seed % 2, (0, 0, 0.05)[seed % 3]
    channels = oracle.draw(seed, i=count, n_e=rng.integers(1, 3), distance_m=rng.choice([300, 500]))
    result = certify(channels, cu_min_rate=min_rate, pu_min_rate=min_rate)

    levels = np.concatenate([[0], np.geomspace(0.01, 1, 39 if count == 1 else 13)])
    grid = np.array(list(itertools.product(levels, 10 * levels, 10 * levels)))
    pu, cu = oracle.secrecy(channels, 0, np.repeat(grid[:, None], count, axis=1))
    totals = np.zeros((1, 3))
    for i in range(count):
        options = np.column_stack([cu[:, i], grid[:, 0], grid[:, 1:].sum(axis=1)])
        options = options[np.minimum(pu[:, i], cu[:, i]) >= min_rate]
        totals = (totals[:, None] + options).reshape(-1, 3)
    rate, _, cbs_w = totals[(totals[:, 1] <= 1) & (totals[:, 2] <= 10)].T
    if result.status == "infeasible":
        assert len(rate) == 0
    else:
        assert 0.85 * result.see <= np.max(rate / (cbs_w + 10)) <= result.upper_bound


@pytest.mark.parametrize("seed", range(6))
def test_random_feasible_points_never_beat_the_bound(seed):
    channels, rng = oracle.draw(seed, i=4, n_e=1 + seed % 3), np.random.default_rng(seed)
    result = certify(channels, gap=1e-6)
    spread = 10 ** rng.uniform(-4, 0, (4000, 1, 1))
    powers = np.maximum(powers_of(result) + spread * rng.normal(size=(4000, 4, 3)), 0)
    powers[..., :1] /= np.maximum(powers[..., :1].sum(axis=(1, 2), keepdims=True), 1)
    powers[..., 1:] /= np.maximum(powers[..., 1:].sum(axis=(1, 2), keepdims=True) / 10, 1)
    pu, cu = oracle.secrecy(channels, 0, powers)
    see = cu.sum(axis=1) / (powers[..., 1:].sum(axis=(1, 2)) + 10)
    assert (
        0.999 * result.see <= see[np.minimum(pu, cu).min(axis=1) >= 0].max() <= result.upper_bound
    )


@pytest.mark.parametrize("seed", range(8))
def test_more_budget_or_artificial_noise_never_lowers_the_optimum(seed):
    channels = oracle.draw(seed, n_e=1 + seed % 4, distance_m=(500, 250)[seed % 2])
    chains = [
        [certify(channels, cbs_power_dbm=budget) for budget in (10, 25, 35, 40, 50)],
        [certify(channels, pbs_power_dbm=budget) for budget in (0, 20, 30, 45)],
        [certify(channels, "seem_no_an"), certify(channels)],
    ]
    for chain in chains:
        for smaller, larger in itertools.pairwise(chain):
            assert smaller.see <= larger.upper_bound <= 1.001 * larger.see + 1e-5


@pytest.mark.parametrize("scheme", ["icsi_seem", "srm"])
@pytest.mark.parametrize("advantage", [1, 3])
def test_an_optimum_of_zero_is_proved(scheme, advantage):
    channels = oracle.draw(2, n_e=1)
    channels["h_ce"] = advantage * channels["h_cc"][:, :, None]
    channels["h_pe"] = channels["h_pc"][:, :, None]
    result = certify(channels, scheme)
    assert result.status == "optimal"
    assert result.see == pytest.approx(0, abs=1e-12)
    assert 0 <= result.upper_bound < 1e-7


def test_infeasibility_names_what_stands_in_the_way():
    channels = oracle.draw(3, n_e=1, ed_distance_m=5000)
    # Each subcarrier alone could reach these minimum rates, but not all of them together.
    assert "PBS budget" in certify(channels, pu_min_rate=0.4).message
    assert "CBS budget" in certify(channels, cu_min_rate=0.4, cbs_power_dbm=30).message
    channels["h_cc"][0, 5] = 0
    result = certify(channels, cu_min_rate=0.01)
    assert (result.status, result.p_s, result.upper_bound) == ("infeasible", None, None)
    assert "subcarrier 5" in result.message


def test_the_node_limit_returns_a_point_and_a_valid_bound():
    runs = ((certify(h), h) for h in (oracle.draw(seed, rician=np.inf) for seed in range(40)))
    full, channels = next(run for run in runs if run[0].steps > 4)
    stopped = certify(channels, max_nodes=1)
    assert (stopped.status, stopped.steps) == ("limit", 1)
    assert 0 < stopped.see <= full.upper_bound <= stopped.upper_bound


def test_many_streams_at_a_high_snr_do_not_overflow():
    channels = oracle.draw(0, i=1, n_c=64, n_e=60, distance_m=3)
    for scheme in ("icsi_seem", "scsi_seem"):
        [result] = seemax.solve(channels, scheme, an_beam="isotropic", distance_m=3)
        assert result.status == "optimal"
        assert (
            result.see
            == pytest.approx(result.objective)
            == pytest.approx(result.see_realised, rel=0.2)
        )


@pytest.mark.parametrize("seed", range(20))
def test_no_search_beats_the_bound(seed):
    rng = np.random.default_rng(seed)
    count, limit_db = rng.integers(1, 5), rng.choice([-10, 0, 200])
    min_rate, an_beam = (
        (0, 0, 0.02)[seed % 3],
        ("isotropic", "isotropic", "paper", "aligned")[seed % 4],
    )
    channels = oracle.draw(
        seed, 1, 2, 5, 6, count * rng.integers(1, 3), 350, rng.choice([300, 450])
    )
    settings = {"eavesdroppers": count, "an_beam": an_beam, "pu_interference_limit_db": limit_db}
    beams = oracle.beams_of(seemax.solve(channels, "equal", **settings)[0])
    if seed >= 12:  # Noise that the PU hears, as the search for covariances gives it.
        beams = (
            *beams[:2],
            isotropic({"h_cc": channels["h_cc"][0], "h_cp": 0 * channels["h_cp"][0]}),
        )
    if seed % 3 == 2 or seed >= 16:  # And noise that the CU hears.
        noise = beams[2].reshape(2, 6, -1) + 0.15 * beams[1][..., None]
        beams = *beams[:2], noise / np.linalg.norm(noise, axis=(1, 2), keepdims=True)
    gains = Gains.from_beams(
        over_noise({k: h[0] for k, h in channels.items()}, oracle.NOISE_W), Beams(*beams), count
    )
    chosen = read_settings(settings | {"cu_min_rate": min_rate, "subcarriers": 2})
    problem = pose(gains, SCHEMES["icsi_seem"], chosen, chosen.power_model)
    outcome = engines.load("global", gap=1e-3, max_nodes=5000)(problem)

    def judge(powers):
        """The objective, and the slack of every constraint."""
        covariances = [*map(oracle.covariance_of, np.moveaxis(powers, -1, 0), beams)]
        pu, cu = oracle.covariance_secrecy(channels, 0, covariances, count)
        spent = (
            powers[..., 0].sum(-1, keepdims=True),
            powers[..., 1:].sum(-1).sum(-1, keepdims=True),
        )
        room = 1 - oracle.interference(channels, 0, covariances) / 10 ** (limit_db / 10)
        slack = np.concatenate([pu, cu - min_rate, room, 1 - spent[0], 10 - spent[1]], axis=-1)
        return cu.sum(-1) / (10 + spent[1][..., 0]), slack

    points = (
        10 ** rng.uniform(-2.5, 0, (3000, 2, 3)) * [0.5, 3, 3] * (rng.random((3000, 2, 3)) < 0.7)
    )
    values, slack = judge(points)
    values[slack.min(axis=1) < 0] = -1
    best = values.max()
    for start in points[np.argsort(-values)[:3]]:
        keeps = {"type": "ineq", "fun": lambda x: judge(x.reshape(2, 3))[1]}
        found = minimize(
            lambda x: -judge(x.reshape(2, 3))[0],
            start.ravel(),
            bounds=[(0, 10)] * 6,
            constraints=keeps,
            tol=1e-10,
        )
        if keeps["fun"](found.x).min() > -1e-10:
            best = max(best, -found.fun)
    if outcome.status == "infeasible":
        assert best == -1
    else:
        reached, slack = judge(outcome.powers)
        assert (outcome.status, slack.min() > -1e-9) == ("optimal", True)
        assert 0.9 * reached <= best <= outcome.upper_bound <= 1.001 * reached + 1e-5


@pytest.mark.parametrize("limit_db", [None, -5])
@pytest.mark.parametrize("an_beam", ["paper", "isotropic"])
@pytest.mark.parametrize("count", [2, 4])
def test_99_of_100_draws_are_proved(count, an_beam, limit_db):
    settings = {"eavesdroppers": count, "an_beam": an_beam, "pu_interference_limit_db": limit_db}
    results = seemax.solve(seemax.draw(eavesdroppers=count), engine="global", **settings)
    assert sum(result.status == "optimal" for result in results) >= 99
