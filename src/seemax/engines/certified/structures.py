"""The plain records that compiled code passes around."""

from typing import NamedTuple

from seemax.engines.kernels import allocating_kernel, kernel
from seemax.model.arrays import Real

Triple = tuple[float, float, float]

# A secrecy rate this small, in bit/s/Hz, cannot be told from 0.
ROUNDING = 1e-13


class Link(NamedTuple):
    """One user on one subcarrier. `own` is its signal, `other` the other station's."""

    direct: float
    cross: float
    jamming: float  # the gain of the AN at the user
    min_rate: float
    is_known: bool  # whether the EDs' channels are known or sampled, or only their mean gains
    # Known EDs have (samples, K, fields): the Gram determinants of the own signal, the other and
    # both, and then four gains for each stream of AN. Otherwise, tables of `quadrature_rule`.
    eds: Real
    heeded: tuple[int, int]  # the range of known EDs that count
    streams: Triple  # with mean gains, those of the own signal, the other and the AN
    scratch: Real  # and room for one table and six more rows


class Subcarrier(NamedTuple):
    pu: Link
    cu: Link
    strongest: Triple
    interference_limit: float


class Prices(NamedTuple):
    """A point's Lagrangian is `rate * secrecy rate - cbs * (s + z) - pbs * p`."""

    rate: float  # 1, or 0 while only feasibility is in question
    cbs: float
    pbs: float


class Tolerance(NamedTuple):
    """How far a subcarrier's bound may lie above its best point: the larger of the two."""

    absolute: float
    relative: float


class Terms(NamedTuple):
    """What holds for all subcarriers."""

    pbs_budget_w: float
    cbs_budget_w: float
    fixed_cost: float
    cost_per_w: float
    interference_limit: float


class Instance(NamedTuple):
    links: Real  # (I, 2, 7): the three gains of a `Link`, its minimum rate, and the streams
    is_known: bool
    eds: Real  # (I, 2, *Link.eds), or (1, 2, *Link.eds) for all subcarriers
    scratch: Real
    strongest: Real  # (I, 3)
    terms: Terms


class Node(NamedTuple):
    """A part of the search tree, with the prices and the bound that its parent ended on."""

    lower: Real  # (I, 3), in watts
    upper: Real
    prices: Prices
    bound: float


class Incumbent(NamedTuple):
    """The best feasible allocation so far."""

    powers: Real  # (I, 3), in watts
    value: float  # its objective, or -inf while there is none


@kernel
def triple(row: Real) -> Triple:
    return row[0], row[1], row[2]


@allocating_kernel
def _link(instance: Instance, index: int, user: int) -> Link:
    row, eds = instance.links[index, user], instance.eds[min(index, len(instance.eds) - 1), user]
    streams, heeded = (row[4], row[5], row[6]), (0, eds.shape[1])
    return Link(
        row[0], row[1], row[2], row[3], instance.is_known, eds, heeded, streams, instance.scratch
    )


@allocating_kernel
def subcarrier(instance: Instance, index: int) -> Subcarrier:
    links = _link(instance, index, 0), _link(instance, index, 1)
    return Subcarrier(
        links[0], links[1], triple(instance.strongest[index]), instance.terms.interference_limit
    )


@kernel
def lagrangian(prices: Prices, rate: float, point: Triple) -> float:
    return prices.rate * rate - prices.cbs * (point[1] + point[2]) - prices.pbs * point[0]


@kernel
def is_exact(link: Link) -> bool:
    """Whether the EDs' channels are known, with no mean over anything."""
    return link.is_known and len(link.eds) == 1


@kernel
def room(carrier: Subcarrier, point: Triple) -> float:
    """The share of the interference limit that a point leaves unused."""
    heard = carrier.pu.cross * point[1] + carrier.pu.jamming * point[2]
    return 1 - heard / carrier.interference_limit
