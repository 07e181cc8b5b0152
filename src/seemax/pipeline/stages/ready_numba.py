"""The job server imports this before jobs that run compiled code.

Numba builds its tables when it first compiles or loads anything, which takes half a second. An
empty function makes it do so here, once. Each job then loads its machine code from the cache.
"""

import numba

import seemax.engines.certified.compiled
import seemax.engines.certified.tree
import seemax.methods.search.attempts  # noqa: F401

numba.njit(lambda: None)()
