"""`beams: covariance`, against semidefinite programs and other independent values."""

from dataclasses import replace

import numpy as np
import pytest

import seemax
from seemax.schemes import SCHEMES

import oracle
import sdp
from project import ROOT
from references import jammed, rows_of, several_known_eds

SEARCHED = {"beams": "covariance", "engine": "global"}


def mean(results, name="see_realised"):
    return np.mean([getattr(result, name) for result in results])


def one_of(channels, k):
    return {name: h[k : k + 1] for name, h in channels.items()}


def test_several_eds_against_the_known_optima():
    channels, shares = dict(np.load(oracle.DATA / "several.npz")), []
    for row in rows_of("several.csv"):
        k, optimum = int(row.pop("realisation")), float(row.pop("secrecy_rate"))
        del row["hidden_from_both_users"]
        [result] = seemax.solve(one_of(channels, k), "srm", pbs_power_dbm=-60, **row, **SEARCHED)
        shares.append(result.secrecy_rate / optimum)
    assert 0.995 <= min(shares) <= max(shares) <= 1.0001
    assert np.mean(shares) >= 0.999


@pytest.mark.parametrize(
    ("n_c", "n_e", "count", "distance_m"), [(2, 1, 2, 400), (3, 2, 3, 300), (5, 2, 3, 400)]
)
def test_several_eds_against_our_own_semidefinite_program(n_c, n_e, count, distance_m):
    channels = oracle.draw(2, i=1, n_c=n_c, n_e=n_e * count, distance_m=distance_m)
    h, g = (channels[link][0, 0] / np.sqrt(oracle.NOISE_W) for link in ("h_cc", "h_ce"))
    optimum = sdp.best_secrecy_rate(h, np.split(g, count), 10)
    [result] = seemax.solve(channels, "srm", eavesdroppers=count, pbs_power_dbm=-60, **SEARCHED)
    assert 0 < 0.995 * optimum <= result.secrecy_rate <= optimum + 1e-4


@pytest.mark.parametrize("index", [0, 4, 7, 14, 15, 19])
def test_uncertain_eds_against_what_is_reachable(index):
    """benchmarks/search.py runs every row."""
    row = rows_of("uncertain.csv")[index]
    reachable, file = float(row.pop("reachable")), row.pop("file", None)
    row.pop("best_at_d1d2288", None)
    channels = ROOT / "config/data" / file if file else seemax.draw(**row)
    results = seemax.solve(
        channels, ed_mean_gain="channels" if file else "distance", **row, **SEARCHED
    )
    assert mean(results) >= 0.99 * reachable
    surprises = [result.see_realised - result.see for result in results]
    assert file or abs(np.mean(surprises)) <= 3 * np.std(surprises) / np.sqrt(len(results))


def test_hard_draws_reach_what_other_choices_do():
    for row in rows_of("hard.csv"):
        reachable, _ = float(row.pop("reachable")), row.pop("at_16987a3")
        [result] = seemax.solve(seemax.draw(realisations=1, **row), **row, **SEARCHED)
        assert result.see >= 0.97 * reachable, row


def test_where_secrecy_needs_jamming_neither_scheme_loses_to_the_other():
    for channels, scheme, settings, reachable in jammed():
        [result] = seemax.solve(channels, scheme, **settings, **SEARCHED)
        assert (result.secrecy_rate if scheme == "srm" else result.see) >= 0.97 * reachable, (
            settings
        )


