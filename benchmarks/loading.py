"""Load and draw an experiment of a million rows, side by side with release 0.4.0."""

import argparse
import os
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

from measuring import ROOT, check_out_release, watch

PEER = "0.4.0"
POINTS = 10
REPEATS = 3
# Another target rate solves nothing again, but each point still reads all its files.
STUDY = """
realisations: {realisations}
experiments:
  means: &means {{sweep: {{target_rate: 1:1:{points}}}, schemes: [equal]}}
  shares: {{<<: *means, kind: cdf}}
"""
LOAD = "import seemax; assert len(seemax.load('means'{})) == {}"


class Folder:
    """A working folder, and the source that runs in it."""

    def __init__(self, path, root, rows):
        self.path, self.rows = path, rows
        self.environment = os.environ | {"PYTHONPATH": str(root / "src")}
        path.mkdir()
        (path / "big.yaml").write_text(STUDY.format(realisations=rows // POINTS, points=POINTS))
        self.draw("means")  # This solves, and is not timed.

    def python(self, *arguments):
        return watch([sys.executable, *arguments], self.path, self.environment)

    def load(self, keywords=""):
        return self.python("-c", LOAD.format(keywords, self.rows))

    def draw(self, name):
        shutil.rmtree(self.path / "figures", ignore_errors=True)
        return self.python("-m", "seemax", "run", "big.yaml", f"figures/{name}.pdf", "--cores=2")


def print_row(name, ours, peers):
    seconds, peers_seconds = (statistics.median(c.seconds for c in one) for one in (ours, peers))
    size_mb, peers_mb = (max(cost.largest_mb for cost in one) for one in (ours, peers))
    cells = [name, f"{seconds:.1f}", f"{peers_seconds:.1f}", f"{seconds / peers_seconds:.2f}"]
    cells += [f"{size_mb:,.0f}", f"{peers_mb:,.0f}", f"{size_mb / peers_mb:.2f}"]
    print(f"| {' | '.join(cells)} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000, help="The peer needs 6 GB for 10^6.")
    rows = parser.parse_args().rows
    headings = ["Task", "Seconds", f"{PEER}, s", f"Time / {PEER}", "MB", f"{PEER}, MB"]
    headings.append(f"Memory / {PEER}")
    print(f"| {' | '.join(headings)} |\n{'|---' * len(headings)}|")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        ours = Folder(scratch / "ours", ROOT, rows)
        peer = Folder(scratch / "peer", check_out_release(scratch, PEER), rows)
        # The peer has no `columns`, so its whole table is what a user had to load.
        peers_load = [peer.load()]
        few = [ours.load(", columns=['see', 'status']") for _ in range(REPEATS)]
        print_row("`load`, two columns", few, peers_load)
        print_row("`load`, all columns", [ours.load()], peers_load)
        for figure, words in (("means", "Draw a sweep"), ("shares", "Draw a CDF")):
            pairs = [(ours.draw(figure), peer.draw(figure)) for _ in range(REPEATS)]
            print_row(words, *zip(*pairs, strict=True))


if __name__ == "__main__":
    main()
