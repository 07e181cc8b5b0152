"""Notes on what an axis cannot show: values not above 0 on a log axis, or outside its range."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from seemax.analysis import phrases
from seemax.analysis.figures.charts import Chart, Panel
from seemax.experiment.figure_keys import AxisRange
from seemax.model.arrays import Real
from seemax.settings.words import in_a_sentence

_FEW_POINTS = 3  # A note names up to this many, even if they are a whole curve.
_NOT_POSITIVE = "the value is not above 0"


class OnAxis(NamedTuple):
    """What one curve puts on an axis."""

    label: str
    values: Real
    places: Real | None = None  # the x of each value. Without them, the values are realisations.


def _named(curves: Sequence[OnAxis], are_hidden: Sequence[np.ndarray]) -> str:
    """The hidden values of all curves, in words. The text is empty if no value is hidden."""
    parts = []
    for curve, is_hidden in zip(curves, are_hidden, strict=True):
        if not is_hidden.any():
            continue
        if curve.places is None:
            parts.append(f"{is_hidden.sum():,} of {len(is_hidden):,} for {curve.label}")
        elif is_hidden.all() and len(is_hidden) > _FEW_POINTS:
            parts.append(f"all of {curve.label}")
        else:
            parts.append(f"{curve.label} at {phrases.places(curve.places[is_hidden].tolist())}")
    return phrases.short_list(parts, rest="and some of further curves")


def _are_outside(values: Real, axis_range: AxisRange) -> np.ndarray:
    first, second = axis_range
    ends = -np.inf if first is None else first, np.inf if second is None else second
    return (values < min(ends)) | (values > max(ends))  # The range may reverse the axis.


def about_an_axis(
    key: str,
    scale: str,
    axis_range: AxisRange,
    curves: Sequence[OnAxis],
    cause: str = _NOT_POSITIVE,
) -> Iterator[str]:
    """Notes on the values that one axis leaves out.

    `key` is xlim or ylim. `cause` says why a value can be 0.
    """
    noun = "realisations" if any(curve.places is None for curve in curves) else "points"
    is_log = scale == "log"
    not_positive = [is_log & (curve.values <= 0) for curve in curves]
    if named := _named(curves, not_positive):
        yield f"The log axis leaves out the {noun} where {cause}: {named}."
    outside = [
        _are_outside(curve.values, axis_range) & ~is_named
        for curve, is_named in zip(curves, not_positive, strict=True)
    ]
    if named := _named(curves, outside):
        yield f"These {noun} lie outside {key}: {named}."


def _cause_of_a_zero(chart: Chart, panel: Panel | None) -> str:
    if panel is None or panel.column != "outage":
        return _NOT_POSITIVE
    counts = {chart.results.count(point) for point in chart.experiment.listed_points}
    draws = " or ".join(f"{count:,}" for count in sorted(counts))
    return f"there was no outage in {draws} draws"


def about_x(chart: Chart) -> Iterator[str]:
    look, cause = chart.experiment.look, _cause_of_a_zero(chart, chart.along)
    for panel in chart.panels:
        curves = []
        for index, curve in enumerate(panel.curves):
            shown = chart.has_a_place(panel, index) & (curve.level_of is None)
            values = chart.horizontal(panel, index)
            curves.append(OnAxis(curve.name.label, values[shown], curve.x[shown]))
        yield from about_an_axis("xlim", look.xscale, look.xlim, curves, cause)


def about_y(chart: Chart) -> Iterator[str]:
    look = chart.experiment.look
    for panel, scale, axis_range in zip(chart.panels, look.yscale, look.ylim, strict=True):
        curves = [OnAxis(curve.name.label, curve.y, curve.x) for curve in panel.curves]
        for note in about_an_axis(
            "ylim", scale, axis_range, curves, _cause_of_a_zero(chart, panel)
        ):
            yield f"{panel.label}: {in_a_sentence(note)}" if len(chart.panels) > 1 else note


def about_both_axes(chart: Chart) -> list[str]:
    """Each note once. The panels share the horizontal axis, and so often its note too."""
    return list(dict.fromkeys([*about_x(chart), *about_y(chart)]))