@pytest.mark.parametrize(
    "settings",
    [
        # A blunt norm of the eavesdroppers' rates favours the wrong subcarrier.
        {"seed": 50262, "subcarriers": 2, "cbs_antennas": 2, "ed_antennas": 2, "eavesdroppers": 3}
        | {"circuit_power_dbm": 20},
        # A second subcarrier would join in the last pass, and unsettle the budgets.
        {"seed": 50594, "pbs_antennas": 2, "eavesdroppers": 4, "circuit_power_dbm": 30},
        # The beams keep the PU's minimum rate only at their powers, which are 2% over the budget.
        {"seed": 60117, "ed_antennas": 2, "eavesdroppers": 4, "circuit_power_dbm": 30},
    ],
)
def test_the_last_steps_lose_nothing_where_the_pbs_jams(settings):
    settings = settings | {"distance_ce_m": 350, "pbs_power_dbm": 45, "cbs_power_dbm": 30}
    channels = seemax.draw(realisations=1, **settings)
    [for_see], [for_rate] = (
        seemax.solve(channels, scheme, **settings, **SEARCHED) for scheme in ("icsi_seem", "srm")
    )
    assert for_see.see >= 0.97 * for_rate.see > 0
    assert for_rate.secrecy_rate >= 0.97 * for_see.secrecy_rate


@pytest.mark.parametrize("users", [1, 2])
def test_more_streams_of_noise_could_be_sent_than_anybody_hears(users):
    settings = {"cbs_antennas": 16, "eavesdroppers": 5, "ed_antennas": 1, "cognitive_users": users}
    channels = seemax.draw(realisations=1, subcarriers=2, **settings)
    with_noise, without = (
        seemax.solve(channels, scheme, **settings, **SEARCHED)[0].see
        for scheme in ("icsi_seem", "seem_no_an")
    )
    assert with_noise >= 0.99 * without > 0


def test_with_a_silent_pbs_it_meets_the_best_known_values():
    shares = [
        seemax.solve(channels, **settings, **SEARCHED)[0].see / reachable
        for channels, settings, reachable, _ in several_known_eds()
        if settings["pbs_power_dbm"] == "-60"
    ]
    assert (len(shares), min(shares) >= 0.99, np.mean(shares) >= 0.995) == (16, True, True)


def test_it_sends_noise_that_the_user_hears_where_that_helps():
    """The file's covariances S and Z, from a semidefinite program, reach 0.1372."""
    saved = np.load(oracle.DATA / "noise_at_user.npz")
    channels = {"h_cc": saved["h"], "h_ce": saved["G"], "h_cp": saved["f"]}
    channels |= dict.fromkeys(("h_pp", "h_pc", "h_pe"), 0)
    settings = {"noise_power_w": 1, "eavesdroppers": 2, "pu_interference_limit_db": -5}
    [result] = seemax.solve(channels, "srm", axes="EN", **settings, **SEARCHED)
    assert (result.status, result.secrecy_rate) == ("optimal", pytest.approx(0.1372, abs=2e-4))
    assert result.p_z[0] * np.sum(abs(saved["h"] @ result.v_z[0]) ** 2) > 0.1


def test_without_knowledge_of_the_ed_it_misses_noise_that_would_help_a_weak_user():
    """The example in docs/explanation/beams.md, against a mean over seeded Rayleigh fading."""
    user_gain, budget_w, circuit_w = 0.7, 10, 10
    count = 1000  # One draw in each of this many equally likely ranges makes the mean precise.
    quantiles = (np.arange(count) + np.random.default_rng(0).random(count)) / count
    ed_gains = -np.log1p(-quantiles)

    def see(signal_w, noise_w):
        def rate(gain):
            return np.log2(1 + gain * signal_w / (1 + gain * noise_w))

        return (rate(user_gain) - rate(ed_gains).mean()) / (circuit_w + signal_w + noise_w)

    grid_w = np.linspace(0, budget_w, 81)
    without_noise = max(see(s, 0) for s in grid_w)
    with_noise = max(see(s, z) for s in grid_w for z in grid_w if s + z <= budget_w)
    assert (without_noise, with_noise) == pytest.approx((0.0047, 0.0095), abs=1e-4)

    channels = {"h_cc": np.sqrt([user_gain]), "h_ce": np.ones(1)}
    settings = {"primary_network": False, "noise_power_w": 1, "ed_mean_gain": "channels"}
    [result] = seemax.solve(channels, "scsi_seem", axes="I", **settings, **SEARCHED)
    assert result.see == pytest.approx(without_noise, rel=0.01)
    assert (result.status, result.p_z.sum()) == ("optimal", 0)


