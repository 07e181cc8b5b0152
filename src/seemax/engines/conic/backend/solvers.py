"""Hand a cone program to Clarabel, ECOS or SCS. Each is imported when it is first needed."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, lru_cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy as np

from seemax.engines import clock
from seemax.engines.conic.backend.blocks import EXPONENTIAL_ROWS, SECOND_ORDER_ROWS, ConeCounts
from seemax.engines.conic.backend.stacking import ConeProgram, Sparse
from seemax.model.arrays import Real

# SCS is a first-order method, so it needs a tolerance below its default, and many iterations.
_SCS_TOLERANCE = 1e-7
_SCS_ITERATIONS = 20_000
# Ctrl-C gets through only between two calls of SCS, so a large program is solved in several calls.
_SCS_WORK_A_CALL = 3e7  # iterations times entries of A: about a second
_SCS_FEWEST_ITERATIONS_A_CALL = 200

# The solvers' own codes. An answer of lower accuracy is taken too, because the true rates judge it.
_CLARABEL_SOLVED = ("Solved", "AlmostSolved")
_ECOS_SOLVED, _ECOS_INTERRUPTED = (0, 10), -4
_SCS_SOLVED, _SCS_INTERRUPTED = (1, 2), -5


@cache
@clock.paused()
def _library(name: str) -> Any:
    return import_module(name)


@contextmanager
def _holding_ctrl_c() -> Iterator[None]:
    """ECOS and SCS catch Ctrl-C, and do not always report it. Held back, it reaches Python."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@cache
def _clarabel_settings() -> Any:
    clarabel = _library("clarabel")
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads = False, 1
    # The program is already scaled, and its answer is judged by the true rates.
    settings.equilibrate_enable = settings.iterative_refinement_enable = False
    return settings


@lru_cache(maxsize=128)
def _clarabel_frame(size: int, counts: ConeCounts) -> tuple[Sparse, list]:
    """The quadratic term of Clarabel's objective, which is zero, and its list of cones."""
    clarabel = _library("clarabel")
    cones = [clarabel.NonnegativeConeT(counts.linear)]
    cones += [clarabel.SecondOrderConeT(SECOND_ORDER_ROWS)] * counts.second_order
    cones += [clarabel.ExponentialConeT()] * counts.exponential
    return Sparse([], [], [0] * (size + 1), (size, size)), cones


def _clarabel(program: ConeProgram) -> Real | None:
    clarabel = _library("clarabel")
    quadratic, cones = _clarabel_frame(len(program.c), program.cones)
    c, b = program.c.tolist(), program.b.tolist()
    answer = clarabel.DefaultSolver(quadratic, c, program.a, b, cones, _clarabel_settings()).solve()
    return np.array(answer.x) if str(answer.status) in _CLARABEL_SOLVED else None


def _ecos(program: ConeProgram) -> Real | None:
    if not find_spec("ecos"):
        return None
    ecos = _library("ecos")
    linear, second_order, exponential = program.cones
    dims = {"l": linear, "q": [SECOND_ORDER_ROWS] * second_order, "e": exponential}

    # ECOS takes the second and the third row of an exponential cone in the other order.
    rows = np.arange(len(program.b))
    first_rows = rows[len(rows) - EXPONENTIAL_ROWS * exponential :: EXPONENTIAL_ROWS]
    second_rows, third_rows = first_rows + 1, first_rows + 2
    rows[second_rows], rows[third_rows] = third_rows, second_rows
    matrix = program.a.for_scipy()[rows].sorted_indices()
    with _holding_ctrl_c():
        answer = ecos.solve(program.c, matrix, program.b[rows], dims, verbose=False)
    if answer["info"]["exitFlag"] == _ECOS_INTERRUPTED:  # Another thread took the signal.
        raise KeyboardInterrupt
    return answer["x"] if answer["info"]["exitFlag"] in _ECOS_SOLVED else None


def _scs(program: ConeProgram) -> Real | None:
    scs = _library("scs")
    linear, second_order, exponential = program.cones
    data = {"A": program.a.for_scipy(), "b": program.b, "c": program.c}
    cones = {"l": linear, "q": [SECOND_ORDER_ROWS] * second_order, "ep": exponential}
    in_a_second = _SCS_WORK_A_CALL / len(program.a.data)
    iterations_a_call = int(np.clip(in_a_second, _SCS_FEWEST_ITERATIONS_A_CALL, _SCS_ITERATIONS))
    options = {"eps_abs": _SCS_TOLERANCE, "eps_rel": _SCS_TOLERANCE, "max_iters": iterations_a_call}
    with _holding_ctrl_c():
        solver = scs.SCS(data, cones, verbose=False, **options)
    for call in range(_SCS_ITERATIONS // iterations_a_call):
        with _holding_ctrl_c():
            answer = solver.solve(warm_start=call > 0)
        if answer["info"]["status_val"] == _SCS_INTERRUPTED:
            raise KeyboardInterrupt
        if answer["info"]["iter"] < iterations_a_call:
            break
    return answer["x"] if answer["info"]["status_val"] in _SCS_SOLVED else None


SOLVERS = {"clarabel": _clarabel, "ecos": _ecos, "scs": _scs}


def solve(program: ConeProgram, solver: str) -> Real | None:
    """The steps (subcarriers, 3) from `solver`, or else from another, or None if all fail."""
    others = [name for name in SOLVERS if name != solver]
    for name in [solver, *others]:
        x = SOLVERS[name](program)
        if x is not None and np.all(np.isfinite(x)):
            return x[program.step_columns]
    return None
