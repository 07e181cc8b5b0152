"""The concave stand-in for a secrecy rate in (22) and (32), written in the step from a point."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from seemax.model import AN, Real
from seemax.model.rates import Gains
from seemax.units import LN2


@dataclass(frozen=True)
class Surrogate:
    """For a step d from the point, with x the other station's power and z the AN, in nats:

        value + log(1 + received . d) + log(1 + masked . d + pair d_x d_z) + linear . d

    The logarithms are f1 or g1 of (16), each divided by its value at the point. The linear term
    gives the whole the true slope. For a known ED that is exactly (19) or (20), so the surrogate
    lies below the rate. For (29) and (30) the determinant only imitates the expectation.
    """

    user: int
    value: Real  # (I,)
    received: Real  # (I, 3)
    masked: Real  # (I, 3)
    pair: Real  # (I,)
    linear: Real  # (I, 3)

    @classmethod
    def at(cls, gains: Gains, powers: Real, user: int) -> Self:
        other = 1 - user
        received, masked = np.zeros_like(powers), np.zeros_like(powers)
        received[:, user], received[:, other] = gains.direct[:, user], gains.cross[:, user]
        received /= 1 + np.sum(received * powers, axis=1, keepdims=True)

        x, z = powers[:, other], powers[:, AN]
        first, second, both = gains.eavesdropper.masking_minors(user)
        determinant = 1 + first * x + second * z + both * x * z
        masked[:, other] = (first + both * z) / determinant
        masked[:, AN] = (second + both * x) / determinant

        linear = LN2 * gains.secrecy_slope(powers, user) - received - masked
        value = LN2 * gains.secrecy(powers, user)
        return cls(user, value, received, masked, both / determinant, linear)

    @property
    def slope(self) -> Real:
        """The gradient at the point, in nats per watt, axes (I, 3)."""
        return self.received + self.masked + self.linear

    def coefficients(self, unit_w: Real) -> Real:
        """The columns that `program` reads, for a step counted in `unit_w` (I, 3): axes (I, 9).

        With m = masked * d, the determinant is at least t^2 exactly when the cone
        |(2 t, m_x + cos(a) m_z, sin(a) m_z)| <= 2 + m_x + m_z holds, where
        cos(a) = 1 - 2 pair / (masked_x masked_z).
        """
        other = 1 - self.user
        product = self.masked[:, other] * self.masked[:, AN]
        apart = np.divide(self.pair, product, out=np.ones_like(product), where=product > 0)
        apart = np.clip(apart, 0, 1)
        received, masked = self.received * unit_w, self.masked * unit_w
        return np.column_stack(
            [
                received[:, :2],
                self.linear * unit_w,
                masked[:, [other, AN]],
                (1 - 2 * apart) * masked[:, AN],
                2 * np.sqrt(apart * (1 - apart)) * masked[:, AN],
            ]
        )
