"""What leaks to eavesdroppers whose channels are known, as a function of the three powers.

The two signals have one stream each, and the artificial noise (AN) any number. At one ED,

    det(I + P + S + Z) = D + p Dp + s Ds + p s Dps.

Each of the four terms is the Gram determinant of its signals times the product of (1 + z l), over
the squared singular values l of the AN's streams after those signals are projected away.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from seemax.model.arrays import AN, CU, PU, Complex, Real, squares
from seemax.model.units import LN2

# For each user, the places of the terms with no signal, its own, the other's, and both.
TERM_ORDER = {PU: [0, 1, 2, 3], CU: [0, 2, 1, 3]}


@dataclass(frozen=True)
class KnownEavesdroppers:
    """Each of the K listens alone, so the best of them sets the leakage."""

    gram: Real  # (I, K, 4): for no signal, p, s, and both
    jamming: Real  # (I, K, 4, streams): the l of the same four terms

    @classmethod
    def from_beams(cls, u_p: Complex, u_s: Complex, u_z: Complex) -> Self:
        """The beams as the EDs hear them over the noise amplitude, each (..., K, N_E, streams).

        Every number is a sum of squares from R in U = QR. That keeps it exact where the beams
        arrive from one direction.
        """
        both_orders = [
            np.concatenate(parts, axis=-1) for parts in ((u_p, u_s, u_z), (u_s, u_p, u_z))
        ]
        p_first, s_first = np.linalg.qr(np.array(both_orders), mode="r")
        m_p, m_s = squares(p_first[..., 0, 0]), squares(s_first[..., 0, 0])
        m_ps = m_p * squares(p_first[..., 1:2, 1]).sum(axis=-1)
        # Row 0 of R is along the first signal, and row 1 along what the second adds.
        projected = np.stack([p_first, p_first, s_first, p_first], axis=-3)[..., 2:]
        projected[..., 1:, 0, :] = projected[..., 3, 1:2, :] = 0
        if u_z.shape[-1] == 1:  # The one singular value is the norm, which is far quicker.
            jamming = squares(projected).sum(axis=-2)
        else:
            jamming = np.linalg.svd(projected, compute_uv=False) ** 2
        return cls(np.stack([np.ones_like(m_p), m_p, m_s, m_ps], axis=-1), jamming)

    @classmethod
    def absent(cls, subcarriers: int) -> Self:
        return cls(np.tile([1.0, 0, 0, 0], (subcarriers, 1, 1)), np.zeros((subcarriers, 1, 4, 1)))

    @property
    def strongest(self) -> Real:
        """The largest gain of each of (p, s, z) at any ED, axes (I, 3)."""
        return np.concatenate([self.gram[..., 1:3], self.jamming[..., 0, :1]], axis=-1).max(axis=-2)

    @cached_property
    def _by_user(self) -> list[tuple[list[Real], list[Real], Real]]:
        """The terms at z = 0, their slopes in z from the first stream, and the other streams' l.

        The last two axes of each are (K, I).
        """
        gram, jamming = np.ascontiguousarray(self.gram.T), np.ascontiguousarray(self.jamming.T)
        return [
            (list(gram[order]), list((gram * jamming[0])[order]), jamming[1:, order])
            for order in (TERM_ORDER[PU], TERM_ORDER[CU])
        ]

    def leakage(self, powers: Real, user: int) -> Real:
        """(9) for the PU or (10) for the CU, in bit/s/Hz: (..., I, 3) gives (..., I)."""
        x, z = powers[..., None, :, 1 - user], powers[..., None, :, AN]
        grams, slopes, further_streams = self._by_user[user]
        terms = [gram + slope * z for gram, slope in zip(grams, slopes, strict=True)]
        for stream in further_streams:
            # Only ratios of the terms matter, so a common scale keeps them from overflowing.
            scale = 1 / (1 + stream[0] * z)
            terms = [t * (1 + gain * z) * scale for t, gain in zip(terms, stream, strict=True)]
        sinr_per_w = (terms[1] + terms[3] * x) / (terms[0] + terms[2] * x)
        best = sinr_per_w[..., 0, :]
        for ed in range(1, sinr_per_w.shape[-2]):
            best = np.maximum(best, sinr_per_w[..., ed, :])
        return np.log1p(best * powers[..., user]) / LN2


@dataclass(frozen=True)
class SampledEavesdroppers:
    """The mean over samples of the true channels. It answers the same questions as known EDs."""

    samples: KnownEavesdroppers  # Its arrays have the samples on a further, first axis.

    @cached_property
    def _each(self) -> list[KnownEavesdroppers]:
        return list(map(KnownEavesdroppers, self.samples.gram, self.samples.jamming))

    @property
    def strongest(self) -> Real:
        return self.samples.strongest.mean(axis=0)

    def leakage(self, powers: Real, user: int) -> Real:
        total = sum(sample.leakage(powers, user) for sample in self._each)
        return np.asarray(total) / len(self._each)
