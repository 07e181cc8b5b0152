"""Stack the subcarriers' blocks into one cone program, and hand it to a solver."""

from dataclasses import dataclass
from functools import lru_cache

import clarabel
import ecos
import numpy as np
import scs
from scipy.sparse import csc_matrix

from seemax.engines.conic.program import BUDGET_ROWS, Shape, compiled
from seemax.model import Real


@dataclass(frozen=True)
class ConeProgram:
    """Minimise c.x with b - A x in the cones, in the row order of a `Block`."""

    a: csc_matrix
    b: np.ndarray
    c: Real
    linear: int
    second_order: int
    exponential: int
    step_columns: np.ndarray  # (subcarriers, 3)


@dataclass(frozen=True)
class _Layout:
    counts: tuple[int, int, int]  # linear rows, second-order cones, exponential cones
    b_rows: np.ndarray  # where each block's rows go
    order: csc_matrix  # the position in the blocks' entries of each entry of A, from 1
    step_columns: np.ndarray


@lru_cache(maxsize=128)
def _layout(groups: tuple[tuple[Shape, int], ...]) -> _Layout:
    blocks = [compiled(shape) for shape, count in groups for _ in range(count)]
    heights = np.array(
        [[b.linear - BUDGET_ROWS, 4 * b.second_order, 3 * b.exponential] for b in blocks]
    )
    totals = heights.sum(axis=0)
    tops = BUDGET_ROWS + (np.cumsum(totals) - totals) + (np.cumsum(heights, axis=0) - heights)
    widths = np.array([block.to_c.shape[1] for block in blocks])
    lefts = np.cumsum(widths) - widths
    placed = [
        np.concatenate([np.arange(BUDGET_ROWS), *map(np.arange, top, top + height)])
        for top, height in zip(tops, heights, strict=True)
    ]
    rows = np.concatenate([own[block.rows] for block, own in zip(blocks, placed, strict=True)])
    columns = np.concatenate([b.columns + left for b, left in zip(blocks, lefts, strict=True)])
    size = BUDGET_ROWS + totals.sum(), widths.sum()
    order = csc_matrix((np.arange(1, len(rows) + 1), (rows, columns)), shape=size)
    counts = int(BUDGET_ROWS + totals[0]), int(totals[1] // 4), int(totals[2] // 3)
    return _Layout(counts, np.concatenate(placed), order, lefts[:, None] + np.arange(3))


def stack(groups: dict[Shape, Real]) -> ConeProgram:
    """`groups` holds, for each shape, its subcarriers' parameters, axes (subcarriers, values)."""
    layout = _layout(tuple((shape, len(values)) for shape, values in groups.items()))
    parts = []
    for shape, values in groups.items():
        block = compiled(shape)
        maps = block.to_a, block.to_b, block.to_c
        parts.append([(np.einsum("nk,km->nm", values, m[:-1]) + m[-1]).ravel() for m in maps])
    a, b, c = (np.concatenate(part) for part in zip(*parts, strict=True))
    order = layout.order
    matrix = csc_matrix((a[order.data - 1], order.indices, order.indptr), shape=order.shape)
    return ConeProgram(
        matrix, np.bincount(layout.b_rows, b), c, *layout.counts, layout.step_columns
    )


@lru_cache(maxsize=128)
def _no_quadratic_term(size: int) -> csc_matrix:
    return csc_matrix((size, size))


def _clarabel(program: ConeProgram) -> Real | None:
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads = False, 1
    # The program is already scaled, and its answer is judged by the true rates.
    settings.equilibrate_enable = settings.iterative_refinement_enable = False
    cones = [clarabel.NonnegativeConeT(program.linear)]
    cones += [clarabel.SecondOrderConeT(4)] * program.second_order
    cones += [clarabel.ExponentialConeT()] * program.exponential
    quadratic = _no_quadratic_term(len(program.c))
    answer = clarabel.DefaultSolver(
        quadratic, program.c, program.a, program.b, cones, settings
    ).solve()
    return np.array(answer.x) if str(answer.status) in ("Solved", "AlmostSolved") else None


def _ecos(program: ConeProgram) -> Real | None:
    # ECOS takes the last two rows of an exponential cone in the other order.
    rows = np.arange(len(program.b))
    cones = rows[len(rows) - 3 * program.exponential :].reshape(-1, 3)
    cones[:] = cones[:, [0, 2, 1]]
    dims = {"l": program.linear, "q": [4] * program.second_order, "e": program.exponential}
    matrix = program.a[rows].sorted_indices()
    answer = ecos.solve(program.c, matrix, program.b[rows], dims, verbose=False)
    return answer["x"] if answer["info"]["exitFlag"] in (0, 10) else None


def _scs(program: ConeProgram) -> Real | None:
    data = {"A": program.a, "b": program.b, "c": program.c}
    cones = {"l": program.linear, "q": [4] * program.second_order, "ep": program.exponential}
    answer = scs.solve(data, cones, verbose=False, eps_abs=1e-7, eps_rel=1e-7, max_iters=20_000)
    return answer["x"] if answer["info"]["status_val"] in (1, 2) else None


SOLVERS = {"clarabel": _clarabel, "ecos": _ecos, "scs": _scs}


def solve(program: ConeProgram, solver: str) -> Real | None:
    """The step (subcarriers, 3) from `solver`, or else from another, or None if all fail."""
    for name in dict.fromkeys([solver, *SOLVERS]):
        x = SOLVERS[name](program)
        if x is not None and np.all(np.isfinite(x)):
            return x[program.step_columns]
    return None
