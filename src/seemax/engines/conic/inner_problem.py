"""Problem (16), which the inner iteration solves for one efficiency: its objective and constraints.

With statistical channel state information the paper calls it (26). Powers are in watts, and have
the axes (..., I, 3).
"""

from dataclasses import dataclass

import numpy as np

from seemax.model.arrays import CBS_POWERS, CU, PU, Real
from seemax.model.problem import Problem
from seemax.model.units import LN2

# A point may miss a minimum rate by this much, in bit/s/Hz. That is below what the solvers resolve.
MIN_RATE_TOLERANCE = 1e-9

_PBS_POWERS = slice(PU, PU + 1)  # p alone, with the axis of the powers kept


def within_budgets(problem: Problem, powers: Real) -> Real:
    """A copy of `powers` that keeps C3 and C4. A station that overspends is scaled down."""
    scaled = powers.copy()
    stations = (_PBS_POWERS, problem.pbs_budget_w), (CBS_POWERS, problem.cbs_budget_w)
    for columns, budget_w in stations:
        if any(problem.free[columns]):
            station_w = scaled[..., columns]  # This is a view, so scaling it changes `scaled`.
            total_w = station_w.sum(axis=(-2, -1), keepdims=True)
            station_w *= budget_w / np.maximum(total_w, budget_w)
    return scaled


def rates_and_shortfall(problem: Problem, powers: Real) -> tuple[Real, Real]:
    """The CU's secrecy rate f1 - f2, and the shortfall. Each is in bit/s/Hz, with axes (..., I).

    The shortfall of a subcarrier is how far it misses C1, plus how far it misses C2.
    """
    cu_min_rate, pu_min_rate = problem.min_rates[CU], problem.min_rates[PU]
    cu_rates = problem.gains.secrecy(powers, CU)
    shortfall = np.maximum(cu_min_rate - cu_rates, 0)  # C1

    # A silent PBS has the rate 0, which keeps a minimum rate of 0.
    may_miss_c2 = pu_min_rate > 0 or (pu_min_rate == 0 and powers[..., PU].any())
    if may_miss_c2:
        pu_rates = problem.gains.secrecy(powers, PU)  # g1 - g2
        shortfall += np.maximum(pu_min_rate - pu_rates, 0)  # C2
    return cu_rates, shortfall


@dataclass(frozen=True)
class InnerProblem:
    """Maximise f = the sum of (f1 - f2), less `efficiency` times the consumed power: (16).

    Without an efficiency this is the feasibility problem, which maximises minus the total
    shortfall. The paper has no such problem, because it takes zero for a feasible start.
    """

    problem: Problem
    efficiency: float | None  # the paper's eta

    @property
    def seeks_feasibility(self) -> bool:
        return self.efficiency is None

    @property
    def cost_nats_per_w(self) -> float:
        """What a watt at the CBS takes from the objective."""
        if self.efficiency is None:
            return 0.0
        return LN2 * self.efficiency * self.problem.cost_per_w

    def value(self, powers: Real) -> Real:
        """The objective in bit/s/Hz, which Step 14 computes: (..., I, 3) gives (...)."""
        cu_rates, shortfall = rates_and_shortfall(self.problem, powers)
        return self.value_from_rates(powers, cu_rates, shortfall)

    def value_from_rates(self, powers: Real, cu_rates: Real, shortfall: Real) -> Real:
        """`value`, given the results of `rates_and_shortfall`. An infeasible point has f = -inf."""
        if self.efficiency is None:
            return -shortfall.sum(axis=-1)
        f = cu_rates.sum(axis=-1) - self.efficiency * self.problem.cost(powers)
        is_feasible = shortfall.max(axis=-1) <= MIN_RATE_TOLERANCE
        return np.where(is_feasible, f, -np.inf)
