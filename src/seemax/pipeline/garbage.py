"""Python's garbage collector, tuned for a process that mostly imports libraries."""

import atexit
import gc

# Python's default is 700. Imports and solvers make many objects, and hardly any garbage.
_OBJECTS_BETWEEN_COLLECTIONS = 50_000


def collect_garbage_seldom() -> None:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # Nor need Python search for garbage as it ends.
