"""Work out from their shapes which axis of a user's arrays is which.

An order is a word with one letter for each axis, such as RIEN. `_AXES_HELP` explains the letters. A
reading is an order together with a length for each axis. An array may lack axes of length one, or
have extra ones, so several readings may fit. For example, h_cc with the shape (8, 4) may be one
realisation of 8 subcarriers, or 8 realisations of one subcarrier.

`_fits` lists the readings that fit all arrays, and `choose_reading` takes the most likely one.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from seemax.errors import InputError, counted
from seemax.model.links import RECEIVERS, antenna_axes, antenna_shape, cu_rows, describe_users
from seemax.user_code.conversion import long_axes

_USUAL_ORDER = "RIEN"
# Sionna's channels have seven axes: batch, receiver, its antenna, transmitter, its antenna, time
# and subcarrier. With one receiver, one transmitter and one time, every second axis has length one.
_SIONNA_AXES = 7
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
    """The letter of a size. If the `order` has no U or A, the users' stacked rows take E."""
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
        """The shape that this variable has after `arrange`."""
        sizes = {size: self.sizes.get(size, 1) for size in _LETTERS}
        return sizes["realisations"], sizes["subcarriers"], *antenna_shape(name, sizes)

    def fits(self, name: str, shape: Shape, cells: int) -> bool:
        """Whether `cells` arrays of `shape` can be this variable."""
        wanted = (self.sizes.get(size, 1) for size in self.held(name))
        return long_axes((cells, *shape)) == long_axes(wanted)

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
    """Why the variable of this `name` does not fit the `sizes` of the earlier variables."""
    shape, held = shapes[name], _held(name, order, with_cu_axes)
    lengths = dict(zip(held, shape, strict=True)) if len(shape) == len(held) else {}
    for size, length in lengths.items():
        if size != PAIR and sizes.get(size, length) != length:
            other = next(other for other in shapes if size in _size_names(other, with_cu_axes))
            return (
                f"{name}, of shape {shape}, has {length} {size}, but {other}, of shape "
                f"{shapes[other]}, has {sizes[size]}"
            )
    letters = ", ".join(_letter(size, order) for size in held)
    return f"{name} has shape {shape}, but should have the axes ({letters})"


def _possible_sizes(name: str, shape: Shape, order: str, with_cu_axes: bool) -> list[Sizes]:
    """Every way to give one variable's long axes their sizes, in `order`. The other sizes are 1."""
    held = _held(name, order, with_cu_axes)
    lengths = [length for length in shape if length > 1]
    ones = dict.fromkeys([*_size_names(name, with_cu_axes), *held], 1)
    return [
        ones | dict(zip(long_sizes, lengths, strict=True))
        for long_sizes in combinations(held, len(lengths))
    ]


def _agree(first: Sizes, second: Sizes) -> bool:
    return all(first[size] == second[size] for size in first.keys() & second.keys())


def _fits(shapes: Mapping[str, Shape], order: str, with_cu_axes: bool) -> list[Reading]:
    """Every reading in this `order` on which all variables agree. Without one, it raises."""
    found: list[Sizes] = [{PAIR: 2} if PAIR in order else {}]
    for name, shape in shapes.items():
        possible = _possible_sizes(name, shape, order, with_cu_axes)
        agreed = [
            earlier | own for earlier, own in product(found, possible) if _agree(earlier, own)
        ]
        if not agreed:
            fix = (
                f"Correct it, or if the order is not {order}, give it with the axes option: "
                f"{_AXES_HELP}"
            )
            if name == "w":
                fix = "w is optional: rename it if it does not aim the artificial noise"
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
    """Whether each array has exactly the axes of `order`.

    With `pad`, an array may also lack axes of length one at its end, as MATLAB's arrays do.
    """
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
    """Such as "2 realisations of 8 subcarriers, with 4 PBS, 4 CBS and 3 eavesdropper antennas"."""
    size = {name: sizes.get(name, 1) for name in _LETTERS}
    realisations = counted(size["realisations"], "realisation")
    subcarriers = counted(size["subcarriers"], "subcarrier")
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
    return f"{realisations} of {subcarriers}, with {antennas}{users}"


def _offer(readings: list[Reading]) -> str:
    offers = []
    for reading in readings:
        pairs = ", as (real, imaginary) pairs" if reading.has_pairs else ""
        offers.append(f"{describe(reading.sizes)}{pairs} (--axes {reading.option})")
    return "; or ".join(offers)


def _pair_fits(shapes: Mapping[str, Shape], order: str, with_cu_axes: bool) -> list[Reading]:
    """The readings in an `order` that has the axis of (real, imaginary). Documented ones win."""
    fits = _fits_or_none(shapes, order, with_cu_axes)
    return _documented(fits, shapes, pad=False) or fits


class Clues(NamedTuple):
    """What is known of the arrays, apart from their shapes."""

    axes: str | None  # the axes option
    pad: bool  # trailing axes of length one were dropped
    real: bool  # no array is complex
    in_cells: bool  # the arrays come from a cell array or a list
    has_cu_rows: bool  # the settings say that the users have more than one antenna in all


class ChosenReading(NamedTuple):
    reading: Reading
    remark: str = ""  # on how the shapes were read
    warning: str = ""  # if another reading fits as well


def _preferring_cu_rows(
    fits: list[Reading], shapes: Mapping[str, Shape], pad: bool
) -> list[Reading]:
    """The readings in which the users have several rows, if there are any.

    But if only a reading without such rows has a documented layout, all readings stay.
    """
    with_rows = [reading for reading in fits if reading.has_cu_rows]
    if _documented(fits, shapes, pad) and not _documented(with_rows, shapes, pad):
        return fits
    return with_rows or fits


