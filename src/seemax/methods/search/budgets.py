"""One pass over the subcarriers, which share the two stations' budgets. It is compiled.

The following holds for each station. Let a subcarrier send the power P, and let e be the derivative
of its rate, less the efficiency times its cost, in log(P). At an optimum, every subcarrier has the
same derivative in P itself, which is the Lagrange multiplier lambda of the budget. So e = lambda P.
If the budget is spent, the sum of all e is lambda times the budget. This code calls that sum the
multiplier, and calls e the subcarrier's part of the multiplier.

If one subcarrier takes the share x of the budget, the powers of the others shrink by the factor
1 - x. The log of each of those powers changes by log(1 - x). So the others lose about
-m log(1 - x), where m is the sum of their parts. The Lagrangian subtracts this loss. The loss is
infinite at x = 1, so no subcarrier can take more than the budget.

At a maximum of the Lagrangian, its derivative e (1 - x) - m x is 0, so x = e / (e + m). When the
parts no longer change from pass to pass, the shares therefore sum to 1. They sum to less if the
objective is highest with some of the budget unspent.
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
from seemax.model import arrays
from seemax.model.arrays import CBS, CU, PBS, PU, Complex, Real

# m counts as at least this many tolerances, so that parts of 0 can grow again.
_LEAST_MULTIPLIER = 10
# Up to this logit, a share of 88%, e follows more exactly from the share than from the derivative.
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
SOURCES.append(Path(arrays.__file__))  # The kernels use its constants.


class Links(NamedTuple):
    users: Complex  # (I, station, 1 + U, N_U, M). The PU is first, with zeros for further antennas.
    eds: Complex  # (I, station, samples * K, N_E, M)


class Runs(NamedTuple):
    """Several runs of L-BFGS on some subcarriers. The first two axes are (subcarrier, run)."""

    subcarriers: np.ndarray  # the indices of these subcarriers
    share_budgets: bool  # If it is false, each runs as if all the others were silent.
    points: Real  # the starting points, which the runs improve in place
    # The next four arrays make up each run's `Preconditioner`.
    logit_scaling: Real
    beam_scaling: Complex
    group_of: np.ndarray  # (stream,), for all runs
    allowed: Complex  # (subcarrier, group, M, M)
    # The pass fills the last two arrays.
    values: Real  # the Lagrangian that each run reached
    rates: Real  # the penalised rate that each run reached


class Contributions(NamedTuple):
    """What each subcarrier adds to the rate, the cost and the multipliers. Silence adds zeros."""

    rates: Real  # (I,)
    costs: Real  # (I,)
    multiplier_parts: Real  # (I, station): e


@kernel
def _multiplier_part(others_multiplier: float, logit: float, power_slope: float) -> float:
    """A subcarrier's e. At a maximum of the Lagrangian, e = m x / (1 - x) = m exp(logit)."""
    from_the_share = others_multiplier * math.exp(max(logit, OFF))
    from_the_slope = max(power_slope, others_multiplier * math.exp(_NEAR_WHOLE))
    return min(from_the_share, from_the_slope)


@kernel
def _record_silence(contributions: Contributions, i: int) -> None:
    contributions.rates[i] = contributions.costs[i] = 0.0
    contributions.multiplier_parts[i, PBS] = contributions.multiplier_parts[i, CBS] = 0.0


@kernel
def _record_run(
    contributions: Contributions, i: int, others: Others, point: Real, value: Value
) -> None:
    """Subcarrier i now contributes what a run reached at this `point`."""
    contributions.rates[i] = max(value.rate, 0.0)
    contributions.costs[i] = value.cost
    for station, multiplier in enumerate(others.multipliers):
        part = _multiplier_part(multiplier, point[station], value.power_slopes[station])
        contributions.multiplier_parts[i, station] = part


@kernel
def _plus(totals: Others, sign: int, contributions: Contributions, i: int) -> Others:
    """The `totals` with the contribution of subcarrier i added, or for the sign -1 taken away."""
    rate = totals.rate + sign * contributions.rates[i]
    cost = totals.cost + sign * contributions.costs[i]
    pbs_multiplier = totals.multipliers[PBS] + sign * contributions.multiplier_parts[i, PBS]
    cbs_multiplier = totals.multipliers[CBS] + sign * contributions.multiplier_parts[i, CBS]
    return Others(rate, cost, (pbs_multiplier, cbs_multiplier))


