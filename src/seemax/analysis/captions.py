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
from seemax.settings.words import is_on_knowledge, number, value_words

_ValuesByMethod = dict[str, list[str]]  # one setting's values, as text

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


def _may_lack_values(experiment: Experiment) -> bool:
    """Whether a realisation can lack a shown measure. A user's measure can always be missing."""
    never_missing = {*_NEVER_MISSING, *SHARES} - set(experiment.measures)
    return any(measure not in never_missing for measure in experiment.shown_measures)


def _origin(case: Case) -> str:
    """Where the channels come from, unless seemax draws them."""
    if case.scenario:
        return f" from {Path(case.scenario.file.path).name}"
    return " from a channel file" if case.file else ""


def _about_realisations(experiment: Experiment, cases: Sequence[Case]) -> Iterator[str]:
    counts = sorted({case.settings.realisations for case in cases})
    amount = " or ".join(map(str, counts))
    may_lack_values = _may_lack_values(experiment)
    if may_lack_values:
        amount = f"up to {amount}"
    seeds = list(dict.fromkeys(str(case.settings.seed) for case in cases))
    yield (
        f"Each {experiment.kind.element} has {amount} realisations{_origin(cases[0])}, "
        f"with the seed {listed(seeds)}."
    )
    if may_lack_values:
        yield "A realisation without a value is left out, and a note then says so."


def _assumptions(experiment: Experiment, cases: Sequence[Case]) -> Iterator[str]:
    measures = experiment.shown_measures
    engines = {case.engine for case in cases if case.engine != "none"}
    if engines == {"global"}:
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


def _changed_settings(experiment: Experiment, cases: Sequence[Case]) -> Iterator[str]:
    """In words, each setting that all the cases share and that differs from the paper's."""
    left_out = {*ENGINE_SETTINGS, "seed", experiment.curve_setting}
    if len(experiment.swept_values) > 1:
        left_out.add(experiment.setting)
    for name, value in vars(cases[0].settings).items():
        if name in left_out or ABOUT[name].scope is Scope.JOBS or value == getattr(Settings, name):
            continue
        if all(getattr(case.settings, name) == value for case in cases):
            yield value_words(name, value)


def caption(experiment: Experiment) -> str:
    cases = [point.case for point in experiment.listed_points]
    sentences = [
        f"{experiment.kind.subject(experiment)}.",
        *_about_realisations(experiment, cases),
        *experiment.kind.how_to_read(experiment),
        *_assumptions(experiment, cases),
    ]
    changed = "; ".join(_changed_settings(experiment, cases))
    if changed:
        sentences.append(f"The paper's settings, except: {changed}.")
    return " ".join(sentences)


def _applied_to(point: Point, experiment: Experiment) -> dict[str, Any]:
    """The settings and the options that could change this point's results, by name."""
    case = point.case
    applied = {"realisations": case.settings.realisations} | case.fading | case.used_settings
    if case.function:  # A user's function could read the engines' settings, but seldom does.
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


def _values_in_words(values_by_method: _ValuesByMethod, all_methods: list[str]) -> str:
    """Such as "20, 30" if all methods have these values, or else "20 for mine; 30 for srm"."""
    methods_by_values = defaultdict(list)
    for method, values in values_by_method.items():
        distinct = ", ".join(dict.fromkeys(values))
        methods_by_values[distinct].append(method)
    return "; ".join(
        values if methods == all_methods else f"{values} for {listed(methods)}"
        for values, methods in methods_by_values.items()
    )


def applied_settings(experiment: Experiment) -> dict[str, str]:
    """Each setting and option that could change a result, with its values in words."""
    by_setting: dict[str, _ValuesByMethod] = defaultdict(lambda: defaultdict(list))
    for point in experiment.points:
        method = f"bound ({point.method.name})" if point.is_reference else point.method.name
        for name, value in _applied_to(point, experiment).items():
            by_setting[name][method].append("unset" if value is None else number(value))
    all_methods = list(by_setting["realisations"])  # Every method has this setting.
    return {name: _values_in_words(values, all_methods) for name, values in by_setting.items()}
