"""Make curves from an experiment's results, and name them. The kinds share these tools."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from seemax.analysis import averages, caveats
from seemax.analysis.averages import Average
from seemax.analysis.figures.charts import Curve, CurveName, Panel, XAxis, literal
from seemax.analysis.gathering import Results
from seemax.experiment.definition import Experiment
from seemax.experiment.figure_keys import curve_key
from seemax.experiment.points import Point
from seemax.model.arrays import Real
from seemax.result import NUMBERS, SHARES
from seemax.settings import words

Distinguishing = dict[str, Any]  # the settings that tell a curve from the others of its method
_BUILT_IN_SHARES = (*SHARES, *(name for name in NUMBERS if name.endswith("_share")))


def _as_key(text: str) -> str:
    return re.sub(r"[^\w.+-]", "_", text)


def _key_of(experiment: Experiment, name: str, value: object) -> str:
    """The part of a curve's key that names one setting's value.

    Texts such as "a<b" and "a>b" would have the same key, so the later ones get a number.
    """
    key = f"{name}_{words.number(value)}"
    if not isinstance(value, str) or name != experiment.curve_setting:
        return key
    twins = [other for other in experiment.curve_values if _as_key(str(other)) == _as_key(value)]
    return key if value == twins[0] else f"{key}.{twins.index(value) + 1}"


def name_of(results: Results, points: Sequence[Point], settings: Distinguishing) -> CurveName:
    """The key and the labels of the curve through these points of one method."""
    experiment = results.experiment
    look, method_label = experiment.look, experiment.label_of(points[0])
    keys = [points[0].method.name]
    plain = [method_label]
    drawn = [literal(method_label, look.math)]
    for name, value in settings.items():
        is_option = name in experiment.option_axes
        own = look.legend.get(curve_key(value)) if name == experiment.curve_setting else None
        keys.append(_key_of(experiment, name, value))
        plain.append(own or words.value_words(name, value, is_option))
        # Beside TeX, Matplotlib has one font, and neither joins letters nor writes right to left.
        if own or is_option or not method_label.isascii():
            drawn.append(literal(plain[-1], look.math))
        else:
            drawn.append(words.value_words(name, value, tex=True))
    mark = caveats.marks(results, points)
    return CurveName(
        key=_as_key("_".join(keys)),
        label=", ".join(plain) + mark,
        drawn_label=", ".join(drawn) + (mark if look.marks else ""),
    )


def _are_one_bound(results: Results, lines: Sequence[list[Point]]) -> bool:
    """Whether the lines of a method are a bound that is the same for every value of `curves`."""
    first_line, *other_lines = lines
    if not first_line[0].bounded or not other_lines or results.experiment.kind.is_a_grid:
        return False

    def bounds_of(line: list[Point]) -> list[bytes]:
        return [results.values(point, "upper_bound").tobytes() for point in line]

    return all(bounds_of(line) == bounds_of(first_line) for line in other_lines)


def lines(results: Results) -> Iterator[tuple[list[Point], Distinguishing]]:
    """The points of each method and each value of `curves`, in the order of the sweep."""
    experiment = results.experiment
    by_method: dict[str, dict[Any, list[Point]]] = defaultdict(lambda: defaultdict(list))
    for point in experiment.listed_points:
        by_method[point.method.name][point.curve].append(point)
    for by_curve in by_method.values():
        methods_lines = list(by_curve.values())
        if _are_one_bound(results, methods_lines):
            yield methods_lines[0], {}
            continue
        for curve, points in by_curve.items():
            yield points, {} if curve is None else {str(experiment.curve_setting): curve}


def _held_fixed(experiment: Experiment, point: Point) -> Distinguishing:
    """The method's own value of the swept setting, if it has one. Its line is then level."""
    own = point.method.settings
    return {name: value for name, value in own.items() if name == experiment.setting}


def each_point(results: Results) -> Iterator[tuple[Point, CurveName]]:
    """Each point with its name, for a figure in which each point is a whole curve."""
    experiment = results.experiment
    for points, settings in lines(results):
        for point in points:
            swept = {experiment.setting: point.value} if len(points) > 1 else {}
            distinguishing = settings | swept | _held_fixed(experiment, point)
            yield point, name_of(results, [point], distinguishing)


def along_the_sweep(results: Results, estimate: Callable[[Point], Average]) -> list[Curve]:
    """One curve for each line. Its `ends` are NaN, unless the estimates have their own."""
    curves = []
    for points, settings in lines(results):
        name = name_of(results, points, settings | _held_fixed(results.experiment, points[0]))
        x = np.array([point.value for point in points], dtype=float)
        averages_by_point = np.array([estimate(point) for point in points], dtype=float)
        y, half_width, low, high = averages_by_point.T
        curves.append(Curve(name, points, x, y, half_width, ends=np.array([low, high])))
    return curves


def centred(curves: Iterable[Curve]) -> list[Curve]:
    """The curves, with intervals that reach equally far on both sides."""
    return [replace(curve, ends=None) for curve in curves]


def swept_axis(experiment: Experiment) -> XAxis:
    name = experiment.setting
    drawn_label = experiment.setting_words(name, tex=True)
    return XAxis(_as_key(name), experiment.setting_words(name), drawn_label)


def gain_words(experiment: Experiment) -> str:
    """The name of the measure that a gain compares. It says "realised" only beside expectations."""
    has_expected = any(point.case.is_expected for point in experiment.points)
    measure = experiment.gain_in
    if not has_expected and measure not in experiment.measures:
        measure = measure.removesuffix("_realised")
    return experiment.words(measure, with_unit=False, is_expected=has_expected)


def axis_label(experiment: Experiment, column: str) -> str:
    """The label for a column of the summary, or for a measure of one realisation."""
    if column == "gain":
        baseline = experiment.label_of(experiment.baselines[0])
        return f"Gain in {gain_words(experiment)} over {baseline} (%)"
    label = experiment.words(column, is_expected=caveats.axis_says_expected(experiment))
    return label if label in experiment.measures.values() else words.capitalised(label)


def lowest_possible(arrays: Iterable[Real]) -> float:
    """Where a quantity's intervals are cut off: at 0 if no value is negative, as for a power."""
    return -np.inf if any(np.any(values < 0) for values in arrays) else 0.0


def column_panel(results: Results, column: str) -> Panel:
    """A column of the summary against the swept setting."""
    experiment = results.experiment
    curves = along_the_sweep(results, partial(averages.estimate, results, column=column))
    if column != "outage":  # Only Wilson's interval has ends of its own.
        curves = centred(curves)
    panel = Panel(column, axis_label(experiment, column), curves)
    if not (column.endswith("_mean") or column in SHARES):
        return panel
    measure = experiment.measure_behind(column)
    values = (results.shown_values(point, measure) for point in experiment.listed_points)
    return replace(
        panel,
        lowest=lowest_possible(values),
        highest=1.0 if measure in _BUILT_IN_SHARES else np.inf,
        may_span_decades=measure == "seconds",
    )
