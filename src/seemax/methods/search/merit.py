"""What the search for beams maximises on one subcarrier, with its exact gradient. It is compiled.

The M rows of a matrix of streams are the PBS's antennas and then the CBS's. Column 0 is the PU's
signal, column 1 the CU's, and the others are the artificial noise (AN). A point of the search is
such a matrix as real numbers, and last an angle that splits the CBS's power between signal and AN.
Rates are in nats. A gradient holds the slopes in the real and the imaginary part as one number.
"""

import math
from typing import NamedTuple

import numpy as np

from seemax.engines.kernels import allocating_kernel, kernel
from seemax.model.arrays import AN, CU, PU, Complex, Real

_LIMIT_SHARPNESS = 20  # At the interference limit itself, the soft one takes 3% of the power.
_FLOOR_WEIGHT = 20.0  # what a missing nat of the PU's costs, in nats of the CU's


class Site(NamedTuple):
    """One subcarrier at given powers. The channels are over the noise amplitude."""

    pu: Complex  # (1, 1, 1, M): a user is a receiver like an ED, with one antenna
    cu: Complex
    eds: Complex  # (guesses, K, N_E, M)
    bases: Complex  # (3, M, M): each maps a point's columns to the directions that they may take
    pbs_antennas: int
    pbs_w: float
    cbs_w: float
    interference_limit: float
    pu_floor: float  # -inf for none
    pu_softness: float  # the width of the penalty's bend
    sharpness: int  # The best ED's SINR is softened to the norm of this order.
    moves: tuple[bool, bool, bool, bool]  # the three shapes, and the split


@kernel
def _solve(matrix: Complex, vector: Complex) -> None:
    """Overwrite `vector` with the solution. `matrix` is I plus a Gram matrix, lower half only."""
    size = len(vector)
    for i in range(size):  # L D L^H, in place
        for j in range(i + 1):
            entry = matrix[i, j]
            for k in range(j):
                entry -= matrix[i, k] * matrix[j, k].conjugate() * matrix[k, k].real
            matrix[i, j] = max(entry.real, 1.0) if i == j else entry * (1 / matrix[j, j].real)
        for k in range(i):
            vector[i] -= matrix[i, k] * vector[k]
    for i in range(size - 1, -1, -1):
        vector[i] *= 1 / matrix[i, i].real
        for k in range(i + 1, size):
            vector[i] -= matrix[k, i].conjugate() * vector[k]


@kernel
def _rows(site: Site, column: int) -> tuple[int, int]:
    """The antennas that send this column."""
    if column == PU:
        return 0, site.pbs_antennas if site.pbs_w > 0 else 0
    return site.pbs_antennas, site.bases.shape[1]


@allocating_kernel
def _add_rate(
    site: Site, links: Complex, streams: Complex, own: int, sign: float, out: Complex
) -> float:
    """`sign` times the best receiver's mean rate on column `own`. Its gradient adds to `out`."""
    guesses, receivers, antennas, rows = links.shape
    columns, first_row = streams.shape[1], 0 if site.pbs_w > 0 else site.pbs_antennas
    heard, noise = (
        np.empty((columns, antennas), np.complex128),
        np.empty((antennas, antennas), np.complex128),
    )
    filtered, sinr = np.empty(antennas, np.complex128), np.empty(receivers)
    # The SINR's gradient is twice the outer product of these two.
    by_row, by_column = (
        np.empty((receivers, rows), np.complex128),
        np.empty((receivers, columns), np.complex128),
    )
    total = 0.0
    for guess in range(guesses):
        best = 0.0
        for k in range(receivers):
            for j in range(columns):
                start, stop = _rows(site, j)
                for e in range(antennas):
                    entry = 0j
                    for n in range(start, stop):
                        entry += links[guess, k, e, n] * streams[n, j]
                    heard[j, e] = entry
            for e in range(antennas):
                filtered[e] = heard[own, e]
                for f in range(e + 1):
                    entry = 1 + 0j if e == f else 0j
                    for j in range(columns):
                        if j != own:
                            entry += heard[j, e] * heard[j, f].conjugate()
                    noise[e, f] = entry
            _solve(noise, filtered)
            for j in range(columns):
                entry = 0j
                for e in range(antennas):
                    entry -= filtered[e].conjugate() * heard[j, e]
                by_column[k, j] = entry
            sinr[k], by_column[k, own] = max(-by_column[k, own].real, 0.0), 1
            best = max(best, sinr[k])
            for n in range(first_row, rows):
                entry = 0j
                for e in range(antennas):
                    entry += links[guess, k, e, n].conjugate() * filtered[e]
                by_row[k, n] = entry
        if best == 0:
            continue
        mass = 0.0
        for k in range(receivers):
            mass += (sinr[k] / best) ** site.sharpness if receivers > 1 else 1.0
        soft = best * mass ** (1 / site.sharpness) if receivers > 1 else best
        total += math.log1p(soft)
        for k in range(receivers):
            share = (sinr[k] / soft) ** (site.sharpness - 1) if receivers > 1 else 1.0
            weight = 2 * sign * share / ((1 + soft) * guesses)
            for j in range(columns):
                start, stop = _rows(site, j)
                for n in range(start, stop):
                    out[n, j] += by_row[k, n] * (by_column[k, j] * weight)
    return sign * total / guesses


