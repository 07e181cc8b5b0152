"""Step 3: branch and bound over the three powers of one subcarrier, at given multipliers."""

import heapq
import math
from typing import NamedTuple

from seemax.engines.certified.corners import (
    CORNERS,
    P_UPPER,
    S_UPPER,
    Z_UPPER,
    Ends,
    bound_secrecy,
    centre,
    never_secret,
)
from seemax.engines.certified.point_rates import ONLY_SAMPLE, strongest_ed
from seemax.engines.certified.relaxation import (
    Corners,
    empty_corners,
    mixed_point,
    relax,
    relax_at_a_tie,
)
from seemax.engines.certified.repair import repair
from seemax.engines.certified.structures import (
    POWERS,
    ROUNDING,
    Box,
    BudgetMultipliers,
    P,
    S,
    Subcarrier,
    Tolerance,
    Triple,
    Z,
    interference_slack,
    knows_eds_exactly,
    lagrangian,
)
from seemax.engines.kernels import allocating_kernel, kernel
from seemax.model.arrays import CU, PU

# In the choice of an axis to split, each rate counts with its weight in the box's bound. That
# weight may be 0 although the rate matters, so there are least weights. They set only the speed.
_LEAST_PU_WEIGHT = 0.5  # It counts after the PU's minimum rate was missed.
_LEAST_CU_WEIGHT = 0.1  # It counts while the engine only asks whether any allocation is feasible.


class SubcarrierSearch(NamedTuple):
    """What `search` found."""

    bound: float  # on the Lagrangian; -inf proves that the box has no feasible point
    point: Triple  # the best point, if it is better than the known one
    rate: float  # the CU's secrecy rate at that point, or -inf if no point was better
    boxes: int  # how many were examined


class _Examined(NamedTuple):
    """What `_examine` found in one box."""

    bound: float
    axis: int  # the power whose range is to be split
    point: Triple
    rate: float  # the CU's secrecy rate at the point, or -inf if there is no feasible point to give


class _OpenBox(NamedTuple):
    """A box that waits to be split. `heapq` compares the fields in order, smallest first."""

    negated_bound: float
    axis: int
    box: Box


@kernel
def _with_power(point: Triple, axis: int, power_w: float) -> Triple:
    """The point with one of its powers replaced."""
    return Triple(
        power_w if axis == P else point.p,
        power_w if axis == S else point.s,
        power_w if axis == Z else point.z,
    )


@kernel
def _examine(
    carrier: Subcarrier, multipliers: BudgetMultipliers, box: Box, cutoff: float, corners: Corners
) -> _Examined:
    """Bound the Lagrangian on one box (Step 2), find a feasible point, and choose an axis to split.

    A box whose bound is at most `cutoff` will be closed, so it gets no point and no axis.
    """
    lower, upper = box
    cu, gain = carrier.cu, carrier.strongest_gain
    middle = centre(box, gain)
    pu_variation = bound_secrecy(carrier.pu, int(PU), box, middle, corners.pu_rate)
    cu_variation = bound_secrecy(cu, int(CU), box, middle, corners.cu_rate)

    # Tangents alone never prove a rate of 0 where the ED is exactly as good as the CU. The test of
    # the sign does. It is tried only if the corner values promise a rate at the upper end of s.
    rate_at_upper_s = (
        corners.cu_rate[S_UPPER]
        + corners.cu_rate[S_UPPER + P_UPPER]
        + corners.cu_rate[S_UPPER + Z_UPPER]
        + corners.cu_rate[S_UPPER + P_UPPER + Z_UPPER]
    )
    if knows_eds_exactly(cu) and rate_at_upper_s > 0:
        p_ends, z_ends = Ends(lower.p, upper.p), Ends(lower.z, upper.z)
        if never_secret(cu, p_ends, z_ends, 1 - ROUNDING):
            for j in range(CORNERS):
                corners.cu_rate[j] = 0.0

    bound, mixture = relax(carrier, multipliers, box, corners)
    if bound <= cutoff:
        return _Examined(bound, P, lower, -math.inf)
    candidate = mixed_point(mixture, box)
    pu_weight, cu_weight = mixture.first_multiplier, mixture.second_multiplier

    # If another ED is the strongest at the candidate than at the middle, two EDs tie in the box.
    has_several_eds = cu.end_ed - cu.first_ed > 1
    if knows_eds_exactly(cu) and has_several_eds and bound < math.inf:
        ed_at_middle = strongest_ed(cu, int(ONLY_SAMPLE), middle.p, middle.z).ed
        second_ed = strongest_ed(cu, int(ONLY_SAMPLE), candidate.p, candidate.z).ed
        if second_ed != ed_at_middle:
            start = mixture.columns[0]
            tied = relax_at_a_tie(cu, second_ed, multipliers, box, middle, corners, start)
            if tied.bound <= cutoff:
                return _Examined(tied.bound, P, lower, -math.inf)
            if tied.bound < bound:
                bound = tied.bound
                candidate = mixed_point(tied.mixture, box)
                pu_weight, cu_weight = tied.mixture.first_multiplier, 0.0

    width = Triple(upper.p - lower.p, upper.s - lower.s, upper.z - lower.z)
    repaired = repair(carrier, candidate, width, box)

    # Split where the bound is loosest. The error of a tangent or a chord is estimated as the
    # variation of the rates, times the box's width on the scale log(1 + gain * power).
    if repaired.pu_missed:
        pu_weight = max(pu_weight, _LEAST_PU_WEIGHT)
    cu_weight += max(multipliers.rate_weight, _LEAST_CU_WEIGHT)
    loosest_axis, largest_error = P, -1.0
    for axis in range(POWERS):
        variation = pu_weight * pu_variation[axis] + cu_weight * cu_variation[axis]
        error = variation * width[axis] * gain[axis] / (1 + gain[axis] * middle[axis])
        if error > largest_error and width[axis] > 0:
            loosest_axis, largest_error = axis, error
    return _Examined(bound, loosest_axis, repaired.point, repaired.rate)


