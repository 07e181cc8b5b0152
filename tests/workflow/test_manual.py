"""Run the manual's pages as a reader would, and follow every link."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy.io import loadmat

from pages import PAGES, run_page
from project import ROOT

# From two realisations: a file of each page, a column of it, and the value in its last row.
NUMBERS = {
    "first-steps": ("figures/limit.csv", "mine", 56.113),
    "measure": ("figures/promise.csv", "icsi_seem", 0.5),
    "python": ("see/figures/small.csv", "icsi_seem", 0.23675),
    "convergence": ("figures/steps.csv", "greedy", 0.19927),
    "gain": ("figures/gain.csv", "eem", -32.129),
    "journal": ("figures/journal.csv", "equal", 0.10249),
    "moving-eavesdropper": ("figures/line.csv", "icsi_seem", 0.52245),
    "nakagami": ("figures/nakagami.csv", "equal", 0.12836),
    "notebook": ("printed.txt", None, 66.6),
    "outage": ("figures/outage.csv", "srm_high", 0.65762),
    "outside-python": ("scores.csv", "see", 0.20494),
    "own-channels": ("answers.mat", "see", 0.30427),
    "run-time": ("results/summary.csv", "see_mean", 1.0502),
    "semidefinite": ("figures/relaxed.csv", "relaxed", 0.18930),
    "several-eavesdroppers": ("figures/several.csv", "together", 0.20338),
}


def last_value(path, column):
    if path.suffix == ".txt":
        return float(re.findall(r"\d[\d.]*", path.read_text())[-1])
    return np.ravel((loadmat if path.suffix == ".mat" else pd.read_csv)(path)[column])[-1]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_the_page_draws_its_figure_and_gives_its_number(tmp_path, page):
    assert all(path.stat().st_size > 0 for path in run_page(page, tmp_path, realisations=2))
    file, column, value = NUMBERS[page.stem]
    assert last_value(tmp_path / file, column) == pytest.approx(value, rel=3e-3)


def test_the_readme_shows_the_method_of_the_first_steps():
    [method] = re.findall(r"# mine.py\n.*?```", (ROOT / "README.md").read_text(), re.DOTALL)
    assert method in PAGES[0].read_text()


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("[a-z]*/**/*.md")]:
        for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
            linked = page.parent / target if target else page
            assert linked.exists(), f"{page.name} links to {target}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", linked.read_text().lower(), re.MULTILINE)
                assert anchor in [
                    re.sub(r"[^\w-]", "", heading.replace(" ", "-")) for heading in headings
                ]
