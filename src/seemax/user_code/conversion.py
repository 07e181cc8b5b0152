"""Other libraries' arrays as NumPy's. No library is imported for this."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np

from seemax.errors import InputError

_DOUBLE_PRECISION = "dD"  # NumPy's letters for its usual real and complex numbers
_NUMBER_KINDS = "iufc"  # its letters for whole, unsigned, real and complex numbers


def is_array(value: Any) -> bool:
    """Whether this is one array of some library, and no container of named arrays."""
    return hasattr(value, "__array__") or hasattr(value, "toarray")


def _from_torch(tensor: Any) -> np.ndarray:
    tensor = tensor.detach().cpu().to_dense()
    # NumPy lacks some of PyTorch's short types.
    return (tensor.cdouble() if tensor.is_complex() else tensor.double()).numpy(force=True)


def long_axes(shape: Iterable[int]) -> tuple[int, ...]:
    """The shape without its axes of length one. Two shapes match if their long axes are equal."""
    return tuple(length for length in shape if length != 1)


def _from_list(items: list[Any] | tuple[Any, ...]) -> np.ndarray:
    has_a_mask = any(isinstance(item, np.ma.MaskedArray) for item in items)
    if not has_a_mask:
        with suppress(ValueError, TypeError, RuntimeError):  # Plain numbers are read far faster so.
            plain = np.array(items)
            if plain.dtype.kind in _NUMBER_KINDS:
                return as_numbers(plain)
    arrays = [None if item is None else as_numbers(item) for item in items]
    shapes = {array.shape for array in arrays if array is not None}
    if len(set(map(long_axes, shapes))) > 1:
        raise TypeError("its elements differ in shape")
    shape = max(shapes, key=len, default=())
    return np.array([np.full(shape, np.nan) if a is None else a.reshape(shape) for a in arrays])


def as_numbers(value: Any) -> np.ndarray:
    """A real or complex array, in which None is NaN.

    A TypeError completes the sentence "It is not an array of numbers, because ...".
    """
    if type(value) is np.ndarray and value.dtype.char in _DOUBLE_PRECISION:
        return value  # A search for a design reads thousands of such arrays each second.
    if isinstance(value, float):
        return np.array(value)
    if isinstance(value, list | tuple):
        return _from_list(value)
    if type(value).__module__.startswith("cvxpy."):
        raise TypeError("it is a CVXPY expression. Give its .value")
    # NumPy reads what lies under a mask. That does no harm if it is 0, or NaN, which is noticed.
    if np.ma.is_masked(value) and np.nan_to_num(value.data[np.ma.getmaskarray(value)]).any():
        raise TypeError("it has masked entries. Fill them first, as with numpy.ma.filled(array, 0)")
    if hasattr(value, "detach"):
        value = _from_torch(value)
    elif hasattr(value, "toarray"):  # SciPy's sparse arrays
        value = value.toarray()
    elif hasattr(value, "__cuda_array_interface__") and hasattr(value, "get"):  # CuPy
        value = value.get()
    try:
        array = np.asarray(value)
    except (ValueError, RuntimeError) as error:
        raise TypeError(f"NumPy cannot read it ({error})") from None
    if array.dtype == object and (array.ndim > 0 or array.item() is None):
        return _from_list([array.tolist()])[0]
    if array.dtype.kind == "b":
        raise TypeError("it holds True and False")
    if array.dtype.kind in "SU":
        raise TypeError("it is text")
    if not np.can_cast(array.dtype, np.clongdouble):
        raise TypeError(f"it is of type {type(value).__name__}")
    return array.astype(complex if array.dtype.kind == "c" else float, copy=False)


def as_array(name: str, value: Any) -> np.ndarray:
    """`as_numbers`, for the array that a user knows by this name."""
    try:
        return as_numbers(value)
    except TypeError as cause:
        raise InputError(f"{name} is not an array of numbers, because {cause}.") from None
