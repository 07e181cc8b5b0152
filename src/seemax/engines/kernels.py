"""Compile numerical code with Numba, once for each version of it and each kind of processor.

Numba's own disk cache misses edits to other files, and parallel writers can corrupt its index.
So the cache is written to a private folder and then renamed to one that nobody writes to again.
It is also read from a private copy. If Numba cannot write to the folder that it is given, it
silently uses `__pycache__` instead, where it could find stale code.
"""

import logging
import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding as llvm
import numba
import numpy as np

from seemax.engines.cache import cache_path, warn_of_lost_cache
from seemax.errors import WAITING

Function = TypeVar("Function", bound=Callable[..., object])

_NUMBA_CONFIG: Any = numba.config
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": True}
# Only compiled code may call a kernel. Wrappers for Python would take seconds to compile.
_INNER: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}
# Numba's counting of references to arrays would halve the speed of the small kernels.
_UNCOUNTED: dict[str, Any] = _INNER | {"_nrt": False}


def kernel(function: Function) -> Function:
    """A compiled function that neither makes nor returns an array."""
    return cast(Function, numba.njit(**_UNCOUNTED)(function))


def inlined_kernel(function: Function) -> Function:
    """A kernel so short that passing its arguments would cost more than its work."""
    return cast(Function, numba.njit(forceinline=True, **_UNCOUNTED)(function))


def summing_kernel(function: Function) -> Function:
    """A kernel whose sums may be reordered, so that its loop is vectorised."""
    return cast(Function, numba.njit(fastmath={"reassoc", "contract"}, **_UNCOUNTED)(function))


def small_matrix_kernel(function: Function) -> Function:
    """An inlined kernel with fused multiplications and additions.

    Its sums keep their order, because vectorising a loop over a few antennas only slows it down.
    """
    return cast(
        Function, numba.njit(fastmath={"contract"}, forceinline=True, **_UNCOUNTED)(function)
    )


def allocating_kernel(function: Function) -> Function:
    return cast(Function, numba.njit(**_INNER)(function))


def _cache_folder(name: str, sources: Iterable[Path]) -> Path:
    key = [sys.version, numba.__version__, np.__version__, str(_NUMBA_CONFIG.CPU_NAME)]
    key += [llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()]
    for source in (*sources, Path(__file__)):
        # Numba would write to a cache that it found under another path or time.
        key += [str(source), str(source.stat().st_mtime_ns), source.read_text(encoding="utf-8")]
    return cache_path(name, *key)


def _compile(function: Function, example: Sequence[object], folder: Path | None) -> Function:
    """Load the machine code from `folder`, or compile it and leave it there."""
    signature = tuple(numba.typeof(argument) for argument in example)
    usual, _NUMBA_CONFIG.CACHE_DIR = _NUMBA_CONFIG.CACHE_DIR, str(folder or "")
    try:
        return cast(Function, numba.njit(signature, cache=folder is not None, **_OPTIONS)(function))
    finally:
        _NUMBA_CONFIG.CACHE_DIR = usual


def _load(function: Function, example: Sequence[object], folder: Path) -> Function | None:
    """From a private copy of the cache. None if the cache is damaged."""
    try:
        with tempfile.TemporaryDirectory(prefix="seemax-") as scratch:
            for stored in folder.glob("*/*"):  # Numba keeps its files one folder down.
                copy = Path(scratch, stored.relative_to(folder))
                copy.parent.mkdir(exist_ok=True)
                shutil.copyfile(stored, copy)  # Without its permissions.
            ready: Any = _compile(function, example, Path(scratch))
    except Exception:  # A damaged cache can raise anything.
        return None
    return ready if ready.stats.cache_hits else None  # Without a hit, some of its files are gone.


def compiled(
    name: str, function: Function, example: Sequence[object], sources: Iterable[Path]
) -> Function:
    """`function` for arguments like `example`. `sources` hold all its kernels and constants."""
    folder = _cache_folder(name.replace(" ", "-"), sources)
    if os.access(folder, os.R_OK):
        if loaded := _load(function, example, folder):
            return loaded
        shutil.rmtree(folder, ignore_errors=True)  # It is simply built again.
    logging.getLogger(WAITING).info(f"Compiling the {name}, once. It takes up to half a minute.")
    ready = None
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder.parent, prefix=".building-") as scratch:
            private = Path(scratch) / "cache"
            ready = _compile(function, example, private)
            private.rename(folder)
    except OSError as error:
        was_second = ready is not None and os.access(folder, os.R_OK | os.W_OK)
        if not was_second:  # If another job was first, the cache is there all the same.
            warn_of_lost_cache(folder.parent, error.strerror)
    return ready or _compile(function, example, None)