@pytest.mark.parametrize("more", [{}, {"eavesdroppers": 2}])
def test_under_an_interference_limit_it_meets_the_bound(more):
    settings = {"pu_interference_limit_db": -10, "pbs_power_dbm": -60, "realisations": 3} | more
    channels = seemax.draw(**settings)
    bound = mean(seemax.solve(channels, "capacity_bound", **settings), "upper_bound")
    assert 0.99 * bound <= mean(seemax.solve(channels, **settings, **SEARCHED)) <= bound


def test_antennas_that_nobody_hears_change_nothing():
    """The same channels, turned into a space of 64 antennas."""
    channels = oracle.draw(0, i=2, n_c=8, n_e=6, ed_distance_m=300)
    turn = np.linalg.qr(oracle.gaussian(np.random.default_rng(0), 64, 8))[0].T
    wide = channels | {link: channels[link] @ turn for link in ("h_cp", "h_cc", "h_ce")}
    few, many = (seemax.solve(h, eavesdroppers=2, **SEARCHED)[0] for h in (channels, wide))
    assert many.see == pytest.approx(few.see, rel=2e-3)
    assert many.v_z.shape == (2, 64, 31)


def test_with_one_known_ed_one_hidden_stream_is_enough():
    aimed, searched, bounds = (
        seemax.solve(oracle.DATA / "paper.npz", **settings)
        for settings in (SEARCHED | {"beams": "secrecy"}, SEARCHED, {"scheme": "capacity_bound"})
    )
    assert all(
        0.998 * a.see <= b.see <= c.upper_bound
        for a, b, c in zip(aimed, searched, bounds, strict=True)
    )
    assert mean(aimed) >= 0.457  # With a silent PBS, the optimum is 0.444.


@pytest.mark.parametrize("count", [1, 2])
@pytest.mark.parametrize(
    "min_rates", [{"pu_min_rate": 0.01}, {"pu_min_rate": 0.1}, {"cu_min_rate": 0.3}]
)
def test_minimum_rates_are_kept_at_least_as_often(min_rates, count):
    channels, settings = seemax.draw(realisations=8, eavesdroppers=count), SEARCHED | min_rates
    aimed, searched = (
        seemax.solve(channels, eavesdroppers=count, **settings | {"beams": b})
        for b in ("secrecy", "covariance")
    )
    assert sum(r.p_s is not None for r in searched) >= max(sum(r.p_s is not None for r in aimed), 1)
    for k, result in enumerate(searched):
        if result.p_s is not None:
            pu, cu = oracle.covariance_secrecy(channels, k, oracle.covariances_of(result), count)
            assert min(pu) >= min_rates.get("pu_min_rate", 0) - 1e-9
            assert min(cu) >= min_rates.get("cu_min_rate", 0) - 1e-9


def test_under_an_error_a_minimum_rate_is_not_met_by_trusting_the_estimate():
    settings = {"ed_csi_error": 0.9, "distance_ce_m": 300, "cu_min_rate": 1e-3, "subcarriers": 1}
    settings |= {"cbs_antennas": 2, "ed_antennas": 1, "pbs_power_dbm": -60, "realisations": 12}
    channels = seemax.draw(**settings)
    trusting, searched = (
        seemax.solve(channels, "seem_no_an", engine="global", beams=beams, **settings)
        for beams in ("paper", "covariance")
    )
    pairs = zip(trusting, searched, strict=True)
    assert ("optimal", "infeasible") in {(one.status, other.status) for one, other in pairs}


