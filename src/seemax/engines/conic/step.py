"""One D.C. step: choose the powers that move, solve the program, and judge by the true rates."""

from dataclasses import dataclass

import numpy as np

from seemax.engines.conic import cones, solvers
from seemax.engines.conic.blocks import BlockKind
from seemax.engines.conic.feasibility import MIN_RATE_TOLERANCE, rates_and_shortfall, within_budgets
from seemax.engines.conic.surrogate import Surrogate
from seemax.model.arrays import CU, PU, Real
from seemax.model.problem import Problem
from seemax.model.units import LN2

# The surrogate bends more than the rate, so a longer step is often better. The short ones save a
# step that a solver's tolerance, or the surrogate of an expectation, took past a minimum rate.
_LENGTHS = np.array([1, 0.999, 0.9, 0.5, 0.2, 0.05])
_STRETCHED_LENGTHS = np.concatenate([_LENGTHS, 1.5 ** np.arange(1, 7), 2.0 ** np.arange(4, 9)])

_MIN_RATE_MARGIN_NATS = 1e-7
_FEASIBILITY_MARGIN = 1e-3  # share of a minimum rate
_ROUNDING = 1e-6  # of a step's unit; a solver's zero is about this large

# The users of a subcarrier, as a tuple and as bits, and the parameters that they need.
_GROUPS = ((CU,), 2, np.r_[:11, 21:31]), ((PU,), 1, np.r_[:21]), ((PU, CU), 3, np.r_[:31])


class SolversFailed(Exception):
    """No solver gave a step."""


@dataclass(frozen=True)
class Goal:
    """Maximise f of (16) at `efficiency`, or with None, minimise how far the minimum rates are
    missed.
    """

    problem: Problem
    efficiency: float | None

    def value(self, powers: Real) -> Real:
        """(..., I, 3) gives (...). A point that misses a minimum rate is worth -inf to f."""
        return self.value_of(powers, *rates_and_shortfall(self.problem, powers))

    def value_of(self, powers: Real, rates: Real, shortfall: Real) -> Real:
        if self.efficiency is None:
            return -shortfall.sum(axis=-1)
        f = rates.sum(axis=-1) - self.efficiency * self.problem.cost(powers)
        return np.where(shortfall.max(axis=-1) <= MIN_RATE_TOLERANCE, f, -np.inf)

    @property
    def nats_per_w(self) -> float:
        return LN2 * (self.efficiency or 0.0) * self.problem.cost_per_w


def _going_rate(powers: Real, slopes: Real, budget_w: float) -> float:
    """What a watt of a spent budget earns where it earns least. A new use must beat that."""
    if powers.sum() < 0.999 * budget_w:
        return 0.0
    return max(float(slopes[powers >= 0.01 * powers.max()].min()), 0.0)


def _movable(goal: Goal, powers: Real, rates: dict[int, Surrogate], as_printed: bool) -> np.ndarray:
    """Which powers (I, 3) enter the program.

    Where a signal is off and its minimum rate is 0, the linearised minimum rate is tight. If the
    rate also falls
    as the signal comes on, the minimum rate admits this point alone, and solvers need an interior.
    As
    printed, the subcarrier is then stuck. Otherwise the signal is held at zero, where its minimum
    rate
    cannot be missed, until it pays.
    """
    problem = goal.problem
    movable = problem.free[None].repeat(len(powers), axis=0)
    gain = rates[CU].slope
    for user in (PU, CU):
        if problem.min_rates[user] != 0:
            continue
        off = powers[:, user] == 0
        blocked = rates[user].slope[:, user] <= 0
        if as_printed and goal.efficiency is not None:
            movable[off & blocked] = False
            continue
        if user == PU:
            price = _going_rate(powers[:, PU], gain[:, PU], problem.pbs_budget_w)
        else:
            price = _going_rate(powers[:, CU:], gain[:, CU:], problem.cbs_budget_w)
            price = max(price, goal.nats_per_w)
        movable[off & (blocked | (gain[:, user] <= price)), user] = False
    # AN and interference are of no use where there is no signal to protect.
    protected = movable[:, CU] | (powers[:, CU] > 0) | (problem.min_rates[PU] > 0)
    movable[~protected] = False
    return movable


