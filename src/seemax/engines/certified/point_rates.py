"""The rates at one point in bit/s/Hz, and their slopes. Tests hold them against `seemax.model`.

The formulas write x for the user's own power, y for the other station's signal power, and z for the
power of the AN.
"""

import math
from typing import NamedTuple

from seemax.engines.certified.average_leakage import average_leakage
from seemax.engines.certified.packing import (
    AN_ALONE,
    AN_WITH_BOTH,
    AN_WITH_OTHER,
    AN_WITH_OWN,
    FIRST_STREAM,
    GRAM_BOTH,
    GRAM_OTHER,
    GRAM_OWN,
    STREAM_FIELDS,
)
from seemax.engines.certified.structures import Link, RateAndSlopes
from seemax.engines.kernels import inlined_kernel, kernel
from seemax.model.units import LN2

ONLY_SAMPLE = 0  # Channels that are known exactly are stored as one sample.
_BITS_PER_NAT = 1 / LN2
_FAR_FROM_OVERFLOW = 1e100  # A product below this size can safely take one more factor.


class EdTerms(NamedTuple):
    """The coefficients in det(I + P + S + Z) / D = 1 + own x + other y + both x y, at one ED.

    `model.eavesdropper` defines the determinant and D, which is its value without the two signals.
    """

    own: float
    other: float
    both: float


class EdGain(NamedTuple):
    """One ED's SINR per watt of the own signal, and the slopes of that gain."""

    ed: int
    gain: float
    by_other: float
    by_an: float


class Tangent(NamedTuple):
    """A user's rate, and its slope in the own power."""

    rate: float
    by_own: float


@inlined_kernel
def ed_terms(link: Link, sample: int, ed: int, an_w: float) -> tuple[EdTerms, EdTerms]:
    """The terms of one ED at this power of the AN, and their slopes in that power.

    Each term t starts as a Gram determinant. Each stream of AN multiplies it by

        f = (1 + l z) / (1 + l_0 z),      whose slope is      f' = (l - l_0) / (1 + l_0 z)^2.

    Here l_0 is the stream's gain at the ED, and l is its gain after the term's signals are
    projected away. By the product rule, the new slope is

        t' f + t f' = (t' (1 + l z) + t (l - l_0) / (1 + l_0 z)) / (1 + l_0 z).
    """
    eds = link.eds
    own = eds[sample, ed, GRAM_OWN]
    other = eds[sample, ed, GRAM_OTHER]
    both = eds[sample, ed, GRAM_BOTH]
    own_slope = other_slope = both_slope = 0.0
    for stream in range(FIRST_STREAM, eds.shape[-1], STREAM_FIELDS):
        l_0 = eds[sample, ed, stream + AN_ALONE]
        l_own = eds[sample, ed, stream + AN_WITH_OWN]
        l_other = eds[sample, ed, stream + AN_WITH_OTHER]
        l_both = eds[sample, ed, stream + AN_WITH_BOTH]
        scale = 1 / (1 + l_0 * an_w)
        own_slope = (own_slope * (1 + l_own * an_w) + own * (l_own - l_0) * scale) * scale
        other_slope = (other_slope * (1 + l_other * an_w) + other * (l_other - l_0) * scale) * scale
        both_slope = (both_slope * (1 + l_both * an_w) + both * (l_both - l_0) * scale) * scale
        own *= (1 + l_own * an_w) * scale
        other *= (1 + l_other * an_w) * scale
        both *= (1 + l_both * an_w) * scale
    return EdTerms(own, other, both), EdTerms(own_slope, other_slope, both_slope)


@inlined_kernel
def _ed_gain(link: Link, sample: int, ed: int, other_w: float, an_w: float) -> EdGain:
    """The SINR per watt g at one ED. The ED's rate is log(1 + g x).

    That rate is the logarithm of the determinant with the own signal over the determinant without
    it. So with the `EdTerms`, and a prime for a slope in z,

        g     = (own + both y) / (1 + other y)
        dg/dy = (both - g other) / (1 + other y)
        dg/dz = (own' + (both' - g other') y) / (1 + other y).
    """
    terms, slopes = ed_terms(link, sample, ed, an_w)
    over_denominator = 1 / (1 + terms.other * other_w)
    gain = (terms.own + terms.both * other_w) * over_denominator
    by_other = (terms.both - gain * terms.other) * over_denominator
    by_an = (slopes.own + (slopes.both - gain * slopes.other) * other_w) * over_denominator
    return EdGain(ed, gain, by_other, by_an)


