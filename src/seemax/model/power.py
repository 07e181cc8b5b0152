"""What the cognitive base station consumes."""

from typing import NamedTuple


class PowerModel(NamedTuple):
    """The consumed power is

        (sum of s + z) / amplifier_efficiency + base_w + antennas * per_antenna_w + extra_w.

    With an ideal amplifier, no power per antenna and no extra power, this is P_tot of (12).
    """

    base_w: float  # P_b
    per_antenna_w: float
    antennas: int
    amplifier_efficiency: float
    extra_w: float = 0.0  # what a design consumes, such as the elements of a reflecting surface

    @property
    def circuit_w(self) -> float:
        """What the station consumes when it sends nothing."""
        return self.base_w + self.antennas * self.per_antenna_w + self.extra_w

    @property
    def costs(self) -> tuple[float, float]:
        """`consumed_w` as a fixed cost and a cost for each radiated watt."""
        return self.circuit_w, 1 / self.amplifier_efficiency

    def consumed_w(self, radiated_w: float) -> float:
        return radiated_w / self.amplifier_efficiency + self.circuit_w
