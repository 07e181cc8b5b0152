"""Other starts, for when the usual start leads to no point that keeps the minimum rates."""

from collections.abc import Iterator

import numpy as np

from seemax.engines.conic.inner_problem import within_budgets
from seemax.engines.conic.start.grid_start import GridStart
from seemax.engines.conic.start.power_grid import grid_powers
from seemax.model.arrays import AN, CBS_POWERS, PU, Real
from seemax.model.problem import Problem

_MOST_SUBCARRIERS_OF_A_FINE_GRID = 32  # With more, a grid that is twice as fine takes too long.
_RATE_WEIGHT = 100  # Coming 1% nearer to a minimum rate counts as much as saving a whole budget.
_STRONG_AN_SHARE = 0.8


def restarts(problem: Problem) -> Iterator[Real]:
    """Up to three starts (I, 3). Each is computed only when the one before it has failed."""
    density = 2 if problem.subcarriers <= _MOST_SUBCARRIERS_OF_A_FINE_GRID else 1
    yield _cheapest_feasible_points(problem, density)
    if density > 1:
        yield GridStart(problem, density).point(efficiency=0.0)
    yield _even_split_with_strong_an(problem)


def _cheapest_feasible_points(problem: Problem, density: int) -> Real:
    """Each subcarrier's cheapest point that keeps its minimum rates, or else its nearest one."""
    points = grid_powers(problem, density).reshape(-1, 3)
    for_each_subcarrier = points[:, None]
    budgets_used = for_each_subcarrier[..., PU] / problem.pbs_budget_w
    budgets_used += for_each_subcarrier[..., CBS_POWERS].sum(axis=-1) / problem.cbs_budget_w

    # The share of a minimum rate that a point reaches, for the user who is further from it
    reached = np.ones((len(points), problem.subcarriers))
    for user, min_rate in enumerate(problem.min_rates):
        if min_rate > 0:
            rates = problem.gains.secrecy(for_each_subcarrier, user)
            reached = np.minimum(reached, rates / min_rate)
        elif min_rate == 0:
            rates = problem.gains.secrecy(for_each_subcarrier, user)
            reached[rates < 0] = -np.inf

    best = np.argmax(_RATE_WEIGHT * reached - budgets_used, axis=0)
    return within_budgets(problem, points[best])


def _even_split_with_strong_an(problem: Problem) -> Real:
    """Both budgets, spread evenly over the subcarriers. Fixed powers keep their values."""
    an_share = _STRONG_AN_SHARE if problem.free[AN] else 0.0
    split_w = problem.upper_w * [1, 1 - an_share, an_share] / problem.subcarriers
    return problem.lowest_powers() + np.where(problem.free, split_w, 0)
