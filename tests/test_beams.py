"""Secrecy beams, the capacity bound, the CSI error and the power model."""

import csv

import numpy as np
import pytest

import seemax
from seemax.methods.search.secrecy_beams import aimed_again
from seemax.model.beams import paper_beams
from seemax.model.wiretap import Wiretap

import oracle
from project import ROOT

KNOWING = ["icsi_seem", "srm", "seem_no_an", "cbs_only", "pbs_only", "equal"]
with (oracle.DATA / "beams.csv").open() as file:
    REFERENCE = list(csv.DictReader(file))

pytestmark = pytest.mark.xdist_group("engines")


@pytest.fixture(params=["conic", "global"])
def engine(request):
    return request.param


def bounds(channels, **settings):
    return np.array([r.upper_bound for r in seemax.solve(channels, "capacity_bound", **settings)])


def reference_rows():
    for row in REFERENCE:
        folder = ROOT / "config/data" if row["file"] == "munich.npz" else oracle.DATA
        k = int(row["realisation"])
        channels = {
            key: h[k : k + 1].astype(complex) for key, h in np.load(folder / row["file"]).items()
        }
        values = float(row["silent_pbs_see"]), float(row["ceiling_estimate"])
        yield channels, {"cbs_power_dbm": row["cbs_power_dbm"]}, *values


@pytest.mark.parametrize(("antennas", "ed_antennas"), [(4, 3), (1, 1), (1, 3), (3, 1), (3, 8)])
@pytest.mark.parametrize("power", [1e-3, 1, 1e5])
def test_the_beam_reaches_the_generalised_eigenvalue(antennas, ed_antennas, power):
    rng = np.random.default_rng(0)
    h, g = oracle.gaussian(rng, 20, antennas), oracle.gaussian(rng, 20, ed_antennas, antennas)
    link, powers = Wiretap.between(h, g), np.full(20, power)
    expected = [oracle.secrecy_capacity(*pair, power) for pair in zip(h, g, strict=True)]
    assert link.capacity(powers) == pytest.approx(expected, abs=1e-8)
    v = link.beam(powers)
    heard, leaked = abs(np.sum(h * v, 1)) ** 2, np.sum(abs(g @ v[..., None]) ** 2, (1, 2))
    reached = np.log2((1 + power * heard) / (1 + power * leaked))
    assert np.maximum(reached, 0) == pytest.approx(expected, abs=1e-8)


def test_a_beam_that_is_aimed_again_allows_for_what_masks_it():
    channels, powers = oracle.draw(0, i=6, distance_m=250), np.tile([0.5, 1.0, 2.0], (6, 1))
    h = {name: values[0] / np.sqrt(oracle.NOISE_W) for name, values in channels.items()}
    v_p, _, v_z = usual = paper_beams(h, "paper")
    v_s = aimed_again(h, usual, powers).v_s
    reached = oracle.secrecy(channels, 0, powers, own_beams=(v_p, v_s, v_z))[1]
    for i in range(6):
        masks = np.column_stack([h["h_pe"][i] @ v_p[i] * 0.5**0.5, h["h_ce"][i] @ v_z[i] * 2**0.5])
        g = np.linalg.solve(np.linalg.cholesky(np.eye(3) + masks @ masks.conj().T), h["h_ce"][i])
        user = h["h_cc"][i] / np.sqrt(1 + 0.5 * abs(h["h_pc"][i] @ v_p[i]) ** 2)
        assert reached[i] == pytest.approx(oracle.secrecy_capacity(user, g, 1), abs=1e-8)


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
    for channels, settings, silent, _ in reference_rows():
        [result] = seemax.solve(channels, beams="secrecy", engine=engine, **settings)
        assert result.see == pytest.approx(oracle.see_of(channels, 0, result), rel=1e-7)
        assert result.see >= 0.998 * silent


def test_the_bound_is_tight():
    for channels, settings, silent, ceiling in reference_rows():
        assert 0.995 * ceiling <= bounds(channels, **settings)[0] <= 1.01 * ceiling
        faint = {"h_pe": 1e-5 * channels["h_pe"]}
        assert silent - 1e-6 <= bounds(channels | faint, **settings)[0] <= 1.0002 * silent


