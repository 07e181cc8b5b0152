"""What every method returns."""

from collections.abc import Callable
from dataclasses import dataclass

from seemax.engines.outcome import Outcome
from seemax.methods.knowledge import Knowledge
from seemax.model.arrays import Complex, Real
from seemax.model.beams import Beams
from seemax.model.csi_error import Guesses


@dataclass(frozen=True)
class Answer:
    """An allocation, and what the method says about it."""

    powers: Real | None  # (I, 3) in watts, or None without a feasible point
    beams: Beams | None
    outcome: Outcome | None = None  # an engine's report; without one, the scorer sets the status
    objective: float | None = None  # where it is not that of (14)
    # For a method that works on the expectations of (24): the mean of `Reception.secrecy`.
    on_average: Callable[[Real, int], Real] | None = None
    guesses: Guesses | None = None  # of the true channels, to say what it expects
    history: tuple[float, ...] = ()  # a user's own; an engine's is in its outcome
    # The negative eigenvalues of a user's covariances, as precoders. The beams leave them out.
    dropped: tuple[Complex | None, ...] = (None, None, None)
    fault: str = ""  # why it is invalid, where the numbers do not show that
    has_own_beams: bool = False
    warnings: tuple[str, ...] = ()  # about the method, in the same words for every realisation


Method = Callable[[Knowledge], Answer]
