"""What is reported for one realisation."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields
from enum import StrEnum
from typing import TYPE_CHECKING

from seemax.errors import InputError, counted

if TYPE_CHECKING:  # Planning a run reads these names, and should not have to import NumPy.
    from seemax.model.arrays import Complex, Real


class Status(StrEnum):
    CONVERGED = "converged"  # the local method met its tolerance
    OPTIMAL = "optimal"  # proved to be within `gap` of the optimum
    FIXED = "fixed"  # the scheme leaves nothing to optimise
    LIMIT = "limit"  # stopped at `max_iterations` or `max_nodes`
    INFEASIBLE = "infeasible"  # proved to have no feasible point
    NO_FEASIBLE_POINT = "no_feasible_point"  # none was found, though one may exist
    SOLVER_FAILED = "solver_failed"  # every solver failed on a step; the last good point is kept
    FEASIBLE = "feasible"  # a user's allocation keeps the budgets and the minimum rates
    FLOOR_BROKEN = "floor_broken"  # it keeps the budgets, but misses a minimum rate
    INVALID = "invalid"  # it overspends, or has a power that is negative or not finite
    BOUND = "bound"  # there is an upper bound, and no allocation


# Each completes "3 of 100 results ...".
WEAKNESSES = {
    Status.INFEASIBLE: "are infeasible: their beams miss a minimum rate",
    Status.NO_FEASIBLE_POINT: "have no feasible point that the solver found",
    Status.LIMIT: "stopped at the limit max_iterations or max_nodes, and may be too low",
    Status.SOLVER_FAILED: "had a solver failure, and may be too low",
    Status.INVALID: "are invalid",
}
# These results have no powers. Their SEE and their rate count as 0, and other measures are missing.
WITHOUT_AN_ANSWER = (Status.INFEASIBLE, Status.NO_FEASIBLE_POINT, Status.INVALID)
MISSED_RATE = "break a minimum secrecy rate (see the floor_broken shares)"
OWN_BEAMS = "it has its own beams, so the optimal powers for other beams do not limit it"
ONE_DESIGN = "this holds for the default design alone, and another design may do better"
FOR_ONE_DESIGN = " (default design only)"  # It ends the label of a bound, with `links`.


@dataclass(frozen=True, kw_only=True)
class Result:
    """Every rate and share is recomputed from the powers. docs/reference/results.md has more.

    The secrecy energy efficiency (SEE) of (13) is the sum over the subcarriers of
    max(cognitive user's rate - eavesdropper's rate, 0), divided by the power that the cognitive
    base station consumes. Several users' rates are summed too. `see` and `secrecy_rate` are what
    the method expects. `see_realised` and `secrecy_rate_realised` are what it gets on the true
    channels. `least_user_rate` is the smallest user's part of `secrecy_rate_realised`.

    Without a feasible point the SEE and the rate count as 0, and the other measures are None.
    `capacity_bound` and `rate_bound` have only `upper_bound`: their SEE and rate are NaN.
    """

    status: str
    see: float = 0.0  # bit/Hz/J
    see_realised: float = 0.0
    secrecy_rate: float = 0.0  # bit/s/Hz
    objective: float | None = None
    upper_bound: float | None = None
    cbs_power_w: float | None = None
    pbs_power_w: float | None = None
    an_share: float | None = None
    pu_served_share: float | None = None
    cu_floor_broken_share: float | None = None
    pu_floor_broken_share: float | None = None
    steps: int = 0
    seconds: float = 0.0
    message: str = ""
    p_p: Real | None = None  # (I,), in watts
    p_s: Real | None = None
    p_z: Real | None = None
    history: tuple[float, ...] = ()
    intercepted_share: float | None = None
    v_p: Complex | None = None  # (I, N) or (I, N, r), of norm one: the covariance is p V V^H
    v_s: Complex | None = None
    v_z: Complex | None = None
    # These two are None only in what an earlier release pickled.
    secrecy_rate_realised: float | None = None
    least_user_rate: float | None = None
    design: Real | None = None  # With `links`, it is the design that the result is for.


POWERS: tuple[str, ...] = ("p_p", "p_s", "p_z")
BEAMS = ("v_p", "v_s", "v_z")
# A user may give these in place of a power and its beam.
PRECODERS = ("w_p", "w_s", "w_z")
COVARIANCES: tuple[str, ...] = ("q_p", "q_s", "q_z")
ANSWER_KEYS = (*POWERS, *BEAMS, *PRECODERS, *COVARIANCES)
SIGNAL_KEYS = ("p_s", "w_s", "q_s")  # Each gives the power of the CU's signal.
_NOT_NUMBERS = ("status", "message", "history", "design", *POWERS, *BEAMS)
NUMBERS = tuple(field.name for field in fields(Result) if field.name not in _NOT_NUMBERS)
# Times are left out of the summary, so that it repeats exactly.
AVERAGED = tuple(name for name in NUMBERS if name != "seconds")

SHARES = ("outage", "infeasible_share")  # Each realisation has 1 or 0 in these columns.

# The fields and counts that each version of the format added.
ADDED_IN_VERSION = {
    2: ("intercepted_share", *BEAMS, "n_feasible", "n_floor_broken", "n_invalid", "n_bound"),
    3: ("secrecy_rate_realised", "outage", "outage_low", "outage_high", "gain"),
    4: ("least_user_rate", "design"),
}
# These came after users could name their own measures, so a measure or an option keeps its name.
LATER_FIELDS = ADDED_IN_VERSION[4]


def measure_of(column: str) -> str:
    return column.removesuffix("_mean").removesuffix("_ci95")


def columns_of(measure: str) -> tuple[str, ...]:
    """Those of a user's measure in the summary. The last counts the realisations with a value."""
    return f"{measure}_mean", f"{measure}_ci95", f"{measure}_n"


