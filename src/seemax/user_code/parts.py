"""Check a user's design, and the parts from which `links` makes the channels."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from seemax.errors import InputError
from seemax.model.arrays import Real
from seemax.model.links import DESIGN, KNOWN
from seemax.user_code.conversion import as_array

WHOLE_KINDS = "biu"  # NumPy's letters for truth values and whole numbers


def as_part(name: str, value: Any) -> np.ndarray:
    """A new array. Masks and whole numbers keep their type, so that they can serve as indices."""
    with suppress(ValueError, TypeError, RuntimeError):  # `as_array` then names the cause.
        plain = np.array(value)
        if plain.dtype.kind in WHOLE_KINDS and not np.ma.is_masked(value):
            return plain
    return np.array(as_array(name, value))


def as_design(value: Any) -> Real:
    design = as_part(DESIGN, value)
    if np.iscomplexobj(design) and np.nan_to_num(design.imag).any():
        raise InputError(
            "design is complex, but must be real. For phases, give numpy.angle of the values."
        )
    return design.real.astype(float)


def _check_name(name: object, given: Mapping[Any, Any]) -> None:
    """Refuse a name that HDF5 cannot store. It reads a slash as the end of a folder's name."""
    if not isinstance(name, str):
        raise InputError(f"The name of the part {name!r} is not text. Put it in quotes.")
    is_a_folder = any(str(other).startswith(f"{name}/") for other in given)
    if is_a_folder or {"", "."} & set(name.split("/")):
        raise InputError(f"A part cannot be stored under the name {name!r}. Choose another.")


def _checked_estimate(name: str, arrays: Mapping[str, np.ndarray]) -> np.ndarray:
    part, estimate = name.removeprefix(KNOWN), arrays[name]
    if part == DESIGN or part.startswith(KNOWN) or part not in arrays:
        raise InputError(
            f"{name} would be the estimate of a part {part}, but there is no such part. Correct "
            f"the name. If it is no estimate, it must not begin with {KNOWN}."
        )
    if estimate.size == 1 and not estimate.any():
        return np.zeros_like(arrays[part])
    if estimate.squeeze().shape != arrays[part].squeeze().shape:
        raise InputError(
            f"{name} has shape {estimate.shape}, but must have the shape of {part}, "
            f"{arrays[part].shape}."
        )
    return estimate.reshape(arrays[part].shape)


def read_parts(given: Mapping[Any, Any]) -> dict[str, np.ndarray]:
    """The parts, their estimates and the default design, of one realisation or of many."""
    for name in given:
        _check_name(name, given)
    arrays = {name: as_part(name, value) for name, value in given.items()}
    arrays[DESIGN] = as_design(arrays[DESIGN])
    if not np.isfinite(arrays[DESIGN]).all():
        raise InputError("The default design has entries that are NaN or infinite. Replace them.")
    estimates = (name for name in arrays if name.startswith(KNOWN))
    return arrays | {name: _checked_estimate(name, arrays) for name in estimates}
