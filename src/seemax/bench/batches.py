"""Solve many realisations outside the workflow, a block at a time and on several cores."""

import logging
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from seemax.bench import advice, drawn
from seemax.bench.link_sizes import with_sizes_of_the_links
from seemax.bench.solving import Recipe, Solved, solve_block
from seemax.bench.workers import blocks_of, in_order
from seemax.errors import InputError, listed
from seemax.model.links import DESIGN, KNOWN, cu_rows
from seemax.result import Result
from seemax.schemes import ANSWERS, FUNCTION, LISTED, Scheme
from seemax.settings.declarations import Settings
from seemax.settings.reading import read_values, scheme_name, with_file_sizes
from seemax.settings.usage import Use, check_use, on_its_engine, uses_estimates
from seemax.storage.allocation_files import read_allocations
from seemax.storage.channel_files import GivenChannels, read_channels
from seemax.storage.channel_shapes import describe
from seemax.storage.part_files import GivenParts, read_part_file
from seemax.user_code.finding import OwnFunction

logger = logging.getLogger("seemax")
GivenFunction = str | Callable[..., Any]  # FILE:NAME, or the function itself
_MOST_SUBCARRIERS_IN_A_BLOCK = 400  # summed over the block's realisations


@dataclass(frozen=True)
class Batch:
    """Checked input. The results are computed on demand."""

    name: str
    recipe: Recipe
    given: GivenChannels | GivenParts

    @property
    def design_shape(self) -> tuple[int, ...] | None:
        return self.given.arrays[DESIGN].shape[1:] if self.recipe.links else None

    def _call(self, rows: range) -> Callable[[], Solved]:
        """A call that solves these `rows`, and that can be sent to another process."""
        block, first = self.given.block(rows.start, rows.stop), self.given.first
        numbers = range(first + rows.start, first + rows.stop)
        is_last = rows.stop == self.recipe.use.settings.realisations
        recipe = replace(self.recipe, repeats_a_call=is_last)
        return partial(solve_block, recipe, block, numbers, self.given.lacks_path_loss)

    def results(self, cores: int = 1) -> Iterator[list[Result]]:
        """Yield the results of each block, in order. Each warning is given only once."""
        settings = self.recipe.use.settings
        most_realisations = max(1, _MOST_SUBCARRIERS_IN_A_BLOCK // settings.subcarriers)
        blocks = blocks_of(settings, cores, most_realisations)
        said: set[str] = set()
        for solved in in_order(map(self._call, blocks), min(cores, len(blocks))):
            for warning in sorted(solved.warnings - said):
                logger.warning(f"{self.name}: {warning}")
            said |= solved.warnings
            yield solved.results


def _advise(
    asked: Use, typed: Mapping[str, Any], recorded: Mapping[str, Any], mixed: Sequence[str]
) -> None:
    """Log the remarks and the warnings about the settings.

    The user gave the `typed` settings, and the channel file has the `recorded` settings. `mixed`
    names the settings that differ between the file's realisations.
    """
    use = on_its_engine(asked)
    for remark in (
        *advice.about_recorded_settings(recorded, typed),
        *advice.about_local_answers([use]),
    ):
        logger.info(remark)
    for warning in (
        *filter(None, [advice.about_noise(use)]),
        *advice.about_engine([asked]),
        *advice.about_the_search([asked], typed),
        *advice.about_mixed_settings(mixed, typed, use),
        *advice.about_beams([use]),
        *advice.about_units(use.settings),
        *advice.about_idle_settings(typed, [use]),
    ):
        logger.warning(warning)


def _open_channels(
    channels: object, axes: str | None, name: str, scheme: Scheme, values: Mapping[str, Any]
) -> Batch:
    """Read channels that are given as links. `values` are the settings that the user gave."""
    given = read_channels(channels, axes, cu_rows(values) > 1)
    if values.get("ed_csi_error") == 0:  # That asks for exact knowledge of the EDs.
        given = given.without_ed_estimates()
    settings = replace(Settings(), **{**given.settings, **values})
    given.check_complete(settings)
    settings = with_file_sizes(settings, given.sizes, values)
    recorded, drawn_error = dict(given.settings), drawn.drawn_error(given, settings)
    if drawn_error and "ed_csi_error" not in {*recorded, *values}:
        recorded["ed_csi_error"] = drawn_error
        settings = replace(settings, ed_csi_error=drawn_error)
    # The settings of distance and fading describe only channels that seemax drew.
    is_drawn = given.lacks_path_loss or drawn.is_own_draw(given, settings)
    asked = Use(scheme, settings, from_file=not is_drawn)
    check_use(name, asked)
    use = on_its_engine(asked)
    has_estimates = uses_estimates(given.has_ed_estimates, drawn_error, use)
    # Unlike the commands, Python shows only warnings unless it is asked for more.
    would_be_missed = given.needs_a_look and not logger.isEnabledFor(logging.INFO)
    level = logging.WARNING if would_be_missed else logging.INFO
    logger.log(level, advice.what_was_read(given, settings))
    for remark in advice.about_estimates(given.has_ed_estimates, drawn_error, use):
        logger.info(remark)
    for warning in (
        *advice.about_file(given, use),
        *advice.about_foreign_estimates(has_estimates and not drawn_error, use),
        *advice.about_stored_fading(values, given),
    ):
        logger.warning(warning)
    _advise(asked, values, recorded, given.mixed_settings)
    return Batch(name, Recipe(use, has_estimates), given)


def _open_parts(
    channels: object, links: OwnFunction, name: str, scheme: Scheme, values: Mapping[str, Any]
) -> Batch:
    """Read channels that are given as parts, from which the function `links` makes the links."""
    given = read_part_file(channels)
    settings = replace(Settings(), **{**given.settings, **values})
    settings = with_sizes_of_the_links(links, given, settings, values)
    asked = Use(scheme, settings, from_file=True, has_links=True)
    check_use(name, asked)
    sizes = settings.sizes() | {"realisations": given.realisations}
    logger.info(f"Read parts for {describe(sizes)}.")
    if estimates := [name for name in given.arrays if name.startswith(KNOWN)]:
        logger.info(f"Methods design on {listed(estimates)}, and are scored on the true parts.")
    _advise(asked, values, given.settings, given.mixed_settings)
    return Batch(name, Recipe(on_its_engine(asked), uses_estimates=True, links=links), given)


def _open(
    channels: object,
    axes: str | None,
    links: GivenFunction | None,
    name: str,
    scheme: Scheme,
    typed: Mapping[str, Any],
) -> Batch:
    values = read_values(typed)
    if links is None:
        return _open_channels(channels, axes, name, scheme, values)
    if axes:
        raise InputError(
            "With links, the arrays are taken as they are, with the realisation first. Remove axes."
        )
    return _open_parts(channels, OwnFunction.of(links, None), name, scheme, values)


def to_solve(
    channels: object,
    scheme: GivenFunction,
    axes: str | None,
    links: GivenFunction | None,
    options: Mapping[str, Any] | None,
    typed: Mapping[str, Any],
) -> Batch:
    """Check the arguments of `seemax.solve`. `typed` has the settings as the user wrote them."""
    function = None
    if callable(scheme) or ":" in str(scheme) or str(scheme).endswith(".py"):
        function = OwnFunction.of(scheme, options)
        name, row = function.name, FUNCTION
    elif options:
        raise InputError("Options are for your own function. A built-in scheme takes settings.")
    else:
        name = scheme_name(scheme)
        row = LISTED[name]
    batch = _open(channels, axes, links, name, row, typed)
    for warning in advice.about_options(options or {}):
        logger.warning(warning)
    return replace(batch, recipe=replace(batch.recipe, function=function))


def to_evaluate(
    channels: object,
    allocation: object,
    axes: str | None,
    links: GivenFunction | None,
    typed: Mapping[str, Any],
) -> Batch:
    """Check the arguments of `seemax.evaluate`, and read the allocation."""
    batch = _open(channels, axes, links, "allocation", ANSWERS, typed)
    settings, given = batch.recipe.use.settings, batch.given
    # The allocation may cover the realisations that were asked for, or all that the channels have.
    counts = settings.realisations, given.realisations
    table, warnings = read_allocations(
        allocation, settings.sizes(), counts, axes, batch.design_shape
    )
    for warning in warnings:
        logger.warning(warning)
    return replace(batch, recipe=replace(batch.recipe, table=(table, given.first)))
