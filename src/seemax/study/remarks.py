"""Warnings about an experiment that can run, but may not do what its author meant."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from seemax.bench import advice
from seemax.experiment.cases import Case, about_idle
from seemax.experiment.method_entries import MethodEntry
from seemax.experiment.variation import ExperimentVariable
from seemax.settings.declarations import LATER_SETTINGS
from seemax.user_code.finding import parameters


def _about_shared_names(
    variables: Sequence[ExperimentVariable], functions: Sequence[MethodEntry]
) -> Iterator[str]:
    """A name that is both a setting and an option changes only one of the two."""
    for variable in variables:
        if variable.is_option:
            if variable.name in LATER_SETTINGS and variable.name != "target_rate":
                yield (
                    f"{variable.name} is an option of {variable.functions[0]}, so the setting of "
                    "that name stays as it is. To change the setting here, rename the option."
                )
            continue
        for entry in functions:
            if variable.name in entry.option_names:
                yield (
                    f"{variable.name} is a setting, so {entry.name}'s option of that name stays as "
                    f"it is. To change the option, write {entry.name}.{variable.name}."
                )


def _about_the_target(case: Case) -> Iterator[str]:
    functions = {case.scheme: case.function, **case.measures}
    for name, own in functions.items():
        if own is None or "target_rate" in own.options:
            continue
        if "target_rate" in parameters(own.file).options:
            yield (
                f"{name} takes target_rate but is given none, so it may use another target than "
                f"the outage does, {case.settings.target_rate:g}. Put target_rate under its "
                "options, or under the experiment's set."
            )


def about_experiment(
    variables: Sequence[ExperimentVariable],
    functions: Sequence[MethodEntry],
    cases: Sequence[Case],
    has_outage: bool,
) -> Iterator[str]:
    chosen = [variable.name for variable in variables if not variable.is_option]
    chosen += [key for entry in functions for key in entry.settings]
    yield from about_idle(chosen, cases)
    yield from advice.about_the_search((case.asked for case in cases), chosen)
    yield from advice.about_beams(case.use for case in cases)
    yield from advice.about_kept_designs([case.use for case in cases])
    yield from _about_shared_names(variables, functions)
    for case in cases:
        if has_outage or case.settings.target_rate:
            yield from _about_the_target(case)
        yield from advice.about_units(case.settings)
        for function in (*case.own_functions, *case.measures.values()):
            yield from advice.about_options(function.options)
