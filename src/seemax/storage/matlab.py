"""The variables of a MATLAB file up to version 7, whatever else the workspace held."""

import io
import struct
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from scipy.io import loadmat, whosmat
from scipy.io.matlab import MatlabOpaque

_HEADER_BYTES = 128
_TAG_BYTES = 8  # Each variable begins with its type and its length.


class MatlabObject:
    """A string, table, date, map or other object, whose content only MATLAB can read."""

    def __init__(self, kind: str) -> None:
        self._kind = kind

    def __array__(self, *_: Any, **__: Any) -> Any:
        raise TypeError(f"it is a MATLAB {self._kind}")


def _places(path: Path) -> Iterator[tuple[int, int]]:
    """Where each variable begins, and its length."""
    with path.open("rb") as file:
        # The header ends with IM if the file is little-endian.
        layout = "<II" if file.read(_HEADER_BYTES).endswith(b"IM") else ">II"
        while tag := file.read(_TAG_BYTES):
            _, length = struct.unpack(layout, tag)
            start = file.tell() - _TAG_BYTES
            end = file.seek(length, io.SEEK_CUR)
            if end > path.stat().st_size:
                raise EOFError("it was cut short")
            yield start, length + _TAG_BYTES


def _alone(path: Path, start: int, length: int) -> io.BytesIO:
    """One variable as a file of its own."""
    with path.open("rb") as file:
        header = file.read(_HEADER_BYTES)
        file.seek(start)
        return io.BytesIO(header + file.read(length))


def _load(path: Path, name: str) -> Any:
    return loadmat(path, appendmat=False, variable_names=[name])[name]


def _objects(variable: io.BytesIO) -> dict[str, MatlabObject]:
    found = {}
    for key, value in loadmat(variable).items():
        if isinstance(value, MatlabOpaque):
            texts = [part.decode() for part in value.item() if isinstance(part, bytes)]
            # SciPy up to 1.17 keeps the name inside the value.
            name = texts[0] if key == "None" else key
            found[name] = MatlabObject(kind=texts[-1] if texts else "object")
    return found


def read_variables(path: Path) -> dict[str, Any]:
    """Each variable by its name. A plain array is given as a function that loads it.

    SciPy cannot list a file that holds an object, so each variable is listed alone.
    """
    variables: dict[str, Any] = {}
    for start, length in _places(path):
        try:
            [(name, _, kind)] = whosmat(_alone(path, start, length))
        except TypeError:
            variables |= _objects(_alone(path, start, length))
            continue
        if kind in ("struct", "cell"):
            with warnings.catch_warnings(action="ignore"):  # About objects in its fields.
                variables[name] = _load(path, name)
        else:
            variables[name] = partial(_load, path, name)
    return variables
