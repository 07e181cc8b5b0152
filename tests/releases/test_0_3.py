"""What programs and files from seemax 0.3.0 rely on. The numbers come from that release."""

import dataclasses
import inspect
import pickle

import numpy as np
import pytest

import seemax
from seemax.cli import main
from seemax.result import SUMMARY_COLUMNS
from seemax.study.config import load_study

import oracle
from project import ROOT

OLD = oracle.DATA / "format-3"
FIELDS = (
    "status see see_realised secrecy_rate objective upper_bound cbs_power_w pbs_power_w an_share "
    "pu_served_share cu_floor_broken_share pu_floor_broken_share steps seconds message p_p p_s p_z "
    "history intercepted_share v_p v_s v_z secrecy_rate_realised"
)
LOOK = {"bands": False, "marks": False, "footnotes": False, "formats": ["eps", "svg"]}

pytestmark = pytest.mark.usefixtures("scratch_folder")


def headings(path):
    return path.read_text().splitlines()[0].split(",")


def first(scheme, **settings):
    return seemax.solve(seemax.draw(realisations=1, **settings), scheme, **settings)[0]


def test_public_names():
    assert "Scene" in seemax.__all__
    assert [field.name for field in dataclasses.fields(seemax.Result)][:24] == FIELDS.split()
    inspect.signature(seemax.draw).bind(function=None, options={}, eavesdroppers=2)
    experiment = {"schemes": ["eem", "capacity_bound"], "baseline": "eem"} | LOOK
    experiment["plot"] = ["gain", "outage", "seconds", "secrecy_rate_realised"]
    load_study(
        ROOT / "config/config.yaml", [], {"experiments": {"a": experiment}, "target_rate": 1}
    )


def test_what_a_channel_model_and_a_method_are_given():
    scenes, tasks, settings = [], [], {"eavesdroppers": 2, "ed_csi_error": 0.1, "realisations": 1}
    gains = {"mean_gain_pe": [1, 2], "mean_gain_ce": 3}
    channels = seemax.draw(lambda scene: scenes.append(scene) or scene.fading | gains, **settings)
    assert set(dir(scenes[0])) >= {"realisation", "settings", "rng", "fading"}
    assert channels["h_ce"].shape == channels["known_h_ce"].shape == (1, 8, 6, 4)
    seemax.solve(channels, lambda task: tasks.append(task) or {}, noise_power_w=1, **settings)
    assert {k: list(g) for k, g in tasks[0].mean_gains.items()} == {"pe": [1, 2], "ce": [3, 3]}
    assert set(tasks[0].settings) >= {"eavesdroppers", "pu_interference_limit_db"}


@pytest.mark.parametrize("count", [1, 2])
@pytest.mark.parametrize(
    ("scheme", "settings", "noise_shape"),
    [
        ("icsi_seem", {"an_beam": "isotropic"}, (8, 4, 2)),
        ("icsi_seem", {"beams": "secrecy"}, (8, 4)),
        ("icsi_seem", {"beams": "secrecy", "an_beam": "isotropic"}, (8, 4, 2)),
        ("seem_no_an", {"beams": "secrecy"}, (8, 4)),
        ("icsi_seem", {"beams": "covariance"}, (8, 4, 3)),
        ("seem_no_an", {"beams": "covariance"}, (8, 4, 3)),
        ("scsi_seem", {"beams": "covariance"}, (8, 4, 3)),
    ],
)
def test_shapes(scheme, settings, noise_shape, count):
    result = first(scheme, eavesdroppers=count, **settings)
    assert [v.shape for v in oracle.beams_of(result)] == [(8, 4), (8, 4), noise_shape]


def test_columns_keep_their_places(tmp_path):
    summary = headings(OLD / "run/results/summary.csv")[7:]
    assert list(SUMMARY_COLUMNS[: len(summary)]) == summary
    assert main(["solve", str(OLD / "drawn.npz"), "--set=beams=covariance", "-o", "new.csv"]) == 0
    exported = headings(OLD / "solved.csv")
    assert headings(tmp_path / "new.csv")[: len(exported)] == exported


@pytest.mark.parametrize(
    ("scheme", "settings", "see"),
    [
        ("icsi_seem", {"eavesdroppers": 2}, 0.1427776),
        ("srm", {"an_beam": "isotropic"}, 0.2385437),
        ("icsi_seem", {"pu_interference_limit_db": -5}, 0.2409829),
        ("scsi_seem", {"eavesdroppers": 3, "an_beam": "isotropic"}, 0.1017156),
    ],
)
def test_numbers(scheme, settings, see):
    assert first(scheme, **settings).see == pytest.approx(see, rel=1e-4)


@pytest.mark.parametrize(
    ("scheme", "settings", "see"),
    [
        ("icsi_seem", {"beams": "covariance", "eavesdroppers": 2}, 0.3026793),
        ("icsi_seem", {"beams": "secrecy", "eavesdroppers": 2}, 0.3009542),
        ("icsi_seem", {"beams": "covariance", "ed_csi_error": 0.3}, 0.2988986),
    ],
)
def test_a_searched_answer_gets_no_worse(scheme, settings, see):
    assert first(scheme, **settings).see >= 0.995 * see


def test_nor_does_the_statistical_schemes_objective():
    """Its `see` was a mean of clipped rates there, which is not (24)."""
    assert first("scsi_seem", beams="covariance").objective >= 0.995 * 0.1808983


def test_the_bound_gets_no_looser():
    assert 0.3026793 < first("capacity_bound", eavesdroppers=2).upper_bound <= 0.3731777


def test_a_stored_run_opens_whole():
    table = seemax.load("old", folder=OLD / "run")
    assert set(table) >= {*FIELDS.split(), "loss_db", "eavesdroppers", "target_rate"}
    assert list(table.see[:4]) == pytest.approx([0.025539, 0.191971, 0.343423, 0.544238], abs=1e-6)
    assert list(table.upper_bound[4:]) == pytest.approx([0.431577, 0.593060], abs=1e-6)
    assert list(table.history[0]) == [0, 0.1]
    sizes = {"realisations": 2, "subcarriers": 3, "eavesdroppers": 2, "ed_antennas": 2, "seed": 7}
    channels = seemax.draw(f"{OLD}/run/mine.py:draw", options={"loss_db": 132}, **sizes)
    for row in table[:4].itertuples():
        covariances = oracle.covariances_of(row)
        rates = oracle.covariance_secrecy(channels, row.realisation, covariances, 2)[1]
        assert row.secrecy_rate_realised == pytest.approx(np.maximum(rates, 0).sum())
    stored = seemax.solve(table.channel_file[0], f"{OLD}/run/mine.py:allocate")
    assert [result.see for result in stored] == pytest.approx(list(table.see[:2]))


@pytest.mark.parametrize("answers", ["mat", "h5"])
@pytest.mark.parametrize("suffix", ["mat", "h5", "npz"])
def test_drawn_files_bring_their_settings_and_exported_answers_open(suffix, answers):
    scored = seemax.evaluate(OLD / f"drawn.{suffix}", OLD / f"solved.{answers}")
    assert [result.see for result in scored] == pytest.approx([0.17332317, 0.26153687])
    assert [result.see_realised for result in scored] == pytest.approx([0.07756273, 0.23654558])


def test_a_pickled_result_opens():
    result = pickle.loads((OLD / "result.pickle").read_bytes())
    [scored] = seemax.evaluate(OLD / "drawn.npz", [result], realisations=1)
    assert scored.secrecy_rate_realised == pytest.approx(result.secrecy_rate_realised)
