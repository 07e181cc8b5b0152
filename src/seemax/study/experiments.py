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
from seemax.experiment.variation import Axis, Knob, read_axis, read_fixed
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


def _read_kind(entry: Mapping[str, Any]) -> Kind:
    kind = kinds.named(choose(entry.get("kind") or kinds.DEFAULT, kinds.names(), "kind"))
    for key in kinds.HORIZONTAL_KEYS:
        if entry.get(key) and key not in kind.horizontal_keys:
            raise InputError(f"kind: {kind.name} has its own horizontal axis. Remove {key}.")
    return kind


def _axes(
    entry: Mapping[str, Any], kind: Kind, methods: Sequence[MethodEntry]
) -> list[Axis | None]:
    """The swept setting and that of the curves. Either may be missing."""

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
        raise InputError(f"sweep needs numbers. Put {sweep[0].knob.name} under curves instead.")
    if sweep and curves and sweep[0].knob.name == curves[0].knob.name:
        raise InputError(f"sweep and curves both vary {sweep[0].knob.name}. Keep one.")
    return [named[0] if named else None for named in (sweep, curves)]


def _with_options(
    entry: MethodEntry | None, turned: Sequence[tuple[Knob, Any]]
) -> OwnFunction | None:
    if entry is None:
        return None
    return entry.with_options({knob.name: to for knob, to in turned if entry.name in knob.holders})


def _points(
    method: MethodEntry,
    shared: Settings,
    fixed: Mapping[Knob, Any],
    sweep: Axis,
    curves: Axis | None,
    file: OpenedFile | None,
    scenario: MethodEntry | None,
    measures: Sequence[MethodEntry],
) -> Iterator[Point]:
    for curve, value in itertools.product(curves.values if curves else [None], sweep.values):
        turned = [*fixed.items(), (sweep.knob, value), *([(curves.knob, curve)] if curves else [])]
        typed = {knob.name: to for knob, to in turned if not knob.holders} | method.settings
        function, model = (_with_options(entry, turned) for entry in (method, scenario))
        own = {entry.name: one for entry in measures if (one := _with_options(entry, turned))}
        case = Case(
            method.scheme or method.name,
            replace(shared, **typed),
            function=function,
            scenario=model,
            links=scenario.links if scenario else None,
            measures=own,
        )
        case = file.applied(case, typed) if file else case
        check_use(case.scheme, case.asked)
        # Methods are compared at one target, even if only some take it as an option.
        shared_target = {
            knob.name: to for knob, to in turned if knob.is_target and knob.turns(method)
        }
        yield Point(
            method, case, value, curve, target_rate(case.settings, case.options | shared_target)
        )


def _sets_cu_rows(
    fixed: Mapping[Knob, Any], axes: Sequence[Axis | None], methods: Sequence[MethodEntry]
) -> bool:
    """Whether the experiment or a method asks for several cognitive users or antennas."""
    turned = [*fixed.items(), *((axis.knob, to) for axis in axes if axis for to in axis.values)]
    typed = [(knob.name, to) for knob, to in turned if not knob.holders]
    typed += [pair for method in methods for pair in method.settings.items()]
    return any(name in CU_SIZES and value > 1 for name, value in typed)


def _refuse_idle_axes(axes: Sequence[Axis | None], points: Sequence[Point]) -> None:
    """A file has its own fading and path loss."""
    for name in (axis.knob.name for axis in axes if axis and not axis.knob.holders):
        is_in_the_file = ABOUT[name].scope in (Scope.DRAWN, Scope.ED_DISTANCE)
        is_idle = not any(has_effect(name, point.case.use) for point in points)
        if is_in_the_file and (is_idle or ABOUT[name].shapes_fading):
            raise InputError(f"{name} has no effect on channels from a file. Vary another setting.")


