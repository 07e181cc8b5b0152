"""Keep each compiled block in a file. Importing CVXPY takes longer than most jobs spend solving."""

import os
import zipfile
from functools import cache
from importlib.metadata import version
from pathlib import Path

import numpy as np

from seemax.engines import clock
from seemax.engines.cache import cache_path, warn_of_lost_cache
from seemax.engines.conic.backend.blocks import Block
from seemax.engines.conic.parameters import ProgramKind
from seemax.model import arrays

# A block is compiled again when one of these files of the engine changes, or `model/arrays.py`.
_SOURCES = ("program.py", "parameters.py", "backend/blocks.py", "backend/compilation.py")
# What a missing or damaged file raises. The archive's checksums reveal damage.
_READING_ERRORS = (OSError, ValueError, KeyError, EOFError, RuntimeError, zipfile.BadZipFile)


@cache
@clock.paused()
def block_of(kind: ProgramKind) -> Block:
    """The block from its file, or else from CVXPY."""
    path = cache_path("conic", repr(kind), *_sources_and_version()).with_suffix(".npz")
    stored = _read(path)
    if stored is not None:
        return stored

    from seemax.engines.conic.backend import compilation

    # With one memory layout, a block gives the same rounding when it is read back.
    block = Block(*map(np.ascontiguousarray, compilation.compile_block(kind)))
    try:
        _write(block, path)
    except OSError as error:
        warn_of_lost_cache(path.parent, error.strerror)
    return block


@cache
def _sources_and_version() -> list[str]:
    engine_folder = Path(__file__).parent.parent
    paths = [engine_folder / name for name in _SOURCES] + [Path(arrays.__file__)]
    sources = [path.read_text(encoding="utf-8") for path in paths]
    return [*sources, version("cvxpy")]


def _read(path: Path) -> Block | None:
    try:
        with path.open("rb") as file, np.load(file) as stored:
            return Block(*(stored[name] for name in Block._fields))
    except _READING_ERRORS:
        return None


def _write(block: Block, path: Path) -> None:
    """Write under another name first, so that a job beside this one never reads half a file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{os.urandom(8).hex()}.npz")
    try:
        np.savez(partial, **block._asdict())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
