"""Find wanted arrays among a file's variables, in any spelling, in two parts or in a cell array."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seemax.errors import InputError
from seemax.storage.variables import Variable

_PARTS = {"re": "real", "real": "real", "r": "real", "im": "imag", "imag": "imag", "i": "imag"}


@dataclass(frozen=True)
class Found:
    """One wanted array. Each list has one variable for every element of a cell array."""

    main: list[Variable]  # the whole array, or its real part
    imaginary: list[Variable]

    @property
    def is_in_cells(self) -> bool:
        return bool(self.main[0].element)

    def load(self) -> np.ndarray:
        values = _stack(self.main)
        if not self.imaginary:
            return values
        imaginary = _stack(self.imaginary)
        if np.iscomplexobj(values) and np.array_equal(values.imag, imaginary):
            return values
        if values.shape != imaginary.shape or values.imag.any() or imaginary.imag.any():
            names = f"{self.main[0].path} and {self.imaginary[0].path}"
            raise InputError(
                f"{names} look like a real and an imaginary part, but are not two real arrays of "
                "one shape. Correct them, or rename the second."
            )
        return values + 1j * imaginary


def _stack(elements: list[Variable]) -> np.ndarray:
    """The axes of a cell array come first. A scalar 0 stands for an element of zeros."""
    if not elements[0].element:
        return elements[0].numbers()
    arrays = {variable.element: variable.numbers() for variable in elements}
    shapes = {a.shape for a in arrays.values() if a.size > 1 or a.any()} or {()}
    counts = np.max(list(arrays), axis=0) + 1
    if len(shapes) > 1 or len(arrays) != counts.prod():
        raise InputError(
            f"The elements of {elements[0].path} differ in shape, or some are missing. Give each "
            "realisation the same sizes."
        )
    stacked = np.zeros(
        (*counts, *shapes.pop()), np.result_type(*{a.dtype for a in arrays.values()})
    )
    for index, values in arrays.items():
        stacked[index] = values.item() if values.size == 1 else values
    return stacked


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def _spellings(wanted: Sequence[str]) -> dict[str, tuple[str, str]]:
    """Each plain spelling, with the array and the part of it that it names."""
    spellings = {_plain(name): (name, "whole") for name in wanted}
    for name in wanted:
        for word, part in _PARTS.items():
            if len(name) > 1 or len(word) > 1:  # A `wi` can be anything.
                spellings[_plain(name) + word] = spellings[word + _plain(name)] = name, part
    return spellings


def _only(name: str, candidates: dict[str, list[Variable]]) -> list[Variable]:
    """Of several spellings, the exact one wins."""
    exact = [path for path in candidates if path.strip().lower().rpartition("/")[2] == name]
    paths = exact or list(candidates)
    if len(paths) > 1:
        raise InputError(f"{name} is there twice, as {paths[0]} and {paths[1]}. Keep one.")
    return candidates[paths[0]] if paths else []


def select(
    variables: Sequence[Variable], wanted: Sequence[str], optional: Sequence[str] = ()
) -> tuple[dict[str, Found], list[str]]:
    """The arrays that are there, and the paths of the variables that were not used."""
    spellings = _spellings([*wanted, *optional])
    named = []
    for variable in variables:
        for depth in (1, 2):  # The parts may be fields, as in h_ce.real.
            if match := spellings.get(_plain("".join(variable.keys[-depth:]))):
                named.append((*match, variable.keys[:-depth], variable))
                break
    # A `w` in another struct is more likely a bandwidth or a beam.
    homes = {home for name, _, home, _ in named if name in wanted}
    parts: dict[tuple[str, str], dict[str, list[Variable]]] = defaultdict(dict)
    for name, part, home, variable in named:
        if home in homes:
            parts[name, part].setdefault(variable.path, []).append(variable)

    found = {}
    for name in (*wanted, *optional):
        whole, real, imaginary = (_only(name, parts[name, p]) for p in ("whole", "real", "imag"))
        if whole:
            found[name] = Found(whole, [] if real else imaginary)
        elif real and imaginary:
            found[name] = Found(real, imaginary)
    used = {part[0].path for one in found.values() for part in (one.main, one.imaginary) if part}
    paths = dict.fromkeys(variable.path for variable in variables)
    return found, [path for path in paths if path not in used and not path.startswith("__")]
