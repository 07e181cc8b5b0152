"""The plain records that compiled code passes around, and the Lagrangian."""

from typing import NamedTuple

from seemax.engines.kernels import kernel
from seemax.model.arrays import AN, CU, PU, Real

# A secrecy rate this small, in bit/s/Hz, cannot be told from 0. The engine also takes this number
# for the rounding error of a ratio that is near 1.
ROUNDING = 1e-13

# The places of the three powers on the last axis of an array, and in a `Triple`.
P, S, Z = PU, CU, AN
POWERS = 3
# A stored point has one more field after its powers: the CU's secrecy rate at those powers.
RATE = 3
POINT_FIELDS = 4

NO_SUBCARRIER = -1  # It stands in for None, as a compiled variable has one type.


class Triple(NamedTuple):
    """One number for each power of a subcarrier. A "point" is a triple of powers in watts."""

    p: float  # the PBS's signal
    s: float  # the CBS's signal
    z: float  # the AN


class Box(NamedTuple):
    """The points of one subcarrier that lie between two opposite corners."""

    lower: Triple
    upper: Triple


class StreamCounts(NamedTuple):
    """How many streams each beam has. A signal has one stream, or none if its beam is zero."""

    own: float
    other: float
    an: float


class Link(NamedTuple):
    """One user on one subcarrier. The gains are per watt, over the noise power.

    The user's "own" signal is p for the PU and s for the CU. The "other" signal comes from the
    other station. `packing` describes the array `eds`.
    """

    direct: float  # the gain of the own signal at the user
    cross: float  # the gain of the other signal at the user
    jamming: float  # the gain of the AN at the user
    min_rate: float  # in bit/s/Hz, or -inf if the user has no minimum rate
    has_ed_channels: bool  # True for known or sampled channels, False for mean gains alone
    eds: Real
    first_ed: int  # With channels, only the EDs in range(first_ed, end_ed) count.
    end_ed: int
    streams: StreamCounts
    scratch: Real  # work space for `average_leakage`


class RateAndSlopes(NamedTuple):
    """A rate of one `Link` in bit/s/Hz, and its derivative in each power, per watt."""

    rate: float
    by_own: float
    by_other: float
    by_an: float


class Subcarrier(NamedTuple):
    pu: Link
    cu: Link
    strongest_gain: Triple  # the largest gain that each power has at any receiver
    interference_limit: float  # over the noise power


class BudgetMultipliers(NamedTuple):
    """The coefficients of `lagrangian`. The two multipliers are in bit/s/Hz per watt."""

    rate_weight: float  # 1, or 0 while the engine only asks whether any allocation is feasible
    cbs: float  # L of Step 1
    pbs: float  # M of Step 1


class Tolerance(NamedTuple):
    """How far a subcarrier's bound may lie above its best Lagrangian. The larger one counts."""

    absolute: float  # in bit/s/Hz
    relative: float  # a share of the best Lagrangian


class Terms(NamedTuple):
    """What holds for all subcarriers.

    The objective is the CU's total secrecy rate over the cost `fixed_cost + cost_per_w * T`, where
    T is the CBS's total power. For the paper's problem (14), that cost is P_b + T.
    """

    pbs_budget_w: float
    cbs_budget_w: float
    fixed_cost: float
    cost_per_w: float
    interference_limit: float


class Node(NamedTuple):
    """A part of the search tree, with the multipliers and the bound that its parent ended on."""

    lower_w: Real  # (I, 3): the lower corner of each subcarrier's box
    upper_w: Real
    multipliers: BudgetMultipliers
    bound: float


class Incumbent(NamedTuple):
    """The best feasible allocation so far."""

    powers_w: Real  # (I, 3)
    value: float  # its objective, or -inf while there is no such allocation


@kernel
def triple(row: Real) -> Triple:
    return Triple(row[P], row[S], row[Z])


@kernel
def box_of(node: Node, i: int) -> Box:
    """The box that the node gives to subcarrier i."""
    return Box(triple(node.lower_w[i]), triple(node.upper_w[i]))


@kernel
def clip(point: Triple, box: Box) -> Triple:
    """The point of the box that is nearest to `point`."""
    lower, upper = box
    return Triple(
        min(max(point.p, lower.p), upper.p),
        min(max(point.s, lower.s), upper.s),
        min(max(point.z, lower.z), upper.z),
    )


@kernel
def lagrangian(multipliers: BudgetMultipliers, rate: float, point: Triple) -> float:
    """R - L (s + z) - M p of Step 1, where R is the CU's secrecy rate at the point."""
    cbs_w = point.s + point.z
    return multipliers.rate_weight * rate - multipliers.cbs * cbs_w - multipliers.pbs * point.p


@kernel
def knows_eds_exactly(link: Link) -> bool:
    """Whether the EDs' channels are known, so that the leakage is no mean over anything."""
    samples = len(link.eds)
    return link.has_ed_channels and samples == 1


@kernel
def interference_slack(carrier: Subcarrier, point: Triple) -> float:
    """The share of the interference limit that a point leaves unused. Below 0, it is broken."""
    interference = carrier.pu.cross * point.s + carrier.pu.jamming * point.z
    return 1 - interference / carrier.interference_limit
