"""The concave surrogate of a secrecy rate in (22) and (32), written in the step from a point."""

from typing import NamedTuple

import numpy as np

from seemax.engines.conic.slopes import secrecy_with_slope
from seemax.model.arrays import AN, Real
from seemax.model.rates import Gains
from seemax.model.units import LN2


class Surrogate(NamedTuple):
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
    slope: Real  # (I, 3): the gradient at the point, in nats per watt

    @classmethod
    def at(cls, gains: Gains, powers: Real, user: int) -> "Surrogate":
        other = 1 - user
        x, z = powers[:, other], powers[:, AN]
        direct, cross = gains.direct[:, user], gains.cross[:, user]
        received, masked = np.zeros((2, *powers.shape))
        total = 1 + direct * powers[:, user] + cross * x
        received[:, user], received[:, other] = direct / total, cross / total

        bits, slope, (first, second, both) = secrecy_with_slope(gains, powers, user)
        by_x = first + both * z
        determinant = 1 + by_x * x + second * z
        masked[:, other], masked[:, AN] = by_x / determinant, (second + both * x) / determinant

        slope *= LN2
        linear = slope - received - masked
        return cls(user, LN2 * bits, received, masked, both / determinant, linear, slope)

    def coefficients(self, unit_w: Real) -> Real:
        """The columns that `program` reads, for a step counted in `unit_w` (I, 3): axes (I, 9).

        With m = masked * d, the determinant is at least t^2 exactly when the cone
        |(2 t, m_x + cos(a) m_z, sin(a) m_z)| <= 2 + m_x + m_z holds, where
        cos(a) = 1 - 2 pair / (masked_x masked_z).
        """
        other = 1 - self.user
        product = self.masked[:, other] * self.masked[:, AN]
        is_zero = product == 0
        apart = np.minimum(self.pair / (product + is_zero) + is_zero, 1)
        masked = self.masked * unit_w
        columns = np.empty((len(unit_w), 9))
        columns[:, :2], columns[:, 2:5] = self.received[:, :2] * unit_w[:, :2], self.linear * unit_w
        columns[:, 5], columns[:, 6] = masked[:, other], masked[:, AN]
        columns[:, 7] = (1 - 2 * apart) * masked[:, AN]
        columns[:, 8] = 2 * np.sqrt(apart * (1 - apart)) * masked[:, AN]
        return columns
