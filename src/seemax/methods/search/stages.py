"""The whole search for beams. `Search.__init__` lists its steps.

It goes from rough runs at held powers to one fine run from each subcarrier's best point.
"""

import numpy as np
from scipy.special import expit, logit

from seemax.methods.search.budgets import Contributions
from seemax.methods.search.lagrangian import LOGITS
from seemax.methods.search.passes import (
    Powers,
    RateScale,
    Reached,
    Stage,
    clear_contributions,
    make_pass,
    no_contributions,
)
from seemax.methods.search.space import ONLY_RUN, Space
from seemax.methods.search.starts import Level, first_points
from seemax.methods.search.user_sets import neighbours, served_users
from seemax.model.arrays import CBS, CBS_POWERS, CU, PBS, PU, Real

# Each stage has less smoothing and a steeper penalty than the stage before it. It begins where that
# stage ended, and so near its own optimum.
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

# A stage is repeated until the objective changes by less than this share, and the CBS exceeds its
# budget by less than this share.
_ROUGHLY = 0.1
_MOST_REPEATS = 8
# Where the search's own powers are the answer, its last stage must keep both budgets this closely.
_CLOSELY = 1e-3
_MOST_LAST_REPEATS = 16
_MOST_USER_ROUNDS = 4  # A round changes one user. Few subcarriers need more than two.
# A subcarrier's first part of a multiplier is this share of the rate at a low power without an ED.
_FIRST_PART = 0.03
# If the CBS will spend its budget, a rate's slope in log power is about this share of the rate.
_FIRST_SLOPE = 0.5
# One subcarrier may do better alone than all together, in two cases.
_NEAR_THE_TOTAL = 0.6  # With whole budgets, it reaches this share of the objective.
_LEADING_SHARE = 0.7  # It has this share of the total rate already.
_MOST_ALONE = 3  # So many get the sharper run. The rough run seldom ranks the winner lower.
_NEGLIGIBLE = 1e-3  # A rate below this share of the best rate counts as none.
_LARGEST_LOGIT = 3.0  # That is 95%. From nearer to a whole budget, a run could not come back.


def _as_starts(*points: Real) -> Real:
    """Join points on the axis of the runs, in a new array, and lower the shares that are near 1."""
    joined = np.concatenate(points, axis=1)
    joined[..., :LOGITS] = np.minimum(joined[..., :LOGITS], _LARGEST_LOGIT)
    return joined


