"""Orders: the experiments of a table or a figure, described as JSON."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from seemax.bench import advice
from seemax.experiment.points import Point
from seemax.pipeline.captions import applied_settings, caption
from seemax.study.experiments import Experiment

Order = dict[str, Any]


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
