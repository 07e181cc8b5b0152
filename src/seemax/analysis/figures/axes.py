"""Ticks, scales and ranges, for lines and heatmaps alike."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FixedLocator, FuncFormatter, LogLocator, MaxNLocator, NullLocator

from seemax.analysis.rounding import told_apart
from seemax.model.arrays import Real


def plain(value: float, _: object = None) -> str:
    return f"{value:g}".replace("-", "\N{MINUS SIGN}")


def tick_labels(values: Sequence[float]) -> list[str]:
    return [text.replace("-", "\N{MINUS SIGN}") for text in told_apart(values)]


def _spans_decades(values: Real) -> bool:
    is_wide = len(values) > 2 and values[0] > 0 and values[-1] >= 8 * values[0]
    return bool(is_wide and np.median(values) < 0.3 * values[-1])


def scale_x(axes: Axes, values: Real, chosen: str) -> None:
    if not chosen and values[0] == 0 and _spans_decades(values[1:]):
        axes.set_xscale("symlog", linthresh=values[1], linscale=0.5)
        axes.set_xlim(-0.25 * values[1], 1.35 * values[-1])
    else:
        axes.set_xscale(chosen or ("log" if _spans_decades(values) else "linear"))


def tick_each(axis: Axis, values: Real) -> bool:
    """A tick at each swept value, if they have room."""
    places = axis.get_transform().transform(values)
    has_room = len(values) == 1 or np.diff(places).min() >= 0.08 * np.ptp(places)
    if has_room:
        axis.set_ticks(values, tick_labels(values.tolist()))
        axis.set_minor_locator(NullLocator())
    return has_room


def _count_in_sight(axis: Axis) -> int:
    low, high = sorted(axis.get_view_interval())
    return sum(low <= tick <= high for tick in axis.get_majorticklocs())


def ensure_numbers(axis: Axis) -> None:
    """A logarithmic scale has its numbers at powers of ten, and a narrow range may hold none."""
    is_chosen = isinstance(axis.get_major_locator(), FixedLocator | NullLocator)
    if is_chosen or axis.get_scale() == "linear" or _count_in_sight(axis) >= 2:
        return
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FuncFormatter(plain))
    if axis.get_scale() == "log":
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    if _count_in_sight(axis) < 3:
        axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))


def say_empty(axes: Axes) -> None:
    note = "No values to draw: see results/summary.csv"
    axes.text(0.5, 0.5, note, transform=axes.transAxes, ha="center", wrap=True)


def set_range(setter: Any, ends: Sequence[float | None]) -> None:
    """Apply the user's `xlim` or `ylim`, if there is one. `setter` is such as `axes.set_xlim`."""
    if any(end is not None for end in ends):
        setter(*ends)
