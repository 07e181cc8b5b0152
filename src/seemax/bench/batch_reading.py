"""Read the arguments of `seemax.see`, without turning a tensor into a NumPy array.

`evaluate` accepts many layouts, but `see` accepts only the documented one. Where `evaluate` would
read the same arrays in another way, `see` refuses them or warns.
"""

import logging
import sys
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from array_api_compat import is_array_api_obj

from seemax.bench import advice
from seemax.errors import InputError, suggest
from seemax.methods.own.allocations import about_two_streams
from seemax.model.arrays import library_of
from seemax.model.links import DESIGN, ED_LINKS, EXTRA_POWER, LINKS
from seemax.result import PRECODERS
from seemax.schemes import ANSWERS
from seemax.settings.declarations import Settings
from seemax.settings.reading import read_values, with_file_sizes
from seemax.settings.usage import Use
from seemax.storage import recorded
from seemax.storage.channel_files import stored_block
from seemax.storage.channel_shapes import Clues, Shape, choose_reading, describe
from seemax.storage.selection import select
from seemax.storage.variables import Contents, opened
from seemax.user_code.conversion import as_array

Tensors = dict[str, Any]
logger = logging.getLogger("seemax")


def is_traced(values: Any) -> bool:
    """Inside jax.jit or jax.vmap, an argument has a shape but no values."""
    jax = sys.modules.get("jax")
    return jax is not None and isinstance(values, jax.core.Tracer)


def _is_real(values: Any) -> bool:
    return not library_of(values).isdtype(values.dtype, "complex floating")


def _arrays(given: Mapping[str, Any], names: tuple[str, ...]) -> Tensors:
    """The `given` arrays with these `names`. None and a single 0 stand for zeros, and are left out.

    A single number that JAX traces cannot be looked at, and so it stays.
    """
    arrays = {}
    for name in (name for name in names if given.get(name) is not None):
        values = given[name]
        if isinstance(values, list | tuple) and any(hasattr(v, "detach") for v in values):
            raise InputError(f"{name} is a list of tensors. Stack them, to keep the gradient.")
        if np.ma.isMaskedArray(values) or not is_array_api_obj(values):
            values = as_array(name, values)
        # MATLAB's single 0 has two axes.
        is_single = values.ndim == 0 or (isinstance(values, np.ndarray) and values.size == 1)
        # Inside jax.jit, a comparison of arrays would be traced, even if their values are known.
        is_a_zero = is_single and not is_traced(values) and values.item() == 0
        if name == "h_cc" or not is_a_zero:
            arrays[name] = values
    return arrays


def _check_contents(channels: Mapping[str, Any], contents: Contents) -> None:
    if stored_block(channels, contents.attributes).lacks_path_loss:
        raise InputError("This stored block has no path loss yet. Give it to seemax.evaluate.")
    links, _ = select(contents.variables, LINKS)
    for name, found in links.items():
        if found.imaginary:
            raise InputError(f"{name} is given in two parts. Join them into one complex array.")


