"""The whole search: from rough runs at held powers to a fine run from each subcarrier's best."""

import numpy as np
from scipy.special import expit, logit

from seemax.methods.search.budgets import Contributions
from seemax.methods.search.lagrangian import LOGITS
from seemax.methods.search.passes import (
    Powers,
    RateScale,
    Reached,
    Stage,
    make_pass,
    no_contributions,
)
from seemax.methods.search.space import Space
from seemax.methods.search.starts import Level, first_points
from seemax.methods.search.user_sets import neighbours, served_users
from seemax.methods.span import CBS, PBS
from seemax.model.arrays import CU, PU, Real, squares

# Each stage is sharper than the last, and begins near its optimum.
_HOLDING = Stage(
    Powers.HELD, samples=16, norm_order=8, penalty=0.3, smoothing=3e-2, slack=np.inf, tolerance=1e-3
)
_COMPETING = Stage(
    Powers.SHARED, samples=16, norm_order=24, penalty=10, smoothing=3e-3, slack=1e-5, tolerance=3e-4
)
_REFINING = Stage(
    Powers.SHARED,
    samples=None,
    norm_order=100,
    penalty=30,
    smoothing=5e-4,
    slack=3e-7,
    tolerance=1e-4,
)
_POLISHING = Stage(
    Powers.SHARED,
    samples=None,
    norm_order=10_000,
    penalty=300,
    smoothing=2e-4,
    slack=4e-8,
    tolerance=1e-5,
)
_ROUGHLY_ALONE = _COMPETING._replace(powers=Powers.ALONE, tolerance=1e-2)
_SHARPLY_ALONE = _REFINING._replace(powers=Powers.ALONE, samples=_COMPETING.samples)

# A stage is repeated until the objective and the CBS's budget hold to this share.
_ROUGHLY, _MOST_REPEATS = 0.1, 8
# Where the search's own powers are the answer, its last stage is repeated for both budgets.
_CLOSELY, _MOST_LAST_REPEATS = 1e-3, 16
_MOST_USER_ROUNDS = 4  # A round changes one user. Few subcarriers need more than two.
# A subcarrier's first part of a multiplier is this share of the rate at a low power without an ED.
_FIRST_PART = 0.03
_FIRST_SLOPE = 0.5  # If the CBS will spend its budget, a rate's slope in log power is about this.
# One subcarrier may do better alone if it comes this near to the total with whole budgets, or if it
# has this share of the total rate.
_NEAR_THE_TOTAL, _LEADING_SHARE = 0.6, 0.7
_MOST_ALONE = 3  # So many get the sharper run. The rough run seldom ranks the winner lower.
_NEGLIGIBLE = 1e-3  # A rate below this share of the best one is a signal that has died out.
_LARGEST_LOGIT = 3.0  # That is 95%. From nearer to a whole budget, a run could not come back.


def _as_starts(*points: Real) -> Real:
    """Side by side on the axis of the runs, in a new array."""
    joined = np.concatenate(points, axis=1)
    joined[..., :LOGITS] = np.minimum(joined[..., :LOGITS], _LARGEST_LOGIT)
    return joined


