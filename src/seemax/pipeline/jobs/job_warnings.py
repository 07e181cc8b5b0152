"""Warnings on their way from a job to the end of its run."""

from collections.abc import Iterable

from seemax.experiment.locations import SCRATCH
from seemax.storage.atomic import write_bytes
from seemax.user_code.digests import digest


def leave_warnings(texts: Iterable[str]) -> None:
    """Each text has one file, so the run says once what many jobs had to say."""
    for text in texts:
        write_bytes(SCRATCH / "warnings" / f"{digest(text)}.txt", text.encode())


def take_warnings() -> list[str]:
    paths = sorted(SCRATCH.glob("warnings/*.txt"))
    texts = [path.read_text(encoding="utf-8") for path in paths]
    for path in paths:
        path.unlink(missing_ok=True)
    return texts
