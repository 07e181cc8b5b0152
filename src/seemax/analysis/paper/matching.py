"""Find the points that a claim is about. It needs no results, so a run can be planned with it."""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

from seemax.analysis.paper.claims import FIGURES, Claim, Term
from seemax.experiment.cases import Case, model_part
from seemax.experiment.definition import Experiment
from seemax.experiment.points import Point
from seemax.settings.declarations import Settings
from seemax.settings.reading import read_settings


@cache
def _papers_settings(experiment: str, scheme: str, value: float) -> dict[str, Any]:
    setting, fixed = FIGURES[experiment]
    return model_part(Case(scheme, read_settings(fixed | {setting: value})).used_settings)


def _is_solved_as_tightly(used: Mapping[str, Any]) -> bool:
    """Looser stopping rules than the defaults would make it another experiment."""
    run = vars(Settings) | dict(used)
    tight = run["tolerance"] <= Settings.tolerance and run["gap"] <= Settings.gap
    return tight and run["max_iterations"] >= Settings.max_iterations


def find(experiment: Experiment, term: Term) -> Point:
    """The point that `term` names, at the paper's settings. Without one, a LookupError."""
    papers = _papers_settings(experiment.name, term.scheme, term.value)
    for point in experiment.points:
        case, used = point.case, point.case.used_settings
        if (
            (point.built_in, point.is_reference) == (term.scheme, term.certified)
            and not (case.file or case.scenario)
            and used.get("start", "grid") == term.start
            and papers == model_part(used)
            and _is_solved_as_tightly(used)
        ):
            return point
    raise LookupError


def can_test(claim: Claim, experiments: Iterable[Experiment]) -> bool:
    try:
        experiment = {one.name: one for one in experiments}[claim.experiment]
        for comparison in claim.comparisons:
            for term in (*comparison.term.needs, *comparison.baseline.needs):
                find(experiment, term)
    except LookupError:
        return False
    return True
