"""A message's rate at a receiver, and the exact gradient of that rate. It is compiled.

A receiver with the channel H hears the streams W as Y = H W, over the noise amplitude. Let X be the
columns of Y that carry the message, and Z all the other columns. Let B = I + Z Z^H be the
covariance of the noise and the interference. Then (6), (7), (9) and (10) are all

    rate = log det(B + X X^H) - log det(B) = log det(I + X^H F),

where F = B^-1 X holds the receiver's best filters.

The gradient of a real function f in conj(Y) is the array T for which df = 2 Re <T, dY>. Here
<T, dY> is the sum of conj(T) dY over all entries. From d log det(A) = trace(A^-1 dA), the gradient
of log det(I + Y Y^H) is (I + Y Y^H)^-1 Y. The matrix inversion lemma says that

    (B + X X^H)^-1 = B^-1 - G F^H,    where    G = F (I + X^H F)^-1.

So the gradients of the rate are

    in conj(X):  (B + X X^H)^-1 X           = G,
    in conj(Z):  (B + X X^H)^-1 Z - B^-1 Z  = -G F^H Z.

Since dY = H dW, the gradient in conj(W) is H^H times the gradient in conj(Y).

The arrays hold a stream in each row. The first stream is the PBS's, and all others are the CBS's.
"""

from typing import NamedTuple

import numpy as np

from seemax.engines.kernels import allocating_kernel, small_matrix_kernel
from seemax.methods.search.factoring import Factors, factorise, log_determinant, solve, times
from seemax.model.arrays import CBS, PBS, Complex, Real

PBS_STREAM = 0


class Receivers(NamedTuple):
    """The links of some receivers on one subcarrier, and work arrays for the steps above."""

    links: Complex  # H: (station, receiver, antenna, M)
    heard: Complex  # Y: (receiver, stream, antenna)
    heard_gradient: Complex  # the objective's gradient in conj(Y), with the same axes
    # The next three arrays are for the message whose rate was computed last.
    filters: Complex  # F: (receiver, stream, antenna)
    own_gradient: Complex  # G, with the same axes
    weights: Real  # (receiver,): for EDs, the derivative of the leakage in each ED's rate
    factors: Factors  # of I + Z Z^H, and then of I + X^H F


class StreamRange(NamedTuple):
    """The streams from `first` up to but without `stop`, such as those of one user's message."""

    first: int
    stop: int


@allocating_kernel
def receivers(links: Complex, streams: int) -> Receivers:
    """Give the `links` (station, receiver, antenna, M) work arrays for this many `streams`."""
    _, count, antennas, _ = links.shape
    shape, side = (count, streams, antennas), max(streams, antennas)
    return Receivers(
        links=links,
        heard=np.zeros(shape, np.complex128),
        heard_gradient=np.zeros(shape, np.complex128),
        filters=np.zeros(shape, np.complex128),
        own_gradient=np.zeros(shape, np.complex128),
        weights=np.zeros(count),
        factors=Factors(np.zeros((side, side), np.complex128), np.zeros(side)),
    )


@small_matrix_kernel
def receive(at: Receivers, streams: Complex) -> None:
    """Y = H W, for `streams` with the axes (stream, M). It also sets the gradient to 0."""
    count, stream_count, antennas = at.heard.shape
    for receiver in range(count):
        for stream in range(stream_count):
            station = PBS if stream == PBS_STREAM else CBS
            for antenna in range(antennas):
                entry = 0j
                for m in range(streams.shape[1]):
                    entry += at.links[station, receiver, antenna, m] * streams[stream, m]
                at.heard[receiver, stream, antenna] = entry
                at.heard_gradient[receiver, stream, antenna] = 0


@small_matrix_kernel
def _inner(left: Complex, right: Complex) -> complex:
    """left^H right."""
    total = 0j
    for k in range(len(left)):
        total += left[k].conjugate() * right[k]
    return total


@small_matrix_kernel
def message_rate(at: Receivers, receiver: int, message: StreamRange) -> float:
    """The rate in nats. It also stores F and G, which `add_rate_gradient` needs."""
    heard, filters = at.heard[receiver], at.filters[receiver]
    own_gradient = at.own_gradient[receiver]
    stream_count, antennas = heard.shape
    first, stop = message
    factors = at.factors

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
        solve(factors, own_filters[:, antenna], own_gradient[first:stop, antenna])

    return log_determinant(factors, stop - first)


@small_matrix_kernel
def add_rate_gradient(at: Receivers, receiver: int, message: StreamRange, weight: float) -> None:
    """Add `weight` times the rate's gradient in conj(Y) to `at.heard_gradient`."""
    heard, gradient = at.heard[receiver], at.heard_gradient[receiver]
    stream_count, antennas = heard.shape
    for own in range(message.first, message.stop):
        own_filter, column_of_g = at.filters[receiver, own], at.own_gradient[receiver, own]
        for stream in range(stream_count):
            if stream == own:  # G
                multiple = complex(weight)
            elif message.first <= stream < message.stop:
                continue  # This stream of the message gets its own column of G.
            else:  # -G F^H Z
                multiple = times(-weight, _inner(own_filter, heard[stream]))
            for antenna in range(antennas):
                gradient[stream, antenna] += multiple * column_of_g[antenna]


@small_matrix_kernel
def add_stream_gradient(at: Receivers, stream_gradient: Complex) -> None:
    """Add H^H times each receiver's gradient in conj(Y) to `stream_gradient` (stream, M)."""
    count, stream_count, antennas = at.heard.shape
    for receiver in range(count):
        for stream in range(stream_count):
            station = PBS if stream == PBS_STREAM else CBS
            for antenna in range(antennas):
                slope = at.heard_gradient[receiver, stream, antenna]
                if slope == 0:  # Most eavesdroppers are not the best one for any message.
                    continue
                for m in range(stream_gradient.shape[1]):
                    link = at.links[station, receiver, antenna, m]
                    stream_gradient[stream, m] += link.conjugate() * slope
