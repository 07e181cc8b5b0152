"""Whatever weakens a curve, in sentences for the terminal, the figure and the page."""

from collections.abc import Iterator, Sequence

import numpy as np

from seemax.analysis.samples import Measured, Sample
from seemax.result import OWN_BEAMS, WEAKNESSES, Status

_MARKS = {Status.FLOOR_BROKEN: "breaks a minimum rate", Status.INVALID: "invalid at times"}


def _count(points: Sequence[Sample], status: Status) -> int:
    return sum(int(np.sum(point.data["status"] == status.encode())) for point in points)


def _has_own_beams(points: Sequence[Sample]) -> bool:
    messages = (message for point in points for message in set(point.data["message"]))
    return any(OWN_BEAMS.encode() in message for message in messages)


def marks(points: Sequence[Sample]) -> str:
    """For the legend: why this curve cannot be compared with the optimum as it stands."""
    found = [words for status, words in _MARKS.items() if _count(points, status)]
    found += ["own beams"] * _has_own_beams(points)
    return f" ({'; '.join(found)})" if found else ""


def _about(points: Sequence[Sample]) -> Iterator[str]:
    total = sum(len(point.data["status"]) for point in points)
    for status, words in WEAKNESSES.items():
        if count := _count(points, status):
            example = ""
            if status == Status.INVALID:
                rows = (p.data["message"][p.data["status"] == status.encode()] for p in points)
                example = f" In the first, {next(row for row in rows if len(row))[0].decode()}."
            yield f"{count:,} of {total:,} results {words}.{example}"
    if _has_own_beams(points):
        yield f"{OWN_BEAMS}."
    if any(point.lacks_artificial_noise for point in points):
        yield "no artificial noise is sent with fewer than 3 CBS antennas."


def notes(experiment: Measured) -> list[str]:
    by_label: dict[str, list[Sample]] = {}
    for point in experiment.points:
        label = "The certified optimum" if point.is_reference else point.label
        by_label.setdefault(label, []).append(point)
    concerned: dict[str, list[str]] = {}
    for label, points in by_label.items():
        for text in _about(points):
            concerned.setdefault(text, []).append(label)
    return [f"{', '.join(labels)}: {text}" for text, labels in concerned.items()]
