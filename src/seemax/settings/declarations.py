"""Every setting, declared once: its default, range, meaning, label and the cases that use it.

Validation, the digests of results, warnings about idle settings, axis labels, legends and the
table in config/README.md all follow from these declarations.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from enum import Enum
from typing import Any

from seemax.model.links import OF_THE_PRIMARY_NETWORK
from seemax.model.power import PowerModel
from seemax.model.propagation import path_gain, thermal_noise_w
from seemax.model.units import ratio, watts

# The most antennas of all cognitive users together. Scoring and the search slow down as its square.
MOST_CU_ROWS = 64


class Scope(Enum):
    """Where a setting can change a result. Each value completes "It applies to ..."."""

    ALWAYS = "everything"
    JOBS = "all methods of an experiment alike"
    OUTAGE = "the outage alone, so a run with a new value reuses the stored results"
    DRAWN = "channels that seemax draws"
    ED_DISTANCE = "channels that seemax draws, and scsi_seem if ed_mean_gain is distance"
    THERMAL = "runs without noise_power_w"
    BANDWIDTH = "runs without noise_power_w, and runs with delay_spread_ns"
    ALLOCATING = "every scheme except capacity_bound and rate_bound"
    KNOWING = "methods that know the eavesdropper's channel"
    AIMED_SIGNALS = "the built-in schemes except eem. For scsi_seem, only covariance has an effect"
    DESIGNING = "schemes that search their beams, on channels that follow from a design"
    AIMED_NOISE = "methods with artificial noise. For scsi_seem, only isotropic has an effect"
    MEAN_GAIN = "scsi_seem, and the size of the error that ed_csi_error adds"
    OPTIMISED = "schemes that optimise, if there is one cognitive user with one antenna"
    CONIC = "schemes that run on the conic engine"
    GLOBAL = "schemes that run on the global engine"

    @property
    def reaches_methods(self) -> bool:
        return self not in (Scope.JOBS, Scope.OUTAGE)


@dataclass(frozen=True)
class About:
    """A setting's declaration, apart from its name and default."""

    label: str  # for an axis or a legend, without the unit
    meaning: str
    scope: Scope = Scope.ALWAYS
    unit: str = ""
    symbol: str = ""  # in TeX
    whole: bool = False
    least: float = 0
    most: float = 1
    above_least: bool = False  # `least` itself is not allowed
    below_most: bool = False
    choices: Mapping[str, str] = field(default_factory=dict)  # each with its words for a legend
    shapes_fading: bool = False  # another value needs another block of channels
    of_primary: bool = False  # it has no effect without the primary network


def _setting(
    default: Any, label: str, meaning: str, scope: Scope = Scope.ALWAYS, **more: Any
) -> Any:
    about = About(label, meaning, scope, whole=type(default) is int, **more)
    return field(default=default, metadata={"about": about})


def _size(default: int, label: str, meaning: str, symbol: str, most: int = 256) -> Any:
    return _setting(default, label, meaning, symbol=symbol, least=1, most=most, shapes_fading=True)


def _power(default_dbm: float, label: str, meaning: str, **more: Any) -> Any:
    return _setting(default_dbm, label, meaning, unit="dBm", least=-60, most=90, **more)


def _minimum_rate(user: str) -> Any:
    who = "each CU" if user == "CU" else "the PU"
    meaning = f"The minimum secrecy rate that {who} must get on every subcarrier"
    return _setting(
        0.0,
        f"Minimum {user} secrecy rate",
        meaning,
        Scope.ALLOCATING,
        unit="bit/s/Hz",
        most=100,
        of_primary=user == "PU",
    )


def _distance(ends: str, scope: Scope = Scope.DRAWN) -> Any:
    meaning = f"The distance from {ends}. If it is unset, `distance_m` is used"
    of_primary = "PBS" in ends or "PU" in ends
    return _setting(
        None,
        f"Distance from {ends}",
        meaning,
        scope,
        unit="m",
        least=1,
        most=1e6,
        of_primary=of_primary,
    )


