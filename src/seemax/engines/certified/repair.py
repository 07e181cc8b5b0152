"""Move a point that just misses a minimum rate onto the feasible side, by Newton steps.

Each step replaces both secrecy rates by their tangent planes, and goes to the nearest point at
which both planes meet the minimum rates.
"""

import math
from typing import NamedTuple

from seemax.engines.certified.point_rates import secrecy
from seemax.engines.certified.structures import (
    ROUNDING,
    Box,
    Subcarrier,
    Triple,
    clip,
    interference_slack,
)
from seemax.engines.kernels import kernel

_STEPS = 5  # Newton's method needs fewer steps, or else the box is too large for it.
_OVERSHOOT = 1.02  # A step aims a little past a missed minimum rate, because it may fall short.
# In bit/s/Hz. It stands in for the infinite slack of a user without a minimum rate.
_AMPLE_SLACK = 1e3
_PARALLEL = 1e-12  # Two gradients count as parallel if the squared sine of their angle is smaller.


class Repaired(NamedTuple):
    point: Triple
    rate: float  # the CU's secrecy rate at the point, or -inf if the repair failed
    pu_missed: bool  # whether the PU's minimum rate was missed on the way


@kernel
def _times(a: Triple, b: Triple) -> Triple:
    return Triple(a.p * b.p, a.s * b.s, a.z * b.z)


@kernel
def _dot(a: Triple, b: Triple) -> float:
    return a.p * b.p + a.s * b.s + a.z * b.z


@kernel
def _shortest_step(a: Triple, need_a: float, b: Triple, need_b: float) -> Triple:
    """The shortest x with a.x >= need_a and b.x >= need_b, where at least one need is above 0.

    The shortest x has the form along_a a + along_b b. If only the first constraint is active, then
    x = a need_a / a.a, and this x keeps the second constraint if a.b need_a >= need_b a.a. The same
    holds with a and b swapped. If both constraints are active, they are two linear equations for
    along_a and along_b, which Cramer's rule solves.
    """
    aa, ab, bb = _dot(a, a), _dot(a, b), _dot(b, b)
    determinant = aa * bb - ab * ab
    if need_a > 0 and aa > 0 and ab * need_a >= need_b * aa:
        along_a, along_b = need_a / aa, 0.0
    elif need_b > 0 and bb > 0 and ab * need_b >= need_a * bb:
        along_a, along_b = 0.0, need_b / bb
    elif determinant > _PARALLEL * aa * bb:
        along_a = (need_a * bb - need_b * ab) / determinant
        along_b = (need_b * aa - need_a * ab) / determinant
    else:  # No step keeps both constraints.
        along_a = along_b = 0.0
    return Triple(
        along_a * a.p + along_b * b.p,
        along_a * a.s + along_b * b.s,
        along_a * a.z + along_b * b.z,
    )


@kernel
def _need(slack: float) -> float:
    """By how much a step must raise a rate. The need is negative where the rate may fall."""
    if slack < 0:
        return -_OVERSHOOT * slack + ROUNDING
    return -min(slack, _AMPLE_SLACK)


@kernel
def repair(carrier: Subcarrier, point: Triple, reach: Triple, box: Box) -> Repaired:
    """A feasible point of the box near `point`.

    The move of each power is measured in units of its `reach`. So a power with a large reach moves
    most, and a power with a reach of 0 is left out of the Newton steps.
    """
    pu_missed = False
    for _ in range(_STEPS):
        slack = interference_slack(carrier, point)
        if slack < -ROUNDING:  # Scale s and z down to the interference limit.
            scale = 1 / (1 - slack)
            point = clip(Triple(point.p, point.s * scale, point.z * scale), box)

        p, s, z = point
        cu = secrecy(carrier.cu, s, p, z)
        pu = secrecy(carrier.pu, p, s, z)
        pu_slack = pu.rate - carrier.pu.min_rate
        cu_slack = cu.rate - carrier.cu.min_rate
        if pu_slack >= 0 and cu_slack >= 0:
            # The box may have kept s and z from falling to the interference limit.
            is_feasible = interference_slack(carrier, point) >= -ROUNDING
            return Repaired(point, cu.rate if is_feasible else -math.inf, pu_missed)
        if pu_slack < 0:
            pu_missed = True

        # The gradients and the step are in units of the reach.
        pu_gradient = _times(Triple(p=pu.by_own, s=pu.by_other, z=pu.by_an), reach)
        cu_gradient = _times(Triple(p=cu.by_other, s=cu.by_own, z=cu.by_an), reach)
        step = _shortest_step(pu_gradient, _need(pu_slack), cu_gradient, _need(cu_slack))
        step_w = _times(step, reach)
        moved = Triple(p + step_w.p, s + step_w.s, z + step_w.z)
        point = clip(moved, box)
        # A power that hit the side of the box stays there.
        reach = Triple(
            reach.p if point.p == moved.p else 0.0,
            reach.s if point.s == moved.s else 0.0,
            reach.z if point.z == moved.z else 0.0,
        )
    return Repaired(point, -math.inf, pu_missed)
