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

    def gradient(self, move: Real, vector_gradient: Complex) -> Real:
        """The gradient in the moves d of a real function f, whose gradient in conj(x) is T.

        df = 2 Re <T, dx>, and the derivative of x in one entry's move is a + 2 b d. So the
        derivative of f in that move is 2 Re <T, a> + 2 d * 2 Re <T, b>.
        """
        # Re <T, a> is the dot product of the two arrays when both are viewed as real numbers.
        products = 2 * self.coefficients.view(float) @ vector_gradient.view(float)
        with_a, with_b = products.reshape(2, -1)
        return with_a + 2 * move * with_b


def _two_moves(links: LinkVector, design: Real, entry: int, reach: float) -> dict[float, Complex]:
    """Up to two moves of one entry, each with its x.

    There is one move in each direction. At an edge of the allowed designs, both go the same way.
    """
    after_move = {}
    for wanted in (-reach, reach):
        move, vector = furthest(links, design, entry, wanted)
        if vector is not None:
            after_move[move] = vector
    if len(after_move) == 1:
        [only_move] = after_move
        half = only_move / 2
        vector = links.at(moved(design, entry, half))
        if vector is not None:
            after_move[half] = vector
    return after_move


def model_around(
    links: LinkVector, scales: Scales, design: Real, vector: Complex, radius: float
) -> LocalModel:
    """The model near a design whose x is `vector`. An entry may move `radius` times its scale."""
    count = len(design)
    coefficients = np.zeros((2, count, len(vector)), complex)
    a, b = coefficients  # These are views, so writing to them fills `coefficients`.
    lowest, highest = np.zeros((2, count))
    for entry, reach in enumerate((radius * scales.moves).tolist()):
        after_move = _two_moves(links, design, entry, reach)
        if len(after_move) < 2:
            continue  # This entry cannot move.
        (first, at_first), (second, at_second) = after_move.items()
        if scales.turns_the_carrier[entry]:
            at_first = links.turned_towards(vector, at_first)
            at_second = links.turned_towards(vector, at_second)
        # The mean slope over a move d is a + b d.
        first_slope, second_slope = (at_first - vector) / first, (at_second - vector) / second
        b[entry] = (second_slope - first_slope) / (second - first)
        a[entry] = first_slope - b[entry] * first
        lowest[entry], highest[entry] = min(first, second, 0), max(first, second, 0)
    return LocalModel(vector, coefficients.reshape(2 * count, -1), lowest, highest)
