"""Read a user's channels: find the links, load them, and put their axes in order."""

import os
import re
import tempfile
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from seemax.errors import InputError
from seemax.model.arrays import Complex
from seemax.model.links import (
    DESIGN,
    ED_ESTIMATES,
    ESTIMATES,
    LINKS,
    MEAN_GAINS,
    OF_THE_PRIMARY_NETWORK,
    USERS_ESTIMATES,
    cu_rows,
)
from seemax.settings.declarations import SIZES, Settings
from seemax.storage.channel_shapes import Clues, Reading, Shape, choose_reading, describe
from seemax.storage.recorded import recorded_settings
from seemax.storage.selection import Found, select
from seemax.storage.variables import opened

_LARGEST_AMPLITUDE = 1e12
_LARGEST_IN_MEMORY_BYTES = 2**24
_ROWS_AT_ONCE = 256
_LOOKS_LIKE_A_LINK = re.compile(
    r"(h|(?<![a-z])(g|ch|chan|channel))[\W_]*([pc][pce]|e[pc])(?![a-z])|(^|/)h_?[pc][pce]"
)
_LOOKS_LIKE_A_BEAM = re.compile(r"(^|/)[vwq]_?[psz]$")
_NEEDS_LINKS = (
    "design is not used. If the channels follow from it, give your function as links. In a study, "
    "links goes with a channel model, which may read this file."
)


class _OnDisk:
    """A large array in a scratch file. Only the rows that are asked for come back into memory."""

    def __init__(self, values: np.ndarray) -> None:
        self.shape, self.dtype = values.shape, values.dtype
        self.arrange: Callable[[np.ndarray], np.ndarray] = np.asarray
        try:
            self._file = tempfile.TemporaryFile()  # noqa: SIM115  It lives as long as the array.
            self._file.write(np.ascontiguousarray(values).data)
            self._file.flush()
        except OSError as error:
            raise InputError(
                f"A large file needs scratch space in {tempfile.gettempdir()}: {error.strerror}. "
                "Set TMPDIR to a folder with room for a copy."
            ) from None

    def __getitem__(self, rows: slice) -> np.ndarray:
        return np.array(
            self.arrange(np.memmap(self._file, self.dtype, "r", shape=self.shape))[rows]
        )


class GivenChannels(NamedTuple):
    arrays: dict[str, Any]  # with the axes of `model.fading`; read them through `block`
    sizes: dict[str, int]
    mean_gains: dict[str, float]  # each link's mean power gain
    description: str
    needs_a_look: bool  # the description says how else the shapes could be read
    warnings: list[str]
    beams: list[str]  # the variables that have the name of a beam, a precoder or a covariance
    missing: str  # what to say if the primary network is needed, and the file lacks part of it
    looks_like_decibels: bool
    settings: dict[str, Any]  # those that seemax recorded when it drew these channels
    mixed_settings: list[str]  # those that differ between the realisations of joined files
    # For a block that the pipeline stored:
    first: int  # the number of its first realisation
    lacks_path_loss: bool

    @property
    def has_ed_estimates(self) -> bool:
        return not ED_ESTIMATES.keys().isdisjoint(self.arrays)

    @property
    def users_estimates(self) -> list[str]:
        return [name for name in USERS_ESTIMATES if name in self.arrays]

    @property
    def realisations(self) -> int:
        return self.sizes["realisations"]

    def check_complete(self, settings: Settings) -> None:
        if self.missing and settings.primary_network:
            raise InputError(self.missing)

    def without_ed_estimates(self) -> "GivenChannels":
        return self._replace(arrays={k: h for k, h in self.arrays.items() if k not in ED_ESTIMATES})

    def block(self, start: int, stop: int) -> dict[str, Complex]:
        # One type and memory layout, so that the file's format cannot change the rounding.
        return {k: np.ascontiguousarray(h[start:stop], complex) for k, h in self.arrays.items()}


