"""What every engine must do, judged by the full determinants."""

import csv
from functools import cache

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

import seemax
from seemax.schemes import SCHEMES

import oracle
from oracle import powers_of, watts

SUCCESS = {"conic": "converged", "global": "optimal"}
OPTIMISED = [name for name, scheme in SCHEMES.items() if scheme.optimises]
FLOORS = {"cu_min_rate": 0.1, "pu_min_rate": 0.05}
REGIMES = {
    "paper": ({}, {}),
    "low budget": ({}, {"cbs_power_dbm": 20}),
    "high budget": ({}, {"cbs_power_dbm": 50}),
    "64 subcarriers": ({"i": 64}, {}),
    "high SNR": ({"distance_m": 60, "n_e": 2}, {"distance_m": 60}),
    "strong ED": ({"ed_distance_m": 330}, {"distance_pe_m": 330, "distance_ce_m": 330}),
    "many ED antennas": ({"n_e": 8}, {}),
    "line of sight": ({"rician": np.inf}, {}),
    "floors": ({"n_p": 12, "n_c": 10, "n_e": 1}, FLOORS),
    "floors at high SNR": (
        {"distance_m": 10, "n_p": 12, "n_c": 10, "n_e": 1},
        {"distance_m": 10, "pu_min_rate": 1, "cbs_power_dbm": 20},
    ),
    "one antenna each": ({"n_p": 1, "n_c": 1, "n_e": 1}, {}),
    "one PBS antenna": ({"n_p": 1}, {}),
    "two CBS antennas": ({"n_c": 2}, {}),
    "one subcarrier": ({"i": 1}, {}),
    "aligned beam": ({}, {"an_beam": "aligned"}),
}


@cache
def solved(regime, scheme, engine):
    shape, settings = REGIMES[regime]
    channels = oracle.draw(11, count=3, **shape)
    return channels, settings, seemax.solve(channels, scheme, engine=engine, **settings)


@pytest.mark.parametrize("scheme", list(SCHEMES))
@pytest.mark.parametrize("regime", list(REGIMES))
def test_answers_keep_their_constraints_and_are_scored_truly(regime, scheme, engine):
    channels, settings, results = solved(regime, scheme, engine)
    row, cbs_w = SCHEMES[scheme], watts(settings.get("cbs_power_dbm", 40))
    for k, result in enumerate(results):
        assert result.status == (SUCCESS[engine] if row.optimises else "fixed")
        powers = powers_of(result)
        assert powers.min() >= 0
        assert result.p_p.sum() <= 1 + 1e-9
        assert powers[:, 1:].sum() <= cbs_w * (1 + 1e-9)
        jams = row.artificial_noise and channels["h_cc"].shape[-1] > 2
        assert jams or not result.p_z.any()
        if row.pbs_fixed:
            assert result.p_p == pytest.approx(min(0.01, 1 / len(powers)))
        if row.cbs_fixed:
            assert result.p_s == pytest.approx(cbs_w / len(powers) / (1 + jams))
            assert result.p_z == pytest.approx(result.p_s * jams)
        if row.eavesdropper == "statistical":
            continue  # Its floors hold in expectation, which has its own test.
        r_pp, r_pe, r_cc, r_ce = oracle.rates(channels, k, powers, "an_beam" in settings)
        see = np.maximum(r_cc - r_ce, 0).sum() / (powers[:, 1:].sum() + 10)
        assert result.see == result.see_realised == pytest.approx(see, abs=1e-9)
        assert result.pu_served_share == 1 or "pu_min_rate" not in settings
        heeded = row.eavesdropper == "known"
        assert row.pbs_fixed or min(r_pp - heeded * r_pe) >= settings.get("pu_min_rate", 0) - 1e-6
        assert row.cbs_fixed or min(r_cc - heeded * r_ce) >= settings.get("cu_min_rate", 0) - 1e-6
        broken = np.mean(r_pp - r_pe < settings.get("pu_min_rate", 0) - 1e-6)
        assert result.pu_floor_broken_share == broken


@pytest.mark.parametrize("scheme", OPTIMISED)
@pytest.mark.parametrize("regime", list(REGIMES))
def test_conic_is_near_the_bound_and_never_above_it(regime, scheme):
    local, certified = (solved(regime, scheme, engine)[2] for engine in SUCCESS)
    for near, best in zip(local, certified, strict=True):
        assert near.upper_bound is None
        assert max(near.objective, best.objective) <= best.upper_bound
        assert best.upper_bound - best.objective <= max(1e-3 * abs(best.objective), 1e-5)
    reached, optimum = (sum(result.objective for result in run) for run in (local, certified))
    allowed = 0.005 if regime in list(REGIMES)[:4] else 0.05
    assert reached >= optimum - allowed * abs(optimum) - 1e-9


