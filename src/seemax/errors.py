"""The errors that users are meant to see: bad input, and exceptions in their own code."""

import difflib
import logging
import traceback
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

WAITING = "seemax.waiting"  # the logger that says why the user has to wait

# For `suggest`. These three values are a matter of taste.
_LEAST_SIMILARITY = 0.66  # on difflib's scale from 0 to 1
_SHORTEST_PREFIX = 4  # letters that a word needs to count as the beginning of a choice
_MOST_CHOICES_SHOWN = 14  # beside a near choice


class InputError(ValueError):
    """Bad input: channels, an allocation or a setting that seemax cannot use.

    The message names the cause and the fix. The shell commands print it without a traceback.

    Examples
    --------
    >>> import seemax
    >>> try:
    ...     seemax.draw(subcarrier=16)
    ... except seemax.InputError as error:
    ...     print(error)
    Unknown setting 'subcarrier'. Did you mean 'subcarriers'?
    """


class ImpossibleValue(InputError):
    """A link is not finite, or a power is negative. The search for a design catches this error."""


class KilledError(RuntimeError):
    """A worker process ended without an answer."""


class _Collector(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.texts: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.texts.append(record.getMessage())


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Collect seemax's warnings inside the block, so that a worker can send them to its parent."""
    logger, collector = logging.getLogger("seemax"), _Collector()
    logger.addHandler(collector)
    try:
        yield collector.texts
    finally:
        logger.removeHandler(collector)


def counted(count: int, noun: str) -> str:
    """Such as "1 subcarrier" or "1,024 subcarriers"."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def listed(words: Sequence[str]) -> str:
    """Such as "a, b and c"."""
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else words[0]


def suggest(word: str, choices: Iterable[str]) -> str:
    """Help with an unknown `word`: the nearest choice, the list of all choices, or both.

    The list is left out if it is long and one choice is near.
    """
    by_lower_case = {choice.lower(): choice for choice in choices}
    word = word.lower()
    near = difflib.get_close_matches(word, by_lower_case, n=1, cutoff=_LEAST_SIMILARITY)
    if not near and len(word) >= _SHORTEST_PREFIX:
        near = [name for name in by_lower_case if name.startswith(word)]
    sentences = []
    if near:
        sentences.append(f"Did you mean '{by_lower_case[near[0]]}'?")
    if not near or len(by_lower_case) <= _MOST_CHOICES_SHOWN:
        sentences.append(f"Choices: {', '.join(by_lower_case.values())}.")
    return " ".join(sentences)


@contextmanager
def users_code(where: str) -> Iterator[None]:
    """Mark an exception as a user's own, and note `where` it was raised.

    A caller in Python gets the same exception. The shell commands print its attribute
    `users_traceback`, which is text, and so survives the way back from a worker process.
    """
    try:
        yield
    except (Exception, SystemExit) as raised:
        error = raised if isinstance(raised, Exception) else RuntimeError(f"{raised!r} was raised")
        error.add_note(f"This was raised {where}.")
        frames = raised.__traceback__
        for _ in range(2):  # Leave out seemax's two frames: this function's, and its caller's.
            frames = frames.tb_next if frames else None
        shown = "".join(traceback.format_exception(None, error, frames))
        if isinstance(error, InputError) and frames:  # Their code gave seemax bad input.
            shown = f"Error: {error} This was raised {where}, from line {frames.tb_lineno}."
        vars(error)["users_traceback"] = shown
        raise error  # noqa: B904  Its own cause and context stay as they are.


def explain(error: Exception) -> str | None:
    """What a command prints for an error, or None for a fault in seemax."""
    if text := vars(error).get("users_traceback"):
        return text.rstrip()
    return f"Error: {error}" if isinstance(error, InputError | KilledError | OSError) else None
