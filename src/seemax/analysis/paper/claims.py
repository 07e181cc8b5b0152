"""The testable statements of the paper's Section V, as data. `verdicts` judges them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

CONSTANT_MARGIN = 0.05
OPTIMAL_MARGIN = 0.01
MEASURES_IN_CLAIMS = ("see", "see_realised", "upper_bound", "cbs_power_w")

# What each figure sweeps, and where its other settings differ from Table III and the defaults.
FIGURES: dict[str, tuple[str, dict[str, float]]] = {
    "fig2": ("cbs_power_dbm", {}),
    "fig3": ("cbs_power_dbm", {}),
    "fig4": ("cbs_power_dbm", {}),
    "fig5": ("pbs_antennas", {"cbs_power_dbm": 20}),
    "fig6": ("cbs_antennas", {"cbs_power_dbm": 20}),
    "fig7": ("subcarriers", {"cbs_power_dbm": 20}),
    "optimality": ("cbs_power_dbm", {}),
}


@dataclass(frozen=True)
class Term:
    """One number a realisation: a scheme's measure at a sweep value."""

    scheme: str
    value: float
    measure: str = "see"  # one of MEASURES_IN_CLAIMS, or `cbs_budget_w`
    certified: bool = False
    start: str = "grid"
    rise_from: float | None = None  # subtract the measure at this sweep value

    @property
    def needs(self) -> list["Term"]:
        """One term for each point that it reads."""
        earlier = [] if self.rise_from is None else [replace(self, value=self.rise_from)]
        return [self, *earlier]


@dataclass(frozen=True)
class Comparison:
    """`term` is above `baseline`, below it, or level with it to within `margin`."""

    term: Term
    relation: Literal["above", "below", "level"]
    baseline: Term
    margin: float = CONSTANT_MARGIN


@dataclass(frozen=True)
class Claim:
    experiment: str
    statement: str
    comparisons: Sequence[Comparison]
    counted: bool = True  # False for a further check, which is not a statement of the paper


_BUDGETS = (20, 25, 30, 35, 40, 45, 50)
_PBS_ANTENNAS = (2, 4, 6, 8, 10, 12)
_CBS_ANTENNAS = (4, 6, 8, 10, 12, 14)
_SUBCARRIERS = (4, 8, 16, 32, 64)
_JOINT, _SCSI = ["icsi_seem"], ["scsi_seem"]
_FIXED_CBS = ["pbs_only", "equal"]
_PARTIAL = ["cbs_only", *_FIXED_CBS]


def _beats(winners: list[str], losers: list[str], values: Sequence[float]) -> list[Comparison]:
    return [
        Comparison(Term(winner, value), "above", Term(loser, value))
        for winner in winners
        for loser in losers
        for value in values
    ]


def _trend(
    schemes: list[str], relation: Literal["above", "below"], values: Sequence[float]
) -> list[Comparison]:
    """Each value against the one before it."""
    return [
        Comparison(Term(scheme, later), relation, Term(scheme, earlier))
        for scheme in schemes
        for earlier, later in pairwise(values)
    ]


def _constant(schemes: list[str], values: Sequence[float]) -> list[Comparison]:
    """Each value against the first."""
    return [
        Comparison(Term(scheme, value), "level", Term(scheme, values[0]))
        for scheme in schemes
        for value in values[1:]
    ]


def _optimal(scheme: str, start: str = "grid") -> list[Comparison]:
    bound = Term(scheme, 40, "upper_bound", certified=True)
    return [Comparison(Term(scheme, 40, start=start), "level", bound, OPTIMAL_MARGIN)]


def _both_measures(statement: str, comparisons: list[Comparison]) -> list[Claim]:
    """The paper judges `scsi_seem` by its expected SEE, (25). The realised one is a check."""

    def realised(term: Term) -> Term:
        return replace(term, measure="see_realised") if term.scheme in _SCSI else term

    again = [replace(c, term=realised(c.term), baseline=realised(c.baseline)) for c in comparisons]
    return [
        Claim("fig3", statement, comparisons),
        Claim("fig3", f"{statement}, by the realised SEE", again, counted=False),
    ]


