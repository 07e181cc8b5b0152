"""The penalised secrecy rate of all subcarriers, with its slopes in the streams and in the links.

It is compiled, and `search/secrecy_objective.py` has the rate. A receiver hears Y = H W. If T is
the rate's slope in conj(Y), then its slope in conj(H) is T W^H.
"""

from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np

from seemax.engines.kernels import compiled, kernel
from seemax.methods.search import budgets
from seemax.methods.search.budgets import Links
from seemax.methods.search.message_rates import Receivers, receivers
from seemax.methods.search.secrecy_objective import RateTerms, penalised_rate
from seemax.methods.span import CBS, PBS
from seemax.model.arrays import Complex


@kernel
def _add_link_slopes(at: Receivers, streams: Complex, link_slopes: Complex) -> None:
    """Add T W^H to `link_slopes`, which has the axes of `at.links`."""
    count, stream_count, antennas = at.heard.shape
    for receiver in range(count):
        for stream in range(stream_count):
            station = PBS if stream == 0 else CBS
            for antenna in range(antennas):
                slope = at.heard_slopes[receiver, stream, antenna]
                for n in range(streams.shape[1]):
                    sent = streams[stream, n]
                    link_slopes[station, receiver, antenna, n] += slope * sent.conjugate()


def total_rate(
    links: Links, terms: RateTerms, streams: Complex, link_slopes: Links, stream_slopes: Complex
) -> float:
    """In nats, for `streams` (I, stream, antenna). It adds its slopes to the last two."""
    total, stream_count = 0.0, streams.shape[1]
    for i in range(len(streams)):
        users, eds = receivers(links.users[i], stream_count), receivers(links.eds[i], stream_count)
        total += penalised_rate(terms, users, eds, streams[i], stream_slopes[i])
        _add_link_slopes(users, streams[i], link_slopes.users[i])
        _add_link_slopes(eds, streams[i], link_slopes.eds[i])
    return total


@cache
def compiled_rate() -> Callable[[Links, RateTerms, Complex, Links, Complex], float]:
    streams = np.zeros((1, 1, 1), complex)
    example = budgets.EXAMPLE_LINKS, budgets.EXAMPLE_TERMS, streams, budgets.EXAMPLE_LINKS, streams
    return compiled("search for a design", total_rate, example, [Path(__file__), *budgets.SOURCES])
