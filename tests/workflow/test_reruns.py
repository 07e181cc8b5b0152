"""What each kind of edit causes to be solved again."""

import os
import shutil
import subprocess
import sys
import time

import pytest

from project import SUMMARY, Project, copy_of_the_source, drew_channels, small, solved

FIGURES = {"figures/a.pdf", "figures/a.png"}
TYPED = """
realisations: 4
seeds_per_job: 3
tolerance: 0.001
pbs_power_dbm: 30
circuit_power_dbm: 40
experiments:
  a: {sweep: {cbs_power_dbm: [20, 30]}, schemes: [icsi_seem, equal]}
"""
EVERY_BLOCK = ["equal"] * 4 + ["icsi_seem"] * 4


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("finished"), TYPED)
    assert solved(project.run()) == EVERY_BLOCK
    return project


@pytest.fixture
def project(finished, tmp_path):
    return finished.copy_into(tmp_path)


def test_edits_that_change_nothing(project):
    assert project.run() == set()
    project.configure(
        "experiments:\n"
        "  a: {schemes: [ICSI-SEEM, equal], sweep: {cbs_power_dbm: [30.0, '20']}}\n"
        "pbs_power_dbm: 30.0\ntolerance: 1e-3\nseeds_per_job: 3\nrealizations: 4\n"
    )
    assert project.run() == set()


def test_several_targets_can_be_named_at_once(project):
    project.configure(TYPED.replace("[20, 30]", "[20]"))
    assert project.run(SUMMARY, "figures/a.png") >= {SUMMARY, *FIGURES}


def test_a_label_only_redraws(project):
    project.configure(TYPED.replace("a: {", "a: {label: New, "))
    written = project.run()
    assert written >= FIGURES
    assert not solved(written)


def test_one_more_sweep_point_or_scheme(project):
    project.configure(TYPED.replace("[20, 30]", "[20, 30, -2.5]"))
    written = project.run(SUMMARY)
    assert solved(written) == ["equal"] * 2 + ["icsi_seem"] * 2
    assert all("cbs-2.5" in path for path in written if "solutions" in path)
    project.configure(TYPED.replace("equal]", "equal, eem]"))
    assert solved(project.unsolved()) == ["eem"] * 4


def test_more_realisations(project):
    written = project.run(SUMMARY, "--config", "realisations=6")
    assert solved(written) == ["equal"] * 2 + ["icsi_seem"] * 2
    assert all(path.endswith("/3-5.h5") for path in written if path.endswith(".h5"))
    assert {row["n"] for row in project.summary()} == {"6"}


def test_a_setting_touches_only_the_cases_that_use_it(project):
    assert not project.unsolved(gap=0.01)
    assert solved(project.unsolved(solver="scs")) == ["icsi_seem"] * 4
    assert not drew_channels(project.unsolved(solver="scs"))
    assert drew_channels(project.unsolved(seed=1))


def test_swapped_values_and_the_way_back(project):
    original = {path: project.read(path) for path in (SUMMARY, *FIGURES)}
    written = project.run("--config", "pbs_power_dbm=40", "circuit_power_dbm=30")
    assert solved(written) == EVERY_BLOCK
    assert not drew_channels(written)
    assert all(project.read(path) != content for path, content in original.items())
    assert not solved(project.run())
    assert all(project.read(path) == content for path, content in original.items())


def test_a_dry_run_of_another_config_changes_nothing(project):
    assert project.run("--dry-run", "--config", "seed=1") == set()
    assert project.run() == set()


def test_results_copied_without_snakemakes_records(finished, tmp_path):
    project = Project(tmp_path, TYPED)
    # The least helpful order: every input ends up newer than what was made from it.
    for part in ("figures", "results/solutions", "results"):
        shutil.copytree(
            finished.folder / part, tmp_path / part, copy_function=shutil.copy, dirs_exist_ok=True
        )
    for path in tmp_path.glob("results/channels/*/*"):
        path.touch()
    assert not solved(project.run())
    shutil.rmtree(tmp_path / ".snakemake")
    project.configure(TYPED.replace("[20, 30]", "[20]"))
    assert project.run("figures/a.png") >= FIGURES
    assert project.read("figures/a.png") != finished.read("figures/a.png")


