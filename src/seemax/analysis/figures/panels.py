"""The frame around the curves: one set of axes for each panel, with its scale and its label."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from seemax.analysis.figures import theme
from seemax.analysis.figures.axes import say_empty, set_range
from seemax.analysis.figures.charts import Chart, Curve, Panel, literal
from seemax.model.arrays import Real

_WIDE_RATIO = 20  # Values that may span decades get a log axis if they differ by more than this.
# Shares of an axis, so that a point at an end of its possible range shows whole.
_MARGIN_BELOW, _MARGIN_ABOVE = 0.03, 0.04


class Canvas(NamedTuple):
    figure: Figure
    axes: list[Axes]  # from the top down
    legend: list[tuple[Artist, str]]  # each entry's symbol and its label


def new_canvas(chart: Chart, panels: int) -> Canvas:
    experiment = chart.experiment
    title = literal(experiment.label, experiment.look.math)
    return Canvas(*theme.new_figure(panels, title, experiment.look.width), legend=[])


def on_scale(values: Real, scale: str) -> Real:
    """The values, with NaN for those that a log axis cannot show.

    Matplotlib would draw a steep line down to a 0, and NaN leaves a gap.
    """
    return np.where(values > 0, values, np.nan) if scale == "log" else values


def interval(curve: Curve, panel: Panel) -> Real:
    """The ends of the curve's 95% interval, axes (2, x). They are NaN where the curve has none."""
    half_width = np.nan if curve.half_width is None else curve.half_width
    centred = curve.y - half_width, curve.y + half_width
    ends = np.clip(centred if curve.ends is None else curve.ends, panel.lowest, panel.highest)
    return np.where(np.isnan(curve.y), np.nan, ends)


def _usual_range(axes: Axes, panel: Panel, values: Real) -> None:
    """Choose the scale and the range of a vertical axis for which the user has set no scale."""
    if panel.may_span_decades and 0 < _WIDE_RATIO * values.min() < values.max():
        axes.set_yscale("log")
        return
    if np.isfinite(panel.highest):
        least_top = 0.01 * panel.highest  # A share that is 0 everywhere needs some range too.
        top = max(axes.get_ylim()[1], least_top)
        axes.set_ylim(top=min(top, (1 + _MARGIN_ABOVE) * panel.highest))
    if values.min() >= 0:
        axes.set_ylim(bottom=-_MARGIN_BELOW * axes.get_ylim()[1])


def finish_panel(canvas: Canvas, chart: Chart, number: int, drawn: Sequence[Real]) -> None:
    """Scale and label a panel's vertical axis. `drawn` has the heights of what is on it."""
    axes, panel, look = canvas.axes[number], chart.panels[number], chart.experiment.look
    values = np.concatenate([np.empty(0), *drawn])
    values = values[np.isfinite(values)]
    if not len(values):
        say_empty(axes)
    elif look.yscale[number]:
        axes.set_yscale(look.yscale[number])
    else:
        _usual_range(axes, panel, values)
    label = literal(look.ylabel[number] or panel.label, look.math)
    axes.set_ylabel(theme.along(label, look.width, len(chart.panels)))
    set_range(axes.set_ylim, look.ylim[number])
