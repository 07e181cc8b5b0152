"""Run `seemax` in a fork of a process that has its libraries loaded, and its jobs likewise.

Nearly all the time of a small run goes to starting Python. Here Snakemake, the rules and the jobs
are the real ones, and only those starts are saved. A test of signals, limits, terminals or
installations needs real processes, and uses `Project.start`.
"""

import atexit
import multiprocessing
import os
import shlex
import subprocess
import sys
import tempfile
import threading
from functools import cache
from multiprocessing.connection import wait
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

from seemax import cli
from seemax.pipeline import jobs


@cache
def _server():
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["preloaded"])
    with patch.dict(os.environ, PYTHONPATH=str(Path(__file__).parent)):
        starter = context.Process()
        starter.start()
    starter.join()
    return context


def _as_a_program(main, arguments, folder, stdout, stderr):
    os.chdir(folder)
    for stream, path in ((1, stdout), (2, stderr)):
        os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_APPEND), stream)
    atexit._clear()
    try:
        sys.exit(main(*arguments))
    finally:
        atexit._run_exitfuncs()  # A run's last words. multiprocessing would skip them.


def _start(*program):
    process = _server().Process(target=_as_a_program, args=program)
    process.start()
    return process


def _command(arguments, to_the_test):
    """Snakemake has threads, and so cannot fork. It asks the test to run each job."""
    one_at_a_time = threading.Lock()

    def popen(command, **_):
        *words, redirection = shlex.split(command.partition(jobs.__name__)[2])
        with one_at_a_time:
            to_the_test.send((words, Path.cwd(), redirection.removeprefix(">")))
            code = to_the_test.recv()
        return SimpleNamespace(wait=lambda: code)

    with patch("snakemake.shell.sp", SimpleNamespace(**vars(subprocess) | {"Popen": popen})):
        return cli.main(arguments)


def seemax(arguments, folder):
    """The exit code, and all that was printed."""
    ours, theirs = multiprocessing.Pipe()
    with tempfile.NamedTemporaryFile("r") as output:
        command = _start(_command, (arguments, theirs), folder, output.name, output.name)
        while ours in wait([ours, command.sentinel]):
            job = _start(jobs.main, *ours.recv(), output.name)
            job.join()
            ours.send(job.exitcode)
        command.join()
        return command.exitcode, output.read()
