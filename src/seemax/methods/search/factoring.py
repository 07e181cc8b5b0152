"""Compiled linear algebra for the small matrices I + A, where A is positive semidefinite.

A call to LAPACK would cost more than the arithmetic does at these sizes.
"""

import math
from typing import NamedTuple

from seemax.engines.kernels import small_matrix_kernel
from seemax.model.arrays import Complex, Real


class Factors(NamedTuple):
    """I + A = L D L^H, where L is lower triangular with ones on its diagonal."""

    lower: Complex  # L below the diagonal. On it stands D - 1, which keeps the digits of a small A.
    inverse_pivots: Real  # 1 / D


@small_matrix_kernel
def times(factor: float, value: complex) -> complex:
    """factor * value. With `*`, Numba would make the factor complex and do twice the work."""
    return complex(factor * value.real, factor * value.imag)


@small_matrix_kernel
def factorise(factors: Factors, size: int) -> None:
    """Replace the lower triangle of A, which stands in `factors.lower`, by the factors."""
    lower, inverse_pivots = factors
    for row in range(size):
        for column in range(row):
            entry = lower[row, column]
            for k in range(column):
                entry -= lower[row, k] * lower[column, k].conjugate()
            lower[row, column] = entry  # It is an entry of L D, until the loop below.
        excess = lower[row, row].real  # It becomes D - 1.
        for column in range(row):
            entry = lower[row, column]
            excess -= (entry.real**2 + entry.imag**2) * inverse_pivots[column]
            lower[row, column] = times(inverse_pivots[column], entry)
        excess = max(excess, 0.0)  # Rounding could take it below 0.
        lower[row, row], inverse_pivots[row] = excess, 1 / (1 + excess)


@small_matrix_kernel
def solve(factors: Factors, vector: Complex, out: Complex) -> None:
    """out = (I + A)^-1 vector, by forward and then backward substitution."""
    lower, inverse_pivots = factors
    size = len(vector)
    for row in range(size):
        entry = vector[row]
        for k in range(row):
            entry -= lower[row, k] * out[k]
        out[row] = entry
    for row in range(size - 1, -1, -1):
        entry = times(inverse_pivots[row], out[row])
        for k in range(row + 1, size):
            entry -= lower[k, row].conjugate() * out[k]
        out[row] = entry


@small_matrix_kernel
def log_determinant(factors: Factors, size: int) -> float:
    """log det(I + A), which is the sum of log D."""
    total = 0.0
    for row in range(size):
        total += math.log1p(factors.lower[row, row].real)
    return total
