"""The HDF5 files that the pipeline stores. docs/results.md describes the format."""

import io
import json
import platform
from collections.abc import Mapping, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from seemax.errors import InputError
from seemax.result import NUMBERS, POWERS, Result
from seemax.storage.atomic import write_bytes

FORMAT_VERSION = 1
_LIBRARIES = ("seemax", "numpy", "scipy", "h5py", "cvxpy", "clarabel", "ecos", "scs", "numba")

Arrays = dict[str, np.ndarray]


def _versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: version(name) for name in _LIBRARIES}


def write(path: Path, arrays: Arrays, settings: Mapping[str, Any], **notes: str) -> None:
    """Store `arrays` with checksums and with a record of what made them."""
    # Built in memory, because HDF5 handles neither a full disk nor locks on NFS well.
    image = io.BytesIO()
    with h5py.File(image, "w", libver=("v110", "v110")) as file:
        for name, values in arrays.items():
            file.create_dataset(name, data=values, fletcher32=values.size > 0)
        file.attrs.update(
            format_version=FORMAT_VERSION,
            seed=settings["seed"],
            settings=json.dumps(settings, sort_keys=True),
            versions=json.dumps(_versions()),
            **notes,
        )
    write_bytes(path, image.getvalue())


def read(path: Path, names: Sequence[str]) -> Arrays:
    try:
        with h5py.File(path, "r", locking=False) as file:
            stored_version = int(file.attrs["format_version"])
            if stored_version <= FORMAT_VERSION:
                return {name: file[name][()] for name in names}
    except (OSError, KeyError, RuntimeError, ValueError, TypeError):
        raise InputError(
            f"The result file {path} is damaged. Delete it and run again: it will be recomputed."
        ) from None
    raise InputError(
        f"{path} has format version {stored_version}, which is newer than this seemax. "
        "Upgrade seemax, or delete the file and run again."
    )


def as_arrays(results: Sequence[Result], first_realisation: int, subcarriers: int) -> Arrays:
    """One array a field, with the realisation first. NaN stands for a missing value."""
    arrays: Arrays = {"realisation": first_realisation + np.arange(len(results))}
    for name in ("status", "message"):
        arrays[name] = np.array([getattr(result, name).encode() for result in results])
    for name in NUMBERS:
        arrays[name] = np.array([getattr(result, name) for result in results], dtype=float)
    for name in (*POWERS, "history"):
        rows = [getattr(result, name) for result in results]
        width = subcarriers if name in POWERS else max(1, *map(len, rows))
        arrays[name] = np.full((len(rows), width), np.nan)
        for row, values in zip(arrays[name], rows, strict=True):
            if values is not None:
                row[: len(values)] = values
    return arrays
