"""Work out from their shapes which axis of a user's arrays is which.

A reading is an order of axes and a size for each. Axes of length one may be absent or surplus.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from seemax.errors import InputError, counted
from seemax.model.links import antenna_axes, antenna_shape

_USUAL_ORDER = "RIEN"
_SIONNA_ORDER = "RENI"
PAIR = "C"  # the axis of (real, imaginary)
_MOST_OFFERED = 4  # More readings would make a warning too long to read.
_LETTERS = {
    "realisations": "R",
    "subcarriers": "I",
    "eavesdroppers": "K",
    "ed_antennas": "E",
    "pbs_antennas": "N",
    "cbs_antennas": "N",
}
_AXES_HELP = (
    "R (realisation), I (subcarrier), K (eavesdropper), E (ED antenna), N (transmit antenna) and "
    "C (real and imaginary part), such as ENIR, or IEN for one realisation"
)

Shape = tuple[int, ...]
Sizes = dict[str, int]


class _Mismatch(InputError):
    """The arrays do not fit an order of axes."""


def read_order(axes: object) -> str:
    """`ENIR`, `e, n, i, r` or a list of letters, as one word."""
    order = re.sub(r"\W", "", str(axes)).upper()
    if not order or len(set(order)) < len(order) or not set(order) <= {*_LETTERS.values(), PAIR}:
        raise InputError(f"axes is '{axes}', but must give the order of {_AXES_HELP}.")
    return order


def _size_names(name: str) -> tuple[str, ...]:
    axes = antenna_axes(name)
    if "ed_antennas" in axes:
        return "realisations", "subcarriers", "eavesdroppers", *axes
    return "realisations", "subcarriers", *axes


def _held(name: str, order: str) -> list[str]:
    """The sizes along a variable's axes, in the file's order."""
    by_letter = {_LETTERS[size]: size for size in _size_names(name)} | {PAIR: PAIR}
    return [by_letter[letter] for letter in order if letter in by_letter]


@dataclass(frozen=True)
class Reading:
    order: str
    sizes: Sizes

    @property
    def option(self) -> str:
        """The value of `axes` that selects this reading."""
        long = {_LETTERS.get(size, PAIR) for size, length in self.sizes.items() if length > 1}
        return "".join(letter for letter in self.order if letter in long)

    @property
    def has_pairs(self) -> bool:
        return PAIR in self.order

    def shape(self, name: str) -> Shape:
        sizes = {size: self.sizes.get(size, 1) for size in _LETTERS}
        return sizes["realisations"], sizes["subcarriers"], *antenna_shape(name, sizes)

    def fits(self, name: str, shape: Shape, cells: int) -> bool:
        """Whether `cells` arrays of `shape` can be this variable."""
        wanted = (self.sizes.get(size, 1) for size in _held(name, self.order))
        return [n for n in (cells, *shape) if n > 1] == [n for n in wanted if n > 1]

    def arrange(self, name: str, values: np.ndarray) -> np.ndarray:
        """`values` with the axes of `model.fading`."""
        held = _held(name, self.order)
        values = values.reshape([self.sizes.get(size, 1) for size in held])
        wanted = [held.index(size) for size in (*_size_names(name), PAIR) if size in held]
        values = values.transpose(wanted)
        if PAIR in held:
            values = values[..., 0] + 1j * values[..., 1]
        return values.reshape(self.shape(name))


def _explain(name: str, shapes: Mapping[str, Shape], order: str, sizes: Sizes) -> str:
    shape, held = shapes[name], _held(name, order)
    for size, length in zip(held, shape, strict=True) if len(shape) == len(held) else ():
        if size != PAIR and sizes.get(size, length) != length:
            other = next(other for other in shapes if size in _size_names(other))
            return (
                f"{name}, of shape {shape}, has {length} {size}, but {other}, of shape "
                f"{shapes[other]}, has {sizes[size]}"
            )
    letters = ", ".join(_LETTERS.get(size, PAIR) for size in held)
    return f"{name} has shape {shape}, but should have the axes ({letters})"


def _fits(shapes: Mapping[str, Shape], order: str) -> list[Reading]:
    """Every way to give the axes longer than one their letters, in `order`."""
    found: list[Sizes] = [{PAIR: 2} if PAIR in order else {}]
    for name, shape in shapes.items():
        held, lengths = _held(name, order), [length for length in shape if length > 1]
        ones = dict.fromkeys([*_size_names(name), *held], 1)
        own = [ones | dict(zip(c, lengths, strict=True)) for c in combinations(held, len(lengths))]
        agreed = [a | b for a in found for b in own if all(a.get(k, b[k]) == b[k] for k in b)]
        if not agreed:
            fix = (
                f"Correct it, or if the order is not {order}, give it with the axes option: "
                f"{_AXES_HELP}"
                if name != "w"
                else f"{name} is optional: rename it if it does not aim the artificial noise"
            )
            raise _Mismatch(f"{_explain(name, shapes, order, found[0])}. {fix}.")
        found = agreed
    return [Reading(order, sizes) for sizes in found]


def _without_trailing_ones(shape: Shape) -> Shape:
    return _without_trailing_ones(shape[:-1]) if shape[-1:] == (1,) else shape


def _is_written_as(order: str, reading: Reading, shapes: Mapping[str, Shape], pad: bool) -> bool:
    """Whether each array has just these axes, or with `pad`, lacks only trailing ones."""
    for name, shape in shapes.items():
        lengths = {_LETTERS.get(k, PAIR): reading.sizes[k] for k in _held(name, reading.order)}
        plain = tuple(lengths[letter] for letter in order if letter in lengths)
        as_row = tuple(lengths.get(letter, 1) for letter in order)  # The paper's 1 x N rows.
        padded = pad and _without_trailing_ones(shape) == _without_trailing_ones(plain)
        if not (shape in (plain, as_row) or padded):
            return False
    return True


def _documented(fits: list[Reading], shapes: Mapping[str, Shape], pad: bool) -> list[Reading]:
    """The readings in which the file has all its axes, or all but the realisation's."""
    return [
        reading
        for reading in fits
        if _is_written_as(reading.order, reading, shapes, pad)
        or _is_written_as(reading.order.replace("R", ""), reading, shapes, pad)
    ]


