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

HOLDS = "holds"
FAILS = "does not hold"
UNCLEAR = "cannot tell"
UNTESTED = "not tested"
WORST_FIRST = (FAILS, UNCLEAR, HOLDS, UNTESTED)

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
    """The outcome of one comparison."""

    comparison: Comparison
    effect: float  # the term's mean over the baseline's mean, minus 1
    half_width: float  # of the effect's 95% interval
    pairs: int  # the number of realisations

    @property
    def slack(self) -> float:
        """How far the effect is on the claimed side of its threshold. The other side is below 0."""
        if self.comparison.relation == "above":
            return self.effect - RESOLUTION
        if self.comparison.relation == "below":
            return -self.effect - RESOLUTION
        return self.comparison.margin - abs(self.effect)

    @property
    def verdict(self) -> str:
        """A verdict is clear only if the whole 95% interval is on one side of the threshold."""
        if self.slack > self.half_width:
            return HOLDS
        if self.slack < -self.half_width:
            return FAILS
        return UNCLEAR


def _values(results: Results, term: Term) -> Real:
    """The term's number in each realisation. A missing value counts as 0."""
    point = find(results.experiment, term)
    if term.measure == "cbs_budget_w":
        return np.full(results.count(point), point.case.settings.cbs_budget_w)
    values = np.nan_to_num(results.values(point, term.measure))
    if term.rise_from is None:
        return values
    earlier = replace(term, value=term.rise_from, rise_from=None)
    return values - _values(results, earlier)


def _compare(results: Results, comparison: Comparison) -> Finding:
    values = _values(results, comparison.term)
    baseline = _values(results, comparison.baseline)
    effect, half_width = relative_difference(values, baseline)
    return Finding(comparison, effect, half_width, pairs=len(values))


def _least_favourable_first(finding: Finding) -> tuple[int, float]:
    return WORST_FIRST.index(finding.verdict), np.nan_to_num(finding.slack)


def judge(claim: Claim, all_results: Sequence[Results]) -> tuple[str, list[Finding]]:
    """The claim's verdict, and its findings with the least favourable first."""
    by_name = {results.experiment.name: results for results in all_results}
    try:
        results = by_name[claim.experiment]
        findings = [_compare(results, comparison) for comparison in claim.comparisons]
    except LookupError:  # The study lacks the experiment, or one of the points.
        return UNTESTED, []
    findings.sort(key=_least_favourable_first)
    worst = findings[0]
    return worst.verdict, findings


def figure_name(experiment: str) -> str:
    """Such as "Fig. 3" for fig3. A user's experiment keeps its name."""
    if experiment not in FIGURES:
        return experiment
    return experiment.replace("fig", "Fig. ").capitalize()


def _in_words(term: Term, swept_setting: str) -> str:
    """Such as "the CBS power of SRM at 30 dBm"."""
    subject = SCHEMES[term.scheme].label.removesuffix(" (joint)")
    if term.measure == "cbs_budget_w":
        subject = "the budget"
    elif not term.measure.startswith("see"):
        subject = f"the {column_words(term.measure, with_unit=False)} of {subject}"
    unit = ABOUT[swept_setting].unit or in_a_sentence(ABOUT[swept_setting].label)
    if term.rise_from is None:
        return f"{subject} at {term.value:g} {unit}"
    return f"{subject} rising from {term.rise_from:g} to {term.value:g} {unit}"


def _percents(finding: Finding) -> list[str]:
    """The effect, and the lower and the upper end of its interval, each as text such as "+1.5%"."""
    effect, half_width = finding.effect, finding.half_width
    percents = [100 * effect, 100 * (effect - half_width), 100 * (effect + half_width)]
    if not all(map(math.isfinite, percents)):
        return ["unknown"] * len(percents)
    texts = rounded(100 * half_width, *percents)
    return [f"{text}%" if text.startswith("-") else f"+{text}%" for text in texts]


def _row(claim: Claim, all_results: Sequence[Results]) -> Row:
    verdict, findings = judge(claim, all_results)
    if not findings:
        return Row(claim.experiment, claim.statement, verdict)
    worst = findings[0]
    effect, low, high = _percents(worst)
    swept_setting = FIGURES[claim.experiment].swept
    term = _in_words(worst.comparison.term, swept_setting)
    baseline = _in_words(worst.comparison.baseline, swept_setting)
    held_count = sum(finding.verdict == HOLDS for finding in findings)
    return Row(
        claim.experiment,
        claim.statement,
        verdict,
        effect=effect,
        interval=f"{low} to {high}",
        comparison=capitalised(f"{term} against {baseline}"),
        held=f"{held_count} of {len(findings)}",
        pairs=str(worst.pairs),
    )


def rows(all_results: Sequence[Results], counted: bool = True) -> list[Row]:
    """A row for each statement of the paper. With `counted=False`, for each further check."""
    return [_row(claim, all_results) for claim in CLAIMS if claim.counted == counted]


def tally(table: Sequence[Row]) -> str:
    """One sentence that says how many claims have each verdict."""
    counts = Counter(row.verdict for row in table)
    verdicts = [verdict for verdict in (HOLDS, FAILS, UNCLEAR, UNTESTED) if counts[verdict]]
    parts = "; ".join(f"{verdict}: {counts[verdict]}" for verdict in verdicts)
    return f"Of the paper's {len(table)} claims, {parts}."


def _markdown_table(table: Sequence[Row]) -> str:
    rule = ["---"] * len(HEADINGS)
    return "\n".join(f"| {' | '.join(row)} |" for row in (HEADINGS, rule, *table))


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
