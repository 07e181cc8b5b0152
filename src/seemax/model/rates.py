"""One realisation reduced to its power gains, and the secrecy rates that follow from the gains.

The engines see only these gains. They are for one cognitive user with one antenna.

Every gain is divided by the noise power. With the letters of (15), the users' SINRs are

    SINR of the PU = a p / (1 + d s + |h_cp v_z|^2 z),    (6)
    SINR of the CU = e s / (1 + b p + |h_cc v_z|^2 z),    (7)

    a = |h_pp v_p|^2,    b = |h_pc v_p|^2,    d = |h_cp v_s|^2,    e = |h_cc v_s|^2.

No user hears the paper's artificial noise (AN), so (15) has no term in z. A user may hear the AN of
searched beams.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from seemax.model.arrays import AN, CU, OTHER_USER, PU, SIGNALS, Complex, Real, squares
from seemax.model.beams import Beams, at_eavesdroppers, columns, users_rows
from seemax.model.csi_error import EdSamples
from seemax.model.eavesdropper import KnownEavesdroppers, SampledEavesdroppers
from seemax.model.expectation import AverageEavesdroppers
from seemax.model.links import LINKS
from seemax.model.units import LN2

_HIDDEN = 1e-26  # Rounding leaves less than this share of a beam's gain, if it is projected away.


def over_noise(channels: Mapping[str, Complex], noise_w: float) -> dict[str, Complex]:
    """The links divided by the noise amplitude, so that the noise has power one."""
    scale = 1 / math.sqrt(noise_w)
    return {name: h * scale if name in LINKS else h for name, h in channels.items()}


def unless_hidden(gains: Real, rows: Complex) -> Real:
    """The gains (...) of a beam at the channels `rows` (..., N), with 0 for mere rounding."""
    largest_possible = squares(rows).sum(axis=-1)
    return np.where(gains < _HIDDEN * largest_possible, 0, gains)


def _power_gains(rows: Complex, beam: Complex) -> Real:
    """|h v|^2 for each row h of (I, rows, N), summed over the beam's streams: axes (I, rows)."""
    return squares(rows @ columns(beam)).sum(axis=-1)


def _stream_counts(beam: Complex) -> np.ndarray:
    """How many streams of the beam are not zero, axes (I,)."""
    is_sent = columns(beam).any(axis=1)
    return is_sent.sum(axis=1)


@dataclass(frozen=True)
class Gains:
    """Power gains over the noise, per watt. The axis of length 2 is the receiver: PU or CU."""

    direct: Real  # (I, 2): a and e, from the user's own signal
    cross: Real  # (I, 2): d and b, from the other user's signal
    jamming: Real  # (I, 2): from the AN
    streams: np.ndarray  # (I, 3): how many streams each beam has; a zero beam has none
    eavesdropper: KnownEavesdroppers | SampledEavesdroppers | AverageEavesdroppers

    @classmethod
    def from_beams(
        cls,
        channels: Mapping[str, Complex],
        beams: Beams,
        eavesdroppers: int,
        samples: EdSamples | None = None,
    ) -> Self:
        """`channels` is one realisation, from `over_noise`. `samples` replace the EDs' links."""
        from_pbs = users_rows(channels, "p")  # h_pp and h_pc
        from_cbs = users_rows(channels, "c")  # h_cp and h_cc
        of_p = _power_gains(from_pbs, beams.v_p)  # a and b
        of_s = _power_gains(from_cbs, beams.v_s)  # d and e
        of_z = _power_gains(from_cbs, beams.v_z)
        heard = np.stack([of_p, of_s, of_z], axis=2)  # (I, user, power)
        users = [PU, CU]
        own_signals, other_signals = [PU, CU], [CU, PU]

        u_p, u_s, u_z = at_eavesdroppers(channels, beams, eavesdroppers, samples)
        eds = KnownEavesdroppers.from_beams(u_p, u_s, u_z)
        return cls(
            direct=heard[:, users, own_signals],
            cross=heard[:, users, other_signals],
            jamming=unless_hidden(heard[..., AN], from_cbs),
            streams=np.stack([_stream_counts(beam) for beam in beams], axis=1),
            eavesdropper=SampledEavesdroppers(eds) if samples else eds,
        )

    @cached_property
    def hears_noise(self) -> list[bool]:
        """For the PU and the CU, whether that user hears the AN on some subcarrier."""
        return [bool(gains.any()) for gains in self.jamming.T]

    def strongest(self) -> Real:
        """The largest gain of each of (p, s, z) at any user or ED, axes (I, 3).

        A rate is almost linear in a power that is far below the inverse of this gain.
        """
        cross_by_signal = np.flip(self.cross, axis=1)  # b and d: the gains of p and of s
        at_users = np.zeros(self.streams.shape)
        at_users[:, SIGNALS] = np.maximum(self.direct, cross_by_signal)
        at_users[:, AN] = self.jamming.max(axis=1)
        return np.maximum(at_users, self.eavesdropper.strongest)

    def secrecy(self, powers: Real, user: int) -> Real:
        """R_pp - R_pe for the PU, or R_cc - R_ce for the CU, in bit/s/Hz.

        These are the left sides of C2 and C1 in (14). Powers with the axes (..., I, 3) give rates
        with the axes (..., I).
        """
        own_w = powers[..., user]
        other_w = powers[..., OTHER_USER[user]]
        noise_and_interference = 1 + self.cross[:, user] * other_w
        if self.hears_noise[user]:
            heard_an = self.jamming[:, user] * powers[..., AN]
            noise_and_interference = noise_and_interference + heard_an
        sinr = self.direct[:, user] * own_w / noise_and_interference  # (6) or (7)
        users_rate = np.log1p(sinr) / LN2
        eds_rate = self.eavesdropper.leakage(powers, user)  # (9) or (10)
        return users_rate - eds_rate
