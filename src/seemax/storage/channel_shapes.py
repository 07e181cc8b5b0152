"""Work out from their shapes which axis of a user's arrays is which.

A reading is an order of axes and a size for each. Axes of length one may be absent or surplus.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np

from seemax.errors import InputError, counted
from seemax.model.links import RECEIVERS, antenna_axes, antenna_shape, cu_rows, describe_users

_USUAL_ORDER = "RIEN"
_SIONNA_ORDER = "RENI"
PAIR = "C"  # the axis of (real, imaginary)
_MOST_OFFERED = 4  # More readings would make a warning too long to read.
_LETTERS = {
    "realisations": "R",
    "subcarriers": "I",
    "cognitive_users": "U",
    "cu_antennas": "A",
    "eavesdroppers": "K",
    "ed_antennas": "E",
    "pbs_antennas": "N",
    "cbs_antennas": "N",
}
_AXES_HELP = (
    "R (realisation), I (subcarrier), K (eavesdropper), E (ED antenna), N (transmit antenna), "
    "U (cognitive user), A (its antenna) and C (real and imaginary part), such as ENIR, or IEN for "
    "one realisation"
)
_SET_THE_USERS = "set cognitive_users and cu_antennas"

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


def _names_cu_axes(order: str) -> bool:
    return "U" in order or "A" in order


def _letter(size: str, order: str) -> str:
    """Without letters of their own, the users' stacked rows stand where the eavesdroppers' do."""
    if size == "cu_antennas" and not _names_cu_axes(order):
        return "E"
    return _LETTERS.get(size, PAIR)


def _size_names(name: str, with_cu_axes: bool) -> list[str]:
    """A variable's sizes, in the order of `model.fading`."""
    names = ["realisations", "subcarriers"]
    for axis in antenna_axes(name):
        if axis != "cu_antennas" or with_cu_axes:
            names += [RECEIVERS[axis], axis] if axis in RECEIVERS else [axis]
    return names


def _held(name: str, order: str, with_cu_axes: bool) -> list[str]:
    """The sizes along a variable's axes, in the file's order."""
    sizes = *_size_names(name, with_cu_axes), PAIR
    by_letter = {_letter(size, order): size for size in sizes}
    return [by_letter[letter] for letter in order if letter in by_letter]


@dataclass(frozen=True)
class Reading:
    order: str
    sizes: Sizes

    @property
    def option(self) -> str:
        """The value of `axes` that selects this reading."""
        long = {_letter(size, self.order) for size, length in self.sizes.items() if length > 1}
        return "".join(letter for letter in self.order if letter in long)

    @property
    def has_pairs(self) -> bool:
        return PAIR in self.order

    @property
    def has_cu_rows(self) -> bool:
        return cu_rows(self.sizes) > 1

    def held(self, name: str) -> list[str]:
        return _held(name, self.order, self.has_cu_rows)

    def shape(self, name: str) -> Shape:
        sizes = {size: self.sizes.get(size, 1) for size in _LETTERS}
        return sizes["realisations"], sizes["subcarriers"], *antenna_shape(name, sizes)

    def fits(self, name: str, shape: Shape, cells: int) -> bool:
        """Whether `cells` arrays of `shape` can be this variable."""
        wanted = (self.sizes.get(size, 1) for size in self.held(name))
        return [n for n in (cells, *shape) if n > 1] == [n for n in wanted if n > 1]

    def arrange(self, name: str, values: np.ndarray) -> np.ndarray:
        """`values` with the axes of `model.fading`."""
        held, usual = self.held(name), (*_size_names(name, self.has_cu_rows), PAIR)
        values = values.reshape([self.sizes.get(size, 1) for size in held])
        values = values.transpose([held.index(size) for size in usual if size in held])
        if PAIR in held:
            values = values[..., 0] + 1j * values[..., 1]
        return values.reshape(self.shape(name))


def _explain(
    name: str, shapes: Mapping[str, Shape], order: str, sizes: Sizes, with_cu_axes: bool
) -> str:
    shape, held = shapes[name], _held(name, order, with_cu_axes)
    for size, length in zip(held, shape, strict=True) if len(shape) == len(held) else ():
        if size != PAIR and sizes.get(size, length) != length:
            other = next(other for other in shapes if size in _size_names(other, with_cu_axes))
            return (
                f"{name}, of shape {shape}, has {length} {size}, but {other}, of shape "
                f"{shapes[other]}, has {sizes[size]}"
            )
    letters = ", ".join(_letter(size, order) for size in held)
    return f"{name} has shape {shape}, but should have the axes ({letters})"


def _fits(shapes: Mapping[str, Shape], order: str, with_cu_axes: bool) -> list[Reading]:
    """Every way to give the axes longer than one their letters, in `order`."""
    found: list[Sizes] = [{PAIR: 2} if PAIR in order else {}]
    for name, shape in shapes.items():
        held, lengths = _held(name, order, with_cu_axes), [n for n in shape if n > 1]
        ones = dict.fromkeys([*_size_names(name, with_cu_axes), *held], 1)
        own = [ones | dict(zip(c, lengths, strict=True)) for c in combinations(held, len(lengths))]
        agreed = [a | b for a in found for b in own if all(a.get(k, b[k]) == b[k] for k in b)]
        if not agreed:
            fix = (
                f"Correct it, or if the order is not {order}, give it with the axes option: "
                f"{_AXES_HELP}"
                if name != "w"
                else f"{name} is optional: rename it if it does not aim the artificial noise"
            )
            raise _Mismatch(f"{_explain(name, shapes, order, found[0], with_cu_axes)}. {fix}.")
        found = agreed
    return [Reading(order, sizes) for sizes in found]


