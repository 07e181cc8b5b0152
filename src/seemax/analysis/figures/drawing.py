"""Draw an experiment's `series`: lines with bands, distributions or heatmaps."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import Normalize, SymLogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator

from seemax.analysis import notes, tables
from seemax.analysis.figures import series, theme
from seemax.analysis.figures.series import Curve, Panel, literal
from seemax.analysis.samples import Measured
from seemax.errors import InputError
from seemax.model.arrays import Real
from seemax.settings.declarations import ABOUT
from seemax.settings.words import setting_words, value_words

_LINEAR_GAIN_PERCENT = 10  # A map of far larger gains has logarithmic colours above this.
_MOST_LABELLED_CELLS = 8  # in a row
_WIDE_RATIO = 20  # Times or shortfalls that differ by more get a log axis.


def _plain(value: float, _: object = None) -> str:
    return f"{value:g}".replace("-", "\N{MINUS SIGN}")


def _spans_decades(values: Real) -> bool:
    is_wide = len(values) > 2 and values[0] > 0 and values[-1] >= 8 * values[0]
    return bool(is_wide and np.median(values) < 0.3 * values[-1])


def _scale_x(axes: Axes, values: Real, chosen: str) -> None:
    if not chosen and values[0] == 0 and _spans_decades(values[1:]):
        axes.set_xscale("symlog", linthresh=values[1], linscale=0.5)
        axes.set_xlim(-0.25 * values[1], 1.35 * values[-1])
    else:
        axes.set_xscale(chosen or ("log" if _spans_decades(values) else "linear"))


def _tick_each(axis: Axis, values: Real) -> bool:
    """A tick at each swept value, if they have room."""
    places = axis.get_transform().transform(values)
    has_room = len(values) == 1 or np.diff(places).min() >= 0.08 * np.ptp(places)
    if has_room:
        axis.set_ticks(values, [_plain(value) for value in values])
        axis.set_minor_locator(NullLocator())
    return has_room


def _ensure_numbers(axis: Axis) -> None:
    """A logarithmic scale has its numbers at powers of ten, and a narrow range may hold none."""
    low, high = sorted(axis.get_view_interval())
    in_sight = [tick for tick in axis.get_majorticklocs() if low <= tick <= high]
    is_chosen = isinstance(axis.get_major_locator(), FixedLocator | NullLocator)
    if len(in_sight) < 2 and not is_chosen and axis.get_scale() != "linear":
        axis.set(major_locator=MaxNLocator(5, steps=[1, 2, 5, 10]), minor_locator=NullLocator())
        axis.set_major_formatter(FuncFormatter(_plain))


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
            f"{_plain(values[end])} {unit}"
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
            axes.yaxis.set_major_formatter(FuncFormatter(_plain))
        return
    # An interval may reach past the ends of a share.
    if "share" in panel.column or panel.column == "outage":
        axes.set_ylim(top=min(max(axes.get_ylim()[1], 0.01), 1.04))
    if values.min() >= 0:
        axes.set_ylim(bottom=-0.03 * axes.get_ylim()[1])


def _say_empty(axes: Axes) -> None:
    note = "No values to draw: see results/summary.csv"
    axes.text(0.5, 0.5, note, transform=axes.transAxes, ha="center", wrap=True)


def _set_limits(set_limits: Any, limits: Sequence[float | None]) -> None:
    if any(limit is not None for limit in limits):
        set_limits(*limits)


def _draw_lines(experiment: Measured, panels: Sequence[Panel]) -> tuple[Figure, list[Axes]]:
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
            _say_empty(axes)
        elif look.yscale[k]:
            axes.set_yscale(look.yscale[k])
        else:
            _usual_y_axis(axes, panel, values)
        label = literal(look.ylabel[k], look.math) or literal(panel.label, look.math)
        axes.set_ylabel(theme.along(label, look.width, len(panels)))
        _set_limits(axes.set_ylim, look.ylim[k])

    if x_panel:
        _name_the_ends(all_axes[0], experiment)
    if experiment.kind in ("sweep", "optimality") and not x_panel:
        values = panels[0].curves[0].x
        _scale_x(axes, values, look.xscale)
        _tick_each(axes.xaxis, values)
    elif look.xscale == "log":
        axes.set_xscale("log")
    elif experiment.kind == "convergence":
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    return figure, all_axes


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
    if not _tick_each(axis, values) and not chosen:
        _tick_each(axis, values[:: -(-len(values) // 8)])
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


def _draw_heatmaps(experiment: Measured, panels: Sequence[Panel]) -> tuple[Figure, list[Axes]]:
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
            format=FuncFormatter(_plain),
            label=theme.along(literal(panel.label, look.math), look.width, len(maps)),
        )
        if np.isnan(cells).all():
            _say_empty(axes)
        axes.grid(visible=False)
        usual = setting_words(name, name in experiment.option_axes, tex=True)
        label = literal(look.ylabel[0], look.math) or usual
        axes.set_ylabel(theme.along(label, look.width, len(maps)))
        _set_limits(axes.set_ylim, look.ylim[0])
        points = [point for point in experiment.points if point.scheme == method]
        titles = axes.get_title(), series.names(experiment, points, {})["drawn_label"]
        axes.set_title(theme.across("\n".join(filter(None, titles)), look.width))
    return figure, all_axes


def _own_words(experiment: Measured) -> str:
    look, labels = experiment.look, (point.label for point in experiment.points)
    axes = (
        experiment.setting,
        experiment.curve_setting or "",
        *(str(p.curve) for p in experiment.points),
    )
    return "".join(
        [
            experiment.label,
            look.xlabel,
            *look.ylabel,
            *look.legend.values(),
            *labels,
            *axes,
            *experiment.measures.values(),
        ]
    )


def draw(experiment: Measured) -> Figure:
    theme.apply(_own_words(experiment))
    look, panels, is_map = experiment.look, series.panels(experiment), experiment.kind == "heatmap"
    figure, all_axes = (_draw_heatmaps if is_map else _draw_lines)(experiment, panels)
    usual = series.x_axis(experiment, tex=True)[1]
    if experiment.x:
        usual = literal(series.column_panel(experiment, experiment.x).label, look.math)
    elif experiment.kind == "cdf":
        usual = literal(usual, look.math)
    all_axes[-1].set_xlabel(theme.across(literal(look.xlabel, look.math) or usual, look.width))
    _set_limits(all_axes[-1].set_xlim, look.xlim)
    for axes in figure.axes:
        _ensure_numbers(axes.xaxis)
        _ensure_numbers(axes.yaxis)
    entries = [(line, str(line.get_label())) for line in all_axes[0].lines if line.get_gid()]
    remarks = [literal(note, look.math) for note in notes.notes(experiment) if look.footnotes]
    theme.add_footer(figure, entries, remarks)
    return figure


def render(experiment: Measured, suffixes: Sequence[str]) -> list[bytes]:
    """The figure in each format. A `.csv` and a `.tex` hold the numbers that are drawn."""
    if list(suffixes) == [".tex"]:
        return [tables.as_latex(experiment).encode()]
    table = series.as_csv(experiment, series.tabulated(experiment)).encode()
    try:
        figure = draw(experiment)
        return [table if suffix == ".csv" else theme.render(figure, suffix) for suffix in suffixes]
    except ValueError as error:
        if not (experiment.look.math and "Parse" in str(error)):
            raise
        raise InputError(
            f"Experiment '{experiment.name}' has math that Matplotlib cannot read. Correct it, or "
            f"remove 'math: true'.{error}"
        ) from None
