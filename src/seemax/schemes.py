"""The built-in schemes, as data.

SEEM is secrecy energy efficiency maximisation, SRM secrecy rate maximisation and EEM energy
efficiency maximisation. ICSI and SCSI are instantaneous and statistical channel state information
about the eavesdropper (ED). AN is artificial noise. PBS and CBS are the primary and the cognitive
base station.
"""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Scheme:
    label: str
    # `efficiency` is the objective of the paper's problem (14), and `rate` is its numerator.
    objective: Literal["efficiency", "rate"] = "efficiency"
    # What the optimiser knows of the ED. With `ignored`, it uses rates, not secrecy rates.
    eavesdropper: Literal["known", "statistical", "ignored"] = "known"
    artificial_noise: bool = True
    # A fixed PBS sends 10 dBm on each subcarrier, or an equal share of its budget if that is less.
    # The primary user's minimum rate (constraint C2) is then not kept.
    pbs_fixed: bool = False
    # A fixed CBS spreads its budget evenly over the subcarriers, and over the signal and the AN.
    # The cognitive user's minimum rate (constraint C1) is then not kept.
    cbs_fixed: bool = False
    # What gives the answer: an engine or fixed powers, a bound, a user's function, or a file.
    kind: Literal["allocation", "bound", "function", "answers"] = "allocation"

    @property
    def optimises(self) -> bool:
        return self.kind == "allocation" and not (self.pbs_fixed and self.cbs_fixed)

    @property
    def serves_any_users(self) -> bool:
        """Whether the scheme runs with several users or antennas, where no engine or bound does."""
        fixes_one_station = self.pbs_fixed != self.cbs_fixed
        return not (self.kind == "bound" or self.eavesdropper == "ignored" or fixes_one_station)


# A scheme's position sets its colour and marker, so new rows go last.
SCHEMES = {
    "icsi_seem": Scheme("ICSI-SEEM (joint)"),
    "scsi_seem": Scheme("SCSI-SEEM", eavesdropper="statistical"),
    "srm": Scheme("SRM", objective="rate"),
    "eem": Scheme("EEM", eavesdropper="ignored", artificial_noise=False),
    "seem_no_an": Scheme("SEEM without AN", artificial_noise=False),
    "cbs_only": Scheme("CBS allocation only", pbs_fixed=True),
    "pbs_only": Scheme("PBS allocation only", cbs_fixed=True),
    "equal": Scheme("Equal allocation", pbs_fixed=True, cbs_fixed=True),
}

# All that an experiment can list without a `methods` entry.
LISTED = SCHEMES | {
    "capacity_bound": Scheme("Upper bound for any beams", kind="bound"),
    "rate_bound": Scheme("Upper bound on the rate, for any beams", objective="rate", kind="bound"),
}
# The measure on which each of these two schemes gives an upper bound.
BOUNDED = {"capacity_bound": "see", "rate_bound": "secrecy_rate"}

FUNCTION = Scheme("Your function", kind="function")
ANSWERS = Scheme("Your allocation", kind="answers")
