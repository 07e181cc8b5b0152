"""The testable statements of the paper's Section V, as data. verdicts.py judges them.

A `Claim` is a list of `Comparison`s, and each comparison has two `Term`s. For example, the claim
"ICSI-SEEM beats EEM" of Fig. 3 has one comparison for each power budget. At 20 dBm it is

    Comparison(Term("icsi_seem", 20), "above", Term("eem", 20))
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal, NamedTuple

# The paper's words have no numbers, so these two margins are our reading of them.
CONSTANT_MARGIN = 0.05  # "about constant" is within this share
OPTIMAL_MARGIN = 0.01  # "the optimum" is within this share of the certified upper bound
MEASURES_IN_CLAIMS = ("see", "see_realised", "upper_bound", "cbs_power_w")


class PaperFigure(NamedTuple):
    swept: str  # the setting that it sweeps
    fixed: dict[str, float]  # its other settings, where they differ from Table III and the defaults


# By the name of the experiment in config/config.yaml.
FIGURES = {
    "fig2": PaperFigure(swept="cbs_power_dbm", fixed={}),
    "fig3": PaperFigure(swept="cbs_power_dbm", fixed={}),
    "fig4": PaperFigure(swept="cbs_power_dbm", fixed={}),
    "fig5": PaperFigure(swept="pbs_antennas", fixed={"cbs_power_dbm": 20}),
    "fig6": PaperFigure(swept="cbs_antennas", fixed={"cbs_power_dbm": 20}),
    "fig7": PaperFigure(swept="subcarriers", fixed={"cbs_power_dbm": 20}),
    "optimality": PaperFigure(swept="cbs_power_dbm", fixed={}),
}


@dataclass(frozen=True)
class Term:
    """One side of a comparison: a scheme's measure at one value of the swept setting.

    A term has one number for each realisation.
    """

    scheme: str
    value: float  # of the swept setting
    measure: str = "see"  # one of MEASURES_IN_CLAIMS, or `cbs_budget_w`
    certified: bool = False  # whether it is the global engine's result for the scheme's problem
    start: str = "grid"  # the starting point of the paper's algorithm
    rise_from: float | None = None  # The measure at this swept value is subtracted.

    @property
    def needs(self) -> list["Term"]:
        """One term for each point that this term reads. A rise reads two points."""
        if self.rise_from is None:
            return [self]
        return [self, replace(self, value=self.rise_from)]


@dataclass(frozen=True)
class Comparison:
    """`term` is above `baseline`, below it, or level with it to within `margin`."""

    term: Term
    relation: Literal["above", "below", "level"]
    baseline: Term
    margin: float = CONSTANT_MARGIN


@dataclass(frozen=True)
class Claim:
    """A statement that holds if all its comparisons hold."""

    experiment: str  # a key of FIGURES
    statement: str
    comparisons: Sequence[Comparison]
    counted: bool = True  # False for a further check, which is not a statement of the paper


# The swept values that the claims are about.
_ALL_BUDGETS_DBM = (20, 25, 30, 35, 40, 45, 50)
_UP_TO_40_DBM = (20, 25, 30, 35, 40)
_FROM_35_DBM = (35, 40, 45, 50)
_FROM_40_DBM = (40, 45, 50)
_FIG2_BUDGET_DBM = 40
_FEWEST_AND_MOST_PBS_ANTENNAS = (2, 12)
_MANY_PBS_ANTENNAS = (8, 10, 12)
_CBS_ANTENNAS = (4, 6, 8, 10, 12, 14)
_SUBCARRIERS = (4, 8, 16, 32, 64)

# The groups of schemes that the claims are about.
_JOINT = ["icsi_seem"]  # Figs. 4 to 7 call this scheme the joint allocation.
_SCSI = ["scsi_seem"]
_FIXED_CBS = ["pbs_only", "equal"]  # These two do not optimise the CBS's powers.
_NOT_JOINT = ["cbs_only", *_FIXED_CBS]


def _beats(winners: list[str], losers: list[str], values: Sequence[float]) -> list[Comparison]:
    """Each winner is above each loser, at each swept value."""
    return [
        Comparison(Term(winner, value), "above", Term(loser, value))
        for winner in winners
        for loser in losers
        for value in values
    ]


def _rises(schemes: list[str], values: Sequence[float]) -> list[Comparison]:
    """At each swept value, each scheme is above its own result at the value before."""
    return [
        Comparison(Term(scheme, later), "above", Term(scheme, earlier))
        for scheme in schemes
        for earlier, later in pairwise(values)
    ]


def _falls(schemes: list[str], values: Sequence[float]) -> list[Comparison]:
    """At each swept value, each scheme is below its own result at the value before."""
    return [replace(comparison, relation="below") for comparison in _rises(schemes, values)]


def _stays_constant(schemes: list[str], values: Sequence[float]) -> list[Comparison]:
    """At each swept value, each scheme is level with its own result at the first value."""
    first, *later_values = values
    return [
        Comparison(Term(scheme, later), "level", Term(scheme, first))
        for scheme in schemes
        for later in later_values
    ]


def _is_optimal(scheme: str, start: str) -> list[Comparison]:
    """From this start, the paper's algorithm ends level with the certified upper bound."""
    reached = Term(scheme, _FIG2_BUDGET_DBM, start=start)
    bound = Term(scheme, _FIG2_BUDGET_DBM, "upper_bound", certified=True)
    return [Comparison(reached, "level", bound, OPTIMAL_MARGIN)]


