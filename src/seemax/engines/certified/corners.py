"""Step 2: an upper bound on a secrecy rate over a box, given by its values at the eight corners.

The secrecy rate is A - B, where A is the user's rate and B is the leakage. Both are concave in the
own power, and jointly convex in the other power and the AN. So tangents and chords can replace
them, each on the side that raises the secrecy rate:

                    in the own power      in the other power and the AN
    A lies below    a tangent             its chords
    B lies above    its chord             a tangent plane

The result is linear in each power alone (multilinear). So its value at any point of the box is a
weighted mean of its values at the corners. Its error is of second order in the box's width.
"""

import math
from typing import NamedTuple

from seemax.engines.certified.point_rates import ONLY_SAMPLE, ed_terms, leakage, reception
from seemax.engines.certified.structures import Box, Link, RateAndSlopes, Triple
from seemax.engines.kernels import kernel
from seemax.model.arrays import PU, Real

CORNERS = 8
# A corner's number is the sum of these constants, over the powers that are at their upper ends.
# For example, corner S_UPPER + Z_UPPER has only p at its lower end.
P_UPPER, S_UPPER, Z_UPPER = 1, 2, 4
LOWER_CORNER = 0

_LOWER, _UPPER = 0, 1  # the places of the two ends in a pair
_NO_LEAKAGE = RateAndSlopes(0.0, 0.0, 0.0, 0.0)


class Ends(NamedTuple):
    """The range of one power, in watts."""

    lower: float
    upper: float


@kernel
def _middle(lower_w: float, upper_w: float, gain: float) -> float:
    """The power x at which 1 + gain x is the geometric mean of its values at the two ends.

    With a^2 = 1 + gain lower and b^2 = 1 + gain upper, 1 + gain x = a b gives
    x - lower = a (b - a) / gain = (upper - lower) a / (a + b). The last form allows a gain of 0.
    """
    a, b = math.sqrt(1 + gain * lower_w), math.sqrt(1 + gain * upper_w)
    return lower_w + (upper_w - lower_w) * a / (a + b)


@kernel
def centre(box: Box, gain: Triple) -> Triple:
    """The middle of a box on the scale log(1 + gain * power), on which rates bend evenly."""
    lower, upper = box
    return Triple(
        _middle(lower.p, upper.p, gain.p),
        _middle(lower.s, upper.s, gain.s),
        _middle(lower.z, upper.z, gain.z),
    )


@kernel
def corner(box: Box, number: int) -> Triple:
    lower, upper = box
    return Triple(
        upper.p if number & P_UPPER else lower.p,
        upper.s if number & S_UPPER else lower.s,
        upper.z if number & Z_UPPER else lower.z,
    )


@kernel
def never_secret(link: Link, other_w: Ends, an_w: Ends, factor: float) -> bool:
    """Whether one known ED has more than `factor` times the user's SINR, all over a box.

    AN lowers both SINRs, so the test gives the ED the box's most AN and the user its least. With y
    for the other power, and the terms of `ed_terms`, the SINRs per watt of the own signal are

        the user's, times `factor`:  direct / (1 + cross y)
        the ED's:                    (own + both y) / (1 + other y).

    The first less the second, times both denominators, is a concave parabola in y:

        (direct - own) + (direct other - both - cross own) y - (cross both) y^2.

    The answer is True if that parabola is negative even at its highest point in the range of y.
    """
    noise_and_an = 1 + link.jamming * an_w.lower
    direct = link.direct * factor / noise_and_an
    cross = link.cross / noise_and_an
    for ed in range(link.first_ed, link.end_ed):
        terms, _slopes = ed_terms(link, int(ONLY_SAMPLE), ed, an_w.upper)
        constant = direct - terms.own
        linear = direct * terms.other - terms.both - cross * terms.own
        quadratic = cross * terms.both
        if quadratic > 0:
            peak_w = min(max(linear / (2 * quadratic), other_w.lower), other_w.upper)
        elif linear > 0:
            peak_w = other_w.upper
        else:
            peak_w = other_w.lower
        if constant + peak_w * (linear - quadratic * peak_w) < 0:
            return True
    return False


@kernel
def bound_secrecy(link: Link, user: int, box: Box, middle: Triple, out: Real) -> Triple:
    """Write to `out` (CORNERS,) the corner values of the bound on this user's secrecy rate.

    Returns how much A and B vary along p, s and z, which guides the next split.
    """
    lower, upper = box
    if user == PU:
        own, other = Ends(lower.p, upper.p), Ends(lower.s, upper.s)
        own_middle, other_middle = middle.p, middle.s
        own_upper, other_upper = P_UPPER, S_UPPER
    else:
        own, other = Ends(lower.s, upper.s), Ends(lower.p, upper.p)
        own_middle, other_middle = middle.s, middle.p
        own_upper, other_upper = S_UPPER, P_UPPER

    # A's tangents in the own power, one for each end of the other power and of the AN. A tangent at
    # 0 is exact where the signal is off, so that a minimum rate of 0 can be decided.
    contact_w = own_middle if own.lower > 0 else 0.0
    tangents_at_least_an = (
        reception(link, contact_w, other.lower, lower.z),
        reception(link, contact_w, other.upper, lower.z),
    )
    tangents_at_most_an = tangents_at_least_an
    if link.jamming > 0:
        tangents_at_most_an = (
            reception(link, contact_w, other.lower, upper.z),
            reception(link, contact_w, other.upper, upper.z),
        )
    # B's tangent planes at the middle of the other power and the AN, one for each end of the own.
    planes = (
        leakage(link, own.lower, other_middle, middle.z) if own.lower > 0 else _NO_LEAKAGE,
        leakage(link, own.upper, other_middle, middle.z),
    )

    for own_end in range(len(own)):  # An end is 0 for the lower end, and 1 for the upper end.
        plane = planes[own_end]
        from_contact_w = own[own_end] - contact_w
        for other_end in range(len(other)):
            number = own_end * own_upper + other_end * other_upper
            leaked = plane.rate + plane.by_other * (other[other_end] - other_middle)

            tangent = tangents_at_least_an[other_end]
            received = tangent.rate + tangent.by_own * from_contact_w
            out[number] = received - leaked - plane.by_an * (lower.z - middle.z)

            tangent = tangents_at_most_an[other_end]
            received = tangent.rate + tangent.by_own * from_contact_w
            out[number + Z_UPPER] = received - leaked - plane.by_an * (upper.z - middle.z)

    # Each variation is the change of A plus the change of B along one edge of the box. The edges
    # are those with the most own power and the least interference at the user.
    quiet = tangents_at_least_an[_LOWER]
    with_other = tangents_at_least_an[_UPPER]
    with_an = tangents_at_most_an[_LOWER]
    plane = planes[_UPPER]
    from_contact_w = own.upper - contact_w
    along_own = quiet.by_own * (own.upper - own.lower) + plane.rate - planes[_LOWER].rate
    along_other = quiet.rate - with_other.rate + (quiet.by_own - with_other.by_own) * from_contact_w
    along_other += abs(plane.by_other) * (other.upper - other.lower)
    along_an = abs(plane.by_an) * (upper.z - lower.z) + quiet.rate - with_an.rate
    along_an += (quiet.by_own - with_an.by_own) * from_contact_w
    if user == PU:
        return Triple(p=along_own, s=along_other, z=along_an)
    return Triple(p=along_other, s=along_own, z=along_an)
