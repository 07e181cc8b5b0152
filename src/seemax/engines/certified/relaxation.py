"""An upper bound on the Lagrangian over the feasible points of one box.

`corners` bounds both secrecy rates by weighted means of eight corner values, with the same weights.
So for any multipliers >= 0, the best corner of "Lagrangian + multipliers * slacks" is a bound.
`mixture` picks the multipliers. It has room for two slacks, so each function here chooses its two.
"""

import math
from typing import NamedTuple

import numpy as np

from seemax.engines.certified.corners import bound_secrecy, corner
from seemax.engines.certified.mixture import Columns, Mixture, best_mixture
from seemax.engines.certified.repair import clip
from seemax.engines.certified.structures import Link, Prices, Subcarrier, Triple, lagrangian, room
from seemax.engines.kernels import allocating_kernel, kernel
from seemax.model.arrays import CU, Real

# Far above any useful multiplier, and small enough for rounding to leave the bound nine digits.
_LARGEST_MULTIPLIER = 1e7
_SLACK_WITHOUT_MIN_RATE = 1.0  # Any positive number says that the constraint holds.


class Corners(NamedTuple):
    """Work space for one box. Each array has an entry for each of the eight corners."""

    pu_rate: Real  # from `bound_secrecy`
    cu_rate: Real
    lagrangian: Real
    pu_slack: Real  # the rate less the minimum rate
    cu_slack: Real
    room: Real  # under the interference limit
    rival_rate: Real  # the CU's rate against one further ED
    rival_excess: Real  # how much larger the Lagrangian is against that ED


@allocating_kernel
def empty_corners() -> Corners:
    rows = np.empty((8, 8))
    return Corners(rows[0], rows[1], rows[2], rows[3], rows[4], rows[5], rows[6], rows[7])


@kernel
def _only(index: int) -> Mixture:
    return Mixture((index, 0, 0), (1.0, 0.0, 0.0), (0.0, 0.0), 0.0, 0.0)


@kernel
def _slack(rate: float, min_rate: float) -> float:
    return rate - min_rate if min_rate > -math.inf else _SLACK_WITHOUT_MIN_RATE


@kernel
def mixed_point(mixture: Mixture, lower: Triple, upper: Triple) -> Triple:
    p = s = z = 0.0
    for k in range(3):
        point, weight = corner(lower, upper, mixture.columns[k]), mixture.weights[k]
        p, s, z = p + weight * point[0], s + weight * point[1], z + weight * point[2]
    return clip((p, s, z), lower, upper)


@kernel
def _dual_bound(columns: Columns, best: int) -> tuple[float, Mixture]:
    """`best` is the corner of the largest value. A bound of -inf proves that none is feasible."""
    values, first, second = columns
    if first[best] >= 0 and second[best] >= 0:
        return values[best], _only(best)
    mixture = best_mixture(columns, len(values), best, _LARGEST_MULTIPLIER)
    bound = most_slack = -math.inf
    for c in range(8):
        slack = mixture.multipliers[0] * first[c] + mixture.multipliers[1] * second[c]
        bound, most_slack = max(bound, values[c] + slack), max(most_slack, slack)
    return (bound if most_slack >= 0 else -math.inf), mixture


@kernel
def relax(
    carrier: Subcarrier, prices: Prices, lower: Triple, upper: Triple, at: Corners
) -> tuple[float, Mixture]:
    """The bound under both minimum rates, from `at.pu_rate` and `at.cu_rate`.

    If its mixture breaks the interference limit, that limit is tried in place of the CU's minimum
    rate.
    """
    best = 0
    for c in range(8):
        if math.isnan(at.pu_rate[c] + at.cu_rate[c]):  # A comparison would close the box.
            return math.inf, _only(0)
        at.lagrangian[c] = lagrangian(prices, at.cu_rate[c], corner(lower, upper, c))
        at.pu_slack[c] = _slack(at.pu_rate[c], carrier.pu.min_rate)
        at.cu_slack[c] = _slack(at.cu_rate[c], carrier.cu.min_rate)
        if at.lagrangian[c] > at.lagrangian[best]:
            best = c
    bound, mixture = _dual_bound(Columns(at.lagrangian, at.pu_slack, at.cu_slack), best)
    if carrier.pu.jamming > 0 and room(carrier, mixed_point(mixture, lower, upper)) < 0:
        for c in range(8):
            at.room[c] = room(carrier, corner(lower, upper, c))
        limited = _dual_bound(Columns(at.lagrangian, at.pu_slack, at.room), best)
        if limited[0] < bound:
            return limited
    return bound, mixture


@kernel
def relax_at_a_tie(
    cu: Link, ed: int, prices: Prices, box: tuple[Triple, Triple, Triple], at: Corners, start: int
) -> tuple[float, Mixture]:
    """After `relax`, bound again with a second ED. `box` has the lower, upper and middle point.

    The Lagrangian is at most any weighted mean of its values against two EDs. Where they tie,
    either alone would leave an error of first order. The weight takes the place of the CU's minimum
    rate.
    """
    lower, upper, middle = box
    alone = Link(
        cu.direct,
        cu.cross,
        cu.jamming,
        cu.min_rate,
        True,
        cu.eds,
        (ed, ed + 1),
        cu.streams,
        cu.scratch,
    )
    bound_secrecy(alone, int(CU), lower, upper, middle, at.rival_rate)
    for c in range(8):
        against_rival = lagrangian(prices, at.rival_rate[c], corner(lower, upper, c))
        at.rival_excess[c] = against_rival - at.lagrangian[c]
        if math.isnan(at.rival_excess[c]):
            return math.inf, _only(0)
    columns = Columns(at.lagrangian, at.pu_slack, at.rival_excess)
    mixture = best_mixture(columns, len(at.lagrangian), start, _LARGEST_MULTIPLIER)
    multiplier, weight = mixture.multipliers[0], min(mixture.multipliers[1], 1.0)
    bound = -math.inf
    for c in range(8):
        priced = at.lagrangian[c] + multiplier * at.pu_slack[c] + weight * at.rival_excess[c]
        bound = max(bound, priced)
    return bound, mixture
