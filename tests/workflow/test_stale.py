"""A solution that is made again, with other numbers, must outdate all that was computed from it."""

import os
import shutil
import time

import pytest

from project import SUMMARY, Project

# The method reads a file that the study does not list, so its solution keeps its path.
MINE = """
from pathlib import Path

def send(task): return {"p_s": [float(Path("watts.txt").read_text()) / 8] * 8}
def radiated(trial): return trial.result.p_s.sum()
def draw(scene):
    return {k: 1e-7 * float(Path("watts.txt").read_text()) * h for k, h in scene.fading.items()}
"""
CONFIG = {
    "realisations": 2,
    "methods": {"mine": "mine.py:send"},
    "measures": {"radiated": "mine.py:radiated"},
    "experiments": {"a": {"schemes": "mine"}},
}


def started(folder, config):
    project = Project(folder, config)
    (folder / "mine.py").write_text(MINE)
    (folder / "watts.txt").write_text("1")
    project.run(SUMMARY)
    (folder / "watts.txt").write_text("2")
    return project


def solution_of(project):
    [path] = project.folder.glob("results/solutions/*/*/*.h5")
    return path


def reported_w(project):
    [row] = project.summary()
    return float(row["cbs_power_w_mean"]), float(row["radiated_mean"])


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    return started(tmp_path_factory.mktemp("finished"), CONFIG)


@pytest.fixture(scope="module")
def solved_again(finished, tmp_path_factory):
    project = finished.copy_into(tmp_path_factory.mktemp("solved_again"))
    path = solution_of(project)
    path.unlink()
    project.run(path.relative_to(project.folder))
    return project


@pytest.mark.parametrize("age_s", [0, 3600], ids=["as it is", "dated back, as by a copy"])
def test_a_solution_from_an_earlier_run(solved_again, tmp_path, age_s):
    project = solved_again.copy_into(tmp_path)
    os.utime(solution_of(project), (time.time() - age_s,) * 2)
    project.run(SUMMARY)
    assert reported_w(project) == (2, 2)


def test_measures_that_come_back_from_a_backup(solved_again, tmp_path):
    project = solved_again.copy_into(tmp_path)
    project.run(SUMMARY)
    measures = "results/measures"
    shutil.copytree(solved_again.folder / measures, project.folder / measures, dirs_exist_ok=True)
    project.run(SUMMARY)
    assert reported_w(project) == (2, 2)
    assert not project.run(SUMMARY)


def test_a_solution_that_is_forced_in_the_same_run(finished, tmp_path):
    project = finished.copy_into(tmp_path)
    project.run(SUMMARY, "--forcerun", "solve")
    assert reported_w(project) == (2, 2)


def test_a_new_date_alone_measures_nothing_again(finished, tmp_path):
    project = finished.copy_into(tmp_path)
    shutil.rmtree(project.folder / ".snakemake")
    solution_of(project).touch()
    project.run(SUMMARY, "--full-output")
    assert "rule measure" not in project.output
    assert reported_w(project) == (1, 1)


def test_a_summary_follows_a_solution_whatever_its_date(tmp_path):
    project = started(tmp_path, CONFIG | {"measures": None})
    project.run(solution_of(project).relative_to(tmp_path), "--force")
    os.utime(solution_of(project), (time.time() - 3600,) * 2)
    project.run(SUMMARY)
    assert float(project.summary()[0]["cbs_power_w_mean"]) == 2


def test_a_measure_warns_of_channels_that_were_made_again_with_other_numbers(tmp_path):
    experiments = {"a": {"schemes": "equal", "channels": "mine.py:draw"}}
    project = started(tmp_path, CONFIG | {"experiments": experiments})
    for folder in ("channels", "measures"):
        shutil.rmtree(tmp_path / "results" / folder)
    assert "other channels" not in project.output
    project.run(SUMMARY)
    assert "were solved on other channels" in project.output
