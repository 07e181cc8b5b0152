"""What the search maximises on one subcarrier, with its exact gradient. It is compiled.

It is the CU's secrecy rate, less the price of the powers and a penalty for each broken constraint.
A point holds three logits, and then the beams (stream, M) as pairs of real numbers. The logits give
the share of each station's budget that is sent, and the share of the CBS's power that is AN.
"""

import math
from typing import NamedTuple

from seemax.engines.kernels import kernel
from seemax.methods.search.sinr import Receivers, add_gradient, mean_rate, receive
from seemax.model.arrays import AN, CU, PU, TINY, Complex, Real

LOGITS = 3
OFF = -50.0  # the logit of a power that is not sent


class Aim(NamedTuple):
    """What holds for all subcarriers."""

    budgets_w: tuple[float, float]
    floors: tuple[float, float]  # -inf for none
    interference_limit: float
    eavesdroppers: int
    is_noise_fixed: bool  # Then the AN's beam is sent as it is, whatever its norm in the span.
    price: float  # of a watt of the CBS, from Dinkelbach's method
    order: int  # of the norm that softens the best ED
    penalty: float  # for missing a constraint by the factor e
    softness: float  # the width of the penalty's corner


class Value(NamedTuple):
    objective: float
    rate: float  # less the penalties
    bids: tuple[float, float]  # the slopes in each station's log power, less Dinkelbach's price


class Work(NamedTuple):
    users: Receivers
    eds: Receivers
    streams: Complex
    by_streams: Complex  # the gradient


@kernel
def _logistic(logit: float) -> float:
    return 1 / (1 + math.exp(-logit))


@kernel
def _softplus(value: float) -> float:
    return max(value, 0.0) + math.log1p(math.exp(-abs(value)))


@kernel
def _penalty(aim: Aim, need: float, have: float) -> tuple[float, float, float]:
    """For `need` <= `have`, with its slopes in both. As a ratio, it suits any SNR."""
    need, have = need + TINY, have + TINY
    excess = math.log(need / have) / aim.softness
    slope = aim.penalty * _logistic(excess)
    return aim.penalty * aim.softness * _softplus(excess), slope / need, -slope / have


@kernel
def _penalised_rate(aim: Aim, work: Work, pbs_sends: bool) -> float:
    """From `work.streams`. The gradient adds to `work.by_streams`."""
    users, eds = work.users, work.eds
    receive(users, work.streams)
    receive(eds, work.streams)
    value, at_users, at_eds = 0.0, (0.0, 0.0), (0.0, 0.0)
    for user in range(PU if pbs_sends and aim.floors[PU] > -math.inf else CU, CU + 1):
        rate = mean_rate(users, user, user, user + 1, 1, aim.order)
        leakage = mean_rate(eds, user, 0, len(eds.heard), aim.eavesdroppers, aim.order)
        penalty = by_leakage = by_rate = 0.0
        if user == PU or aim.floors[CU] > 0:  # Silence keeps the CU's floor of 0 at no loss.
            penalty, by_leakage, by_rate = _penalty(aim, leakage + aim.floors[user], rate)
        earns = 1.0 if user == CU else 0.0
        value += earns * (rate - leakage) - penalty
        at_users, at_eds = (at_users[1], earns - by_rate), (at_eds[1], -earns - by_leakage)
    add_gradient(users, at_users, work.by_streams)
    add_gradient(eds, at_eds, work.by_streams)
    if aim.interference_limit < math.inf:
        interference = 0.0
        for j in range(CU, len(work.streams)):
            interference += abs(users.heard[PU, j, 0]) ** 2
        penalty, slope, _ = _penalty(aim, interference, aim.interference_limit)
        value -= penalty
        for j in range(CU, len(work.streams)):
            for n in range(work.streams.shape[1]):
                through_pu = users.links[CU, PU, 0, n].conjugate() * users.heard[PU, j, 0]
                work.by_streams[j, n] -= through_pu * (2 * slope)
    return value


@kernel
def _norm_squared(point: Real, start: int, stop: int) -> float:
    total = TINY
    for k in range(LOGITS + start, LOGITS + min(stop, len(point) - LOGITS)):
        total += point[k] ** 2
    return total


@kernel
def objective(
    aim: Aim, bids: tuple[float, float], work: Work, point: Real, gradient: Real
) -> Value:
    """The gradient is written too.

    The other subcarriers lose `bids` * -log(1 - share) when this one takes a share of a budget.
    """
    count, size = work.streams.shape
    shares = _logistic(point[0]), _logistic(point[1]), _logistic(point[2])
    cbs_w = aim.budgets_w[CU] * shares[CU]
    powers_w = aim.budgets_w[PU] * shares[PU], cbs_w * _logistic(-point[2]), cbs_w * shares[AN]
    norms = (
        _norm_squared(point, 0, 2 * size),
        _norm_squared(point, 2 * size, 4 * size),
        1.0 if aim.is_noise_fixed else _norm_squared(point, 4 * size, len(point)),
    )
    for j in range(count):
        scale = math.sqrt(powers_w[min(j, AN)] / norms[min(j, AN)])
        for n in range(size):
            at = LOGITS + 2 * (j * size + n)
            work.streams[j, n], work.by_streams[j, n] = complex(point[at], point[at + 1]) * scale, 0
    rate = _penalised_rate(aim, work, norms[PU] > TINY)

    gradient[PU] = gradient[CU] = gradient[AN] = 0.0
    for j in range(count):
        for n in range(size):
            gradient[min(j, AN)] += (
                work.by_streams[j, n].conjugate() * work.streams[j, n]
            ).real / 2
    by_log_power = gradient[PU], gradient[CU], gradient[AN]
    for j in range(count):
        kind = min(j, AN)
        scale, along = math.sqrt(powers_w[kind] / norms[kind]), 2 * by_log_power[kind] / norms[kind]
        for n in range(size):
            at = LOGITS + 2 * (j * size + n)
            gradient[at] = scale * work.by_streams[j, n].real - along * point[at]
            gradient[at + 1] = scale * work.by_streams[j, n].imag - along * point[at + 1]
    by_cbs = by_log_power[CU] + by_log_power[AN] - aim.price * cbs_w
    gradient[PU] = by_log_power[PU] * (1 - shares[PU]) - bids[PU] * shares[PU]
    gradient[CU] = by_cbs * (1 - shares[CU]) - bids[CU] * shares[CU]
    gradient[AN] = by_log_power[AN] * (1 - shares[AN]) - by_log_power[CU] * shares[AN]
    paid = aim.price * cbs_w + bids[PU] * _softplus(point[PU]) + bids[CU] * _softplus(point[CU])
    return Value(rate - paid, rate, (by_log_power[PU], by_cbs))
