"""Means with their intervals, against the swept setting. Without a sweep, they are bars."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar

from seemax.errors import InputError, listed
from seemax.experiment.definition import Experiment
from seemax.kinds import Kind
from seemax.settings.words import capitalised, in_a_sentence, unit_of, value_words

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from seemax.analysis.figures.charts import Chart
    from seemax.analysis.figures.panels import Canvas
    from seemax.analysis.gathering import Results


def _has_bars(experiment: Experiment) -> bool:
    """Whether the figure has bars. Any key for the horizontal scale rules bars out."""
    look = experiment.look
    has_a_range = any(end is not None for end in look.xlim)
    return not (experiment.has_a_sweep or experiment.x or look.xscale or has_a_range)


def _name_the_ends(axes: Axes, chart: Chart) -> None:
    """Write the swept value at both ends of the longest line, because with `x` no axis shows it."""
    import numpy as np

    from seemax.analysis.figures.axes import plain
    from seemax.analysis.figures.charts import literal
    from seemax.analysis.figures.lines import visible_places

    experiment = chart.experiment
    top_panel = 0
    curve_count = len(chart.panels[top_panel].curves)
    all_places = [visible_places(chart, top_panel, index) for index in range(curve_count)]
    if len(experiment.swept_values) < 2 or not all_places:
        return
    x, y = max(all_places, key=lambda places: np.isfinite(places).all(axis=0).sum())
    visible = np.flatnonzero(np.isfinite(y))
    is_option = experiment.setting in experiment.option_axes
    unit = unit_of(experiment.setting, is_option)
    first_and_last = {*visible[:1], *visible[-1:]}  # A line may have one point, or none.
    for index in first_and_last:
        value = experiment.swept_values[index]
        if unit:
            text = f"{plain(value)} {unit}"
        else:
            text = value_words(experiment.setting, value, is_option)
        if index == visible[-1]:
            offset_pt, side = (-4, -11), "right"
        else:
            offset_pt, side = (5, -9), "left"
        place = x[index], y[index]
        axes.annotate(
            literal(text), place, offset_pt, textcoords="offset points", size=6.5, ha=side
        )


class Sweep(Kind):
    horizontal_keys: ClassVar[tuple[str, ...]] = ("x", "xlim", "xscale")

    def check(self, experiment: Experiment) -> None:
        least = experiment.swept_values[0]
        if experiment.look.xscale == "log" and not experiment.x and least <= 0:
            raise InputError(f"xscale: log needs {experiment.setting} above 0, not {least:g}.")

    def plotted_in_words(self, experiment: Experiment) -> str:
        names = [experiment.words(column, with_unit=False) for column in experiment.columns]
        return capitalised(listed(names))

    def subject(self, experiment: Experiment) -> str:
        plotted = self.plotted_in_words(experiment)
        if _has_bars(experiment):
            return f"{plotted}, for each method"
        against = in_a_sentence(experiment.setting_words(experiment.setting))
        if experiment.x:
            against = f"{experiment.words(experiment.x, with_unit=False)}, as the {against} varies"
        return f"{plotted} against {against}"

    def how_to_read(self, experiment: Experiment) -> Iterator[str]:
        if experiment.look.bands and not self.is_a_grid:
            has_bands = experiment.has_a_sweep and not experiment.x
            yield f"{'Bands' if has_bands else 'Error bars'} are 95% intervals."
        if set(experiment.shown_measures) & set(experiment.measures):
            yield "A measure of your own is shown as its mean."

    def chart(self, results: Results) -> Chart:
        from seemax.analysis.figures import curves
        from seemax.analysis.figures.charts import Chart

        experiment = results.experiment
        panels = [curves.column_panel(results, column) for column in experiment.columns]
        along = curves.column_panel(results, experiment.x) if experiment.x else None
        return Chart(results, curves.swept_axis(experiment), panels, along)

    def draw(self, chart: Chart) -> Canvas:
        import numpy as np

        from seemax.analysis.figures import bars, lines
        from seemax.analysis.figures.axes import scale_x, tick_each

        experiment = chart.experiment
        if _has_bars(experiment):
            return bars.draw(chart)
        canvas = lines.draw(chart)
        top, bottom = canvas.axes[0], canvas.axes[-1]
        if chart.along:
            _name_the_ends(top, chart)
        else:
            values = np.array(experiment.swept_values, dtype=float)
            scale_x(bottom, values, experiment.look.xscale)
            tick_each(bottom.xaxis, values)
        return canvas
