"""Choose the powers that a step may move. The others are held, and stay out of (22).

Suppose that a signal is off and its minimum rate is 0. Its constraint C1 or C2 then holds with
equality. If the rate would fall as the signal comes on, the constraint of (22) allows only the
present point, and an interior-point solver needs more than one point.

In the printed algorithm such a subcarrier is stuck, so all its powers are held. With the grid start
only the silent signal is held. Its rate is then 0 whatever the other powers do, so they may move.
"""

import numpy as np

from seemax.engines.conic.inner_problem import InnerProblem
from seemax.engines.conic.surrogate import Surrogate
from seemax.model.arrays import CBS_POWERS, CU, PU, Real

_SPENT_SHARE = 0.999  # A budget counts as spent from this share on. Solvers stop a little short.
_USED_SHARE = 0.01  # A power below this share of the largest one may be only a solver's zero.


def moving_powers(
    inner: InnerProblem, powers: Real, surrogates: dict[int, Surrogate], as_printed: bool
) -> np.ndarray:
    """Which of the `powers` (I, 3) may move."""
    problem = inner.problem
    moves = problem.free[None].repeat(len(powers), axis=0)
    cu_rate_gradient = surrogates[CU].rate_gradient

    for user in (PU, CU):
        if problem.min_rates[user] != 0:
            continue
        is_off = powers[:, user] == 0
        own_rate_falls = surrogates[user].rate_gradient[:, user] <= 0
        if as_printed and not inner.seeks_feasibility:
            moves[is_off & own_rate_falls, :] = False
        else:
            # A signal also stays off while a watt for it gains less than that watt costs.
            cost_per_w = _cost_of_a_watt(inner, powers, cu_rate_gradient, user)
            gains_too_little = cu_rate_gradient[:, user] <= cost_per_w
            moves[is_off & (own_rate_falls | gains_too_little), user] = False

    # Artificial noise and interference are of no use where there is no signal to protect.
    if problem.min_rates[PU] <= 0:
        has_signal = moves[:, CU] | (powers[:, CU] > 0)
        moves[~has_signal, :] = False
    return moves


def _cost_of_a_watt(inner: InnerProblem, powers: Real, cu_rate_gradient: Real, user: int) -> float:
    """What the objective loses, in nats, for one more watt at the station of `user`."""
    problem = inner.problem
    if user == PU:
        return _budget_multiplier(powers[:, PU], cu_rate_gradient[:, PU], problem.pbs_budget_w)
    cbs_w, cbs_gradient = powers[:, CBS_POWERS], cu_rate_gradient[:, CBS_POWERS]
    multiplier = _budget_multiplier(cbs_w, cbs_gradient, problem.cbs_budget_w)
    return max(multiplier, inner.cost_nats_per_w)


def _budget_multiplier(station_w: Real, rate_gradient: Real, budget_w: float) -> float:
    """An estimate of the Lagrange multiplier of a budget, in nats per watt.

    It is 0 while some of the budget is left. Otherwise a new watt must be taken from another power,
    and the multiplier is the least slope of the rate among the powers in use.
    """
    if station_w.sum() < _SPENT_SHARE * budget_w:
        return 0.0
    is_in_use = station_w >= _USED_SHARE * station_w.max()
    return max(float(rate_gradient[is_in_use].min()), 0.0)