def _link_shapes(shapes: Mapping[str, Shape]) -> list[Shape]:
    return [shape for name, shape in shapes.items() if name != "w"]


def _best_reading(shapes: Mapping[str, Shape], order: str, clues: Clues) -> ChosenReading:
    """Choose among the readings in this `order`. If several are equally likely, it raises."""
    # First list the readings. In real arrays, an axis of length two may be (real, imaginary).
    with_cu_axes = clues.has_cu_rows or _names_cu_axes(order)
    may_be_pairs = clues.real and PAIR not in order
    pairs = _pair_fits(shapes, order + PAIR, with_cu_axes) if may_be_pairs else []
    try:
        fits = _fits(shapes, order, with_cu_axes)
    except _Mismatch:
        pairs_first = _pair_fits(shapes, PAIR + order, with_cu_axes) if may_be_pairs else []
        fits = pairs or pairs_first
        if not fits:
            raise
    for reading in fits:  # With several antennas at both ends, links are often plain matrices.
        are_matrices = all(reading.shape(name) == (1, 1, *shapes[name]) for name in shapes)
        if reading.has_cu_rows and are_matrices:
            return ChosenReading(reading)
    fits = _preferring_cu_rows(fits, shapes, clues.pad)
    if fits[0].has_cu_rows:
        pairs = [reading for reading in pairs if reading.has_cu_rows]

    # Then choose. A documented layout goes first, then one with pairs, and then any other.
    likely = fits
    if clues.in_cells:  # A cell array has one element for each realisation, if it can have.
        likely = [reading for reading in fits if reading.sizes["realisations"] > 1] or fits
    exact = [] if clues.pad else _documented(likely, shapes, pad=False)
    usual = exact or _documented(likely, shapes, pad=True)
    best, *equally_likely = usual or pairs or likely
    if equally_likely and not (usual and clues.axes):
        name, shape = next(iter(shapes.items()))
        raise InputError(
            f"The shape of {name}, {shape}, is ambiguous: it may be "
            f"{_offer([best, *equally_likely])}. Say which with the axes option."
        )

    # Last, tell the user of other readings that they may have meant.
    if best.has_pairs:
        remark = "One axis was taken for the real and the imaginary part."
        others = [reading for reading in fits if not reading.has_pairs]
    else:
        remark = ""
        ranks = [len(shape) for shape in _link_shapes(shapes)]
        has_all_axes = not ranks or max(ranks) >= len(_USUAL_ORDER)
        candidates = pairs[:1] if has_all_axes else [*pairs[:1], *fits]
        others = [reading for reading in candidates if reading != best]
    is_what_was_asked = clues.axes and (PAIR in order or not best.has_pairs)
    if not others or is_what_was_asked:
        return ChosenReading(best, remark)
    # One realisation without its axis is a documented layout, so a remark is enough.
    if exact and not pairs and "I" in best.option:
        option = best.option.replace("I", "R")
        return ChosenReading(best, f"If the first axis counts realisations, give --axes {option}.")
    warning = (
        f"The shapes fit several readings. They were read as {_offer([best])}, and could also be "
        f"{_offer(others[::-1][:_MOST_OFFERED])}. Say which with the axes option."
    )
    return ChosenReading(best, remark, warning)


def _is_from_sionna(shape: Shape) -> bool:
    return len(shape) == _SIONNA_AXES and shape[1::2] == (1, 1, 1)


def _without_known_cu_rows(shapes: Mapping[str, Shape], order: str, clues: Clues) -> ChosenReading:
    """Choose a reading where nothing says that the cognitive users have several rows.

    A reading without such rows goes first. If a reading with rows fits too, the user is told.
    """
    fits = _fits_or_none(shapes, order, with_cu_axes=True)
    with_rows = [reading for reading in fits if reading.has_cu_rows]
    documented = _documented(with_rows, shapes, clues.pad)
    hint = f"If h_cc has a row for each of several users or antennas, {_SET_THE_USERS}."
    try:
        best, remark, warning = _best_reading(shapes, order, clues)
    except InputError as error:
        if not documented:
            raise InputError(f"{error} {hint}" if with_rows else str(error)) from None
        rows = documented[0].sizes["cu_antennas"]
        taken = f"h_cc has {rows} rows, which were read as the antennas of one cognitive user."
        warning = f"{taken} To say what they are, {_SET_THE_USERS}."
        return ChosenReading(documented[0], warning=warning)
    is_plain = not best.has_pairs and _documented([best], shapes, clues.pad)
    if with_rows and not is_plain and (documented or not clues.axes):
        warning = warning or f"The shapes were read as {describe(best.sizes)}."
        warning = f"{warning} {hint}"
    return ChosenReading(best, remark, warning)


def choose_reading(shapes: Mapping[str, Shape], clues: Clues) -> ChosenReading:
    """The most likely reading of these `shapes`. If none fits, it raises an InputError."""
    order = read_order(clues.axes) if clues.axes else _USUAL_ORDER
    if clues.in_cells:
        order = "R" + order.replace("R", "")
    link_shapes = _link_shapes(shapes)
    if link_shapes and all(map(_is_from_sionna, link_shapes)):
        shapes = {
            name: shape[::2] if len(shape) == _SIONNA_AXES else shape
            for name, shape in shapes.items()
        }
        if not clues.axes:
            order = _SIONNA_ORDER
    if clues.has_cu_rows or _names_cu_axes(order):
        return _best_reading(shapes, order, clues)
    return _without_known_cu_rows(shapes, order, clues)
