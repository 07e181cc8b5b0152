"""The CUs' summed secrecy rate on one subcarrier, less penalties. It is compiled.

For the streams W, which carry their powers, the penalised rate is

    sum over the CUs of (rate - leakage)
    - sum over all messages of penalty(leakage + minimum rate <= rate)      C1 and C2 of (14)
    - penalty(what the PU hears of the CBS <= the interference limit)

A message's leakage is its rate at the best eavesdropper (ED). A message that is not sent at all has
no term.

The gradient follows from the chain rule. This file finds the derivative of the formula in each
message's rate at each receiver. `message_rates` multiplies that derivative by the rate's gradient.
"""

import math
from typing import NamedTuple

from seemax.engines.kernels import inlined_kernel
from seemax.methods.search.message_rates import (
    PBS_STREAM,
    Receivers,
    StreamRange,
    add_rate_gradient,
    add_stream_gradient,
    message_rate,
    receive,
)
from seemax.model.arrays import CU, PU, TINY, Complex

_NEGLIGIBLE_WEIGHT = 1e-12  # An ED with less weight than this adds only rounding to the gradient.


class RateTerms(NamedTuple):
    """The constants of the formula above. They are the same on all subcarriers."""

    user_streams: int  # r
    eavesdroppers: int  # K. With a channel error, there are K for each sample of the true links.
    min_rates: tuple[float, float]  # in nats, of the PU and of each CU; -inf for none
    interference_limit: float  # over the noise power; inf for none
    norm_order: int  # The norm of this order is the smooth maximum of the K EDs' rates.
    penalty: float  # in nats, for missing a constraint by the factor e = 2.718
    smoothing: float  # the width of the penalty's rounded corner
    # A CU may miss a minimum rate of 0 by the slack, so that the power of its signal can fall to 0.
    # An infinite slack means no penalty at all.
    slack: float  # in nats, on a subcarrier that serves several CUs
    lone_slack: float  # in nats, on a subcarrier that serves one CU


@inlined_kernel
def logistic(value: float) -> float:
    return 1 / (1 + math.exp(-value))


@inlined_kernel
def softplus(value: float) -> float:
    """log(1 + exp(value)), without overflow. Its derivative is `logistic`."""
    return max(value, 0.0) + math.log1p(math.exp(-abs(value)))


@inlined_kernel
def _penalty(terms: RateTerms, need: float, have: float) -> tuple[float, float, float]:
    """The penalty for the constraint need <= have, and its derivatives in `need` and in `have`.

        penalty * smoothing * softplus(t / smoothing),    where t = log(need / have).

    That is a smooth form of penalty * max(t, 0). The ratio makes it suit any SNR. Its derivative in
    t is penalty * logistic(t / smoothing), and dt = d need / need - d have / have.
    """
    need, have = need + TINY, have + TINY
    excess = math.log(need / have) / terms.smoothing
    value = terms.penalty * terms.smoothing * softplus(excess)
    slope_in_log_ratio = terms.penalty * logistic(excess)
    return value, slope_in_log_ratio / need, -slope_in_log_ratio / have


@inlined_kernel
def _leakage(terms: RateTerms, eds: Receivers, message: StreamRange) -> float:
    """The smooth maximum of the K EDs' rates r_k, averaged over the samples.

    The smooth maximum is the norm of order n. The largest rate is factored out, so that no power
    overflows. With ratio_k = r_k / largest and total = sum of ratio_k^n,

        norm = largest * total^(1/n),
        d norm / d r_k = (r_k / norm)^(n - 1) = ratio_k^(n - 1) * total^(1/n) / total.

    The derivatives of the average are stored in `eds.weights`.
    """
    count, order = terms.eavesdroppers, terms.norm_order
    rates = weights = eds.weights  # One array holds each ED's rate first, and then its weight.
    sample_weight, mean = count / len(rates), 0.0
    for first in range(0, len(rates), count):  # the first ED of each sample
        largest = TINY
        for ed in range(first, first + count):
            rates[ed] = message_rate(eds, ed, message)
            largest = max(largest, rates[ed])
        total = 0.0
        for ed in range(first, first + count):
            ratio = rates[ed] / largest
            weights[ed] = ratio ** (order - 1)
            total += weights[ed] * ratio
        total = max(total, 1.0)  # The total is below 1 only if no ED hears the message.
        root = total ** (1 / order) if total > 1 else 1.0
        mean += sample_weight * largest * root
        for ed in range(first, first + count):
            weights[ed] *= sample_weight * root / total
    return mean


