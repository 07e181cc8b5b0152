"""Verdicts and intervals, on made-up results."""

import pytest

from seemax.analysis.paper import verdicts
from seemax.analysis.paper.claims import CLAIMS, Claim, Comparison, Term

import made_up as invented


def made_up(*arguments, **overrides):
    return [one.results() for one in invented.made_up(*arguments, **overrides)]


def as_the_paper_says(point, measure):
    s, scheme = point.settings, point.scheme
    budget = s["cbs_power_dbm"]
    if measure == "cbs_power_w":
        return 10 ** (budget / 10 - 3)
    rank = ["equal", "pbs_only", "cbs_only", "eem", "seem_no_an", "srm", "scsi_seem", "icsi_seem"]
    falls = scheme in ("srm", "pbs_only", "equal")
    see = (1 + rank.index(scheme)) * (40 - abs(budget - 40) if falls else min(budget, 40))
    see *= s["cbs_antennas"] * (
        s["subcarriers"] ** 0.1 if scheme in ("icsi_seem", "cbs_only") else 1
    )
    return see * (s["pbs_antennas"] ** 0.1 if scheme == "cbs_only" else 1)


def all_verdicts(experiments):
    return {verdicts.judge(claim, experiments)[0] for claim in CLAIMS}


def test_every_claim_can_hold():
    assert all_verdicts(made_up(as_the_paper_says)) == {verdicts.HOLDS}


def test_every_claim_can_fail():
    def contrary(point, measure):
        budget, size = point.settings["cbs_power_dbm"], point.settings["subcarriers"]
        factor = (1 + (budget > 40) + point.is_reference) / size / point.settings["pbs_antennas"]
        only_equal_gains = point.scheme == "equal" and point.settings["cbs_antennas"] == 14
        return factor / as_the_paper_says(point, measure) * (1 + 9 * only_equal_gains)

    assert all_verdicts(made_up(contrary)) == {verdicts.FAILS}


@pytest.mark.parametrize(
    ("relation", "ratio", "noise", "verdict"),
    [
        ("above", 1.02, 0.01, verdicts.HOLDS),
        ("above", 0.98, 0.01, verdicts.FAILS),
        ("above", 1, 0, verdicts.FAILS),
        ("above", 1.002, 0.3, verdicts.UNCLEAR),
        ("below", 0.98, 0.01, verdicts.HOLDS),
        ("below", 1.02, 0.01, verdicts.FAILS),
        ("level", 1.03, 0.01, verdicts.HOLDS),
        ("level", 0.93, 0.01, verdicts.FAILS),
        ("level", 1.07, 0.01, verdicts.FAILS),
        ("level", 1, 0.5, verdicts.UNCLEAR),
    ],
)
def test_verdicts_in_both_directions(relation, ratio, noise, verdict):
    claim = Claim("fig3", "", [Comparison(Term("srm", 30), relation, Term("eem", 30))])
    experiments = made_up(lambda point, _: ratio if point.scheme == "srm" else 1, noise)
    assert verdicts.judge(claim, experiments)[0] == verdict


def test_the_statistical_scheme_is_judged_by_both_measures():
    def unlucky(point, measure):
        return as_the_paper_says(point, measure) * (0.1 if measure == "see_realised" else 1)

    counted, further = (
        {row.statement: row.verdict for row in verdicts.rows(made_up(unlucky), counted)}
        for counted in (True, False)
    )
    assert counted["SCSI-SEEM beats EEM"] == verdicts.HOLDS
    assert further["SCSI-SEEM beats EEM, by the realised SEE"] == verdicts.FAILS


def test_each_statement_of_the_paper_counts_once():
    counted = [claim for claim in CLAIMS if claim.counted]
    pairs = [
        {(c.term.scheme, c.relation, c.baseline.scheme, c.term.measure) for c in claim.comparisons}
        | {claim.experiment}
        for claim in counted
    ]
    assert all(pairs.count(one) == 1 for one in pairs)
    terms = [c.term for claim in counted for c in claim.comparisons]
    assert all(term.measure != "see_realised" for term in terms)
    assert [claim.experiment for claim in counted if "optim" in claim.statement] == ["optimality"]
    assert "23 claims, holds: 23." in verdicts.as_markdown(made_up(as_the_paper_says))


def test_a_removed_or_changed_experiment_is_not_tested():
    assert all_verdicts(made_up(as_the_paper_says, ed_antennas=2)) == {verdicts.UNTESTED}
    assert all_verdicts(made_up(as_the_paper_says, solver="ecos", seed=1)) == {verdicts.HOLDS}
    assert all_verdicts(made_up(as_the_paper_says, tolerance=0.5)) == {verdicts.UNTESTED}
    kept = [one for one in made_up(as_the_paper_says) if one.experiment.name != "fig6"]
    assert {row[0] for row in verdicts.rows(kept) if row[2] == verdicts.UNTESTED} == {"fig6"}
