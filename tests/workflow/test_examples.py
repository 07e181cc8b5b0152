"""The examples, as a user runs them."""

import csv
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import seemax

from project import ROOT, Project

EXAMPLES = ROOT / "examples"
WITH_SEEMAX = os.environ | {
    "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
}


def shares(printed):
    return [float(share) for share in re.findall(r"([\d.]+)% of the optimum", printed)]


def test_the_study(tmp_path):
    project = Project(tmp_path)
    project.run(EXAMPLES / "study.yaml", "--set", "realisations=12")
    assert "attention" not in project.output
    for row in csv.DictReader(project.read("figures/shortfall.csv").decode().splitlines()):
        assert 0 < float(row["water"]) < 15


def test_the_geometry_study(tmp_path):
    project = Project(tmp_path)
    project.run(EXAMPLES / "geometry.yaml", "--set", "realisations=2", "figures/walk.csv")
    rows = list(csv.DictReader(project.read("figures/walk.csv").decode().splitlines()))
    assert len(rows) == 6
    assert all(-100 <= float(row["water_gain"]) < 0 for row in rows)
    assert float(rows[0]["best_see_mean"]) > float(rows[2]["best_see_mean"])  # They come nearer.


def test_the_geometry_and_nakagami_fading():
    options = {"ed_x_m": 350, "ed_y_m": 0, "exponent": 2, "nakagami_m": 3}
    drawn = seemax.draw(
        f"{EXAMPLES}/geometry.py:draw", options=options, eavesdroppers=2, realisations=60
    )
    gains = 10**-3.45 / np.array([300, 400]) ** 2
    assert drawn["mean_gain_ce"][0] == pytest.approx(gains, rel=1e-12, abs=0)
    power = abs(drawn["h_ce"]) ** 2 / np.repeat(gains, 3)[:, None]
    assert (power.mean(), power.var()) == pytest.approx((1, 1 / 3), rel=0.05)


@pytest.mark.skipif(not shutil.which("octave"), reason="needs Octave")
def test_the_round_trip_from_octave(tmp_path):
    command = ["octave", "--no-gui", "--quiet", EXAMPLES / "round_trip.m"]
    printed = subprocess.check_output(command, cwd=tmp_path, env=WITH_SEEMAX, text=True)
    assert "100 of 100 allocations are feasible" in printed
    assert shares(printed) == [pytest.approx(83.7, abs=0.2)]
