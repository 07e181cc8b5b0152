"""Step 4: the pool of the feasible points found so far on each subcarrier. All nodes share it."""

import math
from typing import NamedTuple

import numpy as np

from seemax.engines.certified.structures import (
    POINT_FIELDS,
    POWERS,
    RATE,
    BudgetMultipliers,
    Node,
    P,
    S,
    Triple,
    Z,
    lagrangian,
)
from seemax.engines.kernels import kernel
from seemax.model.arrays import Real

# The most points of one subcarrier. The master mixes three at most, so more are seldom missed.
_CAPACITY = 40


class Pool(NamedTuple):
    """Each subcarrier has a row of slots, and each slot can hold a point.

    The first `stored[i]` slots of subcarrier i are filled. Among them, the first `usable[i]` hold
    the points that are inside the present node's box.
    """

    points: Real  # (I, slot, POINT_FIELDS): p, s, z and the CU's secrecy rate
    stored: np.ndarray  # (I,)
    usable: np.ndarray  # (I,)


class PoolChoice(NamedTuple):
    slot: int
    lagrangian: float  # -inf if the subcarrier has no usable point


def empty_pool(subcarriers: int) -> Pool:
    return Pool(
        points=np.zeros((subcarriers, _CAPACITY, POINT_FIELDS)),
        stored=np.zeros(subcarriers, dtype=np.int64),
        usable=np.zeros(subcarriers, dtype=np.int64),
    )


@kernel
def restrict(pool: Pool, node: Node) -> None:
    """Move the points inside the node's boxes to the first slots, and make them the usable ones."""
    points = pool.points
    for i in range(len(points)):
        usable = 0
        for slot in range(pool.stored[i]):
            is_inside = True
            for axis in range(POWERS):
                if not node.lower_w[i, axis] <= points[i, slot, axis] <= node.upper_w[i, axis]:
                    is_inside = False
            if is_inside:
                for field in range(POINT_FIELDS):
                    displaced = points[i, usable, field]
                    points[i, usable, field] = points[i, slot, field]
                    points[i, slot, field] = displaced
                usable += 1
        pool.usable[i] = usable


@kernel
def point_at(pool: Pool, i: int, slot: int) -> Triple:
    points = pool.points
    return Triple(points[i, slot, P], points[i, slot, S], points[i, slot, Z])


@kernel
def best_in_pool(pool: Pool, i: int, multipliers: BudgetMultipliers) -> PoolChoice:
    """The usable point of subcarrier i that has the largest Lagrangian."""
    best_slot, largest = 0, -math.inf
    for slot in range(pool.usable[i]):
        value = lagrangian(multipliers, pool.points[i, slot, RATE], point_at(pool, i, slot))
        if value > largest:
            best_slot, largest = slot, value
    return PoolChoice(best_slot, largest)


@kernel
def add(pool: Pool, i: int, point: Triple, rate: float, multipliers: BudgetMultipliers) -> None:
    """Store a usable point of subcarrier i, unless the pool has it already.

    If all slots are filled, the point replaces one that is outside the node. If all are inside the
    node, it replaces the one with the smallest Lagrangian.
    """
    points, usable, stored = pool.points, pool.usable[i], pool.stored[i]
    for slot in range(usable):
        if point_at(pool, i, slot) == point:
            return
    if usable == _CAPACITY:
        # The worst point is the best one for the negated Lagrangian.
        negated = BudgetMultipliers(-multipliers.rate_weight, -multipliers.cbs, -multipliers.pbs)
        slot = best_in_pool(pool, i, negated).slot
    else:
        slot = usable
        pool.usable[i] = usable + 1
        if stored < _CAPACITY:  # What the slot holds moves to the first empty slot.
            for field in range(POINT_FIELDS):
                points[i, stored, field] = points[i, slot, field]
            pool.stored[i] = stored + 1
    for axis in range(POWERS):
        points[i, slot, axis] = point[axis]
    points[i, slot, RATE] = rate
