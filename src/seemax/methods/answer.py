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

    powers: Real | None  # (I, 3) in watts, or None without a feasible point
    beams: Beams | None
    outcome: Outcome | None = None  # an engine's report; without one, the scorer sets the status
    objective: float | None = None  # where it is not that of (14)
    # For a method that works on the expectations of (24): the mean of `Reception.secrecy`.
    on_average: Callable[[Real, int], Real] | None = None
    samples: EdSamples | None = None  # of the true channels, to say what it expects
    history: tuple[float, ...] = ()  # a user's own; an engine's is in its outcome
    # The negative eigenvalues of a user's covariances, as precoders. The beams leave them out.
    dropped: tuple[Complex | None, ...] = (None, None, None)
    design: Real | None = None  # None for the default one
    fault: str = ""  # why it is invalid, where the numbers do not show that
    has_own_beams: bool = False
    warnings: tuple[str, ...] = ()  # about the method, in the same words for every realisation

    def expected_rates(self, powers: Real, known: Knowledge) -> Real:
        """The CUs' secrecy rates as the method expects them: (I, U), or (samples, I, U).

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
    """The numerator of (13) for the rates (I, U), or its mean for the rates (samples, I, U)."""
    return np.maximum(rates, 0).sum(axis=(-2, -1)).mean()


Method = Callable[[Knowledge], Answer]
