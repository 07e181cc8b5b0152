"""Stored results as a pandas table. It reads the run's records, so no config or digest matters."""

import json
import os
from collections.abc import Collection, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import h5py
import pandas as pd

from seemax.errors import InputError, suggest
from seemax.experiment.locations import CHANNELS, MEASURED, RECORDS, SCRATCH, SOLUTIONS
from seemax.result import NUMBERS
from seemax.settings.declarations import LATER_SETTINGS
from seemax.storage import results
from seemax.storage.hdf5 import open_hdf5

_Recorded = dict[str, Any]


def _recorded_experiments(folder: Path) -> Iterator[tuple[float, _Recorded]]:
    """Each experiment that a table or figure was made from, and when."""
    for path in (folder / RECORDS).glob("*.json"):
        with suppress(OSError, ValueError, KeyError):
            record = json.loads(path.read_bytes())
            if "experiments" not in record:  # Release 0.1 kept them in Snakemake's folder.
                order = folder / SCRATCH / record["order"] / "order.json"
                record = json.loads(order.read_bytes())
            yield from ((record.get("finished", 0), one) for one in record["experiments"])


def _find(name: str, folder: Path) -> _Recorded:
    """The latest experiment whose figure is figures/NAME, or else the latest with that name."""
    recorded = [one for _, one in sorted(_recorded_experiments(folder), key=lambda r: -r[0])]
    for key in ("path", "name"):
        for experiment in recorded:
            if experiment.get(key) == name:
                return experiment
    names = sorted({one.get("path") or one["name"] for one in recorded})
    hint = suggest(name, names) if names else "Run it first, or give its folder with folder=."
    raise InputError(f"No experiment '{name}' has finished in {folder.absolute()}. {hint}")


def _giving_way(settings: dict[str, Any], options: Collection[str]) -> dict[str, Any]:
    """An option keeps its column if a setting took its name later."""
    return {
        f"setting_{k}" if k in LATER_SETTINGS and k in options else k: v
        for k, v in settings.items()
    }


def _table(
    path: Path, constants: dict[str, Any], options: dict[str, Any], measures: Collection[str] = ()
) -> pd.DataFrame:
    table = pd.DataFrame(results.as_rows(results.read(path, results.FIELDS)))
    table = table.astype(dict.fromkeys(set(NUMBERS) - {"steps"}, float))
    taken = {*constants, *table, *measures}
    constants = constants | {f"option_{k}" if k in taken else k: v for k, v in options.items()}
    return pd.concat([pd.DataFrame([constants] * len(table)), table], axis=1)


def _load_file(path: Path) -> pd.DataFrame:
    if not path.is_file():
        raise InputError(f"There is no result file at {path}. Check the path.")
    if not h5py.is_hdf5(path):
        raise InputError(f"{path} is not an HDF5 file. Give an experiment's name, or a .h5 result.")
    with suppress(OSError), open_hdf5(path) as file:  # A damaged result is reported below.
        if "see" not in file or "format_version" not in file.attrs:
            raise InputError(f"{path} holds no results of seemax. Channels go to seemax.solve.")
    notes = results.read_notes(path)
    options = json.loads(notes.get("options", "{}"))
    settings = _giving_way(json.loads(notes["settings"]), options)
    return _table(path, {"scheme": notes["scheme"]} | settings, options)


def _add_measures(
    table: pd.DataFrame, point: _Recorded, block: int, folder: Path, taken: Collection[str]
) -> None:
    """An option whose name is `taken` gets its measure's name as a prefix."""
    measures = point.get("measure_options", {})
    for name, options in measures.items():
        if files := point["measure_files"].get(name):
            path = folder / MEASURED / files[block].rpartition(f"{MEASURED}/")[2]
            table[name] = results.read(path, ["value"])["value"]
        for option, value in options.items():
            is_shared = sum(option in others for others in measures.values()) > 1
            is_taken = is_shared or option in (*taken, *measures, *results.FIELDS)
            table[f"{name}_{option}" if is_taken else option] = [value] * len(table)


def _load_experiment(experiment: _Recorded, folder: Path) -> pd.DataFrame:
    tables, measures = [], experiment.get("measures", ())
    options = {name for point in experiment["points"] for name in point.get("options", {})}
    for point in experiment["points"]:
        names = {
            "experiment": experiment["name"],
            "scheme": point["scheme"],
            "is_reference": point["is_reference"],
            "setting": experiment["setting"],
            "value": point["value"],
            "curve_setting": experiment["curve_setting"],
            "curve_value": point["curve"],
        }
        names |= _giving_way(point.get("all_settings", {}) | point["settings"], options)
        names["engine"] = point["engine"]
        if "target_rate" in point and "target_rate" not in options:  # A measure's may have set it.
            names["target_rate"] = point["target_rate"]
        for index, file in enumerate(point["files"]):
            path = folder / SOLUTIONS / file.rpartition(f"{SOLUTIONS}/")[2]
            block = str(folder / CHANNELS / point["draw"] / path.name) if "draw" in point else None
            constants = names | {"channel_file": block}
            tables.append(_table(path, constants, point.get("options", {}), measures))
            _add_measures(tables[-1], point, index, folder, [*names, *options])
    return pd.concat(tables, ignore_index=True)


def load(name: str, folder: str | os.PathLike[str]) -> pd.DataFrame:
    path = Path(folder) / name
    if path.suffix.lower() in (".h5", ".hdf5") or (path.suffix and path.is_file()):
        return _load_file(path)
    return _load_experiment(_find(name, Path(folder)), Path(folder))
