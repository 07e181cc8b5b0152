"""Problem (14) in a form that covers every scheme."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seemax.model.arrays import CU, Real
from seemax.model.expectation import AverageEavesdroppers
from seemax.model.rates import Gains


@dataclass(frozen=True)
class Problem:
    """Maximise the CU's summed secrecy rate over `fixed_cost + cost_per_w * CBS power`.

    The costs (P_b, 1) give (14), and (1, 0) its numerator.
    """

    gains: Gains
    lower_w: Real  # (I, 3): the limits of (p, s, z), equal for a fixed power
    upper_w: Real
    pbs_budget_w: float
    cbs_budget_w: float
    min_rates: tuple[float, float]  # (PU, CU) in bit/s/Hz; -inf where the scheme keeps none
    fixed_cost: float
    cost_per_w: float
    # The most that the PU may hear of s and z together. `upper_w` has the limit of each alone.
    interference_limit: float = np.inf

    @property
    def subcarriers(self) -> int:
        return len(self.gains.direct)

    @cached_property
    def free(self) -> np.ndarray:
        """Which of (p, s, z) are optimised, on some subcarrier."""
        return np.any(self.upper_w > self.lower_w, axis=0)

    @property
    def has_average_eds(self) -> bool:
        return isinstance(self.gains.eavesdropper, AverageEavesdroppers)

    def lowest_powers(self) -> Real:
        """Every free power at zero, axes (I, 3)."""
        return self.lower_w.copy()

    def cost(self, powers: Real) -> Real:
        """The denominator, (12): (..., I, 3) gives (...)."""
        return self.fixed_cost + self.cost_per_w * powers[..., 1:].sum(axis=(-2, -1))

    def objective(self, powers: Real) -> float:
        return float(self.gains.secrecy(powers, CU).sum() / self.cost(powers))
