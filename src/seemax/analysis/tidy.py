"""Stored results as one tidy table, with a row for each realisation.

`seemax.load` returns this table, and every figure, note and summary is computed from it.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from seemax.errors import InputError, suggest
from seemax.experiment.catalogue import Catalogue
from seemax.model.links import DESIGN
from seemax.result import BEAMS, LATER_FIELDS, POWERS
from seemax.settings.declarations import LATER_SETTINGS, LATEST_SETTINGS
from seemax.storage import results
from seemax.storage.measurements import has_many_values

_EARLIER_FIELDS = [name for name in results.FIELDS if name not in ("history", *LATER_FIELDS)]
_FIELD_ORDER = (*_EARLIER_FIELDS, "history", *LATER_FIELDS)


@dataclass(frozen=True)
class RowSource:
    """Where the rows of one point come from. Each list of files has one file for each block."""

    names: list[str]  # of all its columns, in their order
    constants: dict[str, Any]  # the columns that are the same in all its rows
    fields: dict[str, str]  # the field of a result behind each of the columns that hold one
    solutions: list[str]
    measure_files: dict[str, list[str]] = field(default_factory=dict)
    channel_files: Sequence[str | None] = ()


def _setting_columns(settings: dict[str, Any], users_names: Collection[str]) -> dict[str, Any]:
    """The settings, by the names of their columns.

    A later release may add a setting with the name of a user's option or measure. The user's
    column then keeps its name, and the setting's column is `setting_NAME`. The setting `design`
    always has that prefix, because a result has a field `design`.
    """
    taken = {*users_names, DESIGN}
    return {
        f"setting_{name}" if name in LATER_SETTINGS and name in taken else name: value
        for name, value in settings.items()
    }


def _field_columns(users_names: Collection[str]) -> dict[str, str]:
    """The results' fields, by the names of their columns.

    If a later release added a field with one of the user's names, its column is `result_NAME`.
    """
    return {
        f"result_{name}" if name in LATER_FIELDS and name in users_names else name: name
        for name in _FIELD_ORDER
    }


def _option_columns(options: dict[str, Any], taken: Collection[str]) -> dict[str, Any]:
    """The options, by the names of their columns. A name that is `taken` becomes `option_NAME`."""
    return {f"option_{name}" if name in taken else name: value for name, value in options.items()}


def source_of_a_file(path: Path, scheme: str, settings: dict, options: dict) -> RowSource:
    constants = {"scheme": scheme} | _setting_columns(settings, options)
    fields = _field_columns(options)
    constants |= _option_columns(options, taken={*constants, *fields})
    return RowSource([*constants, *fields], constants, fields, [str(path)])


def _source_of_a_point(
    catalogue: Catalogue, point: dict, methods_options: set[str], users_names: set[str]
) -> RowSource:
    """`point` is an entry of the catalogue. An earlier release's entries lack some keys."""
    fields = _field_columns(users_names)
    constants = {
        "experiment": catalogue["name"],
        "scheme": point["scheme"],
        "is_reference": point["is_reference"],
        "setting": catalogue["setting"],
        "value": point["value"],
        "curve_setting": catalogue["curve_setting"],
        "curve_value": point["curve"],
    }
    constants |= _setting_columns(point.get("all_settings", {}) | point["settings"], users_names)
    constants["engine"] = point["engine"]
    if "target_rate" in point and "target_rate" not in methods_options:
        constants["target_rate"] = point["target_rate"]  # A measure's option may have set it.

    taken = {*constants, "channel_file", *fields, *catalogue.get("measures", ())}
    options = _option_columns(point.get("options", {}), taken)
    names = [*constants, "channel_file", *options, *fields]
    constants |= options

    measure_files = point.get("measure_files", {})
    by_measure = point.get("measure_options", {})
    for measure, measures_options in by_measure.items():
        if measure in measure_files:
            names.append(measure)
        for option, value in measures_options.items():
            is_shared = sum(option in others for others in by_measure.values()) > 1
            needs_a_prefix = is_shared or option in taken or option in methods_options
            name = f"{measure}_{option}" if needs_a_prefix else option
            constants[name] = value
            names.append(name)
    channel_files = point.get("channel_files", [None] * len(point["files"]))
    return RowSource(names, constants, fields, point["files"], measure_files, channel_files)


def sources_of(catalogue: Catalogue) -> list[RowSource]:
    """One source for each point, with every column that `seemax.load` returns."""
    points = catalogue["points"]
    methods_options = {name for point in points for name in point.get("options", {})}
    of_measures = set()  # their names, and the names of their options
    for point in points:
        for measure, options in point.get("measure_options", {}).items():
            of_measures |= {measure, *options}
    # Only the latest settings and fields came after the measures, so only they give way to one.
    users_names = methods_options | (of_measures & {*LATEST_SETTINGS, *LATER_FIELDS})
    return [_source_of_a_point(catalogue, point, methods_options, users_names) for point in points]


def sources_of_results(catalogue: Catalogue) -> list[RowSource]:
    """One source for each point, with only the results' fields and the user's measures.

    A figure reads no other column.
    """
    fields = _field_columns(catalogue["measures"])
    return [
        RowSource(
            [*fields, *point["measure_files"]], {}, fields, point["files"], point["measure_files"]
        )
        for point in catalogue["points"]
    ]


def _as_objects(cells: Sequence[Any]) -> np.ndarray:
    """An array with one object for each cell. `np.array` would stack arrays into further axes."""
    return np.fromiter(cells, dtype=object, count=len(cells))


