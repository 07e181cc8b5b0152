"""The stored values of a user's measure: for each realisation one number, or many by position."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seemax.model.arrays import Real
from seemax.storage.results import Arrays


class Measurement(NamedTuple):
    """What a measure returned for one realisation.

    A pandas Series with one entry gives both a `value` and one position.
    """

    value: float = np.nan  # if it is one number
    positions: Sequence[float] = ()
    values: Sequence[float] = ()  # one at each position
    position_name: str = ""


def _padded(rows: Sequence[Sequence[float]]) -> Real:
    """Axes (realisations, positions). NaN fills the rows that are shorter than the longest."""
    array = np.full((len(rows), max(map(len, rows))), np.nan)
    for target, row in zip(array, rows, strict=True):
        target[: len(row)] = row
    return array


def as_arrays(measurements: Sequence[Measurement]) -> Arrays:
    arrays = {"value": np.array([one.value for one in measurements])}
    if any(one.positions for one in measurements):
        arrays["positions"] = _padded([one.positions for one in measurements])
        arrays["values"] = _padded([one.values for one in measurements])
    return arrays


def has_many_values(arrays: Arrays) -> bool:
    """Whether some realisation has positions, and cannot also be read as one number."""
    if "positions" not in arrays:
        return False
    have_positions = ~np.isnan(arrays["positions"]).all(axis=1)
    return bool(np.any(have_positions & np.isnan(arrays["value"])))
