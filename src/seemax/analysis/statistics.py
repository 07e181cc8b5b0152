"""Means, shares and relative differences, each with its 95% interval."""

import math

import numpy as np
from scipy.special import ndtri, stdtrit

from seemax.model.arrays import Real

_UPPER_QUANTILE = 0.975  # A 95% interval leaves out 2.5% on each side.


def size_of(values: Real) -> float:
    """A power of two near the largest magnitude. A division by it has no rounding error."""
    _, exponent = math.frexp(np.abs(values).max())
    return math.ldexp(1, exponent - 1)


def mean_and_ci95(values: Real) -> tuple[float, float]:
    """The mean of the values that are not NaN, and half the width of its 95% interval.

    For n values with the sample standard deviation s, the half-width is t * s / sqrt(n). Here t is
    the 97.5% quantile of Student's t distribution with n - 1 degrees of freedom.
    """
    values = values[~np.isnan(values)]
    count = len(values)
    if count == 0:
        return np.nan, np.nan
    if count == 1:
        return float(values[0]), np.nan
    size = size_of(values)
    scaled = values / size  # The squares of values near 1e200 would overflow.
    t_quantile = stdtrit(count - 1, _UPPER_QUANTILE)
    half_width = t_quantile * scaled.std(ddof=1) / count**0.5
    return float(scaled.mean()) * size, float(half_width) * size


def share_and_interval(happened: np.ndarray) -> tuple[float, float, float]:
    """The share of True in `happened`, and the lower and upper end of its 95% interval.

    The interval is Wilson's. It stays within 0 and 1, and has a width even if the share is 0 or 1.
    For the share p of n trials, and the 97.5% quantile z of the normal distribution,

        spread = z^2 / n
        ends   = (p + spread / 2 -+ sqrt(spread * p * (1 - p) + spread^2 / 4)) / (1 + spread)
    """
    share = float(happened.mean())
    normal_quantile = float(ndtri(_UPPER_QUANTILE))
    spread = normal_quantile**2 / len(happened)
    middle = (share + spread / 2) / (1 + spread)
    half_width = (spread * share * (1 - share) + spread**2 / 4) ** 0.5 / (1 + spread)
    # At a share of 0 or 1, the formula gives that same end, but with a rounding error.
    low = middle - half_width if happened.any() else 0.0
    high = 1.0 if happened.all() else middle + half_width
    return share, low, high


def relative_difference(values: Real, baseline: Real) -> tuple[float, float]:
    """(mean(values) - mean(baseline)) / |mean(baseline)|, and half the width of its 95% interval.

    Both arrays have one entry for each realisation, on the same channels. The interval comes from
    the delta method, so it allows for the noise in the baseline too. Let x and y be the two means,
    with the errors dx and dy. To first order, the ratio r = x / y then has the error

        dr = (dx - r * dy) / y.

    That is the error in the mean of the residuals (values - r * baseline) / y. So the ratio has
    the same half-width as the mean of those residuals.
    """
    scale = abs(baseline.mean())
    if scale == 0:
        return np.nan, np.nan
    difference = float((values - baseline).mean() / scale)
    ratio = values.mean() / baseline.mean()
    residuals = (values - ratio * baseline) / scale
    _, half_width = mean_and_ci95(residuals)
    return difference, half_width
