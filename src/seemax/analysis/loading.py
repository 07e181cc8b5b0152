"""Find the results that `seemax.load` is asked for. It reads the records, and needs no config."""

import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import h5py
import pandas as pd

from seemax.analysis import tidy
from seemax.errors import InputError, suggest
from seemax.experiment.catalogue import Catalogue
from seemax.experiment.locations import CHANNELS, MEASURED, RECORDS, SCRATCH, SOLUTIONS
from seemax.storage import results
from seemax.storage.hdf5 import open_hdf5

# These columns say which row is which, so they come with any others.
_NAMING_COLUMNS = (
    "experiment",
    "scheme",
    "is_reference",
    "setting",
    "value",
    "curve_setting",
    "curve_value",
    "engine",
    "realisation",
)


class _Recorded(NamedTuple):
    catalogue: Catalogue
    finished: float  # as from time.time()


def _recorded_experiments(folder: Path) -> Iterator[_Recorded]:
    """Each experiment that a table or figure was made from, and when."""
    for path in (folder / RECORDS).glob("*.json"):
        with suppress(OSError, ValueError, KeyError):
            record = json.loads(path.read_bytes())
            if "experiments" not in record:  # Release 0.1 kept them in Snakemake's folder.
                order = folder / SCRATCH / record["order"] / "order.json"
                record = json.loads(order.read_bytes())
            for catalogue in record["experiments"]:
                yield _Recorded(catalogue, record.get("finished", 0))


def _find(name: str, folder: Path) -> Catalogue:
    """The latest experiment whose figure is figures/NAME, or else the latest with that name."""
    latest_first = sorted(_recorded_experiments(folder), key=lambda one: -one.finished)
    recorded = [one.catalogue for one in latest_first]
    for key in ("path", "name"):
        for experiment in recorded:
            if experiment.get(key) == name:
                return experiment
    names = sorted({one.get("path") or one["name"] for one in recorded})
    hint = suggest(name, names) if names else "Run it first, or give its folder with folder=."
    raise InputError(f"No experiment '{name}' has finished in {folder.absolute()}. {hint}")


def _in_folder(catalogue: Catalogue, folder: Path) -> Catalogue:
    """The catalogue, with the paths that its files have now. The run's folder may have moved."""

    def moved(files: Sequence[str], root: str) -> list[str]:
        paths = []
        for file in files:
            _, _, below_the_root = file.rpartition(f"{root}/")
            paths.append(str(folder / root / below_the_root))
        return paths

    for point in catalogue["points"]:
        point["files"] = moved(point["files"], SOLUTIONS)
        by_measure = point.get("measure_files", {})
        point["measure_files"] = {name: moved(by_measure[name], MEASURED) for name in by_measure}
        if "draw" in point:
            draw = folder / CHANNELS / point["draw"]
            point["channel_files"] = [str(draw / Path(file).name) for file in point["files"]]
    return catalogue


def _source_of(path: Path) -> tidy.RowSource:
    if not path.is_file():
        raise InputError(f"There is no result file at {path}. Check the path.")
    if not h5py.is_hdf5(path):
        raise InputError(f"{path} is not an HDF5 file. Give an experiment's name, or a .h5 result.")
    with suppress(OSError), open_hdf5(path) as file:  # A damaged result is reported below.
        if "see" not in file or "format_version" not in file.attrs:
            raise InputError(f"{path} holds no results of seemax. Channels go to seemax.solve.")
    notes = results.read_notes(path)
    settings, options = json.loads(notes["settings"]), json.loads(notes.get("options", "{}"))
    return tidy.source_of_a_file(path, notes["scheme"], settings, options)


def _as_names(columns: Iterable[str] | None) -> list[str] | None:
    if columns is None:
        return None
    is_one = isinstance(columns, str) or not isinstance(columns, Iterable)
    names = [columns] if is_one else list(columns)
    if not all(isinstance(name, str) for name in names):
        raise InputError('columns must be a list of names, as in columns=["see", "status"].')
    return list(map(str, names))


def load(name: str, folder: Path, columns: Iterable[str] | None) -> pd.DataFrame:
    path, asked = folder / name, _as_names(columns)
    if path.suffix.lower() in (".h5", ".hdf5") or (path.suffix and path.is_file()):
        sources, measures = [_source_of(path)], ()
    else:
        catalogue = _in_folder(_find(name, folder), folder)
        sources, measures = tidy.sources_of(catalogue), catalogue.get("measures", ())
    naming = [column for column in _NAMING_COLUMNS if column in sources[0].names]
    table = tidy.read_table(sources, measures, None if asked is None else [*naming, *asked])
    table.index = pd.RangeIndex(len(table))
    return table
