"""What a figure shows, as numbers and words. The drawing, its CSV and its tables all read this."""

from __future__ import annotations

import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from seemax.analysis.gathering import Results
from seemax.experiment.definition import Experiment
from seemax.experiment.points import Point
from seemax.model.arrays import Real


class CurveName(NamedTuple):
    key: str  # its column in the CSV
    label: str  # plain text, for tables and notes
    drawn_label: str  # the same for Matplotlib, perhaps with symbols in TeX


@dataclass(frozen=True, eq=False)
class Curve:
    """One line of a figure. Each array has one entry for each x, and NaN stands for no value."""

    name: CurveName
    points: Sequence[Point]  # the points that the curve is made from
    x: Real
    y: Real
    half_width: Real | None = None  # of the 95% interval
    ends: Real | None = None  # (2, x): that interval's ends, where it is not centred on y
    level_of: str | None = None  # for an optimum or an upper bound: the key of its curve

    @property
    def point(self) -> Point:
        return self.points[0]

    def without_interval(self) -> Curve:
        return replace(self, half_width=None, ends=None)


@dataclass(frozen=True)
class Panel:
    column: str
    label: str
    curves: list[Curve]  # All panels of a chart have the same curves, in the same order.
    # The quantity cannot leave this range, so its intervals are drawn only within it.
    lowest: float = -np.inf
    highest: float = np.inf
    may_span_decades: bool = False  # If it does, it gets a log axis without being asked.


class XAxis(NamedTuple):
    key: str  # the first column of the CSV
    label: str
    drawn_label: str


@dataclass(frozen=True)
class Chart:
    results: Results
    x_axis: XAxis
    panels: list[Panel]
    along: Panel | None = None  # With the key `x`, these values are on the horizontal axis.

    @property
    def experiment(self) -> Experiment:
        return self.results.experiment

    @property
    def tabulated(self) -> list[Panel]:
        """The panels of the tables. The panel `along` comes first, unless it is drawn as well."""
        if self.along is None or self.along.column in (panel.column for panel in self.panels):
            return self.panels
        return [self.along, *self.panels]

    def horizontal(self, panel: Panel, index: int) -> Real:
        """Where the points of a panel's curve stand on the horizontal axis."""
        return self.along.curves[index].y if self.along else panel.curves[index].x

    def has_a_place(self, panel: Panel, index: int) -> np.ndarray:
        """Which points of a panel's curve have a value on both axes."""
        return np.isfinite(self.horizontal(panel, index)) & np.isfinite(panel.curves[index].y)

    @property
    def empty_curves(self) -> list[Curve]:
        """The curves that have no point in any panel."""
        return [
            curve
            for index, curve in enumerate(self.panels[0].curves)
            if not any(self.has_a_place(panel, index).any() for panel in self.panels)
        ]

    def without_empty_curves(self) -> Chart:
        """The chart as it is drawn and tabulated. A note names the curves that are left out."""
        empty = {curve.name.key for curve in self.empty_curves}

        def reduced(panel: Panel) -> Panel:
            return replace(panel, curves=[c for c in panel.curves if c.name.key not in empty])

        along = reduced(self.along) if self.along else None
        return replace(self, panels=list(map(reduced, self.panels)), along=along)


def literal(text: str, math: bool = False) -> str:
    """Text that Matplotlib prints as it is. With `math`, dollar signs still enclose TeX."""
    return text if math else text.replace("$", r"\$")


def all_x(panels: Sequence[Panel]) -> Real:
    return np.unique(np.concatenate([curve.x for panel in panels for curve in panel.curves]))


def columns_by_x(x_key: str, panels: Sequence[Panel]) -> dict[str, Real]:
    """One row for each x, and a column for each curve and for its interval."""
    x = all_x(panels)
    columns = {x_key: x}
    for panel in panels:
        for curve in panel.curves:
            parts = {"": curve.y}
            if curve.half_width is not None:
                parts["_ci95"] = curve.half_width
            if curve.ends is not None:
                parts["_low"], parts["_high"] = curve.ends
            key = f"{curve.name.key}_{panel.column}" if len(panels) > 1 else curve.name.key
            rows = np.searchsorted(x, curve.x)
            for ending, values in parts.items():
                columns[key + ending] = np.full(len(x), np.nan)
                columns[key + ending][rows] = values
    return columns


def as_csv(columns: Mapping[str, Real]) -> bytes:
    """The columns as a CSV file. No heading has a comma or a quote, so nothing needs quoting."""
    content = io.BytesIO()
    content.write(f"{','.join(columns)}\n".encode())
    row_format = b",".join([b"%.12g"] * len(columns)) + b"\n"
    content.writelines(row_format % row for row in zip(*columns.values(), strict=True))
    return content.getvalue()
