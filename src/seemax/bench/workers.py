"""Share blocks of realisations among several cores."""

import atexit
import faulthandler
import io
import logging
import math
import multiprocessing
import os
import pickle
import signal
import sys
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future
from contextlib import closing
from typing import Any, NamedTuple, TextIO

from seemax.errors import InputError, KilledError, collected_warnings, explain
from seemax.model.links import channels_mb
from seemax.settings.declarations import Settings
from seemax.user_code.importing import flush_open_files

_BLOCK_MB = 8  # the most that the channels of one block may take
_BLOCKS_PER_CORE = 4  # With several blocks for each core, the cores finish at about the same time.
_CALLS_AHEAD_PER_CORE = 2  # One runs, and the next one is ready.
# The matrices are small, and a library's idle thread could swallow Ctrl-C.
THREAD_LIMITS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS")


def blocks_of(settings: Settings, cores: int, most: int) -> list[range]:
    """Split the realisations into blocks, with at `most` this many realisations in each."""
    count = settings.realisations
    for_the_cores = math.ceil(count / (_BLOCKS_PER_CORE * cores))
    for_the_memory = int(_BLOCK_MB / channels_mb(settings.sizes(), 1))
    size = max(1, min(most, for_the_cores, for_the_memory))
    return [range(start, min(start + size, count)) for start in range(0, count, size)]


class _Reply(NamedTuple):
    value: Any
    error: Exception | None
    stdout: str  # what the call printed, if the worker could not print it itself
    stderr: str
    warnings: list[str]


def _start_worker(start_method: str | None, kept_streams: list[str]) -> None:
    """Set up a worker, so that a user's code behaves there as it does in the main process."""
    multiprocessing.set_start_method(start_method, force=True)
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C then ends it without a traceback.
    atexit.register(flush_open_files)
    faulthandler.enable()  # loky would do it next, and needs the real stream for that.
    for name in kept_streams:
        setattr(sys, name, io.StringIO())


def _sendable(error: Exception) -> Exception:
    """The caller may not know a user's class of exception, so it gets a plain one."""
    if type(error).__module__ == "builtins":
        return error
    plain = RuntimeError(explain(error))
    vars(plain)["users_traceback"] = explain(error)
    return plain


def _drained(stream: TextIO) -> str:
    """Take the text out of a stream in memory. A real stream is only flushed."""
    stream.flush()
    if not isinstance(stream, io.StringIO):
        return ""
    printed = stream.getvalue()
    stream.seek(0)
    stream.truncate()
    return printed


def _in_worker(call: Callable[[], Any]) -> _Reply:
    value = failure = None
    with collected_warnings() as warnings:
        try:
            value = call()
        except Exception as error:
            if explain(error) is None:  # A fault in seemax needs its whole traceback.
                raise
            failure = _sendable(error) if "users_traceback" in vars(error) else error
            flush_open_files()  # This worker is about to be ended.
    return _Reply(value, failure, _drained(sys.stdout), _drained(sys.stderr), warnings)


def _replies(calls: Iterable[Callable[[], Any]], cores: int) -> Generator[_Reply, None, None]:
    """Run the calls in a pool of worker processes, and yield their replies in order.

    The pool is seemax's own, because the user's program may be using joblib's shared pool.
    """
    from joblib.externals.loky import ProcessPoolExecutor
    from joblib.externals.loky.process_executor import TerminatedWorkerError

    # A notebook or a redirection has its own stream, which the workers cannot write to.
    usual = sys.__stdout__, sys.__stderr__
    kept_streams = [name for name in ("stdout", "stderr") if getattr(sys, name) not in usual]
    pool = ProcessPoolExecutor(
        cores,
        initializer=_start_worker,
        initargs=(multiprocessing.get_start_method(allow_none=True), kept_streams),
        env={name: os.environ.get(name, "1") for name in THREAD_LIMITS},
    )
    waiting: deque[Future[_Reply]] = deque()
    is_finished = False
    try:
        for call in calls:
            waiting.append(pool.submit(_in_worker, call))
            if len(waiting) == _CALLS_AHEAD_PER_CORE * cores:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
        is_finished = True
    except TerminatedWorkerError:
        raise KilledError(
            "A worker process was killed, probably for lack of memory, or else by a crash in "
            "compiled code. Use fewer cores, or a machine with more memory."
        ) from None
    except pickle.PicklingError:
        raise InputError(
            "Your function cannot be sent to another process, because it or an option holds "
            "something like an open file. Give it as 'FILE.py:NAME', or use one core."
        ) from None
    finally:
        # loky's thread raises an error if the pool is ended before it has queued each call.
        while not all(future.running() or future.done() for future in waiting):
            time.sleep(0.001)
        pool.shutdown(kill_workers=not is_finished)


def in_order(calls: Iterable[Callable[[], Any]], cores: int) -> Iterator[Any]:
    """The calls' values. Only a few calls are prepared ahead, so memory stays flat."""
    if cores == 1:
        yield from (call() for call in calls)
        return
    said = set()
    with closing(_replies(calls, cores)) as replies:
        for reply in replies:
            sys.stdout.write(reply.stdout)
            sys.stderr.write(reply.stderr)
            for warning in (text for text in reply.warnings if text not in said):
                logging.getLogger("seemax").warning(warning)
                said.add(warning)
            if reply.error:
                raise reply.error
            yield reply.value


def check_cores(cores: object) -> int:
    """The number of worker processes to use, for what the user gave as `cores`."""
    if cores in (1, "1"):  # The usual case need not import joblib.
        return 1
    from joblib import cpu_count

    if cores == "all":
        return cpu_count()
    if not str(cores).isdigit() or int(str(cores)) < 1:
        raise InputError(f"cores is {cores!r}, but must be a whole number from 1, or all.")
    return min(int(str(cores)), max(cpu_count(), 2))
