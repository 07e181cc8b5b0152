"""Join the subcarriers' blocks into one cone program.

Each block has columns of its own. The blocks share their first two rows, the budgets C3 and C4.
Below these stand the linear rows of all blocks, then their second-order cones, and then their
exponential cones, because the solvers need that order.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from seemax.engines.conic.backend.block_cache import block_of
from seemax.engines.conic.backend.blocks import (
    BUDGET_ROWS,
    EXPONENTIAL_ROWS,
    SECOND_ORDER_ROWS,
    STEP_COLUMNS,
    Block,
    ConeCounts,
)
from seemax.engines.conic.parameters import PowerParameters, ProgramKind, RateParameters
from seemax.model.arrays import Real


class SubcarrierGroup(NamedTuple):
    """Some subcarriers that share a model. The parameters have a row for every subcarrier."""

    kind: ProgramKind
    subcarriers: np.ndarray  # the rows that belong to this group
    power: PowerParameters[Real]
    rates: dict[int, RateParameters[Real]]  # for each user


class Sparse(NamedTuple):
    """The fields of SciPy's `csc_matrix` that Clarabel reads. It reads lists fastest."""

    data: list[float]
    indices: list[int]
    indptr: list[int]
    shape: tuple[int, int]
    has_canonical_format: bool = True

    def for_scipy(self) -> Any:
        from scipy.sparse import csc_matrix

        return csc_matrix((self.data, self.indices, self.indptr), shape=self.shape)


@dataclass(frozen=True)
class ConeProgram:
    """Minimise c . x, with b - A x in the cones."""

    a: Sparse
    b: np.ndarray
    c: Real
    cones: ConeCounts
    step_columns: np.ndarray  # (subcarriers, 3): where x holds the steps, group after group


def stack(groups: list[SubcarrierGroup]) -> ConeProgram:
    """(22) for the subcarriers of all the groups."""
    a_parts, b_parts, c_parts = [], [], []
    for group in groups:
        block = block_of(group.kind)
        fields = list(group.power)
        for user in group.kind.users:
            fields += group.rates[user]
        numbers = np.column_stack(fields)[group.subcarriers]
        a_parts.append(_apply(block.to_a, numbers))
        b_parts.append(_apply(block.to_b, numbers))
        c_parts.append(_apply(block.to_c, numbers))

    layout = _layout(tuple((group.kind, len(group.subcarriers)) for group in groups))
    entries = np.concatenate(a_parts)[layout.entry_order]
    return ConeProgram(
        a=layout.empty_a._replace(data=entries.tolist()),
        b=np.bincount(layout.row_places, np.concatenate(b_parts)),  # It sums the shared rows.
        c=np.concatenate(c_parts),
        cones=layout.cones,
        step_columns=layout.step_columns,
    )


def _apply(affine_map: Real, numbers: Real) -> Real:
    """The data of a group's blocks, one after another. `numbers` has a row for each block."""
    coefficients, constant = affine_map[:-1], affine_map[-1]
    return (numbers @ coefficients + constant).ravel()


@dataclass(frozen=True)
class _Layout:
    """Where the blocks' numbers go. Steps with the same groups share a layout."""

    cones: ConeCounts
    row_places: np.ndarray  # the program's row for each row of each block
    empty_a: Sparse  # A without its data
    entry_order: np.ndarray  # for each entry of A, its place among the entries of all blocks
    step_columns: np.ndarray


@lru_cache(maxsize=128)
def _layout(group_sizes: tuple[tuple[ProgramKind, int], ...]) -> _Layout:
    blocks = []
    for kind, size in group_sizes:
        blocks += [block_of(kind)] * size
    cones, row_places = _place_rows(blocks)

    entry_rows, entry_columns, first_columns = [], [], []
    column_count = 0
    for block, places in zip(blocks, row_places, strict=True):
        entry_rows.append(places[block.rows])
        entry_columns.append(column_count + block.columns)
        first_columns.append(column_count)
        column_count += block.to_c.shape[1]
    rows, columns = np.concatenate(entry_rows), np.concatenate(entry_columns)
    all_row_places = np.concatenate(row_places)

    # A compressed sparse column matrix lists its entries column by column.
    entry_order = np.lexsort((rows, columns))
    column_starts = np.searchsorted(columns[entry_order], np.arange(column_count + 1))
    shape = int(all_row_places.max()) + 1, column_count
    empty_a = Sparse([], rows[entry_order].tolist(), column_starts.tolist(), shape)

    step_columns = np.add.outer(first_columns, np.arange(STEP_COLUMNS))
    return _Layout(cones, all_row_places, empty_a, entry_order, step_columns)


def _place_rows(blocks: list[Block]) -> tuple[ConeCounts, list[np.ndarray]]:
    """The cones of the whole program, and for each block the program's row for each of its rows."""
    counts = [ConeCounts(*block.cone_counts.tolist()) for block in blocks]
    total = ConeCounts(
        linear=BUDGET_ROWS + sum(count.linear - BUDGET_ROWS for count in counts),
        second_order=sum(count.second_order for count in counts),
        exponential=sum(count.exponential for count in counts),
    )

    # The next free row for each type of cone
    next_linear = BUDGET_ROWS
    next_second_order = total.linear
    next_exponential = next_second_order + SECOND_ORDER_ROWS * total.second_order
    places = []
    for count in counts:
        linear = range(next_linear, next_linear + count.linear - BUDGET_ROWS)
        second_order_end = next_second_order + SECOND_ORDER_ROWS * count.second_order
        second_order = range(next_second_order, second_order_end)
        exponential_end = next_exponential + EXPONENTIAL_ROWS * count.exponential
        exponential = range(next_exponential, exponential_end)
        places.append(np.array([*range(BUDGET_ROWS), *linear, *second_order, *exponential]))
        next_linear = linear.stop
        next_second_order = second_order.stop
        next_exponential = exponential.stop
    return total, places
