"""Check out a release, and run a command while watching the memory of all its processes."""

import contextlib
import subprocess
import time
from pathlib import Path
from typing import NamedTuple

import psutil

ROOT = Path(__file__).parents[1]
RELEASES = {"0.4.0": "ff271ac"}


class Cost(NamedTuple):
    seconds: float
    largest_mb: float  # of one process
    total_mb: float  # of all of them together


def check_out_release(scratch, version):
    release = scratch / "release"
    subprocess.run(["git", "clone", "--quiet", ROOT, release], check=True)
    subprocess.run(["git", "-C", release, "checkout", "--quiet", RELEASES[version]], check=True)
    return release


def watch(command, folder, environment=None):
    """Memory is the resident size, sampled five times a second."""
    started, largest_mb, total_mb = time.perf_counter(), 0, 0
    with (folder / "output.txt").open("w") as output:
        run = subprocess.Popen(command, cwd=folder, env=environment, stdout=output, stderr=output)
        while run.poll() is None:
            with contextlib.suppress(psutil.Error):
                first = psutil.Process(run.pid)
                processes = [first, *first.children(recursive=True)]
                sizes = [process.memory_info().rss / 1e6 for process in processes]
                largest_mb, total_mb = max(largest_mb, *sizes), max(total_mb, sum(sizes))
            with contextlib.suppress(subprocess.TimeoutExpired):
                run.wait(timeout=0.2)
    if run.returncode:
        print((folder / "output.txt").read_text()[-3000:])
        raise subprocess.CalledProcessError(run.returncode, command)
    return Cost(time.perf_counter() - started, largest_mb, total_mb)
