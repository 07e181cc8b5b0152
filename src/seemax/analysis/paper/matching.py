"""Find the points that a claim is about. It needs no results, so a run can be planned with it."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from seemax.analysis.paper.claims import FIGURES, Claim, Term
from seemax.experiment.cases import Case, model_part
from seemax.settings.declarations import Settings
from seemax.settings.reading import read_settings

Described = Mapping[str, Any]


@cache
def _papers_settings(experiment: str, scheme: str, value: float) -> dict[str, Any]:
    setting, fixed = FIGURES[experiment]
    return model_part(Case(scheme, read_settings(fixed | {setting: value})).used_settings)


def _is_solved_as_tightly(used: Described) -> bool:
    """Looser stopping rules than the defaults would make it another experiment."""
    run = vars(Settings) | dict(used)
    tight = run["tolerance"] <= Settings.tolerance and run["gap"] <= Settings.gap
    return tight and run["max_iterations"] >= Settings.max_iterations


def find(experiment: str, points: Sequence[Described], term: Term) -> int:
    """The place of the point that `term` names, at the paper's settings. Else LookupError."""
    papers = _papers_settings(experiment, term.scheme, term.value)
    for index, point in enumerate(points):
        if (
            (point["built_in"], point["is_reference"], point["from_file"])
            == (term.scheme, term.certified, False)
            and point["settings"].get("start", "grid") == term.start
            and papers == model_part(point["settings"])
            and _is_solved_as_tightly(point["settings"])
        ):
            return index
    raise LookupError


def can_test(claim: Claim, experiments: Sequence[Described]) -> bool:
    try:
        points = {one["name"]: one["points"] for one in experiments}[claim.experiment]
        for comparison in claim.comparisons:
            for term in (*comparison.term.needs, *comparison.baseline.needs):
                find(claim.experiment, points, term)
    except LookupError:
        return False
    return True
