"""`bound_node` as machine code."""

from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np

from seemax.engines.certified.node import Report, Stop, bound_node
from seemax.engines.certified.pool import empty_pool
from seemax.engines.certified.structures import Incumbent, Instance, Node, Prices, Terms
from seemax.engines.kernels import compiled
from seemax.model import arrays, expectation, units


@cache
def compiled_bound_node() -> Callable[..., Report]:
    matrix, terms = np.zeros((1, 3)), Terms(1.0, 1.0, 1.0, 1.0, 1.0)
    instance = Instance(np.zeros((1, 2, 7)), True, np.zeros((1, 2, 1, 1, 7)), matrix, matrix, terms)
    node = Node(matrix, matrix, Prices(1.0, 0.0, 0.0), 0.0)
    example = instance, empty_pool(1), node, Incumbent(matrix, 0.0), Stop(0.0, 0)
    sources = [
        *sorted(Path(__file__).parent.glob("*.py")),
        Path(arrays.__file__),
        Path(units.__file__),
        Path(expectation.__file__),
    ]
    return compiled("global engine", bound_node, example, sources)
