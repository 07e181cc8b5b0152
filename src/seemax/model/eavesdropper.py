"""The rates (9) and (10) of eavesdroppers (EDs) with known channels, as functions of the powers.

An ED hears the three beams as u_p = h_pe v_p, u_s = h_ce v_s and u_z = h_ce v_z, all divided by the
noise amplitude. The two signals have one stream each, and the artificial noise (AN) has any number.
With the powers p, s and z, let

    P = p u_p u_p^H,    S = s u_s u_s^H,    Z = z u_z u_z^H.

The paper writes these matrices as c P_p, f P_s and g P_z. The ED's rates are

    R_pe = log2 det(I + P + S + Z) - log2 det(I + S + Z),    (9)
    R_ce = log2 det(I + P + S + Z) - log2 det(I + P + Z).    (10)

An engine tries many powers for the same beams, so the determinants are reduced to a few numbers:

1. P + S + Z = A A^H, where A has the columns sqrt(p) u_p, sqrt(s) u_s and sqrt(z) u_z. By the
   Cauchy-Binet formula, det(I + A A^H) is the sum of the Gram determinants det(B^H B) over all
   subsets B of those columns. The empty subset gives 1.
2. Group the subsets by the signals that they contain: none, only u_p, only u_s, or both. Then

       det(I + P + S + Z) = D + p Dp + s Ds + p s Dps.

3. The Gram determinant of a subset is that of its signals, times that of its AN streams after the
   signals are projected away. So each of the four terms D, Dp, Ds and Dps is

       (Gram determinant of the term's signals) * (product over l of (1 + z l)),

   where l runs over the squared singular values of u_z, after those signals are projected away.

Setting p = 0 or s = 0 gives the other two determinants, and so

    R_pe = log2(1 + p (Dp + s Dps) / (D + s Ds)),
    R_ce = log2(1 + s (Ds + p Dps) / (D + p Dp)).
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from seemax.model.arrays import AN, CU, OTHER_USER, PU, Complex, Real, squares
from seemax.model.units import LN2

# The places of D, Dp, Ds and Dps on the axis of terms.
NO_SIGNAL, ONLY_P, ONLY_S, BOTH_SIGNALS = range(4)
_TERMS_WITH_ONE_SIGNAL = slice(ONLY_P, ONLY_S + 1)
_TERMS_WITH_A_SIGNAL = slice(ONLY_P, None)
# For each user, the terms with no signal, the user's own signal, the other user's, and both.
TERM_ORDER = {
    PU: [NO_SIGNAL, ONLY_P, ONLY_S, BOTH_SIGNALS],
    CU: [NO_SIGNAL, ONLY_S, ONLY_P, BOTH_SIGNALS],
}

# The columns and rows of R, in the QR decomposition of [first signal, second signal, AN].
_FIRST_SIGNAL, _SECOND_SIGNAL, _AN_STREAMS = 0, 1, slice(2, None)
_ALONG_FIRST = 0  # This row has each column's part along the first signal.
# This row has each column's part along the direction that the second signal adds. It is a slice
# because an ED with one antenna has no such row.
_ALONG_SECOND = slice(1, 2)


class _TermsOfUser(NamedTuple):
    """The four terms in one user's `TERM_ORDER`. The last two axes of each array are (K, I)."""

    without_an: list[Real]  # each term at z = 0
    slopes: list[Real]  # each term's slope in z, from the first stream of AN
    further_streams: Real  # (streams - 1, 4, K, I): the values l of the other streams


