"""`bound_node`, and all that it calls, as machine code."""

from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np

from seemax.engines.certified.node import NodeReport, Stop, bound_node
from seemax.engines.certified.packing import PackedProblem
from seemax.engines.certified.pool import Pool, empty_pool
from seemax.engines.certified.structures import BudgetMultipliers, Incumbent, Node, Terms
from seemax.engines.kernels import compiled
from seemax.model import arrays, expectation, units


def _example_arguments() -> tuple[PackedProblem, Pool, Node, Incumbent, Stop]:
    """Numba reads only the types of these arguments, and each array's number of axes."""
    matrix = np.zeros((1, 1))
    problem = PackedProblem(
        links=np.zeros((1, 1, 1)),
        has_ed_channels=True,
        eds=np.zeros((1, 1, 1, 1, 1)),
        scratch=matrix,
        strongest_gain=matrix,
        terms=Terms(0.0, 0.0, 0.0, 0.0, 0.0),
    )
    node = Node(matrix, matrix, BudgetMultipliers(0.0, 0.0, 0.0), bound=0.0)
    return problem, empty_pool(1), node, Incumbent(matrix, value=0.0), Stop(gap=0.0, boxes=0)


@cache
def compiled_bound_node() -> Callable[..., NodeReport]:
    # The machine code holds constants from three files of the model, so those files count too.
    sources = [
        *sorted(Path(__file__).parent.glob("*.py")),
        Path(arrays.__file__),
        Path(units.__file__),
        Path(expectation.__file__),
    ]
    return compiled("global engine", bound_node, _example_arguments(), sources)
