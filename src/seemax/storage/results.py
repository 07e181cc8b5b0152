"""The HDF5 files that the pipeline stores. docs/reference/files.md describes the format."""

import io
import json
import platform
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from seemax.errors import InputError
from seemax.model.links import DESIGN
from seemax.result import (
    BEAMS,
    NUMBERS,
    POWERS,
    Result,
    Status,
    array_shapes,
    blank_shape,
    version_of,
)
from seemax.settings.declarations import ABOUT, Settings
from seemax.storage.atomic import write_bytes
from seemax.storage.hdf5 import FORMAT, open_hdf5

FORMAT_VERSION = 4
FIELDS = ("realisation", *Result.__dataclass_fields__)
_LIBRARIES = ("seemax", "numpy", "scipy", "h5py", "cvxpy", "clarabel", "ecos", "scs", "numba")

Arrays = dict[str, np.ndarray]


@cache
def installed_versions() -> dict[str, str]:
    versions = {"python": platform.python_version()}
    for name in _LIBRARIES:
        with suppress(PackageNotFoundError):  # ECOS is optional.
            versions[name] = version(name)
    return versions


def write(path: Path, arrays: Arrays, settings: Mapping[str, Any], **notes: str | int) -> None:
    """Store `arrays` with checksums and with a record of what made them."""
    # Built in memory, because HDF5 handles neither a full disk nor locks on NFS well.
    image = io.BytesIO()
    with h5py.File(image, "w", libver=FORMAT) as file:
        for name, values in arrays.items():
            file.create_dataset(name, data=values, fletcher32=values.size > 0)
        file.attrs.update(
            format_version=FORMAT_VERSION,
            seed=settings["seed"],
            settings=json.dumps(settings, sort_keys=True),
            versions=json.dumps(installed_versions()),
            **notes,
        )
    write_bytes(path, image.getbuffer())


@contextmanager
def _opened(path: Path) -> Iterator[h5py.File]:
    try:
        with open_hdf5(path) as file:
            stored_version = int(file.attrs["format_version"])
            if stored_version > FORMAT_VERSION:
                raise InputError(
                    f"{path} has format version {stored_version}, which is newer than this "
                    "seemax. Upgrade seemax."
                )
            yield file
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"The result file {path} is missing. Run its study again.") from None
    except PermissionError:
        raise InputError(f"You may not read {path}. Check its permissions.") from None
    except (OSError, KeyError, RuntimeError, ValueError, TypeError):
        raise InputError(
            f"The result file {path} is damaged. Delete it and run again: it will be recomputed."
        ) from None


def _whole(file: h5py.File, name: str) -> np.ndarray:
    """The same as `file[name][()]`, in half the time. A table reads thousands of small datasets."""
    dataset = h5py.h5d.open(file.id, name.encode())
    values = np.empty(dataset.shape, dataset.dtype)
    dataset.read(h5py.h5s.ALL, h5py.h5s.ALL, values)
    return values


def _dataset(file: h5py.File, name: str, stored_version: int) -> np.ndarray:
    """Read one dataset. If the file's format is older than the dataset, it is derived or NaN."""
    if name == DESIGN and name not in file:  # Only results with `links` have one.
        return np.full(len(_whole(file, "realisation")), np.nan)
    if version_of(name) <= stored_version:
        return _whole(file, name)
    if name == "least_user_rate":  # There was only one user.
        return _dataset(file, "secrecy_rate_realised", stored_version)
    settings = json.loads(file.attrs["settings"])
    if name == "secrecy_rate_realised":  # It is the numerator of see_realised.
        power_model = Settings(**{k: v for k, v in settings.items() if k in ABOUT}).power_model
        radiated_w = np.nan_to_num(file["cbs_power_w"][()])
        return file["see_realised"][()] * power_model.consumed_w(radiated_w)
    return np.full((len(file["see"]), *array_shapes(settings).get(name, ())), np.nan)


def _paths(group: h5py.Group) -> Iterator[str]:
    """The paths of all datasets. A part whose name has a slash is stored in a further group."""
    for name in group:
        if group.get(name, getclass=True) is h5py.Group:
            yield from (f"{name}/{path}" for path in _paths(group[name]))
        else:
            yield name


def read(path: Path, names: Collection[str] | None = None) -> Arrays:
    """Datasets of a file of any version: those with these `names`, or else all."""
    with _opened(path) as file:
        stored_version = file.attrs["format_version"]
        return {name: _dataset(file, name, stored_version) for name in names or _paths(file)}


def read_notes(path: Path, names: Collection[str] | None = None) -> dict[str, Any]:
    """The file's attributes: those with these `names`, or else all."""
    with _opened(path) as file:
        attributes = file.attrs
        return {name: attributes[name] for name in names or attributes}