@dataclass(frozen=True)
class KnownEavesdroppers:
    """K eavesdroppers. Each listens alone, so the ED with the highest rate sets the leakage."""

    gram: Real  # (I, K, 4): the Gram determinant of the signals of D, Dp, Ds and Dps
    jamming: Real  # (I, K, 4, streams): the values l of the same four terms, the largest first

    @classmethod
    def from_beams(cls, u_p: Complex, u_s: Complex, u_z: Complex) -> Self:
        """Compute the four terms from the beams at the EDs, each with axes (..., K, N_E, streams).

        R of a QR decomposition holds the same beams in an orthonormal basis that begins with the
        signals. There, projecting a signal away sets a row to 0, and a Gram determinant is a
        product of squares. Nothing is subtracted, so the terms stay accurate where the beams arrive
        from one direction.
        """
        p_then_s = np.concatenate((u_p, u_s, u_z), axis=-1)
        s_then_p = np.concatenate((u_s, u_p, u_z), axis=-1)
        p_first, s_first = np.linalg.qr(np.array([p_then_s, s_then_p]), mode="r")

        gram_p = squares(p_first[..., _ALONG_FIRST, _FIRST_SIGNAL])  # |u_p|^2
        gram_s = squares(s_first[..., _ALONG_FIRST, _FIRST_SIGNAL])  # |u_s|^2
        s_without_p = squares(p_first[..., _ALONG_SECOND, _SECOND_SIGNAL]).sum(axis=-1)
        gram_ps = gram_p * s_without_p
        gram = np.stack([np.ones_like(gram_p), gram_p, gram_s, gram_ps], axis=-1)

        # The term Ds needs the basis that begins with u_s. The axes are (..., K, 4, rows, columns).
        r_by_term = np.stack([p_first, p_first, s_first, p_first], axis=-3)
        projected_an = r_by_term[..., _AN_STREAMS]
        projected_an[..., _TERMS_WITH_A_SIGNAL, _ALONG_FIRST, :] = 0
        projected_an[..., BOTH_SIGNALS, _ALONG_SECOND, :] = 0
        if u_z.shape[-1] == 1:  # The one singular value is the norm, which is far quicker.
            jamming = squares(projected_an).sum(axis=-2)
        else:
            jamming = np.linalg.svd(projected_an, compute_uv=False) ** 2
        return cls(gram, jamming)

    @classmethod
    def absent(cls, subcarriers: int) -> Self:
        """One ED that hears nothing: D is 1, and the other three terms are 0."""
        gram = np.tile([1.0, 0, 0, 0], (subcarriers, 1, 1))
        return cls(gram, jamming=np.zeros((*gram.shape, 1)))

    @property
    def strongest(self) -> Real:
        """The largest gain of each of (p, s, z) at any ED, axes (I, 3)."""
        signal_gains = self.gram[..., _TERMS_WITH_ONE_SIGNAL]
        first_stream_gain = self.jamming[..., NO_SIGNAL, :1]
        by_ed = np.concatenate([signal_gains, first_stream_gain], axis=-1)  # (I, K, 3)
        return by_ed.max(axis=-2)

    @cached_property
    def _terms(self) -> dict[int, _TermsOfUser]:
        """The parts of `leakage` that do not depend on the powers, for each user."""
        gram = np.ascontiguousarray(self.gram.T)  # (4, K, I)
        jamming = np.ascontiguousarray(self.jamming.T)  # (streams, 4, K, I)
        first_stream, further_streams = jamming[0], jamming[1:]
        slopes = gram * first_stream  # gram (1 + z l) = gram + z (gram l)
        return {
            user: _TermsOfUser(list(gram[order]), list(slopes[order]), further_streams[:, order])
            for user, order in TERM_ORDER.items()
        }

    def leakage(self, powers: Real, user: int) -> Real:
        """R_pe of (9) for the PU, or R_ce of (10) for the CU, in bit/s/Hz.

        Powers with the axes (..., I, 3) give rates with the axes (..., I).
        """
        own_w = powers[..., user]
        other_w = powers[..., None, :, OTHER_USER[user]]  # The new axis is for the K EDs.
        an_w = powers[..., None, :, AN]

        without_an, slopes, further_streams = self._terms[user]
        terms = [gram + slope * an_w for gram, slope in zip(without_an, slopes, strict=True)]
        for stream in further_streams:
            # Only ratios of the terms matter, so a common scale keeps them from overflowing.
            scale = 1 / (1 + stream[NO_SIGNAL] * an_w)
            pairs = zip(terms, stream, strict=True)
            terms = [term * (1 + gain * an_w) * scale for term, gain in pairs]
        d_none, d_own, d_other, d_both = terms

        sinr_per_w = (d_own + d_both * other_w) / (d_none + d_other * other_w)  # (..., K, I)
        best_sinr_per_w = sinr_per_w[..., 0, :]
        for ed in range(1, sinr_per_w.shape[-2]):
            best_sinr_per_w = np.maximum(best_sinr_per_w, sinr_per_w[..., ed, :])
        return np.log1p(best_sinr_per_w * own_w) / LN2


@dataclass(frozen=True)
class SampledEavesdroppers:
    """EDs that are known by samples of their true channels. Each value is a mean over the samples.

    `strongest` and `leakage` have the same axes as in `KnownEavesdroppers`.
    """

    samples: KnownEavesdroppers  # Its arrays have the samples on a further, first axis.

    @cached_property
    def _each_sample(self) -> list[KnownEavesdroppers]:
        pairs = zip(self.samples.gram, self.samples.jamming, strict=True)
        return [KnownEavesdroppers(gram, jamming) for gram, jamming in pairs]

    @property
    def strongest(self) -> Real:
        return self.samples.strongest.mean(axis=0)

    def leakage(self, powers: Real, user: int) -> Real:
        total = sum(sample.leakage(powers, user) for sample in self._each_sample)
        return np.asarray(total) / len(self._each_sample)
