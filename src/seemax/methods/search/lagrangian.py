"""What the search maximises on one subcarrier, with its exact gradient. It is compiled.

It is the gain in the whole objective (14), if this subcarrier sends and the others stay as they
are. Let the others have the rate R and, with the circuit power, the cost C. Let this subcarrier
have the penalised rate r of `secrecy_objective`, and add the cost c. Then

    Lagrangian = C ((R + r - loss) / (C + c) - R / C) = (r - loss - c R / C) / (1 + c / C).

Silence has the value 0. The loss is what the others lose when this subcarrier takes the share x of
a station's budget. It is -m log(1 - x) for each station, as `budgets` explains. A negative
numerator is not divided, because a run could otherwise shrink its penalties by wasting power.

A point of the search is a vector of real numbers without any constraint:

    three logits    x of the PBS, x of the CBS, and the share of the CBS's power that is noise
    the beams B     (stream, M), with the real and the imaginary part of each entry side by side

Each of the transmissions (p, s, z) has its power P and its rows of B, and sends the streams

    W = sqrt(P) B / |B|.

So the users' shares of s are the sizes of their rows. With T for the rate's slope in conj(W), the
chain rule gives the rate's slopes

    in log P:  Re <T, W>,        in B:  2 sqrt(P) T / |B| - 2 Re <T, W> B / |B|^2.
"""

import math
from typing import NamedTuple

from seemax.engines.kernels import inlined_kernel, kernel, small_matrix_kernel
from seemax.methods.search.message_rates import Receivers
from seemax.methods.search.secrecy_objective import RateTerms, logistic, penalised_rate, softplus
from seemax.methods.span import CBS, PBS
from seemax.model.arrays import AN, CU, PU, TINY, Complex, Real

LOGITS = 3
OFF = -50.0  # the logit of a power that is not sent


class Stations(NamedTuple):
    """What holds for all subcarriers. Pairs are (PBS, CBS)."""

    budgets_w: tuple[float, float]
    is_free: tuple[bool, bool]  # whether the station's power may move
    fixed_cost: float
    cost_per_w: float  # of the CBS
    is_noise_fixed: bool  # Then the noise's beam is sent as it is, whatever its norm in the span.


class Others(NamedTuple):
    """The other subcarriers together."""

    rate: float  # R
    cost: float  # C
    multipliers: tuple[float, float]  # m of each station


class OneSubcarrier(NamedTuple):
    """All that the Lagrangian depends on, and room for its steps."""

    terms: RateTerms
    stations: Stations
    others: Others
    users: Receivers
    eds: Receivers
    streams: Complex  # W
    stream_slopes: Complex  # T


class Value(NamedTuple):
    lagrangian: float
    rate: float  # r
    cost: float  # c
    weight: float  # what one nat of rate adds to the Lagrangian
    # In nats: the slope in each station's log power, if the others lost nothing.
    power_slopes: tuple[float, float]


@inlined_kernel
def place_of(stream: int, m: int, span_size: int) -> int:
    """Where the real part of B[stream, m] stands in a point. The imaginary part follows it."""
    return LOGITS + 2 * (stream * span_size + m)


@small_matrix_kernel
def _norm_squared(at: OneSubcarrier, point: Real, first: int, stop: int) -> float:
    """|B|^2 of the streams from `first` to `stop`."""
    span_size, total = at.streams.shape[1], TINY
    for place in range(place_of(first, 0, span_size), place_of(stop, 0, span_size)):
        total += point[place] ** 2
    return total


@small_matrix_kernel
def _send(at: OneSubcarrier, point: Real, first: int, stop: int, scale: float) -> None:
    """W = scale * B for these streams. T starts from 0."""
    span_size = at.streams.shape[1]
    for stream in range(first, stop):
        for m in range(span_size):
            place = place_of(stream, m, span_size)
            at.streams[stream, m] = complex(scale * point[place], scale * point[place + 1])
            at.stream_slopes[stream, m] = 0


