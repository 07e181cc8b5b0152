"""A point is a case at its place in a figure. It has one row of the summary."""

from dataclasses import dataclass, field

from seemax.experiment.cases import Case
from seemax.experiment.method_entries import MethodEntry
from seemax.schemes import BOUNDED

# The two kinds of reference that a curve can be compared with. No file stores these names.
OPTIMUM = "optimum"  # the optimal powers for the curve's beams
BOUND = "bound"  # the upper bound for any transmitter
_MEASURE_OF_OBJECTIVE = {"efficiency": "see", "rate": "secrecy_rate"}


@dataclass(frozen=True)
class Point:
    method: MethodEntry
    case: Case
    value: float  # of the swept setting
    curve: float | str | None  # the value of the setting under `curves`
    target_rate: float  # of its outage
    reference_kind: str = ""  # OPTIMUM or BOUND, if other points are compared with this one
    references: dict[str, int] = field(default_factory=dict)  # its reference's index, for each kind
    number: int = 0  # its place in its experiment, and the index of its rows in the tidy table

    @property
    def is_reference(self) -> bool:
        return bool(self.reference_kind)

    @property
    def built_in(self) -> str | None:
        """The name of the point's built-in scheme, or None for a user's function."""
        return None if self.case.function else self.case.scheme

    @property
    def bounded(self) -> str | None:
        """If the point is an upper bound, the measure that it bounds. Otherwise None."""
        return BOUNDED.get(self.built_in or "")

    def is_a_bound_on(self, measure: str) -> bool:
        return measure.removesuffix("_realised") == self.bounded

    def maximises(self, measure: str) -> bool:
        """Whether the point's objective is `measure`, which is `see` or `secrecy_rate`.

        A user's function is taken to maximise whichever of the two is asked about.
        """
        if self.case.function:
            return True
        row = self.case.row
        return _MEASURE_OF_OBJECTIVE[row.objective] == measure and row.eavesdropper != "ignored"
