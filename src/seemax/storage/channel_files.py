"""Read a user's channels from .npz, HDF5 or MATLAB files. Nothing is ever unpickled."""

import os
import zipfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from seemax.errors import InputError
from seemax.model.fading import LINKS
from seemax.storage.channel_shapes import Arrays, arrange

_NAMES = (*LINKS, "w")
_LARGEST_VARIABLE_BYTES = 4 * 2**30
_LARGEST_AMPLITUDE = 1e12
_DEEPEST_STRUCT = 4

# A variable's path, and a call that loads it. Only the variables that are needed get loaded.
_Entries = Iterator[tuple[str, Callable[[], Any]]]


def _mapping_entries(variables: Mapping[Any, Any], prefix: str = "") -> _Entries:
    for key in variables:
        path = f"{prefix}{key}"
        if isinstance(variables, dict) and isinstance(variables[key], Mapping):
            yield from _mapping_entries(variables[key], f"{path}/")
        else:
            yield path, partial(variables.__getitem__, key)


def _matlab_entries(variables: Mapping[str, Any], prefix: str = "") -> _Entries:
    for key, value in variables.items():
        if isinstance(value, np.ndarray) and value.dtype.names:
            for number, struct in enumerate(value.ravel(), start=1):
                index = f"({number})" if value.size > 1 else ""
                fields = {name: struct[name] for name in value.dtype.names}
                yield from _matlab_entries(fields, f"{prefix}{key}{index}/")
        else:
            yield prefix + key, partial(variables.__getitem__, key)


def _load_dataset(dataset: h5py.Dataset, from_matlab: bool) -> np.ndarray:
    if dataset.nbytes > _LARGEST_VARIABLE_BYTES:
        raise InputError(f"{dataset.name} is larger than 4 GiB. Split the file.")
    if dataset.attrs.get("MATLAB_empty"):
        return np.empty(0)
    values = np.asarray(dataset[()])
    if dataset.attrs.get("MATLAB_class") in (b"char", "char"):
        return values.astype(str)
    return values.T if from_matlab else values


def _hdf5_entries(group: h5py.Group, from_matlab: bool, prefix: str = "") -> _Entries:
    for key in group:
        item = group.get(key)
        if isinstance(item, h5py.Dataset):
            yield prefix + key, partial(_load_dataset, item, from_matlab)
        elif isinstance(item, h5py.Group) and key[0] != "#" and prefix.count("/") < _DEEPEST_STRUCT:
            yield from _hdf5_entries(item, from_matlab, f"{prefix}{key}/")


def _open(path: Path, stack: ExitStack) -> tuple[_Entries, bool]:
    """The file's variables, and whether MATLAB wrote it. The content decides, not the suffix."""
    with path.open("rb") as file:
        header = file.read(128)
    from_matlab = header.startswith(b"MATLAB")
    if h5py.is_hdf5(path):
        root = stack.enter_context(h5py.File(path, "r", locking=False))
        items = (item for item in root.values() if item is not None)  # None is a dangling link.
        from_matlab = from_matlab or any("MATLAB_class" in item.attrs for item in items)
        return _hdf5_entries(root, from_matlab), from_matlab
    if from_matlab or header[126:] in (b"IM", b"MI"):
        from scipy.io import loadmat

        return _matlab_entries(loadmat(path)), True
    if header.startswith(b"PK") and zipfile.is_zipfile(path):
        return _mapping_entries(stack.enter_context(np.load(path, allow_pickle=False))), False
    raise InputError(
        "It is not a whole .npz, HDF5 or MATLAB file. Save it with numpy.savez, h5py or "
        "MATLAB's save."
    )


def _as_complex(name: str, load: Callable[[], Any]) -> np.ndarray:
    try:
        values = np.asarray(load())
    except InputError:
        raise
    except ValueError:  # Pickled objects, or ragged lists.
        values = np.array(None)
    parts = {part.lower()[0]: part for part in values.dtype.names or ()}
    if set(parts) == {"r", "i"}:
        values = values[parts["r"]].astype(float) + 1j * values[parts["i"]].astype(float)
    if values.dtype.kind not in "iufc":
        raise InputError(
            f"{name} is not an array of numbers. Save it as one numeric array: text, cells and "
            "pickled objects are not read."
        )
    if values.size == 0:
        raise InputError(f"{name} is empty. Give it at least one entry.")
    bad = ~(np.abs(values) <= _LARGEST_AMPLITUDE)
    if bad.any():
        where = tuple(int(k) for k in np.argwhere(np.atleast_1d(bad))[0])
        raise InputError(
            f"{name} has NaN, infinite or absurdly large entries, first at index {where}, counted "
            "from 0. Replace them: a blocked link is 0."
        )
    return values.astype(complex)


def _select(entries: _Entries) -> Arrays:
    found: dict[str, tuple[str, Callable[[], Any]]] = {}
    others = []
    named = [(*path.strip().lower().rpartition("/")[::2], path, load) for path, load in entries]
    homes = {struct for struct, name, _, _ in named if name in LINKS}
    for struct, name, path, load in named:
        # A `w` in another struct is more likely a bandwidth or a beam.
        if name not in _NAMES or struct not in homes:
            others += [] if name.startswith("__") else [path]
        elif name in found:
            raise InputError(f"{name} is there twice, as {found[name][0]} and {path}. Keep one.")
        else:
            found[name] = path, load
    if missing := [link for link in LINKS if link not in found]:
        unused = f" Variables that were not used: {', '.join(others[:8])}." if others else ""
        raise InputError(
            f"Missing link: {', '.join(missing)}. Save each link as its own array, with zeros "
            f"for a blocked one.{unused}"
        )
    return {name: _as_complex(*found[name]) for name in _NAMES if name in found}


def _read_file(path: Path, axes: str | None) -> tuple[Arrays, dict[str, int]]:
    if not path.is_file():
        raise InputError(f"There is no channel file at {path}. Check the path.")
    try:
        with ExitStack() as stack:
            entries, from_matlab = _open(path, stack)
            arrays = _select(entries)
        return arrange(arrays, axes, from_matlab)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except Exception as error:  # Each library has its own errors for a broken file.
        raise InputError(f"{path} cannot be read ({error}). Save it again.") from None


def read_channels(source: object, axes: str | None = None) -> tuple[Arrays, dict[str, int]]:
    """A file's or a mapping's channels with the axes of `model.fading`, and their sizes."""
    if isinstance(source, Mapping):
        arrays, sizes = arrange(_select(_mapping_entries(source)), axes, from_matlab=False)
    elif isinstance(source, str | os.PathLike):
        arrays, sizes = _read_file(Path(source), axes)
    else:
        raise InputError(f"channels must be a path, or a mapping with {', '.join(LINKS)}.")
    # One memory layout, so that the file's format cannot change the rounding.
    return {name: np.ascontiguousarray(values) for name, values in arrays.items()}, sizes