def _record(contents: Contents, typed: Mapping[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """The result of `recorded.recorded_settings`, unless JAX hides the record's values."""
    parts = filter(recorded.is_part_of_a_record, contents.variables)
    if not any(is_traced(part.load()) for part in parts):
        return recorded.recorded_settings(contents)
    cause = f"JAX traces the channels' {recorded.MEMBER}, so seemax.see cannot read them"
    if not typed:
        raise InputError(
            f"{cause}. Give the settings as keywords and leave that array out, or keep the "
            "channels out of the arguments, as in jax.jit(lambda w: seemax.see(channels, w))."
        )
    logger.warning(f"{cause}. Only the settings that you give are used.")
    return {}, []


def _sizes(links: Tensors, precoders: Tensors, settings: Settings) -> dict[str, int]:
    """The sizes that the arrays show. As in a file, the stacked rows count as the antennas."""

    def length(names: tuple[str, ...], axis: int, otherwise: int) -> int:
        """The length of this `axis` in the first of these links that is given as an array."""
        shapes = [links[name].shape for name in names if name in links and links[name].ndim > 1]
        return shapes[0][axis] if shapes else otherwise

    shape, has_rows = tuple(links["h_cc"].shape), settings.cu_rows > 1
    least_axes = 3 if has_rows else 2  # The axis of the realisations may be missing.
    if len(shape) < least_axes:
        rows = "users' rows, " if has_rows else ""
        raise InputError(f"h_cc must have the axes (realisations, subcarriers, {rows}antennas).")
    ed_ranks = {links[name].ndim for name in ED_LINKS if name in links}
    if not has_rows and len(shape) in ed_ranks:
        raise InputError(
            f"h_cc has shape {shape}, and must have one axis fewer than the eavesdropper's links. "
            "If it has a row for each of several users or antennas, set cognitive_users and "
            "cu_antennas."
        )
    # Where the PBS has no link, only its precoder shows how many antennas it has.
    after_the_batch = np.shape(precoders.get("w_p", 0))[len(batch_shape(links, settings)) :]
    precoders_antennas = after_the_batch[0] if after_the_batch else settings.pbs_antennas
    if has_rows:
        *_, subcarriers, cu_rows, cbs_antennas = shape
    else:
        *_, subcarriers, cbs_antennas = shape
        cu_rows = 1
    ed_rows = settings.eavesdroppers * settings.ed_antennas
    return {
        "subcarriers": subcarriers,
        "cu_antennas": cu_rows,
        "cbs_antennas": cbs_antennas,
        "pbs_antennas": length(("h_pp", "h_pc", "h_pe"), axis=-1, otherwise=precoders_antennas),
        "ed_antennas": length(("h_ce", "h_pe"), axis=-2, otherwise=ed_rows),
    }


@lru_cache(maxsize=64)  # A training loop asks the same question in every step.
def _about_shapes(
    shapes: tuple[tuple[str, Shape], ...], is_real: bool, own_sizes: tuple[int, int, int]
) -> str:
    """A warning if `evaluate` would read these `shapes` otherwise, or would remark on them.

    `own_sizes` are the subcarriers, the users' rows and the CBS's antennas, as `see` reads them.
    """
    _, cu_rows, _ = own_sizes
    clues = Clues(None, pad=False, real=is_real, in_cells=False, has_cu_rows=cu_rows > 1)
    try:
        reading, remark, warning = choose_reading(dict(shapes), clues)
    except InputError:  # Further axes of a batch are allowed here.
        return ""
    names = "subcarriers", "cu_antennas", "cbs_antennas"
    if tuple(reading.sizes.get(name, 1) for name in names) != own_sizes:
        return (
            f"seemax.evaluate reads these shapes as {describe(reading.sizes)}. {remark} But "
            "seemax.see takes the last two axes of h_cc for the subcarriers and the antennas, "
            "unless cognitive_users or cu_antennas is set. Give it complex arrays with all axes."
        ).replace("  ", " ")
    all_axes = 4 if clues.has_cu_rows else 3
    if len(dict(shapes)["h_cc"]) >= all_axes or not (remark or warning):
        return ""
    said = warning or f"Read {describe(reading.sizes)}. {remark}"
    return f"{said} seemax.see has no such option: give it both the axes R and I."


def _warnings(links: Tensors, precoders: Tensors, settings: Settings) -> Iterator[str]:
    whole = {name: h for name, h in links.items() if h.ndim > 0}
    shapes = tuple((name, tuple(h.shape)) for name, h in whole.items())
    own_sizes = settings.subcarriers, settings.cu_rows, settings.cbs_antennas
    if text := _about_shapes(shapes, all(map(_is_real, whole.values())), own_sizes):
        yield text
    rank_with_streams = len(batch_shape(links, settings)) + 2
    for name, w in precoders.items():
        if w.ndim == rank_with_streams and w.shape[-1] == 2 and _is_real(w):
            yield from about_two_streams(name, settings.cognitive_users)


def batch_shape(links: Tensors, settings: Settings) -> tuple[int, ...]:
    """The axes up to that of the subcarriers. Usually they are (R, I)."""
    antenna_axes = 2 if settings.cu_rows > 1 else 1
    return tuple(links["h_cc"].shape[:-antenna_axes])


def read_batch(
    channels: Any, precoders: Any, typed: Mapping[str, Any]
) -> tuple[Tensors, Tensors, Settings]:
    """Return the links, a dict of the precoders and the extra power, and the settings.

    An array that was given as a single 0 is left out.
    """
    if not (isinstance(channels, Mapping) and isinstance(precoders, Mapping)):
        raise InputError('Give the channels and the precoders as dicts, such as {"w_s": w}.')
    for key in precoders:
        if key not in PRECODERS:
            raise InputError(f"There is no precoder '{key}'. {suggest(str(key), PRECODERS)}")
    values = read_values(typed)
    values.pop("realisations", None)  # A batch may be any part of them.
    with opened(channels, "channel") as contents:
        _check_contents(channels, contents)
        kept, mixed = _record(contents, values)
    settings = replace(Settings(), **kept | values)
    needed = tuple(name for name in LINKS if name not in settings.absent)
    if missing := [name for name in needed if channels.get(name) is None]:
        raise InputError(
            f"Missing link: {', '.join(missing)}. Give each, with 0 for a blocked one. Without a "
            "primary network, set primary_network=False."
        )
    links, sent = _arrays(channels, LINKS), _arrays(precoders, PRECODERS)
    settings = with_file_sizes(settings, _sizes(links, sent, settings), values)
    use = Use(ANSWERS, settings, from_file=True)
    for warning in (
        *advice.about_mixed_settings(mixed, values, use),
        *_warnings(links, sent, settings),
    ):
        logger.warning(warning)
    if DESIGN in channels:
        logger.warning("design is not used. Give seemax.see what your function links returns.")
    spent = sent | _arrays(channels, (EXTRA_POWER,))
    return {name: h for name, h in links.items() if name in needed}, spent, settings
