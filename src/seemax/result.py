"""What is reported for one realisation, and the names of its fields in files and tables."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields
from enum import StrEnum
from typing import TYPE_CHECKING

from seemax.errors import InputError, counted

if TYPE_CHECKING:  # Planning a run reads these names, and should not have to import NumPy.
    import numpy as np


class Status(StrEnum):
    CONVERGED = "converged"  # the local method met its tolerance
    OPTIMAL = "optimal"  # proved to be within `gap` of the optimum
    FIXED = "fixed"  # the scheme leaves nothing to optimise
    LIMIT = "limit"  # stopped at the iteration limit or the node limit
    INFEASIBLE = "infeasible"  # proved to have no feasible point
    NO_FEASIBLE_POINT = "no_feasible_point"  # none was found, though one may exist
    SOLVER_FAILED = "solver_failed"  # every solver failed on a step; the last good point is kept
    FEASIBLE = "feasible"  # a user's allocation keeps the budgets and the minimum rates
    FLOOR_BROKEN = "floor_broken"  # it keeps the budgets, but misses a minimum rate
    INVALID = "invalid"  # it overspends, or has a power that is negative or not finite
    BOUND = "bound"  # there is an upper bound, and no allocation


# Each text completes the sentence "3 of 100 results ...".
WEAKNESSES = {
    Status.INFEASIBLE: "are infeasible: their beams miss a minimum rate",
    Status.NO_FEASIBLE_POINT: "have no feasible point that the solver found",
    Status.LIMIT: "stopped at max_iterations or max_nodes, and may be too low",
    Status.SOLVER_FAILED: "had a solver failure, and may be too low",
    Status.INVALID: "are invalid",
}
# These results have no powers. Their SEE and their rate count as 0, and other measures are missing.
WITHOUT_AN_ANSWER = (Status.INFEASIBLE, Status.NO_FEASIBLE_POINT, Status.INVALID)
MISSED_RATE = "break a minimum secrecy rate (see the floor_broken shares)"
OWN_BEAMS = "it has its own beams, so the optimal powers for other beams do not bound it"
ONE_DESIGN = "this holds for the default design alone, and another design may do better"
FOR_ONE_DESIGN = " (default design only)"  # It ends the label of a bound, with `links`.


@dataclass(frozen=True, kw_only=True)
class Result:
    """What one method reached on one realisation. `solve` and `evaluate` return a list of these.

    seemax computes every rate and share again from the method's powers and beams. The secrecy
    energy efficiency (SEE) is the paper's equation (13)::

              sum over the subcarriers of max(cognitive user's rate - eavesdropper's rate, 0)
        SEE = -------------------------------------------------------------------------------
                          power that the cognitive base station consumes

    With several cognitive users, the sum runs over the users too. Below, PBS and CBS are the
    primary and the cognitive base station, with N_P and N_C antennas. PU and CU are the primary and
    the cognitive user. I counts the subcarriers. A share is a number from 0 to 1.

    Parameters
    ----------
    status : str
        How the method ended. A built-in scheme has one of these:

        - "converged": a local method met its tolerance.
        - "optimal": the powers are proved to be within the setting `gap` of the optimum.
        - "fixed": the scheme has nothing to optimise.
        - "limit": it stopped at the iteration limit `max_iterations` or the node limit `max_nodes`.
        - "infeasible": it is proved that these beams cannot meet the minimum secrecy rates.
        - "no_feasible_point": no feasible point was found, though one may exist.
        - "solver_failed": every solver failed on a step. The last good point is kept.
        - "bound": the scheme gives only `upper_bound`. Its SEEs and rates are NaN.

        Your own allocation has one of these:

        - "feasible": it keeps every constraint.
        - "floor_broken": it keeps the budgets, but misses a minimum secrecy rate.
        - "invalid": it cannot be sent, for example because it exceeds a budget.
    message : str
        The reason for the status, or a remark. It is often empty.
    see : float
        The SEE that the method expects, in bit/Hz/J.
    see_realised : float
        The SEE on the true channels, in bit/Hz/J. It differs from `see` if the method knows only
        an estimate of the channels, or only their mean gains.
    secrecy_rate, secrecy_rate_realised : float
        The numerators of `see` and of `see_realised`, in bit/s/Hz.
    least_user_rate : float
        The smallest part that one CU has in `secrecy_rate_realised`, in bit/s/Hz.
    objective : float or None
        What the scheme maximises, in bit/Hz/J, or in bit/s/Hz for "srm". Unlike `see`, it counts
        negative secrecy rates too.
    upper_bound : float or None
        From the `global` engine, a proved upper bound on `objective` for these beams. For
        "capacity_bound" and "rate_bound", a bound on the SEE or the secrecy rate of any beams. If
        the links depend on a design, the bound holds for the default design only.
    p_p, p_s, p_z : real array of shape (I,), or None
        The watts of the primary signal, the cognitive signal and the artificial noise.
    v_p, v_s, v_z : complex array or None
        Their beams, of norm one. `v_p` is (I, N_P), and the other two are (I, N_C). A beam with
        several streams has a third axis. With the power p, a beam V has the covariance p V V^H.
    design : real array or None
        If the links depend on a design, the design that was scored.
    cbs_power_w, pbs_power_w : float or None
        The watts that each station radiates on all subcarriers together.
    an_share : float or None
        The share of `cbs_power_w` that is artificial noise.
    pu_served_share : float or None
        The share of the subcarriers on which the PU hears its signal, with a signal-to-noise
        ratio above 1e-6.
    intercepted_share : float or None
        Of the subcarriers that carry the CU's signal, the share whose secrecy rate on the true
        channels is not above 0.
    cu_floor_broken_share, pu_floor_broken_share : float or None
        The share of the subcarriers on which the CU or the PU misses its minimum secrecy rate by
        more than 1e-6 bit/s/Hz.
    history : tuple of float
        The objective of the `conic` engine at outer iteration 0, 1, and so on. Or the `history`
        that your own method returned.
    steps : int
        The work done: cone programs, nodes of the tree, passes of the search, or entries of your
        own `history`.
    seconds : float
        The time that the method took, without seemax's loading and compiling.

    Notes
    -----
    A result that is invalid or has no feasible point has no allocation. Its SEEs and rates are 0,
    and its powers, beams and shares are None.

    Examples
    --------
    >>> import seemax
    >>> results = seemax.solve(seemax.draw(realisations=2), "equal")
    >>> result = results[0]
    >>> result.status, round(result.see, 3), result.p_s.shape, result.v_s.shape
    ('fixed', 0.136, (8,), (8, 4))

    The CBS consumes what it radiates, and 10 W of circuit power:

    >>> round(result.secrecy_rate / (result.cbs_power_w + 10), 3)
    0.136

    pandas makes a table with one row for each realisation:

    >>> import pandas as pd
    >>> pd.DataFrame(results)[["status", "see", "an_share"]].round(3)
      status    see  an_share
    0  fixed  0.136       0.5
    1  fixed  0.100       0.5
    """

    # Tables take the order of their columns from these fields, so a new field goes last.
    status: str
    see: float = 0.0
    see_realised: float = 0.0
    secrecy_rate: float = 0.0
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
    p_p: np.ndarray | None = None
    p_s: np.ndarray | None = None
    p_z: np.ndarray | None = None
    history: tuple[float, ...] = ()
    intercepted_share: float | None = None
    v_p: np.ndarray | None = None
    v_s: np.ndarray | None = None
    v_z: np.ndarray | None = None
    # The next two fields are None only in a result that an earlier release pickled.
    secrecy_rate_realised: float | None = None
    least_user_rate: float | None = None
    design: np.ndarray | None = None


POWERS: tuple[str, ...] = ("p_p", "p_s", "p_z")
BEAMS = ("v_p", "v_s", "v_z")
# A user may give these in place of a power and its beam.
PRECODERS = ("w_p", "w_s", "w_z")
COVARIANCES: tuple[str, ...] = ("q_p", "q_s", "q_z")
ANSWER_KEYS = (*POWERS, *BEAMS, *PRECODERS, *COVARIANCES)
SIGNAL_KEYS = ("p_s", "w_s", "q_s")  # Each gives the power of the cognitive signal.
KEYS_WITH_USERS_STREAMS = ("v_s", "w_s")  # Their last axis has the streams of each user in turn.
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
# These fields were added after users could name their own measures. If a user's measure or option
# has one of these names, it keeps its column, and the field's column gets a prefix.
LATER_FIELDS = ADDED_IN_VERSION[4]


def measure_of(column: str) -> str:
    """The measure behind a column of the summary. For example, "see_mean" gives "see"."""
    return column.removesuffix("_mean").removesuffix("_ci95")


def columns_of(measure: str) -> tuple[str, ...]:
    """The summary's columns for a user's measure. `_n` counts the realisations with a value."""
    return f"{measure}_mean", f"{measure}_ci95", f"{measure}_n"


def version_of(name: str) -> int:
    """The version that added a field or column. Tables sort by it, so columns keep their places."""
    field = measure_of(name)
    for version, added in ADDED_IN_VERSION.items():
        if field in added:
            return version
    return 1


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
    subcarriers, users = sizes["subcarriers"], sizes.get("cognitive_users", 1)
    shapes: dict[str, tuple[int, ...]] = dict.fromkeys(POWERS, (subcarriers,))
    senders_antennas = sizes["pbs_antennas"], sizes["cbs_antennas"], sizes["cbs_antennas"]
    forms = zip(BEAMS, PRECODERS, COVARIANCES, senders_antennas, strict=True)
    for beam, precoder, covariance, antennas in forms:
        shapes[beam] = shapes[precoder] = subcarriers, antennas
        shapes[covariance] = subcarriers, antennas, antennas
    if users > 1:
        shapes["q_s"] = subcarriers, users, sizes["cbs_antennas"], sizes["cbs_antennas"]
    return shapes


def blank_shape(name: str, sizes: Mapping[str, int]) -> tuple[int, ...]:
    """The smallest shape of an array. The cognitive signal needs a stream for each user."""
    shape, users = array_shapes(sizes)[name], sizes.get("cognitive_users", 1)
    return (*shape, users) if name in KEYS_WITH_USERS_STREAMS and users > 1 else shape


def check_streams(name: str, streams: int, users: int) -> None:
    """The cognitive signal must have the same number of streams for each user."""
    if name in KEYS_WITH_USERS_STREAMS and streams % users != 0:
        raise InputError(
            f"{name} has {counted(streams, 'stream')}, which {users} cognitive users cannot share "
            f"evenly. Its last axis must have {users} times r streams: r for each user in turn, "
            "with zeros for a user that has fewer."
        )