def _checked(name: str, found: Found) -> np.ndarray:
    values = found.load()
    bad = ~(np.abs(values) <= _LARGEST_AMPLITUDE)
    if bad.any():
        where = tuple(int(k) for k in np.argwhere(np.atleast_1d(bad))[0])
        raise InputError(
            f"{name} has NaN, infinite or absurdly large entries, first at index {where}, counted "
            "from 0. Replace them: a blocked link is 0."
        )
    return values


def _kept(values: np.ndarray, source: object) -> Any:
    is_file = isinstance(source, str | os.PathLike)
    return _OnDisk(values) if is_file and values.nbytes > _LARGEST_IN_MEMORY_BYTES else values


def _looks_like_decibels(values: np.ndarray) -> bool:
    return not np.iscomplexobj(values) and bool(values.mean() < -10 and np.mean(values < 0) > 0.95)


def _arranged(name: str, values: Any, reading: Reading) -> Any:
    if values is None:
        return np.broadcast_to(0j, reading.shape(name))
    if isinstance(values, _OnDisk):
        values.arrange = partial(reading.arrange, name)
        return _OnDisk(values[:]) if reading.has_pairs else values  # Join the parts once.
    return reading.arrange(name, values)


def _fits_as_blind(found: Found, reading: Reading) -> bool:
    """A user's own variable may happen to have this name."""
    try:
        return reading.fits("blind", found.main[0].numbers().shape, len(found.main))
    except InputError:
        return False


def _mean_gains(gains: Mapping[str, np.ndarray], count: int) -> dict[str, np.ndarray]:
    """Each with the axes (R, K), or (R, 1) if all eavesdroppers have the same."""
    if not gains:
        return {}
    is_fitting = all(g.size == 1 or len(g) == count or count in (1, g.size) for g in gains.values())
    if not is_fitting:
        raise InputError(
            "mean_gain_pe and mean_gain_ce must each be one number, or have a row for each of the "
            f"{count} realisations with a number for each eavesdropper."
        )
    if min(g.real.min() for g in gains.values()) < 0:
        raise InputError("mean_gain_pe and mean_gain_ce must both be power gains, not in dB.")
    return {
        k: np.full((count, 1), g.item()) if g.size == 1 else g.reshape(count, -1)
        for k, g in gains.items()
    }


def _about_missing(missing: list[str], unused: list[str]) -> str:
    if set(missing) <= set(MEAN_GAINS):
        return (
            f"Missing: {missing[0]}. mean_gain_pe and mean_gain_ce must both be there, or neither."
        )
    others = f" Variables that were not used: {', '.join(unused[:8])}." if unused else ""
    others += f" {_NEEDS_LINKS}" if DESIGN in unused else ""
    plain = " Without a primary network, set primary_network=false." * ("h_pp" in missing)
    return (
        f"Missing link: {', '.join(missing)}. Save each link as its own array, with 0 for a "
        f"blocked one.{plain}{others}"
    )


def stored_block(source: object, attributes: Mapping[str, Any]) -> tuple[int, bool]:
    """The number of the first realisation, and whether these are channels without path loss."""
    if not {"format_version", "settings", "versions"} <= set(attributes):
        return 0, False
    # Format 1 has the first realisation in the file's name alone.
    name = Path(source).stem if isinstance(source, str | os.PathLike) else ""
    named = name.partition("-")[0] if re.fullmatch(r"\d+-\d+", name) else 0
    return int(attributes.get("first_realisation", named)), "source_sha256" not in attributes


def _warnings(
    unused: list[str], in_decibels: list[str], blocked: Mapping[str, int], count: int
) -> Iterator[str]:
    if DESIGN in unused:
        yield _NEEDS_LINKS
    if alike := [path for path in unused if _LOOKS_LIKE_A_LINK.search(path.lower())]:
        yield (
            f"These variables look like parts of links, but were not used: {', '.join(alike[:8])}. "
            "Give each link as one array, or as NAME_re and NAME_im."
        )
    if in_decibels:
        yield (
            f"The values of {', '.join(in_decibels)} look like dB, but are read as amplitudes. "
            "Convert them with 10^(dB / 20), and give them their phases."
        )
    if partly := [f"{link} in {n:,}" for link, n in blocked.items() if 0 < n < count]:
        yield (
            f"Some links are zero in only some of the {count:,} realisations: {', '.join(partly)}. "
            "They count as blocked. If those receivers have no path, leave them out of the file."
        )


