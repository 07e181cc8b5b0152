"""Numbers with as many digits as their intervals warrant."""

import math
import sys
from collections.abc import Sequence

_DIGITS_OF_A_WIDTH = 2
_DIGITS_WITHOUT_A_WIDTH = 4
_DIGITS_OF_A_POSITION = 6  # at least
_PLAIN_EXPONENTS = range(-4, 7)  # Beyond these, a reader would have to count zeros.
_EXACT = 1e-9  # An interval below this share of its value is rounding alone.


def told_apart(positions: Sequence[float]) -> list[str]:
    """Swept values or positions as text, with as many digits as it takes to tell them apart."""
    for digits in range(_DIGITS_OF_A_POSITION, sys.float_info.dig + 1):
        texts = [f"{position:.{digits}g}" for position in positions]
        if len(set(texts)) == len(set(positions)):
            break
    return texts


def _has_a_width(value: float, half_width: float) -> bool:
    """Whether the interval is known, and is more than a rounding error."""
    return _EXACT * abs(value) < half_width < math.inf


def rounded(half_width: float, *values: float) -> list[str]:
    """The values as text, each to the last place that is shown of `half_width`."""
    if not _has_a_width(values[0], half_width):
        return [f"{value:z.{_DIGITS_WITHOUT_A_WIDTH}g}" for value in values]
    shown = float(f"{half_width:.{_DIGITS_OF_A_WIDTH}g}")
    places = _DIGITS_OF_A_WIDTH - 1 - math.floor(math.log10(shown))
    return [f"{round(value, places):z.{max(places, 0)}f}" for value in values]


def with_interval(value: float, half_width: float, ends: tuple[float, float] | None = None) -> str:
    """Such as "71 ± 31". `ends` are those of the interval, if it is not centred on the value."""
    if math.isnan(value):
        return "-"
    if ends:
        middle, low, high = rounded(half_width, value, *ends)
        return f"{middle} ({low} to {high})"
    if not _has_a_width(value, half_width):
        return rounded(half_width, value)[0]
    exponent = math.floor(math.log10(max(abs(value), half_width)))
    if exponent not in _PLAIN_EXPONENTS:
        unit = 10.0**exponent
        return f"({with_interval(value / unit, half_width / unit)})e{exponent}"
    return " ± ".join(rounded(half_width, value, half_width))
