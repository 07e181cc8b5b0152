"""The mean leakage to EDs of which only the mean gains are known, and its slopes.

This is the expectation in (24), as the integral over t that `model.expectation` gives. F(t) is the
chance that one ED's SINR exceeds t times the mean signal-to-noise ratio (SNR) of the own signal:

    F = sum over j of Q_j e_j(y) / product over i of (1 + y_i).

Each stream i that interferes has y_i, which is t times its mean SNR at one antenna. The e_j are the
elementary symmetric polynomials, and e_j over the product is the chance that the streams cost the
ED j of its N_E antennas. The "tails" Q_j = Q(N_E - j, t) are those of a gamma distribution.
The last axis of every array here is that of the quadrature's points t.
"""

from seemax.engines.certified.packing import CHANCE_ROWS
from seemax.engines.certified.structures import Link, RateAndSlopes
from seemax.engines.kernels import summing_kernel
from seemax.model.arrays import Real
from seemax.model.expectation import COUNT, NOISE, OTHER, OWN, TAILS, WEIGHT

# The rows of an array of chances: the chance, and its slopes in the powers of the other signal and
# of one stream of AN.
_CHANCE, _BY_OTHER, _BY_AN = range(CHANCE_ROWS)


@summing_kernel
def _absorb_streams(table: Real, stream_w: float, streams: int, out: Real) -> None:
    """Write to `out` the tails with which F can leave out this many streams of AN.

    For one stream y and the rest r, e_j(y, r) = e_j(r) + y e_(j-1)(r). So F keeps its value if the
    stream is left out and each Q_j is replaced by (Q_j + y Q_(j+1)) / (1 + y).
    """
    rows, points = table.shape
    for j in range(TAILS, rows):
        for k in range(points):
            out[j, k] = table[j, k]
    for _ in range(streams):
        for j in range(TAILS, rows - 1):
            for k in range(points):
                y = stream_w * table[NOISE, k]
                out[j, k] = (out[j, k] + y * out[j + 1, k]) / (1 + y)


@summing_kernel
def _chance_of_one_ed(table: Real, tails: Real, other_w: float, stream_w: float, out: Real) -> None:
    """Write F and its slopes to `out`, for the other signal y1 and one stream of AN y2.

        F      = (Q_0 + Q_1 (y1 + y2) + Q_2 y1 y2) / ((1 + y1) (1 + y2))
        dF/dy1 = (Q_1 + Q_2 y2 - F (1 + y2)) / ((1 + y1) (1 + y2))

    The second line is the quotient rule, and dF/dy2 is the same with y1 and y2 swapped. Each y is
    a power times a row of the table, so the slope in that power has the row as a further factor.
    """
    chances, by_other, by_an = out[_CHANCE], out[_BY_OTHER], out[_BY_AN]
    q0, q1, q2 = tails[TAILS], tails[TAILS + 1], tails[TAILS + 2]
    y1_per_w, y2_per_w = table[OTHER], table[NOISE]
    for k in range(len(chances)):
        y1, y2 = other_w * y1_per_w[k], stream_w * y2_per_w[k]
        over_denominator = 1 / ((1 + y1) * (1 + y2))
        chance = (q0[k] + q1[k] * (y1 + y2) + q2[k] * y1 * y2) * over_denominator
        by_other[k] = (q1[k] + q2[k] * y2 - chance * (1 + y2)) * over_denominator * y1_per_w[k]
        by_an[k] = (q1[k] + q2[k] * y1 - chance * (1 + y1)) * over_denominator * y2_per_w[k]
        chances[k] = chance


@summing_kernel
def _include_ed(some: Real, one: Real) -> None:
    """Update the chance G that some ED exceeds the SINR, for one more ED with the chance F.

    The EDs are independent, so G becomes G + (1 - G) F. Its slope becomes G' (1 - F) + (1 - G) F'.
    `some` holds G and its slopes, and `one` holds F and its slopes.
    """
    for row in (_BY_OTHER, _BY_AN):
        for k in range(some.shape[1]):
            some[row, k] = (
                some[row, k] * (1 - one[_CHANCE, k]) + (1 - some[_CHANCE, k]) * one[row, k]
            )
    for k in range(some.shape[1]):
        some[_CHANCE, k] += (1 - some[_CHANCE, k]) * one[_CHANCE, k]


@summing_kernel
def average_leakage(link: Link, own_w: float, other_w: float, an_w: float) -> RateAndSlopes:
    """The mean of the strongest ED's rate B, and its slopes.

    Let x be the own power, and G the chance that some ED exceeds the SINR. With the table's rows
    WEIGHT and OWN, and sums over the quadrature's points,

        B     = x sum of WEIGHT G / (1 + x OWN)
        dB/dx =   sum of WEIGHT G / (1 + x OWN)^2.

    The other two powers enter only through G, so their slopes have G's slope in place of G in B.
    """
    tables, streams = link.eds, link.streams
    # A signal without a beam has 0 streams, and is not sent. The AN's streams share its power.
    sent_own_w, sent_other_w = own_w * streams.own, other_w * streams.other
    stream_w = an_w / streams.an if streams.an > 0 else 0.0
    points = tables.shape[2]
    some = link.scratch[:CHANCE_ROWS]
    one = link.scratch[CHANCE_ROWS : 2 * CHANCE_ROWS]
    new_tails = link.scratch[2 * CHANCE_ROWS :]

    for kind in range(len(tables)):  # EDs of one kind have the same mean gains.
        table = tails = tables[kind]
        if streams.an > 1:
            _absorb_streams(table, stream_w, int(streams.an) - 1, new_tails)
            tails = new_tails
        eds_left = int(table[COUNT, 0])
        if kind == 0:  # For the very first ED, G is F.
            _chance_of_one_ed(table, tails, sent_other_w, stream_w, some)
            eds_left -= 1
        if eds_left > 0:
            _chance_of_one_ed(table, tails, sent_other_w, stream_w, one)
        for _ in range(eds_left):
            _include_ed(some, one)

    total = by_own = by_other = by_an = 0.0
    for k in range(points):  # All kinds have the same rows OWN and WEIGHT.
        over_denominator = 1 / (1 + sent_own_w * tables[0, OWN, k])
        weight = tables[0, WEIGHT, k] * over_denominator
        total += weight * some[_CHANCE, k]
        by_own += weight * some[_CHANCE, k] * over_denominator
        by_other += weight * some[_BY_OTHER, k]
        by_an += weight * some[_BY_AN, k]
    # Each of n streams has the same slope and 1 / n of the AN, so the AN has one stream's slope.
    by_an = by_an if streams.an > 0 else 0.0
    return RateAndSlopes(
        rate=sent_own_w * total,
        by_own=by_own * streams.own,
        by_other=sent_own_w * by_other * streams.other,
        by_an=sent_own_w * by_an,
    )