@inlined_kernel
def _min_rate_of(terms: RateTerms, user: int) -> float:
    return terms.min_rates[PU] if user == PU else terms.min_rates[CU]


@inlined_kernel
def _message_term(
    terms: RateTerms,
    users: Receivers,
    eds: Receivers,
    user: int,
    message: StreamRange,
    slack: float,
) -> float:
    """One message's part of the formula. Its gradient is added at the user and at the EDs.

    User 0 is the PU, and the other users are the CUs.
    """
    rate = message_rate(users, user, message)
    leakage = _leakage(terms, eds, message)
    value = slope_in_rate = slope_in_leakage = 0.0
    if user != PU:
        value, slope_in_rate, slope_in_leakage = rate - leakage, 1.0, -1.0
    min_rate = _min_rate_of(terms, user)
    if min_rate > -math.inf and slack < math.inf:
        need, have = leakage + min_rate, rate + slack
        penalty, slope_in_need, slope_in_have = _penalty(terms, need, have)
        value -= penalty
        slope_in_leakage -= slope_in_need
        slope_in_rate -= slope_in_have
    add_rate_gradient(users, user, message, slope_in_rate)
    for ed in range(len(eds.weights)):
        if eds.weights[ed] > _NEGLIGIBLE_WEIGHT:
            add_rate_gradient(eds, ed, message, slope_in_leakage * eds.weights[ed])
    return value


@inlined_kernel
def _interference_penalty(terms: RateTerms, users: Receivers) -> float:
    """The penalty for what the PU hears of the CBS. Its gradient is subtracted at the PU.

    The PU hears the sum of |y|^2 over the CBS's streams. The gradient of |y|^2 in conj(y) is y.
    """
    first_of_cbs, antenna = PBS_STREAM + 1, 0  # The PU has only one antenna.
    heard = users.heard[PU, first_of_cbs:, antenna]
    gradient = users.heard_gradient[PU, first_of_cbs:, antenna]
    interference = 0.0
    for y in heard:
        interference += y.real**2 + y.imag**2
    penalty, slope_in_interference, _ = _penalty(terms, interference, terms.interference_limit)
    for stream in range(len(heard)):
        gradient[stream] -= slope_in_interference * heard[stream]
    return penalty


@inlined_kernel
def _message_of(terms: RateTerms, user: int) -> StreamRange:
    if user == PU:
        return StreamRange(PBS_STREAM, PBS_STREAM + 1)
    first = PBS_STREAM + 1 + (user - CU) * terms.user_streams
    return StreamRange(first, first + terms.user_streams)


@inlined_kernel
def _is_sent(streams: Complex, message: StreamRange) -> bool:
    for stream in range(message.first, message.stop):
        for entry in streams[stream]:
            if entry != 0:
                return True
    return False


@inlined_kernel
def penalised_rate(
    terms: RateTerms, users: Receivers, eds: Receivers, streams: Complex, stream_gradient: Complex
) -> float:
    """The formula above, in nats. Its gradient in conj(W) is added to `stream_gradient`.

    Both arrays have the axes (stream, M): the PU's stream, r streams for each CU, then the noise.
    """
    receive(users, streams)
    receive(eds, streams)
    served = 0
    for user in range(CU, len(users.heard)):
        if _is_sent(streams, _message_of(terms, user)):
            served += 1
    cus_slack = terms.slack if served > 1 else terms.lone_slack

    value = 0.0
    for user in range(len(users.heard)):
        min_rate, message = _min_rate_of(terms, user), _message_of(terms, user)
        slack = cus_slack if user != PU and min_rate == 0 else 0.0
        # The PU's rate matters only for its constraint.
        has_a_term = user != PU or min_rate > -math.inf
        if has_a_term and _is_sent(streams, message):
            value += _message_term(terms, users, eds, user, message, slack)
    if terms.interference_limit < math.inf:
        value -= _interference_penalty(terms, users)
    add_stream_gradient(users, stream_gradient)
    add_stream_gradient(eds, stream_gradient)
    return value
