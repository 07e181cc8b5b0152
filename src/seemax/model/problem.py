"""Problem (14), in a form that covers every scheme."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seemax.model.arrays import CBS_POWERS, CU, Real
from seemax.model.rates import Gains


@dataclass(frozen=True)
class Problem:
    """Choose the powers (p, s, z) of each subcarrier, for given beams:

        maximise    (sum of R_cc - R_ce) / (fixed_cost + cost_per_w * sum of (s + z))
        subject to  C1: R_cc - R_ce >= min_rates[CU], on each subcarrier
                    C2: R_pp - R_pe >= min_rates[PU], on each subcarrier
                    C3: sum of p <= pbs_budget_w
                    C4: sum of (s + z) <= cbs_budget_w

    The sums run over the subcarriers. Beyond the paper, each power stays in its range, and the CBS
    keeps the interference limit.

    With fixed_cost = P_b and cost_per_w = 1, this is (14). With fixed_cost = 1 and cost_per_w = 0,
    the objective is the secrecy rate. With `AverageEavesdroppers` in the gains, this is (24).
    """

    gains: Gains
    # The lower and upper ends of the range of (p, s, z), axes (I, 3). A fixed power has equal ends.
    lower_w: Real
    upper_w: Real
    pbs_budget_w: float
    cbs_budget_w: float
    min_rates: tuple[float, float]  # (PU, CU) in bit/s/Hz; -inf where the scheme keeps none
    fixed_cost: float
    cost_per_w: float
    # The most that the PU may hear of s and z together, over the noise. `upper_w` already keeps s
    # alone, and z alone, within this interference limit.
    interference_limit: float = np.inf

    @property
    def subcarriers(self) -> int:
        return len(self.gains.direct)

    @cached_property
    def free(self) -> np.ndarray:
        """For each of (p, s, z), whether that power is optimised on some subcarrier."""
        return np.any(self.upper_w > self.lower_w, axis=0)

    def lowest_powers(self) -> Real:
        """The fixed powers, with every free power at zero, axes (I, 3)."""
        return self.lower_w.copy()

    def cost(self, powers: Real) -> Real:
        """The objective's denominator, (12). Powers (..., I, 3) give costs (...)."""
        cbs_power_w = powers[..., CBS_POWERS].sum(axis=(-2, -1))
        return self.fixed_cost + self.cost_per_w * cbs_power_w

    def objective(self, powers: Real) -> float:
        """The objective at the powers (I, 3). Unlike (11), it keeps a negative secrecy rate."""
        secrecy_rate = self.gains.secrecy(powers, CU).sum()
        return float(secrecy_rate / self.cost(powers))
