"""Find the points that a claim is about. This needs no results, so planning a run can use it."""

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
    """The settings that define the paper's problem, at one swept value of one of its figures."""
    figure = FIGURES[experiment]
    settings = read_settings(figure.fixed | {figure.swept: value})
    return model_part(Case(scheme, settings).used_settings)


def _is_solved_as_tightly(used: Mapping[str, Any]) -> bool:
    """Whether the stopping rules are at least as strict as the defaults.

    With looser rules, a verdict would be about another experiment than the paper's.
    """
    return (
        used.get("tolerance", Settings.tolerance) <= Settings.tolerance
        and used.get("gap", Settings.gap) <= Settings.gap
        and used.get("max_iterations", Settings.max_iterations) >= Settings.max_iterations
    )


def find(experiment: Experiment, term: Term) -> Point:
    """The point that `term` names, at the paper's settings.

    It raises a LookupError if the experiment has no such point.
    """
    papers_settings = _papers_settings(experiment.name, term.scheme, term.value)
    for point in experiment.points:
        used = point.case.used_settings
        has_users_channels = point.case.file or point.case.scenario
        if (
            point.built_in == term.scheme
            and point.is_reference == term.certified
            and not has_users_channels
            and used.get("start", "grid") == term.start
            and model_part(used) == papers_settings
            and _is_solved_as_tightly(used)
        ):
            return point
    raise LookupError


def can_test(claim: Claim, experiments: Iterable[Experiment]) -> bool:
    """Whether the experiments have every point that the claim needs."""
    by_name = {experiment.name: experiment for experiment in experiments}
    try:
        experiment = by_name[claim.experiment]
        for comparison in claim.comparisons:
            for term in (*comparison.term.needs, *comparison.baseline.needs):
                find(experiment, term)
    except LookupError:
        return False
    return True
