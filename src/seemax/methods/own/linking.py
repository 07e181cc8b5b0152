"""A user's function `links`, which gives the channels for some parts and a design."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from seemax.errors import InputError
from seemax.methods.environment import Environment, Named
from seemax.methods.own.calling import Caller
from seemax.methods.own.link_reading import OF_A_CHANNEL_MODEL, LinkReader, check_names
from seemax.model.arrays import Complex, Real
from seemax.model.links import DESIGN, EXTRA_POWER, KNOWN, LINKS, without_estimates

ARGUMENTS = ("parts", "design")
_RETURNED = (*OF_A_CHANNEL_MODEL, EXTRA_POWER)


def copies(parts: Named) -> dict[str, Any]:
    return {name: values.copy() for name, values in parts.items()}


def arguments(parts: Named, design: Real) -> tuple[dict[str, Any], Real]:
    """The arguments for one call of `links`. They are copies, so the function may change them."""
    return copies(parts), design.copy()


def split(given: Named) -> tuple[Named, Named, Real]:
    """One realisation's true parts, the estimates under the same names, and the default design."""
    parts = without_estimates(given)
    design = np.array(parts.pop(DESIGN))
    known_parts = {name: given[KNOWN + name] for name in parts if KNOWN + name in given}
    return parts, known_parts, design


def as_mapping(returned: Any) -> Mapping[str, Any] | None:
    """Check the type and the keys of what `links` returned. None means "not allowed"."""
    if returned is None:
        return None
    if not isinstance(returned, Mapping):
        raise InputError(
            "It must return a dict of the links, or None for a design that is not allowed. It "
            f"returned {type(returned).__name__}."
        )
    check_names(returned, _RETURNED)
    return returned


def _entries(links: Named | None) -> Complex:
    """The numbers that a repeated call of `links` must give again."""
    if links is None:
        return np.zeros(0, complex)
    return np.concatenate([links[link].ravel() for link in LINKS])


def _read(reader: LinkReader, returned: Any) -> Named | None:
    given = as_mapping(returned)
    return None if given is None else reader.all_links(given)


def _links_of(
    caller: Caller, reader: LinkReader, realisation: int, parts: Named, design: Real
) -> Named | None:
    return caller.once(arguments(parts, design), realisation, partial(_read, reader))


def linked_environment(
    caller: Caller, reader: LinkReader, realisation: int, given: Named, kept: Named
) -> Environment:
    """One realisation's channels at the default design.

    `given` has the parts and the design from the channel model. `kept` has the vectors `w` and
    `blind`, which no design changes.
    """
    parts, known_parts, design = split(given)
    at_the_default = partial(arguments, parts, design)
    links = caller.call(at_the_default, realisation, partial(_read, reader), _entries)
    blocked = {link: reader.array(link, 0) for link in LINKS}
    return Environment(
        arrays={**(links or blocked), **kept},
        design=design,
        is_allowed=links is not None,
        # A task will hold this function, so it must not remember the call on the true parts.
        links_of=partial(_links_of, caller.without_memory(), reader, realisation),
        parts=parts,
        known_parts=known_parts,
        kept=kept,
    )
