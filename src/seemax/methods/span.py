"""One realisation's links, in the directions that some receiver hears.

Power in any other direction is wasted. So the search and the limit work in this span, whose size M
is at most the number of receiving antennas, however many antennas a station has.
"""

from collections.abc import Mapping
from typing import NamedTuple, Self

import numpy as np

from seemax.model.arrays import Complex, adjoint
from seemax.model.csi_error import Guesses

PBS, CBS = 0, 1


def _padded(values: Complex, size: int) -> Complex:
    padded = np.zeros((*values.shape[:-1], size), complex)
    padded[..., : values.shape[-1]] = values
    return padded


class Span(NamedTuple):
    """The station with the smaller span is padded with zeros."""

    users: Complex  # (I, station, user, M)
    eds: Complex  # (I, station, guesses * K, N_E, M), with the K EDs of one guess together
    bases: tuple[Complex, Complex]  # (I, N, M): a beam x in the span is `basis @ x` at the antennas
    is_guessed: bool = False

    @classmethod
    def of(cls, channels: Mapping[str, Complex], ed_antennas: int, guesses: Guesses | None) -> Self:
        """`channels` is from `over_noise`. `guesses` replace its links to the EDs."""
        links, bases = [], []
        for station, to_eds in zip(
            "pc", guesses or (channels["h_pe"][None], channels["h_ce"][None]), strict=True
        ):
            to_users = np.stack([channels[f"h_{station}p"], channels[f"h_{station}c"]], axis=1)
            rows = np.concatenate([to_users, *to_eds], axis=1)
            bases.append(np.linalg.qr(adjoint(rows))[0])
            links.append(rows @ bases[-1])
        size = max(basis.shape[-1] for basis in bases)
        both = np.stack([_padded(rows, size) for rows in links], axis=1)
        eds = both[:, :, 2:].reshape(len(both), 2, -1, ed_antennas, size)
        return cls(
            both[:, :, :2],
            eds,
            (_padded(bases[PBS], size), _padded(bases[CBS], size)),
            guesses is not None,
        )
