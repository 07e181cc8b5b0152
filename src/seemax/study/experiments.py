"""One entry of `experiments`, checked and expanded into the points of its figure."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from seemax import kinds
from seemax.errors import InputError
from seemax.experiment import figure_keys
from seemax.experiment.cases import Case
from seemax.experiment.definition import Experiment
from seemax.experiment.method_entries import SCENARIO, MethodEntry, read_scenario
from seemax.experiment.points import Point
from seemax.experiment.variation import Axis, ExperimentVariable, read_axis, read_fixed
from seemax.kinds import Kind
from seemax.settings.declarations import ABOUT, CU_SIZES, Scope, Settings
from seemax.settings.reading import (
    as_list,
    as_mapping,
    as_text,
    choose,
    spelling,
    with_known_keys,
)
from seemax.settings.usage import check_use, has_effect, target_rate
from seemax.study import remarks
from seemax.study.channel_sources import OpenedFile, open_channels
from seemax.study.columns import read_plotted
from seemax.user_code.finding import OwnFunction

KEYS = (
    "schemes",
    "set",
    "sweep",
    "curves",
    "plot",
    "label",
    "kind",
    "channels",
    "axes",
    "baseline",
    "x",
    "gain_in",
    *figure_keys.KEYS,
)
_MOST_POINTS = 10_000

_Assigned = Collection[tuple[ExperimentVariable, Any]]  # variables, each with a value


def _read_kind(entry: Mapping[str, Any]) -> Kind:
    kind = kinds.named(choose(entry.get("kind") or kinds.DEFAULT, kinds.names(), "kind"))
    for key in kinds.HORIZONTAL_KEYS:
        if entry.get(key) and key not in kind.horizontal_keys:
            raise InputError(f"kind: {kind.name} has its own horizontal axis. Remove {key}.")
    return kind


def _axes(
    entry: Mapping[str, Any], kind: Kind, methods: Sequence[MethodEntry]
) -> tuple[Axis | None, Axis | None]:
    """The axis under `sweep`, and the axis under `curves`. Either may be missing."""

    def axes_under(key: str) -> list[Axis]:
        typed = as_mapping(entry.get(key), key, "{ed_antennas: [1, 2, 4]}")
        return [read_axis(name, values, methods) for name, values in typed.items()]

    sweep, curves = axes_under("sweep"), axes_under("curves")
    if kind.is_a_grid:
        both = sweep + curves
        if len(both) != 2 or not all(axis.is_numeric for axis in both):
            raise InputError(
                f"kind: {kind.name} needs two numeric settings, under sweep and curves."
            )
        sweep, curves = both[:1], both[1:]
    for key, named in (("sweep", sweep), ("curves", curves)):
        if len(named) > 1:
            raise InputError(
                f"{key} names {len(named)} settings. sweep takes one, and curves another."
            )
    if sweep and not sweep[0].is_numeric:
        raise InputError(f"sweep needs numbers. Put {sweep[0].variable.name} under curves instead.")
    if sweep and curves and sweep[0].variable.name == curves[0].variable.name:
        raise InputError(f"sweep and curves both vary {sweep[0].variable.name}. Keep one.")
    return (sweep[0] if sweep else None), (curves[0] if curves else None)


def _axis_of_one_budget(
    shared: Settings, fixed: Mapping[ExperimentVariable, Any], curves: Axis | None
) -> Axis:
    """Without a sweep, the figure has one point. It stands at a budget that no curve varies."""
    varies_the_cbs_budget = curves is not None and curves.variable.name == "cbs_power_dbm"
    budget = ExperimentVariable("pbs_power_dbm" if varies_the_cbs_budget else "cbs_power_dbm")
    return Axis(budget, [fixed.get(budget, getattr(shared, budget.name))])


def _settings_among(assigned: _Assigned) -> dict[str, Any]:
    return {variable.name: value for variable, value in assigned if not variable.is_option}


def _with_options(entry: MethodEntry | None, assigned: _Assigned) -> OwnFunction | None:
    """The entry's function, if it has one, with those of the assigned options that it takes."""
    if entry is None:
        return None
    options = {
        variable.name: value for variable, value in assigned if entry.name in variable.functions
    }
    return entry.with_options(options)


def _points(
    method: MethodEntry,
    shared: Settings,
    fixed: Mapping[ExperimentVariable, Any],
    sweep: Axis,
    curves: Axis | None,
    file: OpenedFile | None,
    scenario: MethodEntry | None,
    measures: Sequence[MethodEntry],
) -> Iterator[Point]:
    """The points of one method: one for each value of `curves` and each swept value."""
    curve_values = curves.values if curves else [None]
    for curve, swept_value in itertools.product(curve_values, sweep.values):
        assigned = [*fixed.items(), (sweep.variable, swept_value)]
        if curves:
            assigned.append((curves.variable, curve))
        typed = _settings_among(assigned) | method.settings
        own_measures = {}
        for entry in measures:
            if function := _with_options(entry, assigned):
                own_measures[entry.name] = function
        case = Case(
            method.scheme or method.name,
            replace(shared, **typed),
            function=_with_options(method, assigned),
            scenario=_with_options(scenario, assigned),
            links=scenario.links if scenario else None,
            measures=own_measures,
        )
        if file:
            case = file.applied(case, typed)
        check_use(case.scheme, case.asked)
        # Methods are compared at one target, even if only some take it as an option.
        shared_target = {
            variable.name: value
            for variable, value in assigned
            if variable.is_target and variable.applies_to(method)
        }
        target = target_rate(case.settings, case.options | shared_target)
        yield Point(method, case, swept_value, curve, target)


