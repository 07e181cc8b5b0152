"""The references that a figure compares its curves with. Each is solved like any other point."""

from collections.abc import Sequence
from dataclasses import replace

from seemax.errors import InputError
from seemax.experiment.definition import Experiment
from seemax.experiment.method_entries import BUILT_IN
from seemax.experiment.points import BOUND, OPTIMUM, Point
from seemax.schemes import BOUNDED
from seemax.settings.declarations import ENGINE_SETTINGS, Settings
from seemax.settings.usage import leaves_conic

_BOUND_ON = {measure: scheme for scheme, measure in BOUNDED.items()}


def compared_measure(experiment: Experiment) -> str:
    """`see` or `secrecy_rate`, for an experiment that `check_comparable` has passed."""
    return experiment.shown_measures[0]


def check_comparable(experiment: Experiment) -> None:
    kind = experiment.kind.name
    if experiment.columns not in [(f"{measure}_mean",) for measure in _BOUND_ON]:
        raise InputError(
            f"kind: {kind} has a bound for one of see and secrecy_rate. Give one of them as plot."
        )
    is_an_option = "engine" in experiment.option_axes
    varies_the_engine = experiment.curve_setting == "engine" and not is_an_option
    cases = [point.case for point in experiment.points]
    if varies_the_engine or not all(case.row.optimises or case.function for case in cases):
        raise InputError(
            f"kind: {kind} compares with the global engine. Do not vary engine, and list only "
            "schemes that optimise."
        )


def on_the_local_engine(point: Point) -> Point:
    """The point on the paper's algorithm, unless that cannot solve it or it names an engine."""
    if point.case.function or "engine" in point.method.settings:
        return point
    case = replace(point.case, settings=replace(point.case.settings, engine="conic"))
    return point if leaves_conic(case.asked) else replace(point, case=case)


def has_no_proofs(points: Sequence[Point]) -> bool:
    """Whether some point has several users or antennas. The search is then the only reference."""
    return any(point.case.settings.cu_rows > 1 for point in points)


def _optimum(point: Point, measure: str, shared: Settings, is_searched: bool) -> Point:
    """The reference that has the optimal powers for the point's beams.

    It keeps the method's own settings of the model, but not the method's own engine settings.
    """
    method, case = point.method, point.case
    undone = {name: getattr(shared, name) for name in method.settings if name in ENGINE_SETTINGS}
    settings = replace(case.settings, **undone)
    settings = replace(settings, engine="global", design="fixed")
    if is_searched:
        settings = replace(settings, beams="covariance")
    # For the SEE, a built-in scheme faces its own problem, and a user's function faces (14).
    own_problem = method.scheme or "icsi_seem"
    scheme = "srm" if measure == "secrecy_rate" else own_problem
    has_its_own_model = any(name not in ENGINE_SETTINGS for name in method.settings)
    named = method if has_its_own_model else BUILT_IN[scheme]
    case = replace(case, scheme=scheme, settings=settings, function=None, measures={})
    return replace(point, method=named, case=case, reference_kind=OPTIMUM, references={})


def _bound(point: Point, measure: str) -> Point:
    """The reference that is the upper bound on `measure` for any transmitter."""
    scheme = _BOUND_ON[measure]
    case = replace(point.case, scheme=scheme, function=None, measures={})
    return replace(point, method=BUILT_IN[scheme], case=case, reference_kind=BOUND, references={})


def possible_kinds(points: Sequence[Point]) -> list[str]:
    """The kinds of reference that the points may need.

    Only its answers show whether a user's function has its own beams, so it may need both kinds.
    """
    if has_no_proofs(points):
        return [OPTIMUM]
    functions = [point.case for point in points if point.case.function]
    if any(case.settings.beams != "paper" for case in functions):
        return [BOUND]
    return [OPTIMUM, BOUND] if functions else [OPTIMUM]


def with_references(experiment: Experiment, kinds: Sequence[str], shared: Settings) -> Experiment:
    """The experiment with its points on the local engine, followed by their references.

    Each point gets a reference of each of the `kinds`. `shared` has the experiment's settings,
    without those of any method.
    """
    measure = compared_measure(experiment)
    points = list(map(on_the_local_engine, experiment.points))
    is_searched = has_no_proofs(points)
    references: list[Point] = []
    for kind in kinds:
        found: dict[tuple[float, str, int], Point] = {}
        for index, point in enumerate(points):
            if kind == BOUND:
                reference = _bound(point, measure)
            else:
                reference = _optimum(point, measure, shared, is_searched)
            key = point.value, reference.case.folder, reference.case.settings.realisations
            # Curves that differ only in the local method share one reference.
            found[key] = replace(found[key], curve=None) if key in found else reference
            place = list(found).index(key)
            points[index] = replace(point, references=point.references | {kind: place})
        references += found.values()
    return experiment.with_points([*points, *references])
