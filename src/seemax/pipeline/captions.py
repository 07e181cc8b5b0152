"""What a figure shows and what it assumes, in plain sentences."""

from collections import defaultdict
from functools import partial
from pathlib import Path
from typing import Any

from seemax.errors import listed
from seemax.result import measure_of
from seemax.settings.declarations import ABOUT, ENGINE_SETTINGS, Scope, Settings
from seemax.settings.words import (
    capitalised,
    column_words,
    in_a_sentence,
    number,
    setting_words,
    shown_columns,
    shows_knowledge,
    value_words,
)
from seemax.study.experiments import Experiment
from seemax.study.points import Point


def _subject(experiment: Experiment) -> str:
    x, y = (
        name and in_a_sentence(setting_words(name, name in experiment.option_axes))
        for name in (experiment.setting, experiment.curve_setting)
    )
    columns, words = (
        experiment.columns,
        partial(column_words, with_unit=False, own=experiment.measures),
    )
    if experiment.x:
        x = f"{words(experiment.x)}, as the {x} varies"
    measures = listed(list(map(words, columns)))
    single = words(columns[0].removesuffix("_mean"))
    return {
        "sweep": f"{capitalised(measures)} against {x}",
        "heatmap": f"{capitalised(measures)} against {x} and {y}",
        "cdf": f"The distribution of the {single} over the realisations",
        "convergence": "The mean objective at each outer iteration, and what limits it",
        "optimality": f"The shortfall from the bound that the axis names, against {x}",
    }[experiment.kind]


def caption(experiment: Experiment) -> str:
    cases = [point.case for point in experiment.points if not point.is_reference]
    varied = (experiment.setting, experiment.curve_setting)
    shown = varied if len({point.value for point in experiment.points}) > 1 else varied[1:]
    changed = [
        value_words(name, value)
        for name, value in vars(cases[0].settings).items()
        if value != getattr(Settings, name)
        and all(getattr(case.settings, name) == value for case in cases)
        and name not in shown
        and ABOUT[name].scope is not Scope.JOBS
        and name not in (*ENGINE_SETTINGS, "seed")
    ]
    counts = sorted({case.settings.realisations for case in cases})
    seeds = list(dict.fromkeys(str(case.settings.seed) for case in cases))
    source = " from a channel file" if cases[0].file else ""
    if scenario := cases[0].scenario:
        source = f" from {Path(scenario.file.path).name}"
    has_bands = experiment.look.bands and experiment.kind not in ("cdf", "heatmap")
    bands = f" {'Bars' if experiment.x else 'Bands'} are 95% intervals." if has_bands else ""
    plotted = shown_columns(experiment.columns, experiment.x, experiment.gain_in)
    if experiment.measures.keys() & set(map(measure_of, plotted)):
        bands += " A measure of your own is shown as its mean." * (experiment.kind != "cdf")
    settings = f"The paper's settings, except: {'; '.join(changed)}." if changed else ""
    unit = "curve" if experiment.kind == "cdf" else "mean"
    if {case.engine for case in cases} - {"none"} == {"global"}:
        bands += (
            " The built-in schemes that optimise have the certified optimal powers for their beams."
        )
    if "seconds" in map(measure_of, plotted):
        bands += " Times depend on the machine and its load, and leave out loading and compiling."
    if "outage" in plotted:
        targets = {point.target_rate for point in experiment.points}
        target = f"{targets.pop():g} bit/s/Hz" if len(targets) == 1 else "the target"
        bands += f" In an outage the realised secrecy rate of all subcarriers is at most {target}."
    if shows_knowledge(experiment.kind, plotted) and any(c.is_expected for c in cases):
        bands += (
            " A method that lacks the eavesdropper's true channel shows what it expects, except "
            "where a value is called realised."
        )
    return (
        f"{_subject(experiment)}. Each {unit} has {' or '.join(map(str, counts))} "
        f"realisations{source}, with the seed {listed(seeds)}.{bands} {settings}"
    ).strip()


def _applied_to(point: Point, experiment: Experiment) -> dict[str, Any]:
    case = point.case
    applied = {"realisations": case.settings.realisations} | case.fading | case.used_settings
    if case.function:  # It could read the engines' settings, but seldom does.
        unchanged = [k for k in (*ENGINE_SETTINGS, "beams") if applied[k] == getattr(Settings, k)]
        applied = {name: value for name, value in applied.items() if name not in unchanged}
    if case.file:
        applied["channels"] = Path(case.file.path).name
    plotted = shown_columns(experiment.columns, experiment.x, experiment.gain_in)
    if any(column.startswith("outage") for column in plotted):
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