@kernel
def _cutoff(best_value: float, tolerance: Tolerance) -> float:
    """A box is closed if its bound is at most this value."""
    return best_value + max(tolerance.absolute, tolerance.relative * max(best_value, 0.0))


@kernel
def _pbs_must_be_silent(carrier: Subcarrier, box: Box) -> bool:
    """Whether the PU can keep no secret in the box, so that only p = 0 meets its minimum rate."""
    pu, (lower, upper) = carrier.pu, box
    if pu.min_rate == -math.inf:
        return False
    if pu.streams.own == 0:  # The PBS has no beam.
        return True
    s_ends, z_ends = Ends(lower.s, upper.s), Ends(lower.z, upper.z)
    return knows_eds_exactly(pu) and never_secret(pu, s_ends, z_ends, 1 + ROUNDING)


@allocating_kernel
def search(
    carrier: Subcarrier,
    multipliers: BudgetMultipliers,
    whole_box: Box,
    cbs_budget_w: float,
    known_value: float,
    tolerance: Tolerance,
    max_boxes: int,
) -> SubcarrierSearch:
    """Maximise the Lagrangian over the feasible points of `whole_box`, to within `tolerance`.

    `known_value` is the Lagrangian of a feasible point that the caller has, or -inf.
    """
    corners = empty_corners()
    best_value, best_point, best_rate = known_value, whole_box.lower, -math.inf
    closed_bound = known_value  # the largest bound of the boxes that are closed
    boxes = 0
    heap = [_OpenBox(0.0, P, whole_box)]
    heap.pop()  # Numba takes the type of a list from its first entry.
    # The first pass has one new box and later passes have two, but a compiled tuple has one length.
    new_boxes, new_count = (whole_box, whole_box), 1
    while True:
        for k in range(new_count):
            lower, upper = new_boxes[k]
            if _pbs_must_be_silent(carrier, new_boxes[k]):
                upper = Triple(0.0, upper.s, upper.z)
            is_empty = lower.p > upper.p
            overspends = lower.s + lower.z > cbs_budget_w
            if is_empty or overspends or interference_slack(carrier, lower) < -ROUNDING:
                continue

            box = Box(lower, upper)
            found = _examine(carrier, multipliers, box, _cutoff(best_value, tolerance), corners)
            boxes += 1
            if found.rate > -math.inf:
                value = lagrangian(multipliers, found.rate, found.point)
                if value > best_value:
                    best_value, best_point, best_rate = value, found.point, found.rate
            if found.bound > _cutoff(best_value, tolerance):
                heapq.heappush(heap, _OpenBox(-found.bound, found.axis, box))
            else:
                closed_bound = max(closed_bound, found.bound)

        if len(heap) == 0:
            return SubcarrierSearch(closed_bound, best_point, best_rate, boxes)
        negated_bound, axis, box = heapq.heappop(heap)
        open_bound = -negated_bound  # No other open box has a larger bound.
        if open_bound <= _cutoff(best_value, tolerance) or boxes >= max_boxes:
            return SubcarrierSearch(max(closed_bound, open_bound), best_point, best_rate, boxes)

        cut_w = centre(box, carrier.strongest_gain)[axis]
        lower_half = Box(box.lower, _with_power(box.upper, axis, cut_w))
        upper_half = Box(_with_power(box.lower, axis, cut_w), box.upper)
        new_boxes, new_count = (lower_half, upper_half), 2
