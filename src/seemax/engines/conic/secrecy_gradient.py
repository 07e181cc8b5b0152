"""A user's secrecy rate with its gradient in the three powers, in the paper's model.

That model has one eavesdropper (ED), and one stream of artificial noise (AN) that no user hears.
In the formulas, o is the power of the user's own signal, x that of the other station's signal, and
z that of the AN. Gains are over the noise power. `a_by_b` is the derivative of a in b.
"""

from typing import NamedTuple

import numpy as np

from seemax.model.arrays import AN, OTHER_USER, Real
from seemax.model.eavesdropper import TERM_ORDER, KnownEavesdroppers, SampledEavesdroppers
from seemax.model.expectation import NOISE, OTHER, OWN, TAILS, WEIGHT, AverageEavesdroppers
from seemax.model.rates import Gains
from seemax.model.units import LN2


class EdDeterminant(NamedTuple):
    """The ED's determinant in f1 or g1 is 1 + other x + an z + pair x z. Each field is (I,)."""

    other: Real
    an: Real
    pair: Real


class RateWithGradient(NamedTuple):
    rate: Real  # (I,), in bit/s/Hz
    gradient: Real  # (I, 3), in bit/s/Hz per watt
    ed_determinant: EdDeterminant


def secrecy_with_gradient(gains: Gains, powers: Real, user: int) -> RateWithGradient:
    """`Gains.secrecy` at `powers` (I, 3): the user's rate less the leakage to the ED.

    The user's rate is log2(1 + direct o / J), with J = 1 + cross x: (6) and (7). Its derivative
    in o is direct / ((J + direct o) ln 2). Its derivative in x is that times -o cross / J.
    """
    match gains.eavesdropper:
        case KnownEavesdroppers() as known:
            leakage = _known_leakage(known, powers, user)
        case SampledEavesdroppers() as sampled:
            leakage = _sampled_leakage(sampled, powers, user)
        case AverageEavesdroppers() as average:
            leakage = _average_leakage(average, powers, user)

    other = OTHER_USER[user]
    own_w, other_w = powers[..., user], powers[..., other]
    direct, cross = gains.direct[:, user], gains.cross[:, user]
    interference = 1 + cross * other_w
    signal = direct * own_w
    user_rate = np.log1p(signal / interference) / LN2
    user_rate_by_own = direct / ((interference + signal) * LN2)

    gradient = -leakage.gradient
    gradient[..., user] += user_rate_by_own
    gradient[..., other] -= user_rate_by_own * own_w * cross / interference
    return RateWithGradient(user_rate - leakage.rate, gradient, leakage.ed_determinant)


class Minors(NamedTuple):
    """The coefficients of the ED's determinant det(I + c p + f s + g z), as a polynomial.

    Each matrix has rank one, so no power appears squared. A field's name says which powers its
    coefficient multiplies, and each field has the axes (..., I). The coefficients are the principal
    minors of U^H U, where the columns of U are the three beams as the ED hears them.
    """

    own: Real
    other: Real
    own_other: Real
    an: Real
    own_an: Real
    other_an: Real
    all_three: Real


def minors(eds: KnownEavesdroppers, user: int) -> Minors:
    # Only the paper's model has these minors. `squeeze` fails for several EDs or streams of AN.
    gram = eds.gram.squeeze(axis=-2)  # from (..., I, ED, term) to (..., I, term)
    jamming = eds.jamming.squeeze(axis=(-3, -1))  # likewise, from (..., I, ED, term, stream)
    with_an = gram * jamming
    no_signal, own, other, both_signals = TERM_ORDER[user]
    return Minors(
        own=gram[..., own],
        other=gram[..., other],
        own_other=gram[..., both_signals],
        an=with_an[..., no_signal],
        own_an=with_an[..., own],
        other_an=with_an[..., other],
        all_three=with_an[..., both_signals],
    )


