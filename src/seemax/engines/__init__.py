"""The engines, behind one call. They see a `Problem` and know no scheme by name."""

from collections.abc import Callable
from functools import partial
from typing import Any

from seemax.engines.outcome import Outcome
from seemax.model.problem import Problem

Engine = Callable[[Problem], Outcome]


def load(name: str, **options: Any) -> Engine:
    """An engine that is ready to run. Importing takes time, so only one is imported."""
    if name == "conic":
        from seemax.engines.conic import algorithm

        return partial(algorithm.solve, **options)

    from seemax.engines.certified import compiled, tree

    compiled.compiled_bound_node()
    return partial(tree.solve, **options)
