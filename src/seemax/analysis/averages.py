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
    """One number of a figure, with its 95% interval. NaN stands for a part that it lacks."""

    value: float
    half_width: float = np.nan  # of the interval
    low: float = np.nan  # the ends of that interval, where it is not centred on the value
    high: float = np.nan


def paired_values(results: Results, point: Point) -> tuple[Real, Real]:
    """The values of the point and of its baseline, in the realisations in which both have one.

    The measure is the experiment's `gain_in`. Without a baseline, both arrays are empty.
    """
    experiment = results.experiment
    baseline = experiment.baseline_for(point)
    if baseline is None or results.count(point) != results.count(baseline):
        return np.empty(0), np.empty(0)
    ours = results.shown_values(point, experiment.gain_in)
    theirs = results.shown_values(baseline, experiment.gain_in)
    have_both = ~np.isnan(ours) & ~np.isnan(theirs)
    return ours[have_both], theirs[have_both]


def _gain(results: Results, point: Point) -> _ByColumn:
    """The gain over the baseline, in percent. It needs a baseline whose mean is above 0."""
    ours, theirs = paired_values(results, point)
    if not len(theirs) or theirs.mean() <= 0:
        return {"gain": np.nan, "gain_ci95": np.nan}
    change, half_width = relative_difference(ours, theirs)
    return {"gain": 100 * change, "gain_ci95": 100 * half_width}


def _outage(results: Results, point: Point) -> _ByColumn:
    """The share of realisations with a secrecy outage, and Wilson's interval for that share."""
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
    """The number of realisations, in all and with each status."""
    by_status = {f"n_{status}": results.count_with(point, status) for status in Status}
    return {"n": results.count(point), **by_status}


def _mean(results: Results, point: Point, measure: str) -> _ByColumn:
    """The mean of a measure, its half-width, and the number of realisations that have a value."""
    values = results.values(point, measure)
    mean, half_width = mean_and_ci95(values)
    count = int(np.sum(~np.isnan(values)))
    mean_column, half_width_column, count_column = columns_of(measure)
    return {mean_column: mean, half_width_column: half_width, count_column: count}


def columns_about(results: Results, point: Point, subject: str) -> _ByColumn:
    """The summary's columns about `gain`, about `status`, or about a measure of one realisation."""
    match subject:
        case "gain":
            return _gain(results, point)
        case "outage":
            return _outage(results, point)
        case "infeasible_share":
            return _infeasible_share(results, point)
        case "status":
            return _counts(results, point)
        case _:
            return _mean(results, point, subject)


def estimate(results: Results, point: Point, column: str) -> Average:
    """The point's value in one column of the summary, as a figure shows it."""
    subject = "gain" if measure_of(column) == "gain" else results.experiment.measure_behind(column)
    if column.endswith("_mean"):
        mean, half_width = mean_and_ci95(results.shown_values(point, subject))
        return Average(mean, half_width)
    columns = columns_about(results, point, subject)
    return Average(
        value=columns[column],
        half_width=columns.get(f"{column}_ci95", np.nan),
        low=columns.get(f"{column}_low", np.nan),
        high=columns.get(f"{column}_high", np.nan),
    )
