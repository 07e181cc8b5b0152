"""Ticks, scales and ranges, for lines and heatmaps alike."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FixedLocator, FuncFormatter, LogLocator, MaxNLocator, NullLocator

from seemax.analysis.rounding import told_apart
from seemax.model.arrays import Real

# Swept values get a log axis if the last is this many times the first, and most of them are small.
_LEAST_LOG_RATIO = 8
_SMALL_SHARE = 0.3  # of the last value
_LEAST_TICK_GAP = 0.08  # of the distance from the first tick to the last


def plain(value: float, _: object = None) -> str:
    """A tick's number, with a real minus sign. Matplotlib also passes the tick's position."""
    return f"{value:g}".replace("-", "\N{MINUS SIGN}")


def tick_labels(values: Sequence[float]) -> list[str]:
    return [text.replace("-", "\N{MINUS SIGN}") for text in told_apart(values)]


def _spans_decades(values: Real) -> bool:
    """Whether these rising values suit a log axis, as 4, 8, 16, 32, 64 do."""
    if len(values) <= 2:
        return False
    first, last = values[0], values[-1]
    is_wide = first > 0 and last >= _LEAST_LOG_RATIO * first
    return bool(is_wide and np.median(values) < _SMALL_SHARE * last)


def scale_x(axes: Axes, values: Real, chosen: str) -> None:
    """Set the scale that the user has `chosen`, or else one that suits the swept values."""
    if chosen:
        axes.set_xscale(chosen)
    elif values[0] == 0 and _spans_decades(values[1:]):
        # The axis is linear from 0 to the next value, and logarithmic from there.
        least_positive, last = values[1], values[-1]
        axes.set_xscale("symlog", linthresh=least_positive, linscale=0.5)
        axes.set_xlim(-0.25 * least_positive, 1.35 * last)
    else:
        axes.set_xscale("log" if _spans_decades(values) else "linear")


def tick_each(axis: Axis, values: Real) -> bool:
    """Put a tick at each swept value if the ticks have room, and return whether they have."""
    places = axis.get_transform().transform(values)
    has_room = len(values) == 1 or np.diff(places).min() >= _LEAST_TICK_GAP * np.ptp(places)
    if has_room:
        axis.set_ticks(values, tick_labels(values.tolist()))
        axis.set_minor_locator(NullLocator())
    return has_room


def _count_in_sight(axis: Axis) -> int:
    low, high = sorted(axis.get_view_interval())
    return sum(low <= tick <= high for tick in axis.get_majorticklocs())


def ensure_numbers(axis: Axis) -> None:
    """Give a log axis more numbers if its range holds fewer than two powers of ten."""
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
