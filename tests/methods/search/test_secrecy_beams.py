"""Secrecy beams, the capacity bound, the CSI error and the power model."""

import numpy as np
import pytest

import seemax

import oracle
from references import one_known_ed
from shortcuts import bounds

KNOWING = ["icsi_seem", "srm", "seem_no_an", "cbs_only", "pbs_only", "equal"]


def test_one_subcarrier_reaches_its_secrecy_capacity(engine):
    channels = oracle.draw(1, i=1)
    channels["h_pe"] *= 0
    h, g = (channels[link][0, 0] / np.sqrt(oracle.NOISE_W) for link in ("h_cc", "h_ce"))
    [result] = seemax.solve(channels, "srm", beams="secrecy", engine=engine)
    assert result.secrecy_rate == pytest.approx(oracle.secrecy_capacity(h, g, 10), rel=1e-3)
    best = max(oracle.secrecy_capacity(h, g, s) / (s + 10) for s in np.linspace(0, 10, 400))
    assert bounds(channels) == pytest.approx(best, rel=1e-4)


def test_parallel_wiretap_channels(engine):
    channels = {"h_cc": np.sqrt([4, 2, 1, 3]), "h_ce": np.sqrt([1, 1.5, 2, 0.2])}
    channels |= dict.fromkeys(("h_pp", "h_pc", "h_pe", "h_cp"), 0)
    settings = {"axes": "I", "noise_power_w": 1, "cbs_power_dbm": 30 + 10 * np.log10(2)}
    tight = {"gap": 1e-7, "tolerance": 1e-8, "engine": engine}
    [result] = seemax.solve(channels, "srm", beams="secrecy", **settings, **tight)
    assert result.secrecy_rate == pytest.approx(3.1205935, abs=1e-5)
    assert 1e6 * bounds(channels, circuit_power_dbm=90, **settings) == pytest.approx(
        3.1205935, rel=1e-4
    )


def test_secrecy_beams_reach_the_silent_optimum(engine):
    for channels, settings, silent, _ in one_known_ed():
        [result] = seemax.solve(channels, beams="secrecy", engine=engine, **settings)
        assert result.see == pytest.approx(oracle.see_of(channels, 0, result), rel=1e-7)
        assert result.see >= 0.998 * silent


def odd_channels():
    usual = oracle.draw(3, i=4)
    yield from (usual | {link: 0 * usual[link]} for link in oracle.LINKS)
    yield from (oracle.draw(4, i=4, **{name: 1}) for name in ("n_p", "n_c", "n_e"))
    yield oracle.draw(5, i=4, rician=np.inf)
    yield oracle.draw(6, i=4, distance_m=10)
    yield oracle.draw(7, i=2, n_p=64, n_c=64, n_e=64)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("scheme", KNOWING)
def test_odd_channels_lie_between_the_papers_beams_and_the_bound(scheme, engine):
    for channels in odd_channels():
        [paper], [aimed] = (
            seemax.solve(channels, scheme, engine=engine, beams=b) for b in ("paper", "secrecy")
        )
        assert aimed.see == pytest.approx(oracle.see_of(channels, 0, aimed), abs=1e-6)
        measure = "secrecy_rate" if scheme == "srm" else "see"
        assert getattr(aimed, measure) >= getattr(paper, measure) * (1 - 1e-9)
        assert scheme != "icsi_seem" or aimed.see <= bounds(channels)[0] < np.inf


def test_secrecy_beams_serve_the_primary_user(engine):
    channels = seemax.draw(realisations=20)
    results = seemax.solve(channels, beams="secrecy", engine=engine, pu_min_rate=0.01)
    served = [(k, result) for k, result in enumerate(results) if result.p_p is not None]
    assert len(served) >= 18
    for k, result in served:
        rates = oracle.secrecy(
            channels, k, oracle.powers_of(result), own_beams=oracle.beams_of(result)
        )
        assert min(rates[0]) >= 0.01 - 1e-6


def test_noise_is_aimed_at_the_primary_users_leak_where_only_that_serves_it():
    channels = {name: h[6:] for name, h in seemax.draw(realisations=7).items()}
    settings = {"beams": "secrecy", "engine": "global", "pu_min_rate": 0.1}
    [quiet], [result] = (seemax.solve(channels, s, **settings) for s in ("seem_no_an", "icsi_seem"))
    assert (quiet.status, result.status) == ("infeasible", "optimal")
    powers, beams = oracle.powers_of(result), oracle.beams_of(result)
    assert min(oracle.secrecy(channels, 0, powers, own_beams=beams)[0]) >= 0.1 - 1e-6


def test_with_an_error_and_a_strong_ed_the_papers_jamming_is_kept():
    settings = {"distance_ce_m": 300, "ed_csi_error": 0.3, "engine": "global"}
    channels = seemax.draw(realisations=10, **settings)
    paper, aimed = (
        sum(r.see_realised for r in seemax.solve(channels, beams=beams, **settings))
        for beams in ("paper", "secrecy")
    )
    assert aimed >= 0.95 * paper > 0