@allocating_kernel
def _worth(site: Site, streams: Complex, rates: Real, out: Complex) -> float:
    """The CU's secrecy rate less a penalty for the PU's floor. Both go to `rates`."""
    pu, cu = int(PU), int(CU)  # Numba would compile `_add_rate` once for each constant.
    penalty = 0.0
    if site.pbs_w > 0 and site.pu_floor > -math.inf:
        rates[PU] = _add_rate(site, site.pu, streams, pu, 1.0, out)
        rates[PU] += _add_rate(site, site.eds, streams, pu, -1.0, out)
        missing = (site.pu_floor - rates[PU]) / site.pu_softness
        penalty = _FLOOR_WEIGHT * site.pu_softness * np.logaddexp(0.0, missing)
        slope = _FLOOR_WEIGHT / (1 + math.exp(min(-missing, 500.0)))
        for n in range(out.shape[0]):
            for j in range(out.shape[1]):
                out[n, j] *= slope
    rates[CU] = _add_rate(site, site.cu, streams, cu, 1.0, out)
    rates[CU] += _add_rate(site, site.eds, streams, cu, -1.0, out)
    return rates[CU] - penalty


@kernel
def _within_the_limit(site: Site, streams: Complex, at_pu: Complex) -> tuple[float, float]:
    """The factor on the CBS's streams that keeps the interference limit, softly.

    Next comes the slope of its logarithm in the interference. `at_pu` gets what the PU hears.
    """
    heard = 1e-300
    for j in range(CU, streams.shape[1]):
        at_pu[j] = 0
        for n in range(site.pbs_antennas, len(streams)):
            at_pu[j] += site.pu[0, 0, 0, n] * streams[n, j]
        heard += at_pu[j].real ** 2 + at_pu[j].imag ** 2
    excess = heard / site.interference_limit
    nearness = min(excess, 1 / excess) ** _LIMIT_SHARPNESS
    factor = (max(excess, 1.0) * (1 + nearness) ** (1 / _LIMIT_SHARPNESS)) ** -0.5
    return factor, -0.5 / heard * (1.0 if excess > 1 else nearness) / (1 + nearness)


@allocating_kernel
def merit(site: Site, point: Real, rates: Real, gradient: Real) -> float:
    """The worth of a point. Its gradient, and the two users' secrecy rates, are written too."""
    rows = site.bases.shape[1]
    columns = (len(point) - 1) // (2 * rows)
    shapes, norms = np.zeros((rows, columns), np.complex128), np.full(3, 1e-300)
    for j in range(columns):
        start, stop = _rows(site, j)
        for n in range(start, stop):
            for m in range(start, stop):
                at = 2 * (m * columns + j)
                shapes[n, j] += site.bases[min(j, AN), n, m] * complex(point[at], point[at + 1])
            norms[min(j, AN)] += shapes[n, j].real ** 2 + shapes[n, j].imag ** 2
    root_w, angle = math.sqrt(site.cbs_w), point[-1]
    amplitudes = math.sqrt(site.pbs_w), root_w * math.cos(angle), root_w * math.sin(angle)
    streams, at_pu = np.empty_like(shapes), np.zeros(columns, np.complex128)
    for n in range(rows):
        for j in range(columns):
            shapes[n, j] *= norms[min(j, AN)] ** -0.5
            streams[n, j] = shapes[n, j] * amplitudes[min(j, AN)]
    factor, slope = _within_the_limit(site, streams, at_pu)
    for n in range(site.pbs_antennas, rows):
        for j in range(columns):
            streams[n, j] *= factor

    pull = np.zeros_like(shapes)
    value = _worth(site, streams, rates, pull)

    # Back through the limit, the norms and the bases.
    by_factor, along = 0.0, np.zeros(3)
    for n in range(site.pbs_antennas, rows):
        for j in range(CU, columns):
            by_factor += (pull[n, j].conjugate() * streams[n, j]).real
    for n in range(rows):
        for j in range(columns):
            if n >= site.pbs_antennas:
                through_pu = site.pu[0, 0, 0, n].conjugate() * at_pu[j]
                pull[n, j] = pull[n, j] * factor + through_pu * (2 * by_factor * slope)
            along[min(j, AN)] += (pull[n, j].conjugate() * shapes[n, j]).real
    for k in range(len(gradient)):
        gradient[k] = 0.0
    for j in range(columns):
        kind = min(j, AN)
        if site.moves[kind] and norms[kind] > 1e-200:
            start, stop = _rows(site, j)
            for m in range(start, stop):
                entry = 0j
                for n in range(start, stop):
                    entry += site.bases[kind, n, m].conjugate() * (
                        pull[n, j] - shapes[n, j] * along[kind]
                    )
                entry *= amplitudes[kind] / math.sqrt(norms[kind])
                at = 2 * (m * columns + j)
                gradient[at], gradient[at + 1] = entry.real, entry.imag
    if site.moves[3]:
        gradient[-1] = along[AN] * amplitudes[CU] - along[CU] * amplitudes[AN]
    return value
