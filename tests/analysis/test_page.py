"""The page of results, from made-up experiments."""

import re

import matplotlib

import seemax

from made_up import BUDGETS, as_html, made_up, own, plain_mean


def test_the_page_stands_alone_and_marks_failures():
    paper = {experiment.name: experiment for experiment in made_up(plain_mean)}
    html = as_html(list(paper.values()))
    assert html.count("<figcaption>") == html.count('src="data:image/png') == len(paper)
    assert 'class="does-not-hold"' in html
    assert f"<td>{paper['fig3'].points[0].data['see'].mean():.4f} ±" in html
    assert not re.search(r"`|https?:|<script|<link", html)


def test_the_page_gives_the_seed_and_every_setting_that_applied():
    methods = {"far": {"scheme": "srm", "set": {"distance_ce_m": 900, "engine": "global"}}}
    experiment = own(methods, schemes=["far", "equal"], set={"seed": 7}, **BUDGETS)
    html = as_html([experiment])
    rows = dict(re.findall(r"<tr><td>([a-z_]+)</td><td>(.*?)</td>", html))
    assert "with the seed 7" in html
    assert (rows["seed"], rows["subcarriers"], rows["cbs_power_dbm"]) == ("7", "8", "20, 30, 45")
    assert (rows["distance_ce_m"], rows["gap"]) == ("900 for far; 500 for equal", "0.001 for far")
    assert "solver" not in rows


def test_the_page_names_every_version_that_solved_and_those_that_drew():
    experiment = own(schemes=["eem", "equal"])
    for point, numpy in zip(experiment.points, ("2.1", "2.0"), strict=True):
        point.versions.append({"seemax": "0.1.0", "numpy": numpy})
    html = as_html([experiment])
    assert "Solved with seemax 0.1.0, numpy 2.0 and 2.1." in html
    assert f"drawn with seemax {seemax.__version__}, " in html
    assert f"matplotlib {matplotlib.__version__}" in html
