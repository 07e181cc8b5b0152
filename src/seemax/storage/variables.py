"""List the arrays in a file or a Python object, however they are nested. Nothing is unpickled."""

import os
import zipfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

import h5py
import numpy as np

from seemax.errors import InputError
from seemax.storage import hdf5_layouts
from seemax.storage.hdf5 import open_hdf5
from seemax.storage.hdf5_layouts import Step
from seemax.user_code.conversion import as_numbers, is_array

_DEEPEST = 7  # levels of containers. A Python object may refer to itself, so the walk must end.
_HEADER_BYTES = 128  # MATLAB's header is this long, and ends with the byte order, IM or MI.


class Variable(NamedTuple):
    """One array in a file or a Python object. It is read only when `load` is called."""

    keys: tuple[str, ...]  # the enclosing structs, and last its own name
    element: tuple[int, ...]  # its place in the enclosing cell or struct arrays
    load: Callable[[], Any]

    @property
    def path(self) -> str:
        return "/".join(self.keys)

    def numbers(self, empty: float | None = None) -> np.ndarray:
        """The array, real or complex, in double precision. `empty` stands in for an empty one."""
        try:
            values = self.load()
            values = as_numbers(
                hdf5_layouts.joined_parts(values) if isinstance(values, np.ndarray) else values
            )
        except InputError:
            raise
        except (TypeError, ValueError) as error:  # NumPy refuses a pickle with a ValueError.
            cause = error if isinstance(error, TypeError) else "it holds pickled objects"
            raise InputError(
                f"{self.path} is not an array of numbers, because {cause}. Save it as one numeric "
                "array."
            ) from None
        if values.size == 0 and empty is None:
            raise InputError(f"{self.path} is empty. Give it at least one entry.")
        return values if values.size else np.array(empty)


class Contents(NamedTuple):
    variables: list[Variable]
    from_matlab: bool  # MATLAB and Octave drop trailing axes of length one
    attributes: Mapping[str, Any]  # of an HDF5 file or group; a .npz file's comment is `settings`


def _children(node: Any) -> Iterator[tuple[Step, Any]] | None:
    """What a container holds, or None for an array."""
    if isinstance(node, h5py.Group) or (isinstance(node, h5py.Dataset) and node.dtype == object):
        is_text = isinstance(node, h5py.Dataset) and not h5py.check_ref_dtype(node.dtype)
        return None if is_text else hdf5_layouts.children(node)
    if isinstance(node, np.lib.npyio.NpzFile):
        return ((key, partial(node.__getitem__, key)) for key in node)
    if is_array(node) and not isinstance(node, np.ndarray | np.void):
        return None
    if isinstance(node, Mapping):
        return ((str(key), value) for key, value in node.items())
    if isinstance(node, np.void) and node.dtype.names:
        return ((name, node[name]) for name in node.dtype.names)
    if isinstance(node, np.ndarray):
        is_struct = node.dtype.names and not hdf5_layouts.complex_fields(node)
        return hdf5_layouts.elements(node) if is_struct or node.dtype == object else None
    if hasattr(node, "_asdict"):
        return _children(node._asdict())
    if isinstance(node, list | tuple):
        # A list of structs is like a cell array. Any other list is one array of numbers.
        if not node or isinstance(node[0], list) or _children(node[0]) is None:
            return None
        return (((index,), item) for index, item in enumerate(node))
    is_struct = hasattr(node, "__dict__") and not callable(node)
    return _children(vars(node)) if is_struct else None


def _walk(node: Any, steps: tuple[Step, ...], reversed_axes: bool) -> Iterator[Variable]:
    """Every array in or below `node`. `steps` lead from the outermost container to `node`."""
    if isinstance(node, h5py.HLObject):
        node, is_column_major = hdf5_layouts.unwrapped(node)
        reversed_axes = reversed_axes or is_column_major
    children = _children(node)
    if children is not None:
        if len(steps) < _DEEPEST:
            for step, child in children:
                yield from _walk(child, (*steps, step), reversed_axes)
        return

    keys = tuple(step for step in steps if isinstance(step, str))
    if not keys:  # An array without a name cannot be asked for.
        return
    element = tuple(chain.from_iterable(step for step in steps if isinstance(step, tuple)))
    if isinstance(node, h5py.Dataset):
        yield Variable(keys, element, partial(hdf5_layouts.load_dataset, node, reversed_axes))
    elif isinstance(node, partial):  # It loads the array.
        yield Variable(keys, element, node)
    else:
        yield Variable(keys, element, lambda: node)


def _open(path: Path, stack: ExitStack) -> tuple[Any, bool]:
    """The file's outermost container, and whether it is MATLAB's. The suffix does not matter."""
    if path.is_dir():
        files = sorted(path.glob("*.npy"))
        return {file.stem: partial(np.load, file, allow_pickle=False) for file in files}, False
    with path.open("rb") as file:
        header = file.read(_HEADER_BYTES)
    from_matlab = header.startswith(b"MATLAB")
    if h5py.is_hdf5(path):
        return stack.enter_context(open_hdf5(path)), from_matlab
    if from_matlab or header[_HEADER_BYTES - 2 :] in (b"IM", b"MI"):
        from seemax.storage import matlab  # SciPy's readers load slowly.

        return matlab.read_variables(path), True
    if header.startswith(b"PK") and zipfile.is_zipfile(path):
        return stack.enter_context(np.load(path, allow_pickle=False)), False
    if header.startswith((b"Octave-1-", b"# Created by Octave", b"# name:")):
        raise InputError("This is Octave's own format. In Octave, save it again with save -v7.")
    if header.startswith(b"\x93NUMPY"):
        raise InputError("A .npy file holds one array. Give the folder that has one for each.")
    raise InputError(
        "It is not a whole .npz, HDF5 or MATLAB file. Save it with numpy.savez, h5py or "
        "MATLAB's save -v7."
    )


def _contents(root: Any, is_matlab_file: bool) -> Contents:
    variables = list(_walk(root, (), is_matlab_file))
    if isinstance(root, np.lib.npyio.NpzFile) and root.zip and root.zip.comment:
        return Contents(variables, False, {"settings": root.zip.comment})
    if not isinstance(root, h5py.Group):
        return Contents(variables, is_matlab_file, {})
    items = [item for item in map(root.get, root) if item is not None]  # None is a dangling link.
    is_marked = any(
        "MATLAB_class" in item.attrs or "OCTAVE_NEW_FORMAT" in item.attrs for item in items
    )
    return Contents(variables, is_matlab_file or is_marked, dict(root.attrs))


@contextmanager
def opened(source: object, what: str) -> Iterator[Contents]:
    """The contents of a path or a Python object. Errors inside the block name the file."""
    if not isinstance(source, str | os.PathLike):
        if _children(source) is None:
            raise InputError(f"Give the path of a {what} file, or a mapping of names to arrays.")
        yield _contents(source, is_matlab_file=False)
        return
    path = Path(source)
    if not path.exists():
        raise InputError(f"There is no {what} file at {path}. Check the path.")
    try:
        with ExitStack() as stack:
            yield _contents(*_open(path, stack))
    except InputError as error:
        raise InputError(f"{path}: {error}".replace(f"{path}: {path}", str(path))) from None
    except PermissionError:
        raise InputError(f"You may not read {path}. Check its permissions.") from None
    except Exception as error:  # Each library has its own errors for a broken file.
        raise InputError(f"{path} cannot be read ({error}). Save it again.") from None
