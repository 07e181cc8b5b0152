"""Notes on realisations that have no value of what is shown.

A mean over the others alone can favour a method that fails where it is hard.
"""

from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np

from seemax.analysis import phrases
from seemax.analysis.averages import paired_values
from seemax.analysis.gathering import Results
from seemax.errors import listed
from seemax.experiment.points import Point
from seemax.result import SHARES, WITHOUT_AN_ANSWER, measure_of
from seemax.settings.words import value_words


def _count_missing(results: Results, point: Point, measure: str) -> int:
    return int(np.isnan(results.values(point, measure)).sum())


def _place(results: Results, point: Point) -> str:
    """Such as "SRM at 30", with as much as tells the point from the others."""
    experiment = results.experiment
    words = experiment.label_of(point)
    if experiment.curve_setting and point.curve is not None:
        is_option = experiment.curve_setting in experiment.option_axes
        words += f" with {value_words(experiment.curve_setting, point.curve, is_option)}"
    return f"{words} at {point.value:g}" if experiment.has_a_sweep else words


def _what_remains(results: Results, remaining: list[tuple[int, Point]]) -> str:
    """`remaining` has each point that lacks values, after the number of values that it has."""
    parts = []
    fewest_first = sorted(remaining, key=lambda pair: pair[0])
    for count, point in fewest_first[: phrases.MOST_PLACES]:
        total = results.count(point)
        failed = sum(results.count_with(point, status) for status in WITHOUT_AN_ANSWER)
        which = f"the {count:,} feasible" if 0 < count == total - failed else f"{count:,}"
        parts.append(f"{which} of {total:,} realisations for {_place(results, point)}")
    if others := len(remaining) - len(parts):
        parts.append(f"at least as many at {others:,} further points")
    return listed(parts)


def about_measures(results: Results, measures: Iterable[str]) -> Iterator[str]:
    experiment, answers = results.experiment, results.experiment.answers
    for measure in (name for name in measures if name not in ("status", *SHARES)):
        count = partial(_count_missing, results, measure=measure)
        remaining = [(results.count(one) - count(one), one) for one in answers if count(one)]
        if not remaining:
            continue
        if measure == "seconds":
            words = "were the slow first call of a job, and are left out of the time"
        else:
            name = experiment.words(measure, with_unit=False)
            words = f"have no value of {name}, and are left out of it"
        groups = phrases.by_label(experiment, answers, measure)
        [counts] = phrases.counted_results(results, groups, count, words)
        what_remains = _what_remains(results, remaining)
        yield f"{counts} So the {experiment.kind.element} is over {what_remains}."


def about_gains(results: Results) -> Iterator[str]:
    """A gain also loses the realisations in which only the baseline has no value."""
    experiment, remaining = results.experiment, []
    for point in experiment.listed_points:
        ours, _ = paired_values(results, point)
        own_count = np.sum(~np.isnan(results.shown_values(point, experiment.gain_in)))
        if len(ours) < own_count:
            remaining.append((len(ours), point))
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