@small_matrix_kernel
def _slope_in_log_power(at: OneSubcarrier, first: int, stop: int) -> float:
    """Re <T, W> over these streams."""
    total = 0.0
    for stream in range(first, stop):
        for m in range(at.streams.shape[1]):
            total += (at.stream_slopes[stream, m].conjugate() * at.streams[stream, m]).real
    return total


@small_matrix_kernel
def _write_beam_slopes(
    at: OneSubcarrier,
    point: Real,
    gradient: Real,
    first: int,
    stop: int,
    scale: float,
    along: float,
) -> None:
    """The slope in B is 2 (scale * T - along * B)."""
    span_size = at.streams.shape[1]
    for stream in range(first, stop):
        for m in range(span_size):
            place, slope = place_of(stream, m, span_size), at.stream_slopes[stream, m]
            gradient[place] = 2 * (scale * slope.real - along * point[place])
            gradient[place + 1] = 2 * (scale * slope.imag - along * point[place + 1])


@kernel
def lagrangian(at: OneSubcarrier, point: Real, gradient: Real) -> Value:
    """The formula above, in nats. Its slope in each entry of `point` is written to `gradient`."""
    stations, others = at.stations, at.others
    pbs_share, cbs_share = logistic(point[PBS]), logistic(point[CBS])
    noise_share, signal_share = logistic(point[AN]), logistic(-point[AN])
    pbs_w, cbs_w = stations.budgets_w[PBS] * pbs_share, stations.budgets_w[CBS] * cbs_share
    powers_w = pbs_w, cbs_w * signal_share, cbs_w * noise_share

    # Transmission k has the streams from edges[k] to edges[k + 1].
    cognitive_users = len(at.users.heard) - 1
    edges = 0, 1, 1 + cognitive_users * at.terms.user_streams, len(at.streams)
    norms_squared = (
        _norm_squared(at, point, edges[PU], edges[CU]),
        _norm_squared(at, point, edges[CU], edges[AN]),
        1.0 if stations.is_noise_fixed else _norm_squared(at, point, edges[AN], edges[AN + 1]),
    )
    for k in range(len(powers_w)):
        _send(at, point, edges[k], edges[k + 1], math.sqrt(powers_w[k] / norms_squared[k]))

    rate = penalised_rate(at.terms, at.users, at.eds, at.streams, at.stream_slopes)
    pbs_multiplier, cbs_multiplier = others.multipliers
    # -log(1 - x) is the softplus of x's logit.
    loss = pbs_multiplier * softplus(point[PBS]) + cbs_multiplier * softplus(point[CBS])
    cost = stations.cost_per_w * cbs_w
    numerator = rate - loss - cost * others.rate / others.cost
    # By the quotient rule, the slope is weight times the slope of r - loss - efficiency * c.
    weight, efficiency = 1.0, others.rate / others.cost
    if numerator > 0:
        weight = 1 / (1 + cost / others.cost)
        efficiency = (others.rate + rate - loss) / (others.cost + cost)
    value = weight * numerator

    in_log_power = (
        _slope_in_log_power(at, edges[PU], edges[CU]),
        _slope_in_log_power(at, edges[CU], edges[AN]),
        _slope_in_log_power(at, edges[AN], edges[AN + 1]),
    )
    for k in range(len(powers_w)):
        scale = weight * math.sqrt(powers_w[k] / norms_squared[k])
        along = weight * in_log_power[k] / norms_squared[k]
        _write_beam_slopes(at, point, gradient, edges[k], edges[k + 1], scale, along)
    pbs_slope = in_log_power[PU]
    cbs_slope = in_log_power[CU] + in_log_power[AN] - efficiency * cost
    # The slope of log(x) in x's logit is 1 - x, and that of log(1 - x) is -x.
    gradient[PBS] = weight * (pbs_slope * (1 - pbs_share) - pbs_multiplier * pbs_share)
    gradient[CBS] = weight * (cbs_slope * (1 - cbs_share) - cbs_multiplier * cbs_share)
    gradient[AN] = weight * (in_log_power[AN] * signal_share - in_log_power[CU] * noise_share)
    return Value(value, rate, cost, weight, (pbs_slope, cbs_slope))
