"""The cumulative distribution function (CDF) of one measure over the realisations."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from seemax.experiment.definition import Experiment
from seemax.experiment.figure_keys import Look
from seemax.kinds import Kind, distribution_in_words, plotted_values, the_one_measure

if TYPE_CHECKING:
    from seemax.analysis.figures.charts import Chart
    from seemax.analysis.figures.panels import Canvas
    from seemax.analysis.gathering import Results
    from seemax.analysis.tables import Table
    from seemax.model.arrays import Real

_TABULATED_PERCENTILES = (5, 25, 50, 75, 95)
_MOST_MARKERS = 6  # on a curve, which has a step for each realisation


class Cdf(Kind):
    element = "curve"

    def check(self, experiment: Experiment) -> None:
        the_one_measure(experiment)

    def subject(self, experiment: Experiment) -> str:
        return distribution_in_words(experiment)

    def how_to_read(self, experiment: Experiment) -> Iterable[str]:
        return []

    def axis_names_the_measure(self, look: Look) -> bool:
        return not look.xlabel

    def chart(self, results: Results) -> Chart:
        import numpy as np

        from seemax.analysis.figures import curves
        from seemax.analysis.figures.charts import Chart, Curve, Panel, XAxis, literal

        experiment, found = results.experiment, []
        for point, name in curves.each_point(results):
            x, counts = np.unique(plotted_values(results, point), return_counts=True)
            shares = np.cumsum(counts) / counts.sum()
            found.append(Curve(name, [point], x, shares))
        measure = the_one_measure(experiment)
        label = curves.axis_label(experiment, measure)
        x_axis = XAxis(measure, label, literal(label, experiment.look.math))
        return Chart(results, x_axis, [Panel("cdf", "Share of realisations at or below", found)])

    def out_of_sight(self, chart: Chart) -> Iterator[str]:
        import numpy as np

        from seemax.analysis.figures import sight

        look, on_x, on_y = chart.experiment.look, [], []
        for curve in chart.panels[0].curves:
            values = plotted_values(chart.results, curve.point)
            shares = curve.y[np.searchsorted(curve.x, values)]
            on_x.append(sight.OnAxis(curve.name.label, values))
            on_y.append(sight.OnAxis(curve.name.label, shares))
        yield from sight.about_an_axis("xlim", look.xscale, look.xlim, on_x)
        yield from sight.about_an_axis("ylim", look.yscale[0], look.ylim[0], on_y)

    def draw(self, chart: Chart) -> Canvas:
        import numpy as np

        from seemax.analysis.figures import lines

        [panel] = chart.panels
        rising = []
        for curve in panel.curves:  # Each curve rises from 0 at its least value.
            least = curve.x[0]
            rising.append(replace(curve, x=np.append(least, curve.x), y=np.append(0, curve.y)))
        chart = replace(chart, panels=[replace(panel, curves=rising)])
        return lines.draw(chart, _MOST_MARKERS, drawstyle="steps-post")

    def csv_columns(self, chart: Chart) -> dict[str, Real]:
        """Each curve has its share at every value that any curve has."""
        import numpy as np

        from seemax.analysis.figures.charts import all_x

        x = all_x(chart.panels)
        columns = {chart.x_axis.key: x}
        for curve in chart.panels[0].curves:
            before_the_first = 0 if len(curve.x) else np.nan
            shares = np.append(before_the_first, curve.y)
            steps_passed = np.searchsorted(curve.x, x, side="right")
            columns[curve.name.key] = shares[steps_passed]
        return columns

    def table(self, chart: Chart) -> Table:
        from seemax.analysis.tables import Table

        look, groups = chart.experiment.look, []
        [y_label] = look.ylabel
        for curve in chart.panels[0].curves:
            rows = []
            for percent in _TABULATED_PERCENTILES:
                value = curve.x[curve.y.searchsorted(percent / 100)]
                place = percent / 100 if y_label else percent  # The user's label is for a share.
                rows.append([f"{place:g}", f"{value:.3g}"])
            groups.append((curve.name.label, rows))
        return Table([y_label or "Percentile", look.xlabel or chart.x_axis.label], groups)
