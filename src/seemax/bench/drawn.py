"""Draw the pipeline's channels outside the pipeline, and recognise them when they come back."""

import logging
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from seemax.bench import advice
from seemax.bench.scenarios import check_same_variables, draw_scenes, fingerprints
from seemax.bench.solving import with_path_loss
from seemax.bench.workers import blocks_of, in_order
from seemax.errors import InputError
from seemax.methods.environment import Environment
from seemax.methods.knowledge import estimation_error, know
from seemax.model import fading
from seemax.model.arrays import Complex
from seemax.model.csi_error import error_behind
from seemax.model.links import (
    ANTENNA_AXES,
    DESIGN,
    ED_ESTIMATES,
    ED_LINKS,
    LINKS,
    MEAN_GAINS,
    antenna_shape,
    channels_mb,
)
from seemax.settings.declarations import Settings
from seemax.settings.reading import read_settings
from seemax.settings.usage import NO_ERROR_WITH_LINKS
from seemax.storage.channel_files import GivenChannels
from seemax.user_code.finding import OwnFunction

_LARGEST_DRAW_MB = 32_000
_SAME = 1e-9  # Arrays that agree to this share differ by rounding alone.


def draw_settings(typed: Mapping[str, Any]) -> Settings:
    """Read the settings for a draw, and refuse channels that would be too large."""
    settings = read_settings(typed)
    size_mb = channels_mb(settings.sizes(), settings.realisations)
    if size_mb > _LARGEST_DRAW_MB:
        raise InputError(
            f"These channels would take {size_mb:,.0f} MB, and the size limit is "
            f"{_LARGEST_DRAW_MB:,} MB. Lower realisations, subcarriers or the antennas."
        )
    for warning in advice.about_units(settings):
        logging.getLogger("seemax").warning(warning)
    return settings


def _estimates(
    block: Mapping[str, Complex], settings: Settings, numbers: range, from_file: bool
) -> dict[str, Complex]:
    """The transmitter's estimates of the EDs' links in this `block`, for the ed_csi_error."""
    estimates: dict[str, list[Complex]] = {name: [] for name in ED_ESTIMATES}
    for row, number in enumerate(numbers):
        truth = Environment({name: values[row] for name, values in block.items()})
        known = know(truth, number, settings, from_file)
        for name, link in ED_ESTIMATES.items():
            estimates[name].append(known.channels[link])
    return {name: np.array(rows) for name, rows in estimates.items()}


def _draw_block(name: str, settings: Settings, numbers: range) -> Complex:
    if name in ED_ESTIMATES:
        truth = {link: _draw_block(link, settings, numbers) for link in ED_LINKS}
        return _estimates(truth, settings, numbers, from_file=False)[name]
    drawn = fading.draw(name, settings.seed, numbers, settings.fading())
    return with_path_loss({name: drawn}, settings)[name]


def _scenario_block(own: OwnFunction, settings: Settings, numbers: range) -> dict[str, Complex]:
    is_the_last_block = numbers.stop == settings.realisations
    block = draw_scenes(own, settings, numbers, repeats_a_call=is_the_last_block)
    if not settings.ed_csi_error:
        return block
    if DESIGN in block:
        raise InputError(NO_ERROR_WITH_LINKS)
    return block | _estimates(block, settings, numbers, from_file=True)


def _scenario_variables(
    own: OwnFunction, settings: Settings, cores: int, done: Callable[[float], object]
) -> Iterator[tuple[str, np.ndarray]]:
    """Yield each array of a user's channel model. One call gives them all, so all are in memory."""
    blocks, drawn = blocks_of(settings, cores, most=100), []
    calls = (partial(_scenario_block, own, settings, block) for block in blocks)
    for number, arrays in enumerate(in_order(calls, cores)):
        drawn.append(arrays)
        done(len(blocks[number]))
    first_rows, digests = [], []
    for arrays in drawn:
        first_rows.append({name: rows[0] for name, rows in arrays.items()})
    check_same_variables(own, first_rows)
    for arrays in drawn:
        digests += fingerprints(arrays)
    for warning in advice.about_repeats(digests):
        logging.getLogger("seemax").warning(f"{own.name}: {warning}")
    real_names = () if DESIGN in drawn[0] else MEAN_GAINS  # Parts stay as they are.
    for name in list(drawn[0]):
        values = np.concatenate([one.pop(name) for one in drawn])
        yield name, values.real if name in real_names else values


def _model_variables(
    settings: Settings, cores: int, done: Callable[[float], object]
) -> Iterator[tuple[str, Complex]]:
    """Yield each array of seemax's own channel model. Only one is in memory at a time."""
    sizes, blocks = settings.sizes(), blocks_of(settings, cores, most=1000)
    names = [*ANTENNA_AXES, *ED_ESTIMATES] if settings.ed_csi_error > 0 else ANTENNA_AXES
    antennas = {name: antenna_shape(name, sizes) for name in names}
    entries_per_subcarrier = sum(map(np.prod, antennas.values()))
    calls = (partial(_draw_block, name, settings, block) for name in antennas for block in blocks)
    parts = in_order(calls, cores)
    for name, shape in antennas.items():
        values = np.empty((settings.realisations, settings.subcarriers, *shape), complex)
        for block in blocks:
            values[block.start : block.stop] = next(parts)
            done(len(block) * np.prod(shape) / entries_per_subcarrier)
        yield name, values
    next(parts, None)  # Let the workers end.


def draw_variables(
    function: Callable[..., Any] | str | None,
    options: Mapping[str, Any] | None,
    settings: Settings,
    cores: int = 1,
    done: Callable[[float], object] = lambda realisations: None,
) -> Iterator[tuple[str, np.ndarray]]:
    """The pipeline's channels with path loss, from seemax's model or from a user's `function`.

    `done` is told each piece of progress, in realisations.
    """
    if function is None:
        if options:
            raise InputError("Options are for your own channel model. seemax's own takes settings.")
        return _model_variables(settings, cores, done)
    for warning in advice.about_options(options or {}):
        logging.getLogger("seemax").warning(warning)
    return _scenario_variables(OwnFunction.of(function, options), settings, cores, done)


def is_own_draw(given: GivenChannels, settings: Settings) -> bool:
    """Whether these are the pipeline's channels at these settings, as `seemax.draw` makes them."""
    first_and_last = {0, settings.realisations - 1}
    for row in first_and_last:
        block = given.block(row, row + 1)
        for link in (link for link in LINKS if link not in settings.absent):
            drawn = _draw_block(link, settings, range(row, row + 1))
            if not np.allclose(block[link], drawn, rtol=_SAME, atol=0):
                return False
    return True


def drawn_error(given: GivenChannels, settings: Settings) -> float | None:
    """The ed_csi_error at which seemax drew the file's estimates, or None if it did not.

    Arrays from Python record no settings, and a user may have replaced a file's estimates. So this
    tests whether the first realisation's estimate mixes the true channel with seemax's own error.
    """
    if "known_h_ce" not in given.arrays:
        return None
    first = given.block(0, 1)
    [estimate], [truth] = first["known_h_ce"], first["h_ce"]
    eavesdroppers = given.settings.get("eavesdroppers", settings.eavesdroppers)
    settings = replace(settings, seed=given.settings.get("seed", settings.seed))
    error = estimation_error("h_ce", 0, settings)
    # Each eavesdropper's error may have its own size, so only the first eavesdropper's rows count.
    rows = truth.shape[1] // eavesdroppers
    return error_behind(estimate[:, :rows], truth[:, :rows], error[:, :rows])
