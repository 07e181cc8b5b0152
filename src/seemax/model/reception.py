"""The rates (6), (7), (9) and (10) on the full matrices, for transmissions of any rank.

The arrays may be NumPy's, PyTorch's or JAX's, so nothing is changed in place.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from seemax.model.arrays import AN, Complex, Real, library_of, squares
from seemax.model.beams import Beams, at_eavesdroppers, at_users
from seemax.model.csi_error import Guesses
from seemax.model.units import LN2


def _rate_of_last(columns: Complex, count: int) -> Real:
    """log det(I + all) - log det(I + all but the last `count` columns), in nats.

    `columns` (..., N_E, columns) are the streams as a receiver hears them. Each in turn is whitened
    away from those after it. Unlike two determinants, that loses no digits at high or low SNR.
    """
    xp, rates = library_of(columns), []
    for remaining in reversed(range(columns.shape[-1])):
        first, columns = columns[..., :1], columns[..., 1:]
        snr = xp.sum(squares(first), axis=-2, keepdims=True)
        if remaining < count:
            rates.append(xp.log1p(snr[..., 0, 0]))
        if remaining > 0:
            root = xp.sqrt(1 + snr)
            along = xp.sum(xp.conj(first) * columns, axis=-2, keepdims=True)
            columns = columns - first * (along / (root * (1 + root)))
    return sum(rates[1:], rates[0])


def share_allowed(interference: Real, limit: float) -> Real:
    """The share of the CBS's power that may stay, where it gives the PU this `interference`."""
    return limit / np.maximum(interference, limit)


@dataclass(frozen=True)
class Reception:
    """One watt of each of (p, s, z) as each receiver hears it, over the noise."""

    users: Real  # (I, 2, 3): the power gains at the PU and at the CU
    # Three of (I, K, N_E, r). Guesses of the EDs' links add a first axis, here and to the rates.
    eavesdroppers: list[Complex]

    @classmethod
    def of(
        cls,
        channels: Mapping[str, Complex],
        beams: Beams,
        eavesdroppers: int,
        guesses: Guesses | None = None,
    ) -> Self:
        """`channels` holds one realisation, from `over_noise`."""
        return cls(
            at_users(channels, beams), at_eavesdroppers(channels, beams, eavesdroppers, guesses)
        )

    def secrecy_as_sent(self, user: int) -> Real:
        """The left side of C2 (PU) or C1 (CU) in (14), where the beams carry their powers.

        It is in bit/s/Hz, with the axes (I,). The best eavesdropper sets the leakage (9) or (10).
        """
        xp, heard = library_of(self.users), self.users[:, user]
        sinr = heard[:, user] / (1 + heard[:, 1 - user] + heard[:, AN])
        streams = [self.eavesdroppers[k] for k in (AN, 1 - user, user)]
        leaks = _rate_of_last(xp.concat(streams, axis=-1), streams[-1].shape[-1])
        return xp.log1p(sinr) / LN2 - xp.max(leaks, axis=-1) / LN2

    def secrecy(self, powers: Real, user: int) -> Real:
        """The same for beams of norm one, with the powers (I, 3) in watts."""
        amplitudes = np.sqrt(powers).T[..., None, None, None]
        at_eds = [heard * root for heard, root in zip(self.eavesdroppers, amplitudes, strict=True)]
        return Reception(self.users * powers[:, None], at_eds).secrecy_as_sent(user)
