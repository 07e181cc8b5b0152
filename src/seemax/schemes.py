"""The built-in schemes, as data.

SEEM is secrecy energy efficiency maximisation, SRM secrecy rate maximisation and EEM energy
efficiency maximisation. ICSI and SCSI are instantaneous and statistical channel state information
about the eavesdropper (ED). AN is artificial noise.
"""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Scheme:
    label: str
    # `efficiency` is (14), and `rate` its numerator.
    objective: Literal["efficiency", "rate"] = "efficiency"
    # What the optimiser knows of the ED. With `ignored` it works on the plain rates.
    eavesdropper: Literal["known", "statistical", "ignored"] = "known"
    artificial_noise: bool = True
    # A fixed PBS sends 10 dBm a subcarrier, or budget / I if that is less. C2 is not kept.
    pbs_fixed: bool = False
    # A fixed CBS spreads its budget evenly over subcarriers, signal and AN. C1 is not kept.
    cbs_fixed: bool = False
    # What gives the answer: an engine or fixed powers, a bound, a user's function, or a file.
    kind: Literal["allocation", "bound", "function", "answers"] = "allocation"

    @property
    def optimises(self) -> bool:
        return self.kind == "allocation" and not (self.pbs_fixed and self.cbs_fixed)

    @property
    def serves_any_users(self) -> bool:
        """Whether it runs with several users or antennas. The others need an engine or a bound."""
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
# The measure that each bound limits.
BOUNDED = {"capacity_bound": "see", "rate_bound": "secrecy_rate"}

FUNCTION = Scheme("Your function", kind="function")
ANSWERS = Scheme("Your allocation", kind="answers")
