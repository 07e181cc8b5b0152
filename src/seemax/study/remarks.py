"""Warnings about an experiment that can run, but may not do what its author meant."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from seemax.bench import advice
from seemax.experiment.cases import Case, about_idle
from seemax.experiment.method_entries import MethodEntry
from seemax.experiment.variation import Knob
from seemax.settings.declarations import LATER_SETTINGS
from seemax.user_code.finding import parameters


def _about_shared_names(knobs: Sequence[Knob], functions: Sequence[MethodEntry]) -> Iterator[str]:
    """A name that is both a setting and an option turns only one of the two."""
    for knob in knobs:
        if knob.holders and knob.name in LATER_SETTINGS and knob.name != "target_rate":
            yield (
                f"{knob.name} is an option of {knob.holders[0]}, so the setting of that name stays "
                "as it is. To change the setting here, rename the option."
            )
        for entry in () if knob.holders else functions:
            if knob.name in entry.option_names:
                yield (
                    f"{knob.name} is a setting, so {entry.name}'s option of that name stays as it "
                    f"is. To change the option, write {entry.name}.{knob.name}."
                )


def _about_the_target(case: Case) -> Iterator[str]:
    for name, own in ({case.scheme: case.function} | dict(case.measures)).items():
        if own and "target_rate" in parameters(own.file)[0] and "target_rate" not in own.options:
            yield (
                f"{name} takes target_rate but is given none, so it may use another target than "
                f"the outage does, {case.settings.target_rate:g}. Put target_rate under its "
                "options, or under the experiment's set."
            )


def about_experiment(
    knobs: Sequence[Knob], functions: Sequence[MethodEntry], cases: Sequence[Case], has_outage: bool
) -> Iterator[str]:
    chosen = [knob.name for knob in knobs if not knob.holders]
    chosen += [key for entry in functions for key in entry.settings]
    yield from about_idle(chosen, cases)
    yield from advice.about_the_search((case.asked for case in cases), chosen)
    yield from advice.about_beams(case.use for case in cases)
    yield from advice.about_kept_designs([case.use for case in cases])
    yield from _about_shared_names(knobs, functions)
    for case in cases:
        if has_outage or case.settings.target_rate:
            yield from _about_the_target(case)
        yield from advice.about_units(case.settings)
        for function in (*case.own_functions, *case.measures.values()):
            yield from advice.about_options(function.options)