def as_arrays(
    results: Sequence[Result],
    first: int,
    sizes: Mapping[str, int],
    design_shape: tuple[int, ...] | None = None,
) -> Arrays:
    """One array for each field, with the realisation first. NaN stands for a missing value.

    `first` is the number of the first realisation. Without `links` there is no `design_shape`, and
    no array of designs.
    """
    arrays: Arrays = {"realisation": first + np.arange(len(results))}
    for name in ("status", "message"):
        arrays[name] = np.array([getattr(result, name).encode() for result in results])
    for name in NUMBERS:
        arrays[name] = np.array([getattr(result, name) for result in results], dtype=float)
    longest = max(1, *(len(result.history) for result in results))
    shapes = array_shapes(sizes) | {"history": (longest,)}
    for name in (*POWERS, "history"):
        arrays[name] = np.full((len(results), *shapes[name]), np.nan)
        for row, result in zip(arrays[name], results, strict=True):
            values = getattr(result, name)
            if values is not None:
                row[: len(values)] = values
    for name in BEAMS:
        missing = np.full(blank_shape(name, sizes), np.nan, complex)
        beams = [getattr(result, name) for result in results]
        rows = [(missing if v is None else v)[None] for v in beams]
        arrays[name] = joined_beams(name, rows, sizes)
    if design_shape is not None:
        arrays[DESIGN] = stacked_designs(results, design_shape)
    return arrays


def stacked_designs(results: Sequence[Result], shape: tuple[int, ...]) -> np.ndarray:
    """The designs of all results, with the axes (R, *shape). NaN stands for a missing design."""
    missing = np.full(shape, np.nan)
    return np.array([missing if result.design is None else result.design for result in results])


def each_design(designs: np.ndarray) -> list[np.ndarray | None]:
    """The inverse of `stacked_designs`."""
    are_missing = np.isnan(designs).any(axis=tuple(range(1, designs.ndim))).tolist()
    return [None if is_missing else designs[k, ...] for k, is_missing in enumerate(are_missing)]


def _widened(beams: np.ndarray, streams: int, users: int) -> np.ndarray:
    """Add columns of zeros for each user, so that beams (R, I, N[, U r]) have `streams` in all."""
    first_axes = beams.shape[:3]
    by_user = beams.reshape(*first_axes, users, -1)
    if by_user.shape[-1] * users == streams:
        return beams.reshape(*first_axes, streams)
    wide = np.zeros((*first_axes, users, streams // users), complex)
    wide[..., : by_user.shape[-1]] = by_user
    is_missing = np.isnan(by_user[:, 0, 0, 0, 0])  # A missing beam is NaN in every entry.
    wide[is_missing] = np.nan
    return wide.reshape(*first_axes, streams)


def joined_beams(name: str, parts: Sequence[np.ndarray], sizes: Mapping[str, int]) -> np.ndarray:
    """Join beams along the realisations. Each gets as many streams as the widest beam has."""
    users = sizes.get("cognitive_users", 1) if name == "v_s" else 1
    streams = [part.shape[-1] for part in parts if part.ndim == 4]  # with the axes (R, I, N, U r)
    if streams:
        parts = [_widened(part, max(streams), users) for part in parts]
    return np.concatenate(parts)


def joined(blocks: Iterable[Arrays], sizes: Mapping[str, int]) -> Arrays:
    """Join blocks of results. To save memory, only one field at a time is held twice."""
    parts = defaultdict(list)
    for block in blocks:
        for name, values in block.items():
            parts[name].append(values)
    longest = max(part.shape[1] for part in parts["history"])
    parts["history"] = [
        np.pad(part, ((0, 0), (0, longest - part.shape[1])), constant_values=np.nan)
        for part in parts["history"]
    ]
    beams = {name: joined_beams(name, parts.pop(name), sizes) for name in BEAMS}
    return {name: np.concatenate(parts.pop(name)) for name in list(parts)} | beams


def as_rows(arrays: Arrays) -> Iterator[dict[str, Any]]:
    """The inverse of `as_arrays`: each realisation's number, and its fields as in a `Result`."""
    designs = each_design(arrays[DESIGN]) if DESIGN in arrays else [None] * len(arrays["see"])
    for k, design in enumerate(designs):
        row = {name: arrays[name][k] for name in FIELDS if name != DESIGN}
        history = row.pop("history")
        for name, value in row.items():
            if isinstance(value, bytes):
                row[name] = value.decode()
            elif np.isnan(value.flat[0]):
                row[name] = None
            elif value.ndim == 0:
                row[name] = int(value) if name in ("realisation", "steps") else float(value)
        yield row | {"history": tuple(history[~np.isnan(history)].tolist()), DESIGN: design}


def as_result(row: Mapping[str, Any]) -> Result:
    return Result(**{name: row[name] for name in Result.__dataclass_fields__})


def misses_a_minimum(broken_shares: Sequence[np.ndarray], statuses: np.ndarray) -> np.ndarray:
    """Which results miss the minimum secrecy rate of some user.

    `broken_shares` has the field floor_broken_share of each user, and `statuses` are text.
    """
    missed = np.any([shares > 0 for shares in broken_shares], axis=0)
    # A feasible answer misses one only through the repair of its round-off.
    return missed & (statuses != Status.FEASIBLE.value)
