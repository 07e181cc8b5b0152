"""Facts that change how a curve is read. The legend marks each, and notes.py has its sentence."""

from collections.abc import Iterator, Sequence

from seemax.analysis.gathering import Results
from seemax.experiment.definition import Experiment
from seemax.experiment.points import Point
from seemax.result import Status
from seemax.settings.usage import METHOD_SETTINGS
from seemax.storage.results import misses_a_minimum

# The engines stop within 0.1% of the optimum, so a smaller ratio of two means is no lead.
_LEAST_LEAD = 1.002
# The schemes that keep every constraint and have every freedom, with what each maximises.
_UNBEATEN = {"icsi_seem": "see", "srm": "secrecy_rate"}


def _shows_quality(experiment: Experiment) -> bool:
    """Whether the figure shows more than what the methods cost, or how many realisations it has."""
    costs = {"seconds", "steps"}
    columns = (column for column in experiment.plotted if column != "n")
    return any(experiment.measure_behind(column) not in costs for column in columns)


def _schemes_on_the_same_problem(experiment: Experiment, point: Point) -> Iterator[Point]:
    """The other points at this place in the figure whose built-in scheme optimises the same model.

    Their engine, their beams and their design may differ from the point's.
    """
    ours = point.case.used_settings
    of_the_model = set(ours) - set(METHOD_SETTINGS)
    for other in experiment.points:
        is_on_the_same_curve = point.curve == other.curve or None in (point.curve, other.curve)
        if other is point or other.value != point.value or not is_on_the_same_curve:
            continue
        theirs = other.case.used_settings
        shared = of_the_model & set(theirs)
        if other.case.row.optimises and all(theirs[name] == ours[name] for name in shared):
            yield other


def _leads(results: Results, point: Point, other: Point, measure: str) -> bool:
    """Whether the point's mean is clearly above the other point's mean."""
    ours = results.values(point, measure).mean()
    theirs = results.values(other, measure).mean()
    return ours > _LEAST_LEAD * theirs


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

    The point's lead may then come from a PBS that serves as a jammer. Under a CSI error every
    method misses that minimum rate at times, so the count is then 0.
    """
    experiment, case = results.experiment, point.case
    if case.used_settings.get("pu_min_rate") or case.knows_an_estimate or point.bounded:
        return 0
    misses = count_of_misses(results, point, ["pu"]) if _shows_quality(experiment) else 0
    if misses == 0:
        return 0
    for other in _schemes_on_the_same_problem(experiment, point):
        measure = _UNBEATEN.get(other.built_in or "")
        if measure and not other.case.knows_an_estimate and _leads(results, point, other, measure):
            return misses
    return 0


def is_beside_other_beams(results: Results, point: Point) -> bool:
    """Whether the point has its own beams, beside a curve of optimal powers for other beams.

    A reader could take that curve for an upper bound on the point. If that curve's beams come from
    the search, this matters only when the point passes the curve.
    """
    if not (results.has_own_beams(point) and _shows_quality(results.experiment)):
        return False
    for other in _schemes_on_the_same_problem(results.experiment, point):
        if other.case.engine != "global":
            continue
        if not other.case.searches or _leads(results, point, other, "see_realised"):
            return True
    return False


def trusts_the_estimate(point: Point) -> bool:
    """Whether the point's expected values take a channel estimate for the true channel.

    A search under `ed_csi_error` allows for the error, and so does not.
    """
    allows_for_the_error = point.case.searches and point.case.used_settings.get("ed_csi_error")
    return point.case.knows_an_estimate and not allows_for_the_error


def axis_says_expected(experiment: Experiment) -> bool:
    """Whether the word "expected" stands on the axis, and not in the legend.

    The legend has the word if only some curves of a single panel show expected values.
    """
    cases = [point.case for point in experiment.points]
    if not any(case.is_expected for case in cases):
        return False
    if not experiment.kind.axis_names_the_measure(experiment.look):
        return False
    is_common = any(c.knows_an_estimate for c in cases) or all(c.is_expected for c in cases)
    return is_common or len(experiment.plotted) > 1 or not experiment.look.marks


def marks(results: Results, points: Sequence[Point]) -> str:
    """The end of a curve's label, which says why the curve cannot be compared as it stands."""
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
    words = [mark for mark, applies in found.items() if applies]
    return f" ({'; '.join(words)})" if words else ""
