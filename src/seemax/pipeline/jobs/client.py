"""Snakemake's side of the job server: start the server, send it a job, and wait for the end."""

import atexit
import os
import pickle
import signal
import socket
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from seemax.pipeline.jobs.request import THREAD_VARIABLES, Job

# Snakemake sets these for a shell command, from the job's `tmpdir` resource.
_TEMPORARY_FOLDER_VARIABLES = ("TMPDIR", "TMP", "TEMPDIR", "TEMP")


class JobError(Exception):
    """A job's process did not end well. If it could, it has already said why."""


class _Server:
    """The server's process. It ends when `control` closes, and so even if Snakemake is killed."""

    def __init__(self, modules: Sequence[str]) -> None:
        self.control, servers_end = socket.socketpair()
        # With -P, a stray file in the working folder cannot stand in for a library.
        command = [sys.executable, "-P", "-m", "seemax.pipeline.jobs.server"]
        # A fork copies no thread, so the libraries must not start any in the server.
        one_thread = dict.fromkeys(THREAD_VARIABLES, "1")
        # Ctrl-C is held back until the server can take it without a traceback.
        held_before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            self.process = subprocess.Popen(
                [*command, str(servers_end.fileno()), *modules],
                pass_fds=[servers_end.fileno()],
                stdout=subprocess.DEVNULL,
                env=os.environ | one_thread,
            )
        finally:
            servers_end.close()
            signal.pthread_sigmask(signal.SIG_SETMASK, held_before)
        self._has_had_a_job = False
        atexit.register(self._stop)

    def _stop(self) -> None:
        self.control.close()
        if not self._has_had_a_job:  # It may still be loading libraries that nobody needs.
            self.process.terminate()
        self.process.wait()

    def run(self, job: Job) -> int:
        """The job's exit code, which is -N if the signal N ended it."""
        self._has_had_a_job = True
        ours, servers_end = socket.socketpair()
        with ours, ours.makefile("rb") as replies, suppress(ConnectionError):
            with servers_end:
                socket.send_fds(self.control, [b"j"], [servers_end.fileno()])
            ours.sendall(pickle.dumps(job))
            if reply := replies.readline():
                return int(reply)
        # The server has ended without a reply, and so the job has failed for the same reason.
        return self.process.wait() or 1


_server: _Server | None = None
_server_lock = threading.Lock()  # Snakemake runs each job in a thread.


def start_server(modules: Sequence[str] = ()) -> _Server:
    """The server that is running, or else a new one, which begins by importing `modules`."""
    global _server
    with _server_lock:
        if _server is None or _server.process.poll() is not None:
            _server = _Server(modules)
        return _server


def run_job(
    function: str,
    *arguments: Any,
    log: Sequence[str],
    threads: int,
    resources: Any,
    preload: Sequence[str] = (),
) -> None:
    """Call `function`, given as MODULE:NAME, in a process of its own.

    `log`, `threads` and `resources` are the rule's. `preload` names modules that the function
    will need, beyond those that its own module imports.
    """
    environment = os.environ | dict.fromkeys(THREAD_VARIABLES, str(threads))
    if temporary_folder := resources.get("tmpdir"):
        environment |= dict.fromkeys(_TEMPORARY_FOLDER_VARIABLES, temporary_folder)
    module, _ = function.split(":")
    job = Job(
        function=function,
        pickled_arguments=pickle.dumps(arguments),
        modules=(module, *preload),
        log=str(log[0]),
        threads=threads,
        folder=str(Path.cwd()),
        environment=environment,
    )
    exit_code = start_server().run(job)
    if exit_code < 0:
        raise JobError(f"The job was ended by {signal.Signals(-exit_code).name}.")
    if exit_code > 0:
        raise JobError(f"The job ended with the exit code {exit_code}.")
