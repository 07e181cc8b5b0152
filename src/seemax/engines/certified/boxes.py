"""Branch and bound over the three powers of one subcarrier, at given prices."""

import heapq
import math

from seemax.engines.certified.corners import bound_secrecy, centre, never_secret
from seemax.engines.certified.point_rates import strongest_ed
from seemax.engines.certified.relaxation import (
    Corners,
    empty_corners,
    mixed_point,
    relax,
    relax_at_a_tie,
)
from seemax.engines.certified.repair import repair
from seemax.engines.certified.structures import (
    ROUNDING,
    Prices,
    Subcarrier,
    Tolerance,
    Triple,
    is_exact,
    lagrangian,
    room,
)
from seemax.engines.kernels import allocating_kernel, kernel
from seemax.model.arrays import CU, PU

# The least weights of the two rates in the choice of an axis. They matter where a multiplier is 0:
# the PU's after its minimum rate was missed, and the CU's while only feasibility is in question.
_LEAST_PU_WEIGHT, _LEAST_CU_WEIGHT = 0.5, 0.1


@kernel
def _replace(point: Triple, axis: int, value: float) -> Triple:
    return (
        value if axis == 0 else point[0],
        value if axis == 1 else point[1],
        value if axis == 2 else point[2],
    )


@kernel
def _examine(
    carrier: Subcarrier,
    prices: Prices,
    lower: Triple,
    upper: Triple,
    cutoff: float,
    at: Corners,
) -> tuple[float, int, Triple, float]:
    """The box's bound. If that is above `cutoff`, also the axis to split, a point and its rate."""
    gain = carrier.strongest
    middle = centre(lower, upper, gain)
    pu_variation = bound_secrecy(carrier.pu, int(PU), lower, upper, middle, at.pu_rate)
    cu_variation = bound_secrecy(carrier.cu, int(CU), lower, upper, middle, at.cu_rate)
    # Tangents alone never prove a rate of 0 where the ED is exactly as good as the CU.
    at_most_signal = at.cu_rate[2] + at.cu_rate[3] + at.cu_rate[6] + at.cu_rate[7]
    may_be_flat = is_exact(carrier.cu) and at_most_signal > 0
    if may_be_flat and never_secret(
        carrier.cu, (lower[0], upper[0]), (lower[2], upper[2]), 1 - ROUNDING
    ):
        for c in range(8):
            at.cu_rate[c] = 0.0
    bound, mixture = relax(carrier, prices, lower, upper, at)
    if bound <= cutoff:
        return bound, 0, lower, -math.inf
    guess = mixed_point(mixture, lower, upper)
    pu_weight, cu_weight = mixture.multipliers
    if is_exact(carrier.cu) and carrier.cu.eds.shape[1] > 1 and bound < math.inf:
        rival = strongest_ed(carrier.cu, 0, guess[0], guess[2])[0]
        if rival != strongest_ed(carrier.cu, 0, middle[0], middle[2])[0]:
            tighter, mixture = relax_at_a_tie(
                carrier.cu, rival, prices, (lower, upper, middle), at, mixture.columns[0]
            )
            if tighter <= cutoff:
                return tighter, 0, lower, -math.inf
            if tighter < bound:
                bound, guess = tighter, mixed_point(mixture, lower, upper)
                pu_weight, cu_weight = mixture.multipliers[0], 0.0

    width = upper[0] - lower[0], upper[1] - lower[1], upper[2] - lower[2]
    point, rate, pu_missed = repair(carrier, guess, width, lower, upper)

    # Split where the bound is loosest: variation times relative width estimates the curvature.
    pu_weight = max(pu_weight, _LEAST_PU_WEIGHT) if pu_missed else pu_weight
    cu_weight += max(prices.rate, _LEAST_CU_WEIGHT)
    axis, loosest = 0, -1.0
    for k in range(3):
        variation = pu_weight * pu_variation[k] + cu_weight * cu_variation[k]
        looseness = variation * width[k] * gain[k] / (1 + gain[k] * middle[k])
        if looseness > loosest and width[k] > 0:
            axis, loosest = k, looseness
    return bound, axis, point, rate


@kernel
def _cutoff(best_value: float, tolerance: Tolerance) -> float:
    return best_value + max(tolerance.absolute, tolerance.relative * max(best_value, 0.0))


@allocating_kernel
def search(
    carrier: Subcarrier,
    prices: Prices,
    lower: Triple,
    upper: Triple,
    cbs_budget_w: float,
    known_value: float,
    tolerance: Tolerance,
    max_boxes: int,
) -> tuple[float, Triple, float, int]:
    """Maximise the Lagrangian over the feasible points of the box, to within `tolerance`.

    Returns an upper bound (-inf proves that there is no such point), the best point that beat
    `known_value` with its rate (-inf if none did), and the number of boxes examined.
    """
    corners, known_ed = empty_corners(), is_exact(carrier.pu)
    has_beam = carrier.pu.streams[0] > 0
    best_value, best_point, best_rate = known_value, lower, -math.inf
    closed_bound, boxes = known_value, 0
    heap = [(0.0, 0, lower, upper)]
    heap.pop()  # Numba takes the type of a list from its first entry.
    halves, count = ((lower, upper), (lower, upper)), 1
    while True:
        for k in range(count):
            low, high = halves[k]
            # Where the PU can keep no secret, only its silence can meet its minimum rate.
            pu_range = carrier.pu, (low[1], high[1]), (low[2], high[2]), 1 + ROUNDING
            if carrier.pu.min_rate > -math.inf and (
                not has_beam or (known_ed and never_secret(*pu_range))
            ):
                high = _replace(high, 0, 0.0)
            if low[0] > high[0] or low[1] + low[2] > cbs_budget_w or room(carrier, low) < -ROUNDING:
                continue
            boxes += 1
            cutoff = _cutoff(best_value, tolerance)
            bound, axis, point, rate = _examine(carrier, prices, low, high, cutoff, corners)
            if rate > -math.inf and lagrangian(prices, rate, point) > best_value:
                best_value, best_point, best_rate = lagrangian(prices, rate, point), point, rate
            if bound > _cutoff(best_value, tolerance):
                heapq.heappush(heap, (-bound, axis, low, high))
            else:
                closed_bound = max(closed_bound, bound)
        if len(heap) == 0:
            return closed_bound, best_point, best_rate, boxes
        negated_bound, axis, low, high = heapq.heappop(heap)
        if -negated_bound <= _cutoff(best_value, tolerance) or boxes >= max_boxes:
            return max(closed_bound, -negated_bound), best_point, best_rate, boxes
        cut = centre(low, high, carrier.strongest)[axis]
        halves, count = ((low, _replace(high, axis, cut)), (_replace(low, axis, cut), high)), 2
