"""The users' summed secrecy rate on one subcarrier, less penalties, with its slope. It is compiled.

For the streams W, which carry their powers:

    sum over the CUs of (rate - leakage)
    - sum over all messages of penalty(leakage + minimum rate <= rate)      C1 and C2 of (14)
    - penalty(what the PU hears of the CBS <= the interference limit)

A message's leakage is its rate at the best eavesdropper (ED). `message_rates` has the rates. A
message that is not sent at all has no term.
"""

import math
from typing import NamedTuple

from seemax.engines.kernels import inlined_kernel
from seemax.methods.search.message_rates import (
    Message,
    Receivers,
    add_rate_slopes,
    add_stream_slopes,
    message_rate,
    receive,
)
from seemax.model.arrays import CU, PU, TINY, Complex

_NEGLIGIBLE_WEIGHT = 1e-12  # An ED with less weight than this adds only rounding to the slope.


class RateTerms(NamedTuple):
    """The constants of the formula above. They are the same on all subcarriers."""

    user_streams: int  # r
    eavesdroppers: int  # K. With a channel error, there are K for each sample of the true links.
    min_rates: tuple[float, float]  # the minimum rates of the PU and of each CU; -inf for none
    interference_limit: float
    norm_order: int  # The leakage is smoothed to the norm of this order, over the K EDs' rates.
    penalty: float  # for missing a constraint by the factor e
    smoothing: float  # the width of the penalty's corner
    # A CU may miss a minimum rate of 0 by this much, so that its signal can die out. It is infinite
    # for no penalty at all.
    slack: float  # where several CUs are served
    lone_slack: float  # where only one is


@inlined_kernel
def logistic(value: float) -> float:
    return 1 / (1 + math.exp(-value))


@inlined_kernel
def softplus(value: float) -> float:
    """log(1 + exp(value)), without overflow. Its slope is `logistic`."""
    return max(value, 0.0) + math.log1p(math.exp(-abs(value)))


@inlined_kernel
def _penalty(terms: RateTerms, need: float, have: float) -> tuple[float, float, float]:
    """For the constraint need <= have, with its slopes in both. As a ratio, it suits any SNR."""
    need, have = need + TINY, have + TINY
    excess = math.log(need / have) / terms.smoothing
    value = terms.penalty * terms.smoothing * softplus(excess)
    slope_in_log_ratio = terms.penalty * logistic(excess)
    return value, slope_in_log_ratio / need, -slope_in_log_ratio / have


@inlined_kernel
def _leakage(terms: RateTerms, eds: Receivers, message: Message) -> float:
    """The norm of the K EDs' rates, averaged over the samples.

    It leaves its slope in each ED's rate in `eds.rates`: that is (rate / norm)^(order - 1).
    """
    rates, count, order = eds.rates, terms.eavesdroppers, terms.norm_order
    sample_weight, mean = count / len(rates), 0.0
    for first in range(0, len(rates), count):
        largest = TINY
        for ed in range(first, first + count):
            rates[ed] = message_rate(eds, ed, message)
            largest = max(largest, rates[ed])
        total = 0.0
        for ed in range(first, first + count):
            ratio = rates[ed] / largest
            rates[ed] = ratio ** (order - 1)
            total += rates[ed] * ratio
        total = max(total, 1.0)  # It is less only if no ED hears the message.
        root = total ** (1 / order) if total > 1 else 1.0
        mean += sample_weight * largest * root
        for ed in range(first, first + count):
            rates[ed] *= sample_weight * root / total
    return mean


@inlined_kernel
def _message_term(
    terms: RateTerms, users: Receivers, eds: Receivers, user: int, message: Message, slack: float
) -> float:
    """One message's part of the objective. User 0 is the PU, and the others are the CUs."""
    rate = message_rate(users, user, message)
    leakage = _leakage(terms, eds, message)
    value = slope_in_rate = slope_in_leakage = 0.0
    if user != PU:
        value, slope_in_rate, slope_in_leakage = rate - leakage, 1.0, -1.0
    min_rate = terms.min_rates[min(user, CU)]
    if min_rate > -math.inf and slack < math.inf:
        need, have = leakage + min_rate, rate + slack
        penalty, slope_in_need, slope_in_have = _penalty(terms, need, have)
        value -= penalty
        slope_in_leakage -= slope_in_need
        slope_in_rate -= slope_in_have
    add_rate_slopes(users, user, message, slope_in_rate)
    for ed in range(len(eds.rates)):
        if eds.rates[ed] > _NEGLIGIBLE_WEIGHT:
            add_rate_slopes(eds, ed, message, slope_in_leakage * eds.rates[ed])
    return value


@inlined_kernel
def _interference_penalty(terms: RateTerms, users: Receivers) -> float:
    """The PU hears the sum of |y|^2 over the CBS's streams, whose slope in conj(y) is y."""
    heard, slopes = users.heard[PU, 1:, 0], users.heard_slopes[PU, 1:, 0]
    interference = 0.0
    for y in heard:
        interference += y.real**2 + y.imag**2
    penalty, slope_in_interference, _ = _penalty(terms, interference, terms.interference_limit)
    for stream in range(len(heard)):
        slopes[stream] -= slope_in_interference * heard[stream]
    return penalty


@inlined_kernel
def _message_of(terms: RateTerms, user: int) -> Message:
    if user == PU:
        return Message(0, 1)
    first = 1 + (user - CU) * terms.user_streams
    return Message(first, first + terms.user_streams)


@inlined_kernel
def _is_sent(streams: Complex, message: Message) -> bool:
    for stream in range(message.first, message.stop):
        for entry in streams[stream]:
            if entry != 0:
                return True
    return False


@inlined_kernel
def penalised_rate(
    terms: RateTerms, users: Receivers, eds: Receivers, streams: Complex, stream_slopes: Complex
) -> float:
    """The formula above, in nats. Its slope in conj(W) is added to `stream_slopes`.

    Both arrays have the axes (stream, M): the PU's stream, then r for each CU, then the noise.
    """
    receive(users, streams)
    receive(eds, streams)
    served = 0
    for user in range(CU, len(users.heard)):
        served += _is_sent(streams, _message_of(terms, user))
    cus_slack = terms.slack if served > 1 else terms.lone_slack

    value = 0.0
    for user in range(len(users.heard)):
        min_rate, message = terms.min_rates[min(user, CU)], _message_of(terms, user)
        slack = cus_slack if user != PU and min_rate == 0 else 0.0
        counts = (
            user != PU or min_rate > -math.inf
        )  # The PU's rate matters only for its constraint.
        if counts and _is_sent(streams, message):
            value += _message_term(terms, users, eds, user, message, slack)
    if terms.interference_limit < math.inf:
        value -= _interference_penalty(terms, users)
    add_stream_slopes(users, stream_slopes)
    add_stream_slopes(eds, stream_slopes)
    return value
