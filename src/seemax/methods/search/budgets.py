"""One pass over the subcarriers, which share the two stations' budgets. It is compiled.

Let e be the slope of a subcarrier's gain in the log of its power. Where a budget is spent best, the
sum of all e is that budget's Lagrange multiplier, and each subcarrier takes the share e / sum. So
each subcarrier holds its e, as its part of the multiplier.

If one subcarrier takes the share x, the others' powers shrink by the factor 1 - x. They lose about
-m log(1 - x), where m is the sum of their parts. The Lagrangian pays that, so no subcarrier can
take more than the budget. When the parts no longer change from pass to pass, all shares sum to 1,
or to less if the budget is not worth spending.
"""

import math
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from seemax.engines.kernels import compiled, kernel
from seemax.methods.search.ascent import Effort, Preconditioner, ascend
from seemax.methods.search.lagrangian import OFF, OneSubcarrier, Others, Stations, Value
from seemax.methods.search.message_rates import receivers
from seemax.methods.search.secrecy_objective import RateTerms
from seemax.methods.span import CBS, PBS
from seemax.model.arrays import CU, PU, Complex, Real

# m counts as at least this many tolerances, so that parts of 0 can grow again.
_LEAST_MULTIPLIER = 10
# A share tells its part more exactly than the slope does, but not beyond the logit of 88%.
_NEAR_WHOLE = 2.0
_KERNEL_FILES = (
    "factoring",
    "message_rates",
    "secrecy_objective",
    "lagrangian",
    "ascent",
    "budgets",
)
SOURCES = [Path(__file__).with_stem(name) for name in _KERNEL_FILES]


class Links(NamedTuple):
    users: Complex  # (I, station, 1 + U, N_U, M). The PU is first, with zeros for further antennas.
    eds: Complex  # (I, station, samples * K, N_E, M)


class Runs(NamedTuple):
    """Several runs of L-BFGS on some subcarriers. The first two axes are (subcarrier, run)."""

    subcarriers: np.ndarray  # their numbers
    share_budgets: bool  # If they do not, each runs as if all the others were silent.
    points: Real  # They are improved in place.
    logit_scaling: Real  # These four make up each run's `Preconditioner`.
    beam_scaling: Complex
    group_of: np.ndarray  # (stream,), for all runs
    allowed: Complex  # (subcarrier, group, M, M)
    values: Real  # the Lagrangian that each run reached
    rates: Real  # its penalised rate


class Ledger(NamedTuple):
    """What each subcarrier adds to the whole. A silent one has zeros."""

    rates: Real  # (I,)
    costs: Real  # (I,)
    parts: Real  # (I, station): its e


@kernel
def _part(multiplier: float, logit: float, power_slope: float) -> float:
    """A subcarrier's e. At a maximum of the Lagrangian, e / m is x / (1 - x)."""
    from_the_share = multiplier * math.exp(max(logit, OFF))
    from_the_slope = max(power_slope, multiplier * math.exp(_NEAR_WHOLE))
    return min(from_the_share, from_the_slope)


@kernel
def _enter(ledger: Ledger, i: int, at: OneSubcarrier, point: Real, value: Value) -> None:
    ledger.rates[i], ledger.costs[i] = max(value.rate, 0.0), value.cost
    for station, multiplier in enumerate(at.others.multipliers):
        ledger.parts[i, station] = _part(multiplier, point[station], value.power_slopes[station])


@kernel
def _add(totals: Ledger, sign: int, ledger: Ledger, i: int) -> None:
    """`totals` has one row."""
    totals.rates[0] += sign * ledger.rates[i]
    totals.costs[0] += sign * ledger.costs[i]
    totals.parts[0, PBS] += sign * ledger.parts[i, PBS]
    totals.parts[0, CBS] += sign * ledger.parts[i, CBS]


@kernel
def _others(totals: Ledger, stations: Stations, effort: Effort) -> Others:
    least = _LEAST_MULTIPLIER * effort.tolerance * effort.usual_rate
    multipliers = (
        max(totals.parts[0, PBS], least) if stations.is_free[PBS] else 0.0,
        max(totals.parts[0, CBS], least) if stations.is_free[CBS] else 0.0,
    )
    cost = stations.fixed_cost + max(totals.costs[0], 0.0)
    return Others(max(totals.rates[0], 0.0), cost, multipliers)


def one_pass(
    links: Links, terms: RateTerms, stations: Stations, effort: Effort, runs: Runs, ledger: Ledger
) -> None:
    """Make all runs of each subcarrier in turn. Its best run, or silence, enters the `ledger`."""
    shape = len(runs.group_of), links.eds.shape[-1]
    streams, stream_slopes = np.zeros(shape, np.complex128), np.zeros(shape, np.complex128)
    must_send = terms.min_rates[PU] > 0 or terms.min_rates[CU] > 0
    counts = 1 if runs.share_budgets else 0  # whether a subcarrier counts for the others
    totals = Ledger(np.zeros(1), np.zeros(1), np.zeros((1, 2)))
    for i in range(len(ledger.rates)):
        _add(totals, counts, ledger, i)

    for row, i in enumerate(runs.subcarriers):
        _add(totals, -counts, ledger, i)
        ledger.rates[i] = ledger.costs[i] = ledger.parts[i, PBS] = ledger.parts[i, CBS] = 0.0
        users, eds = receivers(links.users[i], len(streams)), receivers(links.eds[i], len(streams))
        others = _others(totals, stations, effort)
        at = OneSubcarrier(terms, stations, others, users, eds, streams, stream_slopes)
        best = -math.inf if must_send else 0.0
        for run in range(runs.points.shape[1]):
            point = runs.points[row, run]
            of_logits, of_beams = runs.logit_scaling[row, run], runs.beam_scaling[row, run]
            by = Preconditioner(of_logits, of_beams, runs.group_of, runs.allowed[row])
            value = ascend(at, by, point, effort)
            runs.values[row, run], runs.rates[row, run] = value.lagrangian, value.rate
            if value.lagrangian > best:
                best = value.lagrangian
                _enter(ledger, i, at, point, value)
        _add(totals, counts, ledger, i)


# Numba compiles for the types of an example.
_FIVE_AXES = np.zeros((1, 1, 1, 1, 1), complex)
EXAMPLE_LINKS = Links(_FIVE_AXES, _FIVE_AXES)
EXAMPLE_TERMS = RateTerms(1, 1, (0.0, 0.0), 0.0, 1, 0.0, 0.0, 0.0, 0.0)


@cache
def compiled_pass() -> Callable[[Links, RateTerms, Stations, Effort, Runs, Ledger], None]:
    one_axis, two_axes, three_axes = np.zeros(1), np.zeros((1, 1)), np.zeros((1, 1, 1))
    five_axes, indices = _FIVE_AXES, np.zeros(1, np.int64)
    example = (
        EXAMPLE_LINKS,
        EXAMPLE_TERMS,
        Stations((0.0, 0.0), (True, True), 0.0, 0.0, False),
        Effort(0.0, 0.0),
        Runs(
            indices,
            True,
            three_axes,
            three_axes,
            five_axes,
            indices,
            five_axes[0],
            two_axes,
            two_axes,
        ),
        Ledger(one_axis, one_axis, two_axes),
    )
    return compiled("search for beams", one_pass, example, SOURCES)
