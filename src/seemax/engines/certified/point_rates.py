"""Compiled rates at one point, in bit/s/Hz. Tests hold them against `seemax.model`."""

import math

from seemax.engines.certified.structures import Link, Triple
from seemax.engines.kernels import inlined_kernel, kernel, summing_kernel
from seemax.model.arrays import Real
from seemax.model.expectation import COUNT, NOISE, OTHER, OWN, TAILS, WEIGHT
from seemax.model.units import LN2

ValueAndSlopes = tuple[float, float, float, float]
_BITS = 1 / LN2
_FAR_FROM_OVERFLOW = 1e100


@summing_kernel
def _with_more_streams(table: Real, noise_w: float, count: int, out: Real) -> None:
    """Write the table's tails to `out`, after `count` streams of AN have had their chance."""
    rows, points = table.shape
    for j in range(TAILS, rows):
        for k in range(points):
            out[j, k] = table[j, k]
    for _ in range(count):
        for j in range(TAILS, rows - 1):
            for k in range(points):
                noise = noise_w * table[NOISE, k]
                out[j, k] = (out[j, k] + noise * out[j + 1, k]) / (1 + noise)


@summing_kernel
def _exceeds(table: Real, tails: Real, other_w: float, noise_w: float, out: Real) -> None:
    """Write F of one ED to `out` (3, points), with its slopes in the powers of two streams."""
    chances, by_other, by_noise = out[0], out[1], out[2]
    none, one, two = tails[TAILS], tails[TAILS + 1], tails[TAILS + 2]
    others, noises = table[OTHER], table[NOISE]
    for k in range(len(chances)):
        y1, y2 = other_w * others[k], noise_w * noises[k]
        below = 1 / ((1 + y1) * (1 + y2))
        chance = (none[k] + one[k] * (y1 + y2) + two[k] * y1 * y2) * below
        by_other[k] = (one[k] + two[k] * y2 - chance * (1 + y2)) * below * others[k]
        by_noise[k] = (one[k] + two[k] * y1 - chance * (1 + y1)) * below * noises[k]
        chances[k] = chance


@summing_kernel
def _either(some: Real, one: Real) -> None:
    """Turn `some` into the chance that it or `one` happens. Rows 1 and 2 hold the slopes."""
    for row in (1, 2):
        for k in range(some.shape[1]):
            some[row, k] = some[row, k] * (1 - one[0, k]) + (1 - some[0, k]) * one[row, k]
    for k in range(some.shape[1]):
        some[0, k] += (1 - some[0, k]) * one[0, k]


@summing_kernel
def _mean_leakage(link: Link, own: float, other: float, noise: float) -> ValueAndSlopes:
    """The integral of `model.expectation`."""
    tables, (own_share, other_share, streams) = link.eds, link.streams
    own_w, other_w = own * own_share, other * other_share
    noise_w, points = noise / streams if streams > 0 else 0.0, tables.shape[2]
    some, one, spare = link.scratch[:3], link.scratch[3:6], link.scratch[6:]
    for kind in range(len(tables)):
        table = tails = tables[kind]
        if streams > 1:
            _with_more_streams(table, noise_w, int(streams) - 1, spare)
            tails = spare
        count = int(table[COUNT, 0])
        if kind == 0:
            _exceeds(table, tails, other_w, noise_w, some)
            count -= 1
        if count > 0:
            _exceeds(table, tails, other_w, noise_w, one)
        for _ in range(count):
            _either(some, one)
    total = by_own = by_other = by_noise = 0.0
    for k in range(points):
        below = 1 / (1 + own_w * tables[0, OWN, k])
        weight = tables[0, WEIGHT, k] * below
        total += weight * some[0, k]
        by_own += weight * some[0, k] * below
        by_other += weight * some[1, k]
        by_noise += weight * some[2, k]
    # All streams of AN have the same slope, and each has its share of the power.
    by_noise = by_noise if streams > 0 else 0.0
    return own_w * total, by_own * own_share, own_w * by_other * other_share, own_w * by_noise


