"""Answers as precoders and covariances, against the full determinants."""

import json

import numpy as np
import pytest
from scipy.io import savemat

import seemax
from seemax import InputError
from seemax.cli import main

import oracle

pytestmark = pytest.mark.usefixtures("scratch_folder")


def precoders(rng, count, subcarriers, ranks, antennas=(3, 5, 5)):
    """They keep the budgets."""
    drawn = (
        oracle.gaussian(rng, count, subcarriers, *s) for s in zip(antennas, ranks, strict=True)
    )
    return [w * 0.9 / np.linalg.norm(w.reshape(count, -1), axis=1).max() for w in drawn]


def named(letter, arrays):
    return dict(zip((f"{letter}_p", f"{letter}_s", f"{letter}_z"), arrays, strict=True))


def squared(w):
    return w @ w.conj().swapaxes(-1, -2)


@pytest.mark.parametrize("distance_m", [5000, 400, 60])
@pytest.mark.parametrize("eavesdroppers", [1, 2, 3, 4])
@pytest.mark.parametrize("ranks", [(1, 1, 1), (3, 5, 5), (2, 1, 7)])
def test_every_form_equals_the_full_determinants(ranks, eavesdroppers, distance_m):
    channels = oracle.draw(1, 2, 4, 3, 5, 2 * eavesdroppers, distance_m, 1.3 * distance_m)
    w = precoders(np.random.default_rng(0), 2, 4, ranks)
    powers = [np.sum(abs(one) ** 2, axis=(2, 3)) for one in w]
    answers = named("w", w), named("q", map(squared, w)), named("p", powers) | named("v", w)
    for answer in answers:
        trials = []

        def method(task, answer=answer, trials=trials):
            own = {name: values[task.realisation] for name, values in answer.items()}
            trials.append((task.secrecy_rates(own), task.see(own)))
            return own

        solved = seemax.solve(channels, method, eavesdroppers=eavesdroppers)
        for k, result in enumerate(seemax.evaluate(channels, answer, eavesdroppers=eavesdroppers)):
            covariances = [squared(one[k]) for one in w]
            rates = oracle.covariance_secrecy(channels, k, covariances, eavesdroppers)
            see = np.maximum(rates[1], 0).sum() / (10 + powers[1][k].sum() + powers[2][k].sum())
            assert np.allclose(trials[k][0], rates, rtol=0, atol=1e-9)
            assert [result.see, solved[k].see, trials[k][1]] == pytest.approx([see] * 3, abs=1e-10)
            for stored, given in zip(oracle.covariances_of(result), covariances, strict=True):
                assert stored == pytest.approx(given, abs=1e-14)


@pytest.mark.parametrize("snr_db", [-100, 60, 120])
@pytest.mark.parametrize("eavesdroppers", [1, 4])
@pytest.mark.parametrize("ranks", [(1, 1, 1), (3, 5, 5), (1, 2, 1)])
def test_the_rates_are_exact_at_any_snr(ranks, eavesdroppers, snr_db):
    """Entries with few bits make W W^H exact, so the covariances have just these ranks."""
    rng, channels = np.random.default_rng(0), oracle.draw(2, 1, 1, 3, 5, 3 * eavesdroppers)
    scale = np.sqrt(10 ** (snr_db / 10) / oracle.mean_gain(500))
    h = {link: scale * np.atleast_2d(channels[link][0, 0]) for link in oracle.LINKS}
    w = [np.round(256 * one[0]) / 256 for one in precoders(rng, 1, 1, ranks)]
    q = [squared(one[0]) for one in w]

    def rate(from_pbs, from_cbs):
        masks = (from_pbs, q[0]), (from_cbs, q[2])
        return oracle.exact_log_det(*masks, (from_cbs, q[1])) - oracle.exact_log_det(*masks)

    eds = (np.split(h[link], eavesdroppers) for link in ("h_pe", "h_ce"))
    exact, found = rate(h["h_pc"], h["h_cc"]) - max(map(rate, *eds)), []

    def method(task):
        found.extend(
            task.secrecy_rates(a)[1][0] for a in (named("w", w), named("q", map(squared, w)))
        )
        return {}

    scaled = {link: scale * channels[link] for link in oracle.LINKS}
    seemax.solve(scaled, method, noise_power_w=1, eavesdroppers=eavesdroppers)
    assert found == pytest.approx([exact] * 2, abs=1e-9 if snr_db > 0 else 1e-14)


