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
from seemax.storage.channel_shapes import Clues, Reading, choose_reading, describe
from seemax.storage.recorded import recorded_settings
from seemax.storage.selection import Found, select, some_names
from seemax.storage.variables import opened

_LARGEST_AMPLITUDE = 1e12  # A larger entry is taken for a mistake.
_LARGEST_IN_MEMORY_BYTES = 2**24  # A file's larger arrays wait in a scratch file.
_ROWS_AT_ONCE = 256  # when an array in a scratch file is scanned
# Real values look like dB if their mean is below this number, and nearly all are negative.
_DECIBELS_MEAN_BELOW = -10
_DECIBELS_NEGATIVE_SHARE = 0.95
# Names such as h_ce2, G_cc or channel_ec.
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


class StoredBlock(NamedTuple):
    """What is special about channels that the pipeline stored. Other channels have the defaults."""

    first: int = 0  # the number of the first realisation
    lacks_path_loss: bool = False


class GivenChannels(NamedTuple):
    """A user's channels, and what was noticed while they were read."""

    arrays: dict[str, Any]  # with the axes of `model.fading`; read them through `block`
    sizes: dict[str, int]
    mean_gains: dict[str, float]  # each link's mean power gain
    description: str  # the sizes, in words
    needs_a_look: bool  # the description says how else the shapes could be read
    warnings: list[str]
    beams: list[str]  # the variables that have the name of a beam, a precoder or a covariance
    missing: str  # what to say if the primary network is needed, and the file lacks part of it
    looks_like_decibels: bool
    settings: dict[str, Any]  # the settings that seemax recorded when it drew these channels
    mixed_settings: list[str]  # the settings that differ between the realisations of joined files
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
        """The realisations from `start` up to `stop`."""
        # One type and memory layout, so that the file's format cannot change the rounding.
        return {k: np.ascontiguousarray(h[start:stop], complex) for k, h in self.arrays.items()}


def _checked(name: str, found: Found) -> np.ndarray:
    values = found.load()
    bad = ~(np.abs(values) <= _LARGEST_AMPLITUDE)  # In this form, NaN is bad too.
    if bad.any():
        where = tuple(int(k) for k in np.argwhere(np.atleast_1d(bad))[0])
        raise InputError(
            f"{name} has NaN, infinite or absurdly large entries, first at index {where}, counted "
            "from 0. Replace them: a blocked link is 0."
        )
    return values


def _kept(values: np.ndarray, source: object) -> Any:
    """The array itself, or a scratch file if it is a large array from a file."""
    is_file = isinstance(source, str | os.PathLike)
    return _OnDisk(values) if is_file and values.nbytes > _LARGEST_IN_MEMORY_BYTES else values


def _looks_like_decibels(values: np.ndarray) -> bool:
    if np.iscomplexobj(values):
        return False
    is_low = values.mean() < _DECIBELS_MEAN_BELOW
    return bool(is_low and np.mean(values < 0) > _DECIBELS_NEGATIVE_SHARE)


def _arranged(name: str, values: Any, reading: Reading) -> Any:
    """The `values` with seemax's own order of axes. None stands for a blocked link."""
    if values is None:
        return np.broadcast_to(0j, reading.shape(name))
    if isinstance(values, _OnDisk):
        values.arrange = partial(reading.arrange, name)
        return _OnDisk(values[:]) if reading.has_pairs else values  # Join the parts once.
    return reading.arrange(name, values)


def _fits_as_blind(found: Found, reading: Reading) -> bool:
    """Whether a variable named `blind` has the right shape. It may be a user's own variable."""
    try:
        return reading.fits("blind", found.main[0].numbers().shape, len(found.main))
    except InputError:
        return False


def _mean_gains(gains: Mapping[str, np.ndarray], count: int) -> dict[str, np.ndarray]:
    """The mean gains of `count` realisations, with the axes (R, K), or (R, 1) if all EDs agree."""
    by_realisation = {}
    for name, gain in gains.items():
        if gain.size == 1:
            by_realisation[name] = np.full((count, 1), gain.item())
        elif len(gain) == count or count in (1, gain.size):
            by_realisation[name] = gain.reshape(count, -1)
        else:
            raise InputError(
                "mean_gain_pe and mean_gain_ce must each be one number, or have a row for each of "
                f"the {count} realisations with a number for each eavesdropper."
            )
    if any(gain.real.min() < 0 for gain in gains.values()):
        raise InputError("mean_gain_pe and mean_gain_ce must both be power gains, not in dB.")
    return by_realisation


def _about_missing(missing: list[str], unused: list[str]) -> str:
    if set(missing) <= set(MEAN_GAINS):
        return (
            f"Missing: {missing[0]}. mean_gain_pe and mean_gain_ce must both be there, or neither."
        )
    sentences = [
        f"Missing link: {', '.join(missing)}.",
        "Save each link as its own array, with 0 for a blocked one.",
    ]
    if "h_pp" in missing:
        sentences.append("Without a primary network, set primary_network=false.")
    if unused:
        sentences.append(f"Variables that were not used: {some_names(unused)}.")
    if DESIGN in unused:
        sentences.append(_NEEDS_LINKS)
    return " ".join(sentences)


