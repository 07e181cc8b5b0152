"""What changes how a curve is read. The legend marks it, and `notes` says it in a sentence."""

from collections.abc import Iterator, Sequence

from seemax.analysis.gathering import Results
from seemax.experiment.definition import Experiment
from seemax.experiment.points import Point
from seemax.result import Status
from seemax.settings.declarations import ENGINE_SETTINGS
from seemax.storage.results import misses_a_minimum

_LEAD = 1.002  # The engines stop within 0.1% of the optimum, so a smaller ratio is no lead.
# The schemes that keep every constraint and have every freedom, with what each maximises.
_UNBEATEN = {"icsi_seem": "see", "srm": "secrecy_rate"}


def _shows_quality(experiment: Experiment) -> bool:
    """Whether the figure shows more than what the methods cost, or how many realisations it has."""
    costs = {"seconds", "steps"}
    columns = (column for column in experiment.plotted if column != "n")
    return any(experiment.measure_behind(column) not in costs for column in columns)


def _schemes_on_the_same_problem(experiment: Experiment, point: Point) -> Iterator[Point]:
    """The built-in schemes that optimise the same problem, but perhaps with other beams."""
    ours = point.case.used_settings
    model = set(ours) - {*ENGINE_SETTINGS, "beams", "an_beam", "design"}
    for other in experiment.points:
        is_on_the_same_curve = point.curve == other.curve or None in (point.curve, other.curve)
        if other is point or other.value != point.value or not is_on_the_same_curve:
            continue
        theirs = other.case.used_settings
        if other.case.row.optimises and all(theirs[k] == ours[k] for k in model & set(theirs)):
            yield other


def _leads(results: Results, point: Point, other: Point, measure: str) -> bool:
    return results.values(point, measure).mean() > _LEAD * results.values(other, measure).mean()


def count_of_misses(results: Results, point: Point, users: Sequence[str]) -> int:
    """How many results miss the minimum secrecy rate of one of the `users`, `cu` and `pu`."""
    if not users:
        return 0
    broken_shares = [results.cells(point, f"{user}_floor_broken_share") for user in users]
    return int(misses_a_minimum(broken_shares, results.cells(point, "status")).sum())


def broken_minimums(results: Results, point: Point) -> int:
    """How many results miss a minimum rate that was asked for."""
    users = [user for user in ("cu", "pu") if point.case.used_settings.get(f"{user}_min_rate")]
    return count_of_misses(results, point, users) if _shows_quality(results.experiment) else 0


def lifted_results(results: Results, point: Point) -> int:
    """How many results miss the PU's minimum rate of 0, if the point leads a scheme that keeps it.

    The PBS can then be serving as a jammer. Under a CSI error, every method misses it at times.
    """
    experiment, case = results.experiment, point.case
    if case.used_settings.get("pu_min_rate") or case.knows_an_estimate or point.bounded:
        return 0
    misses = count_of_misses(results, point, ["pu"]) if _shows_quality(experiment) else 0
    for other in _schemes_on_the_same_problem(experiment, point) if misses else ():
        measure = _UNBEATEN.get(other.built_in or "")
        if measure and not other.case.knows_an_estimate and _leads(results, point, other, measure):
            return misses
    return 0


def is_beside_other_beams(results: Results, point: Point) -> bool:
    """Whether a method with its own beams could be read against optimal powers for others.

    Nobody takes searched beams for an upper bound, until a curve passes them.
    """
    if not (results.has_own_beams(point) and _shows_quality(results.experiment)):
        return False
    optima = (
        other
        for other in _schemes_on_the_same_problem(results.experiment, point)
        if other.case.engine == "global"
    )
    return any(
        not other.case.searches or _leads(results, point, other, "see_realised") for other in optima
    )


def trusts_the_estimate(point: Point) -> bool:
    """Whether its expected values take the estimate for the truth. A search does not."""
    allows_for_the_error = point.case.searches and point.case.used_settings.get("ed_csi_error")
    return point.case.knows_an_estimate and not allows_for_the_error


def axis_says_expected(experiment: Experiment) -> bool:
    """An expected value is marked on the axis, unless only a few curves of one panel have one."""
    cases = [point.case for point in experiment.points]
    if not any(case.is_expected for case in cases):
        return False
    if not experiment.kind.axis_names_the_measure(experiment.look):
        return False
    is_common = any(c.knows_an_estimate for c in cases) or all(c.is_expected for c in cases)
    return is_common or len(experiment.plotted) > 1 or not experiment.look.marks


def marks(results: Results, points: Sequence[Point]) -> str:
    """For the legend: why this curve cannot be compared with the others as it stands."""
    experiment = results.experiment
    is_expected = (
        any(point.case.is_expected for point in points)
        and experiment.kind.shows_expectations(experiment)
        and not axis_says_expected(experiment)
    )
    found = {
        "expected": is_expected,
        "breaks a minimum rate": any(
            broken_minimums(results, point) or lifted_results(results, point) for point in points
        ),
        "invalid at times": any(results.count_with(point, Status.INVALID) for point in points),
        "own beams": any(is_beside_other_beams(results, point) for point in points),
    }
    return f" ({'; '.join(filter(found.get, found))})" if any(found.values()) else ""
