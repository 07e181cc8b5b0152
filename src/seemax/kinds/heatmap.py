"""A column of the summary in colour, against two settings. Each method has its own map."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import product
from typing import TYPE_CHECKING

from seemax.errors import InputError
from seemax.experiment.definition import Experiment
from seemax.experiment.figure_keys import Look
from seemax.kinds.sweep import Sweep
from seemax.settings.words import in_a_sentence

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.colors import Normalize

    from seemax.analysis.figures.charts import Chart, Panel
    from seemax.analysis.figures.panels import Canvas
    from seemax.analysis.tables import Table
    from seemax.model.arrays import Real

_LINEAR_GAIN_PERCENT = 10  # A map of far larger gains has logarithmic colours above this.
_LARGE_GAIN_PERCENT = 100  # A map has those colours if its largest gain is above this.
_FAR_CELLS = 1e3  # The scale of equal cells goes on in a straight line for this many cells.
_MOST_LABELLED_CELLS = 8  # in a row
_DARK_BELOW = 0.55  # of the colour scale; text on such a cell is white


def _row_values(experiment: Experiment) -> list[float]:
    return list(map(float, experiment.curve_values))


def _scale_of_equal_cells(values: Real) -> tuple[Callable, Callable]:
    """A function from a value to the number of its cell, and the inverse of that function."""
    import numpy as np

    steps = np.diff(values) if len(values) > 1 else np.ones(1)
    far_below = values[0] - _FAR_CELLS * steps[0]
    far_above = values[-1] + _FAR_CELLS * steps[-1]
    known = np.array([far_below, *values, far_above])
    cells = np.array([-_FAR_CELLS, *range(len(values)), len(values) - 1 + _FAR_CELLS])
    return partial(np.interp, xp=known, fp=cells), partial(np.interp, xp=cells, fp=known)


def _set_up_axis(axis: Axis, set_scale: Callable[..., None], values: Real, chosen: str) -> None:
    """Set the scale and the ticks. Unless the user has `chosen` a scale, all cells are as wide."""
    from seemax.analysis.figures.axes import tick_each

    if chosen:
        set_scale(chosen)
    else:
        set_scale("function", functions=_scale_of_equal_cells(values))
    has_all_ticks = tick_each(axis, values)
    if not has_all_ticks and not chosen:
        stride = math.ceil(len(values) / _MOST_LABELLED_CELLS)
        tick_each(axis, values[::stride])


def _cell_borders(axis: Axis, values: Real) -> Real:
    """The borders of the cells around `values`. On the axis, each is halfway between two values."""
    import numpy as np

    places = axis.get_transform().transform(values)
    halves = np.diff(places) / 2 if len(values) > 1 else np.full(1, 0.5)
    inner_borders = places[:-1] + np.diff(places) / 2
    borders = [places[0] - halves[0], *inner_borders, places[-1] + halves[-1]]
    return axis.get_transform().inverted().transform(np.array(borders))


def _colour_scale(panel: Panel) -> Normalize:
    """The scale from values to colours. The maps of all methods share it."""
    from matplotlib.colors import Normalize, SymLogNorm

    known = [value for curve in panel.curves for value in curve.y if math.isfinite(value)]
    low, high = min(known, default=0), max(known, default=1)
    if panel.column == "gain" and high > _LARGE_GAIN_PERCENT:
        return SymLogNorm(_LINEAR_GAIN_PERCENT, vmin=low, vmax=high)
    return Normalize(low, high)


def _label_cells(axes: Axes, x: Real, y: Real, cells: Real, norm: Normalize) -> None:
    for (at_y, at_x), value in zip(product(y, x), cells.ravel(), strict=True):
        text = f"{value:,.0f}" if abs(value) >= 10 else f"{value:z.1f}"
        colour = "white" if math.isfinite(value) and norm(value) < _DARK_BELOW else "black"
        shown = text.replace("-", "\N{MINUS SIGN}") if math.isfinite(value) else "n/a"
        axes.text(at_x, at_y, shown, ha="center", va="center", size=6.5, color=colour)


def _draw_map(axes: Axes, chart: Chart, panel: Panel, method: str, map_count: int) -> None:
    import numpy as np
    from matplotlib.ticker import FuncFormatter

    from seemax.analysis.figures import curves, theme
    from seemax.analysis.figures.axes import plain, say_empty, set_range
    from seemax.analysis.figures.charts import literal

    experiment, look = chart.experiment, chart.experiment.look
    x, y = np.array(experiment.swept_values, dtype=float), np.array(_row_values(experiment))
    cells = np.full((len(y), len(x)), np.nan)
    for curve in panel.curves:
        if curve.point.method.name == method:
            cells[y == curve.point.curve] = curve.y

    _set_up_axis(axes.xaxis, axes.set_xscale, x, look.xscale)
    _set_up_axis(axes.yaxis, axes.set_yscale, y, look.yscale[0])
    x_borders = _cell_borders(axes.xaxis, x)
    y_borders = _cell_borders(axes.yaxis, y)
    norm = _colour_scale(panel)
    mesh = axes.pcolormesh(x_borders, y_borders, cells, norm=norm)
    if panel.column == "gain" and len(x) <= _MOST_LABELLED_CELLS:
        _label_cells(axes, x, y, cells, norm)
    if np.isnan(cells).all():
        say_empty(axes)
    axes.grid(visible=False)

    colour_label = theme.along(literal(panel.label, look.math), look.width, map_count)
    axes.figure.colorbar(mesh, ax=axes, format=FuncFormatter(plain), label=colour_label)
    usual = experiment.setting_words(str(experiment.curve_setting), tex=True)
    y_label = literal(look.ylabel[0], look.math) or usual
    axes.set_ylabel(theme.along(y_label, look.width, map_count))
    set_range(axes.set_ylim, look.ylim[0])
    points = [point for point in experiment.points if point.method.name == method]
    titles = axes.get_title(), curves.name_of(chart.results, points, {}).drawn_label
    axes.set_title(theme.across("\n".join(filter(None, titles)), look.width))


class Heatmap(Sweep):
    """Each curve of its chart is one row of a map."""

    horizontal_keys = ("xlim", "xscale")
    is_a_grid = True

    def check(self, experiment: Experiment) -> None:
        super().check(experiment)
        least = _row_values(experiment)[0]
        if experiment.look.yscale == ["log"] and least <= 0:
            raise InputError(
                f"yscale: log needs {experiment.curve_setting} above 0, not {least:g}."
            )

    def subject(self, experiment: Experiment) -> str:
        rows = in_a_sentence(experiment.setting_words(str(experiment.curve_setting)))
        return f"{super().subject(experiment)} and {rows}"

    def axis_names_the_measure(self, look: Look) -> bool:
        return True  # The colour bar does, and `ylabel` is for a setting.

    def out_of_sight(self, chart: Chart) -> Iterator[str]:
        import numpy as np

        from seemax.analysis.figures import sight

        experiment, look = chart.experiment, chart.experiment.look
        x, y = np.array(experiment.swept_values), np.array(_row_values(experiment))
        yield from sight.about_an_axis("xlim", "", look.xlim, [sight.OnAxis("the cells", x, x)])
        yield from sight.about_an_axis("ylim", "", look.ylim[0], [sight.OnAxis("the cells", y, y)])

    def draw(self, chart: Chart) -> Canvas:
        from seemax.analysis.figures.panels import new_canvas

        experiment = chart.experiment
        drawn = [curve.point for curve in chart.panels[0].curves] or experiment.points[:1]
        methods = dict.fromkeys(point.method.name for point in drawn)
        maps = list(product(chart.panels, methods))
        # The baseline's own gain is 0 everywhere, so that map is drawn only if there is no other.
        others = [
            (panel, method)
            for panel, method in maps
            if not (panel.column == "gain" and method == experiment.baseline)
        ]
        maps = others or maps
        canvas = new_canvas(chart, len(maps))
        for axes, (panel, method) in zip(canvas.axes, maps, strict=True):
            _draw_map(axes, chart, panel, method, len(maps))
        return canvas

    def csv_columns(self, chart: Chart) -> dict[str, Real]:
        """A map shows no intervals, so its CSV has none."""
        panels = []
        for panel in chart.panels:
            curves = [curve.without_interval() for curve in panel.curves]
            panels.append(replace(panel, curves=curves))
        return super().csv_columns(replace(chart, panels=panels))

    def table(self, chart: Chart) -> Table:
        from seemax.analysis import tables

        look = chart.experiment.look
        table = tables.of_panels(look.xlabel or chart.x_axis.label, chart.panels)
        [rows_label] = look.ylabel
        return table._replace(
            over_the_numbers=f"Rows of the map: {rows_label}" if rows_label else ""
        )
