"""Draw an experiment as one map for each column and method."""

from collections.abc import Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import Normalize, SymLogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from seemax.analysis.figures import series, theme
from seemax.analysis.figures.axes import (
    plain,
    say_empty,
    set_limits,
    tick_each,
)
from seemax.analysis.figures.series import Panel, literal
from seemax.analysis.samples import Measured
from seemax.model.arrays import Real
from seemax.settings.words import setting_words

_LINEAR_GAIN_PERCENT = 10  # A map of far larger gains has logarithmic colours above this.
_MOST_LABELLED_CELLS = 8  # in a row


def _cell_axis(axis: Axis, set_scale: Any, values: Real, chosen: str) -> Real:
    """The borders of the cells around `values`. Unless a scale is chosen, all are equally wide."""
    steps = np.diff(values) if len(values) > 1 else np.ones(1)
    if chosen:
        set_scale(chosen)
    else:
        far = 1e3  # cells; beyond the values the scale goes on in a straight line
        known = np.array([values[0] - far * steps[0], *values, values[-1] + far * steps[-1]])
        cells = np.array([-far, *range(len(values)), len(values) - 1 + far])
        maps = partial(np.interp, xp=known, fp=cells), partial(np.interp, xp=cells, fp=known)
        set_scale("function", functions=maps)
    if not tick_each(axis, values) and not chosen:
        tick_each(axis, values[:: -(-len(values) // 8)])
    places = axis.get_transform().transform(values)
    halves = np.diff(places) / 2 if len(values) > 1 else np.full(1, 0.5)
    edges = [places[0] - halves[0], *(places[:-1] + np.diff(places) / 2), places[-1] + halves[-1]]
    return axis.get_transform().inverted().transform(np.array(edges))


def _label_cells(axes: Axes, x: Real, y: Real, cells: Real, norm: Normalize) -> None:
    for (at_y, at_x), value in zip(product(y, x), cells.ravel(), strict=True):
        text = f"{value:,.0f}" if abs(value) >= 10 else f"{value:z.1f}"
        colour = "white" if np.isfinite(value) and norm(value) < 0.55 else "black"
        shown = text.replace("-", "\N{MINUS SIGN}") if np.isfinite(value) else "n/a"
        axes.text(at_x, at_y, shown, ha="center", va="center", size=6.5, color=colour)


def draw(experiment: Measured, panels: Sequence[Panel]) -> tuple[Figure, list[Axes]]:
    """One map for each column and method. A column's maps share one colour scale."""
    look, name = experiment.look, experiment.curve_setting or ""
    methods = list(dict.fromkeys(curve.point.scheme for curve in panels[0].curves))
    maps = [(panel, method) for panel in panels for method in methods]
    # The baseline's own gain is 0 everywhere.
    maps = [(p, m) for p, m in maps if (p.column, m) != ("gain", experiment.baseline)] or maps
    figure, all_axes = theme.new_figure(len(maps), literal(experiment.label, look.math), look.width)
    for axes, (panel, method) in zip(all_axes, maps, strict=True):
        rows = [curve for curve in panel.curves if curve.point.scheme == method]
        x, y = rows[0].x, np.array([curve.point.curve for curve in rows], dtype=float)
        x_edges = _cell_axis(axes.xaxis, axes.set_xscale, x, look.xscale)
        y_edges = _cell_axis(axes.yaxis, axes.set_yscale, y, look.yscale[0])
        known = np.concatenate([curve.y[np.isfinite(curve.y)] for curve in panel.curves])
        low, high = (known.min(), known.max()) if len(known) else (0, 1)
        cells = np.array([curve.y for curve in rows])
        norm = Normalize(low, high)
        if panel.column == "gain" and high > 10 * _LINEAR_GAIN_PERCENT:
            norm = SymLogNorm(_LINEAR_GAIN_PERCENT, vmin=low, vmax=high)
        mesh = axes.pcolormesh(x_edges, y_edges, cells, norm=norm)
        if panel.column == "gain" and len(x) <= _MOST_LABELLED_CELLS:
            _label_cells(axes, x, y, cells, norm)
        figure.colorbar(
            mesh,
            ax=axes,
            format=FuncFormatter(plain),
            label=theme.along(literal(panel.label, look.math), look.width, len(maps)),
        )
        if np.isnan(cells).all():
            say_empty(axes)
        axes.grid(visible=False)
        usual = setting_words(name, name in experiment.option_axes, tex=True)
        label = literal(look.ylabel[0], look.math) or usual
        axes.set_ylabel(theme.along(label, look.width, len(maps)))
        set_limits(axes.set_ylim, look.ylim[0])
        points = [point for point in experiment.points if point.scheme == method]
        titles = axes.get_title(), series.names(experiment, points, {})["drawn_label"]
        axes.set_title(theme.across("\n".join(filter(None, titles)), look.width))
    return figure, all_axes
