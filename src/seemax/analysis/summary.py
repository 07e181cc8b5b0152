"""results/summary.csv: one row for each scheme, curve and sweep point."""

import csv
import io
import math
from collections.abc import Sequence

from seemax.analysis.samples import Measured
from seemax.analysis.statistics import summary_row
from seemax.result import SUMMARY_COLUMNS, columns_of

KEYS = ("experiment", "scheme", "setting", "value", "curve_setting", "curve_value", "engine")


def _text(value: object) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.12g}"
    return "" if value is None else str(value)


def _columns(experiments: Sequence[Measured]) -> list[str]:
    """All experiments have the same measures of users' own."""
    return [
        *KEYS,
        *SUMMARY_COLUMNS,
        *(k for name in experiments[0].measures for k in columns_of(name)),
    ]


def rows(experiments: Sequence[Measured]) -> list[dict[str, str]]:
    table = []
    for experiment in experiments:
        for point in experiment.points:
            curve_setting = None if point.curve is None else experiment.curve_setting
            keys = experiment.name, point.scheme, experiment.setting, point.value
            row = dict(zip(KEYS, (*keys, curve_setting, point.curve, point.engine), strict=True))
            row |= summary_row(experiment, point)
            table.append({name: _text(row[name]) for name in _columns(experiments)})
    return table


def as_csv(experiments: Sequence[Measured]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, _columns(experiments), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows(experiments))
    return text.getvalue()