def _known_leakage(eds: KnownEavesdroppers, powers: Real, user: int) -> RateWithGradient:
    """(9) or (10), for an ED whose channels are known.

    Split the ED's determinant as D + o N, where neither D nor N holds o. Then

        leakage = log2((D + o N) / D) = log2(1 + o G),  with G = N / D.

    Let S = 1 / ((1 + o G) ln 2). The leakage's derivative in o is S G. Its derivative in x or z is
    S o G', and the quotient rule gives G' = (N' - G D') / D.
    """
    m = minors(eds, user)
    other = OTHER_USER[user]
    o, x, z = powers[..., user], powers[..., other], powers[..., AN]

    numerator_by_x = m.own_other + m.all_three * z
    numerator_by_z = m.own_an + m.all_three * x
    numerator = m.own + m.own_other * x + numerator_by_z * z
    denominator_by_x = m.other + m.other_an * z
    denominator_by_z = m.an + m.other_an * x
    denominator = 1 + m.other * x + denominator_by_z * z

    sinr_per_w = numerator / denominator  # G
    sinr = sinr_per_w * o
    leakage_by_sinr = 1 / ((1 + sinr) * LN2)  # S
    factor = leakage_by_sinr * o / denominator
    gradient = np.empty((*sinr.shape, 3))
    gradient[..., user] = leakage_by_sinr * sinr_per_w
    gradient[..., other] = factor * (numerator_by_x - sinr_per_w * denominator_by_x)
    gradient[..., AN] = factor * (numerator_by_z - sinr_per_w * denominator_by_z)

    determinant = EdDeterminant(m.other, m.an, m.other_an)
    return RateWithGradient(np.log1p(sinr) / LN2, gradient, determinant)


def _sampled_leakage(eds: SampledEavesdroppers, powers: Real, user: int) -> RateWithGradient:
    """The mean over samples of the ED's channels. The mean determinant stands in for them all."""
    each = _known_leakage(eds.samples, powers, user)
    coefficients = [coefficient.mean(axis=0) for coefficient in each.ed_determinant]
    determinant = EdDeterminant(*coefficients)
    return RateWithGradient(each.rate.mean(axis=0), each.gradient.mean(axis=0), determinant)


def _average_leakage(eds: AverageEavesdroppers, powers: Real, user: int) -> RateWithGradient:
    """The mean of (9) or (10) over Rayleigh fading, which gives the means in (27) and (28).

    `model/expectation.py` derives the mean as a sum over quadrature points. At one point, let
    O, X and Z be o, x and z times their entries in the table. Let Q0, Q1 and Q2 be the table's
    tail probabilities. The point adds its weight times

        o A / ((1 + O) (1 + X) (1 + Z)),  with A = Q0 + Q1 (X + Z) + Q2 X Z.

    The derivative of o / (1 + O) in o is 1 / (1 + O)^2. The derivative of A / (1 + X) in X is
    (Q1 + Q2 Z - A / (1 + X)) / (1 + X), and the one in Z has X and Z exchanged.
    """
    other = OTHER_USER[user]
    [table] = eds.tables[user]  # There is only one ED.
    sent_w = (powers * eds.stream_shares)[..., None]  # A blocked link has no beam to send on.
    own_w, other_w, an_w = sent_w[..., user, :], sent_w[..., other, :], sent_w[..., AN, :]

    # These arrays have the axes (I, points).
    other_snr, an_snr = other_w * table[OTHER], an_w * table[NOISE]  # X and Z
    own_factor = 1 + own_w * table[OWN]
    other_factor = 1 + other_snr
    an_factor = 1 + an_snr
    q0, q1, q2 = table[TAILS], table[TAILS + 1], table[TAILS + 2]
    numerator = q0 + q1 * (other_snr + an_snr) + q2 * (other_snr * an_snr)  # A
    over_factors = 1 / (own_factor * other_factor * an_factor)

    by_own = numerator / own_factor
    by_other = own_w * table[OTHER] * (q1 + q2 * an_snr - numerator / other_factor)
    by_an = own_w * table[NOISE] * (q1 + q2 * other_snr - numerator / an_factor)
    gradient = np.empty(powers.shape)
    gradient[..., user] = (by_own * over_factors) @ table[WEIGHT]
    gradient[..., other] = (by_other * over_factors) @ table[WEIGHT]
    gradient[..., AN] = (by_an * over_factors) @ table[WEIGHT]

    leakage = own_w.squeeze(axis=-1) * ((numerator * over_factors) @ table[WEIGHT])
    return RateWithGradient(leakage, gradient * eds.stream_shares, _stand_in_for_mean(eds, user))


def _stand_in_for_mean(eds: AverageEavesdroppers, user: int) -> EdDeterminant:
    """One determinant whose logarithm stands in for the mean in h1 or r1 of (26).

    Only its curvature matters, because the tangent corrects its gradient. For a beam of mean gain g
    at n antennas, the mean has the second derivative -n (n + 1) g^2 at zero power. This stand-in
    has -(n + 1)^2 g^2. It bends a little more, so the surrogate tends to stay below the rate.
    """
    antennas = eds.antennas
    mean_gains = eds.mean_gain * eds.stream_shares
    other_gain, an_gain = mean_gains[:, OTHER_USER[user]], mean_gains[:, AN]
    return EdDeterminant(
        other=(antennas + 1) * other_gain,
        an=(antennas + 1) * an_gain,
        pair=(antennas**2 - 1) * other_gain * an_gain,
    )
