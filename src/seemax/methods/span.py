"""One realisation's links, in the directions that some receiver hears.

Power in any other direction is wasted. So the search and the bounds work in this span. Its size M
is at most the number of receiving antennas, however many antennas a station has.
"""

from collections.abc import Mapping
from typing import NamedTuple, Self

import numpy as np

from seemax.model.arrays import CBS, PBS, Complex, adjoint
from seemax.model.beams import Beams, columns, users_rows
from seemax.model.csi_error import EdSamples


def _padded(values: Complex, size: int) -> Complex:
    """Append zeros to the last axis, until it has this `size`."""
    padded = np.zeros((*values.shape[:-1], size), complex)
    padded[..., : values.shape[-1]] = values
    return padded


class Span(NamedTuple):
    """The links in the span. The station with the smaller span is padded with zeros."""

    users: Complex  # (I, station, 1 + U N_U, M): the PU's row, and then the CUs' rows
    eds: Complex  # (I, station, samples * K, N_E, M), with the K EDs of one sample together
    bases: tuple[Complex, Complex]  # (I, N, M): a beam x in the span is `basis @ x` at the antennas
    is_sampled: bool = False  # whether `eds` has samples of the true links

    @classmethod
    def of(
        cls,
        channels: Mapping[str, Complex],
        ed_antennas: int,
        samples: EdSamples | None,
        held: Beams | None = None,
    ) -> Self:
        """The `channels` are over the noise amplitude. `samples` replace their links to the EDs.

        The span also has the directions of the `held` beams, even where nobody hears them.
        """
        to_eds = samples or (channels["h_pe"][None], channels["h_ce"][None])
        held_beams = ([held.v_p], [held.v_s, held.v_z]) if held else ([], [])
        links, bases = [], []
        for station, letter in ((PBS, "p"), (CBS, "c")):
            to_users = users_rows(channels, letter)
            rows = np.concatenate([to_users, *to_eds[station]], axis=1)
            directions = np.concatenate([adjoint(rows), *map(columns, held_beams[station])], axis=2)
            basis, _ = np.linalg.qr(directions)
            bases.append(basis)
            links.append(rows @ basis)
        size = max(basis.shape[-1] for basis in bases)
        both = np.stack([_padded(rows, size) for rows in links], axis=1)
        first_ed = to_users.shape[1]
        users, eds = np.split(both, [first_ed], axis=2)
        return cls(
            users=users,
            eds=eds.reshape(*eds.shape[:2], -1, ed_antennas, size),
            bases=(_padded(bases[PBS], size), _padded(bases[CBS], size)),
            is_sampled=samples is not None,
        )