@inlined_kernel
def strongest_ed(link: Link, sample: int, other_w: float, an_w: float) -> EdGain:
    """The ED with the largest SINR, which sets the leakage."""
    strongest = _ed_gain(link, sample, link.first_ed, other_w, an_w)
    for ed in range(link.first_ed + 1, link.end_ed):
        this_ed = _ed_gain(link, sample, ed, other_w, an_w)
        if this_ed.gain > strongest.gain:
            strongest = this_ed
    return strongest


@kernel
def leakage(link: Link, own_w: float, other_w: float, an_w: float) -> RateAndSlopes:
    """The strongest ED's rate, (9) for the PU or (10) for the CU, as a mean over the samples.

    For one sample, the rate in nats is B = log(1 + g x), with the g of `_ed_gain`. So

        dB/dx = g / (1 + g x),    dB/dy = x (dg/dy) / (1 + g x),    dB/dz = x (dg/dz) / (1 + g x).

    Where two EDs tie, the slopes are those of one ED. The tangent plane of that ED's rate lies
    below that rate, and so also below the largest rate of all EDs.
    """
    if not link.has_ed_channels:
        return average_leakage(link, own_w, other_w, an_w)
    samples = len(link.eds)
    nats = by_own = by_other = by_an = 0.0
    # A logarithm for each sample would be slow, so the factors 1 + g x are multiplied first. The
    # product is kept less 1, so that small SINRs keep their digits.
    product_less_1 = 0.0
    for sample in range(samples):
        strongest = strongest_ed(link, sample, other_w, an_w)
        scale = 1 / (1 + strongest.gain * own_w)
        product_less_1 += (1 + product_less_1) * strongest.gain * own_w
        if product_less_1 > _FAR_FROM_OVERFLOW:
            nats += math.log1p(product_less_1)
            product_less_1 = 0.0
        by_own += scale * strongest.gain
        by_other += scale * strongest.by_other
        by_an += scale * strongest.by_an
    nats += math.log1p(product_less_1)
    to_mean_bits = _BITS_PER_NAT / samples
    return RateAndSlopes(
        rate=to_mean_bits * nats,
        by_own=to_mean_bits * by_own,
        by_other=to_mean_bits * own_w * by_other,
        by_an=to_mean_bits * own_w * by_an,
    )


@inlined_kernel
def reception(link: Link, own_w: float, other_w: float, an_w: float) -> Tangent:
    """The user's rate A = log2(1 + SINR), with the SINR of (6) for the PU or (7) for the CU.

    The SINR is g x, with g = direct / (1 + cross y + jamming z). In nats, dA/dx = g / (1 + g x).
    """
    gain = link.direct / (1 + link.cross * other_w + link.jamming * an_w)
    rate = _BITS_PER_NAT * math.log1p(gain * own_w)
    by_own = _BITS_PER_NAT * gain / (1 + gain * own_w)
    return Tangent(rate, by_own)


@kernel
def secrecy(link: Link, own_w: float, other_w: float, an_w: float) -> RateAndSlopes:
    """The secrecy rate A - B, which is the left side of the constraint C1 or C2 in (14).

    A depends only on x / N, where N = 1 + cross y + jamming z. So dA/dN = -(dA/dx) x / N, and

        dA/dy = cross dA/dN,      dA/dz = jamming dA/dN.
    """
    received = reception(link, own_w, other_w, an_w)
    noise_and_interference = 1 + link.cross * other_w + link.jamming * an_w
    by_interference = -(received.by_own * own_w / noise_and_interference)
    leaked = leakage(link, own_w, other_w, an_w)
    return RateAndSlopes(
        rate=received.rate - leaked.rate,
        by_own=received.by_own - leaked.by_own,
        by_other=by_interference * link.cross - leaked.by_other,
        by_an=by_interference * link.jamming - leaked.by_an,
    )