def _blocked_realisations(values: Any, count: int) -> int:
    parts = (values[start : start + _ROWS_AT_ONCE] for start in range(0, count, _ROWS_AT_ONCE))
    return sum(int(np.sum(~part.any(axis=tuple(range(1, part.ndim))))) for part in parts)


def read_channels(
    source: object, axes: str | None = None, has_cu_rows: bool = False
) -> GivenChannels:
    """The channels in a file, a folder of .npy files, or a Python mapping or struct.

    `has_cu_rows` says that the user has set more than one antenna for all cognitive users together.
    """
    with opened(source, "channel") as contents:
        found, unused = select(
            contents.variables, LINKS, optional=("w", "blind", *ESTIMATES, *MEAN_GAINS)
        )
        settings, mixed = recorded_settings(contents)
        needed = (*LINKS, *MEAN_GAINS) if found.keys() & set(MEAN_GAINS) else LINKS
        missing = [name for name in needed if name not in found]
        if not set(missing) <= set(OF_THE_PRIMARY_NETWORK):
            raise InputError(_about_missing(missing, unused))
        blind = found.pop("blind", None)  # Only seemax saves it, so it has no say in the sizes.
        gains = {name: _checked(name, found.pop(name)) for name in MEAN_GAINS if name in found}

        loaded: dict[str, Any] = {}
        shapes: dict[str, Shape] = {}
        energies, in_decibels = dict.fromkeys(LINKS, 0.0), []
        for name in found:
            values = _checked(name, found[name])
            flat = values.ravel(order="K")
            energies[name] = float(np.vdot(flat, flat).real)
            in_decibels += [name] if name in LINKS and _looks_like_decibels(values) else []
            if values.size == 1 and not values.any():
                continue  # A blocked link, of any size.
            loaded[name], shapes[name] = _kept(values, source), values.shape
            del values, flat
        clues = Clues(
            axes,
            pad=contents.from_matlab,
            real=all(values.dtype.kind == "f" for values in loaded.values()),
            in_cells=any(one.is_in_cells for one in found.values()),
            has_cu_rows=has_cu_rows or cu_rows(settings) > 1,
        )
        reading, remark, rival = choose_reading(shapes, clues)
        arrays = {
            name: _arranged(name, loaded.get(name), reading)
            for name in dict.fromkeys([*LINKS, *found])
        }
        gains |= {name: np.zeros(1) for name in MEAN_GAINS if name in missing}
        arrays |= _mean_gains(gains, reading.sizes.get("realisations", 1))
        if blind and _fits_as_blind(blind, reading):
            arrays["blind"] = _arranged("blind", _kept(_checked("blind", blind), source), reading)

    names = ["realisations", *SIZES, "cu_antennas"]
    # Without these letters, the settings share out the rows.
    names += ["eavesdroppers"] if "K" in reading.order else []
    names += ["cognitive_users"] if "U" in reading.order else []
    sizes = {name: reading.sizes.get(name, 1) for name in names}
    mean_gains = {link: energies[link] / float(np.prod(reading.shape(link))) for link in LINKS}
    count = sizes["realisations"]
    blocked = {link: _blocked_realisations(arrays[link], count) for link in LINKS}
    warnings = [rival] if rival else []
    warnings += _warnings(unused, in_decibels, blocked, count)
    description = f"{describe(sizes)}. {remark}".strip()
    beams = [path for path in unused if _LOOKS_LIKE_A_BEAM.search(path.lower())]
    stored = stored_block(source, contents.attributes)
    return GivenChannels(
        arrays,
        sizes,
        mean_gains,
        description,
        bool(remark) and not reading.has_pairs,
        warnings,
        beams,
        _about_missing(missing, unused) if missing else "",
        bool(in_decibels),
        settings,
        mixed,
        *stored,
    )