class Search:
    """Making a `Search` runs the search. `best` and `sends` then have the answer.

    If the search `sets_the_powers`, its powers are final. Otherwise an engine will set them again.
    """

    # Each subcarrier's best point, axes (I, 1, size). A silent subcarrier keeps a point that sends,
    # because an engine may still give power to its beams.
    best: Real
    sends: np.ndarray  # (I,): whether the best point is better than silence
    passes: int  # how many passes over the subcarriers were made

    def __init__(self, space: Space, sets_the_powers: bool) -> None:
        self._space, self._aim = space, space.aim
        self.passes = 0
        self._starts, self._levels = first_points(space)
        self._taking_part = np.arange(space.subcarriers)  # the subcarriers of the next pass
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
        """Turn the beams of each start first, because free powers could fall to 0 too early.

        It returns the rates, axes (I, starts).
        """
        space = self._space
        first_low = np.argmax(self._levels == Level.LOW)
        first_high = np.argmax(self._levels == Level.HIGH)
        # Until a run has reached a rate, the rates without an eavesdropper give the scale.
        cbs_w = space.powers_w(self._starts)[..., CBS_POWERS].sum(axis=2)
        rates_without_ed = np.log1p(cbs_w * space.cu_gains[:, None]).mean(axis=0)
        rates_without_ed[rates_without_ed == 0] = 1.0  # If the CUs hear nothing, any scale serves.
        self._low_rate = float(rates_without_ed[first_low])
        high_rate = float(rates_without_ed[first_high])
        self._scale = RateScale(usual=_NEGLIGIBLE * self._low_rate, good=high_rate)

        rates = self._run(_HOLDING, self._starts, no_contributions(space.subcarriers)).rates
        self.best = self._starts[:, [first_high]]
        self._contributions = self._first_contributions(rates, cbs_w)
        self._scale = self._scale._replace(usual=max(float(rates.mean()), self._scale.usual))
        return rates

    def _first_contributions(self, rates: Real, cbs_w: Real) -> Contributions:
        """The contributions of the best start, scaled down to fit the CBS's budget.

        The `rates` and the CBS's powers have the axes (I, starts).
        """
        aim, space = self._aim, self._space
        spent_w = np.where(rates > 0, cbs_w, 0.0)
        excess = np.maximum(spent_w.sum(axis=0) / aim.budgets_w[CBS], 1)
        fitted_rates = rates / excess
        fitted_costs = aim.cost_per_w * spent_w / excess
        objectives = fitted_rates.sum(axis=0) / (aim.fixed_cost + fitted_costs.sum(axis=0))
        objectives[self._levels == Level.WHOLE] = -np.inf  # Such a start is for one subcarrier.
        start = np.argmax(objectives)

        multiplier_parts = np.zeros((space.subcarriers, 2))
        for station in (PBS, CBS):
            if space.is_free[station]:
                multiplier_parts[:, station] = _FIRST_PART * self._low_rate
        will_spend_the_budget = aim.cost_per_w * aim.budgets_w[CBS] < aim.fixed_cost
        if will_spend_the_budget:
            multiplier_parts[:, CBS] += _FIRST_SLOPE * fitted_rates[:, start]
        return Contributions(
            rates=fitted_rates[:, start].copy(),
            costs=fitted_costs[:, start].copy(),
            multiplier_parts=multiplier_parts,
        )

    def _compete(self) -> None:
        """Run from every start with free powers, until the objective has settled."""
        starts = self._starts[:, self._levels != Level.WHOLE]
        for repeat in range(_MOST_REPEATS):
            before = self._objective()
            points = _as_starts(starts) if repeat == 0 else _as_starts(self.best, starts)
            self._take_the_best(points)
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
        """Run from each subcarrier's best point, until the objective has settled."""
        for _ in range(_MOST_REPEATS):
            before = self._objective()
            self._improve_the_best(_REFINING)
            if self._has_settled(before, _ROUGHLY, [CBS]):
                break

    def _one_subcarrier_may_win(self, held_rates: Real) -> bool:
        """Whether one subcarrier with both budgets might do better than all subcarriers."""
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
        # Without other subcarriers, the Lagrangian is the objective times the fixed cost.
        objectives = values.max(axis=1) / self._aim.fixed_cost
        subcarriers = np.arange(len(points))
        best_alone = points[subcarriers, values.argmax(axis=1), None]

        # A silent subcarrier takes its new point in any case, because an engine may use its beams.
        takes_its_point = (objectives > 0) & ~self.sends
        if objectives.max() > self._objective():
            self.sends = subcarriers == objectives.argmax()
            takes_its_point |= self.sends
            clear_contributions(contributions, ~self.sends)
            self._contributions = contributions
        self.best[takes_its_point] = best_alone[takes_its_point]

    def _polish(self, sets_the_powers: bool) -> None:
        """Make the finest runs. No silent subcarrier joins now, so that the budgets can settle."""
        self._taking_part = np.flatnonzero(self.sends)
        for _ in range(_MOST_LAST_REPEATS if sets_the_powers else 1):
            before = self._objective()
            self._improve_the_best(_POLISHING)
            if self._has_settled(before, _CLOSELY, [PBS, CBS]):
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

    def _improve_the_best(self, stage: Stage) -> None:
        """Make one run from each subcarrier's best point."""
        points = self.best.copy()
        values, rates = self._run(stage, points, self._contributions)
        has_a_rate = self._has_a_rate(rates)[:, ONLY_RUN]
        self.sends = has_a_rate & self._beats_silence(values[:, ONLY_RUN])
        self.best[self.sends] = points[self.sends]
        self._taking_part = np.flatnonzero(has_a_rate)
        clear_contributions(self._contributions, ~has_a_rate)
        self._renew_the_scale()

    def _run(self, stage: Stage, points: Real, contributions: Contributions) -> Reached:
        self.passes += 1
        return make_pass(self._space, stage, self._scale, points, contributions, self._taking_part)

    def _take_the_best(self, points: Real) -> None:
        """Run from these points, and keep each subcarrier's best run that still has a rate."""
        values, rates = self._run(_COMPETING, points, self._contributions)
        has_a_rate = self._has_a_rate(rates)
        winners = np.where(has_a_rate, values, -np.inf).argmax(axis=1)
        should_send = has_a_rate & self._beats_silence(values)
        for i in self._taking_part:
            if has_a_rate[i, winners[i]]:
                self.best[i, ONLY_RUN] = points[i, winners[i]]
            self.sends[i] = should_send[i, winners[i]]
        self._renew_the_scale()

    def _has_a_rate(self, rates: Real) -> np.ndarray:
        """Where a rate is not negligible. With a minimum rate above 0, every run counts."""
        least = _NEGLIGIBLE * max(rates.max(), _NEGLIGIBLE * self._low_rate)
        return self._aim.must_send | (rates > least)

    def _beats_silence(self, values: Real) -> np.ndarray:
        return self._aim.must_send | (values > 0)

    def _renew_the_scale(self) -> None:
        """Take the scale from the present rates.

        The good rate never falls. The penalties would fall with it, and the search would swing in
        and out of a constraint.
        """
        rates = self._contributions.rates
        usual = max(float(rates.mean()), _NEGLIGIBLE * self._low_rate)
        self._scale = RateScale(usual, max(float(rates.max()), self._scale.good))

    def _objective(self) -> float:
        """The objective (14), in nats and with the penalties."""
        rate = self._contributions.rates.sum()
        cost = self._aim.fixed_cost + self._contributions.costs.sum()
        return rate / cost

    def _budget_shares(self) -> Real:
        """What the subcarriers that send take of the PBS's budget and of the CBS's."""
        powers_w = self._space.powers_w(self.best)[self.sends, ONLY_RUN].sum(axis=0)
        return np.array([powers_w[PU], powers_w[CBS_POWERS].sum()]) / self._aim.budgets_w

    def _has_settled(self, before: float, tolerance: float, stations: list[int]) -> bool:
        """Whether the objective is still as `before`, and these `stations` keep their budgets."""
        is_steady = abs(self._objective() - before) <= tolerance * before
        return bool(is_steady and self._budget_shares()[stations].max() <= 1 + tolerance)
