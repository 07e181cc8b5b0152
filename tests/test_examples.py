"""The examples, as a user runs them."""

import csv
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from project import ROOT, Project

EXAMPLES = ROOT / "examples"
WITH_SEEMAX = os.environ | {
    "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
}

pytestmark = pytest.mark.xdist_group("engines")


def shares(printed):
    return [float(share) for share in re.findall(r"([\d.]+)% of the optimum", printed)]


def test_the_study(tmp_path):
    project = Project(tmp_path)
    project.run(EXAMPLES / "study.yaml", "--set", "realisations=20")
    assert "attention" not in project.output
    for row in csv.DictReader(project.read("figures/shortfall.csv").decode().splitlines()):
        assert all(0 < float(row[method]) < 15 for method in ("water", "network"))


def test_training_the_network(tmp_path):
    command = [sys.executable, EXAMPLES / "train.py", "--realisations=100", "--output=w.npz"]
    found = shares(subprocess.check_output(command, cwd=tmp_path, text=True))
    assert len(found) == 3
    assert all(75 < share < 100 for share in found)


@pytest.mark.skipif(not shutil.which("octave"), reason="needs Octave")
def test_the_round_trip_from_octave(tmp_path):
    command = ["octave", "--no-gui", "--quiet", EXAMPLES / "round_trip.m"]
    printed = subprocess.check_output(command, cwd=tmp_path, env=WITH_SEEMAX, text=True)
    assert "100 of 100 allocations are feasible" in printed
    assert shares(printed) == [pytest.approx(83.7, abs=0.2)]
