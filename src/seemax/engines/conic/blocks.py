"""One subcarrier's cone data."""

from typing import NamedTuple

import numpy as np

from seemax.model.arrays import Real

BUDGET_ROWS = 2  # C3 and C4 come first. `cones` sums these rows over the subcarriers.


class BlockKind(NamedTuple):
    users: tuple[int, ...]  # whose rates take part
    min_rates: tuple[int, ...]  # whose minimum rates are kept
    seek_feasibility: bool  # minimise how far those are missed, whatever the rate


class Block(NamedTuple):
    """Minimise c.x with b - A x in the cones. The first three entries of x are the step.

    The rows are linear inequalities, then second-order cones of size 4, then exponential cones.
    """

    counts: np.ndarray  # of those three
    rows: np.ndarray  # positions of A's entries
    columns: np.ndarray
    # Each maps (parameters, 1) to a part of the data.
    to_a: Real
    to_b: Real
    to_c: Real
