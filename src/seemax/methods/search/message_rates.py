"""A message's rate at a receiver, and its exact slope. It is compiled.

A receiver with the channel H hears the streams W as Y = H W, over the noise amplitude. Let X be the
columns of Y that carry the message, and Z all the others. Then (6), (7), (9) and (10) are all

    rate = log det(I + X X^H + Z Z^H) - log det(I + Z Z^H) = log det(I + X^H F),

where F = (I + Z Z^H)^-1 X holds the receiver's best filters. The slope of log det(I + Y Y^H) in
conj(Y) is (I + Y Y^H)^-1 Y. With the matrix inversion lemma, the slopes of the rate are therefore

    in conj(X):  G = F (I + X^H F)^-1,        in conj(Z):  -G F^H Z,

and the slope in conj(W) is H^H times the slope in conj(Y).

The arrays hold a stream in each row. Stream 0 is the PBS's, and all others are the CBS's.
"""

from typing import NamedTuple

import numpy as np

from seemax.engines.kernels import allocating_kernel, small_matrix_kernel
from seemax.methods.search.factoring import Factors, factorise, log_determinant, solve, times
from seemax.methods.span import CBS, PBS
from seemax.model.arrays import Complex, Real


class Receivers(NamedTuple):
    """The links of some receivers on one subcarrier, and room for the steps above."""

    links: Complex  # H: (station, receiver, antenna, M)
    heard: Complex  # Y: (receiver, stream, antenna)
    heard_slopes: Complex  # the objective's slope in conj(Y), with the same axes
    # These three hold the latest message at each receiver.
    filters: Complex  # F: (receiver, stream, antenna)
    own_slopes: Complex  # G, with the same axes
    rates: Real  # (receiver,)
    factors: Factors  # room for I + Z Z^H, and then for I + X^H F


class Message(NamedTuple):
    """The streams that carry one user's signal."""

    first: int
    stop: int


@allocating_kernel
def receivers(links: Complex, streams: int) -> Receivers:
    _, count, antennas, _ = links.shape
    shape, side = (count, streams, antennas), max(streams, antennas)
    return Receivers(
        links,
        np.zeros(shape, np.complex128),
        np.zeros(shape, np.complex128),
        np.zeros(shape, np.complex128),
        np.zeros(shape, np.complex128),
        np.zeros(count),
        Factors(np.zeros((side, side), np.complex128), np.zeros(side)),
    )


@small_matrix_kernel
def receive(at: Receivers, streams: Complex) -> None:
    """Y = H W, for `streams` with the axes (stream, M). The slopes start again from 0."""
    count, stream_count, antennas = at.heard.shape
    for receiver in range(count):
        for stream in range(stream_count):
            station = PBS if stream == 0 else CBS
            for antenna in range(antennas):
                entry = 0j
                for m in range(streams.shape[1]):
                    entry += at.links[station, receiver, antenna, m] * streams[stream, m]
                at.heard[receiver, stream, antenna] = entry
                at.heard_slopes[receiver, stream, antenna] = 0


@small_matrix_kernel
def _inner(left: Complex, right: Complex) -> complex:
    """left^H right."""
    total = 0j
    for k in range(len(left)):
        total += left[k].conjugate() * right[k]
    return total


@small_matrix_kernel
def message_rate(at: Receivers, receiver: int, message: Message) -> float:
    """In nats. It leaves F and G behind for `add_rate_slopes`."""
    heard, filters, own_slopes = at.heard[receiver], at.filters[receiver], at.own_slopes[receiver]
    stream_count, antennas = heard.shape
    (first, stop), factors = message, at.factors

    # F = (I + Z Z^H)^-1 X
    for row in range(antennas):
        for column in range(row + 1):
            entry = 0j
            for stream in range(stream_count):
                if not first <= stream < stop:
                    entry += heard[stream, row] * heard[stream, column].conjugate()
            factors.lower[row, column] = entry
    factorise(factors, antennas)
    for stream in range(first, stop):
        solve(factors, heard[stream], filters[stream])

    # G = F (I + X^H F)^-1. A stream is a row here, so the matrix is the transpose of X^H F.
    own_heard, own_filters = heard[first:stop], filters[first:stop]
    for row in range(stop - first):
        for column in range(row + 1):
            factors.lower[row, column] = _inner(own_heard[column], own_filters[row])
    factorise(factors, stop - first)
    for antenna in range(antennas):
        solve(factors, own_filters[:, antenna], own_slopes[first:stop, antenna])

    return log_determinant(factors, stop - first)


@small_matrix_kernel
def add_rate_slopes(at: Receivers, receiver: int, message: Message, weight: float) -> None:
    """Add `weight` times the slope of the rate in conj(Y)."""
    heard, slopes = at.heard[receiver], at.heard_slopes[receiver]
    stream_count, antennas = heard.shape
    for own in range(message.first, message.stop):
        own_filter, own_slope = at.filters[receiver, own], at.own_slopes[receiver, own]
        for stream in range(stream_count):
            if stream == own:  # G
                multiple = complex(weight)
            elif message.first <= stream < message.stop:
                continue
            else:  # -G F^H Z
                multiple = times(-weight, _inner(own_filter, heard[stream]))
            for antenna in range(antennas):
                slopes[stream, antenna] += multiple * own_slope[antenna]


@small_matrix_kernel
def add_stream_slopes(at: Receivers, stream_slopes: Complex) -> None:
    """Add H^H times the slope in conj(Y), over all receivers. The axes are (stream, M)."""
    count, stream_count, antennas = at.heard.shape
    for receiver in range(count):
        for stream in range(stream_count):
            station = PBS if stream == 0 else CBS
            for antenna in range(antennas):
                slope = at.heard_slopes[receiver, stream, antenna]
                if slope == 0:  # Most eavesdroppers are not the best one for any message.
                    continue
                for m in range(stream_slopes.shape[1]):
                    link = at.links[station, receiver, antenna, m]
                    stream_slopes[stream, m] += link.conjugate() * slope
