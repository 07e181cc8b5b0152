"""The points of a figure, and the bounds that some figures hold them against."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from seemax.errors import InputError
from seemax.experiment.cases import Case
from seemax.experiment.method_entries import BUILT_IN, MethodEntry
from seemax.experiment.variation import Knob
from seemax.settings.declarations import ENGINE_SETTINGS, Settings
from seemax.settings.usage import leaves_conic

# A user's function is held against the optimum of problem (14).
_JOINT = "icsi_seem"
_LIMIT = "capacity_bound"
# What a curve is held against: the optimal powers for its beams, or the limit on any transmitter.
POWERS, LIMIT = "powers", "limit"


@dataclass(frozen=True)
class Point:
    """One row of the summary."""

    method: MethodEntry
    case: Case
    value: float
    curve: float | str | None
    target_rate: float  # of its outage
    reference_kind: str = ""  # POWERS or LIMIT, if other points are held against this one
    references: dict[str, int] = field(default_factory=dict)  # its place among those of each kind

    @property
    def is_reference(self) -> bool:
        return bool(self.reference_kind)


def _local(point: Point) -> Point:
    """On the paper's algorithm, unless that cannot solve it or the method has its own engine."""
    if point.case.function or "engine" in point.method.settings:
        return point
    case = replace(point.case, settings=replace(point.case.settings, engine="conic"))
    return point if leaves_conic(case.asked) else replace(point, case=case)


def _optimum(point: Point, base: Settings) -> Point:
    """The method's own engine settings do not pass to its optimum, but those of its model do."""
    method, case = point.method, point.case
    undone = {name: getattr(base, name) for name in method.settings if name in ENGINE_SETTINGS}
    settings = replace(replace(case.settings, **undone), engine="global")
    scheme = method.scheme or _JOINT
    named = BUILT_IN[scheme] if len(undone) == len(method.settings) else method
    case = replace(case, scheme=scheme, settings=settings, function=None, measures={})
    return replace(point, method=named, case=case, reference_kind=POWERS)


def _limit(point: Point) -> Point:
    case = replace(point.case, scheme=_LIMIT, function=None, measures={})
    return replace(point, method=BUILT_IN[_LIMIT], case=case, reference_kind=LIMIT)


def _reference_kinds(cases: Sequence[Case], kind: str) -> list[str]:
    """Only a function's answers show whether it has beams of its own, so it may need both."""
    functions = [case for case in cases if case.function]
    if any(case.settings.beams != "paper" for case in functions):
        return [LIMIT]
    # Shortfalls from different optima, or on an estimate, would rank the curves wrongly.
    beams = {(case.settings.beams, case.settings.an_beam) for case in cases}
    if kind == "optimality" and (len(beams) > 1 or any(case.knows_an_estimate for case in cases)):
        return [LIMIT]
    return [POWERS, LIMIT] if functions else [POWERS]


def with_references(
    points: Sequence[Point], kind: str, base: Settings, varied: Collection[Knob]
) -> list[Point]:
    """The points on the local engine, and after them what they may be held against."""
    local = [_local(point) for point in points]
    if Knob("engine") in varied or not all(p.case.row.optimises or p.case.function for p in local):
        raise InputError(
            f"kind: {kind} compares with the global engine. Do not vary engine, and list only "
            "schemes that optimise."
        )
    if kind == "convergence":
        if len({point.value for point in points}) > 1:
            raise InputError("kind: convergence plots iterations. Use curves in place of sweep.")
        if flat := next(
            (point for point in local if not point.case.function and point.case.engine != "conic"),
            None,
        ):
            raise InputError(
                f"kind: convergence plots the conic engine's iterations, and {flat.method.name} "
                "has none. Use kind: optimality to compare it with the optimum."
            )
    references: list[Point] = []
    for name in _reference_kinds([point.case for point in local], kind):
        found: dict[tuple[float, str, int], Point] = {}
        for index, point in enumerate(local):
            bound = replace(
                _limit(point) if name == LIMIT else _optimum(point, base), references={}
            )
            key = point.value, bound.case.folder, bound.case.settings.realisations
            # Curves that differ in the local method only share one bound.
            found[key] = replace(found[key], curve=None) if key in found else bound
            local[index] = replace(
                point, references=point.references | {name: list(found).index(key)}
            )
        references += found.values()
    return [*local, *references]
