"""The default start: the best points of the grid that keep the budgets."""

import numpy as np

from seemax.engines.conic.start.knapsack import Knapsack
from seemax.engines.conic.start.power_grid import grid_powers
from seemax.model.arrays import CBS_POWERS, CU, PU, Real
from seemax.model.problem import Problem

# With very few subcarriers, a wrong local optimum costs much, and a fine grid costs little.
_FEW_SUBCARRIERS, _DENSITY_FOR_FEW = 2, 3
_RATES_AT_ONCE = 12_000  # This keeps the memory small when there are many subcarriers.
# Rounding must not take fixed powers that add up to a budget above that budget.
_ROUNDING = 1e-14

# Missing a minimum rate must cost more than a subcarrier could gain by it. So a complete miss costs
# these bits, plus this many times the CU's largest rate there. A near miss costs this share of it.
_PENALTY_BITS = 10
_PENALTY_PER_RATE = 4
_NEAR_MISS_SHARE = 0.05


def usual_density(problem: Problem) -> int:
    return _DENSITY_FOR_FEW if problem.subcarriers <= _FEW_SUBCARRIERS else 1


class GridStart:
    """The rates on the grid. They are computed once, and serve for every efficiency."""

    def __init__(self, problem: Problem, density: int) -> None:
        self.problem = problem
        self.grid = grid_powers(problem, density)  # (PBS level, CBS level, AN share, 3)
        pbs_w = self.grid[:, 0, 0, PU]
        self.cbs_w = self.grid[0, :, 0, CBS_POWERS].sum(axis=-1)
        self.pbs_shares = pbs_w / problem.pbs_budget_w * (1 - _ROUNDING)
        self.cbs_shares = self.cbs_w / problem.cbs_budget_w * (1 - _ROUNDING)
        self.rates, self.best_an_share = self._rates_with_the_best_an_share()

    def point(self, efficiency: float) -> Real:
        """A good point (I, 3) for (16). It keeps minimum rates of 0, and may miss higher ones."""
        values = self.rates - efficiency * self.problem.cost_per_w * self.cbs_w
        levels = Knapsack(values, self.pbs_shares, self.cbs_shares).solve()
        subcarriers = np.arange(self.problem.subcarriers)
        an_share = self.best_an_share[subcarriers, levels.pbs, levels.cbs]
        return self.grid[levels.pbs, levels.cbs, an_share]

    def _rates_with_the_best_an_share(self) -> tuple[Real, np.ndarray]:
        """The best rate and the index of its AN share, each with axes (I, PBS level, CBS level).

        The AN share changes neither the cost nor a budget, so its best value is always the same.
        """
        pbs_levels, cbs_levels, an_shares, _ = self.grid.shape
        rates_per_pbs_level = cbs_levels * an_shares * self.problem.subcarriers
        levels_at_once = max(1, _RATES_AT_ONCE // rates_per_pbs_level)

        best_rates, best_shares = [], []
        for first in range(0, pbs_levels, levels_at_once):
            points = self.grid[first : first + levels_at_once]
            rates = self._penalised_rates(points[..., None, :])  # (PBS, CBS, AN share, I)
            best_rates.append(rates.max(axis=2))
            best_shares.append(rates.argmax(axis=2))
        subcarriers_first = (2, 0, 1)
        return (
            np.concatenate(best_rates).transpose(subcarriers_first).copy(),
            np.concatenate(best_shares).transpose(subcarriers_first),
        )

    def _penalised_rates(self, points: Real) -> Real:
        """The CU's secrecy rate less the penalties for C1 and C2: (..., 1, 3) gives (..., I)."""
        gains, min_rates = self.problem.gains, self.problem.min_rates
        largest_rate = np.log2(1 + gains.direct[:, CU] * self.problem.cbs_budget_w)
        miss_bits = _PENALTY_BITS + _PENALTY_PER_RATE * largest_rate

        cu_rates = gains.secrecy(points, CU)
        rates = cu_rates - _penalty(cu_rates, min_rates[CU], miss_bits)
        if min_rates[PU] > -np.inf:
            rates -= _penalty(gains.secrecy(points, PU), min_rates[PU], miss_bits)
        return rates


def _penalty(rates: Real, min_rate: float, miss_bits: Real) -> Real:
    """What a point loses for missing a minimum rate, in bit/s/Hz.

    Silence keeps a minimum rate of 0, so a point that misses it is forbidden. The powers that keep
    a higher minimum rate may lie between the grid's points, so a near miss is only penalised.
    """
    if min_rate > 0:
        penalty = miss_bits * (1 + _NEAR_MISS_SHARE - rates / min_rate)
        return np.where(rates < min_rate, penalty, 0)
    return np.where(rates < min_rate, np.inf, 0)
