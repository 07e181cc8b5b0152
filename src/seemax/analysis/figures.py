"""One figure for each experiment: a sweep, the convergence, or the distance from the optimum."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator

from seemax.analysis import style
from seemax.analysis.samples import (
    Measured,
    Sample,
    mean_and_ci95,
    relative_difference,
    statistics,
)
from seemax.schemes import SCHEMES

_ZERO_BOUND = 1e-7  # No share of a smaller bound means anything.


def _curves(experiment: Measured) -> Iterator[tuple[list[Sample], dict[str, Any]]]:
    """Each line's points, with its label and style."""
    points = [point for point in experiment.points if not point.is_reference]
    values = list(dict.fromkeys(point.curve for point in points))
    for scheme, curve in dict.fromkeys((point.scheme, point.curve) for point in points):
        label = SCHEMES[scheme].label
        if curve is not None:
            shown = curve if isinstance(curve, str) else f"{curve:.12g}"
            label += f", {experiment.curve_setting} = {shown}"
        look = style.line_style(scheme, None if curve is None else values.index(curve), len(values))
        yield [p for p in points if (p.scheme, p.curve) == (scheme, curve)], look | {"label": label}


def _line_with_band(
    axes: Axes, x: Sequence[float], estimates: Sequence[tuple[float, float]], look: dict[str, Any]
) -> None:
    mean, half_width = np.array(estimates).T
    axes.plot(x, mean, **look)
    if len(x) == 1:
        axes.errorbar(x, mean, half_width, color=look["color"], capsize=2)
    axes.fill_between(
        x, mean - half_width, mean + half_width, color=look["color"], alpha=0.16, lw=0
    )


def _sweep_axis(axes: Axes, experiment: Measured) -> None:
    values = np.unique([point.value for point in experiment.points]).astype(float)
    axes.set_xlabel(style.axis_label(experiment.setting))
    spans_decades = len(values) > 2 and values[0] > 0 and values[-1] >= 8 * values[0]
    if spans_decades and np.median(values) < 0.3 * values[-1]:
        axes.set_xscale("log")
        axes.xaxis.set_minor_locator(NullLocator())
        places = np.log(values)
    else:
        places = values
    if len(values) == 1 or np.diff(places).min() >= 0.08 * np.ptp(places):
        axes.set_xticks(values, [f"{value:g}".replace("-", "\N{MINUS SIGN}") for value in values])


def _sweep(experiment: Measured, panels: list[Axes]) -> None:
    for axes, column in zip(panels, experiment.columns, strict=True):
        interval = column.removesuffix("_mean") + "_ci95"
        least = 0.0
        for points, look in _curves(experiment):
            rows = [statistics(point) for point in points]
            estimates = [(row[column], row.get(interval, np.nan)) for row in rows]
            _line_with_band(axes, [point.value for point in points], estimates, look)
            least = min(least, *(row[column] for row in rows))
        axes.set_ylabel(style.axis_label(column))
        if "share" in column:  # An interval may reach past the ends of a share.
            axes.set_ylim(top=min(axes.get_ylim()[1], 1.04))
        if least == 0:
            axes.set_ylim(bottom=-0.03 * axes.get_ylim()[1])
    _sweep_axis(panels[-1], experiment)


def _convergence(experiment: Measured, axes: Axes) -> None:
    iterations = range(max(point.data["history"].shape[1] for point in experiment.points) + 1)
    for [point], look in _curves(experiment):
        history = point.data["history"].T
        estimates = [mean_and_ci95(history[min(k, len(history) - 1)]) for k in iterations]
        _line_with_band(axes, iterations, estimates, look)
        optima = experiment.reference_for(point).data["objective"]
        if np.isnan(optima).all():
            continue
        optimum = np.nan_to_num(optima).mean()
        dashes = (0, (1, 1.5)) if len(axes.lines) < 2 else (0, (6, 2, 1, 2))
        label = f"Certified optimum, {optimum:.3g}"
        axes.axhline(optimum, color=look["color"], linestyle=dashes, lw=0.8, label=label)
    is_see = all(
        SCHEMES[p.scheme].objective == "efficiency" and SCHEMES[p.scheme].eavesdropper != "ignored"
        for p in experiment.points
    )
    axes.set(
        xlabel="Outer iteration", ylabel=style.axis_label("see_mean" if is_see else "objective")
    )
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))


def _optimality(experiment: Measured, axes: Axes) -> None:
    """The distance is to the certified upper bound, so the true one can only be smaller."""
    least_percent = np.inf
    for points, look in _curves(experiment):
        estimates = []
        for point in points:
            bound = np.nan_to_num(experiment.reference_for(point).data["upper_bound"])
            change, half_width = relative_difference(np.nan_to_num(point.data["objective"]), bound)
            is_zero = abs(bound.mean()) < _ZERO_BOUND
            estimates.append((np.nan, np.nan) if is_zero else (-100 * change, 100 * half_width))
        _line_with_band(axes, [point.value for point in points], estimates, look)
        least_percent = min([least_percent, *(mean for mean, _ in estimates if mean > 0)])
    if np.isfinite(least_percent):
        axes.set_ylim(10 ** np.floor(np.log10(0.7 * least_percent)), 100)
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.set_ylabel("Shortfall from the certified bound (%)")
    _sweep_axis(axes, experiment)


def draw(experiment: Measured) -> Figure:
    figure, panels = style.new_figure(len(experiment.columns), experiment.label)
    if experiment.kind == "convergence":
        _convergence(experiment, panels[0])
    elif experiment.kind == "optimality":
        _optimality(experiment, panels[0])
    else:
        _sweep(experiment, panels)
    for axes in panels:
        if not any(np.isfinite(np.asarray(line.get_ydata(), float)).any() for line in axes.lines):
            note = "No values here: see results/summary.csv"
            axes.text(0.5, 0.5, note, transform=axes.transAxes, ha="center")
    style.add_legend(figure, panels[0])
    return figure
