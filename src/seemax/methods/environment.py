"""The channels of one realisation, and how they follow from a design.

A design is what a method may choose beside its powers and beams, such as the phases of a reflecting
surface. A user's function `links` gives the links for the realisation's parts and a design.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Self

import numpy as np

from seemax.model.arrays import Real
from seemax.model.links import EXTRA_POWER, KNOWN, LINKS, as_known, without_estimates

Named = Mapping[str, Any]  # arrays or numbers, by their names
LinksOf = Callable[[Named, Real], Named | None]  # None for a design that is not allowed


def _known_links(links_of: LinksOf, parts: Named, design: Real) -> Named | None:
    links = links_of(parts, design)
    return None if links is None else as_known(links)


@dataclass(frozen=True)
class Environment:
    """One realisation's channels. Only `arrays` is needed, unless they follow from a design."""

    # The links with `w` and `blind`, and perhaps mean gains, estimates and the extra power.
    arrays: Named
    design: Real | None = None  # the design that gives `arrays`
    is_allowed: bool = True  # If the design is not allowed, all links are blocked.
    links_of: LinksOf | None = None  # the user's function `links`, with its result checked
    parts: Named = field(default_factory=dict)
    known_parts: Named = field(default_factory=dict)  # estimates, under the names of their parts
    kept: Named = field(default_factory=dict)  # the entries of `arrays` that no design changes

    @property
    def extra_power_w(self) -> float:
        return self.arrays.get(EXTRA_POWER, 0.0)

    @property
    def has_estimates(self) -> bool:
        return bool(self.known_parts) or any(name.startswith(KNOWN) for name in self.arrays)

    def arrays_at(self, design: Real) -> Named | None:
        """The `arrays` for another design, or None if that design is not allowed."""
        assert self.links_of is not None
        links = self.links_of(self.parts, design)
        return None if links is None else {**links, **self.kept}

    def with_design(self, design: Real) -> Self:
        arrays = self.arrays_at(design) if np.isfinite(design).all() else None
        if arrays is not None:
            return replace(self, arrays=arrays, design=design, is_allowed=True)
        blocked = {link: np.zeros_like(self.arrays[link]) for link in LINKS}
        return replace(self, arrays={**self.kept, **blocked}, design=design, is_allowed=False)

    def with_arrays(self, arrays: Named) -> Self:
        """A copy in which these `arrays` replace the arrays of the same names, for every design."""
        return replace(self, arrays={**self.arrays, **arrays}, kept={**self.kept, **arrays})

    def without_estimates(self) -> Self:
        return replace(self, arrays=without_estimates(self.arrays), known_parts={})

    def as_known(self) -> Self:
        """A copy for the transmitter. Each estimate replaces its true array, which is dropped."""
        seen = replace(self, arrays=as_known(self.arrays), known_parts={})
        if self.links_of is None or self.design is None or not self.has_estimates:
            return seen
        links_of = partial(_known_links, self.links_of)
        seen = replace(seen, links_of=links_of, parts={**self.parts, **self.known_parts})
        return seen.with_design(self.design)
