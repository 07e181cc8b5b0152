"""Whole runs on two cores, side by side with release 0.4.0 from this repository's history."""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from itertools import count
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from measuring import ROOT, check_out_release, watch

PEER = "0.4.0"
QUICK = "{root}/config/quick.yaml"
METHOD = "def allocate(task): return {{'p_s': [{watts}] * task.subcarriers}}"
STUDY = """
realisations: 50
methods:
  mine: mine.py:allocate
  best: {scheme: icsi_seem, set: {engine: global}}
experiments:
  versus: {sweep: {cbs_power_dbm: [20, 30, 40]}, schemes: [mine, best]}
"""


class Run(NamedTuple):
    arguments: tuple[str, ...]
    # What a timed run starts from: "nothing", the "compiled" code, all "results", or those
    # results and an "edit" to the user's method.
    start: str
    repeats: int


RUNS = {
    "default": Run((), "nothing", repeats=5),
    "quick": Run((QUICK,), "nothing", repeats=5),
    "compiled": Run((QUICK,), "compiled", repeats=7),
    "edit": Run(("versus.yaml",), "edit", repeats=5),
    "again": Run((QUICK,), "results", repeats=5),
    "global": Run(("--config", "engine=global"), "nothing", repeats=1),
    "1000": Run(("--config", "realisations=1000"), "nothing", repeats=1),
}
USUAL = ["default", "quick", "compiled", "edit", "again"]


def costs(root, scratch, run):
    """Each next item is the cost of one more run with the source in `root`."""
    folder, cache = scratch / "work", scratch / "cache"
    words = [word.format(root=root) for word in run.arguments]
    command = [sys.executable, "-m", "seemax", "run", "--cores=2", *words]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache), "PYTHONPATH": str(root / "src")}
    for number in count():
        if run.start == "nothing":
            shutil.rmtree(cache, ignore_errors=True)
        if run.start in ("nothing", "compiled"):
            shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True, exist_ok=True)
        if run.start == "edit":
            (folder / "versus.yaml").write_text(STUDY)
            (folder / "mine.py").write_text(METHOD.format(watts=0.001 * (number + 1)))
        cost = watch(command, folder, environment)
        if number > 0 or run.start == "nothing":  # Otherwise the first run only prepares.
            yield cost


def summary(scratch):
    return pd.read_csv(scratch / "work/results/summary.csv")


def row(name, release, scratch):
    """The two take turns, so that a drift of the machine's speed slows both."""
    run, here, there = RUNS[name], scratch / name / "ours", scratch / name / "peer"
    ours, peers = costs(ROOT, here, run), costs(release, there, run)
    pairs = [(next(ours), next(peers)) for _ in range(run.repeats)]
    ratios = [our.seconds / peer.seconds for our, peer in pairs]
    rows, peers_rows = summary(here), summary(there)
    unfinished = rows.n_limit + rows.n_solver_failed + rows.n_no_feasible_point
    cells = [
        name,
        f"{statistics.median(our.seconds for our, _ in pairs):.1f}",
        f"{statistics.median(peer.seconds for _, peer in pairs):.1f}",
        f"{statistics.median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})",
        f"{max(our.largest_mb for our, _ in pairs):.0f}",
        f"{unfinished.sum()} of {rows.n.sum():,}",
        "yes" if rows[peers_rows.columns].equals(peers_rows) else "no",
    ]
    return f"| {' | '.join(cells)} |"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", default=USUAL, choices=list(RUNS))
    chosen = parser.parse_args().only
    headings = ["Run", "Seconds", f"{PEER}, s", f"Time / {PEER}", "Largest process, MB"]
    headings += ["Unfinished", "Same summary"]
    print(f"| {' | '.join(headings)} |\n{'|---' * len(headings)}|")
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        release = check_out_release(scratch, PEER)
        sources = release / "src", ROOT / "src"
        subprocess.run([sys.executable, "-m", "compileall", "-q", *sources], check=True)
        for name in chosen:
            print(row(name, release, scratch), flush=True)


if __name__ == "__main__":
    main()
