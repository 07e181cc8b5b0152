"""(17) to (20): the concave surrogate of a secrecy rate around the present powers.

The paper writes the CU's secrecy rate as f1 - f2, and the PU's as g1 - g2. With the gains a to g
of (15), each over the noise power:

    f1 = log(1 + b p + e s) + log det(I + c p + g z)
    f2 = log(1 + b p)       + log det(I + c p + f s + g z)
    g1 = log(1 + a p + d s) + log det(I + f s + g z)
    g2 = log(1 + d s)       + log det(I + c p + f s + g z)

All four are concave. The surrogate keeps f1, and replaces f2 by its tangent (19). A tangent lies
above a concave function, so the surrogate lies below the rate, and touches it at the present
powers. The PU's rate has the same form with the two stations exchanged, so one code serves both.
The comments name only f1 and f2.

Algorithm 2 has the means h1, h2, r1 and r2 in their places, with (27) to (30). No cone represents
a mean, so one determinant stands in for the mean of h1. The surrogate then still has the exact
value and gradient, but it may lie above the rate.
"""

from typing import NamedTuple, Self

import numpy as np

from seemax.engines.conic.parameters import RateParameters
from seemax.engines.conic.secrecy_gradient import secrecy_with_gradient
from seemax.model.arrays import AN, OTHER_USER, SIGNALS, Real
from seemax.model.rates import Gains
from seemax.model.units import LN2


class Surrogate(NamedTuple):
    """A user's surrogate on each subcarrier, in nats. After a step in watts, it is

        rate + log(1 + received . step)
             + log(1 + at_ed . step + at_ed_pair step_x step_z)
             - f2_gradient . step

    Here x is the other station's signal and z the artificial noise (AN). The two logarithms are
    those of f1, with each argument divided by its value at the present powers.
    """

    user: int
    rate: Real  # (I,): f1 - f2 at the present powers
    rate_gradient: Real  # (I, 3): the gradient of f1 - f2
    received: Real  # (I, 3): the gradient of the first logarithm of f1
    at_ed: Real  # (I, 3): the gradient of the second logarithm of f1
    at_ed_pair: Real  # (I,)
    f2_gradient: Real  # (I, 3): (17), or (18) for the PU

    @classmethod
    def at(cls, gains: Gains, powers: Real, user: int) -> Self:
        """The surrogate around `powers` (I, 3)."""
        other = OTHER_USER[user]
        own_w, other_w, an_w = powers[:, user], powers[:, other], powers[:, AN]
        rate_bits, gradient_bits, ed = secrecy_with_gradient(gains, powers, user)
        rate_gradient = LN2 * gradient_bits

        # The first logarithm of f1 has the argument 1 + e s + b p.
        direct, cross = gains.direct[:, user], gains.cross[:, user]
        received_power = 1 + direct * own_w + cross * other_w
        received = np.zeros(powers.shape)
        received[:, user] = direct / received_power
        received[:, other] = cross / received_power

        # The second logarithm of f1 has the argument 1 + ed.other x + ed.an z + ed.pair x z.
        determinant_by_other = ed.other + ed.pair * an_w
        determinant_by_an = ed.an + ed.pair * other_w
        determinant = 1 + determinant_by_other * other_w + ed.an * an_w
        at_ed = np.zeros(powers.shape)
        at_ed[:, other] = determinant_by_other / determinant
        at_ed[:, AN] = determinant_by_an / determinant
        at_ed_pair = ed.pair / determinant

        # (17). As f2 = f1 - rate, its gradient follows from theirs, and needs no matrix inverse.
        f2_gradient = received - rate_gradient + at_ed
        return cls(user, LN2 * rate_bits, rate_gradient, received, at_ed, at_ed_pair, f2_gradient)

    def parameters(self, unit_w: Real, required_change: Real) -> RateParameters[Real]:
        """The numbers that `program.py` needs, for a step that is counted in `unit_w` (I, 3).

        The cone for the determinant comes about as follows. Let

            X = at_ed_x step_x,    Z = at_ed_z step_z,    k = at_ed_pair / (at_ed_x at_ed_z),

        so that the determinant is D = 1 + X + Z + k X Z. The number k lies between 0 and 1. At zero
        power, k is the squared sine of the angle between the two beams at the eavesdropper.
        Take the cone's angle t with cos(t) = 1 - 2 k, and so sin(t) = 2 sqrt(k (1 - k)). Then

            4 D = (2 + X + Z)^2 - (X + cos(t) Z)^2 - (sin(t) Z)^2.

        So root^2 <= D holds exactly when |(2 root, X + cos(t) Z, sin(t) Z)| <= 2 + X + Z.
        """
        other = OTHER_USER[self.user]
        product = self.at_ed[:, other] * self.at_ed[:, AN]
        # Where the eavesdropper hears only one of the beams, X Z is 0 and any k serves.
        k = np.divide(self.at_ed_pair, product, out=np.ones(len(product)), where=product != 0)
        k = np.minimum(k, 1)  # Rounding may have taken it above 1.
        cosine = 1 - 2 * k
        sine = 2 * np.sqrt(k * (1 - k))

        at_ed = self.at_ed * unit_w
        ed_by_an = at_ed[:, AN]
        return RateParameters(
            received=(self.received * unit_w)[:, SIGNALS],
            ed_by_other=at_ed[:, other],
            ed_by_an=ed_by_an,
            ed_by_an_cosine=cosine * ed_by_an,
            ed_by_an_sine=sine * ed_by_an,
            tangent=self.f2_gradient * unit_w,
            required_change=required_change,
        )