def test_a_precoder_carries_its_power():
    def method(task):
        wins = task.gains["cc"] > task.gains["ce"]
        return {"w_s": np.sqrt(5 * wins / max(wins.sum(), 1))[:, None] * task.beams["v_s"]}

    results = seemax.solve(seemax.draw(realisations=20), method)
    assert np.mean([result.see for result in results]) == pytest.approx(0.18875, abs=5e-6)
    assert {(result.v_s.shape, result.message) for result in results} == {((8, 4), "")}


def with_eigenvalues(*values):
    basis = np.linalg.qr(oracle.gaussian(np.random.default_rng(0), 4, 4))[0]
    return basis * values @ basis.conj().T


@pytest.mark.parametrize(
    ("answer", "watts", "message"),
    [
        ({"q_s": with_eigenvalues(2, 1, 0, -1e-9)}, 3, "own beams"),
        ({"q_s": with_eigenvalues(2, 1, 0, -0.009)}, 3, "round-off"),
        ({"q_s": with_eigenvalues(9, 1.009, 0, 0)}, 10, "round-off"),
        ({"q_z": with_eigenvalues(2, 1, 0, -0.011)}, None, "q_z is not positive semidefinite"),
        ({"q_s": np.triu(np.ones((4, 4)))}, None, "q_s is not Hermitian"),
        ({"q_s": 3 * np.eye(4)}, None, "spends 12 W"),
        ({"q_s": None}, None, "q_s is None"),
        ({"w_s": np.full(4, np.nan)}, None, "w_s has entries that are NaN"),
        ({"w_s": np.ones(4), "p_s": None, "q_z": 0}, 4, "own beams"),
    ],
)
def test_round_off_is_repaired_and_more_is_named(answer, watts, message):
    channels = oracle.draw(0, i=1)
    for [result] in (seemax.solve(channels, lambda _: answer), seemax.evaluate(channels, answer)):
        assert (result.status == "invalid") == (watts is None)
        assert result.cbs_power_w == pytest.approx(watts)
        assert message in result.message or ("None" in message and "None" in result.message)


@pytest.mark.parametrize("keys", [("p_s", "w_s"), ("v_z", "q_z"), ("w_p", "q_p")])
def test_two_forms_of_one_transmission_are_refused(keys):
    answer = dict.fromkeys(keys, 0)
    for call in (lambda h: seemax.evaluate(h, answer), lambda h: seemax.solve(h, lambda _: answer)):
        with pytest.raises(InputError, match=" and ".join(keys) + " are two forms"):
            call(oracle.draw(0))


@pytest.mark.parametrize("suffix", ["h5", "mat", "npz"])
def test_any_rank_is_stored_whole_and_taken_back(suffix, tmp_path, capsys):
    (tmp_path / "mine.py").write_text(
        "def f(task):\n"
        "    if task.realisation == 3: return {'p_s': None}\n"
        "    w = task.rng.normal(size=(8, 4, 1 + task.realisation, 2)) @ [0.05, 0.05j]\n"
        "    return {'p_s': [0.5] * 8, 'w_z': w}\n"
    )
    main(["draw", "-o=h.npz", "--set=realisations=6", "--set=eavesdroppers=2"])
    assert main(["solve", "h.npz", "--scheme=mine.py:f", f"-o=a.{suffix}"]) == 0
    capsys.readouterr()
    assert main(["evaluate", "h.npz", f"a.{suffix}", "--json", "-o=b.h5"]) == 0
    rows, solved = json.loads(capsys.readouterr().out), seemax.solve("h.npz", "mine.py:f")
    expected = pytest.approx([result.see for result in solved], abs=1e-12)
    assert [row["see"] for row in rows] == expected
    assert [result.see for result in seemax.evaluate("h.npz", solved)] == expected
    table = seemax.load("b.h5")
    assert (table.v_s[0].shape, table.v_z[0].shape, table.v_z[3]) == ((8, 4), (8, 4, 6), None)
    for k in (0, 5):
        loaded = oracle.covariance_of(table.p_z[k], table.v_z[k])
        assert loaded == pytest.approx(oracle.covariances_of(solved[k])[2])


def test_covariances_follow_the_order_of_the_axes():
    channels = oracle.draw(0, count=2, i=3, n_p=3, n_c=5)
    w = precoders(np.random.default_rng(0), 2, 3, (1, 2, 4))
    answer = {"q_s": squared(w[1]), "w_z": w[2]}
    savemat(
        "all.mat", {k: np.moveaxis(v, (0, 1), (-1, -2)) for k, v in (channels | answer).items()}
    )
    expected = [result.objective for result in seemax.evaluate(channels, answer)]
    assert [r.objective for r in seemax.evaluate("all.mat", "all.mat", axes="ENIR")] == expected
