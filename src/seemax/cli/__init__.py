"""The `seemax` command.

Read entry.py first: it has the arguments of each command, and calls the other files. commands.py
has `draw`, `solve` and `evaluate`, and printing.py prints their results. starting.py has `init`,
and listing.py has `settings`. `seemax run` is in pipeline/launcher.py.
"""

from seemax.cli.entry import main

__all__ = ["main"]
