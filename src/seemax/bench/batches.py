"""Solve many realisations outside the workflow, a block at a time and on several cores."""

import logging
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from seemax.bench import advice, drawn
from seemax.bench.solving import Recipe, Solved, solve_block
from seemax.bench.workers import blocks_of, in_order
from seemax.errors import InputError
from seemax.model.links import cu_rows
from seemax.result import Result
from seemax.schemes import ANSWERS, FUNCTION, LISTED, Scheme
from seemax.settings.declarations import Settings
from seemax.settings.reading import read_values, scheme_name, with_file_sizes
from seemax.settings.usage import Use, check_users, on_its_engine, uses_estimates
from seemax.storage.allocation_files import read_allocations
from seemax.storage.channel_files import GivenChannels, read_channels
from seemax.user_code.finding import OwnFunction

logger = logging.getLogger("seemax")


@dataclass(frozen=True)
class Batch:
    """Checked input. The results are computed on demand."""

    name: str
    recipe: Recipe
    given: GivenChannels

    def _call(self, rows: range) -> Callable[[], Solved]:
        block, first = self.given.block(rows.start, rows.stop), self.given.first
        numbers = range(first + rows.start, first + rows.stop)
        is_last = rows.stop == self.recipe.use.settings.realisations
        recipe = replace(self.recipe, repeats_a_call=is_last)
        return partial(solve_block, recipe, block, numbers, self.given.lacks_path_loss)

    def results(self, cores: int = 1) -> Iterator[list[Result]]:
        """Block by block, in order."""
        settings = self.recipe.use.settings
        blocks = blocks_of(settings, cores, most=max(1, 400 // settings.subcarriers))
        said: set[str] = set()
        for solved in in_order(map(self._call, blocks), min(cores, len(blocks))):
            for warning in sorted(solved.warnings - said):
                logger.warning(f"{self.name}: {warning}")
            said |= solved.warnings
            yield solved.results


def _open(
    channels: object, axes: str | None, name: str, scheme: Scheme, typed: Mapping[str, Any]
) -> tuple[Recipe, GivenChannels]:
    values = read_values(typed)
    given = read_channels(channels, axes, cu_rows(values) > 1)
    if values.get("ed_csi_error") == 0:  # That asks for exact knowledge of the EDs.
        given = given.without_ed_estimates()
    settings = replace(Settings(), **given.settings | values)
    given.check_complete(settings)
    settings = with_file_sizes(settings, given.sizes, values)
    recorded, drawn_error = dict(given.settings), drawn.drawn_error(given, settings)
    if drawn_error and "ed_csi_error" not in recorded | values:
        recorded["ed_csi_error"] = drawn_error
        settings = replace(settings, ed_csi_error=drawn_error)
    asked = Use(scheme, settings, not (given.lacks_path_loss or drawn.is_own_draw(given, settings)))
    check_users(name, asked)
    use = on_its_engine(asked)
    has_estimates = uses_estimates(given.has_ed_estimates, drawn_error, use)
    # Unlike the commands, Python shows only warnings unless it is asked for more.
    would_be_missed = given.needs_a_look and not logger.isEnabledFor(logging.INFO)
    (logger.warning if would_be_missed else logger.info)(advice.what_was_read(given, settings))
    for remark in (
        *advice.about_recorded_settings(recorded, values),
        *advice.about_estimates(given.has_ed_estimates, drawn_error, use),
        *advice.about_local_answers([use]),
    ):
        logger.info(remark)
    for warning in (
        *advice.about_file(given, use),
        *filter(None, [advice.about_noise(use)]),
        *advice.about_engine([asked]),
        *advice.about_the_search([asked], values),
        *advice.about_mixed_settings(given.mixed_settings, values, use),
        *advice.about_beams([use]),
        *advice.about_units(settings),
        *advice.about_foreign_estimates(has_estimates and not drawn_error, use),
        *advice.about_idle_settings(values, [use]),
        *advice.about_stored_fading(values, given),
    ):
        logger.warning(warning)
    return Recipe(use, has_estimates), given


def to_solve(
    channels: object,
    scheme: str | Callable[..., Any],
    axes: str | None,
    options: Mapping[str, Any] | None,
    typed: Mapping[str, Any],
) -> Batch:
    function = None
    if callable(scheme) or ":" in str(scheme) or str(scheme).endswith(".py"):
        function = OwnFunction.of(scheme, options)
        name, row = function.name, FUNCTION
    elif options:
        raise InputError("Options are for your own function. A built-in scheme takes settings.")
    else:
        name = scheme_name(scheme)
        row = LISTED[name]
    recipe, given = _open(channels, axes, name, row, typed)
    for warning in advice.about_options(options or {}):
        logger.warning(warning)
    return Batch(name, replace(recipe, function=function), given)


def to_evaluate(
    channels: object, allocation: object, axes: str | None, typed: Mapping[str, Any]
) -> Batch:
    recipe, given = _open(channels, axes, "allocation", ANSWERS, typed)
    counts = recipe.use.settings.realisations, given.sizes["realisations"]
    table, warnings = read_allocations(allocation, recipe.use.settings.sizes(), counts, axes)
    for warning in warnings:
        logger.warning(warning)
    return Batch("allocation", replace(recipe, table=(table, given.first)), given)