def _spends_the_budget(schemes: list[str], budgets_dbm: Sequence[float]) -> list[Comparison]:
    """At each budget, the power that each scheme's CBS sends is level with that budget."""
    comparisons = []
    for scheme in schemes:
        for budget_dbm in budgets_dbm:
            spent = Term(scheme, budget_dbm, "cbs_power_w")
            allowed = Term(scheme, budget_dbm, "cbs_budget_w")
            comparisons.append(Comparison(spent, "level", allowed))
    return comparisons


def _rises_most(winner: str, losers: list[str], values: Sequence[float]) -> list[Comparison]:
    """From the first swept value to the last, the winner rises by more than each loser."""
    first, *_, last = values
    winners_rise = Term(winner, last, rise_from=first)
    return [
        Comparison(winners_rise, "above", Term(loser, last, rise_from=first)) for loser in losers
    ]


def _both_measures(statement: str, comparisons: list[Comparison]) -> list[Claim]:
    """Two claims of Fig. 3, for a statement about `scsi_seem`.

    The paper judges that scheme by its expected SEE, (25), and so does the first claim. The second
    claim is a further check, which takes the SEE that the scheme realises on the true channels.
    """

    def realised(term: Term) -> Term:
        return replace(term, measure="see_realised") if term.scheme in _SCSI else term

    by_realised_see = [
        replace(comparison, term=realised(comparison.term), baseline=realised(comparison.baseline))
        for comparison in comparisons
    ]
    return [
        Claim("fig3", statement, comparisons),
        Claim("fig3", f"{statement}, by the realised SEE", by_realised_see, counted=False),
    ]


