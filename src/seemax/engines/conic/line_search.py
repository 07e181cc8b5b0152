"""Try several lengths of a solver's step, and take the best one by the true rates.

The paper takes the step as it is. But a solver's tolerance, or the surrogate of a mean, can take
that step past a minimum rate, and a shorter step then saves it. A longer step is often better,
because the surrogate bends more than the rate does.
"""

import numpy as np

from seemax.engines.conic.inner_problem import (
    MIN_RATE_TOLERANCE,
    InnerProblem,
    rates_and_shortfall,
    within_budgets,
)
from seemax.model.arrays import CU, PU, Real
from seemax.model.problem import Problem

# Multiples of the solver's step. Of two equal values the first wins, so the step itself is first.
_USUAL_LENGTHS = np.array([1, 0.999, 0.9, 0.5, 0.2, 0.05])
_LONGER_LENGTHS = np.concatenate([1.5 ** np.arange(1, 7), 2.0 ** np.arange(4, 9)])  # 1.5 to 256
_ALL_LENGTHS = np.concatenate([_USUAL_LENGTHS, _LONGER_LENGTHS])

# A solver's zero is about this many units of the step. A power that ends below it is set to 0.
_SOLVERS_ZERO = 1e-6
# A power that was on is set to 0 only if it has also fallen below this share of its last value.
_SWITCHED_OFF_SHARE = 0.01


def best_along(
    inner: InnerProblem, powers: Real, step_w: Real, unit_w: Real, may_lengthen: bool
) -> tuple[Real, float]:
    """The best point along `step_w` (I, 3) from `powers`, and its value."""
    problem = inner.problem
    lengths = _ALL_LENGTHS if may_lengthen else _USUAL_LENGTHS
    candidates = _points_along(problem, powers, step_w, unit_w, lengths)
    cu_rates, shortfall = rates_and_shortfall(problem, candidates)
    misses = shortfall > MIN_RATE_TOLERANCE  # (lengths, I)

    if inner.seeks_feasibility:
        candidates = _with_a_mix_of_lengths(problem, candidates, shortfall)
        values = inner.value(candidates)
    elif misses.any():
        candidates = _with_misses_replaced(problem, candidates, misses, powers)
        values = inner.value(candidates)
    else:
        values = inner.value_from_rates(candidates, cu_rates, shortfall)

    best = int(values.argmax())
    return candidates[best], float(values[best])


def _points_along(
    problem: Problem, powers: Real, step_w: Real, unit_w: Real, lengths: Real
) -> Real:
    """The point for each length, within the budgets. The axes are (lengths, I, 3)."""
    points = powers + lengths[:, None, None] * step_w

    zero_w = _SOLVERS_ZERO * unit_w
    zero_w = np.where(powers > 0, np.minimum(zero_w, _SWITCHED_OFF_SHARE * powers), zero_w)
    points[points < zero_w] = 0

    # Without the CU's signal there is nothing to protect, unless the PU must reach a rate.
    if problem.min_rates[PU] <= 0 and problem.free[CU]:
        has_no_signal = points[..., CU] == 0
        points[has_no_signal] = problem.lower_w[0]  # Every subcarrier has the same lowest powers.
    return within_budgets(problem, points)


def _with_a_mix_of_lengths(problem: Problem, candidates: Real, shortfall: Real) -> Real:
    """Add a candidate in which each subcarrier takes the length with its least shortfall."""
    best_length = shortfall.argmin(axis=0)
    mix = candidates[best_length, np.arange(problem.subcarriers)]
    return np.concatenate([candidates, within_budgets(problem, mix[None])])


def _with_misses_replaced(
    problem: Problem, candidates: Real, misses: np.ndarray, powers: Real
) -> Real:
    """Where a length takes a subcarrier past a minimum rate, use the first length that does not.

    A subcarrier that misses a minimum rate with every length keeps its present powers.
    """
    first_safe_length = misses.argmin(axis=0)
    replacement = candidates[first_safe_length, np.arange(problem.subcarriers)]
    always_misses = misses.all(axis=0)
    replacement[always_misses] = powers[always_misses]
    return within_budgets(problem, np.where(misses[..., None], replacement, candidates))
