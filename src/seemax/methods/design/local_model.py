"""The links near one design, as a parabola in each entry.

For the moves d of the n entries, the model of the vector x is

    x + sum over the entries of (a d + b d^2).

Two calls of `links` for each entry give its a and b. The optimiser can then take many steps without
a call, and nobody has to supply a derivative.
"""

from typing import NamedTuple

import numpy as np

from seemax.methods.design.link_vector import LinkVector
from seemax.methods.design.probing import Scales, furthest, moved
from seemax.model.arrays import Complex, Real


class LocalModel(NamedTuple):
    vector: Complex  # x
    coefficients: Complex  # (2 n, size of x): each entry's a, and then each entry's b
    lowest: Real  # (n,): the model is for the moves between these two
    highest: Real

    def at(self, move: Real) -> Complex:
        change = np.concatenate([move, move**2]) @ self.coefficients.view(float)
        return self.vector + change.view(complex)

    def slopes(self, move: Real, in_vector: Complex) -> Real:
        """In the moves, of a real function whose slope in conj(x) is `in_vector`."""
        in_a, in_b = (2 * self.coefficients.view(float) @ in_vector.view(float)).reshape(2, -1)
        return in_a + 2 * move * in_b


def _samples(links: LinkVector, design: Real, entry: int, reach: float) -> dict[float, Complex]:
    """The links for up to two moves of one entry: one each way, or at an edge both the same way."""
    both_ways = (furthest(links, design, entry, by) for by in (-reach, reach))
    samples = {by: vector for by, vector in both_ways if vector is not None}
    if len(samples) == 1:
        half = next(iter(samples)) / 2
        if (vector := links.at(moved(design, entry, half))) is not None:
            samples[half] = vector
    return samples


def model_around(
    links: LinkVector, scales: Scales, design: Real, vector: Complex, radius: float
) -> LocalModel:
    """`vector` is x at the design. Each entry may move by `radius` times its scale."""
    count = len(design)
    a, b = coefficients = np.zeros((2, count, len(vector)), complex)
    lowest, highest = np.zeros((2, count))
    for entry, reach in enumerate((radius * scales.moves).tolist()):
        samples = _samples(links, design, entry, reach)
        if len(samples) < 2:
            continue  # This entry cannot move.
        if scales.turns_the_carrier[entry]:
            samples = {by: links.turned_towards(vector, there) for by, there in samples.items()}
        (first, at_first), (second, at_second) = samples.items()
        # The mean slope over a move d is a + b d.
        first_slope, second_slope = (at_first - vector) / first, (at_second - vector) / second
        b[entry] = (second_slope - first_slope) / (second - first)
        a[entry] = first_slope - b[entry] * first
        lowest[entry], highest[entry] = min(first, second, 0), max(first, second, 0)
    return LocalModel(vector, coefficients.reshape(2 * count, -1), lowest, highest)
