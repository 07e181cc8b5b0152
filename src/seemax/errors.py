"""The errors that users are meant to see: bad input, and exceptions in their own code."""

import difflib
import logging
import traceback
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

WAITING = "seemax.waiting"  # the logger that says why the user has to wait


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
    """A link that is not finite, or a negative power. A search can come upon one, and go on."""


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
    """What seemax warns of inside the block, for a process whose own words nobody would see."""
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
    """Sentences that offer a choice only if it is near, and all of them where they are few."""
    options = {choice.lower(): choice for choice in choices}
    word = word.lower()
    near = difflib.get_close_matches(word, options, n=1, cutoff=0.66)
    near = near or [name for name in options if len(word) > 3 and name.startswith(word)][:1]
    guess = [f"Did you mean '{options[name]}'?" for name in near]
    if len(options) <= 14 or not near:
        guess.append(f"Choices: {', '.join(options.values())}.")
    return " ".join(guess)


@contextmanager
def users_code(where: str) -> Iterator[None]:
    """Mark an exception as a user's own, and note `where` it was raised.

    Python callers get it unchanged. The commands print `users_traceback`, which survives the way
    back from a worker process.
    """
    try:
        yield
    except (Exception, SystemExit) as raised:
        error = raised if isinstance(raised, Exception) else RuntimeError(f"{raised!r} was raised")
        error.add_note(f"This was raised {where}.")
        frames = raised.__traceback__
        for _ in range(2):  # This function's frame, and its caller's.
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