_FULL_POWER = [
    Comparison(Term(scheme, budget, "cbs_power_w"), "level", Term(scheme, budget, "cbs_budget_w"))
    for scheme in (*_JOINT, *_SCSI, "srm")
    for budget in _BUDGETS[:5]
]
_FASTEST_RISE = [
    Comparison(Term("icsi_seem", 14, rise_from=4), "above", Term(scheme, 14, rise_from=4))
    for scheme in _PARTIAL
]

CLAIMS = [
    Claim(
        "optimality",
        "The algorithm converges to the optimum (Algorithm 1, from the printed zero start)",
        _optimal("icsi_seem", "zero"),
    ),
    Claim("fig2", "Algorithm 1 is optimal from seemax's start", _optimal("icsi_seem"), False),
    Claim("fig2", "Algorithm 2 is optimal from seemax's start", _optimal("scsi_seem"), False),
    Claim(
        "fig3",
        "ICSI-SEEM and SRM improve from 20 to 40 dBm",
        _trend([*_JOINT, "srm"], "above", _BUDGETS[:5]),
    ),
    *_both_measures("SCSI-SEEM improves from 20 to 40 dBm", _trend(_SCSI, "above", _BUDGETS[:5])),
    Claim(
        "fig3", "Up to 40 dBm, both proposed schemes and SRM spend the whole budget", _FULL_POWER
    ),
    Claim("fig3", "ICSI-SEEM is about constant from 40 dBm on", _constant(_JOINT, _BUDGETS[4:])),
    *_both_measures("SCSI-SEEM is about constant from 40 dBm on", _constant(_SCSI, _BUDGETS[4:])),
    Claim("fig3", "SRM falls beyond 40 dBm", _trend(["srm"], "below", _BUDGETS[4:])),
    Claim("fig3", "ICSI-SEEM beats EEM", _beats(_JOINT, ["eem"], _BUDGETS)),
    *_both_measures("SCSI-SEEM beats EEM", _beats(_SCSI, ["eem"], _BUDGETS)),
    *_both_measures("ICSI-SEEM beats SCSI-SEEM", _beats(_JOINT, _SCSI, _BUDGETS)),
    Claim("fig3", "ICSI-SEEM beats SEEM without AN", _beats(_JOINT, ["seem_no_an"], _BUDGETS)),
    Claim(
        "fig3",
        "ICSI-SEEM beats SEEM without AN, from 35 dBm on",
        _beats(_JOINT, ["seem_no_an"], _BUDGETS[3:]),
        counted=False,
    ),
    *_both_measures("SCSI-SEEM beats SEEM without AN", _beats(_SCSI, ["seem_no_an"], _BUDGETS)),
    Claim(
        "fig4",
        "Joint and CBS allocation are about constant from 40 dBm on",
        _constant([*_JOINT, "cbs_only"], _BUDGETS[4:]),
    ),
    Claim(
        "fig4",
        "PBS and equal allocation fall beyond 40 dBm",
        _trend(_FIXED_CBS, "below", _BUDGETS[4:]),
    ),
    Claim("fig4", "Joint allocation beats the other three", _beats(_JOINT, _PARTIAL, _BUDGETS)),
    Claim(
        "fig5",
        "CBS allocation improves with more PBS antennas",
        _trend(["cbs_only"], "above", (2, 12)),
    ),
    Claim(
        "fig5",
        "Joint, PBS and equal allocation level off with many PBS antennas",
        _constant([*_JOINT, *_FIXED_CBS], _PBS_ANTENNAS[3:]),
    ),
    Claim(
        "fig6",
        "Every scheme improves with more CBS antennas",
        _trend([*_JOINT, *_PARTIAL], "above", _CBS_ANTENNAS),
    ),
    Claim("fig6", "Joint allocation gains most from more CBS antennas", _FASTEST_RISE),
    Claim("fig7", "Joint allocation beats the other three", _beats(_JOINT, _PARTIAL, _SUBCARRIERS)),
    Claim(
        "fig7",
        "PBS and equal allocation are about constant in the number of subcarriers",
        _constant(_FIXED_CBS, _SUBCARRIERS),
    ),
    Claim(
        "fig7",
        "Joint and CBS allocation improve with more subcarriers",
        _trend([*_JOINT, "cbs_only"], "above", _SUBCARRIERS),
    ),
    Claim(
        "fig7",
        "CBS allocation beats PBS and equal allocation",
        _beats(["cbs_only"], _FIXED_CBS, _SUBCARRIERS),
    ),
]
