"""results/summary.csv: one row for each scheme, curve and sweep point."""

import csv
import io
import math
from collections.abc import Sequence

from seemax.analysis.averages import columns_about
from seemax.analysis.gathering import Results
from seemax.experiment.points import Point
from seemax.result import AVERAGED, LATER_FIELDS, SHARES, SUMMARY_COLUMNS, columns_of, measure_of

_KEYS = ("experiment", "scheme", "setting", "value", "curve_setting", "curve_value", "engine")


def _text(value: object) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.12g}"
    return "" if value is None else str(value)


def _row(results: Results, point: Point, measures: Sequence[str]) -> dict[str, object]:
    experiment = results.experiment
    row: dict[str, object] = {
        "experiment": experiment.name,
        "scheme": point.method.name,
        "setting": experiment.setting,
        "value": point.value,
        "curve_setting": None if point.curve is None else experiment.curve_setting,
        "curve_value": point.curve,
        "engine": point.case.engine,
    }
    single = (name for name in measures if not results.has_many_values(name))
    fields = (name for name in AVERAGED if name not in experiment.measures)
    for subject in (*fields, *SHARES, "gain", "status", *single):
        row |= columns_about(results, point, subject)
    return row


def _has_columns(measure: str, all_results: Sequence[Results]) -> bool:
    """Whether the summary has columns for a user's measure.

    A measure with many values has no single mean. It gets columns only if it gives single numbers
    in some other experiment.
    """
    single = [results for results in all_results if not results.has_many_values(measure)]
    has_a_number = any(results.table[measure].notna().any() for results in single)
    return has_a_number or len(single) == len(all_results)


def as_csv(all_results: Sequence[Results]) -> str:
    declared = all_results[0].experiment.measures  # All experiments have the same measures.
    measures = [name for name in declared if _has_columns(name, all_results)]
    of_measures = [name for measure in measures for name in columns_of(measure)]
    # The columns that a later release added come last, so that users' columns keep their places.
    later_fields = set(LATER_FIELDS) - set(declared)
    earlier = [name for name in SUMMARY_COLUMNS if measure_of(name) not in LATER_FIELDS]
    later = [name for name in SUMMARY_COLUMNS if measure_of(name) in later_fields]
    columns = [*_KEYS, *earlier, *of_measures, *later]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    for results in all_results:
        for point in results.experiment.points:
            row = _row(results, point, measures)
            writer.writerow(_text(row.get(name)) for name in columns)
    return text.getvalue()
