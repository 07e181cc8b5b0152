"""Read the parts and the default design that go with a user's `links`.

seemax does not know what their axes mean. So it takes them as they are, with the realisation first.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from seemax.errors import InputError, counted
from seemax.model.links import DESIGN
from seemax.storage.channel_files import stored_block
from seemax.storage.recorded import is_part_of_a_record, recorded_settings
from seemax.storage.selection import Found, some_names
from seemax.storage.variables import Variable, opened
from seemax.user_code.parts import WHOLE_KINDS, read_parts


class GivenParts(NamedTuple):
    """A user's parts and default design. The fields mean the same as in `GivenChannels`."""

    arrays: dict[str, np.ndarray]
    settings: dict[str, Any]
    mixed_settings: list[str]
    first: int
    lacks_path_loss: bool = False

    @property
    def realisations(self) -> int:
        return len(self.arrays[DESIGN])

    def block(self, start: int, stop: int) -> dict[str, np.ndarray]:
        return {name: values[start:stop].copy() for name, values in self.arrays.items()}


def load_part(elements: Sequence[Variable]) -> np.ndarray:
    """Load one array, or join a cell array. Unlike a link, a part may be a mask or be empty."""
    if not elements[0].element:
        try:
            values = np.asarray(elements[0].load())
        except (ValueError, TypeError, RuntimeError):  # `Found` then names the cause.
            pass
        else:
            if values.dtype.kind in WHOLE_KINDS or values.size == 0:
                return values
    return Found(list(elements), []).load()


def _for_each_realisation(name: str, values: np.ndarray, count: int) -> np.ndarray:
    if values.shape[:1] == (count,):
        return values
    if values.size == 1:  # A single number holds for all realisations.
        return np.full(count, values.item())
    raise InputError(
        f"{name} has shape {values.shape}, but design has {counted(count, 'realisation')}. With "
        "links, the first axis of each array counts the realisations. For one realisation, add "
        "that axis, as in array[None]."
    )


def read_part_file(source: object) -> GivenParts:
    """Read the parts from a file, a folder of .npy files, or a Python mapping or struct."""
    with opened(source, "channel") as contents:
        by_path = defaultdict(list)
        for variable in contents.variables:
            is_matlabs_own = contents.from_matlab and variable.path.startswith("__")
            if not (is_matlabs_own or is_part_of_a_record(variable)):
                by_path[variable.path].append(variable)
        if DESIGN not in by_path:
            raise InputError(
                "With links, the channels need an array design, which has the default design of "
                f"each realisation. They have only: {some_names(list(by_path)) or 'nothing'}."
            )
        loaded = {path: load_part(elements) for path, elements in by_path.items()}
        if loaded[DESIGN].ndim == 0 or len(loaded[DESIGN]) == 0:
            raise InputError("design needs a first axis that counts the realisations. Add it.")
        count = len(loaded[DESIGN])
        rows = {name: _for_each_realisation(name, values, count) for name, values in loaded.items()}
        first = stored_block(source, contents.attributes).first
        parts = read_parts(rows)
        settings, mixed_settings = recorded_settings(contents)
        return GivenParts(parts, settings, mixed_settings, first)
