"""The summary's columns for one point, from its rows of the tidy table."""

from typing import NamedTuple

import numpy as np

from seemax.analysis.gathering import Results
from seemax.analysis.statistics import mean_and_ci95, relative_difference, share_and_interval
from seemax.experiment.points import Point
from seemax.model.arrays import Real
from seemax.result import Status, columns_of, measure_of

_ByColumn = dict[str, float]


class Average(NamedTuple):
    value: float
    half_width: float = np.nan  # of its 95% interval
    low: float = np.nan  # the ends of that interval, where it is not centred on the value
    high: float = np.nan


def paired_values(results: Results, point: Point) -> tuple[Real, Real]:
    """The point's and its baseline's `gain_in`, in the realisations in which both have a value."""
    experiment = results.experiment
    baseline = experiment.baseline_for(point)
    if baseline is None or results.count(point) != results.count(baseline):
        return np.empty(0), np.empty(0)
    ours = results.shown_values(point, experiment.gain_in)
    theirs = results.shown_values(baseline, experiment.gain_in)
    have_both = ~np.isnan(ours) & ~np.isnan(theirs)
    return ours[have_both], theirs[have_both]


def _gain(results: Results, point: Point) -> _ByColumn:
    """In percent. That means nothing unless the baseline's mean is positive."""
    ours, theirs = paired_values(results, point)
    if not len(theirs) or theirs.mean() <= 0:
        return {"gain": np.nan, "gain_ci95": np.nan}
    change, half_width = relative_difference(ours, theirs)
    return {"gain": 100 * change, "gain_ci95": 100 * half_width}


def _outage(results: Results, point: Point) -> _ByColumn:
    happened = results.values(point, "outage")
    if np.isnan(happened).any():  # A bound has no rates, and so no outage.
        share = low = high = np.nan
    else:
        share, low, high = share_and_interval(happened == 1)
    return {
        "outage": share,
        "outage_ci95": (high - low) / 2,
        "outage_low": low,
        "outage_high": high,
    }


def _infeasible_share(results: Results, point: Point) -> _ByColumn:
    share, half_width = mean_and_ci95(results.values(point, "infeasible_share"))
    return {"infeasible_share": share, "infeasible_share_ci95": half_width}


def _counts(results: Results, point: Point) -> _ByColumn:
    by_status = {f"n_{status}": results.count_with(point, status) for status in Status}
    return {"n": results.count(point), **by_status}


def columns_about(results: Results, point: Point, subject: str) -> _ByColumn:
    """`subject` is `gain`, `status` or a measure of one realisation."""
    special = {
        "gain": _gain,
        "outage": _outage,
        "infeasible_share": _infeasible_share,
        "status": _counts,
    }
    if subject in special:
        return special[subject](results, point)
    values = results.values(point, subject)
    numbers = *mean_and_ci95(values), int(np.sum(~np.isnan(values)))
    return dict(zip(columns_of(subject), numbers, strict=True))


def estimate(results: Results, point: Point, column: str) -> Average:
    """A column of the summary as a figure shows it."""
    subject = "gain" if measure_of(column) == "gain" else results.experiment.measure_behind(column)
    if column.endswith("_mean"):
        return Average(*mean_and_ci95(results.shown_values(point, subject)))
    found = columns_about(results, point, subject)
    interval = (found.get(f"{column}_{part}", np.nan) for part in ("ci95", "low", "high"))
    return Average(found[column], *interval)
