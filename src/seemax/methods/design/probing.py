"""Learn about a design by calling `links`, because seemax knows neither its units nor its limits.

A design is a flat array here.
"""

from typing import NamedTuple

import numpy as np

from seemax.methods.design.link_vector import FIXED_COST, LinkVector
from seemax.model.arrays import Complex, Real

_SMALLEST_MOVE = 2.0**-48  # small even for a capacitance in farads
_LARGEST_MOVE = 2.0**40  # large even for a frequency in hertz
_COARSE_FACTOR, _FINE_FACTOR = 16, 2  # from one tried move to the next
# Changes are shares of a link's amplitude. A visible one is well above single precision's rounding.
_VISIBLE_CHANGE, _LARGE_CHANGE, _ABSURD_CHANGE = 1e-4, 0.5, 1e4
# While the links change in proportion to an entry, twice the move gives twice the change, to this
# tolerance. For a phase, that ends between one radian and two.
_PROPORTION_TOLERANCE = 0.07
_CARRIER_RATIO = 100  # Only a distance turns rows this much faster than it changes them otherwise.
_HALVINGS = 10  # They find the edge of the allowed designs to 0.1% of a move.
_LITTLE = 0.02  # of an entry's scale


class Scales(NamedTuple):
    """Each has one value for each entry of the design."""

    moves: Real  # how far the entry must move to change the channels markedly
    turns_the_carrier: np.ndarray  # whether it mostly turns the phases of whole rows


class _Effect(NamedTuple):
    """What one move of one entry does."""

    move: float
    change: float  # of the link that changes most, or of the fixed cost
    cost_change: float


def moved(design: Real, entry: int, by: float) -> Real:
    copy = design.copy()
    copy[entry] += by
    return copy


class _Probe:
    """It moves single entries, away from one design."""

    def __init__(self, links: LinkVector, design: Real) -> None:
        self._links, self._design = links, design
        self._vector = links.at_allowed(design)
        self._amplitudes = links.usual_amplitudes(self._vector)

    def _effect(self, entry: int, move: float, counts_turns: bool) -> _Effect | None:
        """The larger of the effects in the two directions. None if neither is allowed."""
        effects = []
        for by in (move, -move):
            vector = self._links.at(moved(self._design, entry, by))
            if vector is None:
                continue
            if not counts_turns:
                vector = self._links.turned_towards(self._vector, vector)
            changes = self._links.amplitudes(vector - self._vector) / self._amplitudes
            effects.append(_Effect(move, changes.max(), changes[FIXED_COST]))
        return max(effects, key=lambda effect: effect.change, default=None)

    def _first_effect(self, entry: int) -> _Effect | None:
        """Of the smallest move that does more than turn whole rows."""
        move = _SMALLEST_MOVE
        while move < _LARGEST_MOVE:
            effect = self._effect(entry, move, counts_turns=False)
            if effect is None or effect.change > _VISIBLE_CHANGE:
                return effect
            move *= _COARSE_FACTOR
        return None

    def _marked_move(self, entry: int, effect: _Effect, counts_turns: bool) -> float:
        """Lengthen the move of this `effect`, for as long as it stays moderate."""
        for factor in (_COARSE_FACTOR, _FINE_FACTOR):
            while effect.move < _LARGEST_MOVE:
                longer = self._effect(entry, factor * effect.move, counts_turns)
                if longer is None or not _is_moderate(longer, factor * effect.change):
                    break
                effect = longer
        return effect.move

    def scale(self, entry: int) -> tuple[float, bool] | None:
        """The entry's two values in `Scales`. None if it changes nothing here."""
        first = self._first_effect(entry)
        with_turns = first and self._effect(entry, first.move, counts_turns=True)
        if first is None or with_turns is None:
            return None
        if with_turns.change > _CARRIER_RATIO * first.change:
            return self._marked_move(entry, first, counts_turns=False), True
        return self._marked_move(entry, with_turns, counts_turns=True), False


def _is_moderate(effect: _Effect, proportional_change: float) -> bool:
    """A change in proportion to the move may be large, because the link may have been a null."""
    excess = effect.change / proportional_change - 1
    if excess < -_PROPORTION_TOLERANCE or effect.cost_change > _LARGE_CHANGE:
        return False
    return effect.change < (_ABSURD_CHANGE if excess < _PROPORTION_TOLERANCE else _LARGE_CHANGE)


def measure_scales(links: LinkVector, design: Real) -> Scales:
    """An entry that changes nothing at this design is tried again, after all others have moved.

    That is the case for the phase of an element whose amplitude is 0.
    """
    scales = Scales(np.ones(len(design)), np.zeros(len(design), bool))
    is_measured = np.zeros(len(design), bool)
    for _ in range(2):
        probe = _Probe(links, design)
        for entry in np.flatnonzero(~is_measured).tolist():
            if scale := probe.scale(entry):
                scales.moves[entry], scales.turns_the_carrier[entry] = scale
                is_measured[entry] = True
        if is_measured.all():
            break
        design = towards(links, design, scales.moves * is_measured / 2)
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
