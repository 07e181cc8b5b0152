"""Run the manual's pages as a reader would, and follow every link."""

import re

import pytest

from pages import PAGES, run_page
from project import ROOT

WITHOUT_A_FIGURE = {"python.md": "see/figures/small.pdf", "outside-python.md": "scores.csv"}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_the_page_runs_and_draws_its_figure(tmp_path, page):
    figures = run_page(page, tmp_path, realisations=2)
    made = figures or [tmp_path / WITHOUT_A_FIGURE[page.name]]
    assert all(path.stat().st_size > 0 for path in made)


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
