"""Whole runs on two cores, each in an empty folder and with nothing compiled yet."""

import argparse
import contextlib
import csv
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

RUNS = {
    "default": [],
    "global": ["--config", "engine=global"],
    "plan": ["--dry-run", "--config", "seeds_per_job=1"],
    "1000": ["--config", "realisations=1000"],
}


def timed(folder, arguments):
    """Seconds, and the most memory that one job was seen to hold, in MB."""
    command = [sys.executable, "-m", "seemax", "run", "--cores=2", *arguments]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "numba")}
    started, peak_mb = time.perf_counter(), 0
    with (folder / "output.txt").open("w") as output:
        run = psutil.Popen(command, cwd=folder, env=environment, stdout=output, stderr=output)
        while run.poll() is None:
            with contextlib.suppress(psutil.Error):
                sizes = [job.memory_info().rss / 1e6 for job in run.children(recursive=True)]
                peak_mb = max([peak_mb, *sizes])
            time.sleep(0.2)
    if run.returncode:
        print((folder / "output.txt").read_text()[-3000:])
        raise subprocess.CalledProcessError(run.returncode, command)
    return time.perf_counter() - started, peak_mb


def unfinished(folder):
    """Realisations in the summary that neither converged nor were proved optimal."""
    rows = csv.DictReader((folder / "results/summary.csv").read_text().splitlines())
    good = ("n_converged", "n_optimal", "n_fixed")
    return sum(int(row["n"]) - sum(int(row[column]) for column in good) for row in rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--skip", nargs="+", default=[], choices=list(RUNS)[1:])
    skipped = parser.parse_args().skip
    print("| Run | Seconds | Time / default | Largest job, MB | Unfinished | Run again, s |")
    print("|---|---|---|---|---|---|")
    for name, arguments in RUNS.items():
        if name in skipped:
            continue
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            seconds, peak_mb = timed(folder, arguments)
            if name == "default":
                default_s = seconds
            rest = "- | - | -"
            if name != "plan":
                rest = f"{peak_mb:.0f} | {unfinished(folder)} | {timed(folder, arguments)[0]:.1f}"
        label = f"`{' '.join(arguments)}`" if arguments else "default"
        print(f"| {label} | {seconds:.0f} | {seconds / default_s:.2f} | {rest} |", flush=True)


if __name__ == "__main__":
    main()
