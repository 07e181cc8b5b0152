"""Files for other programs: results as JSON, CSV, HDF5, .npz or .mat, and drawn channels."""

import csv
import io
import json
import zipfile
from collections.abc import Iterable, Mapping
from itertools import chain
from pathlib import Path
from typing import Any, TextIO

import h5py
import numpy as np

from seemax.errors import InputError
from seemax.model.links import DESIGN
from seemax.result import BEAMS, NUMBERS, POWERS, version_of
from seemax.storage import results as stored
from seemax.storage.atomic import replacing
from seemax.storage.hdf5 import FORMAT

ARRAY_SUFFIXES = (".h5", ".hdf5", ".mat", ".npz")
SUFFIXES = (".csv", *ARRAY_SUFFIXES)
_LARGEST_MATLAB_BYTES = 2**31
_LARGEST_EXACT_DOUBLE = 2**53  # A double holds every whole number up to this one.


def _as_real(values: np.ndarray) -> np.ndarray:
    """Text has no complex numbers, so each becomes a pair of its real and imaginary part."""
    return np.stack([values.real, values.imag], axis=-1) if np.iscomplexobj(values) else values


def write_json(arrays: stored.Arrays, stream: TextIO) -> None:
    separator = "[\n"
    for row in stored.as_rows(arrays):
        stream.write(separator + json.dumps(row, default=lambda array: _as_real(array).tolist()))
        separator = ",\n"
    stream.write("\n]\n")


def _headings(name: str, shape: tuple[int, ...]) -> list[str]:
    """One heading for each number of a field with this `shape`, such as p_s_0 or v_s_0_3_re."""
    headings = []
    for index in np.ndindex(shape):
        entry = "_".join([name, *map(str, index)])
        headings += [f"{entry}_re", f"{entry}_im"] if name in BEAMS else [entry]
    return headings


def _write_csv(arrays: stored.Arrays, stream: TextIO) -> None:
    names = ["realisation", "status", *NUMBERS, "message", *POWERS, *BEAMS]
    if DESIGN in arrays:
        names.append(DESIGN)
    names.sort(key=version_of)
    columns = {name: _headings(name, arrays[name].shape[1:]) for name in names}
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(chain.from_iterable(columns.values()))
    for row in stored.as_rows(arrays):
        cells: list[Any] = []
        for name, headings in columns.items():
            value = row[name]
            if isinstance(value, np.ndarray):
                cells += _as_real(value).ravel().tolist()
            else:  # It is one number or text, or None for a whole missing array.
                cells += [value] * len(headings)
        writer.writerow(cells)


def _for_matlab(name: str, values: Any) -> Any:
    if isinstance(values, Mapping):
        return {key: _for_matlab(key, value) for key, value in values.items() if value is not None}
    # MATLAB rounds every product or quotient that has an integer in it, so it gets doubles.
    if np.asarray(values).dtype.kind == "i" and np.max(values) <= _LARGEST_EXACT_DOUBLE:
        return np.asarray(values, float)
    if np.asarray(values).nbytes >= _LARGEST_MATLAB_BYTES:
        raise InputError(f"{name} is larger than the 2 GiB that a .mat file allows. Save as .h5.")
    is_text = isinstance(values, np.ndarray) and values.dtype.kind == "U"
    return values.astype(object) if is_text else values


def save_arrays(path: Path, arrays: Iterable[tuple[str, Any]], settings: Mapping[str, Any]) -> None:
    """Write one array at a time, in the format of the suffix."""
    suffix = path.suffix.lower()
    with replacing(path) as file:
        if suffix == ".mat":
            from scipy.io import savemat

            savemat(file, {"settings": _for_matlab("settings", settings)}, long_field_names=True)
            for name, values in arrays:
                savemat(file, {name: _for_matlab(name, values)}, oned_as="column")
        elif suffix == ".npz":
            with zipfile.ZipFile(file, "w") as archive:
                archive.comment = json.dumps(settings, sort_keys=True).encode()
                for name, values in arrays:
                    with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                        np.lib.format.write_array(member, np.asarray(values), allow_pickle=False)
        else:
            with h5py.File(file, "w", libver=FORMAT) as image:
                image.attrs["settings"] = json.dumps(settings, sort_keys=True)
                for name, values in arrays:
                    image[name] = values


def save(path: Path, arrays: stored.Arrays, scheme: str, settings: Mapping[str, Any]) -> None:
    """Save results in the format of the suffix, which is one of SUFFIXES."""
    suffix = path.suffix.lower()
    if suffix == ".csv":
        with replacing(path) as file:
            stream = io.TextIOWrapper(file, encoding="utf-8", newline="")
            _write_csv(arrays, stream)
            stream.detach()
    elif suffix in (".h5", ".hdf5"):
        stored.write(path, arrays, settings, scheme=scheme)
    else:
        plain = {k: np.char.decode(v) if v.dtype.kind == "S" else v for k, v in arrays.items()}
        save_arrays(path, [*plain.items(), ("scheme", scheme)], settings)
