"""An experiment's catalogue: which files hold its results, and the settings of each point.

A catalogue is plain JSON, because a run stores it in results/records/. `seemax.load` reads it from
there, with no config, and in any later release. So its keys must keep their meanings.
"""

from collections.abc import Callable
from typing import Any

from seemax.experiment.definition import Experiment
from seemax.experiment.points import Point

Catalogue = dict[str, Any]
Locate = Callable[[str], str]  # It adds an enclosing workflow's prefix to a path.


def _entry(point: Point, locate: Locate) -> dict[str, Any]:
    case = point.case
    return {
        "scheme": point.method.name,
        "engine": case.engine,
        "value": point.value,
        "curve": point.curve,
        "is_reference": point.is_reference,
        "settings": case.used_settings,
        "all_settings": {k: v for k, v in vars(case.settings).items() if k != "seeds_per_job"},
        "options": case.options,
        "target_rate": point.target_rate,
        "draw": case.draw,
        "files": [str(locate(path)) for path in case.solution_files()],
        "measure_files": {
            name: [str(locate(path)) for path in paths]
            for name, paths in case.measure_files().items()
        },
        "measure_options": {name: measure.options for name, measure in case.measures.items()},
    }


def catalogue_of(experiment: Experiment, path: str, locate: Locate) -> Catalogue:
    """The experiment's catalogue. `path` is its figure's path under figures/, without a suffix."""
    return {
        "name": experiment.name,
        "path": path,
        "setting": experiment.setting,
        "curve_setting": experiment.curve_setting,
        "measures": experiment.measures,
        "points": [_entry(point, locate) for point in experiment.points],
    }
