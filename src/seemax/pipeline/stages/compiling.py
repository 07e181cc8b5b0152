"""The stage that compiles the `global` engine or a search, before jobs need it."""

import logging
from pathlib import Path

from seemax import engines


def compile_part(part: str, marker: str) -> None:
    """Compile into the user's cache. The file `marker` only says that the code is there."""
    if part == "search":
        from seemax.methods.search.budgets import compiled_pass

        compiled_pass()
    elif part == "design":
        from seemax.methods.design.link_gradient import compiled_rate

        compiled_rate()
    else:
        engines.load(part)
    Path(marker).touch()
    logging.getLogger("seemax").info(f"Compiled: {part}.")
