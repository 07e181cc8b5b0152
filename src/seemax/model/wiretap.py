"""The secrecy capacity of a one-antenna user against an eavesdropper with several antennas.

With the user's channel h, the ED's G and the power s, all whitened, the capacity is the logarithm
of the largest generalised eigenvalue of (I + s h^H h, I + s G^H G), and its eigenvector is the
best beam (Khisti and Wornell, arXiv 0708.4219). In the eigenbasis of G^H G that eigenvalue is the
root of one scalar equation. docs/explanation/beams.md has the formulas.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from seemax.model.arrays import TINY, Complex, Real
from seemax.model.beams import receive, unit


@dataclass(frozen=True)
class Wiretap:
    """Axis K counts the directions: those that the ED hears, and last one that it does not."""

    parts: Complex  # (I, K, N): the part of h^H in each direction
    user: Real  # (I, K): their squared norms
    eavesdropper: Real  # (I, K): the ED's power gain in each direction

    @classmethod
    def between(cls, user: Complex, eavesdropper: Complex) -> Self:
        """`user` has axes (I, N), and `eavesdropper` (I, N_E, N)."""
        _, singular, rows = np.linalg.svd(eavesdropper, full_matrices=False)
        heard = rows.conj() * receive(rows, user.conj())[..., None]
        hidden = np.zeros_like(user)
        if rows.shape[1] < rows.shape[2]:
            hidden = user.conj() - heard.sum(axis=1)
            # A second pass removes what rounding left in the ED's directions.
            hidden -= np.einsum("ikn,ik->in", rows.conj(), receive(rows, hidden))
        parts = np.concatenate([heard, hidden[:, None]], axis=1)
        leaks = np.concatenate([singular**2, np.zeros((len(user), 1))], axis=1)
        return cls(parts, np.sum(np.abs(parts) ** 2, axis=2), leaks)

    def net_gain(self, power_w: Real) -> Real:
        """t such that the capacity is log(1 + s t): (..., I) gives (..., I).

        It solves sum(user / (t + eavesdropper (1 + s t))) = 1. The inverse of that sum is concave,
        so Newton's method rises to the root from below.
        """
        growth = 1 + power_w[..., None] * self.eavesdropper
        gain = np.maximum(np.max((self.user - self.eavesdropper) / growth, axis=-1), TINY)
        for _ in range(60):
            below = growth * gain[..., None] + self.eavesdropper
            terms = self.user / below
            total = terms.sum(axis=-1)
            step = (
                np.maximum(total - 1, 0) * total / (np.sum(terms * growth / below, axis=-1) + TINY)
            )
            gain = gain + step
            if np.all(step <= 1e-6 * gain):
                break
        return gain

    def beam(self, power_w: Real) -> Complex:
        """(..., I) gives (..., I, N). At a capacity of 0, it has the best ratio of the gains."""
        gain = self.net_gain(power_w)
        shift = gain / (1 + power_w * gain)
        weights = (self.user > 0) / (shift[..., None] + self.eavesdropper)
        weights /= weights.max(axis=-1, keepdims=True) + TINY
        return unit(np.einsum("...ik,ikn->...in", weights, self.parts))
