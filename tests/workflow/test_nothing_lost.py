import json
import os
import resource
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import h5py
import numpy as np
import pytest

from project import SUMMARY, Project, heed_ctrl_c, heeding_permissions, small, solved

OUTPUTS = (SUMMARY, "figures/a.pdf", "figures/a.png")
CONFIG = small(realisations=6, seeds_per_job=2)


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("undisturbed"), CONFIG)
    project.run()
    return project


def test_block_size_and_cores_change_no_byte(undisturbed, tmp_path):
    project = Project(tmp_path, CONFIG | {"seeds_per_job": 5})
    project.run("--cores=1")
    assert [project.read(path) for path in OUTPUTS] == [undisturbed.read(path) for path in OUTPUTS]


def test_kill_9_keeps_finished_work(undisturbed, tmp_path):
    project = Project(tmp_path, CONFIG)
    process = project.start("run", "--cores=1", start_new_session=True)
    while len(list(tmp_path.glob("results/solutions/*/*/*.h5"))) < 3:
        assert process.poll() is None
        time.sleep(0.02)
    os.killpg(process.pid, signal.SIGKILL)
    process.communicate()
    project.run("--unlock")
    shutil.rmtree(tmp_path / "results/channels")
    assert len(solved(project.run())) in (3, 4)  # The third may not have been marked as done.
    assert project.read(SUMMARY) == undisturbed.read(SUMMARY)


def test_one_ctrl_c_ends_a_run(tmp_path):
    slow = {"set": {"start": "zero", "solver": "scs", "subcarriers": 64}, "schemes": ["icsi_seem"]}
    project = Project(tmp_path, {"experiments": {"a": slow}})
    process = project.start("run", start_new_session=True, preexec_fn=heed_ctrl_c)
    while not any(path.stat().st_size for path in tmp_path.glob("logs/solve/*/*/*.log")):
        assert process.poll() is None
        time.sleep(0.1)
    time.sleep(1)
    os.killpg(process.pid, signal.SIGINT)
    try:
        output = process.communicate(timeout=30)[0]  # The job would take many minutes.
    finally:
        process.kill()
    assert process.returncode == 130
    assert "Finished work is kept: run the same command" in output
    assert not any(word in output for word in ("Traceback", "Error"))
    assert not solved(project.files())


def test_a_killed_job_is_named(tmp_path):
    (tmp_path / "mine.py").write_text("import os\ndef f(task): os.kill(os.getpid(), 9)")
    project = Project(
        tmp_path,
        small(methods={"m": "mine.py:f"}, experiments={"a": {"schemes": "m"}}),
    )
    project.run(SUMMARY, succeeds=False)
    assert "killed, probably for lack of memory" in project.output
    assert max(map(len, project.output.splitlines())) < 200


def test_a_cache_that_cannot_be_written_is_named_once(tmp_path):
    (tmp_path / "file").touch()
    project = Project(tmp_path, small(seeds_per_job=2), NUMBA_CACHE_DIR=str(tmp_path / "file/x"))
    project.run(SUMMARY)
    assert project.output.count("NUMBA_CACHE_DIR") == 1


@pytest.mark.parametrize("closed", ["work", "work/.snakemake", "work/results", "cache"])
def test_a_folder_that_cannot_be_written_is_named(tmp_path, closed):
    project = Project(tmp_path / "work", small(), XDG_CACHE_HOME=str(tmp_path / "cache"))
    (tmp_path / closed).mkdir(exist_ok=True)
    (tmp_path / closed).chmod(0o555)
    command = heeding_permissions([sys.executable, "-m", "seemax", "run"])
    done = subprocess.run(
        command, cwd=project.folder, env=project.environment, capture_output=True, text=True
    )
    assert done.returncode == 1
    assert "Permission denied" in done.stderr
    assert f"{Path(closed).name}/" in done.stderr
    assert "Traceback" not in done.stderr
    assert len(done.stderr.splitlines()) < 15


def test_a_write_that_fails_halfway_leaves_no_file(undisturbed, tmp_path):
    """A limit on file size cuts a write short, as a full disk does."""
    project = Project(tmp_path, CONFIG)

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (12_000, 12_000))

    project.run(SUMMARY, succeeds=False, preexec_fn=limit)
    assert "Cannot write results/" in project.output
    assert not [path for path in project.files() if path.endswith((".h5", ".partial"))]
    project.run(SUMMARY)
    assert project.read(SUMMARY) == undisturbed.read(SUMMARY)


@pytest.mark.parametrize("damage", ["cut short", "one bit"])
def test_a_damaged_file_is_named_with_the_remedy(tmp_path, damage):
    project = Project(tmp_path, small())
    victim = next(path for path in project.run(SUMMARY) if "icsi_seem" in path)
    expected, content = project.read(SUMMARY), bytearray(project.read(victim))
    with h5py.File(tmp_path / victim) as file:
        content[file["see"].id.get_chunk_info(0).byte_offset] ^= 1
    (tmp_path / victim).write_bytes(content[:999] if damage == "cut short" else content)
    project.run(SUMMARY, succeeds=False)
    assert f"{victim} is damaged. Delete it" in project.output
    (tmp_path / victim).unlink()
    assert solved(project.run(SUMMARY)) == ["icsi_seem"]
    assert project.read(SUMMARY) == expected


def test_results_record_their_origin_and_the_summary_follows_from_them(undisturbed):
    see = []
    for path in sorted(undisturbed.folder.glob("results/solutions/icsi_seem/*/*.h5")):
        with h5py.File(path) as file:
            assert (file.attrs["format_version"], file.attrs["seed"]) == (4, 2018)
            assert json.loads(file.attrs["settings"])["cbs_power_dbm"] == 30
            assert json.loads(file.attrs["versions"])["numpy"] == np.__version__
            see += list(file["see"])
    assert f"numpy {np.__version__}".encode() in undisturbed.read("results/tables.html")
    row = undisturbed.summary()[0]
    assert (row["scheme"], row["n"], row["n_converged"]) == ("icsi_seem", "6", "6")
    assert float(row["see_mean"]) == pytest.approx(np.mean(see))
    assert float(row["see_ci95"]) == pytest.approx(2.5706 * np.std(see, ddof=1) / 6**0.5, rel=1e-4)
