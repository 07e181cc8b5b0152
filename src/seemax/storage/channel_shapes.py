"""Work out which axis of a user's arrays is which, and put them in the order (R, I, E, N)."""

import re

import numpy as np

from seemax.errors import InputError
from seemax.model.fading import ANTENNA_AXES, LINKS

_USUAL_ORDER = "RIEN"
_LETTERS = {
    "realisations": "R",
    "subcarriers": "I",
    "ed_antennas": "E",
    "pbs_antennas": "N",
    "cbs_antennas": "N",
}
_AXES_HELP = (
    "R (realisation), I (subcarrier), E (ED antenna) and N (transmit antenna), such as ENIR, "
    "or IEN for one realisation"
)

Arrays = dict[str, np.ndarray]


class _Mismatch(Exception):
    """The arrays do not fit one reading of their axes."""

    def __init__(self, message: str, fitted: int = 0) -> None:
        super().__init__(message)
        self.fitted = fitted


def read_order(axes: object) -> str:
    """`ENIR`, `e, n, i, r` or a list of letters, as one word."""
    order = re.sub(r"\W", "", str(axes)).upper()
    if sorted(order) not in (sorted("RIEN"), sorted("IEN")):
        raise InputError(f"axes is '{axes}', but must give the order of {_AXES_HELP}.")
    return order


def _size_names(name: str) -> tuple[str, ...]:
    return "realisations", "subcarriers", *ANTENNA_AXES[name]


def _arrange(name: str, values: np.ndarray, order: str, pad: bool) -> np.ndarray:
    wanted = [_LETTERS[size] for size in _size_names(name)]
    held = [letter for letter in order if letter in wanted]
    unused = tuple(k for k, letter in enumerate(order) if letter not in wanted)
    shape = values.shape
    if len(held) < values.ndim == len(order) and all(shape[k] == 1 for k in unused):
        values = values.squeeze(unused)  # The paper writes a user's channel as a 1 x N row.
    if pad:  # MATLAB drops trailing axes of length one, but never keeps fewer than two axes.
        while values.ndim > len(held) and values.shape[-1] == 1:
            values = values[..., 0]
        values = values.reshape(values.shape + (1,) * (len(held) - values.ndim))
    if values.ndim != len(held):
        raise _Mismatch(f"{name} has shape {shape}, but should have the axes ({', '.join(held)})")
    if "R" not in held:
        values, held = values[None], ["R", *held]
    return values.transpose([held.index(letter) for letter in wanted])


def _fit(arrays: Arrays, order: str, pad: bool) -> tuple[Arrays, dict[str, int]]:
    arranged: Arrays = {}
    sizes: dict[str, int] = {}
    first_seen: dict[str, str] = {}
    for name, values in arrays.items():
        try:
            fitted = _arrange(name, values, order, pad)
        except _Mismatch as mismatch:
            raise _Mismatch(str(mismatch), 2 * len(arranged)) from None
        for size, length in zip(_size_names(name), fitted.shape, strict=True):
            other = first_seen.setdefault(size, name)
            if sizes.setdefault(size, length) != length:
                raise _Mismatch(
                    f"{name}, of shape {values.shape}, has {length} {size}, but {other}, of "
                    f"shape {arrays[other].shape}, has {sizes[size]}",
                    2 * len(arranged) + 1,
                )
        arranged[name] = fitted
    return arranged, sizes


def arrange(arrays: Arrays, axes: str | None, from_matlab: bool) -> tuple[Arrays, dict[str, int]]:
    """The arrays with the axes of `model.fading`, and their sizes by setting name."""
    order = read_order(axes) if axes else _USUAL_ORDER
    orders = list(dict.fromkeys([order, order.replace("R", "")]))
    mismatches = []
    for pad in (True,) if from_matlab else (False, True):
        fits = []
        for candidate in orders:
            try:
                fits.append(_fit(arrays, candidate, pad))
            except _Mismatch as mismatch:
                mismatches.append(mismatch)
        if len(fits) == 2 and fits[0][1] != fits[1][1] and not axes:
            many, one = fits[0][1], fits[1][1]
            raise InputError(
                f"The shape of h_pp, {arrays['h_pp'].shape}, is ambiguous: it may be "
                f"{many['realisations']} realisations with one transmit antenna (axes RIEN), or "
                f"one realisation of {one['subcarriers']} subcarriers (axes IEN). Say which with "
                "the axes option."
            )
        if fits:
            return fits[0]
    nearest = max(mismatches, key=lambda mismatch: mismatch.fitted)
    if nearest.fitted >= 2 * len(LINKS):
        raise InputError(f"{nearest}. w is optional: rename it if it is not the vector of (8).")
    raise InputError(
        f"{nearest}. Correct it, or if the order is not {order}, give it with the axes option: "
        f"{_AXES_HELP}."
    )
