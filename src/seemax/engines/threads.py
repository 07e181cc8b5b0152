"""Keep the linear algebra libraries (BLAS) to one thread while seemax solves.

The matrices are small, so further threads only spin, and take the processor from other work.
"""

import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import lru_cache

from threadpoolctl import ThreadpoolController

from seemax.engines import clock

# The limit holds for the whole process, so only one caller at a time sets it. A second caller would
# take the limit for the usual value, and put it back for good.
_is_limited = threading.Lock()


@lru_cache(maxsize=1)
@clock.paused()
def _loaded_libraries(module_count: int) -> ThreadpoolController:
    """Finding them takes longer than a solve. Only an import can add one, hence `module_count`."""
    return ThreadpoolController().select(user_api="blas")


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """It covers the libraries that are already loaded, so import what you need first."""
    with ExitStack() as at_the_end:
        if _is_limited.acquire(blocking=False):
            at_the_end.callback(_is_limited.release)
            at_the_end.enter_context(_loaded_libraries(len(sys.modules)).limit(limits=1))
        yield