def heard(link, covariance):
    return link @ covariance @ link.conj().swapaxes(-1, -2)


def test_no_covariances_beat_the_bound():
    """Random covariances of every rank, and others that a random search has improved."""
    rng = np.random.default_rng(0)
    for ed_distance_m in (500, 250):
        channels = oracle.draw(2, i=2, n_p=2, n_c=3, n_e=2, ed_distance_m=ed_distance_m)
        h = {link: channels[link][0] / np.sqrt(oracle.NOISE_W) for link in oracle.LINKS}

        def see(roots, h=h):
            p, s, z = (r @ r.conj().swapaxes(-1, -2) for r in roots)
            spent = [np.trace(q, axis1=-2, axis2=-1).real.sum(-1) for q in (p, s + z)]
            p = p / np.maximum(spent[0], 1)[..., None, None, None]
            s, z = (q * 10 / np.maximum(spent[1], 10)[..., None, None, None] for q in (s, z))

            def rate(from_pbs, from_cbs):
                noise = np.eye(from_cbs.shape[1]) + heard(from_pbs, p) + heard(from_cbs, z)
                return (
                    np.linalg.slogdet(noise + heard(from_cbs, s))[1] - np.linalg.slogdet(noise)[1]
                )

            secrecy = rate(h["h_pc"][:, None], h["h_cc"][:, None]) - rate(h["h_pe"], h["h_ce"])
            return np.maximum(secrecy, 0).sum(-1) / np.log(2) / (np.minimum(spent[1], 10) + 10)

        roots, best = [np.zeros((2, n, n)) for n in (2, 3, 3)], 0
        for size in np.geomspace(0.5, 0.01, 120):
            trials = [r + size * oracle.gaussian(rng, 100, *r.shape) for r in roots]
            if (values := see(trials)).max() > best:
                roots, best = [trial[values.argmax()] for trial in trials], values.max()
        [bound] = bounds(channels)
        assert 0.6 * bound < best <= bound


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


def test_the_bound_claims_no_allocation():
    [result] = seemax.solve(oracle.draw(0), "capacity_bound")
    assert (result.status, result.p_s) == ("bound", None)
    assert np.isnan([result.see, result.see_realised]).all()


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


def test_with_an_error_the_score_is_on_the_truth(engine):
    channels = seemax.draw(realisations=12)
    results = seemax.solve(channels, beams="secrecy", engine=engine, ed_csi_error=0.5)
    for k, result in enumerate(results):
        powers = oracle.powers_of(result)
        rates = oracle.secrecy(channels, k, powers, own_beams=oracle.beams_of(result))[1]
        assert result.see_realised == pytest.approx(oracle.see_of(channels, k, result))
        assert result.see != result.see_realised
        assert result.secrecy_rate_realised == pytest.approx(np.maximum(rates, 0).sum())
        assert result.intercepted_share == np.mean(rates[result.p_s > 1e-5] <= 0)
    assert any(result.intercepted_share > 0 for result in results)


def test_the_power_model_against_brute_force(engine):
    channels = oracle.draw(8, i=1, n_e=1)
    channels["h_pe"] *= 0
    model = {"amplifier_efficiency": 0.25, "circuit_power_per_antenna_w": 0.5, "cbs_power_dbm": 45}
    s, z = np.meshgrid(np.linspace(0, 8, 400), np.linspace(0, 3, 100))
    rates = oracle.secrecy(channels, 0, np.stack([0 * s, s, z], axis=-1)[..., None, :])[1][..., 0]
    best = np.max(rates / ((s + z) / 0.25 + 12))
    [result] = seemax.solve(channels, engine=engine, **model)
    assert result.see == pytest.approx(oracle.see_of(channels, 0, result, 12, 0.25))
    assert result.see == pytest.approx(best, rel=2e-3)
    assert engine == "conic" or result.upper_bound >= best
    [aimed] = seemax.solve(channels, engine=engine, beams="secrecy", **model)
    assert aimed.see <= bounds(channels, **model)[0] <= 1.002 * aimed.see


def test_noise_is_aimed_at_the_primary_users_leak_where_only_that_serves_it():
    channels = {name: h[27:] for name, h in seemax.draw(realisations=28).items()}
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
