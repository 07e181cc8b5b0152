"""What the search maximises on one subcarrier, with its exact gradient. It is compiled.

The Lagrangian is the gain in the whole objective (14) if this subcarrier sends, while the other
subcarriers stay as they are. Let the others have the rate R, and the cost C with the circuit power.
Let this subcarrier have the penalised rate r of `secrecy_objective`, and add the cost c. Then

    Lagrangian = C ((R + r - loss) / (C + c) - R / C) = (r - loss - c R / C) / (1 + c / C).

Silence has the value 0. The loss is the rate that the others lose when this subcarrier takes the
share x of a station's budget. It is -m log(1 - x) for each station, as `budgets` explains. A
negative numerator is not divided, or a run could shrink its penalties by wasting power.

A point of the search is a vector of real numbers without any constraint:

    three logits    of the PBS's x, of the CBS's x, and of the share n of noise in the CBS's power
    the beams B     (stream, M), with the real and the imaginary part of each entry side by side

The logit of a share x is t = log(x / (1 - x)). The three transmissions have the powers

    p = PBS's budget * x,    s = CBS's budget * x * (1 - n),    z = CBS's budget * x * n.

A transmission with the power P sends its rows of B as the streams W = sqrt(P) B / |B|. So the CUs
share the power s by the sizes of their rows.

The gradient takes three steps.

1. By the quotient rule, d Lagrangian = weight * (dr - d loss - efficiency * dc), where
   weight = 1 / (1 + c / C) and efficiency = (R + r - loss) / (C + c). Where the numerator is not
   divided, the weight is 1 and the efficiency is R / C.

2. Let T be the gradient of r in conj(W), so that dr = 2 Re <T, dW>. For each transmission,

       dW = W d log(P) / 2 + sqrt(P) dB / |B| - W Re <B, dB> / |B|^2.

   So the derivative of r in log(P) is e = Re <T, W>. The gradient of r in the real and the
   imaginary parts of B is 2 (sqrt(P) T / |B| - e B / |B|^2).

3. For a share x with the logit t, d log(x) = (1 - x) dt and d log(1 - x) = -x dt. The cost is
   proportional to the CBS's x. So the derivatives in the three logits are the weight times

       PBS:    e_p (1 - x) - m x,
       CBS:    (e_s + e_z - efficiency * c) (1 - x) - m x,
       noise:  e_z (1 - n) - e_s n.
"""

import math
from typing import NamedTuple

from seemax.engines.kernels import inlined_kernel, kernel, small_matrix_kernel
from seemax.methods.search.message_rates import PBS_STREAM, Receivers, StreamRange
from seemax.methods.search.secrecy_objective import RateTerms, logistic, penalised_rate, softplus
from seemax.model.arrays import CBS, PBS, TINY, Complex, Real

LOGITS = 3  # A point begins with the logits, at the places PBS, CBS and NOISE.
NOISE = 2
OFF = -50.0  # the logit of a power that is not sent


class Stations(NamedTuple):
    """What holds for all subcarriers. Pairs are (PBS, CBS)."""

    budgets_w: tuple[float, float]
    is_free: tuple[bool, bool]  # whether the station's power may move
    fixed_cost: float
    cost_per_w: float  # for each watt of the CBS
    is_noise_fixed: bool  # Then the noise's beam is sent as it is, whatever its norm in the span.


class Others(NamedTuple):
    """The other subcarriers together."""

    rate: float  # R
    cost: float  # C
    multipliers: tuple[float, float]  # m of each station


class OneSubcarrier(NamedTuple):
    """All that the Lagrangian depends on, and work arrays for its steps."""

    terms: RateTerms
    stations: Stations
    others: Others
    users: Receivers
    eds: Receivers
    streams: Complex  # W
    stream_gradient: Complex  # T


class Value(NamedTuple):
    """The Lagrangian at one point, and the terms of it that the callers need."""

    lagrangian: float
    rate: float  # r
    cost: float  # c
    weight: float  # the derivative of the Lagrangian in r
    # For each station, the derivative of r - efficiency * c in the log of its power.
    power_slopes: tuple[float, float]


@inlined_kernel
def place_of(stream: int, m: int, span_size: int) -> int:
    """Where the real part of B[stream, m] stands in a point. The imaginary part follows it."""
    return LOGITS + 2 * (stream * span_size + m)


@small_matrix_kernel
def _norm_squared(at: OneSubcarrier, point: Real, rows: StreamRange) -> float:
    """|B|^2 of one transmission."""
    span_size, total = at.streams.shape[1], TINY
    for place in range(place_of(rows.first, 0, span_size), place_of(rows.stop, 0, span_size)):
        total += point[place] ** 2
    return total


