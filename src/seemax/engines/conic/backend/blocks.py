"""A block: one subcarrier's part of (22), in the standard form that cone solvers take."""

from typing import NamedTuple

import numpy as np

from seemax.model.arrays import Real

BUDGET_ROWS = 2  # C3 and C4 are the first rows. `stacking.py` sums them over the subcarriers.
STEP_COLUMNS = 3  # The step in (p, s, z) is the first part of x.
# The rows of one cone. The second-order cone has a norm of three entries and the bound on it.
SECOND_ORDER_ROWS = 4
EXPONENTIAL_ROWS = 3


class ConeCounts(NamedTuple):
    """How many cones of each type there are. Their rows stand in this order."""

    linear: int  # Each linear inequality is one row.
    second_order: int
    exponential: int


class Block(NamedTuple):
    """Minimise c . x, with b - A x in the cones.

    A, b and c are affine in the model's parameters. Each `to_` matrix has a row for each number of
    the parameters, in the order of their fields, and a last row for the constant term.
    """

    cone_counts: np.ndarray  # the fields of `ConeCounts`
    rows: np.ndarray  # the row of each entry of A that is not always 0
    columns: np.ndarray  # the column of each such entry
    to_a: Real  # (numbers + 1, such entries)
    to_b: Real  # (numbers + 1, rows)
    to_c: Real  # (numbers + 1, columns)