def test_known_optima(engine):
    totals = {}
    with (oracle.DATA / "optima.csv").open() as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        name, scheme, k = row.pop("file"), row.pop("scheme"), int(row.pop("realisation"))
        best, bound = row.pop("best_see"), row.pop("upper_bound")
        channels = {key: h[k] for key, h in np.load(oracle.DATA / name).items()}
        [result] = seemax.solve(channels, scheme, engine=engine, **row)
        if best == "infeasible":
            assert result.status == {"conic": "no_feasible_point", "global": "infeasible"}[engine]
            assert (result.see, result.p_s) == (0, None)
            continue
        assert result.see <= float(bound) + 5e-9
        if engine == "global":
            assert result.upper_bound >= float(best) - 5e-9
            assert result.see >= 0.999 * float(best)
        totals.setdefault((name, scheme, row["cbs_power_dbm"]), []).append(
            (result.see, float(best))
        )
    for pairs in totals.values():
        reached, known = np.sum(pairs, axis=0)
        assert reached >= 0.995 * known


@pytest.mark.parametrize("budget_dbm", [25, 50])
def test_eem_is_water_filling(engine, budget_dbm):
    channels = oracle.draw(4)
    gain = np.sum(np.abs(channels["h_cc"][0]) ** 2, axis=1) / oracle.NOISE_W

    def filled(level):
        return np.maximum(level - 1 / gain, 0)

    def efficiency(level):
        return np.log2(1 + gain * filled(level)).sum() / (filled(level).sum() + 10)

    full = np.min((watts(budget_dbm) + np.cumsum(np.sort(1 / gain))) / np.arange(1, 9))
    search = minimize_scalar(lambda level: -efficiency(level), bounds=(min(1 / gain), full))
    level = max(search.x, full, key=efficiency)
    tight = {"tolerance": 1e-7, "gap": 1e-7}
    [result] = seemax.solve(channels, "eem", engine=engine, cbs_power_dbm=budget_dbm, **tight)
    assert result.objective == pytest.approx(efficiency(level), rel=1e-6)
    assert result.p_s == pytest.approx(filled(level), abs=3e-3)


def test_the_statistical_scheme_keeps_its_floors_in_expectation(engine):
    channels = oracle.draw(5, i=3, n_p=12, n_c=10, n_e=2)
    distances = {"distance_pe_m": 450, "distance_ce_m": 600}
    [result] = seemax.solve(channels, "scsi_seem", engine=engine, **distances, **FLOORS)
    powers, rng = powers_of(result), np.random.default_rng(0)
    r_pp, _, r_cc, _ = oracle.rates(channels, 0, powers)
    snrs = powers * oracle.mean_gain(np.array([450.0, 600, 600])) / oracle.NOISE_W
    pu, cu = (
        np.array([oracle.sampled_leakage(rng, snr[order], 2, 40_000) for snr in snrs]).T
        for order in ([0, 1, 2], [1, 0, 2])
    )
    assert np.all(r_pp - pu[0] >= 0.05 - 4 * pu[1])
    assert np.all(r_cc - cu[0] >= 0.1 - 4 * cu[1])
    assert result.see == pytest.approx(np.sum(r_cc - cu[0]) / (result.cbs_power_w + 10), rel=3e-3)


def test_the_statistical_scheme_never_looks_at_the_ed(engine):
    channels, other = oracle.draw(6), oracle.draw(7)
    swapped = channels | {name: other[name] for name in ("h_pe", "h_ce", "w")}
    [first], [second] = (seemax.solve(h, "scsi_seem", engine=engine) for h in (channels, swapped))
    assert np.array_equal(powers_of(first), powers_of(second))
    assert first.see == second.see
    assert first.see_realised != second.see_realised


@pytest.mark.parametrize("link", [*oracle.LINKS, "parallel"])
def test_blocked_and_parallel_links(engine, link):
    channels = oracle.draw(8)
    channels |= (
        {"h_cp": 2j * channels["h_cc"]} if link == "parallel" else {link: 0 * channels[link]}
    )
    for scheme in SCHEMES:
        [result] = seemax.solve(channels, scheme, engine=engine)
        assert result.status in (SUCCESS[engine], "fixed")
        assert np.isfinite([result.see, result.see_realised]).all()
        assert (result.see == 0) == (link == "h_cc")
        if scheme != "scsi_seem":
            rate = np.maximum(oracle.secrecy(channels, 0, powers_of(result))[1], 0).sum()
            assert result.secrecy_rate == pytest.approx(rate, abs=1e-9)


def test_a_result_does_not_depend_on_what_was_solved_before(engine):
    channels = oracle.draw(9, count=3)
    together = seemax.solve(channels, engine=engine)[2]
    [alone] = seemax.solve({name: h[2] for name, h in channels.items()}, engine=engine)
    assert np.array_equal(powers_of(together), powers_of(alone))