def _sets_cu_rows(
    fixed: Mapping[ExperimentVariable, Any], axes: Sequence[Axis], methods: Sequence[MethodEntry]
) -> bool:
    """Whether the experiment or a method asks for several cognitive users or antennas."""
    assigned = list(fixed.items())
    for axis in axes:
        assigned += ((axis.variable, value) for value in axis.values)
    typed = [(variable.name, value) for variable, value in assigned if not variable.is_option]
    for method in methods:
        typed += method.settings.items()
    return any(name in CU_SIZES and value > 1 for name, value in typed)


def _refuse_idle_axes(axes: Sequence[Axis], points: Sequence[Point]) -> None:
    """Refuse to vary the fading or the path loss of a channel file, which has its own."""
    settings = [axis.variable.name for axis in axes if not axis.variable.is_option]
    for name in settings:
        is_in_the_file = ABOUT[name].scope in (Scope.DRAWN, Scope.ED_DISTANCE)
        is_idle = not any(has_effect(name, point.case.use) for point in points)
        if is_in_the_file and (is_idle or ABOUT[name].shapes_fading):
            raise InputError(f"{name} has no effect on channels from a file. Vary another setting.")


def _read_keys(typed: Any) -> dict[str, Any]:
    for key in as_mapping(typed, "It", "{sweep: {cbs_power_dbm: [20, 30]}, schemes: [icsi_seem]}"):
        if spelling(key) in ABOUT:
            raise InputError(f"{key} is a setting. Put it under set or sweep.")
    return with_known_keys(typed or {}, KEYS, "key")


def _read_schemes(
    entry: Mapping[str, Any], known: Mapping[str, MethodEntry]
) -> tuple[list[MethodEntry], str | None]:
    """The experiment's methods, and the name of its baseline. The baseline is one of them."""
    names = [choose(item, known, "scheme") for item in as_list(entry.get("schemes"), "schemes")]
    baseline = None
    if entry.get("baseline") is not None:
        baseline = choose(entry["baseline"], known, "baseline")
        names.append(baseline)
    return [known[name] for name in dict.fromkeys(names)], baseline


def read_experiment(
    name: str,
    typed: Any,
    shared: Settings,
    chosen: Collection[str],
    known: Mapping[str, MethodEntry],
    measures: Sequence[MethodEntry],
    beside: Path,
) -> Experiment:
    """Check the `typed` entry of one experiment, and expand it into its points.

    `shared` has the study's settings, and `chosen` names those that the user has set. `known` has
    the methods by name, and `beside` is the config file's folder.
    """
    entry = _read_keys(typed)
    methods, baseline = _read_schemes(entry, known)
    scenario = read_scenario(entry.get("channels"), beside)
    if scenario and (entry.get("axes") or SCENARIO in (method.name for method in methods)):
        raise InputError(
            "With a function under channels, remove axes, and name no method channels."
        )
    functions = [*methods, *measures, *([scenario] if scenario else [])]
    kind = _read_kind(entry)
    fixed = read_fixed(as_mapping(entry.get("set"), "set", "{cbs_power_dbm: 20}"), functions)
    sweep, curves = _axes(entry, kind, functions)
    axes = [axis for axis in (sweep, curves) if axis]
    has_a_sweep = sweep is not None
    if sweep is None:
        sweep = _axis_of_one_budget(shared, fixed, curves)
    curve_count = len(curves.values) if curves else 1
    if len(methods) * len(sweep.values) * curve_count > _MOST_POINTS:
        raise InputError(f"It has more than {_MOST_POINTS} points. Use fewer values.")

    has_cu_rows = shared.cu_rows > 1 or _sets_cu_rows(fixed, axes, methods)
    file = None if scenario else open_channels(entry, beside, shared, has_cu_rows)
    shared = file.brought(shared, chosen) if file else shared
    points: list[Point] = []
    for method in methods:
        has_curves = curves and (curves.variable.applies_to(method) or kind.is_a_grid)
        its_curves = curves if has_curves else None
        points += _points(method, shared, fixed, sweep, its_curves, file, scenario, measures)
    if file:
        _refuse_idle_axes(axes, points)

    labels = {measure.name: measure.label for measure in measures}
    columns, x, gain_in = read_plotted(entry, kind, points, list(labels))
    legend_names = [*(method.name for method in methods), *(curves.values if curves else [])]
    experiment = Experiment(
        name=name,
        label=as_text(entry.get("label"), "label"),
        kind=kind,
        setting=sweep.variable.name,
        has_a_sweep=has_a_sweep,
        curve_setting=curves.variable.name if curves else None,
        option_axes=tuple(axis.variable.name for axis in axes if axis.variable.is_option),
        columns=columns,
        x=x,
        gain_in=gain_in,
        measures=labels,
        baseline=baseline,
        look=figure_keys.read_look(entry, 1 if kind.is_a_grid else len(columns), legend_names),
    ).with_points(points)
    kind.check(experiment)
    fixed_settings = _settings_among(fixed.items())
    experiment = kind.with_references(experiment, replace(shared, **fixed_settings))

    cases = [point.case for point in experiment.points]
    variables = [*fixed, *(axis.variable for axis in axes)]
    has_outage = "outage" in (*experiment.shown_measures, gain_in)
    warnings = [*remarks.about_experiment(variables, functions, cases, has_outage)]
    if file:
        warnings += file.warnings(cases)
    return replace(
        experiment,
        what_was_read=file.what_was_read(cases) if file else "",
        warnings=tuple(dict.fromkeys(warnings)),
    )
