"""Whole runs on two cores, each in an empty folder and with nothing compiled yet.

The peer is release 0.3.0, taken from this repository's history.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd

from measuring import ROOT, check_out_release, watch

RUNS = {
    "default": [],
    "quick": ["--configfile", "{root}/config/quick.yaml"],
    "global": ["--config", "engine=global"],
    "1000": ["--config", "realisations=1000"],
}
WITH_PEER = ("default", "quick")


def run(root, folder, arguments):
    folder.mkdir(exist_ok=True)
    words = [word.format(root=root) for word in arguments]
    environment = {"NUMBA_CACHE_DIR": str(folder / "cache"), "PYTHONPATH": str(root / "src")}
    command = [sys.executable, "-m", "seemax", "run", "--cores=2", *words]
    return watch(command, folder, os.environ | environment)


def summary(folder):
    return pd.read_csv(folder / "results/summary.csv")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", default=list(RUNS), choices=list(RUNS))
    chosen = parser.parse_args().only
    print("| Run | Seconds | 0.3.0, s | Ratio | Largest process, MB | Unfinished | Again, s |")
    print("|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        scratch, release = Path(name), check_out_release(Path(name))
        subprocess.run(
            [sys.executable, "-m", "compileall", "-q", release, ROOT / "src"], check=True
        )
        for name in chosen:
            cost, peer = run(ROOT, scratch / name, RUNS[name]), "- | -"
            rows = summary(scratch / name)
            unfinished = (rows.n - rows.n_converged - rows.n_optimal - rows.n_fixed).sum()
            if name in WITH_PEER:
                seconds = run(release, scratch / f"old-{name}", RUNS[name]).seconds
                peer = f"{seconds:.0f} | {seconds / cost.seconds:.1f}"
            again = run(ROOT, scratch / name, RUNS[name]).seconds
            print(
                f"| {name} | {cost.seconds:.0f} | {peer} | {cost.largest_mb:.0f} "
                f"| {unfinished} of {rows.n.sum():,} | {again:.1f} |",
                flush=True,
            )
        if "default" in chosen:
            new, old = (summary(scratch / name).see_mean for name in ("default", "old-default"))
            print(f"The mean SEEs differ from 0.3.0's by at most {abs(new / old - 1).max():.3%}.")


if __name__ == "__main__":
    main()
