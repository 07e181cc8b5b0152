"""Notes on realisations that have no value of what is shown.

A mean over the others alone can favour a method that fails where it is hard.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import partial
from typing import NamedTuple

from seemax.analysis import phrases
from seemax.analysis.averages import paired_values
from seemax.analysis.gathering import Results
from seemax.experiment.definition import Experiment
from seemax.experiment.points import Point
from seemax.result import SHARES, WITHOUT_AN_ANSWER, measure_of
from seemax.settings.words import value_words


class _Remaining(NamedTuple):
    """A point that lacks some values."""

    point: Point
    value_count: int  # how many of its realisations do have a value


def _line_of(experiment: Experiment, point: Point) -> str:
    """The name of the point's line: its method, and its value of `curves`."""
    label = experiment.label_of(point)
    if experiment.curve_setting is None or point.curve is None:
        return label
    is_option = experiment.curve_setting in experiment.option_axes
    return f"{label} with {value_words(experiment.curve_setting, point.curve, is_option)}"


def _what_remains(results: Results, remaining: list[_Remaining]) -> str:
    """Such as "the 4 feasible of 10 realisations for SRM at 30 and 40"."""
    experiment = results.experiment
    swept_values = defaultdict(list)
    for point, count in sorted(remaining, key=lambda one: one.value_count):
        total = results.count(point)
        failed = sum(results.count_with(point, status) for status in WITHOUT_AN_ANSWER)
        are_the_feasible = count > 0 and count == total - failed
        which = f"the {count:,} feasible" if are_the_feasible else f"{count:,}"
        words = f"{which} of {total:,} realisations for {_line_of(experiment, point)}"
        swept_values[words].append(point.value)
    parts = [
        f"{words} at {phrases.places(values)}" if experiment.has_a_sweep else words
        for words, values in swept_values.items()
    ]
    return phrases.short_list(parts, rest="and at least as many at the other points")


def about_measures(results: Results, measures: Iterable[str]) -> Iterator[str]:
    """One note for each of the `measures` that some realisation lacks."""
    experiment, answers = results.experiment, results.experiment.answers
    for measure in measures:
        if measure in ("status", *SHARES):  # Every realisation has these.
            continue
        count_missing = partial(results.count_missing, measure=measure)
        remaining = [
            _Remaining(point, results.count(point) - count_missing(point))
            for point in answers
            if count_missing(point)
        ]
        if not remaining:
            continue
        if measure == "seconds":
            words = "were the slow first call of a job, and are left out of the time"
        else:
            name = experiment.words(measure, with_unit=False)
            words = f"have no value of {name}, and are left out of it"
        groups = phrases.by_label(experiment, answers, measure)
        [counts] = phrases.counted_results(results, groups, count_missing, words)
        what_remains = _what_remains(results, remaining)
        yield f"{counts} So the {experiment.kind.element} is over {what_remains}."


def about_gains(results: Results) -> Iterator[str]:
    """A gain also loses the realisations in which only the baseline has no value."""
    experiment, remaining = results.experiment, []
    for point in experiment.listed_points:
        ours, _ = paired_values(results, point)
        own_count = len(results.existing_values(point, experiment.gain_in))
        if len(ours) < own_count:
            remaining.append(_Remaining(point, len(ours)))
    if remaining:
        yield (
            "A gain needs the baseline's value in the same realisation. So the gain is over "
            f"{_what_remains(results, remaining)}."
        )


def about_the_figure(results: Results) -> Iterator[str]:
    experiment = results.experiment
    yield from about_measures(results, experiment.shown_measures)
    if "gain" in map(measure_of, experiment.plotted):
        yield from about_gains(results)
