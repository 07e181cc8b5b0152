import numpy as np
import pytest

import seemax
from seemax.bench.scoring import is_outage
from seemax.schemes import SCHEMES

import oracle

pytestmark = pytest.mark.usefixtures("scratch_folder")


def test_with_an_error_the_score_is_on_the_truth(engine):
    channels = seemax.draw(realisations=6)
    results = seemax.solve(channels, beams="secrecy", engine=engine, ed_csi_error=0.5)
    for k, result in enumerate(results):
        powers = oracle.powers_of(result)
        rates = oracle.secrecy(channels, k, powers, own_beams=oracle.beams_of(result))[1]
        assert result.see_realised == pytest.approx(oracle.see_of(channels, k, result))
        assert result.see != result.see_realised
        assert result.secrecy_rate_realised == pytest.approx(np.maximum(rates, 0).sum())
        assert result.intercepted_share == np.mean(rates[result.p_s > 1e-5] <= 0)
    assert any(result.intercepted_share > 0 for result in results)


@pytest.mark.parametrize("distance_m", [500, 60])
@pytest.mark.parametrize(("n_p", "n_c", "n_e"), [(4, 4, 3), (1, 1, 1), (3, 2, 2), (2, 6, 9)])
@pytest.mark.parametrize("own", [False, True])
def test_evaluate_equals_the_full_determinants(n_p, n_c, n_e, distance_m, own):
    rng = np.random.default_rng(0)
    channels = oracle.draw(1, count=3, n_p=n_p, n_c=n_c, n_e=n_e, distance_m=distance_m)
    powers = rng.uniform(0, 0.12, (3, 8, 3)) * [1, 5, 5]
    beams = [oracle.gaussian(rng, 3, 8, n) * 10.0**k for n, k in ((n_p, -9), (n_c, 0), (n_c, 9))]
    allocation = dict(zip(("p_p", "p_s", "p_z"), np.moveaxis(powers, -1, 0), strict=True))
    allocation |= dict(zip(("v_p", "v_s", "v_z"), beams, strict=True)) if own else {}
    for k, result in enumerate(seemax.evaluate(channels, allocation)):
        pu, cu = oracle.secrecy(channels, k, powers[k], own_beams=own and [v[k] for v in beams])
        consumed_w = powers[k, :, 1:].sum() + 10
        assert result.see == pytest.approx(np.maximum(cu, 0).sum() / consumed_w, abs=1e-9)
        assert result.objective == pytest.approx(cu.sum() / consumed_w, abs=1e-9)
        assert result.intercepted_share == np.mean(cu <= 0) or own
        assert result.pu_floor_broken_share == np.mean(pu < -1e-6)
        assert result.status == ("floor_broken" if min(*pu, *cu) < -1e-6 else "feasible")
        assert ("own beams" in result.message) == own


@pytest.mark.parametrize("error", [0, 0.3])
@pytest.mark.parametrize("scheme", list(SCHEMES))
def test_a_schemes_own_answer_scores_its_realised_see(scheme, error):
    channels = seemax.draw(realisations=2)
    solved = seemax.solve(channels, scheme, ed_csi_error=error)
    expected = pytest.approx([result.see_realised for result in solved], abs=1e-12)
    assert [oracle.see_of(channels, k, result) for k, result in enumerate(solved)] == expected
    answers = [solved]
    if scheme != "scsi_seem":  # Its noise beam is not the paper's.
        answers.append({name: [getattr(r, name) for r in solved] for name in ("p_p", "p_s", "p_z")})
    for answer in answers:
        scored = seemax.evaluate(channels, answer, ed_csi_error=error)
        assert [result.see_realised for result in scored] == expected


