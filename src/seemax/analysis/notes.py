"""Sentences for the terminal, the figure and the page.

A note stands only if it changes how its figure is read, and once for all the curves.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial

from seemax.analysis import caveats, missing, phrases
from seemax.analysis.averages import paired_values
from seemax.analysis.figures.charts import Chart
from seemax.analysis.figures.curves import gain_words
from seemax.analysis.gathering import Results
from seemax.analysis.phrases import ByLabel, counted_results
from seemax.bench import advice
from seemax.errors import listed
from seemax.experiment.definition import Experiment
from seemax.experiment.points import Point
from seemax.result import MISSED_RATE, ONE_DESIGN, OWN_BEAMS, WEAKNESSES, WITHOUT_AN_ANSWER, Status
from seemax.settings.words import column_words, in_a_sentence

_LIFTED = "break a minimum secrecy rate of 0, which can lift them above a scheme that keeps it"


def _what_failures_count_as(experiment: Experiment) -> str:
    """A sentence on what a result without an answer counts as, in the measures that are shown.

    In the other measures such a result has no value, and missing.py says so.
    """
    shown = {measure.removesuffix("_realised") for measure in experiment.shown_measures}
    counted_as = {"see": "SEE 0", "secrecy_rate": "a secrecy rate of 0", "outage": "an outage"}
    found = [words for measure, words in counted_as.items() if measure in shown]
    return f". They count as {listed(found)}" if found else ""


def _first_message(results: Results, status: Status) -> str:
    table = results.table
    return str(table["message"][table["status"] == status.value].iloc[0])


def _statuses(results: Results) -> Iterator[str]:
    experiment = results.experiment
    groups = phrases.by_label(experiment, experiment.points)
    for status, words in WEAKNESSES.items():
        count = partial(results.count_with, status=status)
        if status in WITHOUT_AN_ANSWER:
            words += _what_failures_count_as(experiment)
        if status == Status.INVALID and any(map(count, experiment.points)):
            words += f". In the first, {_first_message(results, status)}"
        yield from counted_results(results, groups, count, words)


def _about_a_bound(experiment: Experiment, bound: Point) -> Iterator[str]:
    is_shown = any(map(bound.is_a_bound_on, experiment.shown_measures))
    if is_shown and bound.case.links:
        yield f"{ONE_DESIGN}."
    if not (is_shown and any(point.case.knows_an_estimate for point in experiment.points)):
        return
    if experiment.kind.shows_expectations(experiment):
        yield "it is on the true channels, so it bounds realised values, and not expected ones."
    elif not bound.case.links:
        yield "it knows the true channels, so no method without them can reach it."


def _about_a_method(results: Results, point: Point) -> Iterator[str]:
    if caveats.is_beside_other_beams(results, point):
        yield f"{OWN_BEAMS}."
    yield from results.provenance[point.number].warnings
    if point.bounded:
        yield from _about_a_bound(results.experiment, point)
    about_noise = advice.about_noise(point.case.use)
    if about_noise and not point.is_reference:
        yield in_a_sentence(about_noise)


def _about_expectations(results: Results, groups: ByLabel) -> Iterator[str]:
    """A note, if some expected values trust a channel estimate and others allow for its error.

    A value that trusts the estimate is far too high, so it must not be ranked with the others.
    """
    experiment = results.experiment
    trusting: dict[str, list[Point]] = defaultdict(list)
    allowing: dict[str, list[Point]] = defaultdict(list)
    for label, points in groups.items():
        for point in points:
            if caveats.trusts_the_estimate(point):
                trusting[label].append(point)
            elif point.case.is_expected:
                allowing[label].append(point)
    if not (trusting and allowing and experiment.kind.shows_expectations(experiment)):
        return
    is_a_rate = experiment.shown_measures[0].startswith("secrecy_rate")
    realised = "secrecy_rate_realised" if is_a_rate else "see_realised"
    hint = f"To rank them, plot {realised}."
    expected = [*trusting.values(), *allowing.values()]
    if all(len(points) == 1 for points in expected):
        means = [f"{results.values(point, realised).mean():.2g}" for [point] in expected]
        hint = f"They realise {listed(means)}. {hint}"
    yield (
        f"The expected value trusts the estimate for {listed(list(trusting))}, and allows for the "
        f"error for {listed(list(allowing))}. {hint}"
    )


def _about_the_baseline(results: Results) -> Iterator[str]:
    experiment, without_a_gain = results.experiment, set()
    for point in experiment.listed_points:
        _, theirs = paired_values(results, point)
        baseline = experiment.baseline_for(point)
        if baseline and len(theirs) and theirs.mean() <= 0:
            without_a_gain.add(baseline.number)
    if without_a_gain:
        baselines = experiment.baselines
        has_several = len(baselines) > 1
        where = f" at {len(without_a_gain)} of {len(baselines)} points" if has_several else ""
        yield (
            f"The mean {gain_words(experiment)} of {experiment.label_of(baselines[0])} is not "
            f"positive{where}, so no gain in percent over it is given."
        )


def _about_targets(experiment: Experiment) -> Iterator[str]:
    have_other_targets = experiment.differs_at_one_place(lambda point: point.target_rate)
    if have_other_targets and "outage" in experiment.shown_measures:
        yield "The methods have different target rates, so their outages cannot be compared."


def _about_changing_beams(groups: ByLabel) -> Iterator[str]:
    """A note, if a curve has the paper's beams at some points and searched beams at others.

    What the search gains would look like a gain from the second user or antenna.
    """
    for label, points in groups.items():
        only_searches_somewhere = any(point.case.engine == "search" for point in points)
        if only_searches_somewhere and not all(point.case.searches for point in points):
            yield (
                f"{label} has the paper's beams for one user with one antenna, and searched beams "
                "elsewhere. To search everywhere, set beams: covariance."
            )


def about_results(results: Results) -> list[str]:
    """The notes that hold however the results are drawn."""
    experiment = results.experiment
    methods = phrases.by_label(experiment, experiment.listed_points)
    return [
        *counted_results(results, methods, partial(caveats.broken_minimums, results), MISSED_RATE),
        *counted_results(results, methods, partial(caveats.lifted_results, results), _LIFTED),
        *_statuses(results),
        *missing.about_the_figure(results),
        *phrases.about_each_method(experiment, partial(_about_a_method, results)),
        *_about_expectations(results, methods),
        *_about_changing_beams(methods),
        *_about_the_baseline(results),
        *_about_targets(experiment),
        *experiment.kind.notes(results),
    ]


def _about_empty_curves(chart: Chart) -> Iterator[str]:
    """Notes on the curves that are not drawn. If a method has no curve left, they name it."""
    drawn = {curve.point.method.name for curve in chart.without_empty_curves().panels[0].curves}
    concerned: dict[str, dict[str, None]] = defaultdict(dict)
    for curve in chart.empty_curves:
        has_others = curve.point.method.name in drawn
        label = curve.name.label if has_others else chart.experiment.label_of(curve.point)
        bounded = curve.point.bounded
        cause = "it has no value to show"
        if bounded and not all(map(curve.point.is_a_bound_on, chart.experiment.shown_measures)):
            cause = f"it bounds only the {column_words(bounded, with_unit=False)}"
        concerned[cause][label] = None
    for cause, labels in concerned.items():
        yield f"{', '.join(labels)}: {cause}, and so is not drawn."


def about_chart(chart: Chart) -> list[str]:
    """All the notes of a figure."""
    return [
        *about_results(chart.results),
        *_about_empty_curves(chart),
        *chart.experiment.kind.out_of_sight(chart.without_empty_curves()),
    ]


def counts(results: Results) -> list[str]:
    """Counts of every weakness, for the page, whether or not it changes how the figure is read."""
    experiment = results.experiment
    found = [*_statuses(results), *missing.about_measures(results, experiment.measures)]
    groups = phrases.by_label(experiment, experiment.points)
    for user in ("cu", "pu"):
        count = partial(caveats.count_of_misses, results, users=[user])
        words = f"miss the {user.upper()}'s minimum secrecy rate on some subcarrier"
        found += counted_results(results, groups, count, words)
    return found
