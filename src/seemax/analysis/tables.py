"""A figure's numbers as a table, for the page and for LaTeX."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seemax.analysis.figures.charts import Chart, Curve, Panel
from seemax.analysis.rounding import told_apart, with_interval


class Table(NamedTuple):
    headings: list[str]  # The first column says where a row is, and the others hold its numbers.
    groups: list[tuple[str, list[list[str]]]]  # each curve's label, and its rows
    over_the_numbers: str = ""  # an axis label that no heading has


def _estimate(curve: Curve, x: float) -> str:
    """The curve's value at `x` with its interval, as the text of one cell."""
    index = np.searchsorted(curve.x, x)
    if index == len(curve.x) or curve.x[index] != x:
        return "-"
    half_width = np.nan if curve.half_width is None else curve.half_width[index]
    ends = None if curve.ends is None else tuple(curve.ends[:, index])
    return with_interval(curve.y[index], half_width, ends)


def of_panels(x_heading: str, panels: Sequence[Panel]) -> Table:
    """A group of rows for each curve, and a column for each panel."""
    groups = []
    for curves in zip(*(panel.curves for panel in panels), strict=True):
        all_x = np.unique(np.concatenate([curve.x for curve in curves]))
        named = zip(told_apart(all_x.tolist()), all_x, strict=True)
        rows = [[text, *(_estimate(curve, x) for curve in curves)] for text, x in named]
        groups.append((curves[0].name.label, rows))
    return Table([x_heading, *(panel.label for panel in panels)], groups)


def of_chart(chart: Chart) -> Table:
    """The chart's table. Its headings are the labels of the figure's axes, or the user's own."""
    look, along = chart.experiment.look, chart.along
    own_labels = [(one.column, label) for one, label in zip(chart.panels, look.ylabel, strict=True)]
    if along:  # Its column may be that of a panel too, and then has two labels.
        own_labels.append((along.column, look.xlabel))
    panels = []
    for panel in chart.tabulated:
        labels = (label for column, label in own_labels if column == panel.column and label)
        panels.append(replace(panel, label="; ".join(labels) or panel.label))
    x_heading = chart.x_axis.label
    if look.xlabel and not along:
        x_heading = look.xlabel
    return of_panels(x_heading, panels)
