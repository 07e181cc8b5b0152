"""Move a point that just misses a minimum rate onto the feasible side, by Newton steps."""

import math

from seemax.engines.certified.mixture import dot
from seemax.engines.certified.point_rates import secrecy
from seemax.engines.certified.structures import ROUNDING, Subcarrier, Triple, room
from seemax.engines.kernels import kernel

_STEPS = 5  # Newton's method needs fewer, or the box is too large for it.
_OVERSHOOT = 1.02  # A step aims this far past a missed minimum rate, as it may fall short.
_AMPLE_SLACK = (
    1e3  # bit/s/Hz. It stands in for the infinite slack of a user without a minimum rate.
)
_PARALLEL = 1e-12  # the squared sine below which two gradients count as one


@kernel
def clip(point: Triple, lower: Triple, upper: Triple) -> Triple:
    return (
        min(max(point[0], lower[0]), upper[0]),
        min(max(point[1], lower[1]), upper[1]),
        min(max(point[2], lower[2]), upper[2]),
    )


@kernel
def _times(a: Triple, b: Triple) -> Triple:
    return a[0] * b[0], a[1] * b[1], a[2] * b[2]


@kernel
def _shortest_step(a: Triple, need_a: float, b: Triple, need_b: float) -> Triple:
    """The shortest x with a.x >= need_a and b.x >= need_b, where at least one need is above 0."""
    aa, ab, bb = dot(a, a), dot(a, b), dot(b, b)
    if need_a > 0 and aa > 0 and ab * need_a >= need_b * aa:
        along_a, along_b = need_a / aa, 0.0
    elif need_b > 0 and bb > 0 and ab * need_b >= need_a * bb:
        along_a, along_b = 0.0, need_b / bb
    elif aa * bb - ab * ab > _PARALLEL * aa * bb:
        along_a = (need_a * bb - need_b * ab) / (aa * bb - ab * ab)
        along_b = (need_b * aa - need_a * ab) / (aa * bb - ab * ab)
    else:
        along_a = along_b = 0.0
    return (
        along_a * a[0] + along_b * b[0],
        along_a * a[1] + along_b * b[1],
        along_a * a[2] + along_b * b[2],
    )


@kernel
def _need(slack: float) -> float:
    """By how much a step must raise a rate. It is negative where the rate may fall."""
    return -_OVERSHOOT * slack + ROUNDING if slack < 0 else -min(slack, _AMPLE_SLACK)


@kernel
def repair(
    carrier: Subcarrier,
    point: Triple,
    reach: Triple,
    lower: Triple,
    upper: Triple,
) -> tuple[Triple, float, bool]:
    """A feasible point in the box near `point`, with distance counted in units of `reach`.

    Also returns the CU's secrecy rate there (-inf if the repair failed), and whether the PU's
    minimum rate was missed on the way.
    """
    pu_missed = False
    for _ in range(_STEPS):
        unused = room(carrier, point)
        if unused < -ROUNDING:
            point = clip(_times(point, (1.0, 1 / (1 - unused), 1 / (1 - unused))), lower, upper)
        p, s, z = point
        cu = secrecy(carrier.cu, s, p, z)
        pu = secrecy(carrier.pu, p, s, z)
        pu_slack, cu_slack = pu[0] - carrier.pu.min_rate, cu[0] - carrier.cu.min_rate
        if pu_slack >= 0 and cu_slack >= 0:
            return point, cu[0] if room(carrier, point) >= -ROUNDING else -math.inf, pu_missed
        pu_missed |= pu_slack < 0
        pu_slope, cu_slope = (
            _times((pu[1], pu[2], pu[3]), reach),
            _times((cu[2], cu[1], cu[3]), reach),
        )
        step = _times(_shortest_step(pu_slope, _need(pu_slack), cu_slope, _need(cu_slack)), reach)
        moved = p + step[0], s + step[1], z + step[2]
        point = clip(moved, lower, upper)
        # A power that hit the side of the box stays there.
        reach = (
            reach[0] if point[0] == moved[0] else 0.0,
            reach[1] if point[1] == moved[1] else 0.0,
            reach[2] if point[2] == moved[2] else 0.0,
        )
    return point, -math.inf, pu_missed
