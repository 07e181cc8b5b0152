"""What programs and files from seemax 0.4.0 rely on. The numbers come from that release."""

import dataclasses
import inspect
import shutil

import numpy as np
import pandas as pd
import pytest

import seemax
from seemax.cli import main

import oracle
from project import SUMMARY, Project

OLD = oracle.DATA / "release-0.4"
RULES = "all channels solve score compile measure summary claims tables plot export"

pytestmark = pytest.mark.usefixtures("scratch_folder")


def test_public_names():
    assert set(seemax.__all__) >= {"Trial", "see", "secrecy_rates"}
    of_a_trial = {field.name for field in dataclasses.fields(seemax.Trial)}
    assert of_a_trial >= {"result", "channels", "task", "options", "rng"}
    inspect.signature(seemax.Task.optimise).bind(None, scheme="srm", beams="secrecy", gap=0.1)
    for function in (seemax.see, seemax.secrecy_rates):
        inspect.signature(function).bind(channels={}, precoders={}, eavesdroppers=2)


def test_the_see_and_the_rates_of_a_batch():
    channels = seemax.draw(realisations=2, seed=1, distance_ce_m=900)
    precoders = {"w_s": np.full((2, 8, 4), 0.25 + 0j)}
    assert seemax.see(channels, precoders) == pytest.approx([0.13752859, 0.12862973])
    primary, cognitive = seemax.secrecy_rates(channels, precoders)
    assert primary.shape == cognitive.shape == (2, 8)
    assert cognitive[0, 0] == pytest.approx(0.44855625)


def test_numbers_without_the_primary_network():
    def first(scheme, **settings):
        settings["primary_network"] = False
        return seemax.solve(seemax.draw(realisations=1, **settings), scheme, **settings)[0]

    assert first("icsi_seem").see == pytest.approx(0.2525864, rel=1e-4)
    assert first("scsi_seem", engine="global").see == pytest.approx(0.1647100, rel=1e-4)
    assert first("icsi_seem", beams="covariance", eavesdroppers=2).see >= 0.995 * 0.2904643
    assert 0.2904643 < first("capacity_bound", eavesdroppers=2).upper_bound <= 0.2905680


def test_a_stored_run_opens_with_its_measures():
    table = seemax.load("old", folder=OLD / "run")
    assert list(table.see[:4]) == pytest.approx([0.06973886, 0.1287589, 0.04746424, 0.14509991])
    assert list(table.upper_bound[4:]) == pytest.approx([0.20420464, 0.3094081])
    radiated_w = [4.79748029, np.nan, 15, 15, np.nan, np.nan]
    assert list(table.radiated) == pytest.approx(radiated_w, nan_ok=True)
    assert (set(table.scale), table.watts[0], set(table.primary_network)) == ({3}, 2, {False})
    stored = seemax.solve(table.channel_file[2], "equal", primary_network=False)
    assert [result.see for result in stored] == pytest.approx(list(table.see[2:4]))


def test_its_study_runs_in_its_folder_and_gives_its_summary(tmp_path):
    shutil.copytree(OLD / "run", tmp_path / "run")
    project = Project(tmp_path / "run")
    project.run("study.yaml", SUMMARY)
    old, new = pd.read_csv(OLD / "run" / SUMMARY), pd.read_csv(project.folder / SUMMARY)
    pd.testing.assert_frame_equal(new.iloc[:, : old.shape[1]], old, rtol=1e-3, atol=1e-4)


def test_the_rules_keep_their_names(tmp_path):
    listed = Project(tmp_path).seemax("run", "--list-rules").splitlines()
    assert {line.partition(" ")[0] for line in listed} >= set(RULES.split())


@pytest.mark.parametrize("suffix", ["mat", "h5", "npz"])
def test_drawn_files_bring_their_settings_and_exported_answers_open(suffix):
    scored = seemax.evaluate(OLD / f"drawn.{suffix}", OLD / "solved.h5")
    assert [result.see for result in scored] == pytest.approx([0.05274649, 0.06284777])
    assert [result.see_realised for result in scored] == pytest.approx([0.0229655, 0.03468489])


def test_the_recorded_settings_hold_among_the_arrays_too():
    with np.load(OLD / "drawn.npz") as file:
        arrays = dict(file)
    assert "recorded_settings" in arrays
    scored = seemax.evaluate(arrays, OLD / "solved.h5")
    assert scored[0].see == pytest.approx(0.05274649)


def test_exported_columns_keep_their_places(tmp_path):
    assert main(["solve", str(OLD / "drawn.npz"), "--set=engine=global", "-o", "new.csv"]) == 0
    exported = list(pd.read_csv(OLD / "solved.csv"))
    assert list(pd.read_csv(tmp_path / "new.csv"))[: len(exported)] == exported


def test_its_one_user_is_the_least():
    table = seemax.load("old", folder=OLD / "run")
    assert list(table.least_user_rate[:4]) == list(table.secrecy_rate_realised[:4])
    oldest = seemax.load(oracle.DATA / "solution-format-1.h5")
    assert list(oldest.least_user_rate) == list(oldest.secrecy_rate_realised)
    assert min(table.least_user_rate[0], oldest.least_user_rate[0]) > 0


@pytest.mark.parametrize(
    ("option", "measure", "measures_option"),
    [
        ("cognitive_users", "least_user_rate", "cu_antennas"),
        ("least_user_rate", "cu_antennas", "cognitive_users"),
    ],
)
def test_options_and_measures_keep_names_that_seemax_took_later(
    tmp_path, option, measure, measures_option
):
    (tmp_path / "mine.py").write_text(
        f"def allocate(task, {option}):\n    return {{'p_s': [0.1 * {option}] * 8}}\n"
        f"def judge(trial, {measures_option}):\n    return {measures_option}\n"
    )
    study = {
        "realisations": 1,
        "methods": {"mine": {"function": "mine.py:allocate"}},
        "measures": {measure: {"function": "mine.py:judge", "options": {measures_option: 7}}},
        "experiments": {"a": {"sweep": {option: [2, 3]}, "schemes": ["mine"], "plot": measure}},
    }
    Project(tmp_path, study).run()
    table, summary = seemax.load("a", folder=tmp_path), pd.read_csv(tmp_path / SUMMARY)
    assert (list(table[option]), list(table.cbs_power_w)) == ([2, 3], pytest.approx([1.6, 2.4]))
    assert list(table[measure]) == list(table[measures_option]) == [7, 7]
    assert list(summary[f"{measure}_mean"]) == list(pd.read_csv(tmp_path / "figures/a.csv").mine)
    assert list(summary[f"{measure}_mean"]) == [7, 7]
    assert list(table.result_least_user_rate) == list(table.secrecy_rate_realised)
    assert list(table.setting_cognitive_users) == [1, 1]
    if measure != "least_user_rate":
        assert list(summary.least_user_rate_mean) == pytest.approx(list(table.secrecy_rate))
