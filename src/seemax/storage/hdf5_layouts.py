"""How MATLAB and Octave lay out complex numbers, text, cells and sparse arrays in HDF5."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import h5py
import numpy as np

from seemax.errors import InputError

_LARGEST_VARIABLE_BYTES = 4 * 2**30

# A step from a container to its content: a field's name, or an element's place in a cell array.
Step = str | tuple[int, ...]


def complex_fields(values: np.ndarray) -> dict[str, str]:
    """The fields of the record type in which HDF5 writers store a complex number, if it is one."""
    names = values.dtype.names or ()
    parts = {name.lower()[0]: name for name in names if values.dtype[name].kind in "iuf"}
    return parts if set(parts) == {"r", "i"} else {}


def joined_parts(values: np.ndarray) -> np.ndarray:
    """Turn records of (real, imaginary) into complex numbers. Other arrays stay as they are."""
    if parts := complex_fields(values):
        return values[parts["r"]].astype(float) + 1j * values[parts["i"]].astype(float)
    return values


def _text_of(value: Any) -> str:
    return value.decode() if isinstance(value, bytes) else str(value)


def _octave_type(group: h5py.Group) -> str:
    return _text_of(group["type"][()]) if "OCTAVE_NEW_FORMAT" in group.attrs else ""


def _load_sparse(group: h5py.Group) -> np.ndarray:
    """MATLAB and Octave both store compressed columns, under different names."""
    from scipy.sparse import csc_array

    if "MATLAB_sparse" in group.attrs:
        height, rows, starts = group.attrs["MATLAB_sparse"], group.get("ir", []), group["jc"]
    else:
        height, rows, starts = group["nr"][()], group["ridx"], group["cidx"]
    entries = joined_parts(np.ravel(group.get("data", [])))
    indices = np.ravel(rows).astype(int), np.ravel(starts).astype(int)
    return csc_array((entries, *indices), shape=(int(height), np.size(starts) - 1)).toarray()


def load_dataset(dataset: h5py.Dataset, reversed_axes: bool) -> np.ndarray:
    if dataset.nbytes > _LARGEST_VARIABLE_BYTES:
        raise InputError(f"{dataset.name} is larger than 4 GiB. Split the file.")
    if dataset.attrs.get("MATLAB_empty"):
        return np.empty(0)
    values, kind = np.asarray(dataset[()]), _text_of(dataset.attrs.get("MATLAB_class", ""))
    if "MATLAB_object_decode" in dataset.attrs:
        raise TypeError(f"it is a MATLAB {kind}")
    if kind == "char" or _octave_type(dataset.parent).endswith("string"):
        return np.array("".join(map(chr, values.astype(np.uint16).ravel())))
    return values.T if reversed_axes else values


def elements(cells: np.ndarray) -> Iterator[tuple[Step, Any]]:
    """Each element of a cell array, with its index. Axes of length one are dropped."""
    cells = cells.squeeze()
    return ((index, cells[index]) for index in np.ndindex(cells.shape))


def children(node: h5py.HLObject) -> Iterator[tuple[Step, Any]]:
    """What a group, a cell array or a struct array holds, each with the step that leads to it."""
    if isinstance(node, h5py.Dataset):  # MATLAB's cells and struct arrays hold references.
        for index, reference in elements(node[()].T):
            yield index, node.file[reference]
    elif "dims" in node and any(key.startswith("_") for key in node):
        # Octave names the elements of a cell array _0, _1 and so on, column by column.
        keys = sorted((key for key in node if key != "dims"), key=lambda key: int(key[1:]))
        for index, key in elements(np.reshape(keys, node["dims"][()]).T):
            yield index, node[key]
    else:
        for key in node:
            if not key.startswith("#"):  # MATLAB keeps its own data in groups such as #refs#.
                yield key, node.get(key)  # `get` gives None for a dangling link.


def unwrapped(node: h5py.HLObject) -> tuple[Any, bool]:
    """What a group or dataset stands for, and whether it is stored with reversed axes."""
    is_octaves = "OCTAVE_NEW_FORMAT" in node.attrs  # Octave wraps each value in a group.
    value = node["value"] if is_octaves else node
    if "MATLAB_sparse" in node.attrs or _octave_type(node).startswith("sparse"):
        return partial(_load_sparse, value), False
    return value, is_octaves or "MATLAB_class" in value.attrs
