"""Each run leaves its study behind, and that file repeats the run."""

import shutil

import yaml

from project import SUMMARY, Project, small, solved

STUDY = "results/study.yaml"


def test_the_study_follows_each_run_and_repeats_it_elsewhere(tmp_path):
    config = small(methods={"mine": "mine.py:f"}, experiments={"a": {"schemes": ["mine", "eem"]}})
    here, there = Project(tmp_path / "here", config), Project(tmp_path / "there", {"seed": 3})
    (here.folder / "mine.py").write_text("def f(task): return {'p_s': task.rng.random(8)}")

    here.run("figures/a.csv", "--set", "cbs_power_dbm=35")
    assert yaml.safe_load(here.read(STUDY))["cbs_power_dbm"] == 35
    assert f"to repeat this run: {STUDY}" in here.output
    here.run(SUMMARY, "--set", "seed=1")
    written = yaml.safe_load(here.read(STUDY))
    assert (written["cbs_power_dbm"], written["seed"]) == (40, 1)

    for file in (STUDY, "mine.py"):
        shutil.copy(here.folder / file, there.folder)
    there.run("study.yaml", SUMMARY)
    assert (there.read(SUMMARY), there.read(STUDY)) == (here.read(SUMMARY), here.read(STUDY))

    assert not solved(here.run(STUDY, SUMMARY))
    assert here.read(STUDY) == there.read(STUDY)


def test_a_dry_run_a_listing_and_a_failed_run_leave_the_study_alone(tmp_path):
    (tmp_path / "mine.py").write_text("def f(task): assert task.settings.seed != 1; return {}")
    project = Project(
        tmp_path, small(methods={"m": "mine.py:f"}, experiments={"a": {"schemes": "m"}})
    )
    project.run(SUMMARY)
    (tmp_path / STUDY).unlink()
    project.run(SUMMARY, "--dry-run")
    project.run(SUMMARY, "--summary")
    assert project.start("run", SUMMARY, "--set", "seed=1").wait() == 1
    assert not (tmp_path / STUDY).exists()