def _parameters(
    goal: Goal, powers: Real, rates: dict[int, Surrogate], unit_w: Real
) -> tuple[dict[BlockKind, Real], np.ndarray]:
    """The parameters of `program` by kind, and the subcarriers that they stand for, in order."""
    problem, movable = goal.problem, unit_w > 0
    seek_feasibility, live = goal.efficiency is None, movable.any(axis=1)
    pbs_w, cbs_w = problem.pbs_budget_w, problem.cbs_budget_w
    p_w, s_w, z_w = powers.sum(axis=0).tolist()
    # Silence is a trap for the shortfall, a local minimum that misses the minimum rate, so go
    # slowly.
    reducible = [-0.6 if seek_feasibility and f > 0 else -1.0 for f in (*problem.min_rates, 0)]
    values = np.empty((len(powers), 31))  # Each user has ten columns, after eleven common ones.
    values[:, 0:3] = reducible * powers / np.where(movable, unit_w, np.inf)
    # A held power has no effect, and a unit price keeps its variable at zero.
    values[:, 3:6] = unit_w * [0.0, goal.nats_per_w, goal.nats_per_w] + ~movable
    values[:, 6:9] = unit_w / [pbs_w, cbs_w, cbs_w]
    count = np.count_nonzero(live)
    values[:, 9] = (max(1 - p_w / pbs_w, 0) if movable[:, PU].any() else 1) / count
    values[:, 10] = (max(1 - (s_w + z_w) / cbs_w, 0) if movable[:, CU:].any() else 1) / count

    taking_part = np.zeros(len(powers), dtype=int)  # a bit for each user
    for user, rate in rates.items():
        on = live & (movable[:, user] | (powers[:, user] > 0))
        if not on.any() or (seek_feasibility and problem.min_rates[user] == -np.inf):
            continue
        min_rate = max(LN2 * problem.min_rates[user], 0)
        if seek_feasibility:
            need = min_rate * (1 + _FEASIBILITY_MARGIN) - rate.value
        else:
            need = np.minimum(min_rate + _MIN_RATE_MARGIN_NATS * (min_rate > 0) - rate.value, 0)
        values[:, 11 + 10 * user : 20 + 10 * user] = rate.coefficients(unit_w)
        values[:, 20 + 10 * user] = need
        taking_part += on << user

    groups, order = {}, []
    for users, bits, columns in _GROUPS:
        if len(rows := (taking_part == bits).nonzero()[0]):
            min_rates = tuple(user for user in users if problem.min_rates[user] > -np.inf)
            groups[BlockKind(users, min_rates, seek_feasibility)] = values[rows[:, None], columns]
            order.append(rows)
    return groups, np.concatenate(order)


def _candidates(
    goal: Goal, powers: Real, step_w: Real, unit_w: Real, lengths: Real
) -> tuple[Real, Real]:
    """Points along the step, axes (lengths, I, 3), within the budgets, and their values."""
    problem = goal.problem
    candidates = powers + lengths[:, None, None] * step_w
    noise_w = np.where(
        powers > 0, np.minimum(_ROUNDING * unit_w, 0.01 * powers), _ROUNDING * unit_w
    )
    candidates[candidates < noise_w] = 0
    if problem.min_rates[PU] <= 0 and problem.free[CU]:  # No signal leaves nothing to protect.
        candidates[candidates[..., CU] == 0] = problem.lower_w[0]
    candidates = within_budgets(problem, candidates)
    rates, shortfall = rates_and_shortfall(problem, candidates)
    missed, subcarriers = shortfall > MIN_RATE_TOLERANCE, np.arange(len(powers))
    if goal.efficiency is None:  # One more, where each subcarrier takes the length that suits it.
        own_best = candidates[shortfall.argmin(axis=0), subcarriers]
        candidates = np.concatenate([candidates, within_budgets(problem, own_best[None])])
    elif missed.any():
        # A subcarrier that a length takes past a minimum rate uses the first length that does not.
        fallback = candidates[missed.argmin(axis=0), subcarriers]
        hopeless = missed.all(axis=0)
        fallback[hopeless] = powers[hopeless]
        candidates = within_budgets(problem, np.where(missed[..., None], fallback, candidates))
    else:
        return candidates, goal.value_of(candidates, rates, shortfall)
    return candidates, goal.value(candidates)


def take_step(
    goal: Goal, powers: Real, value: float, solver: str, as_printed: bool
) -> tuple[Real, float]:
    """Step 13, from a point and its value to the next, whose value is never lower."""
    problem = goal.problem
    users = (PU, CU) if problem.min_rates[PU] > -np.inf else (CU,)
    rates = {user: Surrogate.at(problem.gains, powers, user) for user in users}
    movable = _movable(goal, powers, rates, as_printed)
    if not movable.any():
        return powers, value
    # A unit step changes no term of a surrogate by more than about one.
    terms = [term for r in rates.values() for term in (r.received, r.masked, -r.linear)]
    unit_w = (
        movable * problem.upper_w / np.maximum(np.array(terms).max(axis=0) * problem.upper_w, 1)
    )
    groups, rows = _parameters(goal, powers, rates, unit_w)
    if (step := solvers.solve(cones.stack(groups), solver)) is None:
        raise SolversFailed

    step_w = np.zeros(powers.shape)
    step_w[rows] = step * unit_w[rows]
    lengths = _LENGTHS if as_printed else _STRETCHED_LENGTHS
    candidates, values = _candidates(goal, powers, step_w, unit_w, lengths)
    best = int(values.argmax())
    return (candidates[best], float(values[best])) if values[best] > value else (powers, value)
