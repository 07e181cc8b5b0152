"""The feasible points found so far on each subcarrier, shared by all nodes of the tree."""

import math
from typing import NamedTuple

import numpy as np

from seemax.engines.certified.structures import Prices, Triple, lagrangian, triple
from seemax.engines.kernels import kernel
from seemax.model.arrays import Real

CAPACITY = 40  # The master mixes three at most, so older points are seldom missed.


class Pool(NamedTuple):
    """The first `usable[i]` points of subcarrier i are those inside the current node's box."""

    points: Real  # (I, CAPACITY, 4): p, s, z and the CU's secrecy rate
    stored: np.ndarray  # (I,)
    usable: np.ndarray  # (I,)


def empty_pool(subcarriers: int) -> Pool:
    counts = np.zeros(subcarriers, dtype=np.int64)
    return Pool(np.zeros((subcarriers, CAPACITY, 4)), counts, counts.copy())


@kernel
def restrict(pool: Pool, lower: Real, upper: Real) -> None:
    """Make the points inside the box (I, 3) the usable ones."""
    points = pool.points
    for i in range(len(points)):
        inside = 0
        for c in range(pool.stored[i]):
            fits = True
            for k in range(3):
                fits &= lower[i, k] <= points[i, c, k] <= upper[i, k]
            if fits:
                for k in range(4):
                    points[i, inside, k], points[i, c, k] = points[i, c, k], points[i, inside, k]
                inside += 1
        pool.usable[i] = inside


@kernel
def point_at(pool: Pool, i: int, slot: int) -> tuple[Triple, float]:
    return triple(pool.points[i, slot]), pool.points[i, slot, 3]


@kernel
def best_slot(pool: Pool, i: int, prices: Prices, sign: float) -> tuple[int, float]:
    """The usable point of largest `sign * lagrangian`, and that product (-inf without one)."""
    points = pool.points
    slot, best = 0, -math.inf
    for c in range(pool.usable[i]):
        point = points[i, c, 0], points[i, c, 1], points[i, c, 2]
        value = sign * lagrangian(prices, points[i, c, 3], point)
        if value > best:
            slot, best = c, value
    return slot, best


@kernel
def add(pool: Pool, i: int, point: Triple, rate: float, prices: Prices) -> None:
    """Store a usable point. When full, drop another node's point, or else the worst."""
    slot = pool.usable[i]
    for c in range(slot):
        if point_at(pool, i, c)[0] == point:
            return
    if slot == CAPACITY:
        slot = best_slot(pool, i, prices, -1.0)[0]
    else:
        pool.usable[i] += 1
        if pool.stored[i] < CAPACITY:
            for k in range(4):
                pool.points[i, pool.stored[i], k] = pool.points[i, slot, k]
            pool.stored[i] += 1
    for k in range(3):
        pool.points[i, slot, k] = point[k]
    pool.points[i, slot, 3] = rate
