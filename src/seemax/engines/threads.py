"""Keep the linear algebra libraries (BLAS) to one thread while seemax solves.

The matrices are small, so further threads only spin, and take the processor from other work.
"""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache

from threadpoolctl import ThreadpoolController

from seemax.engines import clock

# The number of threads holds for the whole process, so only one caller at a time sets it. A second
# caller would take one thread for the usual number, and would restore that number at its end.
_is_limited = threading.Lock()


@cache  # Finding the libraries takes longer than a solve.
@clock.paused()
def blas_libraries() -> ThreadpoolController:
    """NumPy and SciPy each bring a library. SciPy's is loaded now, so that it is found too."""
    import scipy.linalg  # noqa: F401

    return ThreadpoolController().select(user_api="blas")


@contextmanager
def one_blas_thread() -> Iterator[None]:
    with ExitStack() as at_the_end:
        if _is_limited.acquire(blocking=False):
            at_the_end.callback(_is_limited.release)
            at_the_end.enter_context(blas_libraries().limit(limits=1))
        yield
