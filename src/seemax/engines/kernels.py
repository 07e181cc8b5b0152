"""Compile numerical code with Numba, once for each version of it and each kind of processor.

A "kernel" is a function that only compiled code may call. A call from Python crashes the process.
`compiled` makes the one entry that Python calls, and stores its machine code with all its kernels.

Numba's own disk cache has three faults, which `compiled` avoids:

- Numba misses an edit to any file but the entry's. So the name of the cache's folder depends on
  all the source files.
- Parallel writers can corrupt Numba's index. So each process writes to a private folder, and then
  renames that folder. Nobody writes to the renamed folder again.
- If Numba cannot write to a folder, it silently uses `__pycache__`, where it could find stale code.
  So the cache is also read from a private copy.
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
# With NumPy's error model, a division by 0 gives inf or NaN and raises no error. "_nrt" is Numba's
# runtime, which makes arrays and counts the references to them.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": True}
# Kernels get no wrappers for Python, because those would take seconds to compile.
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
    """A kernel that may make or return an array."""
    return cast(Function, numba.njit(**_INNER)(function))


def _cache_folder(name: str, sources: Iterable[Path]) -> Path:
    """A folder whose name changes with the libraries, the processor and the source files."""
    key = [sys.version, numba.__version__, np.__version__, str(_NUMBA_CONFIG.CPU_NAME)]
    key += [llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()]
    for source in (*sources, Path(__file__)):
        # Numba would write to a cache that it found under another path or time.
        key += [str(source), str(source.stat().st_mtime_ns), source.read_text(encoding="utf-8")]
    return cache_path(name, *key)


def _compile(function: Function, example: Sequence[object], folder: Path | None) -> Function:
    """Load the machine code from `folder`, or compile it into `folder`. None means no cache."""
    signature = tuple(numba.typeof(argument) for argument in example)
    usual_folder = _NUMBA_CONFIG.CACHE_DIR
    _NUMBA_CONFIG.CACHE_DIR = "" if folder is None else str(folder)
    try:
        return cast(Function, numba.njit(signature, cache=folder is not None, **_OPTIONS)(function))
    finally:
        _NUMBA_CONFIG.CACHE_DIR = usual_folder


def _load(function: Function, example: Sequence[object], folder: Path) -> Function | None:
    """Load the machine code from a private copy of `folder`. Returns None if that is damaged."""
    try:
        with tempfile.TemporaryDirectory(prefix="seemax-") as scratch:
            for stored in folder.glob("*/*"):  # Numba keeps its files one folder down.
                copy = Path(scratch, stored.relative_to(folder))
                copy.parent.mkdir(exist_ok=True)
                shutil.copyfile(stored, copy)  # The copy is writable, even if the cache is not.
            ready: Any = _compile(function, example, Path(scratch))
    except Exception:  # A damaged cache can raise anything.
        return None
    return ready if ready.stats.cache_hits else None  # No hit means that some files are gone.


def compiled(
    name: str, function: Function, example: Sequence[object], sources: Iterable[Path]
) -> Function:
    """`function` as machine code, for arguments of the same types as those in `example`.

    `sources` must list every file that holds one of the function's kernels or constants.
    """
    folder = _cache_folder(name.replace(" ", "-"), sources)
    if os.access(folder, os.R_OK):
        loaded = _load(function, example, folder)
        if loaded is not None:
            return loaded
        shutil.rmtree(folder, ignore_errors=True)  # A damaged cache is built again.
    logging.getLogger(WAITING).info(f"Compiling the {name}, once. It takes up to half a minute.")
    ready = None
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder.parent, prefix=".building-") as scratch:
            private = Path(scratch) / "cache"
            ready = _compile(function, example, private)
            private.rename(folder)
    except OSError as error:
        # The renaming also fails if another job made the folder first. The cache is then there.
        another_job_was_first = ready is not None and os.access(folder, os.R_OK | os.W_OK)
        if not another_job_was_first:
            warn_of_lost_cache(folder.parent, error.strerror)
    if ready is None:
        ready = _compile(function, example, None)
    return ready
