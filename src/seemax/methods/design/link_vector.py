"""All that a design changes, as one complex vector x.

The pieces of x are the links to the users, the links to the eavesdroppers (EDs), and last the fixed
cost of the objective. A scheme with statistical knowledge must not see the EDs' links. In place of
those links, its x has the square root of each ED's mean gain.
"""

import numpy as np

from seemax.errors import ImpossibleValue, InputError
from seemax.methods.environment import Named
from seemax.methods.knowledge import Knowledge, ed_mean_gains
from seemax.methods.posing import costs
from seemax.model.arrays import Complex, Real, squares
from seemax.model.links import ED_LINKS, EXTRA_POWER
from seemax.schemes import Scheme

FIXED_COST = -1  # its place in x, and among the pieces
_USERS_LINKS = ("h_pp", "h_cp", "h_pc", "h_cc")
_PIECES = (*_USERS_LINKS, *ED_LINKS, "fixed_cost")
_NULL_SHARE = 0.03  # A link with less than this share of the strongest amplitude counts as a null.


class LinkVector:
    def __init__(self, known: Knowledge, scheme: Scheme) -> None:
        self._known, self._scheme = known, scheme
        self.is_statistical = scheme.eavesdropper == "statistical"
        self._cost_without_a_design, _ = costs(scheme, known.settings.power_model)
        pieces = self._pieces(known.environment.arrays)
        self.at_the_default = np.concatenate(pieces, axis=None)

        sizes = [piece.size for piece in pieces]
        self._piece_starts = np.cumsum([0, *sizes[:-1]])
        # The places in x of each piece's entries, in the shape of that piece.
        self.places = {
            name: start + np.arange(piece.size).reshape(piece.shape)
            for name, start, piece in zip(_PIECES, self._piece_starts, pieces, strict=True)
        }
        # A row is what one antenna receives of one station, on one subcarrier.
        first_of_each_row = [places[..., 0] for places in self.places.values()]
        self._row_starts = np.concatenate(first_of_each_row, axis=None)
        self._row_lengths = np.diff(self._row_starts, append=len(self.at_the_default))

    def _pieces(self, arrays: Named) -> list[np.ndarray]:
        if self.is_statistical:  # Each of the two pieces has the axes (K, 1).
            amplitudes = np.sqrt(ed_mean_gains(arrays, self._known.settings))  # (K, station)
            to_eds = list(amplitudes.T[..., None])
        else:
            to_eds = [arrays[link] for link in ED_LINKS]
        fixed_cost = self._cost_without_a_design
        if self._scheme.objective == "efficiency":
            fixed_cost += arrays.get(EXTRA_POWER, 0.0)
        return [*(arrays[link] for link in _USERS_LINKS), *to_eds, np.array([fixed_cost], complex)]

    def at(self, design: Real) -> Complex | None:
        """x for a flat design, or None if that design is not allowed."""
        environment = self._known.environment
        assert environment.design is not None
        try:
            arrays = environment.arrays_at(design.reshape(environment.design.shape))
        except ImpossibleValue:  # The search chose this design, so it is no error in the input.
            return None
        return None if arrays is None else np.concatenate(self._pieces(arrays), axis=None)

    def at_allowed(self, design: Real) -> Complex:
        """x for a design that `links` has allowed before."""
        vector = self.at(design)
        if vector is None:
            raise InputError(
                "links allowed a design once, and later did not. It must depend on its parts and "
                "the design alone. Draw all that is random in the channel model."
            )
        return vector

    def turned_towards(self, reference: Complex, vector: Complex) -> Complex:
        """Turn the phase of each row of `vector`, to bring that row nearest to the `reference`.

        The carrier turns a whole row when a drone moves by part of a wavelength. That hides the
        slow change of the path loss, and hardly changes a rate.
        """
        turns = np.angle(np.add.reduceat(reference.conj() * vector, self._row_starts))
        return vector * np.repeat(np.exp(-1j * turns), self._row_lengths)

    def amplitudes(self, vector: Complex) -> Real:
        """The norm of each piece."""
        return np.sqrt(np.add.reduceat(squares(vector), self._piece_starts))

    def usual_amplitudes(self, vector: Complex) -> Real:
        """The amplitude against which a change of each piece is measured.

        A link at a null has no size of its own, so it gets a share of the strongest link's size.
        """
        settings, amplitudes = self._known.settings, self.amplitudes(vector)
        least = _NULL_SHARE * amplitudes[:FIXED_COST].max()
        if least == 0:  # All links are blocked. At this amplitude, the whole budget is just heard.
            least = np.sqrt(settings.noise_w / settings.cbs_budget_w)
        amplitudes[:FIXED_COST] = np.maximum(amplitudes[:FIXED_COST], least)
        return amplitudes