def test_deleted_channels_do_not_cost_finished_solutions(project):
    shutil.rmtree(project.folder / "results/channels")
    project.configure(TYPED.replace("equal]", "equal, eem]"))
    assert solved(project.run(SUMMARY)) == ["eem"] * 4


def test_a_finished_job_that_must_run_again_needs_no_stored_channels(project):
    original = project.read(SUMMARY)
    shutil.rmtree(project.folder / "results/channels")
    assert solved(project.run(SUMMARY, "--forcerun", "solve")) == ["icsi_seem"] * 4
    assert project.read(SUMMARY) == original


@pytest.mark.parametrize(
    "how", [["--report", "report.html"], ["--reporter=html", "--report-html-path=report.html"]]
)
def test_a_report_refuses_the_outputs_of_another_config(project, how):
    project.run(*how, "--config", "seed=1", succeeds=False)
    assert "made from another config" in project.output
    assert not (project.folder / "report.html").exists()
    project.run(*how)
    assert (project.folder / "report.html").exists()


@pytest.mark.parametrize("pattern", [SUMMARY, "**/*"])
def test_a_date_in_the_future_hides_nothing(project, pattern):
    original = project.read(SUMMARY)
    project.run("--set", "seed=1")
    for path in project.folder.glob(pattern):
        os.utime(path, (time.time() + 3600,) * 2)
    project.run("--full-output")
    assert "rule solve" not in project.output
    assert project.read(SUMMARY) == original
    assert solved(project.run(SUMMARY, "--set", "solver=scs")) == ["icsi_seem"] * 4


def test_a_figure_from_git_is_not_taken_for_finished(project):
    drawn = project.read("figures/a.png")
    (project.folder / "figures/a.png").write_bytes(b"checked out a moment ago")
    project.run("figures/a.png")
    assert project.read("figures/a.png") == drawn


def test_prune_deletes_what_is_not_needed_and_nothing_else(project):
    project.configure(TYPED.replace("[20, 30]", "[20]"))
    stale = {path for path in project.files() if "cbs30" in path}
    (project.folder / min(stale)).with_name("my notes.h5").write_text("mine")
    before = set(project.files())
    assert set(project.seemax("prune").splitlines()) >= stale
    (project.folder / "other.yaml").write_text(TYPED)
    project.seemax("prune", "--delete", "--configfile", "other.yaml")
    assert set(project.files()) == before
    project.configure(TYPED.replace("sweep: {cbs_power_dbm: [20, 30]}, ", ""))
    variants = ["--config", "cbs_power_dbm=20", "--config", "cbs_power_dbm=30"]
    assert "still needed" in project.seemax("prune", *variants)
    project.configure(TYPED.replace("[20, 30]", "[20]"))
    project.seemax("prune", "--delete")
    assert set(project.files()) == before - stale
    assert not solved(project.run(SUMMARY))


FOLDERS = """
from seemax.settings.declarations import Settings
from seemax.experiment.cases import Case
cases = [Case("icsi_seem", Settings(engine=name)) for name in ("conic", "global")]
print(*(case.folder for case in (*cases, Case("equal", Settings()))))
"""


def test_edits_to_the_code(tmp_path):
    source = copy_of_the_source(tmp_path / "source")
    config = small(experiments={"a": {"schemes": ["equal"]}})
    project = Project(tmp_path / "run", config, PYTHONPATH=str(source))

    def edit(path):
        with (source / "seemax" / path).open("a") as file:
            file.write("# edited\n")

    def folders():
        command = [sys.executable, "-c", FOLDERS]
        return set(subprocess.check_output(command, env=project.environment, text=True).split())

    project.run("figures/a.png")
    edit("analysis/figures/theme.py")
    written = project.run("figures/a.png")
    assert (written >= FIGURES, solved(written)) == (True, [])
    everything = ["conic", "global", "none"]
    after = folders()
    for path, engines in {
        "engines/conic/step.py": ["conic"],
        "engines/certified/tree.py": ["global"],
        "model/power.py": everything,
        "settings/declarations.py": everything,
        "bench/scoring.py": everything,
        "methods/own/forms.py": everything,
        "pipeline/closing.py": [],
    }.items():
        edit(path)
        before, after = after, folders()
        assert sorted(name.split("/")[1].split("-")[0] for name in after - before) == engines
