"""Step 2: an upper bound on the Lagrangian over the feasible points of one box.

`corners` bounds both secrecy rates by weighted means of eight corner values, with the same weights.
At corner j, let v_j be the bound on the Lagrangian, and let g_j and h_j be the bounds on the slacks
of two constraints. Both slacks are >= 0 at a feasible point. So for any multipliers m, n >= 0, the
Lagrangian at a feasible point is at most

    max over j of (v_j + m g_j + n h_j).

The linear program of `mixture` picks m and n. It has room for two slacks. The first slack is always
that of the PU's minimum rate, and each function here says which is its second.
"""

import math
from typing import NamedTuple

import numpy as np

from seemax.engines.certified.corners import CORNERS, LOWER_CORNER, bound_secrecy, corner
from seemax.engines.certified.mixture import MIXED_COLUMNS, Columns, Mixture, best_mixture
from seemax.engines.certified.structures import (
    Box,
    BudgetMultipliers,
    Link,
    Subcarrier,
    Triple,
    clip,
    interference_slack,
    lagrangian,
)
from seemax.engines.kernels import allocating_kernel, kernel
from seemax.model.arrays import CU, Real

# Far above any useful multiplier, and small enough for rounding to leave the bound nine digits.
_LARGEST_MULTIPLIER = 1e7
_SLACK_WITHOUT_MIN_RATE = 1.0  # Any positive number says that the constraint holds.


class Corners(NamedTuple):
    """Work space for one box. Each array has an entry for each of the eight corners."""

    pu_rate: Real  # the bounds on the secrecy rates, from `bound_secrecy`
    cu_rate: Real
    lagrangian: Real  # v_j
    pu_slack: Real  # g_j: the PU's rate less its minimum rate
    cu_slack: Real  # h_j: the same for the CU
    interference_slack: Real
    second_ed_rate: Real  # the bound on the CU's secrecy rate against a second ED
    second_ed_excess: Real  # how much larger the Lagrangian is against that ED


_CORNER_ARRAYS = len(Corners._fields)


class BoxBound(NamedTuple):
    bound: float  # -inf proves that the box has no feasible point
    mixture: Mixture  # of the corners; it also has the multipliers m and n


# A comparison with NaN would close the box, so a corner value of NaN gives this bound.
_NO_BOUND = BoxBound(
    bound=math.inf,
    mixture=Mixture(
        columns=(0, 0, 0),
        weights=(1.0, 0.0, 0.0),
        first_multiplier=0.0,
        second_multiplier=0.0,
        value=0.0,
        missing_slack=0.0,
    ),
)


@allocating_kernel
def empty_corners() -> Corners:
    rows = np.empty((_CORNER_ARRAYS, CORNERS))  # One allocation serves all the arrays.
    return Corners(rows[0], rows[1], rows[2], rows[3], rows[4], rows[5], rows[6], rows[7])


@kernel
def _slack(rate: float, min_rate: float) -> float:
    return rate - min_rate if min_rate > -math.inf else _SLACK_WITHOUT_MIN_RATE


@kernel
def mixed_point(mixture: Mixture, box: Box) -> Triple:
    """The weighted mean of the corners that are mixed."""
    p = s = z = 0.0
    for k in range(MIXED_COLUMNS):
        point, weight = corner(box, mixture.columns[k]), mixture.weights[k]
        p += weight * point.p
        s += weight * point.s
        z += weight * point.z
    return clip(Triple(p, s, z), box)


@kernel
def _dual_bound(table: Columns, best: int) -> BoxBound:
    """The bound max over j of (v_j + m g_j + n h_j). `best` is the corner with the largest v_j."""
    v, g, h = table
    if g[best] >= 0 and h[best] >= 0:  # The best corner keeps both constraints, so m = n = 0.
        best_alone = Mixture(
            columns=(best, 0, 0),
            weights=(1.0, 0.0, 0.0),
            first_multiplier=0.0,
            second_multiplier=0.0,
            value=v[best],
            missing_slack=0.0,
        )
        return BoxBound(v[best], best_alone)
    mixture = best_mixture(table, len(v), best, _LARGEST_MULTIPLIER)
    m, n = mixture.first_multiplier, mixture.second_multiplier
    bound = largest_slack = -math.inf
    for j in range(CORNERS):
        weighted_slack = m * g[j] + n * h[j]
        bound = max(bound, v[j] + weighted_slack)
        largest_slack = max(largest_slack, weighted_slack)
    # If m g + n h is negative at every corner, every point of the box breaks a constraint.
    return BoxBound(bound if largest_slack >= 0 else -math.inf, mixture)