def version_of(name: str) -> int:
    """The version that added a field or column. Tables sort by it, so columns keep their places."""
    field = measure_of(name)
    return next((version for version, added in ADDED_IN_VERSION.items() if field in added), 1)


_COLUMNS = (
    "n",
    *(f"{name}_{part}" for name in AVERAGED for part in ("mean", "ci95")),
    "infeasible_share",
    "infeasible_share_ci95",
    *(f"n_{status}" for status in Status),
    *("outage", "outage_ci95", "outage_low", "outage_high", "gain", "gain_ci95"),
)
# The summary's columns after those that name a row.
SUMMARY_COLUMNS = tuple(sorted(_COLUMNS, key=version_of))


def array_shapes(sizes: Mapping[str, int]) -> dict[str, tuple[int, ...]]:
    """The shape of each of ANSWER_KEYS in one realisation. Streams may add an axis to some."""
    count = sizes["subcarriers"]
    shapes: dict[str, tuple[int, ...]] = dict.fromkeys(POWERS, (count,))
    for k, station in enumerate(("pbs_antennas", "cbs_antennas", "cbs_antennas")):
        shapes[BEAMS[k]] = shapes[PRECODERS[k]] = count, sizes[station]
        shapes[COVARIANCES[k]] = count, sizes[station], sizes[station]
    if (users := sizes.get("cognitive_users", 1)) > 1:
        shapes["q_s"] = count, users, sizes["cbs_antennas"], sizes["cbs_antennas"]
    return shapes


def blank_shape(name: str, sizes: Mapping[str, int]) -> tuple[int, ...]:
    """The least shape that an array may have. The CBS's signal needs a stream for each user."""
    shape, users = array_shapes(sizes)[name], sizes.get("cognitive_users", 1)
    return (*shape, users) if name in ("v_s", "w_s") and users > 1 else shape


def check_streams(name: str, streams: int, users: int) -> None:
    """The CBS's signal must have the same number of streams for each user."""
    if name in ("v_s", "w_s") and streams % users:
        raise InputError(
            f"{name} has {counted(streams, 'stream')}, which {users} cognitive users cannot share "
            f"evenly. Its last axis must have {users} times r streams: r for each user in turn, "
            "with zeros for a user that has fewer."
        )