@small_matrix_kernel
def _send(at: OneSubcarrier, point: Real, rows: StreamRange, scale: float) -> None:
    """Set W = scale * B and T = 0 for one transmission."""
    span_size = at.streams.shape[1]
    for stream in range(rows.first, rows.stop):
        for m in range(span_size):
            place = place_of(stream, m, span_size)
            at.streams[stream, m] = complex(scale * point[place], scale * point[place + 1])
            at.stream_gradient[stream, m] = 0


@small_matrix_kernel
def _slope_in_log_power(at: OneSubcarrier, rows: StreamRange) -> float:
    """e = Re <T, W> of one transmission."""
    total = 0.0
    for stream in range(rows.first, rows.stop):
        for m in range(at.streams.shape[1]):
            total += (at.stream_gradient[stream, m].conjugate() * at.streams[stream, m]).real
    return total


@small_matrix_kernel
def _write_beam_gradient(
    at: OneSubcarrier, point: Real, gradient: Real, rows: StreamRange, scale: float, along: float
) -> None:
    """Write 2 (scale * T - along * B) to the places of one transmission's beams in `gradient`."""
    span_size = at.streams.shape[1]
    for stream in range(rows.first, rows.stop):
        for m in range(span_size):
            place, slope = place_of(stream, m, span_size), at.stream_gradient[stream, m]
            gradient[place] = 2 * (scale * slope.real - along * point[place])
            gradient[place + 1] = 2 * (scale * slope.imag - along * point[place + 1])


@kernel
def lagrangian(at: OneSubcarrier, point: Real, gradient: Real) -> Value:
    """The formula above, in nats. Its gradient in the `point` is written to `gradient`."""
    stations, others = at.stations, at.others
    pbs_share, cbs_share = logistic(point[PBS]), logistic(point[CBS])
    noise_share, signal_share = logistic(point[NOISE]), logistic(-point[NOISE])
    pbs_w, cbs_w = stations.budgets_w[PBS] * pbs_share, stations.budgets_w[CBS] * cbs_share

    cognitive_users = len(at.users.heard) - 1
    primary = StreamRange(PBS_STREAM, PBS_STREAM + 1)
    signals = StreamRange(primary.stop, primary.stop + cognitive_users * at.terms.user_streams)
    noise = StreamRange(signals.stop, len(at.streams))
    # Transmission k has the streams from edges[k] to edges[k + 1]. With a tuple of the three ranges
    # in place of the edges, the compiled search measured about 10% slower.
    edges = primary.first, signals.first, noise.first, noise.stop

    # The tuples below have one entry for each of the transmissions (p, s, z).
    powers_w = pbs_w, cbs_w * signal_share, cbs_w * noise_share
    norms_squared = (
        _norm_squared(at, point, primary),
        _norm_squared(at, point, signals),
        1.0 if stations.is_noise_fixed else _norm_squared(at, point, noise),
    )
    for k in range(len(powers_w)):
        rows = StreamRange(edges[k], edges[k + 1])
        _send(at, point, rows, math.sqrt(powers_w[k] / norms_squared[k]))

    rate = penalised_rate(at.terms, at.users, at.eds, at.streams, at.stream_gradient)
    pbs_multiplier, cbs_multiplier = others.multipliers
    # -log(1 - x) is the softplus of x's logit.
    loss = pbs_multiplier * softplus(point[PBS]) + cbs_multiplier * softplus(point[CBS])
    cost = stations.cost_per_w * cbs_w
    numerator = rate - loss - cost * others.rate / others.cost

    # Step 1 of the gradient: the quotient.
    weight, efficiency = 1.0, others.rate / others.cost
    if numerator > 0:
        weight = 1 / (1 + cost / others.cost)
        efficiency = (others.rate + rate - loss) / (others.cost + cost)
    value = weight * numerator

    # Step 2: the beams.
    in_log_power = (
        _slope_in_log_power(at, primary),
        _slope_in_log_power(at, signals),
        _slope_in_log_power(at, noise),
    )
    for k in range(len(powers_w)):
        rows = StreamRange(edges[k], edges[k + 1])
        scale = weight * math.sqrt(powers_w[k] / norms_squared[k])
        along = weight * in_log_power[k] / norms_squared[k]
        _write_beam_gradient(at, point, gradient, rows, scale, along)

    # Step 3: the logits.
    pbs_slope, signal_slope, noise_slope = in_log_power
    cbs_slope = signal_slope + noise_slope - efficiency * cost
    gradient[PBS] = weight * (pbs_slope * (1 - pbs_share) - pbs_multiplier * pbs_share)
    gradient[CBS] = weight * (cbs_slope * (1 - cbs_share) - cbs_multiplier * cbs_share)
    gradient[NOISE] = weight * (noise_slope * signal_share - signal_slope * noise_share)
    return Value(value, rate, cost, weight, (pbs_slope, cbs_slope))