def describe(sizes: Mapping[str, int]) -> str:
    r, i, k, e, p, c = (sizes.get(size, 1) for size in _LETTERS)
    counts = f"{counted(r, 'realisation')} of {counted(i, 'subcarrier')}"
    if k > 1:
        return f"{counts}, with {p} PBS and {c} CBS antennas, and {k} eavesdroppers with {e} each"
    return f"{counts}, with {p} PBS, {c} CBS and {e} eavesdropper antennas"


def _offer(readings: list[Reading]) -> str:
    offers = []
    for reading in readings:
        pairs = ", as (real, imaginary) pairs" if reading.has_pairs else ""
        offers.append(f"{describe(reading.sizes)}{pairs} (--axes {reading.option})")
    return "; or ".join(offers)


def _pair_fits(shapes: Mapping[str, Shape], order: str) -> list[Reading]:
    try:
        fits = _fits(shapes, order)
    except _Mismatch:
        return []
    return _documented(fits, shapes, pad=False) or fits


def choose_reading(
    shapes: Mapping[str, Shape], axes: str | None, *, pad: bool, real: bool, in_cells: bool
) -> tuple[Reading, str, str]:
    """The reading to take, a remark on it, and a warning if another fits as well.

    `pad` says that trailing axes of length one were dropped, and `real` that no array is complex.
    """
    order = read_order(axes) if axes else _USUAL_ORDER
    if in_cells:
        order = "R" + order.replace("R", "")
    links = [shape for name, shape in shapes.items() if name != "w"]
    if links and all(len(shape) == 7 and shape[1::2] == (1, 1, 1) for shape in links):
        shapes = {name: shape[::2] if len(shape) == 7 else shape for name, shape in shapes.items()}
        order = order if axes else _SIONNA_ORDER
    may_be_pairs = real and PAIR not in order
    pairs = _pair_fits(shapes, order + PAIR) if may_be_pairs else []
    try:
        fits = _fits(shapes, order)
    except _Mismatch:
        if not (fits := pairs or (may_be_pairs and _pair_fits(shapes, PAIR + order)) or []):
            raise

    # A cell array has one element for each realisation, if it can have.
    likely = [r for r in fits if in_cells and r.sizes["realisations"] > 1] or fits
    exact = [] if pad else _documented(likely, shapes, pad=False)
    usual = exact or _documented(likely, shapes, pad=True)
    best, *rivals = usual or pairs or likely
    if rivals and not (usual and axes):
        name, shape = next(iter(shapes.items()))
        raise InputError(
            f"The shape of {name}, {shape}, is ambiguous: it may be {_offer([best, *rivals])}. "
            "Say which with the axes option."
        )
    has_all_axes = max(map(len, links), default=4) >= 4
    others = [one for one in (*pairs[:1], *([] if has_all_axes else fits)) if one != best]
    if best.has_pairs:
        others = [one for one in fits if not one.has_pairs]
    remark = "One axis was taken for the real and the imaginary part." if best.has_pairs else ""
    if not others or (axes and (PAIR in order or not best.has_pairs)):
        return best, remark, ""
    # One realisation without its axis is a documented layout.
    if exact and not pairs and "I" in best.option:
        option = best.option.replace("I", "R")
        return best, f"If the first axis counts realisations, give --axes {option}.", ""
    warning = (
        f"The shapes fit several readings. They were read as {_offer([best])}, and could also be "
        f"{_offer(others[::-1][:_MOST_OFFERED])}. Say which with the axes option."
    )
    return best, remark, warning
