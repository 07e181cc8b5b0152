"""Users' measures in the pipeline."""

import numpy as np
import pandas as pd
import pytest

import seemax

from project import SUMMARY, Project, solved

MEASURES = """
import numpy as np

def heard(trial, scale=1):
    if trial.task.realisation == 1 and trial.options:
        return None
    amplitudes = np.sum(trial.channels["h_ce"][:, 0] * trial.result.v_s, axis=1)
    return scale * abs(amplitudes) ** 2 @ trial.result.p_s / trial.task.noise_w

def noisy(trial):
    assert not np.allclose(trial.channels["h_ce"] / trial.task.channels["h_ce"], 1)
    return trial.rng.random() + (trial.task.rng.random() > 2)
"""
EXPERIMENT = {"schemes": ["mine", "eem", "capacity_bound"], "baseline": "eem", "gain_in": "heard"}
CONFIG = {
    "realisations": 4,
    "ed_csi_error": 0.1,
    "methods": {"mine": {"function": "mine.py:f", "options": {"watts": 0.5}}},
    "measures": {
        "heard": {"function": "judge.py:heard", "label": "Heard & leaked"},
        "noisy": "judge.py:noisy",
    },
    "experiments": {
        "a": EXPERIMENT | {"sweep": {"scale": [1, 3]}, "x": "heard", "plot": ["see", "gain"]},
        "b": {"kind": "cdf", "schemes": ["mine"], "plot": "heard"},
        "c": {
            "kind": "heatmap",
            "sweep": {"scale": [1, 3]},
            "curves": {"watts": [0.5, 1]},
            "schemes": ["mine"],
            "plot": "heard",
        },
    },
}


def measured(written):
    return {path.split("/")[2] for path in written if path.startswith("results/measures")}


@pytest.fixture
def project(tmp_path):
    (tmp_path / "judge.py").write_text(MEASURES)
    (tmp_path / "mine.py").write_text("def f(task, watts): return {'p_s': [watts] * 8}")
    return Project(tmp_path, CONFIG)


def test_a_measure_is_a_column_like_any_other(project):
    project.run("all", "figures/a.tex")
    table = seemax.load("a", folder=project.folder).query("scale == 3")
    mine, base = (table[table.scheme == name].heard.to_numpy() for name in ("mine", "eem"))
    channels = seemax.draw(realisations=4)
    h, g = channels["h_cc"], channels["h_ce"][:, :, 0]
    gains = abs(np.sum(g * h.conj(), axis=2)) ** 2 / np.sum(abs(h) ** 2, axis=2) / 10**-13.4
    expected = np.where(np.arange(4) == 1, np.nan, 3 * 0.5 * gains.sum(axis=1))
    assert mine == pytest.approx(expected, nan_ok=True)

    row = project.summary()[1]
    assert (float(row["heard_mean"]), row["heard_n"]) == (pytest.approx(np.nanmean(expected)), "3")
    gain = 100 * (np.nansum(mine) / base[[0, 2, 3]].sum() - 1)
    drawn = {name: pd.read_csv(project.folder / f"figures/{name}.csv") for name in "abc"}
    assert drawn["a"].mine_gain[1] == pytest.approx(gain)
    assert drawn["a"].mine_heard_mean[1] == pytest.approx(np.nanmean(expected))
    assert list(drawn["b"].heard) == pytest.approx(np.sort(expected)[:3] / 3)
    assert drawn["c"].mine_watts_1[1] == pytest.approx(2 * np.nanmean(expected))
    assert "mine: 2 of 8 results have no value of Heard & leaked" in " ".join(
        project.output.split()
    )
    assert rb"Gain in Heard \& leaked over EEM (\%)" in project.read("figures/a.tex")


def test_an_edit_measures_again_and_solves_nothing(project):
    project.configure(CONFIG | {"experiments": {"a": {"schemes": ["mine", "equal"]}}})
    project.run(SUMMARY)
    first = project.read(SUMMARY)
    (project.folder / "judge.py").touch()
    assert not project.run(SUMMARY)
    project.run(SUMMARY, "--cores=1", "--set", "seeds_per_job=3")
    assert project.read(SUMMARY) == first
    (project.folder / "judge.py").write_text(MEASURES.replace("scale=1", "scale=2"))
    written = project.run(SUMMARY)
    assert (solved(written), measured(written)) == ([], {"heard", "noisy"})
    assert project.read(SUMMARY) != first
    project.seemax("prune", "--delete")
    assert len(list(project.folder.glob("results/measures/*/*/*.h5"))) == 4
    assert not project.unsolved()

    (project.folder / "judge.py").write_text(MEASURES.replace("scale * ", "1 / 0 * "))
    process = project.start("run", SUMMARY, "--cores=1")
    output = process.communicate()[0]
    assert (process.returncode, output.count('File "')) == (1, 1)
    assert all(word in output for word in ('judge.py", line 8', "ZeroDivision", "realisation 0"))


def test_the_table_has_the_target_that_a_measures_option_set(tmp_path):
    (tmp_path / "m.py").write_text("def f(trial, target_rate): return target_rate")
    experiment = {"schemes": ["equal"], "sweep": {"target_rate": [1, 2]}}
    config = {"realisations": 1, "measures": {"m": "m.py:f"}, "experiments": {"a": experiment}}
    Project(tmp_path, config).run("results/summary.csv")
    table = seemax.load("a", folder=tmp_path)
    assert list(table.target_rate) == list(table.m) == [1, 2]
