"""What changes how a curve is read. The legend marks it, and `notes` says it in a sentence."""

from collections.abc import Iterator, Sequence

import numpy as np

from seemax.analysis.samples import Measured, Sample
from seemax.result import Status, measure_of
from seemax.schemes import LISTED
from seemax.settings.declarations import ENGINE_SETTINGS
from seemax.settings.words import shows_knowledge
from seemax.storage.results import misses_a_minimum

_LEAD = 1.002  # The engines stop within 0.1% of the optimum, so a smaller ratio is no lead.
_COSTS = ("seconds", "steps", "n")  # These columns do not say how good an answer is.
# The schemes that keep every constraint and have every freedom, with what each maximises.
_UNBEATEN = {"icsi_seem": "see", "srm": "secrecy_rate"}


def _shows_quality(experiment: Measured) -> bool:
    return any(measure_of(column) not in _COSTS for column in experiment.shown)


def _rivals(experiment: Measured, point: Sample) -> Iterator[Sample]:
    """The built-in schemes that optimise the same problem, but perhaps with other beams."""
    model = set(point.settings) - {*ENGINE_SETTINGS, "beams", "an_beam"}
    for other in experiment.points:
        curves = {point.curve, other.curve} - {None}
        is_beside = other is not point and other.value == point.value and len(curves) < 2
        agrees = (other.settings[k] == point.settings[k] for k in model & set(other.settings))
        if is_beside and other.engine != "none" and all(agrees):
            yield other


def broken_minimums(experiment: Measured, point: Sample) -> int:
    """How many results miss a minimum rate that was asked for."""
    users = [user for user in ("cu", "pu") if point.settings.get(f"{user}_min_rate")]
    return int(misses_a_minimum(point.data, users).sum()) if _shows_quality(experiment) else 0


def lifted_results(experiment: Measured, point: Sample) -> int:
    """How many miss a minimum rate of 0, if that can lift the curve above one that keeps it.

    Under a CSI error every method misses it at times.
    """
    if not _shows_quality(experiment) or point.knows_an_estimate or point.bounded:
        return 0
    # The CU gains nothing by a negative rate, unless its signal has to cover the PU's.
    user = "cu" if point.settings.get("pu_min_rate") else "pu"
    broken = misses_a_minimum(point.data, [] if point.settings.get(f"{user}_min_rate") else [user])
    for other in _rivals(experiment, point) if broken.any() else ():
        if other.built_in not in _UNBEATEN or other.knows_an_estimate:
            continue
        ours, theirs = (one.data[_UNBEATEN[other.built_in]] for one in (point, other))
        is_joint = other.built_in == "icsi_seem" and other.settings.get("start") != "zero"
        beats_an_optimum = other.engine == "global" and np.any(broken & (ours > _LEAD * theirs))
        if beats_an_optimum or (is_joint and ours.mean() > _LEAD * theirs.mean()):
            return int(broken.sum())
    return 0


def is_beside_other_beams(experiment: Measured, point: Sample) -> bool:
    """Whether a method with its own beams could be read against optimal powers for others.

    Nobody takes searched beams for a limit, until a curve passes them.
    """
    return (
        point.has_own_beams
        and _shows_quality(experiment)
        and any(
            other.settings.get("beams", "paper") == "paper"
            or point.data["see_realised"].mean() > _LEAD * other.data["see_realised"].mean()
            for other in _rivals(experiment, point)
            if other.engine == "global"
        )
    )


def shows_expectations(experiment: Measured) -> bool:
    is_realised = experiment.kind == "optimality" and experiment.is_against_the_limit
    return shows_knowledge(experiment.kind, experiment.shown) and not is_realised


def trusts_the_estimate(point: Sample) -> bool:
    """Whether its expected values take the estimate for the truth. A search does not."""
    is_searched = point.built_in in LISTED and point.settings.get("beams", "paper") != "paper"
    return point.knows_an_estimate and not (is_searched and point.settings["ed_csi_error"])


def axis_says_expected(experiment: Measured) -> bool:
    """An expected value is marked on the axis, unless only a few curves of one panel have one."""
    points = experiment.points
    if not any(point.is_expected for point in points) or experiment.kind == "optimality":
        return False
    own_label = experiment.look.xlabel if experiment.kind == "cdf" else any(experiment.look.ylabel)
    if own_label and experiment.kind != "heatmap":
        return False
    is_common = any(p.knows_an_estimate for p in points) or all(p.is_expected for p in points)
    return is_common or len(experiment.shown) > 1 or not experiment.look.marks


def marks(experiment: Measured, points: Sequence[Sample]) -> str:
    """For the legend: why this curve cannot be compared with the others as it stands."""
    needs_a_mark = shows_expectations(experiment) and not axis_says_expected(experiment)
    found = {
        "expected": needs_a_mark and any(point.is_expected for point in points),
        "breaks a minimum rate": any(
            broken_minimums(experiment, p) or lifted_results(experiment, p) for p in points
        ),
        "invalid at times": any(point.count_of(Status.INVALID) for point in points),
        "own beams": any(is_beside_other_beams(experiment, point) for point in points),
    }
    return f" ({'; '.join(filter(found.get, found))})" if any(found.values()) else ""
