"""Find wanted arrays among a file's variables, in any spelling, in two parts or in a cell array."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seemax.errors import InputError
from seemax.storage.variables import Variable

_PARTS = {"re": "real", "real": "real", "r": "real", "im": "imag", "imag": "imag", "i": "imag"}
_MOST_NAMES_SHOWN = 8  # A whole MATLAB workspace would make a message too long to read.


class _Named(NamedTuple):
    """A variable whose name is a spelling of a wanted array."""

    name: str  # of the wanted array
    part: str  # whole, real or imag
    home: tuple[str, ...]  # the struct that it is in
    variable: Variable


@dataclass(frozen=True)
class Found:
    """One wanted array. Each list has one variable for every element of a cell array."""

    main: list[Variable]  # the whole array, or its real part
    imaginary: list[Variable]

    @property
    def is_in_cells(self) -> bool:
        return bool(self.main[0].element)

    def load(self, empty: float | None = None) -> np.ndarray:
        values = _stack(self.main, empty)
        return values + 1j * _stack(self.imaginary, empty) if self.imaginary else values


def _stack(elements: list[Variable], empty: float | None) -> np.ndarray:
    """Load one variable, or join the `elements` of a cell array, whose axes then come first.

    A single 0 or NaN fills a whole element. The number `empty` stands in for an empty array.
    """
    if not elements[0].element:
        return elements[0].numbers(empty)
    arrays = {variable.element: variable.numbers(empty) for variable in elements}
    full = [values for values in arrays.values() if values.size > 1 or np.nan_to_num(values).any()]
    shapes = {values.shape for values in full} or {()}
    counts = np.max(list(arrays), axis=0) + 1  # the shape of the cell array
    if len(shapes) > 1 or len(arrays) != counts.prod():
        raise InputError(
            f"The elements of {elements[0].path} differ in shape, or some are missing. Give each "
            "realisation the same sizes."
        )
    dtype = np.result_type(*{values.dtype for values in arrays.values()})
    stacked = np.zeros((*counts, *shapes.pop()), dtype)
    for index, values in arrays.items():
        stacked[index] = values.item() if values.size == 1 else values
    return stacked


def _plain(name: str) -> str:
    """Only the letters and digits, in lower case. So H_ce and hCE both give hce."""
    return re.sub(r"[\W_]", "", name.lower())


def _spellings(wanted: Sequence[str]) -> dict[str, tuple[str, str]]:
    """Each plain spelling, with the array and the part of it that it names."""
    spellings = {_plain(name): (name, "whole") for name in wanted}
    for name in wanted:
        for word, part in _PARTS.items():
            if len(name) > 1 or len(word) > 1:  # A name as short as `wi` can mean anything.
                spellings[_plain(name) + word] = spellings[word + _plain(name)] = name, part
    return spellings


def _only(name: str, candidates: dict[str, list[Variable]]) -> list[Variable]:
    """The best of the `candidates` for the array of this `name`. They are listed by their paths.

    A plain array wins over a cell array, and then the exact spelling wins over another spelling.
    """

    def distance(path: str) -> tuple[bool, bool]:
        variable = candidates[path][0]
        is_in_cells = bool(variable.element)
        is_spelt_otherwise = variable.keys[-1].strip().lower() != name
        return is_in_cells, is_spelt_otherwise

    if not candidates:
        return []
    best, *others = sorted(candidates, key=distance)
    if others and distance(others[0]) == distance(best):
        raise InputError(f"{name} is there twice, as {best} and {others[0]}. Keep one.")
    return candidates[best]


def _are_parts(real: list[Variable], imaginary: list[Variable]) -> bool:
    """Whether these can be the two parts of one array: both are real, and have the same shape."""
    if not real or len(real) != len(imaginary):
        return False
    try:
        first, second = real[0].numbers(), imaginary[0].numbers()
    except InputError:
        return False
    return first.shape == second.shape and not (first.imag.any() or second.imag.any())


def _find(name: str, named: Sequence[_Named]) -> Found | None:
    parts: dict[str, dict[str, list[Variable]]] = defaultdict(dict)
    for one in named:
        if one.name == name:
            parts[one.part].setdefault(one.variable.path, []).append(one.variable)
    main = _only(name, parts["whole"]) or _only(name, parts["real"])
    for imaginary in parts["imag"].values():
        if _are_parts(main, imaginary):
            return Found(main, imaginary)
    return Found(main, []) if parts["whole"] else None


def _find_each(names: Sequence[str], named: Sequence[_Named]) -> dict[str, Found]:
    found = {name: _find(name, named) for name in names}
    return {name: one for name, one in found.items() if one is not None}


def select(
    variables: Sequence[Variable], wanted: Sequence[str], optional: Sequence[str] = ()
) -> tuple[dict[str, Found], list[str]]:
    """The `wanted` and `optional` arrays that are there, and the paths of the unused variables."""
    spellings = _spellings([*wanted, *optional])
    named = []
    for variable in variables:
        for depth in (1, 2):  # The parts may be fields, as in h_ce.real.
            spelling = _plain("".join(variable.keys[-depth:]))
            if spelling in spellings:
                name, part = spellings[spelling]
                named.append(_Named(name, part, variable.keys[:-depth], variable))
                break
    found = _find_each(wanted, named)

    # An optional array must stand beside a wanted one. A `w` in another struct is more likely a
    # bandwidth or a beam.
    chosen = {one.main[0].path for one in found.values()}
    homes = {one.home for one in named if one.variable.path in chosen}
    found |= _find_each(optional, [one for one in named if one.home in homes])

    used = {one.main[0].path for one in found.values()}
    used |= {one.imaginary[0].path for one in found.values() if one.imaginary}
    paths = dict.fromkeys(variable.path for variable in variables)
    return found, [path for path in paths if path not in used and not path.startswith("__")]


def some_names(paths: Sequence[str]) -> str:
    """The first few of these variables, for a message."""
    return ", ".join(paths[:_MOST_NAMES_SHOWN])
