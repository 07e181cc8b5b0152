"""Orders: what each job is told, as JSON."""

import json
from collections.abc import Callable, Iterable
from dataclasses import asdict
from typing import Any

from seemax.bench import advice
from seemax.pipeline.captions import applied_settings, caption
from seemax.storage.atomic import write_bytes
from seemax.study.cases import Case
from seemax.study.experiments import Experiment
from seemax.study.locations import SCRATCH
from seemax.study.points import Point
from seemax.user_code.digests import digest
from seemax.user_code.finding import OwnFunction

Order = dict[str, Any]


def _function_file(own: OwnFunction | None) -> str | None:
    """A function's files and options can be too many for a command line, so a file holds them."""
    if own is None:
        return None
    text = json.dumps({"file": vars(own.file), "options": own.options})
    path = (SCRATCH / digest(text) / "function.json").absolute()
    if not path.is_file():
        write_bytes(path, text.encode())
    return str(path)


def _channels(case: Case) -> Order:
    file = asdict(case.file) if case.file else None
    return {"settings": case.fading, "file": file, "function": _function_file(case.scenario)}


def channels_order(case: Case) -> str:
    return json.dumps(_channels(case), sort_keys=True)


def _solving(case: Case) -> Order:
    return {
        "scheme": case.scheme,
        "settings": dict(sorted(case.used_settings.items())),
        "from_file": case.use.from_file,
        "uses_estimates": case.uses_estimates,
        "draw": case.draw,
        "channels": _channels(case),
        "function": _function_file(case.function),
    }


def solve_order(case: Case) -> str:
    return json.dumps(_solving(case))


def measure_order(case: Case, name: str) -> str:
    """The measure stands where a method's function would, on the method's own channels."""
    return json.dumps(_solving(case.as_measure(name)) | {"draw": case.draw})


def result_files(experiments: Iterable[Experiment]) -> list[str]:
    cases = (point.case for experiment in experiments for point in experiment.points)
    return list(dict.fromkeys(path for case in cases for path in case.result_files()))


def _describe_point(point: Point, locate: Callable[[str], str]) -> Order:
    case = point.case
    return {
        "scheme": point.method.name,
        "label": point.method.label,
        "built_in": None if case.function else case.scheme,
        "engine": case.engine,
        "value": point.value,
        "curve": point.curve,
        "is_reference": point.is_reference,
        "reference_kind": point.reference_kind,
        "references": point.references,
        "settings": case.used_settings,
        "all_settings": {k: v for k, v in vars(case.settings).items() if k != "seeds_per_job"},
        "own_settings": point.method.settings,
        "options": case.options,
        "from_file": bool(case.file or case.scenario),
        "knows_an_estimate": case.knows_an_estimate,
        "is_expected": case.is_expected,
        "about_noise": advice.about_noise(case.use),
        "target_rate": point.target_rate,
        "draw": case.draw,
        "files": [str(locate(path)) for path in case.solution_files()],
        "measure_files": {
            name: [str(locate(path)) for path in paths]
            for name, paths in case.measure_files().items()
        },
        "measure_options": {name: measure.options for name, measure in case.measures.items()},
    }


def describe(experiment: Experiment, path: str = "", locate: Callable[[str], str] = str) -> Order:
    """An experiment as `analysis` reads it. `locate` adds an enclosing workflow's prefix."""
    names = (
        "name",
        "label",
        "kind",
        "setting",
        "curve_setting",
        "option_axes",
        "columns",
        "x",
        "gain_in",
        "measures",
        "baseline",
        "studys_methods",
    )
    return {name: getattr(experiment, name) for name in names} | {
        "path": path or experiment.name,
        "caption": caption(experiment),
        "applied_settings": applied_settings(experiment),
        "look": asdict(experiment.look),
        "warnings": experiment.warnings,
        "points": [_describe_point(point, locate) for point in experiment.points],
    }
