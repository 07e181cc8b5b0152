"""The path of every realisation. The data move one way:

true channels -> what the transmitter knows -> a method -> an answer -> the scorer -> a result
"""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from seemax.bench import advice
from seemax.bench.scenarios import about_the_scale_of
from seemax.bench.scoring import score
from seemax.engines import clock
from seemax.methods.answer import Method
from seemax.methods.builtin import scheme_method
from seemax.methods.environment import Environment
from seemax.methods.knowledge import Knowledge, know
from seemax.methods.own import linking
from seemax.methods.own.allocations import table_method
from seemax.methods.own.calling import Caller, Warn, callable_of
from seemax.methods.own.link_reading import LinkReader
from seemax.model.arrays import Complex
from seemax.model.fading import complete, draw
from seemax.model.links import ANTENNA_AXES, DESIGN, ED_ESTIMATES, LINKS
from seemax.result import Result
from seemax.settings.declarations import Settings
from seemax.settings.usage import Use, check_design_size, searches_the_design, used_settings
from seemax.user_code.finding import OwnFunction


@dataclass(frozen=True)
class Recipe:
    """A method and its settings, in a form that can be sent to another process."""

    use: Use
    uses_estimates: bool  # whether the method gets any estimates that come with the EDs' links
    function: OwnFunction | None = None  # a user's method
    links: OwnFunction | None = None  # With it, the channels are given as parts.
    # Answers that were computed elsewhere, and the number of the realisation in their first row.
    table: tuple[Mapping[str, Any], int] | None = None
    # Whether to call a user's function again, to see if it keeps state. One block is enough.
    repeats_a_call: bool = False

    @property
    def settings(self) -> Settings:
        """The settings that the method uses. The others are reset, so they change no result."""
        return Settings(**used_settings(self.use))


@dataclass
class Solved:
    """A block's results, and what a reader should know about the method that gave them."""

    results: list[Result] = field(default_factory=list)
    warnings: set[str] = field(default_factory=set)
    has_own_beams: bool = False
    had_estimates: bool = False


def with_path_loss(fading: Mapping[str, Complex], settings: Settings) -> dict[str, Complex]:
    """Multiply each link by the root of its path gain. Other arrays stay as they are."""
    scales = {link: math.sqrt(settings.link_gain(link)) for link in LINKS}
    return {name: values * scales.get(name, 1.0) for name, values in fading.items()}


def _method(recipe: Recipe, warn: Warn | None) -> AbstractContextManager[Method]:
    if recipe.function:
        from seemax.methods.own import functions  # Most jobs need none of its imports.

        return functions.function_method(recipe.function, warn)
    if recipe.table:
        return nullcontext(partial(table_method, *recipe.table))
    return nullcontext(scheme_method(recipe.use.scheme, recipe.settings))


def _given_environments(
    recipe: Recipe, given: dict[str, Complex], numbers: range, lacks_path_loss: bool
) -> Iterator[Environment]:
    settings = recipe.settings
    channels = complete(given, settings.seed, numbers, settings.fading())
    if not recipe.uses_estimates:
        channels = {name: values for name, values in channels.items() if name not in ED_ESTIMATES}
    if lacks_path_loss:
        channels = with_path_loss(channels, settings)
    channels |= {
        name: np.zeros_like(channels[name]) for name in settings.absent if name in channels
    }
    for row in range(len(numbers)):
        yield Environment({name: values[row] for name, values in channels.items()})


def _linked_environments(
    links: Caller, settings: Settings, given: dict[str, Complex], numbers: range
) -> Iterator[Environment]:
    reader = LinkReader(settings)
    noise_vectors = [name for name in ANTENNA_AXES if name not in LINKS]  # `w` and `blind`
    for row, number in enumerate(numbers):
        parts = {name: values[row] for name, values in given.items()}
        kept = {
            name: draw(name, settings.seed, [number], settings.fading())[0]
            for name in noise_vectors
        }
        yield linking.linked_environment(links, reader, number, parts, kept)


@contextmanager
def realisations_of(
    recipe: Recipe,
    given: dict[str, Complex],
    numbers: range,
    lacks_path_loss: bool,
    warn: Warn | None,
) -> Iterator[Iterator[tuple[Environment, Knowledge]]]:
    """For each realisation, the true channels and what the transmitter knows of them.

    `given` holds the links or the parts of the realisations `numbers`. Any other array that is
    needed is drawn from the seed. With `warn`, one call of `links` is repeated, as a check.
    """
    settings = recipe.settings

    def with_knowledge(truth: Environment, number: int) -> tuple[Environment, Knowledge]:
        # An upper bound must hold for any transmitter, so it is given the true channels.
        source = truth.without_estimates() if recipe.use.scheme.kind == "bound" else truth
        return truth, know(source, number, settings, recipe.use.from_file)

    if recipe.links is None:
        truths = _given_environments(recipe, given, numbers, lacks_path_loss)
        yield map(with_knowledge, truths, numbers)
    else:
        with callable_of(recipe.links, linking.ARGUMENTS, warn) as links:
            truths = _linked_environments(links, settings, given, numbers)
            yield map(with_knowledge, truths, numbers)


def _about_the_links(truth: Environment, recipe: Recipe) -> Iterator[str]:
    """Warnings about what `links` returned. Other channels are checked when they are read."""
    if recipe.links and truth.is_allowed:
        yield from about_the_scale_of(truth.arrays, recipe.settings)
        yield from advice.about_mean_gains(truth.arrays, recipe.use)
        yield from advice.about_estimates_from_links(truth.arrays, recipe.use)


def solve_block(
    recipe: Recipe,
    given: dict[str, Complex],
    numbers: range,
    lacks_path_loss: bool,
    report: Callable[[int, Result], None] | None = None,
) -> Solved:
    """Run the recipe's method on the realisations `numbers`, and score each answer.

    `given` holds their links or their parts. `report` is told each result as soon as it is ready.
    """
    if searches_the_design(recipe.use):  # Before anything is compiled.
        check_design_size(given[DESIGN][0].size, recipe.settings)
    solved = Solved()
    warn = solved.warnings.add if recipe.repeats_a_call else None
    with (
        realisations_of(recipe, given, numbers, lacks_path_loss, warn) as realisations,
        _method(recipe, warn) as method,
    ):
        for truth, known in realisations:
            started = clock.now_s()
            answer = method(known)
            solved.results.append(score(truth, known, answer, clock.now_s() - started))
            solved.warnings.update(answer.warnings)
            solved.has_own_beams |= answer.has_own_beams
            solved.had_estimates |= not known.is_exact
            if known.realisation == 0:
                solved.warnings.update(_about_the_links(truth, recipe))
            if report:
                report(known.realisation, solved.results[-1])
    return solved
