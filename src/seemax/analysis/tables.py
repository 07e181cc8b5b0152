"""A figure's numbers as a table, for the page and for LaTeX."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seemax.analysis.figures import series
from seemax.analysis.rounding import with_interval
from seemax.analysis.samples import Measured

_PERCENTILES = (5, 25, 50, 75, 95)


class Table(NamedTuple):
    headings: list[str]
    groups: list[tuple[str, list[list[str]]]]  # each curve's label, and its rows


def _estimate(curve: series.Curve, k: int) -> str:
    half_width = np.nan if curve.half_width is None else curve.half_width[k]
    limits = None if curve.limits is None else tuple(curve.limits[:, k])
    return with_interval(curve.y[k], half_width, limits)


def _percentiles(curve: series.Curve) -> list[list[str]]:
    if not len(curve.x):
        return [[str(percent), "-"] for percent in _PERCENTILES]
    return [[str(k), f"{curve.x[np.searchsorted(curve.y, k / 100)]:.3g}"] for k in _PERCENTILES]


def table_of(experiment: Measured, panels: Sequence[series.Panel] = ()) -> Table:
    """Of the `panels`, or else of all that the figure shows."""
    if experiment.kind == "heatmap":  # It draws no intervals, but its numbers have them.
        experiment = replace(experiment, kind="sweep")
    panels, x_label = panels or series.tabulated(experiment), series.x_axis(experiment)[1]
    if experiment.kind == "cdf":
        groups = [(curve.label, _percentiles(curve)) for curve in panels[0].curves]
        return Table(["Percentile", x_label], groups)
    groups = []
    for curves in zip(*(panel.curves for panel in panels), strict=True):
        rows = [[f"{x:g}", *(_estimate(c, k) for c in curves)] for k, x in enumerate(curves[0].x)]
        groups.append((curves[0].label, rows))
    return Table([x_label, *(panel.label for panel in panels)], groups)
