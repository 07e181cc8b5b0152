"""The secrecy capacity of a one-antenna user against an eavesdropper (ED) with several antennas.

Let h be the user's channel and G the ED's channel, both scaled so that the noise has power one.
With the power s, the capacity is the logarithm of the largest eigenvalue L in

    (I + s h^H h) v = L (I + s G^H G) v,

and the eigenvector v is the best beam (Khisti and Wornell, arXiv 0708.4219).

No eigenproblem is solved for each power. Write L = 1 + s t, and call t the net gain. Then

    h^H (h v) = (t I + L G^H G) v,    so v is proportional to (t I + L G^H G)^-1 h^H.

Let g_k be the eigenvalues of G^H G, and h_k the parts of h^H along its eigenvectors. Multiplying
v by h leaves one scalar equation for t:

    f(t) = sum over k of |h_k|^2 / (t + (1 + s t) g_k) = 1.

The paper does not have these formulas. docs/explanation/beams.md says how the search uses them.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from seemax.model.arrays import TINY, Complex, Real
from seemax.model.beams import receive, unit

# Newton's method stops when its step is this share of t, or at the iteration limit.
_NEWTON_TOLERANCE = 1e-6
_NEWTON_ITERATION_LIMIT = 60


@dataclass(frozen=True)
class Wiretap:
    """The user's and the ED's channels, along the eigenvectors of G^H G.

    The axis D has the directions that the ED hears, and last one direction that it does not hear.
    """

    parts: Complex  # (I, D, N): h_k
    user_gains: Real  # (I, D): |h_k|^2
    ed_gains: Real  # (I, D): g_k

    @classmethod
    def between(cls, user: Complex, eavesdropper: Complex) -> Self:
        """`user` is h, with the axes (I, N). `eavesdropper` is G, with the axes (I, N_E, N)."""
        _, singular, rows = np.linalg.svd(eavesdropper, full_matrices=False)
        subcarriers, ed_directions, antennas = rows.shape
        heard = rows.conj() * receive(rows, user.conj())[..., None]
        hidden = np.zeros_like(user)
        if ed_directions < antennas:
            hidden = user.conj() - heard.sum(axis=1)
            # A second pass removes what rounding left in the ED's directions.
            hidden -= np.einsum("ikn,ik->in", rows.conj(), receive(rows, hidden))
        parts = np.concatenate([heard, hidden[:, None]], axis=1)
        user_gains = np.sum(np.abs(parts) ** 2, axis=2)
        ed_gains = np.concatenate([singular**2, np.zeros((subcarriers, 1))], axis=1)
        return cls(parts, user_gains, ed_gains)

    def net_gain(self, power_w: Real) -> Real:
        """The root t of f(t) = 1, so that the capacity is log(1 + s t). Both have axes (..., I).

        Newton's method is applied to 1 / f = 1. That function is concave, so the steps rise to the
        root from below. Its derivative is -f' / f^2, so a step is (f - 1) f / -f'.
        """
        # Each denominator of f is (1 + s g_k) t + g_k.
        growth = 1 + power_w[..., None] * self.ed_gains
        # No term of f exceeds 1 at the root, so each term gives a t that is not above the root.
        below_the_root = (self.user_gains - self.ed_gains) / growth
        gain = np.maximum(np.max(below_the_root, axis=-1), TINY)
        for _ in range(_NEWTON_ITERATION_LIMIT):
            denominators = growth * gain[..., None] + self.ed_gains
            terms = self.user_gains / denominators
            f = terms.sum(axis=-1)
            minus_derivative = np.sum(terms * growth / denominators, axis=-1)
            step = np.maximum(f - 1, 0) * f / (minus_derivative + TINY)
            gain = gain + step
            if np.all(step <= _NEWTON_TOLERANCE * gain):
                break
        return gain

    def beam(self, power_w: Real) -> Complex:
        """The best beam: the sum of h_k / (t / L + g_k), scaled to norm one.

        Powers (..., I) give beams (..., I, N). Where the capacity is 0, the beam has the best ratio
        of the user's gain to the ED's gain.
        """
        gain = self.net_gain(power_w)
        shift = gain / (1 + power_w * gain)  # t / L
        weights = np.where(self.user_gains > 0, 1 / (shift[..., None] + self.ed_gains), 0.0)
        weights /= weights.max(axis=-1, keepdims=True) + TINY
        return unit(np.einsum("...ik,ikn->...in", weights, self.parts))
