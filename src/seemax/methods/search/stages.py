"""Run the climbs in stages, from rough ones at held powers to a fine one from the best start."""

from typing import NamedTuple

import numpy as np

from seemax.engines import clock
from seemax.methods.search.ascent import Climbs, Effort, compiled_sweep
from seemax.methods.search.objective import LOGITS, Aim
from seemax.methods.search.space import Space
from seemax.methods.search.starts import first_points
from seemax.methods.span import CBS
from seemax.model.arrays import AN, CU, PU, Real
from seemax.model.beams import Beams
from seemax.model.units import LN2


class Stage(NamedTuple):
    """Each stage is sharper than the last, and begins near its optimum. `Aim` has the meanings."""

    guesses: int | None  # how many of them it designs on; None for all
    order: int
    penalty: float  # in units of a good subcarrier's rate
    softness: float
    tolerance: float


_HOLDING = Stage(16, 8, 0.3, 0.03, 1e-3)
_COMPETING = Stage(16, 24, 10, 3e-3, 3e-4)
_REFINING = Stage(None, 100, 30, 5e-4, 1e-4)
_POLISHING = Stage(None, 3000, 300, 2e-4, 1e-5)
# A stage is repeated until Dinkelbach's price and the CBS's budget hold to this share. With a low
# circuit power, the first price can be a hundred times too low, and each step about doubles it.
_SETTLED, _MOST_REPEATS = 0.1, 8
_BEST_TO_MEAN = 3  # A good subcarrier has about this many times the mean rate.
_GUESSED_TOLERANCE = 3e-4  # A mean over guesses is only right to about 1%, so less would be waste.
_FIRST_BID = 0.02  # of the CU's rate at a low power, without an ED.
_NEGLIGIBLE = 1e-3  # A rate below this share of the best one is a signal that has died out.
_LARGEST_LOGIT = 3.0  # That is 95%. From nearer to a whole budget, a climb could not come back.


class _Search:
    """The prices so far, and each subcarrier's best point."""

    def __init__(self, space: Space) -> None:
        with clock.paused():
            self._sweep = compiled_sweep()
        self._space, self.starts, problem = space, first_points(space), space.problem
        low_w = space.powers_w(self.starts)[:, 0, CU:].sum(axis=1)
        snrs = low_w * np.sum(abs(space.span.users[:, CBS, CU]) ** 2, axis=1)
        self._unit, self._mean_rate, self._price = float(np.log1p(snrs).mean()) or 1.0, 0.0, 0.0
        self._bids = np.tile(_FIRST_BID * self._unit * problem.free[:AN], (len(snrs), 1))
        # Silence is a trap for free powers, so the beams of each start are climbed first.
        self._set_price(self.starts, self._climb(self.starts, _HOLDING, moves_powers=False)[1])
        # A subcarrier that stays silent keeps a start with a high power, for the engine to judge.
        self.best = self.starts[:, [min(1, self.starts.shape[1] - 1)]]

    def _climb(self, points: Real, stage: Stage, moves_powers: bool) -> tuple[Real, Real]:
        """Improve `points` in place. Returns the objectives and the rates, each (I, starts)."""
        space, problem, count = self._space, self._space.problem, self._space.eavesdroppers
        aim = Aim(
            tuple(space.budgets_w),
            (LN2 * problem.floors[PU], LN2 * problem.floors[CU]),
            float(problem.interference_limit),
            count,
            space.noise.fixed is not None,
            self._price,
            stage.order,
            max(self._unit, _BEST_TO_MEAN * self._mean_rate) * stage.penalty,
            stage.softness,
        )
        points[..., LOGITS:] = space.beams(points).reshape(*points.shape[:2], -1).view(float)
        beam_scaling, logit_scaling = space.scaling(points)
        results = np.zeros((*points.shape[:2], 2))
        bids = self._bids if moves_powers else 0 * self._bids
        users, eds = space.span.users[:, :, :, None], space.span.eds
        self._sweep(
            users.copy(),
            eds[:, :, : stage.guesses and stage.guesses * count].copy(),
            aim,
            Climbs(points, beam_scaling, moves_powers * logit_scaling, results, bids),
            Effort(
                max(stage.tolerance, _GUESSED_TOLERANCE * space.span.is_guessed),
                max(self._mean_rate, _NEGLIGIBLE * self._unit),
            ),
        )
        return results[..., 0], np.maximum(results[..., 1], 0)

    def _set_price(self, points: Real, rates: Real) -> bool:
        """Dinkelbach's step, from the best of these allocations. Says whether it has settled."""
        problem, before = self._space.problem, self._price
        powers_w = self._space.powers_w(points) * (rates > 0)[..., None]
        spent_w = powers_w[..., CU:].sum(axis=(0, 2))
        excess = np.maximum(spent_w / problem.cbs_budget_w, 1)  # The bids may not have settled.
        ratios = rates.sum(axis=0) / (problem.fixed_cost * excess + problem.cost_per_w * spent_w)
        self._price, self._mean_rate = float(ratios.max() * problem.cost_per_w), float(rates.mean())
        return abs(self._price - before) <= _SETTLED * before and excess.max() <= 1 + _SETTLED

    def improve(self, points: Real, stage: Stage) -> bool:
        """Keep each subcarrier's best climb that still sends, and renew the price."""
        values, rates = self._climb(points, stage, moves_powers=True)
        must_send = max(self._space.problem.floors) > 0
        sends = must_send | (rates > _NEGLIGIBLE * max(rates.max(), _NEGLIGIBLE * self._unit))
        winner = np.arange(len(points)), np.where(sends, values, -np.inf).argmax(axis=1)
        self.best = np.where(sends[winner][:, None], points[winner], self.best[:, 0])[:, None]
        return self._set_price(self.best, (rates * sends)[winner][:, None])


def search(space: Space) -> Beams:
    state = _Search(space)
    for repeat in range(_MOST_REPEATS):
        points = np.concatenate([state.best[:, :repeat], state.starts], axis=1)
        points[..., :LOGITS] = np.minimum(points[..., :LOGITS], _LARGEST_LOGIT)
        if state.improve(points, _COMPETING):
            break
    for _ in range(_MOST_REPEATS):
        if state.improve(state.best.copy(), _REFINING):
            break
    state.improve(state.best.copy(), _POLISHING)
    return space.at_the_antennas(state.best)
