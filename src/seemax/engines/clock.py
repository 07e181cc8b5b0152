"""A clock for timing methods. It stands still while something is loaded or compiled."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

_paused_s = 0.0  # how long the clock has stood still so far


def now_s() -> float:
    return time.perf_counter() - _paused_s


@contextmanager
def paused() -> Iterator[None]:
    """After this block, the clock goes on from the time at which the block began."""
    global _paused_s
    stopped_s = now_s()
    try:
        yield
    finally:
        _paused_s = time.perf_counter() - stopped_s