@pytest.mark.parametrize(
    ("change", "status", "message"),
    [
        ({}, "feasible", ""),
        ({"p_s": [5, 5 + 5e-6]}, "feasible", ""),
        ({"p_s": [5, 5.009]}, "feasible", "round-off"),
        ({"p_s": [5, 5.011]}, "invalid", "CBS spends 10.011 W"),
        ({"p_z": [9, 0]}, "invalid", "CBS spends"),
        ({"p_p": [1, 0.1]}, "invalid", "PBS spends"),
        ({"p_z": [0, -1e-9]}, "feasible", ""),
        ({"p_z": [0, -0.009]}, "feasible", "round-off"),
        ({"p_z": [-0.006, -0.006]}, "invalid", "p_z has a negative power"),
        ({"p_s": [1, np.nan]}, "invalid", "p_s has entries that are NaN"),
        ({"v_s": np.full((2, 4), np.inf)}, "invalid", "v_s has entries"),
        ({"p_p": [0.5, 0]}, "floor_broken", "the PU's secrecy rate"),
    ],
)
def test_statuses(change, status, message):
    channels = oracle.draw(2, i=2)
    channels["h_ce"] *= 0.1
    channels["h_pe"] *= 9
    [result] = seemax.evaluate(channels, {"p_s": [1, 1]} | change)
    assert (result.status, result.see > 0) == (status, status != "invalid")
    assert message in result.message
    assert bool(result.message) == bool(message)


def test_a_tiny_budget_cannot_be_overspent_within_the_tolerance():
    [result] = seemax.evaluate(oracle.draw(2, i=1), {"p_s": [1e-7]}, cbs_power_dbm=-50)
    assert result.status == "invalid"


def test_no_unmarked_allocation_beats_the_optimum():
    channels, rng = seemax.draw(realisations=6, subcarriers=2), np.random.default_rng(0)
    best = seemax.solve(channels, engine="global")
    unmarked = 0
    for _ in range(60):
        near = {
            name: np.array([getattr(r, name) for r in best]) * rng.uniform(0.8, 1.2, (6, 2))
            for name in ("p_p", "p_s", "p_z")
        }
        near["p_p"] += rng.choice([0, 0.4], (6, 2), p=[0.8, 0.2])
        for result, optimum in zip(seemax.evaluate(channels, near), best, strict=True):
            unmarked += result.status == "feasible"
            assert result.see <= optimum.upper_bound or result.status == "floor_broken"
    assert unmarked > 50


def test_results_without_a_feasible_point_score_zero():
    channels = oracle.draw(0)
    [result] = seemax.evaluate(channels, seemax.solve(channels, pu_min_rate=9))
    assert (result.status, result.see) == ("invalid", 0)


@pytest.mark.parametrize(("excess", "is_valid"), [(0.9, True), (1.0009, True), (1.0011, False)])
def test_a_users_signal_and_noise_are_held_to_the_limit(excess, is_valid):
    channels = oracle.draw(0)

    def method(task):
        at_the_pu = (
            task.channels["h_cp"].conj() / np.sum(abs(task.channels["h_cp"]) ** 2, 1)[:, None]
        )
        return {
            "p_s": 0.004 * excess / task.gains["cp"],
            "w_z": at_the_pu * np.sqrt(0.006 * excess * task.noise_w),
        }

    [result] = seemax.solve(channels, method, pu_interference_limit_db=-20)
    assert (
        ("pu_interference_limit_db" in result.message) == (result.status == "invalid") != is_valid
    )
    if is_valid:
        heard = oracle.interference(channels, 0, oracle.covariances_of(result))
        assert heard == pytest.approx(np.full(8, 0.01 * min(excess, 1)), rel=1e-12)


@pytest.mark.parametrize("beams", ["paper", "covariance"])
def test_the_statistical_schemes_see_clips_the_mean_rate_with_any_beams(beams):
    channels = dict.fromkeys(("h_pp", "h_pc", "h_pe", "h_cp", "mean_gain_pe"), 0)
    channels |= {"h_cc": [[[1, 1]]], "h_ce": [[np.eye(2)]], "mean_gain_ce": 1}
    settings = {"an_beam": "isotropic", "beams": beams, "noise_power_w": 1}
    [result] = seemax.solve(channels, "scsi_seem", **settings)
    assert result.see == pytest.approx(result.objective) == pytest.approx(0.0556, abs=1e-4)


@pytest.mark.parametrize(
    ("rate", "target", "is_missed"),
    [
        (1 - 1e-15, 1, False),
        (1, 1, False),
        (1 - 1e-5, 1, True),
        (0, 0, True),
        (0, 1e-9, True),
        (1e-12, 0, False),
    ],
)
def test_a_target_is_met_within_the_tolerance_but_never_by_a_rate_of_zero(rate, target, is_missed):
    assert is_outage(np.array([rate]), target).tolist() == [is_missed]
