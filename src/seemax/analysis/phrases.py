"""The parts that many notes share. A note stands once for all the curves that it is about."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from seemax.analysis.gathering import Results
from seemax.analysis.rounding import told_apart
from seemax.errors import listed
from seemax.experiment.definition import Experiment
from seemax.experiment.points import Point

_MOST_PLACES = 6  # A longer list would not be read, and would push the figure aside.

ByLabel = Mapping[str, list[Point]]


def label_in_a_note(experiment: Experiment, point: Point) -> str:
    if point.is_reference:
        return "The upper bound" if point.bounded else "The optimal powers"
    return experiment.label_of(point)


def by_label(experiment: Experiment, points: Iterable[Point], measure: str = "") -> ByLabel:
    """The points under each label. Points that share their results count once.

    Two points share their results if, for example, only their target rates differ. With the name
    of a user's `measure`, the points must share the values of that measure too.
    """
    groups: dict[str, dict[tuple[str, int], Point]] = defaultdict(dict)
    for point in points:
        case = point.case
        stored = case.measure_folders.get(measure, case.folder), case.settings.realisations
        groups[label_in_a_note(experiment, point)][stored] = point
    return {label: list(distinct.values()) for label, distinct in groups.items()}


def counted_results(
    results: Results, groups: ByLabel, count: Callable[[Point], int], words: str
) -> Iterator[str]:
    """Such as "SRM: 3 of 100; EEM: 1 of 100 results are invalid." Nothing, if all counts are 0."""
    shares = []
    for label, points in groups.items():
        found = sum(map(count, points))
        if found:
            total = sum(map(results.count, points))
            shares.append(f"{label}: {found:,} of {total:,}")
    if shares:
        yield f"{'; '.join(shares)} results {words}."


def about_each_method(
    experiment: Experiment, remarks_on: Callable[[Point], Iterable[str]]
) -> Iterator[str]:
    """Each remark once, after the labels of the methods that it holds for."""
    concerned: dict[str, dict[str, None]] = defaultdict(dict)
    for point in experiment.points:
        for remark in remarks_on(point):
            concerned[remark][label_in_a_note(experiment, point)] = None
    return (f"{', '.join(labels)}: {remark}" for remark, labels in concerned.items())


def short_list(parts: list[str], rest: str) -> str:
    """The parts with semicolons between them. The words `rest` replace the end of a long list."""
    if len(parts) > _MOST_PLACES:
        parts = [*parts[:_MOST_PLACES], rest]
    return "; ".join(parts)


def places(values: Sequence[float]) -> str:
    """Such as "20, 30 and 45", or "12 places from 0 to 90"."""
    if len(values) > _MOST_PLACES:
        least, greatest = told_apart([min(values), max(values)])
        return f"{len(values):,} places from {least} to {greatest}"
    return listed(told_apart(values))