@dataclass(frozen=True)
class Settings:
    """The defaults are the paper's. `reading.read_settings` checks what a user typed."""

    realisations: int = _setting(
        100,
        "Realisations",
        "How many times the channels are drawn. Each method is run on every draw",
        Scope.JOBS,
        least=1,
        most=1_000_000,
    )
    seed: int = _setting(
        2018, "Seed", "The seed of all random numbers", most=2**63 - 1, shapes_fading=True
    )
    seeds_per_job: int = _setting(
        100,
        "Realisations in one job",
        "The number of realisations in one job. This number never changes a result",
        Scope.JOBS,
        least=1,
        most=1_000_000,
    )

    subcarriers: int = _size(8, "Subcarriers", "The number of subcarriers", "I", most=8192)
    pbs_antennas: int = _size(4, "PBS antennas", "The number of antennas of the PBS", "N_P")
    cbs_antennas: int = _size(4, "CBS antennas", "The number of antennas of the CBS", "N_C")
    cognitive_users: int = _size(
        1,
        "Cognitive users",
        "The number of [CUs](../docs/explanation/users.md). The CBS sends each CU its own message",
        "U",
        most=MOST_CU_ROWS,
    )
    cu_antennas: int = _size(
        1, "CU antennas", "The number of antennas of each CU", "N_U", most=MOST_CU_ROWS
    )
    ed_antennas: int = _size(
        3, "Eavesdropper antennas", "The number of antennas of each eavesdropper", "N_E"
    )
    eavesdroppers: int = _size(
        1,
        "Eavesdroppers",
        "The number of [eavesdroppers](../docs/explanation/model.md#several-eavesdroppers). "
        "They do not cooperate",
        "K",
    )
    primary_network: bool = _setting(
        True,
        "Primary network",
        "With `false` there is no PBS and no PU, which leaves "
        "[a plain wiretap channel](../docs/explanation/model.md#without-the-primary-network)",
        choices={"true": "with the primary network", "false": "no primary network"},
    )

    pbs_power_dbm: float = _power(
        30.0,
        "PBS power budget",
        "The most power that the PBS may radiate, summed over the subcarriers",
        of_primary=True,
    )
    cbs_power_dbm: float = _power(
        40.0,
        "CBS power budget",
        "The most power that the CBS may radiate, summed over the subcarriers",
    )
    circuit_power_dbm: float = _power(
        40.0,
        "Circuit power",
        "The power that the CBS consumes even if it sends nothing (the paper's P_b)",
    )
    circuit_power_per_antenna_w: float = _setting(
        0.0,
        "Circuit power per antenna",
        "The power that each antenna of the CBS consumes, in addition to `circuit_power_dbm`",
        unit="W",
        most=1e6,
    )
    amplifier_efficiency: float = _setting(
        1.0,
        "Amplifier efficiency",
        "The efficiency of the CBS's amplifier. At 0.5, the amplifier consumes 2 W to radiate 1 W",
        least=1e-6,
    )
    cu_min_rate: float = _minimum_rate("CU")
    pu_min_rate: float = _minimum_rate("PU")
    pu_interference_limit_db: float | None = _setting(
        None,
        "Interference limit at the PU",
        "The most power that the PU may receive from the CBS on each subcarrier, relative to the "
        "noise power. If it is unset, there is no interference limit",
        Scope.ALWAYS,
        unit="dB",
        least=-100,
        most=200,
        of_primary=True,
    )
    target_rate: float = _setting(
        0.0,
        "Target secrecy rate",
        "A realisation is in outage if its secrecy rate, summed over the subcarriers, is below "
        "this target or is 0",
        Scope.OUTAGE,
        unit="bit/s/Hz",
        most=1e6,
    )

    distance_m: float = _setting(
        500.0,
        "Length of every link",
        "The length of every link whose own distance, such as `distance_ce_m`, is unset",
        Scope.ED_DISTANCE,
        unit="m",
        least=1,
        most=1e6,
    )
    distance_pp_m: float | None = _distance("PBS to PU")
    distance_pc_m: float | None = _distance("PBS to CU")
    distance_pe_m: float | None = _distance("PBS to eavesdropper", Scope.ED_DISTANCE)
    distance_cp_m: float | None = _distance("CBS to PU")
    distance_cc_m: float | None = _distance("CBS to CU")
    distance_ce_m: float | None = _distance("CBS to eavesdropper", Scope.ED_DISTANCE)
    bandwidth_hz: float = _setting(
        1e7,
        "Bandwidth",
        "The bandwidth of one subcarrier, which is also the spacing of the subcarriers",
        Scope.BANDWIDTH,
        unit="Hz",
        least=1,
        most=1e12,
    )
    noise_density_dbm_hz: float = _setting(
        -174.0,
        "Noise density",
        "The noise density N_0. The noise power on a subcarrier is N_0 times `bandwidth_hz`",
        Scope.THERMAL,
        unit="dBm/Hz",
        least=-220,
        most=60,
    )
    noise_power_w: float | None = _setting(
        None,
        "Noise power",
        "The noise power on a subcarrier. If it is set, it replaces N_0 times `bandwidth_hz`",
        unit="W",
        least=1e-25,
        most=1e15,
    )

    rice_k: float = _setting(
        0.0,
        "Rice factor",
        "The Rice factor: the power of the line of sight divided by the scattered power. It is "
        "not in dB. 0 gives Rayleigh fading",
        Scope.DRAWN,
        symbol="K",
        most=1e12,
        shapes_fading=True,
    )
    antenna_correlation: float = _setting(
        0.0,
        "Antenna correlation",
        "The correlation r of the fading at neighbouring antennas. Antennas that are k places "
        "apart have the correlation r^k",
        Scope.DRAWN,
        shapes_fading=True,
    )
    delay_spread_ns: float | None = _setting(
        None,
        "RMS delay spread",
        "The root mean square delay spread of an exponential delay profile. If it is unset, the "
        "subcarriers fade independently",
        Scope.DRAWN,
        unit="ns",
        most=1e9,
        shapes_fading=True,
    )

    ed_csi_error: float = _setting(
        0.0,
        "Eavesdropper CSI error",
        "The share e of error in the transmitter's [estimate](../docs/explanation/csi-error.md) of "
        "the eavesdropper's channels. The estimate of h is sqrt(1 - e) h + sqrt(e) n, with a "
        "random n. At 0 the estimate is exact, and at 1 it is pure error",
        Scope.KNOWING,
    )
    ed_mean_gain: str = _setting(
        "distance",
        "Eavesdropper's mean gain",
        "Where the eavesdropper's mean power gains come from. With `distance`, they follow from "
        "the distances, unless [your own channels]"
        "(../docs/reference/channels.md#the-eavesdroppers-mean-gains) state them. With `channels`, "
        "they are each realisation's mean over its subcarriers and antennas",
        Scope.MEAN_GAIN,
        choices={"distance": "mean gain by distance", "channels": "mean gain as measured"},
    )
    beams: str = _setting(
        "paper",
        "Beams",
        "How the [beams](../docs/explanation/beams.md) are chosen. With `paper`, each signal "
        "points at its user. With `secrecy`, a search finds better beams for the signals. With "
        "`covariance`, the search also shapes the covariance of the artificial noise",
        Scope.AIMED_SIGNALS,
        choices={
            "paper": "the paper's beams",
            "secrecy": "secrecy beams",
            "covariance": "searched covariances",
        },
    )
    an_beam: str = _setting(
        "paper",
        "Artificial noise beam",
        "The [beam](../docs/explanation/model.md#beams) of the artificial noise, which no user "
        "hears. With `paper`, it aims at a random mix of the eavesdropper's antennas. With "
        "`aligned`, it aims where the eavesdropper hears the signal. With `isotropic`, it spreads "
        "evenly",
        Scope.AIMED_NOISE,
        choices={
            "paper": "the paper's noise beam",
            "aligned": "aligned noise beam",
            "isotropic": "isotropic noise",
        },
    )

    design: str = _setting(
        "fixed",
        "Design",
        "How a [design](../docs/explanation/designs.md), such as the phases of a reflecting "
        "surface, is chosen. With `fixed`, the channel model's default design is kept. With "
        "`search`, the design is searched together with the beams",
        Scope.DESIGNING,
        choices={"fixed": "the default design", "search": "searched design"},
    )

    engine: str = _setting(
        "conic",
        "Engine",
        "What finds the powers. The [`conic`](../docs/explanation/conic-engine.md) engine is the "
        "paper's local algorithm. The [`global`](../docs/explanation/global-engine.md) engine "
        "finds the optimal powers for the beams, with a proof",
        Scope.OPTIMISED,
        choices={"conic": "local method", "global": "certified optimal powers"},
    )
    solver: str = _setting(
        "clarabel",
        "Solver",
        "The cone solver that is tried first. If it fails on a step, the others are tried",
        Scope.CONIC,
        choices={"clarabel": "Clarabel", "ecos": "ECOS", "scs": "SCS"},
    )
    start: str = _setting(
        "grid",
        "Start",
        "The starting point. With `grid`, it is picked from a coarse grid of powers. With `zero`, "
        "it is zero power, as in the paper",
        Scope.CONIC,
        choices={"grid": "seemax's grid start", "zero": "the paper's zero start"},
    )
    tolerance: float = _setting(
        1e-3,
        "Tolerance",
        "The inner and the outer loop each stop when the relative change of their objective is "
        "at most this value",
        Scope.CONIC,
        above_least=True,
        below_most=True,
    )
    max_iterations: int = _setting(
        100,
        "Iteration limit",
        "The largest number of iterations of the inner loop, and of the outer loop",
        Scope.CONIC,
        least=1,
        most=100_000,
    )
    gap: float = _setting(
        1e-3,
        "Optimality gap",
        "The engine stops when its answer is within this relative distance of its upper bound. "
        "0.001 means 0.1%",
        Scope.GLOBAL,
        least=1e-7,
        below_most=True,
    )
    max_nodes: int = _setting(
        5000,
        "Node limit",
        "The largest number of nodes that the engine examines in its branch-and-bound tree",
        Scope.GLOBAL,
        least=1,
        most=10_000_000,
    )

    @property
    def noise_w(self) -> float:
        return self.noise_power_w or thermal_noise_w(self.noise_density_dbm_hz, self.bandwidth_hz)

    @property
    def pbs_budget_w(self) -> float:
        return watts(self.pbs_power_dbm)

    @property
    def cbs_budget_w(self) -> float:
        return watts(self.cbs_power_dbm)

    @property
    def pu_interference_limit(self) -> float | None:
        limit_db = self.pu_interference_limit_db
        return None if limit_db is None else ratio(limit_db)

    @property
    def power_model(self) -> PowerModel:
        return PowerModel(
            watts(self.circuit_power_dbm),
            self.circuit_power_per_antenna_w,
            self.cbs_antennas,
            self.amplifier_efficiency,
        )

    @property
    def departs_from_paper(self) -> bool:
        """Whether what a scheme assumes about the channels can be wrong."""
        is_rayleigh = not (self.rice_k or self.antenna_correlation) and self.delay_spread_ns is None
        return not is_rayleigh or self.ed_csi_error > 0

    def link_distance_m(self, link: str) -> float:
        """The length of a link such as `h_ce`."""
        return getattr(self, f"distance_{link.removeprefix('h_')}_m") or self.distance_m

    def link_gain(self, link: str) -> float:
        """The mean power gain that a link's length gives."""
        return path_gain(self.link_distance_m(link)) if link not in self.absent else 0.0

    @property
    def cu_rows(self) -> int:
        """U N_U. The engines and the bounds need it to be 1."""
        return self.cognitive_users * self.cu_antennas

    @property
    def users_antennas(self) -> int:
        """Artificial noise that no user hears needs more CBS antennas than this."""
        return self.cu_rows + 1 if self.primary_network else self.cu_rows

    @property
    def absent(self) -> tuple[str, ...]:
        """The arrays of the channels that are zero, whatever a file or a channel model gives."""
        return () if self.primary_network else OF_THE_PRIMARY_NETWORK

    def sizes(self) -> dict[str, int]:
        return {name: getattr(self, name) for name in (*SIZES, "eavesdroppers", *CU_SIZES)}

    def fading(self) -> dict[str, Any]:
        """All that a block of unit-variance channels depends on."""
        names = [name for name, about in ABOUT.items() if about.shapes_fading]
        if self.delay_spread_ns is not None:
            names.append("bandwidth_hz")
        return {name: getattr(self, name) for name in names}

    def engine_options(self) -> dict[str, Any]:
        scope = Scope.CONIC if self.engine == "conic" else Scope.GLOBAL
        return {name: getattr(self, name) for name, about in ABOUT.items() if about.scope is scope}


ABOUT: dict[str, About] = {entry.name: entry.metadata["about"] for entry in fields(Settings)}
SIZES = ("subcarriers", "pbs_antennas", "cbs_antennas", "ed_antennas")
CU_SIZES = ("cognitive_users", "cu_antennas")
# These came after users could name their measures, so a measure keeps such a name.
LATEST_SETTINGS = (*CU_SIZES, "design")
# These came after users could name their functions' options, so an option wins over each.
LATER_SETTINGS = (
    "eavesdroppers",
    "pu_interference_limit_db",
    "target_rate",
    "primary_network",
    *LATEST_SETTINGS,
)
ENGINE_SETTINGS = tuple(
    name
    for name, about in ABOUT.items()
    if about.scope in (Scope.OPTIMISED, Scope.CONIC, Scope.GLOBAL)
)
