"""Compiled rates of linear receivers with the best filter, and their exact gradients.

`streams` has the axes (stream, M): the PU's signal from the PBS, and from the CBS the CU's signal
and the artificial noise (AN). A gradient holds the slopes in a real and an imaginary part as one
complex number.
"""

import math
from typing import NamedTuple

import numpy as np

from seemax.engines.kernels import allocating_kernel, summing_kernel
from seemax.model.arrays import Complex, Real


class Receivers(NamedTuple):
    """Some receivers' links, and work space for them."""

    links: Complex  # (station, receivers, antennas, M)
    heard: Complex  # (receivers, stream, antennas)
    slopes: Complex  # (user, receivers, stream, antennas): of the SINR of that user's signal
    weights: Real  # (user, receivers): the slope of the rate in that SINR
    matrix: Complex  # (antennas, antennas)


@allocating_kernel
def receivers(links: Complex, streams: int) -> Receivers:
    _, count, antennas, _ = links.shape
    slopes = np.zeros((3, count, streams, antennas), np.complex128)
    matrix = np.zeros((1, 1, antennas, antennas), np.complex128)[0, 0]
    return Receivers(links, slopes[2], slopes[:2], np.zeros((2, count)), matrix)


@summing_kernel
def receive(at: Receivers, streams: Complex) -> None:
    for k in range(at.heard.shape[0]):
        for j in range(at.heard.shape[1]):
            for e in range(at.heard.shape[2]):
                entry = 0j
                for n in range(streams.shape[1]):
                    entry += at.links[min(j, 1), k, e, n] * streams[j, n]
                at.heard[k, j, e] = entry


@summing_kernel
def _sinr(heard: Complex, own: int, matrix: Complex, slope: Complex) -> float:
    """u^H C^-1 u for the stream `own`, where C is I plus the other streams. C = L D L^H."""
    streams, antennas = heard.shape
    for e in range(antennas):
        for f in range(e + 1):
            entry = 1 + 0j if e == f else 0j
            for j in range(streams):
                if j != own:
                    entry += heard[j, e] * heard[j, f].conjugate()
            for k in range(f):
                entry -= matrix[e, k] * matrix[f, k].conjugate() * matrix[k, k].real
            # Rounding could take a pivot below the noise.
            matrix[e, f] = max(entry.real, 1.0) if e == f else entry * (1 / matrix[f, f].real)
        slope[own, e] = heard[own, e]
        for k in range(e):
            slope[own, e] -= matrix[e, k] * slope[own, k]
    sinr = 0.0
    for e in range(antennas - 1, -1, -1):  # This leaves the best filter, C^-1 u, in `slope[own]`.
        sinr += (slope[own, e].real ** 2 + slope[own, e].imag ** 2) / matrix[e, e].real
        slope[own, e] *= 1 / matrix[e, e].real
        for k in range(e + 1, antennas):
            slope[own, e] -= matrix[k, e].conjugate() * slope[own, k]
    for j in range(streams):
        if j != own:
            entry = 0j
            for e in range(antennas):
                entry -= slope[own, e].conjugate() * heard[j, e]
            for e in range(antennas):
                slope[j, e] = slope[own, e] * entry
    return sinr


@summing_kernel
def mean_rate(at: Receivers, user: int, first: int, stop: int, group: int, order: int) -> float:
    """The best rate in each `group` of the receivers from `first` to `stop`, and their mean.

    The best SINR is softened to the norm of this `order`.
    """
    total, share, weights = 0.0, group / (stop - first), at.weights[user]
    for start in range(first, stop, group):
        best, mass = 1e-300, 1e-300
        for k in range(start, start + group):
            weights[k] = _sinr(at.heard[k], user, at.matrix, at.slopes[user, k])
            best = max(best, weights[k])
        if group > 1:
            for k in range(start, start + group):
                mass += (weights[k] / best) ** order
            best *= max(mass, 1.0) ** (1 / order)
        total += share * math.log1p(best)
        for k in range(start, start + group):
            weights[k] = (
                share / (1 + best) * ((weights[k] / best) ** (order - 1) if group > 1 else 1.0)
            )
    return total


@summing_kernel
def add_gradient(at: Receivers, factors: tuple[float, float], gradient: Complex) -> None:
    """Of the two users' rates times `factors`, with respect to the streams."""
    for k in range(at.heard.shape[0]):
        of_pu, of_cu = 2 * factors[0] * at.weights[0, k], 2 * factors[1] * at.weights[1, k]
        for j in range(at.heard.shape[1]):
            for e in range(at.heard.shape[2]):
                slope = at.slopes[0, k, j, e] * of_pu + at.slopes[1, k, j, e] * of_cu
                for n in range(gradient.shape[1]):
                    gradient[j, n] += at.links[min(j, 1), k, e, n].conjugate() * slope
