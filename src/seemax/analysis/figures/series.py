"""What a figure shows, as numbers and words. The drawing, its CSV and the page all read this."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from seemax.analysis import caveats
from seemax.analysis.samples import Measured, Sample
from seemax.analysis.statistics import drawn_value, mean_and_ci95, relative_difference
from seemax.errors import InputError
from seemax.experiment.figure_keys import curve_key
from seemax.model.arrays import Real
from seemax.settings import words

_ZERO_BOUND = 1e-7  # No share of a smaller bound means anything.


@dataclass(frozen=True)
class Curve:
    key: str  # its column in the CSV
    label: str  # plain text
    drawn_label: str  # for Matplotlib
    point: Sample  # its first
    x: Real
    y: Real
    half_width: Real | None = None  # of the 95% interval
    limits: Real | None = None  # (2, points): its ends, where it is not centred on y
    level_of: str | None = None  # the key of the curve that this is the optimum or the limit of


@dataclass(frozen=True)
class Panel:
    column: str
    label: str
    curves: list[Curve]


def literal(text: str, math: bool = False) -> str:
    """Matplotlib reads what stands between dollar signs as TeX, unless they are escaped."""
    return text if math else text.replace("$", r"\$")


def names(experiment: Measured, points: Sequence[Sample], extras: dict[str, Any]) -> dict[str, Any]:
    """A curve's key and labels. `extras` are the settings that tell it from its siblings."""
    look, first = experiment.look, points[0]
    plain = [experiment.label_of(first)]
    drawn = [literal(plain[0], look.math)]
    for name, value in extras.items():
        is_option = name in experiment.option_axes
        own = look.legend.get(curve_key(value)) if name == experiment.curve_setting else None
        plain.append(own or words.value_words(name, value, is_option))
        # Beside TeX, Matplotlib has one font, and neither joins letters nor writes right to left.
        typeset = own or is_option or not plain[0].isascii()
        drawn.append(
            literal(plain[-1], look.math) if typeset else words.value_words(name, value, tex=True)
        )
    mark = caveats.marks(experiment, points)
    key = "_".join([first.scheme, *(f"{k}_{words.number(v)}" for k, v in extras.items())])
    return {
        "key": re.sub(r"[^\w.+-]", "_", key),
        "label": ", ".join(plain) + mark,
        "drawn_label": ", ".join(drawn) + (mark if look.marks else ""),
        "point": first,
    }


def _are_one_bound(lines: Sequence[list[Sample]]) -> bool:
    """Whether one bound holds for all the curves."""
    if not lines[0][0].bounded or len(lines) == 1:
        return False
    return len({tuple(p.data["upper_bound"].tobytes() for p in line) for line in lines}) == 1


def _lines(experiment: Measured) -> Iterator[tuple[list[Sample], dict[str, Any]]]:
    """Each line's points, with the value of `curves` that it has."""
    lines: dict[tuple[str, Any], list[Sample]] = {}
    for point in experiment.points:
        if not point.is_reference:
            lines.setdefault((point.scheme, point.curve), []).append(point)
    for (scheme, curve), points in lines.items():
        siblings = [line for (name, _), line in lines.items() if name == scheme]
        if experiment.kind != "heatmap" and _are_one_bound(siblings):
            if points is siblings[0]:
                yield points, {}
        else:
            yield points, {} if curve is None else {str(experiment.curve_setting): curve}


def _held_fixed(experiment: Measured, point: Sample) -> dict[str, Any]:
    """A method that keeps its own value of the swept setting is a level line, and says so."""
    return {k: v for k, v in point.own_settings.items() if k == experiment.setting}


def _against_setting(experiment: Measured, estimate: Callable[[Sample], tuple]) -> list[Curve]:
    curves = []
    for points, extras in _lines(experiment):
        y, half_width = np.array([estimate(point) for point in points], dtype=float).T
        named = names(experiment, points, extras | _held_fixed(experiment, points[0]))
        x = np.array([point.value for point in points], dtype=float)
        curves.append(Curve(**named, x=x, y=y, half_width=half_width))
    return curves


def gain_words(experiment: Measured) -> str:
    """What the gain is in. "Realised" is left out where nothing is only expected."""
    has_expected = any(point.is_expected for point in experiment.points)
    measure = experiment.gain_in
    if not has_expected and measure not in experiment.measures:
        measure = measure.removesuffix("_realised")
    return experiment.words(measure, with_unit=False, is_expected=has_expected)


def _axis_label(experiment: Measured, column: str) -> str:
    if column == "gain":
        baseline = experiment.label_of(experiment.baselines[0])
        return f"Gain in {gain_words(experiment)} over {baseline} (%)"
    label = experiment.words(column, is_expected=caveats.axis_says_expected(experiment))
    return label if label in experiment.measures.values() else words.capitalised(label)


def column_panel(experiment: Measured, column: str) -> Panel:
    curves = _against_setting(experiment, lambda point: drawn_value(experiment, point, column))
    if experiment.kind == "heatmap":
        curves = [replace(curve, half_width=None) for curve in curves]
    elif column == "outage":
        lows, highs = (column_panel(experiment, f"outage_{end}").curves for end in ("low", "high"))
        curves = [
            replace(curve, limits=np.array([low.y, high.y]))
            for curve, low, high in zip(curves, lows, highs, strict=True)
        ]
    return Panel(column, _axis_label(experiment, column), curves)