@inlined_kernel
def jammed_terms(link: Link, sample: int, ed: int, noise: float) -> tuple[Triple, Triple]:
    """The terms of `model.eavesdropper` over D, and their slopes in the AN's power.

    They are those with the own signal, with the other, and with both.
    """
    eds = link.eds
    own, other, both = eds[sample, ed, 0], eds[sample, ed, 1], eds[sample, ed, 2]
    own_slope = other_slope = both_slope = 0.0
    for k in range(3, eds.shape[2], 4):
        alone = eds[sample, ed, k]
        with_own, with_other, with_both = (
            eds[sample, ed, k + 1],
            eds[sample, ed, k + 2],
            eds[sample, ed, k + 3],
        )
        scale = 1 / (1 + alone * noise)
        own_slope = (own_slope * (1 + with_own * noise) + own * (with_own - alone) * scale) * scale
        other_slope = (
            other_slope * (1 + with_other * noise) + other * (with_other - alone) * scale
        ) * scale
        both_slope = (
            both_slope * (1 + with_both * noise) + both * (with_both - alone) * scale
        ) * scale
        own *= (1 + with_own * noise) * scale
        other *= (1 + with_other * noise) * scale
        both *= (1 + with_both * noise) * scale
    return (own, other, both), (own_slope, other_slope, both_slope)


@inlined_kernel
def _sinr_per_w(link: Link, sample: int, ed: int, other: float, noise: float) -> Triple:
    """At one known ED, and its slopes in the two powers."""
    terms, slopes = jammed_terms(link, sample, ed, noise)
    unmask = 1 / (1 + terms[1] * other)
    gain = (terms[0] + terms[2] * other) * unmask
    by_noise = (slopes[0] + (slopes[2] - gain * slopes[1]) * other) * unmask
    return gain, (terms[2] - gain * terms[1]) * unmask, by_noise


@inlined_kernel
def strongest_ed(link: Link, sample: int, other: float, noise: float) -> tuple[int, Triple]:
    """Its number, and its `_sinr_per_w`."""
    strongest, end = link.heeded
    best = _sinr_per_w(link, sample, strongest, other, noise)
    for ed in range(strongest + 1, end):
        rival = _sinr_per_w(link, sample, ed, other, noise)
        if rival[0] > best[0]:
            strongest, best = ed, rival
    return strongest, best


@kernel
def leakage(link: Link, own: float, other: float, noise: float) -> ValueAndSlopes:
    """(9) or (10), or its mean, and the slopes in the three arguments.

    Where two EDs tie, the slopes are those of one. Its tangent lies below the best of them too.
    """
    if not link.is_known:
        return _mean_leakage(link, own, other, noise)
    value = by_own = by_other = by_noise = 0.0
    growth = 0.0  # the product of 1 + SINR, less one. A logarithm for each sample would be slow.
    for sample in range(len(link.eds)):
        gain, gain_by_other, gain_by_noise = strongest_ed(link, sample, other, noise)[1]
        scale = 1 / (1 + gain * own)
        growth += (1 + growth) * gain * own
        if growth > _FAR_FROM_OVERFLOW:
            value, growth = value + math.log1p(growth), 0.0
        by_own += scale * gain
        by_other += scale * gain_by_other
        by_noise += scale * gain_by_noise
    value, share = value + math.log1p(growth), _BITS / len(link.eds)
    return share * value, share * by_own, share * own * by_other, share * own * by_noise


@inlined_kernel
def reception(link: Link, own: float, other: float, noise: float) -> tuple[float, float]:
    """log2(1 + SINR) of (6) or (7), and its slope in the own power."""
    gain = link.direct / (1 + link.cross * other + link.jamming * noise)
    return _BITS * math.log1p(gain * own), _BITS * gain / (1 + gain * own)


@kernel
def secrecy(link: Link, own: float, other: float, noise: float) -> ValueAndSlopes:
    """The left side of C1 or C2, and the slopes in the three arguments."""
    received, by_own = reception(link, own, other, noise)
    loss = by_own * own / (1 + link.cross * other + link.jamming * noise)
    leaked = leakage(link, own, other, noise)
    by_other, by_noise = -loss * link.cross - leaked[2], -loss * link.jamming - leaked[3]
    return received - leaked[0], by_own - leaked[1], by_other, by_noise
