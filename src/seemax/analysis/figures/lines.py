"""Draw an experiment as lines with their intervals, or as distributions."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from seemax.analysis.figures import series, theme
from seemax.analysis.figures.axes import (
    plain,
    say_empty,
    scale_x,
    set_limits,
    tick_each,
)
from seemax.analysis.figures.series import Curve, Panel, literal
from seemax.analysis.samples import Measured
from seemax.model.arrays import Real
from seemax.settings.declarations import ABOUT
from seemax.settings.words import value_words

_WIDE_RATIO = 20  # Times or shortfalls that differ by more get a log axis.


def _interval(curve: Curve) -> Real:
    """Its two ends, axes (2, points). They are NaN where the curve has no value or no interval."""
    half_width = np.nan if curve.half_width is None else curve.half_width
    centred = curve.y - half_width, curve.y + half_width
    return np.where(np.isnan(curve.y), np.nan, centred if curve.limits is None else curve.limits)


def _on_scale(curve: Curve, scale: str, has_bands: bool) -> Curve:
    """On a log axis, Matplotlib would draw a cliff down to a 0."""
    shown = replace(curve, y=np.where(curve.y > 0, curve.y, np.nan)) if scale == "log" else curve
    return shown if has_bands else replace(shown, half_width=None, limits=None)


def _steps(axes: Axes, curve: Curve, style: dict[str, Any]) -> None:
    x, y = np.append(curve.x[:1], curve.x), np.append(0 * curve.y[:1], curve.y)
    axes.plot(x, y, drawstyle="steps-post", markevery=max(1, len(x) // 6), **style)


def _line(axes: Axes, curve: Curve, style: dict[str, Any], along: Curve | None) -> None:
    """`along` has the values of the column `x`. Such a line can turn back, so it gets no band."""
    x = along.y if along else curve.x
    axes.plot(x, curve.y, **style)
    if curve.half_width is None:
        return
    if along or np.isfinite(curve.y).sum() == 1:
        x_bars = abs(_interval(along) - x) if along else None
        bars = {"fmt": "none", "color": style["color"], "elinewidth": 0.6, "capsize": 1.5}
        axes.errorbar(x, curve.y, abs(_interval(curve) - curve.y), x_bars, **bars)
    if not along:
        axes.fill_between(x, *_interval(curve), color=style["color"], alpha=0.16, lw=0)


def _name_the_ends(axes: Axes, experiment: Measured) -> None:
    """With `x`, no axis shows the sweep. The longest line says where it begins and ends."""
    lines = (np.array(line.get_xydata()) for line in axes.lines if line.get_gid())
    places = max(lines, key=lambda line: np.isfinite(line).all(axis=1).sum())
    values = sorted({point.value for point in experiment.points})
    is_option = experiment.setting in experiment.option_axes
    unit = "" if is_option else ABOUT[experiment.setting].unit
    for end in (0, -1) if len(values) > 1 else ():
        text = (
            f"{plain(values[end])} {unit}"
            if unit
            else value_words(experiment.setting, values[end], is_option)
        )
        offset, side = ((-4, -11), "right") if end else ((5, -9), "left")
        axes.annotate(text, places[end], offset, textcoords="offset points", size=6.5, ha=side)


def _usual_y_axis(axes: Axes, panel: Panel, values: Real) -> None:
    is_wide = 0 < _WIDE_RATIO * values.min() < values.max()
    if is_wide and panel.column in ("shortfall_percent", "seconds_mean"):
        axes.set_yscale("log")
        if panel.column == "shortfall_percent":
            axes.set_ylim(10 ** np.floor(np.log10(0.7 * values.min())), max(100, values.max()))
            axes.yaxis.set_major_formatter(FuncFormatter(plain))
        return
    # An interval may reach past the ends of a share.
    if "share" in panel.column or panel.column == "outage":
        axes.set_ylim(top=min(max(axes.get_ylim()[1], 0.01), 1.04))
    if values.min() >= 0:
        axes.set_ylim(bottom=-0.03 * axes.get_ylim()[1])


def draw(experiment: Measured, panels: Sequence[Panel]) -> tuple[Figure, list[Axes]]:
    look = experiment.look
    figure, all_axes = theme.new_figure(
        len(panels), literal(experiment.label, look.math), look.width
    )
    styles = theme.line_styles(panels[0].curves, experiment.studys_methods)
    x_panel = series.column_panel(experiment, experiment.x) if experiment.x else None
    for k, (axes, panel) in enumerate(zip(all_axes, panels, strict=True)):
        for index, curve in enumerate(panel.curves):
            style = styles[curve.key] | {"label": curve.drawn_label, "gid": curve.key}
            if experiment.kind == "cdf":
                _steps(axes, curve, style)
                continue
            along = _on_scale(x_panel.curves[index], look.xscale, look.bands) if x_panel else None
            _line(axes, _on_scale(curve, look.yscale[k], look.bands), style, along)
        values = np.concatenate([curve.y[np.isfinite(curve.y)] for curve in panel.curves])
        if not len(values) or (look.yscale[k] == "log" and values.max() <= 0):
            say_empty(axes)
        elif look.yscale[k]:
            axes.set_yscale(look.yscale[k])
        else:
            _usual_y_axis(axes, panel, values)
        label = literal(look.ylabel[k], look.math) or literal(panel.label, look.math)
        axes.set_ylabel(theme.along(label, look.width, len(panels)))
        set_limits(axes.set_ylim, look.ylim[k])

    if x_panel:
        _name_the_ends(all_axes[0], experiment)
    if experiment.kind in ("sweep", "optimality") and not x_panel:
        values = panels[0].curves[0].x
        scale_x(axes, values, look.xscale)
        tick_each(axes.xaxis, values)
    elif look.xscale == "log":
        axes.set_xscale("log")
    elif experiment.kind == "convergence":
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    return figure, all_axes
