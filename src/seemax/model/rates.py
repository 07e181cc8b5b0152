"""One realisation reduced to its gains, and the rates (6)-(11) that follow from them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from seemax.model import Complex, Real, beams
from seemax.model.eavesdropper import KnownEavesdropper
from seemax.model.expectation import AverageEavesdropper
from seemax.units import LN2


@dataclass(frozen=True)
class Gains:
    """Power gains over the noise, per watt. Column 0 is the PU's and column 1 the CU's."""

    direct: Real  # (I, 2): a and e of (15)
    cross: Real  # (I, 2): d and b, from the other station
    eavesdropper: KnownEavesdropper | AverageEavesdropper

    @classmethod
    def from_channels(cls, channels: Mapping[str, Complex], an_beam: str) -> Self:
        """`channels` holds one realisation's amplitudes, divided by the noise amplitude."""
        v_p, v_s = beams.mrt(channels["h_pp"]), beams.mrt(channels["h_cc"])
        v_z = beams.noise_beam(channels, an_beam)

        def gain(link: str, beam: Complex) -> Real:
            return np.abs(np.sum(channels[link] * beam, axis=-1)) ** 2

        at_ed = [
            beams.receive(channels[link], beam)
            for link, beam in (("h_pe", v_p), ("h_ce", v_s), ("h_ce", v_z))
        ]
        return cls(
            direct=np.stack([gain("h_pp", v_p), gain("h_cc", v_s)], axis=1),
            cross=np.stack([gain("h_cp", v_s), gain("h_pc", v_p)], axis=1),
            eavesdropper=KnownEavesdropper.from_beams(np.stack(at_ed, axis=2)),
        )

    def strongest(self) -> Real:
        """The largest gain that each of (p, s, z) meets, axes (I, 3). Rates bend at its inverse."""
        at_users = np.zeros((len(self.direct), 3))
        at_users[:, :2] = np.maximum(self.direct, self.cross[:, ::-1])
        return np.maximum(at_users, self.eavesdropper.single)

    def secrecy(self, powers: Real, user: int) -> Real:
        """The left side of C2 (PU) or C1 (CU) in (14), bit/s/Hz: (..., I, 3) gives (..., I)."""
        interference = 1 + self.cross[:, user] * powers[..., 1 - user]
        sinr = self.direct[:, user] * powers[..., user] / interference  # (6), (7)
        return np.log1p(sinr) / LN2 - self.eavesdropper.leakage(powers, user)

    def secrecy_slope(self, powers: Real, user: int) -> Real:
        """The gradient of `secrecy` in (p, s, z), axes (..., I, 3)."""
        direct, cross = self.direct[:, user], self.cross[:, user]
        interference = 1 + cross * powers[..., 1 - user]
        own_slope = direct / (interference + direct * powers[..., user]) / LN2
        slope = -self.eavesdropper.leakage_slope(powers, user)
        slope[..., user] += own_slope
        slope[..., 1 - user] -= own_slope * powers[..., user] * cross / interference
        return slope
