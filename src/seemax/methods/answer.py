"""What every method returns."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from seemax.engines.outcome import Outcome
from seemax.methods.knowledge import Knowledge
from seemax.model.arrays import CU, Complex, Real
from seemax.model.beams import Beams
from seemax.model.csi_error import EdSamples


@dataclass(frozen=True)
class Answer:
    """An allocation, and what the method says about it."""

    powers: Real | None  # (I, 3): p_p, p_s and p_z in watts, or None without a feasible point
    beams: Beams | None
    outcome: Outcome | None = None  # An engine's report. Without one, the scorer sets the status.
    # The value that the scheme maximises. Without one, the scorer takes the objective of (14).
    objective: float | None = None
    # Only a method for statistical knowledge of the EDs has this function. For the powers and a
    # user, PU or CU, it gives the mean secrecy rates of the paper's problem (24).
    on_average: Callable[[Real, int], Real] | None = None
    samples: EdSamples | None = None  # The rates that the method expects are a mean over these.
    history: tuple[float, ...] = ()  # A user's own history. An engine's history is in `outcome`.
    # For each of (p, s, z), the part of a user's covariance that has negative eigenvalues, as a
    # precoder. `beams` leaves that part out.
    dropped: tuple[Complex | None, ...] = (None, None, None)
    design: Real | None = None  # None stands for the default design.
    fault: str = ""  # why the answer is invalid, where its numbers do not show that
    has_own_beams: bool = False  # whether a user's beams differ from the paper's
    warnings: tuple[str, ...] = ()  # about the method, in the same words for every realisation

    def expected_rates(self, powers: Real, known: Knowledge) -> Real:
        """The CUs' secrecy rates in bit/s/Hz, as the method expects them for these `powers`.

        The axes are (I, U), or (samples, I, U) for a method that allows for an estimate's error.
        `known` must have the answer's design.
        """
        assert self.beams is not None
        if self.samples:
            rates = known.reception(self.beams, self.samples).secrecy(powers, CU)
            return rates.mean(axis=0) if self.on_average else rates
        if self.on_average:
            return self.on_average(powers, CU)
        return known.reception(self.beams).secrecy(powers, CU)


def summed_rate(rates: Real) -> float:
    """The numerator of (13): the sum of max(rate, 0) over the axes (I, U).

    For rates with the axes (samples, I, U), it is the mean of that sum over the samples.
    """
    return np.maximum(rates, 0).sum(axis=(-2, -1)).mean()


Method = Callable[[Knowledge], Answer]
