"""Means, shares and relative differences, each with its 95% interval."""

import math

import numpy as np
from scipy.special import ndtri, stdtrit

from seemax.model.arrays import Real


def size_of(values: Real) -> float:
    """A power of two near the largest value. Dividing by it changes no digit."""
    _, exponent = math.frexp(np.abs(values).max())
    return math.ldexp(1, exponent - 1)


def mean_and_ci95(values: Real) -> tuple[float, float]:
    """The mean of the values that exist, and half the width of Student's 95% interval."""
    values = values[~np.isnan(values)]
    count = len(values)
    if count < 2:
        return (float(values[0]) if count else np.nan), np.nan
    size = size_of(values)
    scaled = values / size  # The squares of values near 1e200 would overflow.
    half_width = stdtrit(count - 1, 0.975) * scaled.std(ddof=1) / count**0.5
    return float(scaled.mean()) * size, float(half_width) * size


def share_and_interval(happened: np.ndarray) -> tuple[float, float, float]:
    """A share, and Wilson's 95% interval. That stays within 0 and 1, and has a width at both."""
    share, spread = float(happened.mean()), float(ndtri(0.975)) ** 2 / len(happened)
    middle = (share + spread / 2) / (1 + spread)
    half_width = (spread * share * (1 - share) + spread**2 / 4) ** 0.5 / (1 + spread)
    low = middle - half_width if happened.any() else 0.0
    return share, low, 1.0 if happened.all() else middle + half_width


def relative_difference(values: Real, baseline: Real) -> tuple[float, float]:
    """mean(values) / mean(baseline) - 1 on paired realisations, and its 95% half-width.

    The interval is the delta method's, so it allows for the noise in the baseline too.
    """
    scale = abs(baseline.mean())
    if scale == 0:
        return np.nan, np.nan
    residuals = values - values.mean() / baseline.mean() * baseline
    return float((values - baseline).mean() / scale), mean_and_ci95(residuals / scale)[1]