CLAIMS = [
    Claim(
        "optimality",
        "The algorithm converges to the optimum (Algorithm 1, from the printed zero start)",
        _is_optimal("icsi_seem", start="zero"),
    ),
    Claim(
        "fig2",
        "Algorithm 1 is optimal from seemax's start",
        _is_optimal("icsi_seem", start="grid"),
        counted=False,
    ),
    Claim(
        "fig2",
        "Algorithm 2 is optimal from seemax's start",
        _is_optimal("scsi_seem", start="grid"),
        counted=False,
    ),
    Claim(
        "fig3",
        "ICSI-SEEM and SRM improve from 20 to 40 dBm",
        _rises([*_JOINT, "srm"], _UP_TO_40_DBM),
    ),
    *_both_measures("SCSI-SEEM improves from 20 to 40 dBm", _rises(_SCSI, _UP_TO_40_DBM)),
    Claim(
        "fig3",
        "Up to 40 dBm, both proposed schemes and SRM spend the whole budget",
        _spends_the_budget([*_JOINT, *_SCSI, "srm"], _UP_TO_40_DBM),
    ),
    Claim(
        "fig3", "ICSI-SEEM is about constant from 40 dBm on", _stays_constant(_JOINT, _FROM_40_DBM)
    ),
    *_both_measures(
        "SCSI-SEEM is about constant from 40 dBm on", _stays_constant(_SCSI, _FROM_40_DBM)
    ),
    Claim("fig3", "SRM falls beyond 40 dBm", _falls(["srm"], _FROM_40_DBM)),
    Claim("fig3", "ICSI-SEEM beats EEM", _beats(_JOINT, ["eem"], _ALL_BUDGETS_DBM)),
    *_both_measures("SCSI-SEEM beats EEM", _beats(_SCSI, ["eem"], _ALL_BUDGETS_DBM)),
    *_both_measures("ICSI-SEEM beats SCSI-SEEM", _beats(_JOINT, _SCSI, _ALL_BUDGETS_DBM)),
    Claim(
        "fig3", "ICSI-SEEM beats SEEM without AN", _beats(_JOINT, ["seem_no_an"], _ALL_BUDGETS_DBM)
    ),
    Claim(
        "fig3",
        "ICSI-SEEM beats SEEM without AN, from 35 dBm on",
        _beats(_JOINT, ["seem_no_an"], _FROM_35_DBM),
        counted=False,
    ),
    *_both_measures(
        "SCSI-SEEM beats SEEM without AN", _beats(_SCSI, ["seem_no_an"], _ALL_BUDGETS_DBM)
    ),
    Claim(
        "fig4",
        "Joint and CBS allocation are about constant from 40 dBm on",
        _stays_constant([*_JOINT, "cbs_only"], _FROM_40_DBM),
    ),
    Claim(
        "fig4",
        "PBS and equal allocation fall beyond 40 dBm",
        _falls(_FIXED_CBS, _FROM_40_DBM),
    ),
    Claim(
        "fig4",
        "Joint allocation beats the other three",
        _beats(_JOINT, _NOT_JOINT, _ALL_BUDGETS_DBM),
    ),
    Claim(
        "fig5",
        "CBS allocation improves with more PBS antennas",
        _rises(["cbs_only"], _FEWEST_AND_MOST_PBS_ANTENNAS),
    ),
    Claim(
        "fig5",
        "Joint, PBS and equal allocation level off with many PBS antennas",
        _stays_constant([*_JOINT, *_FIXED_CBS], _MANY_PBS_ANTENNAS),
    ),
    Claim(
        "fig6",
        "Every scheme improves with more CBS antennas",
        _rises([*_JOINT, *_NOT_JOINT], _CBS_ANTENNAS),
    ),
    Claim(
        "fig6",
        "Joint allocation gains most from more CBS antennas",
        _rises_most("icsi_seem", _NOT_JOINT, _CBS_ANTENNAS),
    ),
    Claim(
        "fig7", "Joint allocation beats the other three", _beats(_JOINT, _NOT_JOINT, _SUBCARRIERS)
    ),
    Claim(
        "fig7",
        "PBS and equal allocation are about constant in the number of subcarriers",
        _stays_constant(_FIXED_CBS, _SUBCARRIERS),
    ),
    Claim(
        "fig7",
        "Joint and CBS allocation improve with more subcarriers",
        _rises([*_JOINT, "cbs_only"], _SUBCARRIERS),
    ),
    Claim(
        "fig7",
        "CBS allocation beats PBS and equal allocation",
        _beats(["cbs_only"], _FIXED_CBS, _SUBCARRIERS),
    ),
]
