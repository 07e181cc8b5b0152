"""Learn about a design by calling `links`, because seemax knows neither its units nor its limits.

A design is a flat array here.
"""

from typing import NamedTuple

import numpy as np

from seemax.methods.design.link_vector import LinkVector
from seemax.model.arrays import Complex, Real

_SMALLEST_MOVE = 2.0**-48  # small even for a capacitance in farads
_LARGEST_MOVE = 2.0**40  # large even for a frequency in hertz
_COARSE_FACTOR, _FINE_FACTOR = 16, 2  # from one tried move to the next
# Changes are shares of a link's amplitude. A visible one is well above single precision's rounding.
_VISIBLE_CHANGE, _LARGE_CHANGE = 1e-5, 0.5
# While the links change in proportion to an entry, twice the move gives twice the change. For a
# phase, the change falls below this share of that between one radian and two.
_LEAST_PROPORTION = 0.93
_CARRIER_RATIO = 10  # An entry that turns rows this much faster than it changes them is a distance.
_HALVINGS = 10  # They find the edge of the allowed designs to 0.1% of a move.
_LITTLE = 0.02  # of an entry's scale


class Scales(NamedTuple):
    """Each has one value for each entry of the design."""

    moves: Real  # how far the entry must move to change the channels markedly
    turns_the_carrier: np.ndarray  # whether it mostly turns the phases of whole rows


class _Effect(NamedTuple):
    """What one move of one entry does to the links."""

    move: float
    change: float  # without the turns of whole rows
    change_with_turns: float


def moved(design: Real, entry: int, by: float) -> Real:
    copy = design.copy()
    copy[entry] += by
    return copy


def _effect(links: LinkVector, design: Real, entry: int, move: float) -> _Effect | None:
    """The larger of the effects in the two directions. None if neither is allowed."""
    effects = []
    for by in (move, -move):
        vector = links.at(moved(design, entry, by))
        if vector is not None:
            turned_back = links.turned_towards(links.at_the_default, vector)
            change = links.change_from_the_default(turned_back)
            effects.append(_Effect(move, change, links.change_from_the_default(vector)))
    return max(effects, key=lambda effect: effect.change, default=None)


def _first_effect(links: LinkVector, design: Real, entry: int) -> _Effect | None:
    """Of the smallest move that shows. None for an entry that changes nothing here."""
    move = _SMALLEST_MOVE
    while move < _LARGEST_MOVE:
        effect = _effect(links, design, entry, move)
        if effect is None or effect.change > _VISIBLE_CHANGE:
            return effect
        move *= _COARSE_FACTOR
    return None


def _marked_move(links: LinkVector, design: Real, entry: int, effect: _Effect) -> float:
    """Lengthen the move until its effect is large, or grows more slowly, or is not allowed."""
    for factor in (_COARSE_FACTOR, _FINE_FACTOR):
        while effect.move < _LARGEST_MOVE:
            longer = _effect(links, design, entry, factor * effect.move)
            least_change = _LEAST_PROPORTION * factor * effect.change
            if longer is None or not least_change < longer.change < _LARGE_CHANGE:
                break
            effect = longer
    return effect.move


def scales_at_the_default(links: LinkVector, design: Real) -> Scales:
    scales = Scales(np.ones(len(design)), np.zeros(len(design), bool))
    for entry in range(len(design)):
        if first := _first_effect(links, design, entry):
            scales.moves[entry] = _marked_move(links, design, entry, first)
            is_a_distance = first.change_with_turns > _CARRIER_RATIO * first.change
            scales.turns_the_carrier[entry] = is_a_distance
    return scales


def is_at_an_edge(links: LinkVector, scales: Scales, design: Real) -> bool:
    """Whether some entry cannot move a little in both directions."""
    return any(
        links.at(moved(design, entry, by)) is None
        for entry, little in enumerate(_LITTLE * scales.moves)
        for by in (little, -little)
    )


def furthest(
    links: LinkVector, design: Real, entry: int, by: float
) -> tuple[float, Complex | None]:
    """As much of one entry's move as is allowed, and the links there. It is (0, None) for none."""
    vector = links.at(moved(design, entry, by))
    if vector is not None:
        return by, vector
    allowed, forbidden = 0.0, by
    for _ in range(_HALVINGS):
        middle = (allowed + forbidden) / 2
        at_the_middle = links.at(moved(design, entry, middle))
        if at_the_middle is None:
            forbidden = middle
        else:
            allowed, vector = middle, at_the_middle
    return allowed, vector


def towards(links: LinkVector, design: Real, move: Real) -> Real:
    """The moved design if it is allowed. If not, each entry in turn goes as far as it may."""
    if links.at(design + move) is not None:
        return design + move
    for entry, by in enumerate(move.tolist()):
        allowed, _ = furthest(links, design, entry, by)
        design = moved(design, entry, allowed)
    return design