@kernel
def _for_the_lagrangian(totals: Others, stations: Stations, effort: Effort) -> Others:
    """R, C and m, from the `totals` of the other subcarriers. C also has the fixed cost."""
    least = _LEAST_MULTIPLIER * effort.tolerance * effort.usual_rate
    multipliers = (
        max(totals.multipliers[PBS], least) if stations.is_free[PBS] else 0.0,
        max(totals.multipliers[CBS], least) if stations.is_free[CBS] else 0.0,
    )
    cost = stations.fixed_cost + max(totals.cost, 0.0)
    return Others(max(totals.rate, 0.0), cost, multipliers)


def one_pass(
    links: Links,
    terms: RateTerms,
    stations: Stations,
    effort: Effort,
    runs: Runs,
    contributions: Contributions,
) -> None:
    """Make all runs of each subcarrier in turn, and update its entry in `contributions`.

    A subcarrier contributes its best run, or nothing if silence is allowed and is better.
    """
    stream_count, span_size = len(runs.group_of), links.eds.shape[-1]
    streams = np.zeros((stream_count, span_size), np.complex128)
    stream_gradient = np.zeros((stream_count, span_size), np.complex128)
    must_send = terms.min_rates[PU] > 0 or terms.min_rates[CU] > 0
    totals = Others(0.0, 0.0, (0.0, 0.0))
    if runs.share_budgets:
        for i in range(len(contributions.rates)):
            totals = _plus(totals, 1, contributions, i)

    for row, i in enumerate(runs.subcarriers):
        if runs.share_budgets:
            totals = _plus(totals, -1, contributions, i)
        others = _for_the_lagrangian(totals, stations, effort)
        users = receivers(links.users[i], stream_count)
        eds = receivers(links.eds[i], stream_count)
        at = OneSubcarrier(terms, stations, others, users, eds, streams, stream_gradient)

        _record_silence(contributions, i)
        best = -math.inf if must_send else 0.0  # the Lagrangian of silence
        for run in range(runs.points.shape[1]):
            point = runs.points[row, run]
            of_logits, of_beams = runs.logit_scaling[row, run], runs.beam_scaling[row, run]
            preconditioner = Preconditioner(of_logits, of_beams, runs.group_of, runs.allowed[row])
            value = ascend(at, preconditioner, point, effort)
            runs.values[row, run] = value.lagrangian
            runs.rates[row, run] = value.rate
            if value.lagrangian > best:
                best = value.lagrangian
                _record_run(contributions, i, others, point, value)
        if runs.share_budgets:
            totals = _plus(totals, 1, contributions, i)


def example_array(axes: int, dtype: type = float) -> np.ndarray:
    """Numba compiles for the types of example arguments. Their values and sizes do not matter."""
    return np.zeros((1,) * axes, dtype)


EXAMPLE_LINKS = Links(users=example_array(5, complex), eds=example_array(5, complex))
EXAMPLE_TERMS = RateTerms(
    user_streams=1,
    eavesdroppers=1,
    min_rates=(0.0, 0.0),
    interference_limit=0.0,
    norm_order=1,
    penalty=0.0,
    smoothing=0.0,
    slack=0.0,
    lone_slack=0.0,
)


@cache
def compiled_pass() -> Callable[[Links, RateTerms, Stations, Effort, Runs, Contributions], None]:
    """`one_pass` as machine code."""
    stations = Stations(
        budgets_w=(0.0, 0.0),
        is_free=(True, True),
        fixed_cost=0.0,
        cost_per_w=0.0,
        is_noise_fixed=False,
    )
    effort = Effort(tolerance=0.0, usual_rate=0.0)
    runs = Runs(
        subcarriers=example_array(1, np.int64),
        share_budgets=True,
        points=example_array(3),
        logit_scaling=example_array(3),
        beam_scaling=example_array(5, complex),
        group_of=example_array(1, np.int64),
        allowed=example_array(4, complex),
        values=example_array(2),
        rates=example_array(2),
    )
    contributions = Contributions(
        rates=example_array(1), costs=example_array(1), multiplier_parts=example_array(2)
    )
    example = EXAMPLE_LINKS, EXAMPLE_TERMS, stations, effort, runs, contributions
    return compiled("search for beams", one_pass, example, SOURCES)
