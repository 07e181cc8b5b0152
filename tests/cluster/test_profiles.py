"""Both cluster profiles against a real SLURM. Run these with `make test-cluster`."""

import os
import re
from pathlib import Path

import pytest

from project import ROOT, SUMMARY, Project, small

EXPERIMENT = {
    "sweep": {"subcarriers": [4, 64]},
    "curves": {"engine": ["conic", "global"]},
    "schemes": ["icsi_seem", "equal"],
}
WEAK = {"set": {"pu_min_rate": 5, "realisations": 1}, "schemes": ["water"]}
WEAK |= {"channels": {"function": f"{ROOT}/examples/geometry.py:draw"}}
CONFIG = small(
    realisations=3,
    seeds_per_job=1,
    methods={"water": {"function": f"{ROOT}/examples/water_filling.py:allocate"}},
    experiments={"a": EXPERIMENT, "weak": WEAK},
)
MEASURED = small(measures={"peak": "peak.py:watts"}, seeds_per_job=2)
SUBMIT = "sbatch --parsable --mem={resources.mem_mb} --time={resources.runtime} --output=/dev/null"
# The test cluster keeps no accounts, and its jobs are short.
OPTIONS = {
    "slurm": ["--slurm-status-command=squeue", "--slurm-init-seconds-before-status-checks=2"],
    "cluster-generic": ["--cluster-generic-submit-cmd", SUBMIT],
}

pytestmark = pytest.mark.cluster


def completed_jobs():
    log = Path(os.environ["SEEMAX_SLURM_DIR"]) / "completed.txt"
    return log.read_text().splitlines() if log.exists() else []


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("local"), CONFIG)
    project.run(SUMMARY)
    return project


@pytest.mark.parametrize("profile", list(OPTIONS))
def test_a_cluster_gives_the_numbers_of_a_local_run(local, tmp_path, profile):
    project, earlier = Project(tmp_path, CONFIG), len(completed_jobs())
    options = ["--profile", f"profiles/{profile}", *OPTIONS[profile]]
    output = project.seemax("run", *options, "--seconds-between-status-checks=2")
    assert output.count("water: 1 of 1 results break a minimum secrecy rate") == 1
    assert project.read(SUMMARY) == local.read(SUMMARY)
    jobs = completed_jobs()[earlier:]
    assert 1 <= len(jobs) <= 2  # Thirteen solves, in groups of eight.
    assert all(700 < int(re.search(r"mem=(\d+)M", job)[1]) < 800 for job in jobs)


def test_measures_run_on_the_cluster_too(tmp_path):
    projects = [Project(tmp_path / name, MEASURED) for name in ("near", "far")]
    for project in projects:
        (project.folder / "peak.py").write_text("def watts(trial): return trial.result.p_s.max()")
    projects[0].run(SUMMARY)
    earlier = len(completed_jobs())
    options = ["--profile=slurm", *OPTIONS["slurm"], "--seconds-between-status-checks=2"]
    projects[1].seemax("run", SUMMARY, *options)
    assert projects[1].read(SUMMARY) == projects[0].read(SUMMARY)
    assert len(completed_jobs()) - earlier >= 2  # The solves, and then the measures.


@pytest.mark.parametrize("profile", list(OPTIONS))
def test_a_design_is_searched_and_measured_on_the_cluster_too(tmp_path, profile):
    study = [ROOT / "examples/drone.yaml", "--set", "realisations=1", SUMMARY]
    near, far = Project(tmp_path / "near"), Project(tmp_path / "far")
    near.run(*study)
    earlier = len(completed_jobs())
    options = [f"--profile={profile}", *OPTIONS[profile], "--seconds-between-status-checks=2"]
    far.seemax("run", *study, *options)
    assert far.read(SUMMARY) == near.read(SUMMARY)
    assert len(completed_jobs()) > earlier


def test_a_failed_job_is_retried_with_more_memory(tmp_path):
    project, earlier = Project(tmp_path, small()), len(completed_jobs())
    # This submit command sends a broken copy of the first job script.
    submit = tmp_path / "submit.sh"
    submit.write_text(
        '[ -e failed ] || { touch failed; sed -i "s/-m snakemake/-m absent/" "${@: -1}"; }\n'
        f'{SUBMIT.split()[0]} "$@"\n'
    )
    command = SUBMIT.replace("sbatch", f"bash {submit}")
    project.seemax(
        "run", SUMMARY, "--profile=cluster-generic", "--cluster-generic-submit-cmd", command
    )
    first, second = (int(re.search(r"mem=(\d+)M", job)[1]) for job in completed_jobs()[earlier:])
    assert second == 2 * first
    assert len(project.summary()) == 2