@pytest.mark.parametrize("scheme", ["icsi_seem", "scsi_seem"])
def test_it_steers_around_the_primary_user(scheme):
    channels, limit = seemax.draw(realisations=6), {"pu_interference_limit_db": -20}
    free, steered = (seemax.solve(channels, scheme, **SEARCHED, **more) for more in ({}, limit))
    turned_down = []
    for k, (loud, quiet) in enumerate(zip(free, steered, strict=True)):
        assert oracle.interference(channels, k, oracle.covariances_of(quiet)).max() <= 0.01 + 1e-12
        heard = oracle.interference(channels, k, oracle.covariances_of(loud))
        share = 0.01 / np.maximum(heard, 0.01)
        turned_down.append(replace(loud, p_s=loud.p_s * share, p_z=loud.p_z * share))
    assert mean(steered) > 3 * mean(seemax.evaluate(channels, turned_down, **limit)) > 0
    assert mean(steered) > 0.5 * mean(free)


@pytest.mark.parametrize(
    "more",
    [
        {"eavesdroppers": 2, "pu_interference_limit_db": -10},
        {"eavesdroppers": 2},
        {"eavesdroppers": 2, "ed_csi_error": 0.01, "pu_interference_limit_db": -10},
    ],
)
def test_where_only_jamming_gives_secrecy_noise_does_not_get_in_the_way(more):
    settings = {"realisations": 10, "subcarriers": 2, "cbs_antennas": 2, "distance_m": 100} | more
    channels = seemax.draw(**settings)
    with_noise, without = (
        np.array([one.see for one in seemax.solve(channels, scheme, **settings, **SEARCHED)])
        for scheme in ("icsi_seem", "seem_no_an")
    )
    assert without.mean() > 0.1
    assert np.all(with_noise >= 0.9 * without - 0.01)


def odd_channels():
    usual = oracle.draw(3, i=2, n_e=4)
    yield from (usual | {link: 0 * usual[link]} for link in oracle.LINKS)
    yield from (
        oracle.draw(4, i=2, n_e=2, **sizes) for sizes in ({"n_p": 1}, {"n_c": 1}, {"n_c": 2})
    )
    yield oracle.draw(5, i=2, n_e=2, rician=np.inf)
    yield oracle.draw(6, i=2, n_e=4, distance_m=30)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("more", [{}, {"ed_csi_error": 0.3, "pu_interference_limit_db": 0}])
@pytest.mark.parametrize("scheme", [name for name in SCHEMES if name != "eem"])
def test_every_scheme_on_odd_channels(scheme, more):
    settings = SEARCHED | more | {"eavesdroppers": 2, "ed_mean_gain": "channels"}
    for channels in odd_channels():
        [result] = seemax.solve(channels, scheme, **settings)
        assert result.status in ("optimal", "fixed")
        covariances = oracle.covariances_of(result)
        rates = oracle.covariance_secrecy(channels, 0, covariances, 2)[1]
        assert result.secrecy_rate_realised == pytest.approx(np.maximum(rates, 0).sum(), abs=1e-7)
        assert not more or oracle.interference(channels, 0, covariances).max() <= 1 + 1e-9
        assert SCHEMES[scheme].artificial_noise or not result.p_z.any()
        if not more and scheme in ("icsi_seem", "seem_no_an", "cbs_only"):
            [paper] = seemax.solve(channels, scheme, **settings | {"beams": "paper"})
            assert result.see >= 0.998 * paper.see


def test_cores_change_no_number_and_secrecy_beams_point_here(caplog):
    settings = {"ed_csi_error": 0.3, "subcarriers": 2}
    channels = seemax.draw(realisations=3, **settings)
    one, two = (seemax.solve(channels, cores=n, **settings, **SEARCHED) for n in (1, 2))
    assert [(r.see, r.see_realised) for r in one] == [(r.see, r.see_realised) for r in two]
    assert not caplog.text
    seemax.solve(channels, "equal", beams="secrecy", **settings)
    assert "beams: covariance" in caplog.text
