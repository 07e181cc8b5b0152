"""Run the examples of the how-to pages as a reader would, and follow every link."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from project import ROOT

PAGES = {
    "own-study.md": ["figures/near_ed.pdf", "figures/spread.csv", "figures/map.png"],
    "own-channels.md": ["answers.mat", "powers.png", "figures/measured.pdf"],
    "python.md": ["see/figures/small.pdf"],
    "own-method.md": ["figures/versus.pdf", "figures/margins.csv", "scores.csv", "labels.npz"],
    "beams.md": ["figures/limit.pdf"],
}


@pytest.mark.parametrize("page", list(PAGES))
def test_the_examples_run(tmp_path, page):
    programs = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": programs}
    text = (ROOT / "docs" / page).read_text()
    for language, code in re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL):
        if code.startswith("# "):  # A file, named in its first line.
            (tmp_path / code.splitlines()[0].removeprefix("# ")).write_text(code)
        elif language != "text":
            command = ["sh", "-ec", code] if language == "sh" else [sys.executable, "-c", code]
            subprocess.run(command, cwd=tmp_path, env=environment, check=True)
    assert all((tmp_path / path).exists() for path in PAGES[page])


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("[a-z]*/**/*.md")]:
        for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
            linked = page.parent / target if target else page
            assert linked.exists(), f"{page.name} links to {target}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", linked.read_text().lower(), re.MULTILINE)
                assert anchor in [heading.replace(" ", "-") for heading in headings]
