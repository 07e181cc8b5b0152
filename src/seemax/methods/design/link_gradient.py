"""The penalised secrecy rate of all subcarriers, with its gradients in the streams and the links.

It is compiled, and `search/secrecy_objective.py` has the rate. A receiver hears Y = H W. Let T be
the rate's gradient in conj(Y), as `search/message_rates.py` defines it. When only H changes,

    d rate = 2 Re <T, dH W> = 2 Re <T W^H, dH>.

So the rate's gradient in conj(H) is T W^H.
"""

from collections.abc import Callable
from functools import cache
from pathlib import Path

from seemax.engines.kernels import compiled, kernel
from seemax.methods.search import budgets
from seemax.methods.search.budgets import Links
from seemax.methods.search.message_rates import PBS_STREAM, Receivers, receivers
from seemax.methods.search.secrecy_objective import RateTerms, penalised_rate
from seemax.model.arrays import CBS, PBS, Complex


@kernel
def _add_link_gradient(at: Receivers, streams: Complex, link_gradient: Complex) -> None:
    """Add T W^H to `link_gradient`, which has the axes of `at.links`."""
    count, stream_count, antennas = at.heard.shape
    for receiver in range(count):
        for stream in range(stream_count):
            station = PBS if stream == PBS_STREAM else CBS
            for antenna in range(antennas):
                slope = at.heard_gradient[receiver, stream, antenna]
                for n in range(streams.shape[1]):
                    sent = streams[stream, n]
                    link_gradient[station, receiver, antenna, n] += slope * sent.conjugate()


def total_rate(
    links: Links, terms: RateTerms, streams: Complex, link_gradient: Links, stream_gradient: Complex
) -> float:
    """The rate in nats, for `streams` (I, stream, antenna).

    The rate's gradients are added to `link_gradient` and to `stream_gradient`.
    """
    total, stream_count = 0.0, streams.shape[1]
    for i in range(len(streams)):
        users, eds = receivers(links.users[i], stream_count), receivers(links.eds[i], stream_count)
        total += penalised_rate(terms, users, eds, streams[i], stream_gradient[i])
        _add_link_gradient(users, streams[i], link_gradient.users[i])
        _add_link_gradient(eds, streams[i], link_gradient.eds[i])
    return total


@cache
def compiled_rate() -> Callable[[Links, RateTerms, Complex, Links, Complex], float]:
    """`total_rate` as machine code."""
    links, streams = budgets.EXAMPLE_LINKS, budgets.example_array(3, complex)
    example = links, budgets.EXAMPLE_TERMS, streams, links, streams
    return compiled("search for a design", total_rate, example, [Path(__file__), *budgets.SOURCES])
