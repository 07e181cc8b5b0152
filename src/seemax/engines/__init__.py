"""The engines, which find the powers for given beams. `load` gives either engine as one function.

An engine takes a `Problem` and returns an `Outcome`. It knows no scheme by name. Read `outcome`
first, and then one of the two engines:

    conic/      the paper's algorithm, which finds a local optimum
    certified/  the `global` engine, which also proves an upper bound

The other files are tools, which the searches for beams use too:

    kernels     compile numerical code with Numba
    cache       the folder for what was compiled
    clock       time a method without the time for loading and compiling
    threads     keep the linear algebra libraries to one thread
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from seemax.engines.outcome import Outcome
from seemax.model.problem import Problem

Engine = Callable[[Problem], Outcome]


def load(name: str, **options: Any) -> Engine:
    """The engine of this name, ready to run. Importing takes time, so the other is not imported."""
    if name == "conic":
        from seemax.engines.conic import algorithm

        return partial(algorithm.solve, **options)

    from seemax.engines.certified import compiled, tree

    compiled.compiled_bound_node()  # Compile it now, so that the first solve is not slower.
    return partial(tree.solve, **options)
