"""The slopes and the curvature of the secrecy rates, in the paper's model.

That model has one eavesdropper (ED), and one stream of artificial noise (AN) that no user hears.
"""

import numpy as np

from seemax.model.arrays import AN, Real
from seemax.model.eavesdropper import TERM_ORDER, KnownEavesdroppers, SampledEavesdroppers
from seemax.model.expectation import NOISE, OTHER, OWN, TAILS, WEIGHT, AverageEavesdroppers
from seemax.model.rates import Gains
from seemax.model.units import LN2

# (M1, M2, M12) in 1 + M1 x + M2 z + M12 x z, the ED's determinant without a user's own signal.
# Here x is the other station's power and z the AN. Each has the axes (I,).
Masking = tuple[Real, Real, Real]


def minors(eds: KnownEavesdroppers, user: int) -> list[Real]:
    """The seven principal minors of U^H U, where U holds the three beams as the ED hears them.

    They are those of the own signal, the other and both, and then of the AN alone and with each of
    those three. Each has the axes (..., I).
    """
    assert eds.jamming.shape[-3::2] == (1, 1), "Only the paper's model has these."
    grams = [eds.gram[..., 0, term] for term in TERM_ORDER[user]]
    jamming = [eds.jamming[..., 0, term, 0] for term in TERM_ORDER[user]]
    return grams[1:] + [gram * gain for gram, gain in zip(grams, jamming, strict=True)]


def _known(eds: KnownEavesdroppers, powers: Real, user: int) -> tuple[Real, Real, Masking]:
    m_o, m_x, m_ox, m_z, m_oz, m_xz, m_all = minors(eds, user)
    own, x, z = powers[..., user], powers[..., 1 - user], powers[..., AN]
    heard_by_z, masked_by_z = m_oz + m_all * x, m_z + m_xz * x
    masked = 1 + m_x * x + masked_by_z * z
    gain = (m_o + m_ox * x + heard_by_z * z) / masked
    sinr = gain * own
    scale = 1 / ((1 + sinr) * LN2)
    masking_scale = scale * own / masked
    slope = np.empty((*gain.shape, 3))
    slope[..., user] = scale * gain
    slope[..., 1 - user] = masking_scale * (m_ox + m_all * z - gain * (m_x + m_xz * z))
    slope[..., AN] = masking_scale * (heard_by_z - gain * masked_by_z)
    return np.log1p(sinr) / LN2, slope, (m_x, m_z, m_xz)


def _sampled(eds: SampledEavesdroppers, powers: Real, user: int) -> tuple[Real, Real, Masking]:
    """The mean minors stand in for the curvature."""
    leakage, slope, masking = _known(eds.samples, powers, user)
    first, second, both = (minor.mean(axis=0) for minor in masking)
    return leakage.mean(axis=0), slope.mean(axis=0), (first, second, both)


def _average(eds: AverageEavesdroppers, powers: Real, user: int) -> tuple[Real, Real, Masking]:
    """No cone represents the expectation in (32).

    So the minors are those of one determinant, whose logarithm bends a little more than the mean.
    """
    [table], shares = eds.tables[user], eds.stream_shares
    each_w = (powers * shares)[..., None]
    own_w, other_w, noise_w = (each_w[..., k, :] for k in (user, 1 - user, AN))
    other, noise = other_w * table[OTHER], noise_w * table[NOISE]
    by_own, by_other, by_noise = 1 + own_w * table[OWN], 1 + other, 1 + noise
    no_stream, one, two = table[TAILS : TAILS + 3]
    above = no_stream + one * (other + noise) + two * (other * noise)
    below = 1 / (by_own * by_other * by_noise)
    parts = {
        user: above / by_own,
        1 - user: own_w * table[OTHER] * (one + two * noise - above / by_other),
        AN: own_w * table[NOISE] * (one + two * other - above / by_noise),
    }
    slope = np.stack([(parts[k] * below) @ table[WEIGHT] for k in range(3)], axis=-1)
    n, gains = eds.antennas, eds.mean_gain * shares
    first, second = gains[:, 1 - user], gains[:, AN]
    masking = (n + 1) * first, (n + 1) * second, (n * n - 1) * first * second
    return own_w[..., 0] * ((above * below) @ table[WEIGHT]), slope * shares, masking


def secrecy_with_slope(gains: Gains, powers: Real, user: int) -> tuple[Real, Real, Masking]:
    """`Gains.secrecy` (I,) at `powers` (I, 3), its gradient (I, 3), and the ED's minors."""
    match gains.eavesdropper:
        case KnownEavesdroppers() as known:
            leakage, slope, masking = _known(known, powers, user)
        case SampledEavesdroppers() as sampled:
            leakage, slope, masking = _sampled(sampled, powers, user)
        case AverageEavesdroppers() as average:
            leakage, slope, masking = _average(average, powers, user)
    direct, cross = gains.direct[:, user], gains.cross[:, user]
    interference = 1 + cross * powers[..., 1 - user]
    signal = direct * powers[..., user]
    own_slope = direct / ((interference + signal) * LN2)
    slope[..., user] -= own_slope
    slope[..., 1 - user] += own_slope * powers[..., user] * cross / interference
    return np.log1p(signal / interference) / LN2 - leakage, -slope, masking