class Search:
    """Making one runs the search. `best` and `sends` then have its answer.

    If it `sets_the_powers`, they are the answer. Otherwise an engine will set them again.
    """

    # A silent subcarrier keeps a point that sends, for an engine to judge.
    best: Real  # (I, 1, size)
    sends: np.ndarray  # (I,): where that point is better than silence
    passes: int

    def __init__(self, space: Space, sets_the_powers: bool) -> None:
        self._space, self._aim, self.passes = space, space.aim, 0
        self._starts, self._levels = first_points(space)
        self._taking_part = np.arange(space.subcarriers)
        self.sends = np.zeros(space.subcarriers, bool)

        held_rates = self._hold_the_powers()
        self._compete()
        if space.cognitive_users > 1 and self._aim.min_rates[CU] <= 0:
            self._vary_the_users()
        self._refine()
        if self._one_subcarrier_may_win(held_rates):
            self._try_each_alone()
        self._polish(sets_the_powers)
        if self._budget_shares().max() > 1:
            self._fit_the_budgets()

    # The steps of the search, in their order.

    def _hold_the_powers(self) -> Real:
        """Turn the beams of each start first, because free powers could fall into silence.

        It returns the rates, axes (I, starts).
        """
        space = self._space
        low, high = (np.argmax(self._levels == level) for level in (Level.LOW, Level.HIGH))
        # Until a run has reached a rate, the rates without an eavesdropper give the scale.
        cbs_w = space.powers_w(self._starts)[..., CU:].sum(axis=2)
        gains = squares(space.span.users[:, CBS, CU:]).sum(axis=(1, 2))
        rates_without_ed = np.log1p(cbs_w * gains[:, None]).mean(axis=0)
        self._low_rate = float(rates_without_ed[low]) or 1.0
        self._scale = RateScale(_NEGLIGIBLE * self._low_rate, float(rates_without_ed[high]) or 1.0)

        rates = self._run(_HOLDING, self._starts, no_contributions(space.subcarriers)).rates
        self.best = self._starts[:, [high]]
        self._contributions = self._first_contributions(rates, cbs_w)
        self._scale = self._scale._replace(usual=max(float(rates.mean()), self._scale.usual))
        return rates

    def _first_contributions(self, rates: Real, cbs_w: Real) -> Contributions:
        """That of the best start, scaled down to the CBS's budget. The axes are (I, starts)."""
        aim = self._aim
        spent_w = cbs_w * (rates > 0)
        excess = np.maximum(spent_w.sum(axis=0) / aim.budgets_w[CBS], 1)
        fitted_rates, fitted_costs = rates / excess, aim.cost_per_w * spent_w / excess
        objectives = fitted_rates.sum(axis=0) / (aim.fixed_cost + fitted_costs.sum(axis=0))
        start = np.argmax(np.where(self._levels == Level.WHOLE, -np.inf, objectives))

        stations_are_free = self._space.is_free[[PBS, CBS]]
        parts = np.tile(_FIRST_PART * self._low_rate * stations_are_free, (len(rates), 1))
        will_spend_the_budget = aim.cost_per_w * aim.budgets_w[CBS] < aim.fixed_cost
        if will_spend_the_budget:
            parts[:, CBS] += _FIRST_SLOPE * fitted_rates[:, start]
        return Contributions(fitted_rates[:, start].copy(), fitted_costs[:, start].copy(), parts)

    def _compete(self) -> None:
        """Run from every start with free powers, until the contributions has settled."""
        starts = self._starts[:, self._levels != Level.WHOLE]
        for repeat in range(_MOST_REPEATS):
            before = self._objective()
            self._take_the_best(_as_starts(self.best, starts) if repeat else _as_starts(starts))
            if self._has_settled(before, _ROUGHLY, [CBS]):
                break

    def _vary_the_users(self) -> None:
        """Try other sets of users on each subcarrier, until its set stays the same."""
        space = self._space
        for _ in range(_MOST_USER_ROUNDS):
            before = served_users(space, self.best, self.sends)
            others = neighbours(space, self.best, before, self._taking_part)
            self._take_the_best(_as_starts(self.best, others))
            after = served_users(space, self.best, self.sends)
            self._taking_part = np.flatnonzero((after != before).any(axis=1))
            if len(self._taking_part) == 0:
                break
        self._taking_part = np.arange(space.subcarriers)

    def _refine(self) -> None:
        """Run from each subcarrier's best point, until the contributions has settled."""
        for _ in range(_MOST_REPEATS):
            if self._sharpen(_REFINING, _ROUGHLY, [CBS]):
                break

    def _one_subcarrier_may_win(self, held_rates: Real) -> bool:
        aim, is_whole = self._aim, self._levels == Level.WHOLE
        if not is_whole.any():
            return False
        whole_cost = aim.fixed_cost + aim.cost_per_w * aim.budgets_w[CBS]
        is_near = held_rates[:, is_whole].max() / whole_cost >= _NEAR_THE_TOTAL * self._objective()
        rates = self._contributions.rates
        return bool(is_near or rates.max() >= _LEADING_SHARE * rates.sum())

    def _try_each_alone(self) -> None:
        """Give each subcarrier both budgets in turn, and keep one alone if that is better.

        Against strong eavesdroppers, there is secrecy only above some power of jamming. The rate is
        then convex in the power, and the multipliers of shared budgets miss such an optimum.
        """
        self._taking_part = np.arange(self._space.subcarriers)
        points = _as_starts(self._starts[:, self._levels != Level.LOW])
        rough_values = self._run(_ROUGHLY_ALONE, points, no_contributions(len(points))).values
        # A rough run overstates the leakage, so the winner is chosen after a sharper one.
        self._taking_part = np.argsort(rough_values.max(axis=1))[-_MOST_ALONE:]
        contributions = no_contributions(len(points))
        values = self._run(_SHARPLY_ALONE, points, contributions).values
        objectives = values.max(axis=1) / self._aim.fixed_cost
        subcarriers = np.arange(len(points))
        best_alone = points[subcarriers, values.argmax(axis=1), None]

        # A silent subcarrier takes its new point in any case, for an engine to judge.
        takes_its_point = (objectives > 0) & ~self.sends
        if objectives.max() > self._objective():
            self.sends, self._contributions = subcarriers == objectives.argmax(), contributions
            takes_its_point |= self.sends
            for column in contributions:
                column[~self.sends] = 0
        self.best[takes_its_point] = best_alone[takes_its_point]

    def _polish(self, sets_the_powers: bool) -> None:
        """A silent subcarrier stays silent now, because the budgets must come to rest."""
        self._taking_part = np.flatnonzero(self.sends)
        for _ in range(_MOST_LAST_REPEATS if sets_the_powers else 1):
            if self._sharpen(_POLISHING, _CLOSELY, [PBS, CBS]):
                break

    def _fit_the_budgets(self) -> None:
        """Lower the powers to both budgets. The beams then restore the minimum rates."""
        shares = self._budget_shares()
        for station in np.flatnonzero(shares > 1):
            logits = self.best[self.sends, :, station]
            self.best[self.sends, :, station] = logit(expit(logits) / shares[station])
        self._taking_part = np.flatnonzero(self.sends)
        held = _POLISHING._replace(powers=Powers.HELD)
        self._run(held, self.best, no_contributions(self._space.subcarriers))

    # What the steps share.

    def _sharpen(self, stage: Stage, tolerance: float, stations: list[int]) -> bool:
        """One run from each subcarrier's best point. It says whether the contributions has settled."""
        before, points = self._objective(), self.best.copy()
        values, rates = self._run(stage, points, self._contributions)
        is_alive = self._is_alive(rates)[:, 0]
        self.sends = is_alive & self._beats_silence(values[:, 0])
        self.best[self.sends] = points[self.sends]
        self._taking_part = np.flatnonzero(is_alive)
        for column in self._contributions:
            column[~is_alive] = 0
        self._renew_the_scale()
        return self._has_settled(before, tolerance, stations)

    def _run(self, stage: Stage, points: Real, contributions: Contributions) -> Reached:
        self.passes += 1
        return make_pass(self._space, stage, self._scale, points, contributions, self._taking_part)

    def _take_the_best(self, points: Real) -> None:
        """Run from these points, and keep each subcarrier's best run whose signal has not died."""
        values, rates = self._run(_COMPETING, points, self._contributions)
        is_alive = self._is_alive(rates)
        winners = np.where(is_alive, values, -np.inf).argmax(axis=1)
        is_worth_sending = is_alive & self._beats_silence(values)
        for i in self._taking_part:
            if is_alive[i, winners[i]]:
                self.best[i, 0] = points[i, winners[i]]
            self.sends[i] = is_worth_sending[i, winners[i]]
        self._renew_the_scale()

    def _is_alive(self, rates: Real) -> np.ndarray:
        least = _NEGLIGIBLE * max(rates.max(), _NEGLIGIBLE * self._low_rate)
        return self._aim.must_send | (rates > least)

    def _beats_silence(self, values: Real) -> np.ndarray:
        return self._aim.must_send | (values > 0)

    def _renew_the_scale(self) -> None:
        """The penalties never get weaker, or the search would swing in and out of a constraint."""
        rates = self._contributions.rates
        usual = max(float(rates.mean()), _NEGLIGIBLE * self._low_rate)
        self._scale = RateScale(usual, max(float(rates.max()), self._scale.good))

    def _objective(self) -> float:
        return self._contributions.rates.sum() / (
            self._aim.fixed_cost + self._contributions.costs.sum()
        )

    def _budget_shares(self) -> Real:
        """What the subcarriers that send take of the PBS's budget and of the CBS's."""
        powers_w = self._space.powers_w(self.best)[self.sends, 0].sum(axis=0)
        return np.array([powers_w[PU], powers_w[CU:].sum()]) / self._aim.budgets_w

    def _has_settled(self, before: float, tolerance: float, stations: list[int]) -> bool:
        is_steady = abs(self._objective() - before) <= tolerance * before
        return bool(is_steady and self._budget_shares()[stations].max() <= 1 + tolerance)
