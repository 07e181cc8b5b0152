"""The job server: it imports each library once, and forks a process for each job.

It runs as `python -m seemax.pipeline.jobs.server CONTROL_FD [MODULE ...]`. For each job, the
control socket brings a new connection. The server reads a `Job` from that connection, and later
answers with the job's exit code.

The fork server of `multiprocessing` does not serve here. It imports from the working folder, fixes
its modules at the start, runs the main program again in each child, and skips exit handlers.
"""

import atexit
import gc
import os
import pickle
import select
import signal
import socket
import sys
from collections.abc import Iterable
from contextlib import suppress
from importlib import import_module

import psutil

from seemax.pipeline.garbage import collect_garbage_seldom
from seemax.pipeline.jobs import child
from seemax.pipeline.jobs.request import Job


def _preload(modules: Iterable[str]) -> None:
    for module in modules:
        with suppress(Exception):  # The job will meet the same error, and report it.
            import_module(module)
    gc.freeze()  # A child's garbage collector would otherwise copy all of the server's objects.


class _Loop:
    def __init__(self, control: socket.socket) -> None:
        self._control = control
        self._running: dict[int, socket.socket] = {}  # each job's connection, by its process id
        # When a child ends, its signal writes to this pair of sockets, which wakes up `select`.
        self._woken, self._waker = socket.socketpair()
        self._waker.setblocking(False)
        signal.set_wakeup_fd(self._waker.fileno())
        signal.signal(signal.SIGCHLD, lambda *_: None)

    def serve(self) -> Job | None:
        """Fork for each job. A child returns its job, and the server returns None at the end."""
        while True:
            ready, _, _ = select.select([self._woken, self._control], [], [])
            if self._woken in ready:
                self._woken.recv(1)
                self._report_ended_jobs()
                continue
            try:
                job, connection = self._receive()
            except (EOFError, pickle.UnpicklingError, ConnectionError):
                return None
            _preload(job.modules)
            process_id = os.fork()
            if process_id == 0:
                self._leave(connection)
                return job
            self._running[process_id] = connection

    def _receive(self) -> tuple[Job, socket.socket]:
        _, descriptors, _, _ = socket.recv_fds(self._control, bufsize=1, maxfds=1)
        if not descriptors:
            raise EOFError
        connection = socket.socket(fileno=descriptors[0])
        connection.set_inheritable(False)
        with connection.makefile("rb") as stream:
            return pickle.load(stream), connection

    def _report_ended_jobs(self) -> None:
        for process_id in list(self._running):
            has_ended, status = os.waitpid(process_id, os.WNOHANG)
            if has_ended:
                with self._running.pop(process_id) as connection, suppress(ConnectionError):
                    connection.sendall(b"%d\n" % os.waitstatus_to_exitcode(status))

    def _leave(self, own_connection: socket.socket) -> None:
        """In a child, give up all that belongs to the server."""
        signal.set_wakeup_fd(-1)
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        for other in (self._control, self._woken, self._waker, *self._running.values()):
            other.close()
        # This one stays open, so that Snakemake waits for the job even if the server is ended.
        own_connection.detach()


def _kill_running_jobs() -> None:
    """Kill the jobs, and the processes that they have started."""
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            process.kill()


def main(control_descriptor: str, *modules: str) -> None:
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C then ends compiled code too, at once.
    signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT})
    # The last exit handler. Snakemake need not wait while Python takes the libraries apart.
    atexit.register(os._exit, 0)
    collect_garbage_seldom()
    _preload(modules)
    if job := _Loop(socket.socket(fileno=int(control_descriptor))).serve():
        atexit.unregister(os._exit)
        child.end(child.run(job))
    _kill_running_jobs()


if __name__ == "__main__":
    main(*sys.argv[1:])
