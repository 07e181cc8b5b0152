"""The sizes of channels that are given as parts. They show only in what `links` returns."""

import logging
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from seemax.errors import InputError
from seemax.methods.own import linking
from seemax.methods.own.calling import callable_of
from seemax.methods.own.link_reading import LinkReader
from seemax.model.links import LINKS
from seemax.settings.declarations import SIZES, Settings
from seemax.settings.reading import with_file_sizes
from seemax.storage.channel_shapes import Clues, Shape, choose_reading
from seemax.storage.part_files import GivenParts
from seemax.user_code.conversion import as_array
from seemax.user_code.finding import OwnFunction

logger = logging.getLogger("seemax")


def _shapes(returned: Any) -> dict[str, Shape] | None:
    """The shape of each link that was `returned`. A single 0 fits any size, and is left out."""
    links = linking.as_mapping(returned)
    if links is None:
        return None
    arrays = {name: as_array(name, links[name]) for name in LINKS if name in links}
    return {name: h.shape for name, h in arrays.items() if h.size > 1 or np.any(h)}


def _first_shapes(own: OwnFunction, given: GivenParts) -> dict[str, Shape]:
    """The links' shapes in the first realisation whose default design is allowed."""
    with callable_of(own, linking.ARGUMENTS, None) as caller:
        for row in range(given.realisations):
            parts, _, design = linking.split({k: rows[row] for k, rows in given.arrays.items()})
            shapes = caller.once(linking.arguments(parts, design), given.first + row, _shapes)
            if shapes is not None:
                return shapes
    logger.warning(
        f"{own.name} returns None for every default design, so the sizes come from the settings."
    )
    return {}


def _sizes_of(shapes: Mapping[str, Shape], settings: Settings) -> dict[str, int]:
    """The sizes that these `shapes` show, or no sizes if the shapes leave doubt.

    `ed_antennas` and `cu_antennas` count the stacked rows of all eavesdroppers and of all users.
    """
    clues = Clues("IEN", pad=False, real=False, in_cells=False, has_cu_rows=settings.cu_rows > 1)
    try:
        reading = choose_reading(shapes, clues).reading
    except InputError:  # The settings then hold, and each link is checked against them.
        return {}
    if reading.has_cu_rows and settings.cu_rows == 1:
        logger.warning(
            f"h_cc has {reading.sizes['cu_antennas']} rows, which were read as the antennas of one "
            "cognitive user. To say what they are, set cognitive_users and cu_antennas."
        )
    sizes = {name: length for name, length in reading.sizes.items() if name in SIZES}
    return sizes | {"cu_antennas": reading.sizes.get("cu_antennas", 1)}


def with_sizes_of_the_links(
    own: OwnFunction, given: GivenParts, settings: Settings, typed: Collection[str]
) -> Settings:
    """The `settings`, with the sizes that `links` returns. The user gave the `typed` settings."""
    shapes = {k: v for k, v in _first_shapes(own, given).items() if k not in settings.absent}
    reader = LinkReader(settings)
    sizes = {"realisations": given.realisations}
    if not all(reader.fits(name, shape) for name, shape in shapes.items()):
        sizes |= _sizes_of(shapes, settings)
    return with_file_sizes(settings, sizes, typed)
