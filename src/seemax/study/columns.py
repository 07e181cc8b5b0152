"""What an experiment can plot: the summary's columns, and users' own `measures`."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from seemax.errors import InputError
from seemax.experiment.method_entries import SCENARIO, MethodEntry, read_function
from seemax.experiment.points import Point
from seemax.kinds import Kind
from seemax.result import (
    LATER_FIELDS,
    NUMBERS,
    SHARES,
    SUMMARY_COLUMNS,
    Result,
    columns_of,
    measure_of,
)
from seemax.schemes import LISTED
from seemax.settings.declarations import ABOUT, LATEST_SETTINGS
from seemax.settings.reading import as_list, as_mapping, choose, spelling
from seemax.settings.words import setting_words

_BUILT_IN = (*SUMMARY_COLUMNS, "seconds_mean")
# The columns that name a row, in the summary and in `seemax.load`.
_NAMING = "experiment scheme setting value curve_setting curve_value is_reference channel_file"
_TAKEN = {*_BUILT_IN, *Result.__dataclass_fields__, *ABOUT, *LISTED, *_NAMING.split()}
_TAKEN |= {"realisation", SCENARIO}
_TAKEN -= {*LATEST_SETTINGS, *LATER_FIELDS}  # Users' measures could have these names first.


class Plotted(NamedTuple):
    columns: tuple[str, ...]  # one for each panel
    x: str | None  # the column on the horizontal axis, in place of the swept setting
    gain_in: str  # the measure that `gain` compares


def _read_measure(name: str, typed: Any, beside: Path) -> MethodEntry:
    if not re.fullmatch(r"[^\W\d]\w{0,59}", name):
        raise InputError(
            "Use up to 60 letters, digits and _ as its name. Its label can be any text."
        )
    if spelling(name) in _TAKEN or measure_of(spelling(name)) != spelling(name):
        raise InputError(
            "seemax uses that name for a column, a setting or a scheme. Choose another."
        )
    entry = read_function(name, typed, "Measure", beside, further_keys=["label"])
    return replace(entry, label=entry.label or setting_words(name, is_option=True))


def read_measures(typed: Any, beside: Path) -> dict[str, MethodEntry]:
    """The entries under a config's `measures`, by the `spelling` of their names."""
    measures: dict[str, MethodEntry] = {}
    for key, entry in as_mapping(typed, "measures", "{worst: {function: mine.py:worst}}").items():
        name = str(key).strip().replace("-", "_")
        try:
            if spelling(name) in measures:
                raise InputError("It is given twice. Keep one.")
            measures[spelling(name)] = _read_measure(name, entry, beside)
        except InputError as error:
            raise InputError(f"Measure '{name}': {error}") from None
    return measures


def check_names_differ(measures: Iterable[MethodEntry], methods: Collection[str]) -> None:
    """Refuse a measure whose name or column is taken. `methods` has the methods' spellings."""
    taken = set(methods)
    for measure in measures:
        own = {spelling(name) for name in (measure.name, *columns_of(measure.name))}
        if own & taken:
            raise InputError(
                f"Measure '{measure.name}': a method or another measure's column has that name. "
                "Choose another."
            )
        taken |= own


def _column(typed: Any, key: str, measures: Sequence[str]) -> str:
    """The summary's column that `typed` names. A measure such as `see` stands for its mean."""
    known = [*_BUILT_IN, *(column for name in measures for column in columns_of(name))]
    means = {spelling(measure_of(name)): name for name in known if name.endswith("_mean")}
    if spelling(typed) in ABOUT and spelling(typed) not in means:
        raise InputError(f"{key} takes a result, but {typed} is a setting. Put it under sweep.")
    try:
        return means.get(spelling(typed)) or choose(typed, known, f"{key} column")
    except InputError as error:
        raise InputError(
            f"{error} The columns are those of results/summary.csv, and seconds."
        ) from None


def read_plotted(
    entry: Mapping[str, Any], kind: Kind, points: Sequence[Point], measures: Sequence[str]
) -> Plotted:
    typed = as_list(entry.get("plot") or kind.default_plot(points), "plot")
    columns = tuple(dict.fromkeys(_column(name, "plot", measures) for name in typed))
    means = [f"{name}_mean" for name in (*NUMBERS, *measures)]
    x = _column(entry["x"], "x", measures) if entry.get("x") else None
    gain_in = _column(entry.get("gain_in") or "see_realised", "gain_in", measures)
    if gain_in not in (*means, *SHARES):
        raise InputError(
            "gain_in must be a measure of one realisation, such as secrecy_rate_realised."
        )
    wants_gain = entry.get("gain_in") or "gain" in map(measure_of, (*columns, x or ""))
    if wants_gain and entry.get("baseline") is None:
        raise InputError("A gain needs a method to compare with. Add 'baseline: NAME'.")
    return Plotted(columns, x, measure_of(gain_in))
