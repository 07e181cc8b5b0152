"""Choose a PBS level and a CBS level for each subcarrier, within both budgets.

This is a multiple-choice knapsack problem with two budgets. It is solved approximately, in
three parts:

1. Give each budget a Lagrange multiplier. Each subcarrier then maximises its own value less the
   multipliers times its shares of the budgets. Try many multipliers, and keep the best choice that
   fits the budgets.
2. Move some subcarriers to the levels of a choice that just does not fit.
3. Spend what is left of the budgets on one subcarrier at a time.
"""

from typing import NamedTuple

import numpy as np

from seemax.model.arrays import Real

# The first multipliers, as shares of the most that all subcarriers together gain over silence.
# A higher multiplier would make a whole budget cost more than it can gain.
_MULTIPLIER_SHARES = np.concatenate([[0], np.geomspace(2e-4, 1, 11)])
# The second round tries these factors on the best multipliers. They span the first round's spacing.
_MULTIPLIER_FACTORS = np.geomspace(0.5, 2, 9)
_ROUNDS = 2
_LEAST_EXTRA_SHARE = 1e-9  # It keeps a move that needs no more power from dividing by 0.
# Part 3 makes this many changes, and one more for each subcarrier up to this number.
_FEWEST_CHANGES, _MOST_FURTHER_CHANGES = 8, 64


class Levels(NamedTuple):
    """The index of each station's level on each subcarrier. The last axis is I."""

    pbs: np.ndarray
    cbs: np.ndarray


