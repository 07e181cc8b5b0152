"""An upper bound on a secrecy rate over a box, given by its values at the eight corners.

The user's rate and the leakage are both concave in the own power, and jointly convex in the other
two. Tangents and chords, each on the side that raises the secrecy rate, give a multilinear function
above it with second-order error.
Corner c has p at its upper end if c & 1, s if c & 2, and z if c & 4.
"""

import math

from seemax.engines.certified.point_rates import jammed_terms, leakage, reception
from seemax.engines.certified.structures import Link, Triple
from seemax.engines.kernels import kernel
from seemax.model.arrays import Real

_SILENT = (0.0, 0.0, 0.0, 0.0)


@kernel
def _middle(lower: float, upper: float, gain: float) -> float:
    below, above = math.sqrt(1 + gain * lower), math.sqrt(1 + gain * upper)
    return lower + (upper - lower) * below / (below + above)


@kernel
def centre(lower: Triple, upper: Triple, gain: Triple) -> Triple:
    """The middle of a box on the scale log(1 + gain * power), on which rates bend evenly."""
    return (
        _middle(lower[0], upper[0], gain[0]),
        _middle(lower[1], upper[1], gain[1]),
        _middle(lower[2], upper[2], gain[2]),
    )


@kernel
def corner(lower: Triple, upper: Triple, index: int) -> Triple:
    return (
        upper[0] if index & 1 else lower[0],
        upper[1] if index & 2 else lower[1],
        upper[2] if index & 4 else lower[2],
    )


@kernel
def never_secret(
    link: Link, other: tuple[float, float], noise: tuple[float, float], edge: float
) -> bool:
    """Whether one known ED hears the signal better than `edge` times the user, all over a box.

    The user's SINR less the ED's has the sign of a polynomial that is concave and quadratic in
    the other station's power. The ED is given the box's most AN, and the user its least.
    """
    quiet = 1 + link.jamming * noise[0]
    direct, cross = link.direct * edge / quiet, link.cross / quiet
    for ed in range(link.heeded[0], link.heeded[1]):
        heard, masking, heard_by_other = jammed_terms(link, 0, ed, noise[1])[0]
        linear = direct * masking - heard_by_other - cross * heard
        bend = cross * heard_by_other
        peak = linear / (2 * bend) if bend > 0 else (other[1] if linear > 0 else other[0])
        peak = min(max(peak, other[0]), other[1])
        if direct - heard + peak * (linear - bend * peak) < 0:
            return True
    return False


@kernel
def bound_secrecy(
    link: Link, user: int, lower: Triple, upper: Triple, middle: Triple, out: Real
) -> Triple:
    """Write the corner values to `out` (8,).

    Returns how much the terms vary along p, s and z, which guides the next split.
    """
    pu = user == 0
    own = (lower[0], upper[0]) if pu else (lower[1], upper[1])
    other = (lower[1], upper[1]) if pu else (lower[0], upper[0])
    own_middle, other_middle = (middle[0], middle[1]) if pu else (middle[1], middle[0])
    # A tangent at zero is exact where the signal is off, so a minimum rate of 0 can be decided.
    touch = own_middle if own[0] > 0 else 0.0
    tangents = (
        reception(link, touch, other[0], lower[2]),
        reception(link, touch, other[1], lower[2]),
    )
    jammed = tangents
    if link.jamming > 0:
        jammed = (
            reception(link, touch, other[0], upper[2]),
            reception(link, touch, other[1], upper[2]),
        )
    planes = (
        leakage(link, own[0], other_middle, middle[2]) if own[0] > 0 else _SILENT,
        leakage(link, own[1], other_middle, middle[2]),
    )
    for i in range(2):
        leaked, _, by_other, by_noise = planes[i]
        for j in range(2):
            plane = leaked + by_other * (other[j] - other_middle)
            index = i + 2 * j if pu else j + 2 * i
            out[index] = (
                tangents[j][0]
                + tangents[j][1] * (own[i] - touch)
                - plane
                - by_noise * (lower[2] - middle[2])
            )
            out[index + 4] = (
                jammed[j][0]
                + jammed[j][1] * (own[i] - touch)
                - plane
                - by_noise * (upper[2] - middle[2])
            )

    along_own = tangents[0][1] * (own[1] - own[0]) + planes[1][0] - planes[0][0]
    along_other = (
        tangents[0][0]
        - tangents[1][0]
        + (tangents[0][1] - tangents[1][1]) * (own[1] - touch)
        + abs(planes[1][2]) * (other[1] - other[0])
    )
    along_noise = abs(planes[1][3]) * (upper[2] - lower[2]) + tangents[0][0] - jammed[0][0]
    along_noise += (tangents[0][1] - jammed[0][1]) * (own[1] - touch)
    return (along_own, along_other, along_noise) if pu else (along_other, along_own, along_noise)