@kernel
def relax(
    carrier: Subcarrier, multipliers: BudgetMultipliers, box: Box, corners: Corners
) -> BoxBound:
    """The bound under both minimum rates, from `corners.pu_rate` and `corners.cu_rate`.

    The second slack is that of the CU's minimum rate. If the mixture then breaks the interference
    limit, the slack of the interference limit is tried in its place, and the smaller bound is kept.
    """
    best = int(LOWER_CORNER)
    for j in range(CORNERS):
        pu_rate, cu_rate = corners.pu_rate[j], corners.cu_rate[j]
        if math.isnan(pu_rate + cu_rate):
            return _NO_BOUND
        corners.lagrangian[j] = lagrangian(multipliers, cu_rate, corner(box, j))
        corners.pu_slack[j] = _slack(pu_rate, carrier.pu.min_rate)
        corners.cu_slack[j] = _slack(cu_rate, carrier.cu.min_rate)
        if corners.lagrangian[j] > corners.lagrangian[best]:
            best = j
    table = Columns(corners.lagrangian, corners.pu_slack, corners.cu_slack)
    with_min_rates = _dual_bound(table, best)

    pu_hears_an = carrier.pu.jamming > 0
    if pu_hears_an and interference_slack(carrier, mixed_point(with_min_rates.mixture, box)) < 0:
        for j in range(CORNERS):
            corners.interference_slack[j] = interference_slack(carrier, corner(box, j))
        table = Columns(corners.lagrangian, corners.pu_slack, corners.interference_slack)
        with_interference_limit = _dual_bound(table, best)
        if with_interference_limit.bound < with_min_rates.bound:
            return with_interference_limit
    return with_min_rates


@kernel
def relax_at_a_tie(
    cu: Link,
    second_ed: int,
    multipliers: BudgetMultipliers,
    box: Box,
    middle: Triple,
    corners: Corners,
    start: int,
) -> BoxBound:
    """After `relax`, bound the box again with a second ED. The simplex starts at corner `start`.

    Where two EDs tie, the bound against either ED alone has an error of first order. The Lagrangian
    is at most any weighted mean of its values against the two EDs. Let e_j be the value against the
    second ED less v_j. Then for any weight w between 0 and 1, a bound is

        max over j of (v_j + m g_j + w e_j).

    So e_j takes the place of the second slack, and the linear program picks w in place of n.
    """
    against_second_ed = Link(
        direct=cu.direct,
        cross=cu.cross,
        jamming=cu.jamming,
        min_rate=cu.min_rate,
        has_ed_channels=True,
        eds=cu.eds,
        first_ed=second_ed,
        end_ed=second_ed + 1,
        streams=cu.streams,
        scratch=cu.scratch,
    )
    bound_secrecy(against_second_ed, int(CU), box, middle, corners.second_ed_rate)
    v, g, e = corners.lagrangian, corners.pu_slack, corners.second_ed_excess
    for j in range(CORNERS):
        e[j] = lagrangian(multipliers, corners.second_ed_rate[j], corner(box, j)) - v[j]
        if math.isnan(e[j]):
            return _NO_BOUND
    mixture = best_mixture(Columns(v, g, e), len(v), start, _LARGEST_MULTIPLIER)
    m, w = mixture.first_multiplier, min(mixture.second_multiplier, 1.0)
    bound = -math.inf
    for j in range(CORNERS):
        bound = max(bound, v[j] + m * g[j] + w * e[j])
    return BoxBound(bound, mixture)