class Knapsack:
    def __init__(self, values: Real, pbs_shares: Real, cbs_shares: Real) -> None:
        self.values = values  # (I, PBS level, CBS level). Level 0 is the lowest power.
        self.pbs_shares = pbs_shares  # (PBS level,): the share of the budget that a level uses
        self.cbs_shares = cbs_shares  # (CBS level,)
        self.subcarriers = np.arange(len(values))

    def solve(self) -> Levels:
        """Levels (I,) that fit both budgets, and have a high sum of values."""
        each_subcarriers_values = self.values.reshape(len(self.values), -1)
        best_pair = each_subcarriers_values.argmax(axis=1)
        level_counts = len(self.pbs_shares), len(self.cbs_shares)
        without_budgets = Levels(*np.unravel_index(best_pair, level_counts))
        if max(self._budgets_used(without_budgets)) <= 1:
            return without_budgets

        fitting, overspending = self._by_multipliers()
        levels = self._move_towards(fitting, overspending)
        return self._spend_the_rest(levels)

    def _value_of(self, levels: Levels) -> Real:
        """Each subcarrier's value, with the axes of `levels`."""
        return self.values[self.subcarriers, levels.pbs, levels.cbs]

    def _budgets_used(self, levels: Levels) -> tuple[Real, Real]:
        """The shares of the PBS's and the CBS's budget that all subcarriers use together."""
        return self.pbs_shares[levels.pbs].sum(axis=-1), self.cbs_shares[levels.cbs].sum(axis=-1)

    def _by_multipliers(self) -> tuple[Levels, Levels]:
        """Part 1: the best choice that fits, and the overspending one of least dual value."""
        largest_increase = np.sum(self.values.max(axis=(1, 2)) - self.values[:, 0, 0])
        pbs_multipliers = cbs_multipliers = largest_increase * _MULTIPLIER_SHARES
        lowest_level = np.zeros(len(self.values), dtype=int)
        fitting, fitting_total = Levels(lowest_level, lowest_level), -np.inf

        for _ in range(_ROUNDS):
            # These arrays have the axes (PBS multiplier, CBS multiplier), and `choices` also has I.
            choices = self._maximise_lagrangians(pbs_multipliers, cbs_multipliers)
            totals = self._value_of(choices).sum(axis=-1)
            pbs_used, cbs_used = self._budgets_used(choices)
            fits = (pbs_used <= 1) & (cbs_used <= 1)

            fitting_totals = np.where(fits, totals, -np.inf)
            best = _place_of(fitting_totals.argmax(), fitting_totals)
            if fitting_totals[best] > fitting_total:
                fitting = Levels(choices.pbs[best], choices.cbs[best])
                fitting_total = fitting_totals[best]

            # The dual function is least at the right multipliers, so the next round looks there.
            pbs_term = pbs_multipliers[:, None] * (1 - pbs_used)
            cbs_term = cbs_multipliers * (1 - cbs_used)
            dual = totals + pbs_term + cbs_term
            pbs_place, cbs_place = _place_of(dual.argmin(), dual)
            pbs_multipliers = pbs_multipliers[pbs_place] * _MULTIPLIER_FACTORS
            cbs_multipliers = cbs_multipliers[cbs_place] * _MULTIPLIER_FACTORS

        nearest = _place_of(np.where(fits, np.inf, dual).argmin(), dual)
        return fitting, Levels(choices.pbs[nearest], choices.cbs[nearest])

    def _maximise_lagrangians(self, pbs_multipliers: Real, cbs_multipliers: Real) -> Levels:
        """Each subcarrier's best levels, with the axes (PBS multiplier, CBS multiplier, I).

        The best PBS level is found first for every CBS level, and then the best CBS level.
        """
        pbs_costs = np.multiply.outer(pbs_multipliers, self.pbs_shares)
        after_pbs = self.values - pbs_costs[:, None, :, None]  # (PBS multiplier, I, PBS, CBS)
        pbs_for_each_cbs_level = after_pbs.argmax(axis=2)  # (PBS multiplier, I, CBS)

        cbs_costs = np.multiply.outer(cbs_multipliers, self.cbs_shares)
        after_both = after_pbs.max(axis=2)[:, None] - cbs_costs[:, None]
        cbs = after_both.argmax(axis=-1)  # (PBS multiplier, CBS multiplier, I)

        # Look up the PBS level that was best for the chosen CBS level.
        pbs_multiplier_index = np.arange(len(pbs_multipliers))[:, None, None]
        pbs = pbs_for_each_cbs_level[pbs_multiplier_index, self.subcarriers, cbs]
        return Levels(pbs, cbs)

    def _move_towards(self, fitting: Levels, overspending: Levels) -> Levels:
        """Part 2: give subcarriers their overspending levels, the most value per power first.

        A multiplier moves all similar subcarriers at once. So on a flat channel, the choice that
        fits leaves much of a budget unused.
        """
        increases = self._value_of(overspending) - self._value_of(fitting)
        extra_pbs = self.pbs_shares[overspending.pbs] - self.pbs_shares[fitting.pbs]
        extra_cbs = self.cbs_shares[overspending.cbs] - self.cbs_shares[fitting.cbs]
        extra = np.maximum(np.maximum(extra_pbs, extra_cbs), _LEAST_EXTRA_SHARE)
        order = np.argsort(-increases / extra, kind="stable")

        # What follows if the first one, two, three ... subcarriers of that order move
        pbs_used, cbs_used = self._budgets_used(fitting)
        pbs_fits = pbs_used + np.cumsum(extra_pbs[order]) <= 1
        cbs_fits = cbs_used + np.cumsum(extra_cbs[order]) <= 1
        total_increases = np.where(pbs_fits & cbs_fits, np.cumsum(increases[order]), -np.inf)
        count = np.argmax(np.append(0, total_increases))  # Moving no subcarrier adds 0.

        moved = order[:count]
        pbs, cbs = fitting.pbs.copy(), fitting.cbs.copy()
        pbs[moved], cbs[moved] = overspending.pbs[moved], overspending.cbs[moved]
        return Levels(pbs, cbs)

    def _spend_the_rest(self, levels: Levels) -> Levels:
        """Part 3: make the best change of one subcarrier that fits, again and again, in place."""
        for _ in range(_FEWEST_CHANGES + min(len(self.values), _MOST_FURTHER_CHANGES)):
            # A subcarrier may use what is left of a budget, and what it has now.
            pbs_now, cbs_now = self.pbs_shares[levels.pbs], self.cbs_shares[levels.cbs]
            pbs_allowed = 1 - pbs_now.sum() + pbs_now
            cbs_allowed = 1 - cbs_now.sum() + cbs_now
            pbs_fits = self.pbs_shares <= pbs_allowed[:, None]  # (I, PBS level)
            cbs_fits = self.cbs_shares <= cbs_allowed[:, None]  # (I, CBS level)
            fits = pbs_fits[:, :, None] & cbs_fits[:, None, :]

            increases = np.where(fits, self.values - self._value_of(levels)[:, None, None], 0)
            subcarrier, pbs_level, cbs_level = _place_of(increases.argmax(), increases)
            if increases[subcarrier, pbs_level, cbs_level] <= 0:
                break
            levels.pbs[subcarrier] = pbs_level
            levels.cbs[subcarrier] = cbs_level
        return levels


def _place_of(flat_index: np.intp, array: Real) -> tuple[np.intp, ...]:
    """The index on each axis of `array`, from the single index that `argmax` or `argmin` gives."""
    return np.unravel_index(flat_index, array.shape)
