"""What a figure shows and what it assumes, in plain sentences."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from seemax.bench import advice
from seemax.errors import listed
from seemax.experiment.cases import Case
from seemax.experiment.definition import Experiment
from seemax.experiment.points import Point
from seemax.result import SHARES
from seemax.settings.declarations import ABOUT, ENGINE_SETTINGS, Scope, Settings
from seemax.settings.words import (
    is_on_knowledge,
    number,
    value_words,
)

# Every result has a value of these measures, even without a feasible point.
_NEVER_MISSING = (
    "see",
    "see_realised",
    "secrecy_rate",
    "secrecy_rate_realised",
    "least_user_rate",
    "steps",
    "status",
)
_CERTIFIED = "The built-in schemes that optimise have the certified optimal powers for their beams."
_CERTIFIED_WITH_LINKS = (
    "In the built-in schemes that optimise, only the powers are certified, and neither the beams "
    "nor the design."
)


def _source(experiment: Experiment, cases: Sequence[Case]) -> Iterator[str]:
    counts = " or ".join(map(str, sorted({case.settings.realisations for case in cases})))
    seeds = listed(list(dict.fromkeys(str(case.settings.seed) for case in cases)))
    origin = " from a channel file" if cases[0].file else ""
    if scenario := cases[0].scenario:
        origin = f" from {Path(scenario.file.path).name}"
    may_lack_values = not set(experiment.shown_measures) <= {*_NEVER_MISSING, *SHARES} - set(
        experiment.measures
    )
    amount = f"up to {counts}" if may_lack_values else counts
    element = experiment.kind.element
    yield f"Each {element} has {amount} realisations{origin}, with the seed {seeds}."
    if may_lack_values:
        yield "A realisation without a value is left out, and a note then says so."


def _assumptions(experiment: Experiment, cases: Sequence[Case]) -> Iterator[str]:
    measures = experiment.shown_measures
    if {case.engine for case in cases} - {"none"} == {"global"}:
        yield _CERTIFIED_WITH_LINKS if cases[0].links else _CERTIFIED
    if any(case.settings.cognitive_users > 1 for case in cases):
        yield "The SEE and the secrecy rate count all cognitive users together."
    yield from advice.about_local_answers([case.use for case in cases])
    if "seconds" in measures:
        yield "Times depend on the machine and its load, and leave out loading and compiling."
    if "outage" in measures:
        targets = {point.target_rate for point in experiment.points}
        target = f"{max(targets):g} bit/s/Hz" if len(targets) == 1 else "the target"
        missed = "is 0" if targets == {0} else f"is 0 or below {target}"
        yield f"In an outage the realised secrecy rate of all subcarriers {missed}."
    if is_on_knowledge(measures) and any(case.is_expected for case in cases):
        yield (
            "A method that lacks some true channel shows what it expects, except where a value is "
            "called realised."
        )


def caption(experiment: Experiment) -> str:
    cases = [point.case for point in experiment.listed_points]
    varied = (experiment.setting, experiment.curve_setting)
    on_axes = varied if len(experiment.swept_values) > 1 else varied[1:]
    changed = [
        value_words(name, value)
        for name, value in vars(cases[0].settings).items()
        if value != getattr(Settings, name)
        and all(getattr(case.settings, name) == value for case in cases)
        and name not in (*on_axes, *ENGINE_SETTINGS, "seed")
        and ABOUT[name].scope is not Scope.JOBS
    ]
    sentences = [
        f"{experiment.kind.subject(experiment)}.",
        *_source(experiment, cases),
        *experiment.kind.how_to_read(experiment),
        *_assumptions(experiment, cases),
    ]
    if changed:
        sentences.append(f"The paper's settings, except: {'; '.join(changed)}.")
    return " ".join(sentences)


def _applied_to(point: Point, experiment: Experiment) -> dict[str, Any]:
    case = point.case
    applied = {"realisations": case.settings.realisations} | case.fading | case.used_settings
    if case.function:  # It could read the engines' settings, but seldom does.
        of_schemes = (*ENGINE_SETTINGS, "beams", "design")
        unchanged = [name for name in of_schemes if applied[name] == getattr(Settings, name)]
        applied = {name: value for name, value in applied.items() if name not in unchanged}
    if case.file:
        applied["channels"] = Path(case.file.path).name
    if "outage" in experiment.shown_measures:
        applied["target_rate"] = point.target_rate
    for name, measure in case.measures.items():
        applied |= {f"option {name}.{option}": value for option, value in measure.options.items()}
    return applied | {f"option {name}": value for name, value in case.options.items()}


def applied_settings(experiment: Experiment) -> dict[str, str]:
    """Each setting and option that could change a result, with the methods where they differ."""
    found: dict[str, dict[str, dict[str, None]]] = defaultdict(lambda: defaultdict(dict))
    for point in experiment.points:
        method = f"bound ({point.method.name})" if point.is_reference else point.method.name
        for name, value in _applied_to(point, experiment).items():
            found[name][method]["unset" if value is None else number(value)] = None
    everyone, table = list(found["realisations"]), {}
    for name, by_method in found.items():
        holders = defaultdict(list)
        for method, values in by_method.items():
            holders[", ".join(values)].append(method)
        table[name] = "; ".join(
            values if methods == everyone else f"{values} for {listed(methods)}"
            for values, methods in holders.items()
        )
    return table
