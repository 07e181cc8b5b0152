"""Sentences for the terminal, the figure and the page.

A note stands only if it changes how its figure is read, and once for all the curves.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial

import numpy as np

from seemax.analysis import caveats
from seemax.analysis.figures import series
from seemax.analysis.samples import Measured, Sample
from seemax.analysis.statistics import drawn_value, mean_and_ci95
from seemax.errors import listed
from seemax.result import MISSED_RATE, OWN_BEAMS, WEAKNESSES, Status, measure_of
from seemax.settings.words import column_words, in_a_sentence
from seemax.storage.results import misses_a_minimum

_HISTORY_TOLERANCE = 0.01  # of the SEE
_LIFTED = "break a minimum secrecy rate of 0, which can lift them above a scheme that keeps it"

_ByLabel = Mapping[str, list[Sample]]


def _by_label(experiment: Measured, measure: str = "") -> _ByLabel:
    groups: dict[str, dict[tuple[str, ...], Sample]] = defaultdict(dict)
    for point in experiment.points:
        label = experiment.label_of(point)
        if point.is_reference:
            label = "The limit" if point.bounded else "The optimal powers"
        # Points can share their results, as at two target rates. Those count once.
        groups[label][tuple(point.measure_files.get(measure, point.files))] = point
    return {label: list(points.values()) for label, points in groups.items()}


def _counted(groups: _ByLabel, count: Callable[[Sample], int], words: str) -> Iterator[str]:
    shares = [
        f"{label}: {found:,} of {sum(len(point.data['status']) for point in points):,}"
        for label, points in groups.items()
        if (found := sum(map(count, points)))
    ]
    if shares:
        yield f"{'; '.join(shares)} results {words}."


def _statuses(groups: _ByLabel) -> Iterator[str]:
    for status, words in WEAKNESSES.items():
        points = (point for points in groups.values() for point in points)
        rows = (p.data["message"][p.data["status"] == status.encode()] for p in points)
        if status == Status.INVALID and (first := next((r[0] for r in rows if len(r)), None)):
            words += f". In the first, {first.decode()}"
        yield from _counted(groups, partial(Sample.count_of, status=status), words)


def _lacking_a_value(experiment: Measured, measures: Iterable[str]) -> Iterator[str]:
    """A mean over the others alone can favour a method that fails where it is hard."""
    for name in measures:
        words = (
            f"have no value of {experiment.words(name, with_unit=False)}, and are left out of it"
        )
        yield from _counted(_by_label(experiment, name), partial(_count_of_gaps, name=name), words)


def _count_of_gaps(point: Sample, name: str) -> int:
    return int(np.isnan(point.data[name]).sum()) if name in point.measure_files else 0


def counts(experiment: Measured) -> list[str]:
    """For the page: every weakness, whether or not it changes how the figure is read."""
    groups = _by_label(experiment)
    found = [*_statuses(groups), *_lacking_a_value(experiment, experiment.measures)]
    for user in ("cu", "pu"):
        words = f"miss the {user.upper()}'s minimum secrecy rate on some subcarrier"
        found += _counted(groups, partial(_count_of_misses, user=user), words)
    return found


def _count_of_misses(point: Sample, user: str) -> int:
    return int(misses_a_minimum(point.data, [user]).sum())


def _ends_elsewhere(point: Sample) -> bool:
    reported, scored = point.data["history"][:, -1].mean(), point.data["see"].mean()
    return not point.built_in and abs(reported - scored) > _HISTORY_TOLERANCE * scored


def _about_a_bound(experiment: Measured, bound: Sample) -> Iterator[str]:
    def lacks(column: str) -> bool:
        return bool(np.isnan(drawn_value(experiment, bound, column)[0]))

    is_absent = all(map(lacks, experiment.columns)) or (experiment.x and lacks(experiment.x))
    if is_absent and not bound.is_reference:
        limited = column_words(str(bound.bounded), with_unit=False)
        yield f"it limits only the {limited}, and so is not drawn."
    elif caveats.shows_expectations(experiment) and any(
        point.knows_an_estimate for point in experiment.points
    ):
        yield "it is on the true channels, so it limits realised values, and not expected ones."


def _about_a_method(experiment: Measured, point: Sample) -> Iterator[str]:
    if caveats.is_beside_other_beams(experiment, point):
        yield f"{OWN_BEAMS}."
    yield from point.warnings
    if point.bounded:
        yield from _about_a_bound(experiment, point)
    elif experiment.kind == "convergence" and _ends_elsewhere(point):
        yield "its history is its own report, and does not end at the SEE that its answer scores."
    has_other_objective = not (point.maximises_the_see or point.is_reference)
    has_a_see = any(other.maximises_the_see for other in experiment.points)
    if experiment.kind == "convergence" and has_other_objective and has_a_see:
        yield "its objective is not the SEE, so it cannot be read against the other lines."
    if point.about_noise and not point.is_reference:
        yield in_a_sentence(point.about_noise)


def _about_expectations(experiment: Measured, groups: _ByLabel) -> Iterator[str]:
    """A value that trusts the estimate is far too high, so it must not be ranked with others."""
    expected = [(label, p) for label, points in groups.items() for p in points if p.is_expected]
    trusting, wary = (
        list(dict.fromkeys(k for k, p in expected if caveats.trusts_the_estimate(p) == trusts))
        for trusts in (True, False)
    )
    if not (trusting and wary and caveats.shows_expectations(experiment)):
        return
    measure = "secrecy_rate" if experiment.shown[0].startswith("secrecy_rate") else "see"
    advice = f"To rank them, plot {measure}_realised."
    if len(expected) == len(trusting) + len(wary):  # Each has one point.
        means = (groups[k][0].data[f"{measure}_realised"].mean() for k in (*trusting, *wary))
        advice = f"They realise {listed([f'{mean:.2g}' for mean in means])}. {advice}"
    yield (
        f"The expected value trusts the estimate for {listed(trusting)}, and allows for the error "
        f"for {listed(wary)}. {advice}"
    )


def _differs_at_one_place(points: Iterable[Sample], trait: Callable[[Sample], object]) -> bool:
    traits = defaultdict(set)
    for point in points:
        traits[point.value, point.curve].add(trait(point))
    return any(len(found) > 1 for found in traits.values())


def _about_the_comparison(experiment: Measured) -> Iterator[str]:
    baselines = experiment.baselines
    values = (point.values_of(experiment.gain_in) for point in baselines)
    if count := sum(mean_and_ci95(one)[0] == 0 for one in values):
        yield (
            f"{experiment.label_of(baselines[0])} has a mean {series.gain_words(experiment)} of 0 "
            f"at {count} of {len(baselines)} swept values, so no gain over it is given there."
        )
    drawn = [point for point in experiment.points if not (point.is_reference or point.bounded)]
    if "outage" in experiment.shown and _differs_at_one_place(drawn, lambda p: p.target_rate):
        yield "The methods have different target rates, so their outages cannot be compared."
    if experiment.kind == "optimality" and _differs_at_one_place(
        drawn, lambda point: tuple(experiment.reference_for(point).files)
    ):
        yield "The methods face different bounds, so their shortfalls do not rank them."


def _about_log_axes(experiment: Measured) -> Iterator[str]:
    if "log" not in experiment.look.yscale or experiment.kind not in ("sweep", "optimality"):
        return
    for panel, scale in zip(series.panels(experiment), experiment.look.yscale, strict=True):
        hidden = [curve for curve in panel.curves if scale == "log" and np.any(curve.y <= 0)]
        if hidden:
            places = (f"{c.label} at {listed([f'{x:g}' for x in c.x[c.y <= 0]])}" for c in hidden)
            cause = "the value is not above 0"
            if panel.column == "outage":
                cause = f"there was no outage in {len(hidden[0].point.data['status']):,} draws"
            yield f"The log axis leaves out the points where {cause}: {'; '.join(places)}."


def notes(experiment: Measured) -> list[str]:
    groups = _by_label(experiment)
    methods = {label: points for label, points in groups.items() if not points[0].is_reference}
    shown = set(map(measure_of, experiment.shown))
    concerned: dict[str, list[str]] = defaultdict(list)
    for label, points in groups.items():
        for text in dict.fromkeys(t for p in points for t in _about_a_method(experiment, p)):
            concerned[text].append(label)
    return [
        *_counted(methods, partial(caveats.broken_minimums, experiment), MISSED_RATE),
        *_counted(methods, partial(caveats.lifted_results, experiment), _LIFTED),
        *_statuses(groups),
        *_lacking_a_value(experiment, (k for k in experiment.measures if k in shown)),
        *(f"{', '.join(labels)}: {text}" for text, labels in concerned.items()),
        *_about_expectations(experiment, methods),
        *_about_the_comparison(experiment),
        *_about_log_axes(experiment),
    ]