_decoded = cache(bytes.decode)  # All rows with the same text then share one string.


def _cells(name: str, stored: np.ndarray) -> np.ndarray:
    """A stored field, whose first axis is the realisation, with one cell for each of them."""
    if name in ("status", "message"):
        return _as_objects(list(map(_decoded, stored.tolist())))
    if name == "history":  # NaN fills the end of the shorter ones.
        lengths = np.sum(~np.isnan(stored), axis=1).tolist()
        histories = zip(stored.tolist(), lengths, strict=True)
        return _as_objects([tuple(history[:length]) for history, length in histories])
    if name == DESIGN:
        return _as_objects(results.each_design(stored))
    if name in (*POWERS, *BEAMS):
        first_entries = stored.reshape(len(stored), -1)[:, 0]
        are_missing = np.isnan(first_entries)
        rows = zip(stored, are_missing, strict=True)
        return _as_objects([None if is_missing else row for row, is_missing in rows])
    return stored.astype(np.int64 if name in ("realisation", "steps") else float, copy=False)


def _read_fields(
    source: RowSource, names: Sequence[str]
) -> tuple[dict[str, np.ndarray], list[int]]:
    """The named columns of one point, and how many realisations each of its blocks has."""
    stored = {name: source.fields[name] for name in names}
    blocks = [
        results.read(Path(file), {"realisation", *stored.values()}) for file in source.solutions
    ]
    fields = {
        name: np.concatenate([_cells(key, one[key]) for one in blocks])
        for name, key in stored.items()
    }
    return fields, [len(block["realisation"]) for block in blocks]


def _as_profiles(block: results.Arrays, path: Path) -> np.ndarray:
    """A Series for each realisation that has positions. The others keep their number, or NaN."""
    cells = block["value"].astype(object)
    if "positions" not in block:
        return cells
    position_name = results.read_notes(path)["position_name"] or None
    index = pd.Index([])
    for row, positions in enumerate(block["positions"]):
        count = np.count_nonzero(~np.isnan(positions))
        if not np.array_equal(index, positions[:count]):  # Most rows can share one index.
            index = pd.Index(positions[:count], name=position_name)
        if count:
            cells[row] = pd.Series(block["values"][row, :count], index, copy=False)
    return cells


def _read_measure(name: str, sources: Sequence[RowSource], row_counts: Sequence[int]) -> np.ndarray:
    blocks: list[tuple[results.Arrays, Path]] = []
    for source, row_count in zip(sources, row_counts, strict=True):
        paths = list(map(Path, source.measure_files.get(name, [])))
        blocks += ((results.read(path), path) for path in paths)
        if not paths:  # A bound has no answer to judge.
            blocks.append(({"value": np.full(row_count, np.nan)}, Path()))
    if any(has_many_values(block) for block, _ in blocks):
        return np.concatenate([_as_profiles(block, path) for block, path in blocks])
    return np.concatenate([block["value"] for block, _ in blocks])


def _chosen(
    sources: Sequence[RowSource], measures: Collection[str], columns: Sequence[str] | None
) -> list[str]:
    """The names of the columns to read: the `columns` that were asked for, or else all."""
    names = list(dict.fromkeys(name for source in sources for name in source.names))
    if columns is None:
        return names
    known = [*names, *measures]
    for name in columns:
        if name not in known:
            raise InputError(f"The table has no column '{name}'. {suggest(name, known)}")
    return list(dict.fromkeys(columns))


def _constants(sources: Sequence[RowSource], names: Sequence[str]) -> pd.DataFrame:
    """One row for each point, with those of the `names` that are constant within a point."""
    rows = []
    for source in sources:
        rows.append({name: source.constants[name] for name in names if name in source.constants})
    if not any(rows):
        return pd.DataFrame()
    # With a table for each row, pandas keeps None apart from NaN in a column of mixed types.
    return pd.concat(pd.DataFrame([row]) for row in rows)


def read_table(
    sources: Sequence[RowSource], measures: Collection[str], columns: Sequence[str] | None
) -> pd.DataFrame:
    """The tidy table. Its index is the number of each row's point.

    Only the `columns` are read, and None stands for all. `measures` names the user's own measures.
    """
    names = _chosen(sources, measures, columns)
    field_names = [name for name in names if name in sources[0].fields]
    fields, block_sizes = [], []  # Each has one entry for each point.
    for source in sources:
        points_fields, points_block_sizes = _read_fields(source, field_names)
        fields.append(points_fields)
        block_sizes.append(points_block_sizes)
    row_counts = list(map(sum, block_sizes))
    point_of_row = np.repeat(np.arange(len(sources)), row_counts)

    constants = _constants(sources, names)
    table: dict[str, Any] = {}
    for name in names:
        if name in field_names:
            table[name] = np.concatenate([of_a_point.pop(name) for of_a_point in fields])
        elif name in measures:
            table[name] = _read_measure(name, sources, row_counts)
        elif name in constants:
            table[name] = constants[name].take(point_of_row).reset_index(drop=True)
        else:
            assert name == "channel_file"
            files = pd.Series([file for one in sources for file in one.channel_files])
            table[name] = files.repeat(np.concatenate(block_sizes)).reset_index(drop=True)
    frame = pd.DataFrame(table, copy=False)
    frame.index = pd.Index(point_of_row, copy=False)
    return frame