def _optimality(experiment: Measured) -> Panel:
    """The distance is to an upper bound, so the true one can only be smaller."""

    def shortfall_percent(point: Sample) -> tuple[float, float]:
        bound = np.nan_to_num(experiment.reference_for(point).data["upper_bound"])
        if abs(bound.mean()) < _ZERO_BOUND:
            return np.nan, np.nan
        is_own_problem = point.built_in and not experiment.is_against_the_limit
        reached = np.nan_to_num(point.data["objective" if is_own_problem else "see_realised"])
        change, half_width = relative_difference(reached, bound)
        return -100 * change, 100 * half_width

    label = "Shortfall from the optimal powers for these beams (%)"
    if experiment.is_against_the_limit:
        label = "Shortfall of the realised SEE from the limit on any transmitter (%)"
    return Panel("shortfall_percent", label, _against_setting(experiment, shortfall_percent))


def _level(reference: Sample, curve: Curve) -> Curve:
    if reference.bounded:
        words, level = "Limit on the SEE of any transmitter", reference.data["upper_bound"].mean()
    else:
        words, level = (
            "Optimal powers for these beams",
            np.nan_to_num(reference.data["objective"]).mean(),
        )
    label, y = f"{words}, {level:.3g}", np.full(len(curve.x), level)
    return Curve(f"{curve.key}_optimum", label, label, curve.point, curve.x, y, level_of=curve.key)


def _convergence(experiment: Measured) -> Panel:
    x = np.arange(max(point.data["history"].shape[1] for point in experiment.points) + 1.0)
    curves, lines = [], list(_lines(experiment))
    # A function shares the level of icsi_seem, and all share the limit. None is drawn twice.
    has_own_level = [p for [p], _ in lines if p.built_in and not experiment.is_against_the_limit]
    levelled = list(map(experiment.reference_for, has_own_level))
    for [point], extras in lines:
        if point.built_in:
            extras = extras | {"start": point.settings["start"]}
        elif not point.data["steps"].any():
            raise InputError(
                f"Experiment '{experiment.name}': {point.scheme} returns no history. Return its "
                "SEE at iteration 0, 1, ... under the key 'history', or use kind: optimality."
            )
        history = point.data["history"].T
        y, half_width = np.array(
            [mean_and_ci95(history[min(int(k), len(history) - 1)]) for k in x]
        ).T
        named = names(experiment, [point], extras)
        curves.append(Curve(**named, x=x, y=y, half_width=half_width))
        reference = experiment.reference_for(point)
        is_feasible = not np.isnan(reference.data["objective"]).all()
        applies = point.maximises_the_see if reference.bounded else is_feasible
        if applies and (point in has_own_level or reference not in levelled):
            curves.append(_level(reference, curves[-1]))
            levelled.append(reference)
    column = "see_mean" if all(p.maximises_the_see for [p], _ in lines) else "objective_mean"
    return Panel(column, _axis_label(experiment, column), curves)


def _distribution(experiment: Measured) -> Panel:
    """A realisation that lacks the measure is left out, as it is in the summary's mean."""
    measure, curves = experiment.columns[0].removesuffix("_mean"), []
    for points, extras in _lines(experiment):
        for point in points:
            values = point.values_of(measure)
            x, counts = np.unique(values[~np.isnan(values)], return_counts=True)
            swept = {experiment.setting: point.value} if len(points) > 1 else {}
            named = names(experiment, [point], extras | swept | _held_fixed(experiment, point))
            curves.append(Curve(**named, x=x, y=np.cumsum(counts) / max(counts.sum(), 1)))
    return Panel("cdf", "Share of realisations at or below", curves)


def panels(experiment: Measured) -> list[Panel]:
    single = {"cdf": _distribution, "convergence": _convergence, "optimality": _optimality}
    if experiment.kind in single:
        return [single[experiment.kind](experiment)]
    return [column_panel(experiment, column) for column in experiment.columns]


def tabulated(experiment: Measured) -> list[Panel]:
    """The panels, after that of the column `x`, if the figure has one."""
    if experiment.x is None or experiment.x in experiment.columns:
        return panels(experiment)
    return [column_panel(experiment, experiment.x), *panels(experiment)]


def x_axis(experiment: Measured, tex: bool = False) -> tuple[str, str]:
    """The first column of the CSV, and its label. Without `x`, that is the horizontal axis."""
    if experiment.kind == "convergence":
        are_ours = all(point.built_in for point in experiment.points)
        return "iteration", "Outer iteration" if are_ours else "Iteration"
    if experiment.kind == "cdf":
        measure = experiment.columns[0].removesuffix("_mean")
        return measure, _axis_label(experiment, measure)
    name = experiment.setting
    return name, words.setting_words(name, name in experiment.option_axes, tex)


def as_csv(experiment: Measured, drawn: Sequence[Panel]) -> str:
    """One row for each x, and a column for each curve and for its interval."""
    x = np.unique(np.concatenate([curve.x for panel in drawn for curve in panel.curves]))
    columns = {x_axis(experiment)[0]: x}
    for panel in drawn:
        for curve in panel.curves:
            key = f"{curve.key}_{panel.column}" if len(drawn) > 1 else curve.key
            if experiment.kind == "cdf":
                steps = np.append(0 if len(curve.x) else np.nan, curve.y)
                columns[key] = steps[np.searchsorted(curve.x, x, side="right")]
                continue
            columns[key] = curve.y
            if curve.half_width is not None:
                columns[f"{key}_ci95"] = curve.half_width
            if curve.limits is not None:
                columns[f"{key}_low"], columns[f"{key}_high"] = curve.limits
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([f"{v:.12g}" for v in row] for row in zip(*columns.values(), strict=True))
    return text.getvalue()
