"""A measure with many values, such as a beam pattern: its mean at each position."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from seemax.errors import InputError, listed
from seemax.experiment.definition import Experiment
from seemax.experiment.points import Point
from seemax.kinds import Kind

if TYPE_CHECKING:
    from pandas import Series

    from seemax.analysis.figures.charts import Chart, Panel
    from seemax.analysis.figures.panels import Canvas
    from seemax.analysis.gathering import Results
    from seemax.model.arrays import Real

_MOST_MARKERS = 8  # on a line, which may have hundreds of positions


def _profiles(results: Results, point: Point, measure: str) -> list[Series]:
    """The measure's Series in each realisation that has one. Its index holds the positions."""
    import pandas as pd

    cells = results.cells(point, measure)
    cells = cells[pd.notna(cells)]
    if not all(isinstance(cell, pd.Series) for cell in cells):
        experiment = results.experiment
        raise InputError(
            f"Experiment '{experiment.name}': the measure {measure} returns one number, but kind: "
            f"{experiment.kind.name} needs many. Return a mapping from position to number, such "
            "as {0: 1.5, 10: 0.7}, or choose another kind."
        )
    return list(cells)


def _by_position(profiles: Sequence[Series]) -> tuple[Real, list[Real]]:
    """The positions in rising order, and the values that the realisations have at each."""
    import numpy as np

    if not profiles:
        return np.empty(0), []
    positions = np.concatenate([profile.index.to_numpy() for profile in profiles])
    values = np.concatenate([profile.to_numpy() for profile in profiles])
    order = np.argsort(positions, kind="stable")
    distinct, starts = np.unique(positions[order], return_index=True)
    return distinct, np.split(values[order], starts[1:])


def _panel(results: Results, measure: str) -> Panel:
    import numpy as np

    from seemax.analysis.figures import curves
    from seemax.analysis.figures.charts import Curve, Panel
    from seemax.analysis.statistics import mean_and_ci95

    found, lowest = [], 0.0
    for point, name in curves.each_point(results):
        positions, by_position = _by_position(_profiles(results, point, measure))
        pairs = [mean_and_ci95(values) for values in by_position]
        means, half_widths = np.reshape(pairs, (-1, 2)).T  # The shape holds without positions too.
        found.append(Curve(name, [point], positions, means, half_widths))
        lowest = min(lowest, curves.lowest_possible(by_position))
    column = f"{measure}_mean"
    return Panel(column, curves.axis_label(results.experiment, column), found, lowest)


def _position_label(results: Results) -> str:
    """The name of a Series' index, if the measure gave it one."""
    experiment = results.experiment
    for point in experiment.answers:
        for profile in _profiles(results, point, experiment.shown_measures[0]):
            return profile.index.name or "Position"
    return "Position"


def _about_gaps(results: Results, measure: str) -> Iterator[str]:
    """A note on realisations that lack some positions. Another note counts those that lack all."""
    import numpy as np

    from seemax.analysis import phrases
    from seemax.analysis.figures import curves

    parts = []
    for point, name in curves.each_point(results):
        profiles = _profiles(results, point, measure)
        positions, by_position = _by_position(profiles)
        counts = np.array([np.sum(~np.isnan(values)) for values in by_position])
        have_gaps = counts < len(profiles)
        if have_gaps.any():
            fewest, total = counts.min(), results.count(point)
            where = phrases.places(positions[have_gaps].tolist())
            parts.append(f"as few as {fewest:,} of {total:,} for {name.label} at {where}")
    if parts:
        words = results.experiment.words(measure, with_unit=False)
        yield (
            f"Some realisations have no value of {words} at some positions, and are left out "
            f"there. So the mean is over {'; '.join(parts)}."
        )


class Profile(Kind):
    def check(self, experiment: Experiment) -> None:
        own_means = {f"{name}_mean" for name in experiment.measures}
        if not set(experiment.columns) <= own_means:
            raise InputError(
                f"kind: {self.name} needs 'plot: NAME', for a measure of your own that returns a "
                "mapping from position to number."
            )

    def subject(self, experiment: Experiment) -> str:
        labels = [experiment.measures[name] for name in experiment.shown_measures]
        return f"The mean of {listed(labels)} at each position"

    def chart(self, results: Results) -> Chart:
        from seemax.analysis.figures.charts import Chart, XAxis, literal

        experiment, label = results.experiment, _position_label(results)
        panels = [_panel(results, measure) for measure in experiment.shown_measures]
        x_axis = XAxis("position", label, literal(label, experiment.look.math))
        return Chart(results, x_axis, panels)

    def notes(self, results: Results) -> Iterator[str]:
        for measure in results.experiment.shown_measures:
            if results.has_many_values(measure):
                yield from _about_gaps(results, measure)

    def draw(self, chart: Chart) -> Canvas:
        from seemax.analysis.figures import lines

        canvas = lines.draw(chart, _MOST_MARKERS)
        positions = (x for panel in chart.panels for curve in panel.curves for x in curve.x)
        if all(x.is_integer() for x in positions) and chart.experiment.look.xscale != "log":
            canvas.axes[-1].locator_params("x", integer=True)  # as for subcarriers
        return canvas