def stored_block(source: object, attributes: Mapping[str, Any]) -> StoredBlock:
    """Recognise a block that the pipeline stored, by the `attributes` of its HDF5 file."""
    if not {"format_version", "settings", "versions"} <= set(attributes):
        return StoredBlock()
    # Format 1 has the first realisation in the file's name alone, as in 100-199.h5.
    name = Path(source).stem if isinstance(source, str | os.PathLike) else ""
    first_in_the_name = name.partition("-")[0] if re.fullmatch(r"\d+-\d+", name) else 0
    first = int(attributes.get("first_realisation", first_in_the_name))
    # A block that was made from a user's file or channel model has a digest, and its path loss.
    return StoredBlock(first, lacks_path_loss="source_sha256" not in attributes)


def _warnings(
    unused: list[str], in_decibels: list[str], blocked: Mapping[str, int], count: int
) -> Iterator[str]:
    if DESIGN in unused:
        yield _NEEDS_LINKS
    alike = [path for path in unused if _LOOKS_LIKE_A_LINK.search(path.lower())]
    if alike:
        yield (
            f"These variables look like parts of links, but were not used: {some_names(alike)}. "
            "Give each link as one array, or as NAME_re and NAME_im."
        )
    if in_decibels:
        yield (
            f"The values of {', '.join(in_decibels)} look like dB, but are read as amplitudes. "
            "Convert them with 10^(dB / 20), and give them their phases."
        )
    partly = [f"{link} in {zeros:,}" for link, zeros in blocked.items() if 0 < zeros < count]
    if partly:
        yield (
            f"Some links are zero in only some of the {count:,} realisations: {', '.join(partly)}. "
            "They count as blocked. If those receivers have no path, leave them out of the file."
        )


def _blocked_realisations(values: Any, count: int) -> int:
    """In how many of its `count` realisations a link is all zeros."""
    blocked = 0
    for start in range(0, count, _ROWS_AT_ONCE):
        rows = values[start : start + _ROWS_AT_ONCE]
        is_heard = rows.any(axis=tuple(range(1, rows.ndim)))
        blocked += int(np.count_nonzero(~is_heard))
    return blocked


class _LoadedLinks(NamedTuple):
    arrays: dict[str, Any]  # with the file's own axes. A link that is a single 0 is left out.
    energies: dict[str, float]  # the sum of the squared magnitudes of each link
    in_decibels: list[str]  # the links whose values look like dB


def _load_links(found: Mapping[str, Found], source: object) -> _LoadedLinks:
    loaded = _LoadedLinks({}, dict.fromkeys(LINKS, 0.0), [])
    for name in found:
        values = _checked(name, found[name])
        flat = values.ravel(order="K")
        loaded.energies[name] = float(np.vdot(flat, flat).real)
        if name in LINKS and _looks_like_decibels(values):
            loaded.in_decibels.append(name)
        is_a_single_zero = values.size == 1 and not values.any()  # a blocked link, of any size
        if not is_a_single_zero:
            loaded.arrays[name] = _kept(values, source)
        del values, flat  # A large array must leave the memory before the next one is loaded.
    return loaded


def _sizes(reading: Reading) -> dict[str, int]:
    """Without the letters K and U, the settings will share the rows among the EDs and the users."""
    names = ["realisations", *SIZES, "cu_antennas"]
    if "K" in reading.order:
        names.append("eavesdroppers")
    if "U" in reading.order:
        names.append("cognitive_users")
    return {name: reading.sizes.get(name, 1) for name in names}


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

        loaded = _load_links(found, source)
        shapes = {name: values.shape for name, values in loaded.arrays.items()}
        clues = Clues(
            axes,
            pad=contents.from_matlab,
            real=all(values.dtype.kind == "f" for values in loaded.arrays.values()),
            in_cells=any(one.is_in_cells for one in found.values()),
            has_cu_rows=has_cu_rows or cu_rows(settings) > 1,
        )
        reading, remark, shape_warning = choose_reading(shapes, clues)
        sizes = _sizes(reading)
        count = sizes["realisations"]
        arrays = {
            name: _arranged(name, loaded.arrays.get(name), reading)
            for name in dict.fromkeys([*LINKS, *found])
        }
        gains |= {name: np.zeros(1) for name in MEAN_GAINS if name in missing}
        arrays |= _mean_gains(gains, count)
        if blind and _fits_as_blind(blind, reading):
            arrays["blind"] = _arranged("blind", _kept(_checked("blind", blind), source), reading)

    entries = {link: float(np.prod(reading.shape(link))) for link in LINKS}
    blocked = {link: _blocked_realisations(arrays[link], count) for link in LINKS}
    warnings = [shape_warning] if shape_warning else []
    warnings += _warnings(unused, loaded.in_decibels, blocked, count)
    stored = stored_block(source, contents.attributes)
    return GivenChannels(
        arrays=arrays,
        sizes=sizes,
        mean_gains={link: loaded.energies[link] / entries[link] for link in LINKS},
        description=f"{describe(sizes)}. {remark}".strip(),
        needs_a_look=bool(remark) and not reading.has_pairs,
        warnings=warnings,
        beams=[path for path in unused if _LOOKS_LIKE_A_BEAM.search(path.lower())],
        missing=_about_missing(missing, unused) if missing else "",
        looks_like_decibels=bool(loaded.in_decibels),
        settings=settings,
        mixed_settings=mixed,
        first=stored.first,
        lacks_path_loss=stored.lacks_path_loss,
    )
