"""Whatever weakens a curve, in sentences for the terminal, the figure and the page."""

from collections.abc import Iterator, Sequence

import numpy as np

from seemax.analysis.samples import Measured, Sample, achieved, drawn_value
from seemax.result import MISSED_RATE, OWN_BEAMS, WEAKNESSES, Status, measure_of
from seemax.schemes import SCHEMES
from seemax.settings.declarations import ENGINE_SETTINGS
from seemax.settings.words import column_words, in_a_sentence, shows_knowledge

_HISTORY_TOLERANCE = 0.01  # of the SEE


def _count(points: Sequence[Sample], status: Status) -> int:
    return sum(int(np.sum(point.data["status"] == status.encode())) for point in points)


def _beats_the_joint_scheme(experiment: Measured, point: Sample) -> bool:
    """With the same settings, so by dropping a constraint."""
    shared = {k: v for k, v in point.settings.items() if k not in ENGINE_SETTINGS}
    return any(
        other.built_in == "icsi_seem"
        and shared.items() <= other.settings.items()
        and other.settings.get("start") != "zero"
        and point.data["see"].mean() > 1.002 * other.data["see"].mean()
        for other in experiment.points
    )


def _missed_rates(experiment: Measured, points: Sequence[Sample]) -> int:
    """How often a built-in scheme breaks a minimum rate, where that matters.

    The paper's baselines break its minimum of 0 by design. That counts only if they lead by it.
    With an estimate any method can break it, so all are counted, as a user's method is.
    """
    count = 0
    for point in points:
        if point.built_in not in SCHEMES:
            continue
        broken = {user: point.data[f"{user}_floor_broken_share"] > 0 for user in ("cu", "pu")}
        drops_one = not SCHEMES[point.built_in].keeps_floors
        leads = drops_one and _beats_the_joint_scheme(experiment, point)
        matter = [
            broken[u]
            for u in broken
            if leads or point.knows_an_estimate or point.settings.get(f"{u}_min_rate")
        ]
        count += int(np.any(matter, axis=0).sum())
    return count


def axis_says_expected(experiment: Measured) -> bool:
    """An expected value is marked on the axis, unless only a few curves of one panel have one."""
    points = experiment.points
    if not any(point.is_expected for point in points) or experiment.kind == "optimality":
        return False
    own_label = experiment.look.xlabel if experiment.kind == "cdf" else any(experiment.look.ylabel)
    if own_label and experiment.kind != "heatmap":
        return False
    is_common = any(p.knows_an_estimate for p in points) or all(p.is_expected for p in points)
    return is_common or len(experiment.columns) > 1 or not experiment.look.marks


def _is_marked_expected(experiment: Measured, points: Sequence[Sample]) -> bool:
    shows_one = shows_knowledge(experiment.kind, experiment.columns)
    return shows_one and any(p.is_expected for p in points) and not axis_says_expected(experiment)


def marks(experiment: Measured, points: Sequence[Sample]) -> str:
    """For the legend: why this curve cannot be compared with the others as it stands."""
    found = {
        "expected": _is_marked_expected(experiment, points),
        "breaks a minimum rate": _count(points, Status.FLOOR_BROKEN)
        or _missed_rates(experiment, points),
        "invalid at times": _count(points, Status.INVALID),
        "own beams": any(point.has_own_beams for point in points),
    }
    return f" ({'; '.join(filter(found.get, found))})" if any(found.values()) else ""


def _ends_elsewhere(point: Sample) -> bool:
    reported, scored = point.data["history"][:, -1].mean(), point.data["see"].mean()
    return not point.built_in and abs(reported - scored) > _HISTORY_TOLERANCE * scored


def _about_the_measures(experiment: Measured) -> Iterator[str]:
    baselines = experiment.baselines
    if count := sum(achieved(point).mean() == 0 for point in baselines):
        yield (
            f"{experiment.label_of(baselines[0])} has a mean SEE of 0 at {count} of "
            f"{len(baselines)} swept values, so no gain over it is given there."
        )
    if "seconds_mean" in experiment.columns:
        yield "Times depend on the machine and its load. They leave out loading and compiling."


def _about(experiment: Measured, points: Sequence[Sample]) -> Iterator[str]:
    total = sum(len(point.data["status"]) for point in points)
    if count := _missed_rates(experiment, points):
        yield f"{count:,} of {total:,} results {MISSED_RATE}."
    for status, words in WEAKNESSES.items():
        if count := _count(points, status):
            example = ""
            if status == Status.INVALID:
                rows = (p.data["message"][p.data["status"] == status.encode()] for p in points)
                example = f" In the first, {next(row for row in rows if len(row))[0].decode()}."
            yield f"{count:,} of {total:,} results {words}.{example}"
    if any(point.has_own_beams for point in points):
        yield f"{OWN_BEAMS}."
    yield from dict.fromkeys(text for point in points for text in point.warnings)
    if bounded := points[0].bounded:
        empty = [
            c for c in experiment.columns if np.isnan(drawn_value(experiment, points[0], c)[0])
        ]
        if missing := [column_words(measure_of(column), with_unit=False) for column in empty]:
            limited, others = column_words(bounded, with_unit=False), " or the ".join(missing)
            yield f"it limits only the {limited}, and has no value for the {others}."
    if experiment.kind == "convergence" and any(map(_ends_elsewhere, points)):
        yield "its history is its own report, and does not end at the SEE that its answer scores."
    yield from dict.fromkeys(in_a_sentence(p.about_noise) for p in points if p.about_noise)


def notes(experiment: Measured) -> list[str]:
    by_label: dict[str, dict[tuple[str, ...], Sample]] = {}
    for point in experiment.points:
        label = "The certified optimum" if point.is_reference else experiment.label_of(point)
        # Points can share their results, as at two target rates. Those count once.
        by_label.setdefault(label, {})[tuple(point.files)] = point
    concerned: dict[str, list[str]] = {}
    for label, points in by_label.items():
        for text in _about(experiment, list(points.values())):
            concerned.setdefault(text, []).append(label)
    about_methods = [f"{', '.join(labels)}: {text}" for text, labels in concerned.items()]
    return [*about_methods, *_about_the_measures(experiment)]
