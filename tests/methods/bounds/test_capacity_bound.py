import numpy as np
import pytest

import seemax
from seemax.cli import main

import oracle
import sdp
from references import one_known_ed, one_realisation, rows_of, several_known_eds
from shortcuts import bounds


def test_against_one_ed_it_is_tight():
    for channels, settings, silent, ceiling in list(one_known_ed())[::3]:
        assert silent <= bounds(channels, **settings)[0] <= 1.005 * ceiling
        faint = {"h_pe": 1e-5 * channels["h_pe"]}
        assert silent - 1e-6 <= bounds(channels | faint, **settings)[0] <= 1.0002 * silent


def test_against_several_eds_it_is_tight():
    shares = []
    for channels, settings, reachable, prototype in several_known_eds():
        [bound] = bounds(channels, **settings)
        assert reachable <= bound <= 1.01 * prototype, settings
        shares.append(bound / reachable)
    assert np.mean(shares) <= 1.01


def test_the_rate_bound_meets_the_known_optima():
    for row in rows_of("several.csv"):
        settings = {name: row[name] for name in ("eavesdroppers", "cbs_power_dbm")}
        channels = one_realisation("several.npz", row["realisation"])
        [bound] = bounds(channels, "rate_bound", pbs_power_dbm=-60, **settings)
        assert 1 <= bound / float(row["secrecy_rate"]) <= 1.002


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
@pytest.mark.parametrize("seed", range(9))
def test_our_semidefinite_program_never_beats_the_rate_bound(seed):
    """Its answers are made feasible and scored anew, so the solver's accuracy does not matter."""
    count, limit_db, distance_m = 2 + seed % 2, (None, -10, 10)[seed % 3], (450, 150, 3)[seed // 3]
    channels = oracle.draw(seed, i=1, n_c=3 + seed % 3, n_e=2 * count, distance_m=distance_m)
    channels["h_ce"][:, :, :2] *= seed % 4 > 0  # The first ED is blocked at times.
    # The solver fails at a higher SNR than that of 150 m, so it designs for that one.
    noise_w = oracle.NOISE_W * max(oracle.mean_gain(distance_m) / oracle.mean_gain(150), 1)
    h, g, f = (channels[link][0, 0] / np.sqrt(noise_w) for link in ("h_cc", "h_ce", "h_cp"))
    limit, reached = 10 ** (limit_db / 10) if limit_db else np.inf, 0
    for pair in sdp.covariances(h, np.split(g, count), 10, limit_db and f / limit**0.5):
        values, vectors = np.linalg.eigh(pair)
        pair = (vectors * values.clip(0)[:, None]) @ vectors.conj().swapaxes(1, 2)
        q = [np.zeros((1, 4, 4)), *pair[:, None]]
        excess = max(values.clip(0).sum() / 10, oracle.interference(channels, 0, q)[0] / limit, 1)
        rate = oracle.covariance_secrecy(channels, 0, [x / excess for x in q], count)[1][0]
        reached = max(reached, rate)
    settings = {"eavesdroppers": count, "pbs_power_dbm": -60, "pu_interference_limit_db": limit_db}
    [bound] = bounds(channels, "rate_bound", **settings)
    assert 0 < reached <= bound
    assert distance_m < 450 or bound <= 1.1 * reached  # Nearer, the solver is far from the optimum.


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(24))
def test_the_search_never_beats_either_bound(seed):
    """From 120 dB down to -40 dB of SNR, with blocked links."""
    rng = np.random.default_rng(seed)
    choices = {
        "subcarriers": [1, 2],
        "cbs_antennas": [1, 2, 3, 6],
        "pbs_antennas": [1, 4],
        "ed_antennas": [1, 3],
        "eavesdroppers": [1, 2, 4],
        "distance_m": [1, 30, 200, 500, 5000],
        "rice_k": [0, 0, 1e9],
        "cbs_power_dbm": [20, 50],
        "pbs_power_dbm": [-60, 40],
        "circuit_power_dbm": [10, 40],
        "pu_interference_limit_db": [None, -20, 10],
        "amplifier_efficiency": [1, 0.3],
    }
    settings = {name: values[rng.integers(len(values))] for name, values in choices.items()}
    channels = seemax.draw(realisations=1, seed=seed, **settings)
    channels[oracle.LINKS[seed % 6]][:, 0] *= seed // 6 % 2
    [efficient], [fast] = (
        seemax.solve(channels, scheme, beams="covariance", **settings)
        for scheme in ("icsi_seem", "srm")
    )
    assert efficient.see <= bounds(channels, **settings)[0] < np.inf
    assert fast.secrecy_rate <= bounds(channels, "rate_bound", **settings)[0] < np.inf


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


def test_the_bound_claims_no_allocation():
    [result] = seemax.solve(oracle.draw(0), "capacity_bound")
    assert (result.status, result.p_s) == ("bound", None)
    assert np.isnan([result.see, result.see_realised]).all()


def test_eds_that_listen_alone_lie_between_one_of_them_and_all_together():
    channels = oracle.draw(3, n_e=6, ed_distance_m=400)

    def of_rows(rows, **settings):
        kept = channels | {k: channels[k][:, :, rows] for k in ("h_pe", "h_ce", "w")}
        return bounds(kept, **settings)[0]

    alone = min(of_rows(slice(k, k + 2)) for k in (0, 2, 4))
    assert of_rows(slice(None)) < of_rows(slice(None), eavesdroppers=3) < alone
    assert of_rows([0, 1, 0, 1], eavesdroppers=2) == pytest.approx(of_rows(slice(2)), rel=1e-3)


def test_the_command_gives_each_bound_its_unit(capsys):
    for scheme, unit in (("capacity_bound", "bit/Hz/J"), ("rate_bound", "bit/s/Hz")):
        assert (
            main(
                ["solve", str(oracle.DATA / "near.npz"), "--scheme", scheme, "--set=realisations=1"]
            )
            == 0
        )
        assert capsys.readouterr().out.count(unit) == 2
