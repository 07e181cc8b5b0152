"""One realisation reduced to its gains, and the rates (6)-(11) that follow from them.

This is what the engines see. It is for one cognitive user with one antenna.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from seemax.model.arrays import AN, CU, PU, Complex, Real, squares
from seemax.model.beams import Beams, at_eavesdroppers, columns, users_rows
from seemax.model.csi_error import EdSamples
from seemax.model.eavesdropper import KnownEavesdroppers, SampledEavesdroppers
from seemax.model.expectation import AverageEavesdroppers
from seemax.model.links import LINKS
from seemax.model.units import LN2

_HIDDEN = 1e-26  # Rounding leaves less than this share of a beam that is projected away.


def over_noise(channels: Mapping[str, Complex], noise_w: float) -> dict[str, Complex]:
    """The links divided by the noise amplitude, so that the noise has power one."""
    scale = 1 / math.sqrt(noise_w)
    return {name: h * scale if name in LINKS else h for name, h in channels.items()}


def unless_hidden(gains: Real, rows: Complex) -> Real:
    """The gains (...) of a beam at these rows (..., N), with 0 where only rounding is left."""
    return np.where(gains < _HIDDEN * squares(rows).sum(axis=-1), 0, gains)


@dataclass(frozen=True)
class Gains:
    """Power gains over the noise, per watt. Column 0 is the PU's and column 1 the CU's."""

    direct: Real  # (I, 2): a and e of (15)
    cross: Real  # (I, 2): d and b, from the other station
    jamming: Real  # (I, 2): from the artificial noise
    streams: np.ndarray  # (I, 3): how many each beam has; a zero beam has none
    eavesdropper: KnownEavesdroppers | SampledEavesdroppers | AverageEavesdroppers

    @classmethod
    def from_beams(
        cls,
        channels: Mapping[str, Complex],
        beams: Beams,
        eavesdroppers: int,
        samples: EdSamples | None = None,
    ) -> Self:
        """`channels` is one realisation, from `over_noise`."""
        from_pbs, from_cbs = users_rows(channels, "p"), users_rows(channels, "c")
        pairs = zip((from_pbs, from_cbs, from_cbs), beams, strict=True)
        heard = np.stack([squares(h @ columns(v)).sum(axis=2) for h, v in pairs], axis=2)
        overheard = at_eavesdroppers(channels, beams, eavesdroppers, samples)
        known = KnownEavesdroppers.from_beams(*overheard)
        return cls(
            direct=heard[:, [PU, CU], [PU, CU]],
            cross=heard[:, [PU, CU], [CU, PU]],
            jamming=unless_hidden(heard[..., AN], from_cbs),
            streams=np.stack([columns(v).any(axis=1).sum(axis=1) for v in beams], axis=1),
            eavesdropper=SampledEavesdroppers(known) if samples else known,
        )

    @cached_property
    def hears_noise(self) -> list[bool]:
        return [bool(gains.any()) for gains in self.jamming.T]

    def strongest(self) -> Real:
        """The largest gain that each of (p, s, z) meets, axes (I, 3). Rates bend at its inverse."""
        by_users = np.zeros((len(self.direct), 3))
        by_users[:, :AN] = np.maximum(self.direct, self.cross[:, ::-1])
        by_users[:, AN] = self.jamming.max(axis=1)
        return np.maximum(by_users, self.eavesdropper.strongest)

    def secrecy(self, powers: Real, user: int) -> Real:
        """The left side of C2 (PU) or C1 (CU) in (14), bit/s/Hz: (..., I, 3) gives (..., I)."""
        interference = 1 + self.cross[:, user] * powers[..., 1 - user]
        if self.hears_noise[user]:
            interference = interference + self.jamming[:, user] * powers[..., AN]
        sinr = self.direct[:, user] * powers[..., user] / interference  # (6), (7)
        return np.log1p(sinr) / LN2 - self.eavesdropper.leakage(powers, user)
