"""The distribution of one measure for each method and swept value, as violins by seaborn."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from seemax.experiment.definition import Experiment
from seemax.experiment.points import Point
from seemax.kinds import Kind, distribution_in_words, plotted_values, the_one_measure
from seemax.settings.words import in_a_sentence

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from seemax.analysis.figures.charts import Chart, Curve, Panel
    from seemax.analysis.figures.panels import Canvas
    from seemax.analysis.gathering import Results
    from seemax.analysis.tables import Table
    from seemax.model.arrays import Real

# The numbers of a violin: its column in the CSV, its heading in a table, and its percentile.
_NUMBERS = (
    ("min", "Least", 0),
    ("q1", "Lower quartile", 25),
    ("median", "Median", 50),
    ("q3", "Upper quartile", 75),
    ("max", "Greatest", 100),
)


def _percentiles(results: Results, percent: float) -> list[Curve]:
    import numpy as np

    from seemax.analysis.averages import Average
    from seemax.analysis.figures import curves

    def of_a_point(point: Point) -> Average:
        values = plotted_values(results, point)
        return Average(np.percentile(values, percent) if len(values) else np.nan)

    found = curves.along_the_sweep(results, of_a_point)
    return [curve.without_interval() for curve in found]


def _five_numbers(chart: Chart) -> list[Panel]:
    """One panel for each of a violin's five numbers, with the curves that the chart has."""
    from seemax.analysis.figures.charts import Panel

    keys, panels = {curve.name.key for curve in chart.panels[0].curves}, []
    for column, heading, percent in _NUMBERS:
        curves = [one for one in _percentiles(chart.results, percent) if one.name.key in keys]
        panels.append(Panel(column, heading, curves))
    return panels


def _set_scale(axes: Axes, scale: str, drawn: Sequence[Real]) -> None:
    """Set the vertical scale before drawing, because seaborn estimates a density on that scale.

    A linear scale is in units of the largest value, because the squares of 1e200 would overflow.
    """
    from seemax.analysis.statistics import size_of

    sizes = [size_of(values) for values in drawn if len(values)]
    if scale == "log" and sizes:
        axes.set_yscale("log")
    else:
        size = max(sizes, default=1)
        axes.set_yscale("function", functions=(lambda y: y / size, lambda y: y * size))


def _draw_violin(axes: Axes, x: float, width: float, values: Real, style: dict[str, Any]) -> None:
    import numpy as np
    import seaborn

    seaborn.violinplot(
        x=np.full(len(values), x),
        y=values,
        ax=axes,
        orient="x",
        native_scale=True,
        width=width,
        cut=0,  # No violin reaches beyond the values that occurred.
        inner=None,
        color=tuple(style["facecolor"]),
        saturation=1,
        linecolor=tuple(style["edgecolor"]),
        linewidth=style["linewidth"],
        hatch=style["hatch"],
    )


class Violin(Kind):
    """Its chart has the medians. The violins themselves come from the tidy table."""

    horizontal_keys = ()
    element = "violin"

    def check(self, experiment: Experiment) -> None:
        the_one_measure(experiment)

    def subject(self, experiment: Experiment) -> str:
        subject = distribution_in_words(experiment)
        setting = in_a_sentence(experiment.setting_words(experiment.setting))
        return f"{subject}, against {setting}" if experiment.has_a_sweep else subject

    def how_to_read(self, experiment: Experiment) -> Iterator[str]:
        yield "A violin's outline is a smoothed density, from the least value to the greatest."
        yield "Its bar spans the middle half of the values, and its dot is their median."

    def chart(self, results: Results) -> Chart:
        from seemax.analysis.figures import curves
        from seemax.analysis.figures.charts import Chart, Panel

        experiment = results.experiment
        label = curves.axis_label(experiment, the_one_measure(experiment))
        medians = Panel("median", label, _percentiles(results, 50))
        return Chart(results, curves.swept_axis(experiment), [medians])

    def out_of_sight(self, chart: Chart) -> Iterable[str]:
        import numpy as np

        from seemax.analysis.figures import sight

        look, on_y = chart.experiment.look, []
        for curve in chart.panels[0].curves:
            values = np.concatenate(
                [plotted_values(chart.results, point) for point in curve.points]
            )
            on_y.append(sight.OnAxis(curve.name.label, values))
        return sight.about_an_axis("ylim", look.yscale[0], look.ylim[0], on_y)

    def draw(self, chart: Chart) -> Canvas:
        from matplotlib.patches import Patch

        from seemax.analysis.figures import theme
        from seemax.analysis.figures.axes import tick_labels
        from seemax.analysis.figures.bars import side_by_side
        from seemax.analysis.figures.panels import finish_panel, new_canvas, on_scale

        experiment, canvas = chart.experiment, new_canvas(chart, panels=1)
        [axes] = canvas.axes
        [scale] = experiment.look.yscale
        curves = chart.panels[0].curves
        drawn = {}  # the values of each violin, by the number of its point
        for curve in curves:
            for point in curve.points:
                values = plotted_values(chart.results, point)
                drawn[point.number] = values[values > 0] if scale == "log" else values
        _set_scale(axes, scale, list(drawn.values()))

        styles = theme.area_styles(curves, experiment.studys_methods)
        offsets, width = side_by_side(len(curves))
        _least, *quartiles, _greatest = _five_numbers(chart)
        for index, curve in enumerate(curves):
            style = styles[curve.name.key]
            places = [group + offsets[index] for group in range(len(curve.points))]
            for x, point in zip(places, curve.points, strict=True):
                if len(drawn[point.number]):
                    _draw_violin(axes, x, width, drawn[point.number], style)
            low, middle, high = (on_scale(one.curves[index].y, scale) for one in quartiles)
            axes.vlines(places, low, high, color="black", linewidth=1.6, zorder=3)
            axes.plot(
                places, middle, "o", color="black", markerfacecolor="white", markersize=3, zorder=4
            )
            canvas.legend.append((Patch(**style), curve.name.drawn_label))

        group_count = len(experiment.swept_values)
        axes.set_xticks(range(group_count), tick_labels(experiment.swept_values))
        axes.set_xlim(-0.5, group_count - 0.5)
        axes.grid(visible=False, axis="x")
        finish_panel(canvas, chart, 0, list(drawn.values()))
        return canvas

    def csv_columns(self, chart: Chart) -> dict[str, Real]:
        from seemax.analysis.figures.charts import columns_by_x

        return columns_by_x(chart.x_axis.key, _five_numbers(chart))

    def table(self, chart: Chart) -> Table:
        from seemax.analysis import tables

        look = chart.experiment.look
        table = tables.of_panels(look.xlabel or chart.x_axis.label, _five_numbers(chart))
        return table._replace(over_the_numbers=look.ylabel[0] or chart.panels[0].label)
