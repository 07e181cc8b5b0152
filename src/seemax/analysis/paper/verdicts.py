"""Judge the paper's claims on paired realisations, and write results/claims.md."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from seemax.analysis.gathering import Results
from seemax.analysis.paper.claims import (
    CLAIMS,
    CONSTANT_MARGIN,
    FIGURES,
    OPTIMAL_MARGIN,
    Claim,
    Comparison,
    Term,
)
from seemax.analysis.paper.matching import find
from seemax.analysis.rounding import rounded
from seemax.analysis.statistics import relative_difference
from seemax.model.arrays import Real
from seemax.schemes import SCHEMES
from seemax.settings.declarations import ABOUT
from seemax.settings.words import capitalised, column_words, in_a_sentence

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
    "Each statement of the paper is counted once, and SCSI-SEEM is judged by its expected SEE. "
    "The comparison is with the paper's text, not its figures, under the "
    "readings in docs/explanation/departures.md."
)
HEADINGS = ("Figure", "Claim", "Verdict", "Effect", "95% interval", "Comparison", "Held", "n")


class Row(NamedTuple):
    """A claim and its least favourable comparison, under HEADINGS."""

    experiment: str
    statement: str
    verdict: str
    effect: str = "-"
    interval: str = "-"
    comparison: str = "-"
    held: str = "-"
    pairs: str = "-"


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


def _values(results: Results, term: Term) -> Real:
    point = find(results.experiment, term)
    if term.measure == "cbs_budget_w":
        return np.full(results.count(point), point.case.settings.cbs_budget_w)
    values = np.nan_to_num(results.values(point, term.measure))
    if term.rise_from is not None:
        return values - _values(results, replace(term, value=term.rise_from, rise_from=None))
    return values


def judge(claim: Claim, all_results: Sequence[Results]) -> tuple[str, list[Finding]]:
    """The verdict, and the comparisons with the least favourable first."""
    findings = []
    try:
        results = {one.experiment.name: one for one in all_results}[claim.experiment]
        for comparison in claim.comparisons:
            values = _values(results, comparison.term)
            baseline = _values(results, comparison.baseline)
            findings.append(
                Finding(comparison, *relative_difference(values, baseline), len(values))
            )
    except LookupError:
        return UNTESTED, []
    findings.sort(key=lambda f: ((FAILS, UNCLEAR, HOLDS).index(f.verdict), np.nan_to_num(f.room)))
    return findings[0].verdict, findings


def figure_name(experiment: str) -> str:
    if experiment not in FIGURES:
        return experiment
    return experiment.replace("fig", "Fig. ").capitalize()


def _name(term: Term, setting: str) -> str:
    subject = SCHEMES[term.scheme].label.removesuffix(" (joint)")
    if term.measure == "cbs_budget_w":
        subject = "the budget"
    elif not term.measure.startswith("see"):
        subject = f"the {column_words(term.measure, with_unit=False)} of {subject}"
    span = f"{term.value:g}" if term.rise_from is None else f"{term.rise_from:g} to {term.value:g}"
    unit = ABOUT[setting].unit or in_a_sentence(ABOUT[setting].label)
    return f"{subject} {'at' if term.rise_from is None else 'rising from'} {span} {unit}"


def _percents(finding: Finding) -> list[str]:
    """The effect, and the two ends of its interval."""
    values = [100 * (finding.effect + side * finding.half_width) for side in (0, -1, 1)]
    known = [value for value in values if math.isfinite(value)]
    texts = rounded(100 * finding.half_width, *known) if known else []
    signed = [f"{text}%" if text.startswith("-") else f"+{text}%" for text in texts]
    return signed + ["unknown"] * (len(values) - len(known))


def _row(claim: Claim, all_results: Sequence[Results]) -> Row:
    verdict, findings = judge(claim, all_results)
    row = Row(claim.experiment, claim.statement, verdict)
    if not findings:
        return row
    worst, setting = findings[0], FIGURES[claim.experiment][0]
    terms = worst.comparison.term, worst.comparison.baseline
    effect, *ends = _percents(worst)
    return row._replace(
        effect=effect,
        interval=" to ".join(ends),
        comparison=capitalised(" against ".join(_name(term, setting) for term in terms)),
        held=f"{sum(finding.verdict == HOLDS for finding in findings)} of {len(findings)}",
        pairs=str(worst.pairs),
    )


def rows(all_results: Sequence[Results], counted: bool = True) -> list[Row]:
    """The paper's statements, or else the further checks."""
    return [_row(claim, all_results) for claim in CLAIMS if claim.counted == counted]


def tally(table: Sequence[Row]) -> str:
    counts = Counter(row.verdict for row in table)
    parts = "; ".join(f"{v}: {counts[v]}" for v in (HOLDS, FAILS, UNCLEAR, UNTESTED) if counts[v])
    return f"Of the paper's {len(table)} claims, {parts}."


def _markdown_table(table: Sequence[Row]) -> str:
    return "\n".join(
        f"| {' | '.join(row)} |" for row in (HEADINGS, ["---"] * len(HEADINGS), *table)
    )


def as_markdown(all_results: Sequence[Results]) -> str:
    counted = rows(all_results)
    further = [
        f"- {row.statement}: {row.verdict}. {row.comparison}: {row.effect} ({row.interval})."
        for row in rows(all_results, counted=False)
        if row.verdict != UNTESTED
    ]
    parts = ["# The paper's claims, checked", tally(counted), _markdown_table(counted)]
    if further:
        parts += ["## Further checks, which are not counted", "\n".join(further)]
    return "\n\n".join([*parts, "## Method", METHOD]) + "\n"