def read_experiment(
    name: str,
    typed: Any,
    shared: Settings,
    chosen: Collection[str],
    known: Mapping[str, MethodEntry],
    measures: Sequence[MethodEntry],
    beside: Path,
) -> Experiment:
    """`chosen` names the `shared` settings that the user has set.

    `known` has the methods by name, and `beside` is the config file's folder.
    """
    for key in as_mapping(typed, "It", "{sweep: {cbs_power_dbm: [20, 30]}, schemes: [icsi_seem]}"):
        if spelling(key) in ABOUT:
            raise InputError(f"{key} is a setting. Put it under set or sweep.")
    entry = with_known_keys(typed or {}, KEYS, "key")
    listed = (choose(item, known, "scheme") for item in as_list(entry.get("schemes"), "schemes"))
    methods = [known[item] for item in dict.fromkeys(listed)]
    baseline = None
    if entry.get("baseline") is not None:
        baseline = choose(entry["baseline"], known, "baseline")
        if known[baseline] not in methods:
            methods.append(known[baseline])
    scenario = read_scenario(entry.get("channels"), beside)
    if scenario and (entry.get("axes") or SCENARIO in (method.name for method in methods)):
        raise InputError(
            "With a function under channels, remove axes, and name no method channels."
        )
    functions = [*methods, *measures, *([scenario] if scenario else [])]
    kind = _read_kind(entry)
    fixed = read_fixed(as_mapping(entry.get("set"), "set", "{cbs_power_dbm: 20}"), functions)
    axes = sweep, curves = _axes(entry, kind, functions)
    if sweep is None:  # The figure has one point, at a budget.
        knob = Knob(
            "pbs_power_dbm" if curves and curves.knob.name == "cbs_power_dbm" else "cbs_power_dbm"
        )
        sweep = Axis(knob, [fixed.get(knob, getattr(shared, knob.name))])
    if len(methods) * len(sweep.values) * len(curves.values if curves else [1]) > _MOST_POINTS:
        raise InputError(f"It has more than {_MOST_POINTS} points. Use fewer values.")

    has_cu_rows = shared.cu_rows > 1 or _sets_cu_rows(fixed, axes, methods)
    file = None if scenario else open_channels(entry, beside, shared, has_cu_rows)
    shared = file.brought(shared, chosen) if file else shared
    points: list[Point] = []
    for method in methods:
        has_curves = curves and (curves.knob.turns(method) or kind.is_a_grid)
        points += _points(
            method, shared, fixed, sweep, curves if has_curves else None, file, scenario, measures
        )
    if file:
        _refuse_idle_axes(axes, points)

    labels = {measure.name: measure.label for measure in measures}
    columns, x, gain_in = read_plotted(entry, kind, points, list(labels))
    legend_names = [*(method.name for method in methods), *(curves.values if curves else [])]
    experiment = Experiment(
        name=name,
        label=as_text(entry.get("label"), "label"),
        kind=kind,
        setting=sweep.knob.name,
        has_a_sweep=sweep in axes,
        curve_setting=curves.knob.name if curves else None,
        option_axes=tuple(axis.knob.name for axis in axes if axis and axis.knob.holders),
        columns=columns,
        x=x,
        gain_in=gain_in,
        measures=labels,
        baseline=baseline,
        look=figure_keys.read_look(entry, 1 if kind.is_a_grid else len(columns), legend_names),
    ).with_points(points)
    kind.check(experiment)
    fixed_settings = {knob.name: value for knob, value in fixed.items() if not knob.holders}
    experiment = kind.with_references(experiment, replace(shared, **fixed_settings))

    cases = [point.case for point in experiment.points]
    knobs = [*fixed, *(axis.knob for axis in axes if axis)]
    has_outage = "outage" in (*experiment.shown_measures, gain_in)
    warnings = [*remarks.about_experiment(knobs, functions, cases, has_outage)]
    warnings += file.warnings(cases) if file else []
    return replace(
        experiment,
        what_was_read=file.what_was_read(cases) if file else "",
        warnings=tuple(dict.fromkeys(warnings)),
    )
