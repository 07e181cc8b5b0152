"""The one error that users are meant to see."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """Bad input. The message names the cause and the fix, and is shown without a traceback."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest valid choice, and all of them where they are few."""
    options = list(choices)
    nearest = difflib.get_close_matches(word.lower(), options, n=1, cutoff=0)[0]
    listing = f" Choices: {', '.join(options)}." if len(options) <= 10 else ""
    return f"Did you mean '{nearest}'?{listing}"
