"""A job is forked from the server, but must behave like a program that has just started."""

import gzip
import json
import os
import signal
import subprocess
import sys
import textwrap
import time

import psutil
import pytest

from project import heed_ctrl_c

# A stand-in for Snakemake. It runs each function of stage.py that the command line names.
RUNNER = """
import sys
from seemax.pipeline import preloads
from seemax.pipeline.jobs.client import JobError, run_job

for name in sys.argv[1:]:
    try:
        run_job(f"stage:{name}", log=[f"{name}.log"], **{"threads": 1, "resources": {}} | KEYWORDS)
    except JobError as error:
        print(error)
"""
CALLS_MINE = """
    from seemax.user_code.finding import find_function
    from seemax.user_code.importing import imported
    def work():
        with imported(find_function("mine.py:work")) as function:
            function()
"""
SLEEPS = """
    import pathlib, subprocess, time
    def sleeps():
        subprocess.Popen(["sleep", "60"])
        pathlib.Path("started").touch()
        time.sleep(60)
"""


def start(folder, stage, *names, keywords="{}", **environment):
    (folder / "lib").mkdir()
    (folder / "lib/stage.py").write_text(textwrap.dedent(stage))
    return subprocess.Popen(
        [sys.executable, "-Pc", RUNNER.replace("KEYWORDS", keywords), *names],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(folder / "lib")} | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
        preexec_fn=heed_ctrl_c,
    )


def output_of(*arguments, **options):
    return start(*arguments, **options).communicate(timeout=120)[0]


def sleeping(folder):
    """The runner, and its server, its job and the job's own process."""
    runner = start(folder, SLEEPS, "sleeps")
    while not (folder / "started").exists():
        assert runner.poll() is None
        time.sleep(0.02)
    return runner, psutil.Process(runner.pid).children(recursive=True)


def still_running(processes):
    _, alive = psutil.wait_procs(processes, timeout=0.2)
    return [process for process in alive if process.status() != psutil.STATUS_ZOMBIE]


def test_jobs_share_imports_but_no_state_and_no_random_numbers(tmp_path):
    stage = """
        import os, random, numpy.random
        LOADED_BY, calls = os.getpid(), []
        def first():
            calls.append(1)
            print([LOADED_BY, len(calls), os.getpid(), random.random(), numpy.random.rand()])
        second = first
    """
    assert output_of(tmp_path, stage, "first", "second") == ""
    first, second = (json.loads((tmp_path / f"{n}.log").read_text()) for n in ("first", "second"))
    assert first[:2] == second[:2] == [first[0], 1]
    assert all(ours != theirs for ours, theirs in zip(first[2:], second[2:], strict=True))


@pytest.mark.parametrize("threads", [1, 2])
def test_a_job_has_the_rules_threads_and_temporary_folder(tmp_path, threads):
    stage = """
        import json, os, tempfile, scipy.linalg, threadpoolctl
        tempfile.gettempdir()
        def report():
            counts = {pool["num_threads"] for pool in threadpoolctl.threadpool_info()}
            print(json.dumps([*counts, os.environ["OMP_NUM_THREADS"], tempfile.gettempdir()]))
    """
    keywords = repr({"threads": threads, "resources": {"tmpdir": str(tmp_path)}})
    output_of(tmp_path, stage, "report", keywords=keywords, OPENBLAS_NUM_THREADS="4")
    reported = json.loads((tmp_path / "report.log").read_text())
    assert reported == [threads, str(threads), str(tmp_path)]


def test_the_server_has_no_thread_and_no_stray_library_when_it_forks(tmp_path):
    for library in ("random", "numpy", "select"):
        (tmp_path / f"{library}.py").write_text("raise SystemExit('a stray file')")
    stage = """
        import sys, psutil
        def report():
            server = psutil.Process().parent()
            print(server.num_threads(), {"numba", "clarabel"} <= set(sys.modules))
    """
    modules = "[*preloads.USUAL, 'seemax.pipeline.stages.ready_numba', 'clarabel', 'scs']"
    output = output_of(
        tmp_path, stage, "report", keywords=f"dict(preload={modules})", OPENBLAS_NUM_THREADS="4"
    )
    assert (output, (tmp_path / "report.log").read_text()) == ("", "1 True\n")


def test_a_job_with_a_users_file_ends_as_a_program_does(tmp_path):
    mine = """
        import atexit, ctypes, gzip, threading
        trace = gzip.open("trace.gz", "wt")
        def work():
            trace.write("never closed")
            atexit.register(print, "exit handler")
            threading.Timer(0.2, print, ["late thread"]).start()
            ctypes.CDLL(None).puts(b"from C")
    """
    (tmp_path / "mine.py").write_text(textwrap.dedent(mine))
    assert output_of(tmp_path, CALLS_MINE, "work") == ""
    lines = (tmp_path / "work.log").read_text().splitlines()
    assert sorted(lines) == ["exit handler", "from C", "late thread"]
    assert gzip.decompress((tmp_path / "trace.gz").read_bytes()) == b"never closed"


def test_matplotlibs_temporary_folder_outlives_a_job(tmp_path):
    (tmp_path / "mine.py").write_text(
        "import os, matplotlib\n"
        "def work(): print(os.path.isdir(folder := matplotlib.get_configdir()), folder)"
    )
    (tmp_path / "file").touch()
    options = {"keywords": "dict(preload=['matplotlib'])", "MPLCONFIGDIR": str(tmp_path / "file/x")}
    output = output_of(tmp_path, CALLS_MINE, "work", "work", **options)
    was_there, folder = (tmp_path / "work.log").read_text().split()
    assert (was_there, os.access(folder, os.F_OK)) == ("True", False)
    assert "Traceback" not in output


def test_each_failure_is_named_and_the_next_job_runs(tmp_path):
    stage = """
        import os
        from seemax import InputError
        def refuses(): raise InputError("Give a number.")
        def dies(): os.kill(os.getpid(), 9)
        def ends_the_server(): os.kill(os.getppid(), 9)
        def interrupts_the_server(): os.kill(os.getppid(), 2)
        def works(): print("done")
    """
    names = "refuses", "dies", "ends_the_server", "interrupts_the_server", "works"
    output = output_of(tmp_path, stage, *names)
    assert output.splitlines() == [
        "Error: Give a number.",
        "The job ended with the exit code 1.",
        *["The job was ended by SIGKILL."] * 2,
        "The job was ended by SIGINT.",
    ]
    assert (tmp_path / "works.log").read_text() == "done\n"


def test_kill_9_of_snakemake_alone_leaves_no_process(tmp_path):
    runner, others = sleeping(tmp_path)
    assert len(others) == 3
    runner.kill()
    runner.communicate(timeout=20)  # It returns once no process holds the pipe.
    assert not still_running(others)


def test_ctrl_c_leaves_no_process(tmp_path):
    runner, others = sleeping(tmp_path)
    os.killpg(runner.pid, signal.SIGINT)
    assert "server.py" not in runner.communicate(timeout=20)[0]
    assert not still_running(others)
