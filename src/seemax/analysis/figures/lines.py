"""Draw a chart's curves as lines, with their intervals."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from seemax.analysis.figures import theme
from seemax.analysis.figures.charts import Chart
from seemax.analysis.figures.panels import Canvas, finish_panel, interval, new_canvas, on_scale
from seemax.model.arrays import Real

ERROR_BARS: dict[str, Any] = {"fmt": "none", "elinewidth": 0.6, "capsize": 1.5}


def visible_places(chart: Chart, panel_number: int, curve_number: int) -> tuple[Real, Real]:
    """The x and y of one curve in one panel. y is NaN where an axis cannot show a point."""
    look, panel = chart.experiment.look, chart.panels[panel_number]
    x = on_scale(chart.horizontal(panel, curve_number), look.xscale)
    y = on_scale(panel.curves[curve_number].y, look.yscale[panel_number])
    return x, np.where(np.isnan(x), np.nan, y)


def _draw_intervals(
    axes: Axes, chart: Chart, panel_number: int, curve_number: int, colour: Any
) -> None:
    panel = chart.panels[panel_number]
    x, y = visible_places(chart, panel_number, curve_number)
    ends = np.where(np.isnan(y), np.nan, interval(panel.curves[curve_number], panel))
    if chart.along:  # Such a line can turn back, so a band would cover itself.
        x_ends = interval(chart.along.curves[curve_number], chart.along)
        axes.errorbar(x, y, abs(ends - y), abs(x_ends - x), color=colour, **ERROR_BARS)
        return
    if np.isfinite(y).sum() == 1:
        axes.errorbar(x, y, abs(ends - y), color=colour, **ERROR_BARS)
    axes.fill_between(x, *ends, color=colour, alpha=0.16, lw=0)


def draw(chart: Chart, most_markers: int | None = None, **line_options: Any) -> Canvas:
    """Each point has a marker, unless a line may have only about `most_markers`."""
    experiment, canvas = chart.experiment, new_canvas(chart, len(chart.panels))
    styles = theme.line_styles(chart.panels[0].curves, experiment.studys_methods)
    has_a_point = False
    for panel_number, (axes, panel) in enumerate(zip(canvas.axes, chart.panels, strict=True)):
        heights = []
        for curve_number, curve in enumerate(panel.curves):
            key, label = curve.name.key, curve.name.drawn_label
            x, y = visible_places(chart, panel_number, curve_number)
            spacing = max(1, len(x) // most_markers) if most_markers else None
            style = styles[key] | line_options
            [line] = axes.plot(x, y, label=label, gid=key, markevery=spacing, **style)
            if panel_number == 0:
                canvas.legend.append((line, label))
            if experiment.look.bands and curve.half_width is not None:
                _draw_intervals(axes, chart, panel_number, curve_number, style["color"])
            heights.append(y)
            has_a_point |= bool(np.isfinite(y).any())
        finish_panel(canvas, chart, panel_number, heights)
    if experiment.look.xscale == "log" and has_a_point:
        canvas.axes[-1].set_xscale("log")
    return canvas
