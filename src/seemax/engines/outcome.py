"""What every engine returns."""

from dataclasses import dataclass

from seemax.model.arrays import Real
from seemax.result import Status


@dataclass(frozen=True)
class Outcome:
    status: Status
    powers: Real | None  # (I, 3): p, s and z of each subcarrier in watts, if any were found
    upper_bound: float | None = None  # on the objective, if one was proved
    history: tuple[float, ...] = ()  # the objective at outer iteration 0, 1, ...
    inner_history: tuple[
        tuple[float, ...], ...
    ] = ()  # the paper's f of Step 14, by outer iteration
    steps: int = 0  # cone programs solved, or nodes explored
    message: str = ""
