"""The LaTeX tables, compiled with the packages that their first lines name."""

# ruff: noqa: RUF001

import re
import shutil
import subprocess

import numpy as np
import pytest

from seemax.analysis import tex_signs

from made_up import as_html, made_up

LABEL = r"[5%] $x_1$ & \input{no} #1 ~^ <a|b> -- ε ≥ 0.1 ± Δ, café"
LONG = "Worst-case MMSE beamforming with isotropic artificial noise and power control "
SWEEP = {"sweep": {"cbs_power_dbm": [20, 30, 45]}, "schemes": ["mine", "eem"]}
ENTRIES = [
    SWEEP,
    SWEEP | {"x": "secrecy_rate", "plot": ["outage", "gain"], "baseline": "eem"},
    SWEEP | {"kind": "heatmap", "curves": {"ed_antennas": [1, 2]}},
    {"kind": "cdf", "schemes": ["mine"]},
    {"kind": "convergence", "schemes": ["mine"]},
    SWEEP | {"kind": "optimality"},
    SWEEP | {"kind": "violin"},
    {"schemes": ["mine", "eem"]},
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


def compiled(table, folder):
    """The text that pdfLaTeX prints, on a page as wide as IEEE's. Nothing may stick out of it."""
    if not (shutil.which("pdflatex") and shutil.which("pdftotext")):
        pytest.skip("needs pdfLaTeX and pdftotext")
    first_line = table.splitlines()[0]
    packages = "".join(re.findall(r"\\usepackage(?:\[\w+\])?\{\w+\}", first_line))
    page = r"\textwidth=516pt \oddsidemargin=-24pt \textheight=9000pt \pdfpageheight=9300pt"
    start = rf"\documentclass{{article}}{packages}{page} \tracinglostchars=2 \begin{{document}}"
    (folder / "a.tex").write_text(f"{start}\n{table}\\end{{document}}", encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "a.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, check=False)
    log = done.stdout.decode(errors="replace")
    assert done.returncode == 0, log
    assert "Overfull" not in log and "Missing character" not in log, log
    printed = subprocess.check_output(["pdftotext", "-raw", "a.pdf", "-"], cwd=folder)
    return " ".join(printed.decode().split())


def labelled(label, **entry):
    return own(schemes="srm", legend={"srm": label}, **entry).render(".tex").decode()


@pytest.mark.parametrize("entry", ENTRIES)
def test_every_kind_of_table_compiles(tmp_path, entry):
    experiment = own(**entry)
    experiment.points[0].data["status"][:3] = "invalid"
    experiment.points[0].data["see"] *= 1e-14
    assert "input{no}" in compiled(experiment.render(".tex").decode(), tmp_path)


def test_every_sign_that_is_said_to_compile_does(tmp_path, caplog):
    plain = tex_signs.AS_THEY_ARE + tex_signs.AS_COMMANDS + "⁰⁴⁻ⁿ₀₉ₓ′″"
    assert labelled(plain).startswith(r"% Needs \usepackage{booktabs}.")
    for signs in (plain, tex_signs.WITH_AMSSYMB + "✓", tex_signs.WITH_T1):
        compiled(labelled(" ".join(signs)), tmp_path)
        compiled(labelled(" ".join(f"$x^{sign}$" for sign in signs), math=True), tmp_path)
    assert "lacks" not in caplog.text


@pytest.mark.parametrize(
    ("label", "math", "printed"),
    [
        ('ℓ₁, R₀ ≥ 10⁻⁴, "robust" ✓', False, 'ℓ1,R0≥10−4,"robust"✓'),
        (r"costs \$5 or $β ≥ x^2$", True, "costs$5orβ≥x2"),
        (r"$\left\langle \hat{x} \right\rangle \le 10\degree$", True, "≤10°"),
        ("only 5 $ a day", True, "only5$aday"),
        (r"$\mathbb{R}$ and $\text{x} \geqslant 5\%$", True, "Randx"),
        ("a--b <c|d> 50% #1", False, "a--b<c|d>50%#1"),
    ],
)
def test_the_table_prints_what_the_figure_shows(tmp_path, label, math, printed):
    assert printed in compiled(labelled(label, math=math), tmp_path).replace(" ", "")


def test_a_sign_that_tex_lacks_gets_a_warning_and_stays_for_xelatex(tmp_path, caplog):
    table = labelled("fast ☂ 方法")
    assert "fast ☂ 方法" in table
    assert "pdfLaTeX lacks ☂ 方 法" in caplog.text
    assert "fast ? ??" in compiled(table, tmp_path)


@pytest.mark.parametrize(
    "entry",
    [
        {"kind": "cdf", "sweep": {"cbs_power_dbm": [30, 40]}},
        {"curves": {"ed_antennas": [1, 2, 3]}},
        {"plot": ["see", "outage", "an_share", "cbs_power_w", "steps", "objective", "seconds"]},
        {"kind": "violin", "ylabel": LONG},
        {"label": LONG * 2, "xlabel": LONG, "ylabel": LONG * 2},
    ],
)
def test_a_wide_table_fits_and_loses_no_number(tmp_path, entry):
    experiment = own(**SWEEP | {"legend": {"mine": LONG, "eem": "a_" * 40 + "b/" * 40}} | entry)
    printed = compiled(experiment.render(".tex").decode(), tmp_path).replace(" ", "")
    table = experiment.experiment.kind.table(experiment.chart())
    cells = [cell for _, rows in table.groups for row in rows for cell in row]
    assert all(cell.replace(" ", "") in printed for cell in cells)


def test_a_table_that_fits_is_not_broken_into_lines():
    table = own(**SWEEP | {"schemes": ["srm", "equal"]}, x="secrecy_rate").render(".tex")
    assert b"parbox" not in table


@pytest.mark.parametrize("entry", [*ENTRIES, SWEEP | {"x": "see"}])
def test_the_table_and_the_page_have_each_label_of_the_figure(entry):
    experiment = own(**entry, label="Our title", xlabel="Our x", ylabel="Our y")
    numbers = as_html([experiment]).partition("The numbers")[2]
    assert all(f"Our {word}".encode() in experiment.render(".tex") for word in ("title", "x", "y"))
    assert all(f"Our {word}" in numbers for word in "xy")


def test_x_keeps_the_order_of_the_sweep_and_gain_in_chooses_the_measure():
    experiment = own(**SWEEP, x="secrecy_rate", plot="gain", baseline="eem", gain_in="an_share")
    experiment.points[0].data["an_share"][:] = 3 * experiment.points[3].data["an_share"]
    [axes] = experiment.draw().axes
    x, y = axes.lines[0].get_data()
    assert x == pytest.approx([p.data["secrecy_rate"].mean() for p in experiment.points[:3]])
    assert (np.sign(np.diff(x)).tolist(), y[0]) == ([-1, 1], pytest.approx(200))
    assert axes.get_xlabel() == "Mean secrecy rate (bit/s/Hz)"
    assert axes.get_ylabel().startswith("Gain in share of CBS power on AN")
