import re
import shutil
import subprocess

import numpy as np
import pytest

from made_up import made_up

LABEL = r"[5%] $x_1$ & \input{no} #1 ~^ <a|b> -- ε ≥ 0.1 ± Δ, café"
SWEEP = {"sweep": {"cbs_power_dbm": [20, 30, 45]}, "schemes": ["mine", "eem"]}
ENTRIES = [
    SWEEP,
    SWEEP | {"x": "secrecy_rate", "plot": ["outage", "gain"], "baseline": "eem"},
    SWEEP | {"kind": "heatmap", "curves": {"ed_antennas": [1, 2]}},
    {"kind": "cdf", "schemes": ["mine"]},
    {"kind": "convergence", "schemes": ["mine"]},
    SWEEP | {"kind": "optimality"},
]


def mean_of(point, measure):
    budget = point.settings["cbs_power_dbm"]
    return 1 + abs(budget - 32) if measure == "secrecy_rate" else budget / (100 + len(point.scheme))


def own(**entry):
    methods = {"mine": {"scheme": "srm", "label": LABEL}}
    return made_up(mean_of, experiments={"a": entry}, methods=methods)[0]


def test_the_table_has_the_figures_numbers_and_the_users_text():
    experiment = own(**SWEEP, xlabel="P_max")
    text = experiment.render(".tex").decode()
    [(mean, width)] = re.findall(r"^\$30\$ & \$(\S+) \\pm (\S+)\$", text, re.MULTILINE)
    values = experiment.points[1].data["see"]
    assert (mean, width) == (f"{values.mean():.3f}", f"{1.984 * values.std(ddof=1) / 10:.3f}")
    assert r"P\_max & {[}5\%{]} \$x\_1\$ \& \textbackslash{}input\{no\} \#1" in text
    assert r"\ensuremath{\varepsilon} \ensuremath{\geq} 0.1" in text
    assert r"$x_1$ \&" in own(**SWEEP, math=True).render(".tex").decode()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_every_kind_of_table_compiles(tmp_path):
    experiments = [own(**entry) for entry in ENTRIES]
    experiments[0].points[0].data["status"][:3] = "invalid"
    experiments[0].points[1].data["see"] *= 1e-14
    body = "\n".join(one.render(".tex").decode() for one in experiments)
    start = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    (tmp_path / "a.tex").write_text(f"{start}\n{body}\\end{{document}}")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "a.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout


def test_x_keeps_the_order_of_the_sweep_and_gain_in_chooses_the_measure():
    experiment = own(**SWEEP, x="secrecy_rate", plot="gain", baseline="eem", gain_in="an_share")
    experiment.points[0].data["an_share"][:] = 3 * experiment.points[3].data["an_share"]
    [axes] = experiment.draw().axes
    x, y = axes.lines[0].get_data()
    assert x == pytest.approx([p.data["secrecy_rate"].mean() for p in experiment.points[:3]])
    assert (np.sign(np.diff(x)).tolist(), y[0]) == ([-1, 1], pytest.approx(200))
    assert axes.get_xlabel() == "Mean secrecy rate (bit/s/Hz)"
    assert axes.get_ylabel().startswith("Gain in share of CBS power on AN")