def _fits_or_none(shapes: Mapping[str, Shape], order: str, with_cu_axes: bool) -> list[Reading]:
    try:
        return _fits(shapes, order, with_cu_axes)
    except _Mismatch:
        return []


def _without_trailing_ones(shape: Shape) -> Shape:
    return _without_trailing_ones(shape[:-1]) if shape[-1:] == (1,) else shape


def _is_written_as(order: str, reading: Reading, shapes: Mapping[str, Shape], pad: bool) -> bool:
    """Whether each array has just these axes, or with `pad`, lacks only trailing ones."""
    for name, shape in shapes.items():
        lengths = {_letter(k, reading.order): reading.sizes[k] for k in reading.held(name)}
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
    size = {name: sizes.get(name, 1) for name in _LETTERS}
    counts = (
        counted(size["realisations"], "realisation"),
        counted(size["subcarriers"], "subcarrier"),
    )
    pbs, cbs = f"{size['pbs_antennas']} PBS", f"{size['cbs_antennas']} CBS"
    antennas = f"{pbs}, {cbs} and {size['ed_antennas']} eavesdropper antennas"
    if size["eavesdroppers"] > 1:
        eavesdroppers = f"{size['eavesdroppers']} eavesdroppers with {size['ed_antennas']} each"
        antennas = f"{pbs} and {cbs} antennas, and {eavesdroppers}"
    users = ""
    if size["cognitive_users"] > 1:
        users = f", for {describe_users(sizes)}"
    elif size["cu_antennas"] > 1:  # The settings may yet share these rows out.
        users = f", and {size['cu_antennas']} rows in h_cc"
    return f"{counts[0]} of {counts[1]}, with {antennas}{users}"


def _offer(readings: list[Reading]) -> str:
    offers = []
    for reading in readings:
        pairs = ", as (real, imaginary) pairs" if reading.has_pairs else ""
        offers.append(f"{describe(reading.sizes)}{pairs} (--axes {reading.option})")
    return "; or ".join(offers)


def _pair_fits(shapes: Mapping[str, Shape], order: str, with_cu_axes: bool) -> list[Reading]:
    fits = _fits_or_none(shapes, order, with_cu_axes)
    return _documented(fits, shapes, pad=False) or fits


class Clues(NamedTuple):
    """What is known of the arrays, apart from their shapes."""

    axes: str | None  # the axes option
    pad: bool  # trailing axes of length one were dropped
    real: bool  # no array is complex
    in_cells: bool
    has_cu_rows: bool  # the settings say that the users have more than one antenna in all


def _preferring_cu_rows(
    fits: list[Reading], shapes: Mapping[str, Shape], pad: bool
) -> list[Reading]:
    """Those in which the users have several rows. A documented layout is not bent to give them."""
    with_rows = [reading for reading in fits if reading.has_cu_rows]
    if _documented(fits, shapes, pad) and not _documented(with_rows, shapes, pad):
        return fits
    return with_rows or fits


def _best_reading(
    shapes: Mapping[str, Shape], order: str, clues: Clues
) -> tuple[Reading, str, str]:
    axes, pad, real, in_cells, _ = clues
    with_cu_axes = clues.has_cu_rows or _names_cu_axes(order)
    may_be_pairs = real and PAIR not in order
    pairs = _pair_fits(shapes, order + PAIR, with_cu_axes) if may_be_pairs else []
    try:
        fits = _fits(shapes, order, with_cu_axes)
    except _Mismatch:
        pairs_first = _pair_fits(shapes, PAIR + order, with_cu_axes) if may_be_pairs else []
        if not (fits := pairs or pairs_first):
            raise
    for reading in fits:  # The links of a MIMO channel are often given as plain matrices.
        if reading.has_cu_rows and all(reading.shape(k) == (1, 1, *shapes[k]) for k in shapes):
            return reading, "", ""
    fits = _preferring_cu_rows(fits, shapes, pad)
    if fits[0].has_cu_rows:
        pairs = [reading for reading in pairs if reading.has_cu_rows]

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
    links = [shape for name, shape in shapes.items() if name != "w"]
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


def choose_reading(shapes: Mapping[str, Shape], clues: Clues) -> tuple[Reading, str, str]:
    """The reading to take, a remark on it, and a warning if another fits as well."""
    order = read_order(clues.axes) if clues.axes else _USUAL_ORDER
    if clues.in_cells:
        order = "R" + order.replace("R", "")
    links = [shape for name, shape in shapes.items() if name != "w"]
    if links and all(len(shape) == 7 and shape[1::2] == (1, 1, 1) for shape in links):
        shapes = {name: shape[::2] if len(shape) == 7 else shape for name, shape in shapes.items()}
        order = order if clues.axes else _SIONNA_ORDER
    if clues.has_cu_rows or _names_cu_axes(order):
        return _best_reading(shapes, order, clues)

    # Nothing says that the users have rows. So a reading without them goes first, if there is one.
    with_rows = [reading for reading in _fits_or_none(shapes, order, True) if reading.has_cu_rows]
    documented = _documented(with_rows, shapes, clues.pad)
    hint = f"If h_cc has a row for each of several users or antennas, {_SET_THE_USERS}."
    try:
        best, remark, warning = _best_reading(shapes, order, clues)
    except InputError as error:
        if documented:
            rows = documented[0].sizes["cu_antennas"]
            taken = f"h_cc has {rows} rows, which were read as the antennas of one cognitive user."
            return documented[0], "", f"{taken} To say what they are, {_SET_THE_USERS}."
        raise InputError(f"{error} {hint}" if with_rows else str(error)) from None
    is_plain = not best.has_pairs and _documented([best], shapes, clues.pad)
    if with_rows and not is_plain and (documented or not clues.axes):
        warning = warning or f"The shapes were read as {describe(best.sizes)}."
        warning = f"{warning} {hint}"
    return best, remark, warning
