"""Run a page of the manual as a reader would. Run this file to redraw the pages' figures."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from project import ROOT, Project

DOCS = ROOT / "docs"
PAGES = [
    DOCS / "first-steps.md",
    DOCS / "reference/study.md",
    DOCS / "reference/method.md",
    DOCS / "reference/channel-model.md",
    DOCS / "reference/measure.md",
    DOCS / "reference/python.md",
    *sorted(DOCS.glob("recipes/[a-z]*.md")),
]


def run_page(page, folder, realisations=None):
    """Returns the figures that the page shows, as they were just drawn.

    What its programs print goes to printed.txt. Training data keep their size.
    """
    programs = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment, text = os.environ | {"PATH": programs}, page.read_text()
    fewer = partial(re.sub, r"(realisations(: |=))\d{1,3}\b", rf"\g<1>{realisations}")
    if realisations:
        text = fewer(text)
    for language, code in re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL):
        if code.startswith("# "):  # A file, named in its first line.
            (folder / code.splitlines()[0].removeprefix("# ")).write_text(code)
        elif language != "text":
            commands = (
                [shlex.split(line, comments=True) for line in code.splitlines()]
                if language == "sh"
                else [[sys.executable, "-c", code]]
            )
            for program, *arguments in commands:
                if program == "seemax":
                    Project(folder).seemax(*arguments)
                    if realisations and arguments[0] == "init":
                        study = folder / f"{arguments[1]}.yaml"
                        study.write_text(fewer(study.read_text()))
                else:
                    printed = subprocess.check_output(
                        [program, *arguments], cwd=folder, env=environment
                    )
                    (folder / "printed.txt").write_bytes(printed)
    return [next(folder.rglob(name)) for name in re.findall(r"!\[.*?\]\((.*?)\)", text)]


if __name__ == "__main__":
    for page in [Path(name).resolve() for name in sys.argv[1:]] or PAGES:
        with tempfile.TemporaryDirectory() as scratch:
            for figure in run_page(page, Path(scratch)):
                shutil.copy(figure, page.parent)
