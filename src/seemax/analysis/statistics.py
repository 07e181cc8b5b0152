"""Means, shares and gains, each with its 95% interval."""

import numpy as np
from scipy.special import ndtri, stdtrit

from seemax.analysis.samples import Measured, Sample
from seemax.model.arrays import Real
from seemax.result import NUMBERS, Status, columns_of


def mean_and_ci95(values: Real) -> tuple[float, float]:
    """The mean of the values that exist, and half the width of Student's 95% interval."""
    values = values[~np.isnan(values)]
    count = len(values)
    if count < 2:
        return (float(values[0]) if count else np.nan), np.nan
    return float(values.mean()), float(stdtrit(count - 1, 0.975) * values.std(ddof=1) / count**0.5)


def share_and_limits(happened: np.ndarray) -> tuple[float, float, float]:
    """A share, and Wilson's 95% interval. That stays within 0 and 1, and has a width at both."""
    share, spread = float(happened.mean()), float(ndtri(0.975)) ** 2 / len(happened)
    middle = (share + spread / 2) / (1 + spread)
    half_width = (spread * share * (1 - share) + spread**2 / 4) ** 0.5 / (1 + spread)
    low = middle - half_width if happened.any() else 0.0
    return share, low, 1.0 if happened.all() else middle + half_width


def _outage(happened: Real) -> dict[str, float]:
    """Its columns in the summary. A bound has no rates, and so no outage."""
    share, low, high = share_and_limits(happened == 1)
    values = {"": share, "_ci95": (high - low) / 2, "_low": low, "_high": high}
    return {f"outage{end}": np.nan if np.isnan(happened).any() else v for end, v in values.items()}


def relative_difference(values: Real, baseline: Real) -> tuple[float, float]:
    """mean(values) / mean(baseline) - 1 on paired realisations, and its 95% half-width.

    The interval is the delta method's, so it allows for the noise in the baseline too.
    """
    scale = abs(baseline.mean())
    if scale == 0:
        return np.nan, np.nan
    residuals = values - values.mean() / baseline.mean() * baseline
    return float((values - baseline).mean() / scale), mean_and_ci95(residuals / scale)[1]


def _gain(sample: Sample, baseline: Sample | None, measure: str) -> tuple[float, float]:
    """In percent, and its half-width, over the realisations in which both have a value."""
    if baseline is None or len(sample.data["see"]) != len(baseline.data["see"]):
        return np.nan, np.nan
    both = np.array([sample.values_of(measure), baseline.values_of(measure)])
    pairs = both[:, ~np.isnan(both).any(axis=0)]
    change, half_width = relative_difference(*pairs) if pairs.size else (np.nan, np.nan)
    return 100 * change, 100 * half_width


def summary_row(experiment: Measured, sample: Sample) -> dict[str, float]:
    """The numeric columns of the summary, and those of the time."""
    data = sample.data
    row: dict[str, float] = {"n": len(data["see"])}
    baseline = experiment.baseline_for(sample)
    row["gain"], row["gain_ci95"] = _gain(sample, baseline, experiment.gain_in)
    for name in (*NUMBERS, *experiment.measures):
        numbers = *mean_and_ci95(data[name]), int(np.sum(~np.isnan(data[name])))
        row |= zip(columns_of(name), numbers, strict=True)
    infeasible = sample.values_of("infeasible_share")
    row["infeasible_share"], row["infeasible_share_ci95"] = mean_and_ci95(infeasible)
    row |= _outage(sample.values_of("outage"))
    return row | {f"n_{status}": sample.count_of(status) for status in Status}


def drawn_value(experiment: Measured, sample: Sample, column: str) -> tuple[float, float]:
    """A column as a figure shows it, and the half-width of its 95% interval."""
    row = summary_row(experiment, sample)
    if column.endswith("_mean"):
        measure = sample.shown_for(column.removesuffix("_mean"))
        return row[f"{measure}_mean"], row[f"{measure}_ci95"]
    return row[column], row.get(f"{column}_ci95", np.nan)
