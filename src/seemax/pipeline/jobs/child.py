"""A job's own process, from the fork to its end. It must behave like a Python that just started."""

import atexit
import ctypes
import logging
import os
import pickle
import pkgutil
import shutil
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from threadpoolctl import threadpool_limits

from seemax.errors import WAITING, collected_warnings, explain
from seemax.pipeline.jobs.job_warnings import leave_warnings
from seemax.pipeline.jobs.request import INTERRUPTED, Job
from seemax.user_code.importing import has_imported_a_users_file

logger = logging.getLogger("seemax")
_ERASE_THE_BAR = "\r\033[K"
_STANDARD_OUTPUT = 1  # its file descriptor


def _start_logging() -> None:
    """Standard output goes to the rule's log. An error or a long wait also reaches the terminal."""
    terminal = logging.StreamHandler(sys.stderr)
    terminal.addFilter(lambda record: record.levelno >= logging.ERROR or record.name == WAITING)
    if sys.stderr.isatty():
        terminal.setFormatter(logging.Formatter(f"{_ERASE_THE_BAR}%(message)s"))
    handlers = [logging.StreamHandler(sys.stdout), terminal]
    logging.basicConfig(format="%(message)s", handlers=handlers)
    logging.raiseExceptions = False  # A full disk should be reported once, by the write that fails.
    logger.setLevel(logging.INFO)


def _take_surroundings(job: Job) -> None:
    os.chdir(job.folder)
    os.environ.update(job.environment)
    with Path(job.log).open("wb") as log:
        os.dup2(log.fileno(), _STANDARD_OUTPUT)


def _renew_inherited_state(job: Job) -> None:
    """Renew what the libraries set up in the server, because all jobs would share it."""
    if job.threads > 1:  # Only with --set-threads. The server loaded the libraries with one.
        threadpool_limits(job.threads)
    tempfile.tempdir = None  # It is read from the environment again.
    if numpy_random := sys.modules.get("numpy.random"):
        numpy_random.seed()  # Otherwise each job would draw the same numbers from np.random.rand.
    # Without a writable home, Matplotlib makes a temporary folder. Only the server may delete it.
    atexit.unregister(shutil.rmtree)


def run(job: Job) -> int:
    """Call the job's function, and return the exit code."""
    _start_logging()
    try:
        _take_surroundings(job)
        _renew_inherited_state(job)
        with collected_warnings() as warnings:
            function = pkgutil.resolve_name(job.function)
            function(*pickle.loads(job.pickled_arguments))
        leave_warnings(warnings)
    except Exception as error:
        logger.error(explain(error) or "This is a fault in seemax.", exc_info=not explain(error))
        return 1
    except KeyboardInterrupt:
        return INTERRUPTED
    return 0


def end(exit_code: int) -> NoReturn:
    """End the process without Python's clean-up, which takes longer than a small job.

    A job that has imported a user's file ends as usual. The user's code may rely on that, to run
    exit handlers and to close its files.
    """
    if has_imported_a_users_file():
        sys.exit(exit_code)
    with suppress(OSError):  # A full disk has been reported.
        sys.stdout.flush()
    ctypes.CDLL(None).fflush(None)  # The solvers' C code has buffers of its own.
    os._exit(exit_code)
