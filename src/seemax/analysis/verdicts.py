"""Judge the paper's claims on paired realisations, and write results/claims.md."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from seemax.analysis.claims import (
    CLAIMS,
    CONSTANT_MARGIN,
    FIGURES,
    OPTIMAL_MARGIN,
    Claim,
    Comparison,
    Term,
)
from seemax.analysis.samples import Measured, Sample, relative_difference
from seemax.model import Real
from seemax.study.cases import Case
from seemax.study.reading import read_settings
from seemax.study.settings import Settings
from seemax.units import watts

HOLDS, FAILS, UNCLEAR, UNTESTED = "holds", "does not hold", "cannot tell", "not tested"

# The engines are accurate to about this share, so a smaller difference is not an effect.
RESOLUTION = 0.001

METHOD = (
    "Each claim is a set of comparisons between mean results on the same channel realisations. "
    "The effect is their relative difference, with a 95% interval from the paired realisations. "
    f"One result is above another if the whole interval is above {RESOLUTION:.1%}, the engines' "
    "accuracy, and is not if the whole interval is below that. "
    f"'About constant' means that the whole interval is within a margin of {CONSTANT_MARGIN:.0%}; "
    f"for 'the optimum' the margin is {OPTIMAL_MARGIN:.0%} of the certified bound. "
    "A claim holds if all its comparisons do, and does not hold if one clearly fails. "
    "The table shows the least favourable comparison. Intervals are not widened for the number "
    "of comparisons. A claim is not tested if its experiment lacks the points that it needs at the "
    "paper's settings, or stops the solvers sooner. "
    "The comparison is with the paper's text, not its figures, under the "
    "readings in docs/departures.md."
)
HEADINGS = ("Figure", "Claim", "Verdict", "Effect", "95% interval", "Comparison", "Held", "n")


@dataclass(frozen=True)
class Finding:
    comparison: Comparison
    effect: float
    half_width: float
    pairs: int

    @property
    def room(self) -> float:
        """How far the effect is on the claimed side of its threshold."""
        if self.comparison.relation == "level":
            return self.comparison.margin - abs(self.effect)
        return (self.effect if self.comparison.relation == "above" else -self.effect) - RESOLUTION

    @property
    def verdict(self) -> str:
        if self.room > self.half_width:
            return HOLDS
        return FAILS if self.room < -self.half_width else UNCLEAR


def _is_solved_as_tightly(used: dict[str, Any]) -> bool:
    """Looser stopping rules than the defaults would make it another experiment."""
    run, usual = Settings(**used), Settings()
    tight = run.tolerance <= usual.tolerance and run.gap <= usual.gap
    return tight and run.max_iterations >= usual.max_iterations


def _find(experiment: Measured, term: Term) -> Sample:
    """The point that `term` names, if it was run at the paper's settings. Else LookupError."""
    setting, fixed = FIGURES[experiment.name]
    papers = Case(term.scheme, read_settings(fixed | {setting: term.value}))
    for point in experiment.points:
        if (
            (point.scheme, point.is_reference, point.from_file)
            == (term.scheme, term.certified, False)
            and point.settings.get("start", "grid") == term.start
            and _is_solved_as_tightly(point.settings)
            and papers.model_settings.items() <= point.settings.items()
        ):
            return point
    raise LookupError


def _values(experiment: Measured, term: Term) -> Real:
    point = _find(experiment, term)
    if term.measure == "cbs_budget_w":
        return np.full(len(point.data["see"]), watts(point.settings["cbs_power_dbm"]))
    values = np.nan_to_num(point.data[term.measure])
    if term.rise_from is not None:
        return values - _values(experiment, replace(term, value=term.rise_from, rise_from=None))
    return values


def judge(claim: Claim, experiments: Sequence[Measured]) -> tuple[str, list[Finding]]:
    """The verdict, and the comparisons with the least favourable first."""
    findings = []
    try:
        experiment = {experiment.name: experiment for experiment in experiments}[claim.experiment]
        for comparison in claim.comparisons:
            values = _values(experiment, comparison.term)
            baseline = _values(experiment, comparison.baseline)
            findings.append(
                Finding(comparison, *relative_difference(values, baseline), len(values))
            )
    except LookupError:
        return UNTESTED, []
    findings.sort(key=lambda f: ((FAILS, UNCLEAR, HOLDS).index(f.verdict), np.nan_to_num(f.room)))
    return findings[0].verdict, findings


def _name(term: Term, setting: str) -> str:
    measure = "" if term.measure.startswith("see") else f"{term.measure} of "
    span = f"{term.value:g}" if term.rise_from is None else f"{term.rise_from:g} to {term.value:g}"
    place = f"{span} dBm" if setting == "cbs_power_dbm" else f"{span} {setting}"
    return f"{measure}{term.scheme} {'at' if term.rise_from is None else 'rise from'} {place}"


def _percent(share: float) -> str:
    return f"{share:+.2%}" if math.isfinite(share) else "unknown"


def rows(experiments: Sequence[Measured]) -> list[list[str]]:
    """One row for each claim, under HEADINGS."""
    table = []
    for claim in CLAIMS:
        verdict, findings = judge(claim, experiments)
        details = ["-"] * 5
        if findings:
            worst, setting = findings[0], FIGURES[claim.experiment][0]
            terms = worst.comparison.term, worst.comparison.baseline
            details = [
                _percent(worst.effect),
                " to ".join(_percent(worst.effect + side * worst.half_width) for side in (-1, 1)),
                " against ".join(_name(term, setting) for term in terms),
                f"{sum(finding.verdict == HOLDS for finding in findings)} of {len(findings)}",
                str(worst.pairs),
            ]
        table.append([claim.experiment, claim.statement, verdict, *details])
    return table


def as_markdown(experiments: Sequence[Measured]) -> str:
    table = rows(experiments)
    counts = Counter(row[2] for row in table)
    tally = "; ".join(f"{v}: {counts[v]}" for v in (HOLDS, FAILS, UNCLEAR, UNTESTED) if counts[v])
    lines = ["| " + " | ".join(row) + " |" for row in (HEADINGS, ["---"] * len(HEADINGS), *table)]
    return "\n".join(
        [
            "# The paper's claims, checked",
            "",
            f"Of {len(table)} claims, {tally}.",
            "",
            *lines,
            "",
            "## Method",
            "",
            METHOD,
            "",
        ]
    )
