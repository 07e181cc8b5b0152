"""What leaks to an eavesdropper whose channels are known."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from seemax.model import AN, Complex, Real
from seemax.units import LN2


def _gram_determinant(columns: Complex) -> Real:
    """det(U^H U) for axes (I, N_E, K). QR keeps it exact where the columns are dependent."""
    if columns.shape[2] > columns.shape[1]:
        return np.zeros(len(columns))
    diagonal = np.diagonal(np.linalg.qr(columns, mode="r"), axis1=1, axis2=2)
    return np.prod(np.abs(diagonal) ** 2, axis=1)


@dataclass(frozen=True)
class KnownEavesdropper:
    """The principal minors of U^H U, where U holds the three beams as the ED receives them.

    det(I + U diag(p, s, z) U^H) is the polynomial in (p, s, z) with these coefficients.
    """

    single: Real  # (I, 3): Mp, Ms, Mz
    pair: Real  # (I, 3): Msz, Mpz, Mps; column k leaves out beam k
    triple: Real  # (I,): Mpsz

    @classmethod
    def from_beams(cls, received: Complex) -> Self:
        """`received` is U over the noise amplitude, axes (I, N_E, 3)."""
        pairs = [_gram_determinant(np.delete(received, k, axis=2)) for k in range(3)]
        single = np.sum(np.abs(received) ** 2, axis=1)
        return cls(single, np.stack(pairs, axis=1), _gram_determinant(received))

    @classmethod
    def absent(cls, subcarriers: int) -> Self:
        return cls(np.zeros((subcarriers, 3)), np.zeros((subcarriers, 3)), np.zeros(subcarriers))

    def _gain(self, powers: Real, user: int) -> tuple[Real, Real]:
        """The ED's SINR per watt of `user`'s signal, and the determinant without that signal."""
        other = 1 - user
        x, z = powers[..., other], powers[..., AN]
        single, pair = self.single.T, self.pair.T
        masked = 1 + single[other] * x + (single[AN] + pair[user] * x) * z
        heard = single[user] + pair[AN] * x + (pair[other] + self.triple * x) * z
        return heard / masked, masked

    def leakage(self, powers: Real, user: int) -> Real:
        """(9) for the PU or (10) for the CU, in bit/s/Hz: (..., I, 3) gives (..., I)."""
        return np.log1p(self._gain(powers, user)[0] * powers[..., user]) / LN2

    def leakage_slope(self, powers: Real, user: int) -> Real:
        """The gradient of `leakage` in (p, s, z), axes (..., I, 3)."""
        other = 1 - user
        own, x, z = powers[..., user], powers[..., other], powers[..., AN]
        single, pair = self.single.T, self.pair.T
        gain, masked = self._gain(powers, user)
        slope = np.empty((*gain.shape, 3))
        slope[..., user] = gain
        slope[..., other] = pair[AN] + self.triple * z - gain * (single[other] + pair[user] * z)
        slope[..., AN] = pair[other] + self.triple * x - gain * (single[AN] + pair[user] * x)
        slope[..., [other, AN]] *= (own / masked)[..., None]
        return slope / ((1 + gain * own) * LN2)[..., None]

    def masking_minors(self, user: int) -> tuple[Real, Real, Real]:
        """(M1, M2, M12) in 1 + M1 x + M2 z + M12 x z, the determinant without `user`'s signal."""
        return self.single[:, 1 - user], self.single[:, AN], self.pair[:, user]
