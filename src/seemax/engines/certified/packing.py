"""A `Problem` as the arrays that compiled code reads, and one subcarrier read back from them.

`Link.eds` describes the EDs that overhear one user on one subcarrier. It has one of two forms.

- With known or sampled channels, its axes are (sample, ED, field). Known channels are one sample.
  The fields hold the terms of `model.eavesdropper`, at the places that are named below.
- With mean gains alone, it holds the user's tables from `quadrature_rule` in `model.expectation`.
  Its axes are (kind of ED, row, point of the quadrature).
"""

import math
from typing import NamedTuple

import numpy as np

from seemax.engines.certified.structures import (
    ROUNDING,
    Link,
    StreamCounts,
    Subcarrier,
    Terms,
    triple,
)
from seemax.engines.kernels import allocating_kernel
from seemax.model.arrays import AN, CU, PU, Real
from seemax.model.eavesdropper import TERM_ORDER, KnownEavesdroppers, SampledEavesdroppers
from seemax.model.expectation import AverageEavesdroppers
from seemax.model.problem import Problem

# The last axis of `PackedProblem.links`.
LINK_FIELDS = 7
DIRECT, CROSS, JAMMING, MIN_RATE, OWN_STREAMS, OTHER_STREAMS, AN_STREAMS = range(LINK_FIELDS)

# The fields of a known ED begin with the Gram determinants of the own signal, the other and both.
GRAM_OWN, GRAM_OTHER, GRAM_BOTH, FIRST_STREAM = range(4)
# Each stream of AN then has four fields. They are its gain l at the ED, and its gain after the own
# signal, the other signal or both signals are projected away.
STREAM_FIELDS = 4
AN_ALONE, AN_WITH_OWN, AN_WITH_OTHER, AN_WITH_BOTH = range(STREAM_FIELDS)

# `average_leakage` works in two arrays of this many rows, and in a copy of one table.
CHANCE_ROWS = 3

# Fixed powers may use up their budget exactly, and rounding could then overspend it. So the budget
# of a station with fixed powers is multiplied by this number. Any number well above 1 would do.
_LOOSE_BUDGET = 2.0


class PackedProblem(NamedTuple):
    links: Real  # (I, user, LINK_FIELDS)
    has_ed_channels: bool
    eds: Real  # (I, user, *Link.eds). With mean gains, one entry serves all I subcarriers.
    scratch: Real
    strongest_gain: Real  # (I, 3)
    terms: Terms


def _ed_fields(eds: KnownEavesdroppers, user: int) -> Real:
    """`Link.eds` of each subcarrier, with the axes (I, sample, ED, field).

    The arrays of `eds` have the axes (I, ED, ...), or (sample, I, ED, ...) for sampled channels.
    """
    order = TERM_ORDER[user]
    grams = eds.gram[..., order[1:]]  # The first term has no signal, and its determinant is 1.
    by_stream = eds.jamming[..., order, :].swapaxes(-2, -1)  # (..., stream, term)
    stream_gains = by_stream.reshape(*grams.shape[:-1], -1)
    fields = np.concatenate([grams, stream_gains], axis=-1)
    by_sample = fields.reshape(-1, *fields.shape[-3:])  # (sample, I, ED, field)
    return by_sample.swapaxes(0, 1)


def _terms(problem: Problem) -> Terms:
    pbs_budget_w, cbs_budget_w = float(problem.pbs_budget_w), float(problem.cbs_budget_w)
    if not problem.free[PU]:
        pbs_budget_w *= _LOOSE_BUDGET
    if not (problem.free[CU] or problem.free[AN]):
        cbs_budget_w *= _LOOSE_BUDGET
    # If the PU hears no AN, the upper end of s keeps the interference limit already.
    interference_limit = problem.interference_limit if problem.gains.hears_noise[PU] else math.inf
    return Terms(
        pbs_budget_w,
        cbs_budget_w,
        float(problem.fixed_cost),
        float(problem.cost_per_w),
        interference_limit,
    )


def pack(problem: Problem) -> PackedProblem:
    gains, eds = problem.gains, problem.gains.eavesdropper
    links = np.zeros((problem.subcarriers, 2, LINK_FIELDS))
    links[..., DIRECT] = gains.direct
    links[..., CROSS] = gains.cross
    links[..., JAMMING] = gains.jamming
    links[..., MIN_RATE] = np.array(problem.min_rates) - ROUNDING
    links[:, PU, OWN_STREAMS:] = gains.streams[:, [PU, CU, AN]]
    links[:, CU, OWN_STREAMS:] = gains.streams[:, [CU, PU, AN]]
    if isinstance(eds, AverageEavesdroppers):
        tables = eds.tables[None]
    else:
        known = eds.samples if isinstance(eds, SampledEavesdroppers) else eds
        tables = np.stack([_ed_fields(known, user) for user in (PU, CU)], axis=1)
    rows, points = tables.shape[-2:]
    return PackedProblem(
        links=links,
        has_ed_channels=not isinstance(eds, AverageEavesdroppers),
        eds=np.ascontiguousarray(tables),
        scratch=np.empty((2 * CHANCE_ROWS + rows, points)),
        strongest_gain=gains.strongest(),
        terms=_terms(problem),
    )


@allocating_kernel
def _link(problem: PackedProblem, i: int, user: int) -> Link:
    fields = problem.links[i, user]
    eds = problem.eds[i if problem.has_ed_channels else 0, user]
    return Link(
        direct=fields[DIRECT],
        cross=fields[CROSS],
        jamming=fields[JAMMING],
        min_rate=fields[MIN_RATE],
        has_ed_channels=problem.has_ed_channels,
        eds=eds,
        first_ed=0,
        end_ed=eds.shape[1],
        streams=StreamCounts(fields[OWN_STREAMS], fields[OTHER_STREAMS], fields[AN_STREAMS]),
        scratch=problem.scratch,
    )


@allocating_kernel
def subcarrier(problem: PackedProblem, i: int) -> Subcarrier:
    return Subcarrier(
        pu=_link(problem, i, int(PU)),
        cu=_link(problem, i, int(CU)),
        strongest_gain=triple(problem.strongest_gain[i]),
        interference_limit=problem.terms.interference_limit,
    )
