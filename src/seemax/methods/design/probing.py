"""Learn about a design by calling `links`, because seemax knows neither its units nor its range.

A design is a flat array here. An entry's scale is the move that changes the links markedly. To find
the scale, a probe begins with a tiny move, and lengthens it while the change stays moderate.
"""

from typing import NamedTuple

import numpy as np

from seemax.methods.design.link_vector import FIXED_COST, LinkVector
from seemax.model.arrays import Complex, Real

_SMALLEST_MOVE = 2.0**-48  # small even for a capacitance in farads
_LARGEST_MOVE = 2.0**40  # large even for a frequency in hertz
_COARSE_FACTOR, _FINE_FACTOR = 16, 2  # from one tried move to the next
# A change is a share of a link's amplitude.
_VISIBLE_CHANGE = 1e-4  # It is well above the rounding of single precision.
_LARGE_CHANGE = 0.5  # A change that grows faster than the move must stay below this.
_ABSURD_CHANGE = 1e4  # A change in proportion to the move must stay below this.
# While the links change in proportion to an entry, twice the move gives twice the change, to this
# tolerance. For a phase, that ends between one radian and two.
_PROPORTION_TOLERANCE = 0.07
_CARRIER_RATIO = 100  # Only a distance turns rows this much faster than it changes them otherwise.
_HALVINGS = 10  # They find the edge of the allowed designs to 0.1% of a move.
_LITTLE = 0.02  # An edge is near if it is within this share of an entry's scale.


class Scales(NamedTuple):
    """Both arrays have one value for each entry of the design."""

    moves: Real  # how far the entry must move to change the channels markedly
    turns_the_carrier: np.ndarray  # whether it mostly turns the phases of whole rows


class _EntryScale(NamedTuple):
    """One entry's values in `Scales`."""

    move: float
    turns_the_carrier: bool


class _Effect(NamedTuple):
    """What one move of one entry does."""

    move: float
    change: float  # of the link that changes most, or of the fixed cost
    cost_change: float


def moved(design: Real, entry: int, by: float) -> Real:
    """A copy of the design in which one entry has moved."""
    copy = design.copy()
    copy[entry] += by
    return copy


class _Probe:
    """Move single entries away from one design, and measure how the links change."""

    def __init__(self, links: LinkVector, design: Real) -> None:
        self._links, self._design = links, design
        self._vector = links.at_allowed(design)
        self._amplitudes = links.usual_amplitudes(self._vector)

    def _effect(self, entry: int, move: float, counts_turns: bool) -> _Effect | None:
        """The larger of a move's effects in the two directions. None if neither is allowed.

        Unless it `counts_turns`, a change in the phase of a whole row counts as no change.
        """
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
        """The effect of the smallest move that does more than turn whole rows."""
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

    def scale(self, entry: int) -> _EntryScale | None:
        """The entry's scale, or None if the entry changes nothing at this design."""
        without_turns = self._first_effect(entry)
        if without_turns is None:
            return None
        with_turns = self._effect(entry, without_turns.move, counts_turns=True)
        if with_turns is None:
            return None
        if with_turns.change > _CARRIER_RATIO * without_turns.change:
            move = self._marked_move(entry, without_turns, counts_turns=False)
            return _EntryScale(move, turns_the_carrier=True)
        move = self._marked_move(entry, with_turns, counts_turns=True)
        return _EntryScale(move, turns_the_carrier=False)


def _is_moderate(effect: _Effect, proportional_change: float) -> bool:
    """Whether a longer move still changes the links moderately.

    The `proportional_change` is the change that the move would make if the links were linear in it.
    """
    excess = effect.change / proportional_change - 1
    if excess < -_PROPORTION_TOLERANCE or effect.cost_change > _LARGE_CHANGE:
        return False
    if excess < _PROPORTION_TOLERANCE:
        # A change in proportion to the move may be large, because the link may have been a null.
        return effect.change < _ABSURD_CHANGE
    return effect.change < _LARGE_CHANGE


def measure_scales(links: LinkVector, design: Real) -> Scales:
    """Find the scale of each entry. An entry that never changes anything gets the scale 1.

    An entry that changes nothing at this design is tried again, after all other entries have moved.
    An example is the phase of an element whose amplitude is 0.
    """
    scales = Scales(np.ones(len(design)), np.zeros(len(design), bool))
    is_measured = np.zeros(len(design), bool)
    for _ in range(2):
        probe = _Probe(links, design)
        for entry in np.flatnonzero(~is_measured).tolist():
            scale = probe.scale(entry)
            if scale is not None:
                scales.moves[entry] = scale.move
                scales.turns_the_carrier[entry] = scale.turns_the_carrier
                is_measured[entry] = True
        if is_measured.all():
            break
        half_moves = np.where(is_measured, scales.moves / 2, 0.0)
        design = towards(links, design, half_moves)
    return scales


def is_at_an_edge(links: LinkVector, scales: Scales, design: Real) -> bool:
    """Whether some entry cannot move a little in both directions."""
    for entry, little in enumerate(_LITTLE * scales.moves):
        for by in (little, -little):
            if links.at(moved(design, entry, by)) is None:
                return True
    return False


def furthest(
    links: LinkVector, design: Real, entry: int, by: float
) -> tuple[float, Complex | None]:
    """The longest allowed part of one entry's move, and x there. If none is allowed, (0, None)."""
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
