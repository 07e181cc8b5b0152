"""Make certified examples for learning, with `seemax draw` and `seemax solve`."""

import argparse
import sys
import tempfile
from collections import Counter
from pathlib import Path

import seemax

from measuring import watch


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--realisations", type=int, default=100_000)
    parser.add_argument("--suffix", default=".h5", help="of the channel file")
    args = parser.parse_args()
    count, part = args.realisations, args.realisations // 10
    solve = f"solve channels{args.suffix} --set engine=global"
    commands = {
        f"draw -o channels{args.suffix} --set realisations={count} --cores 2": count,
        f"{solve} --cores 2 -o labels.h5": count,
        f"{solve} --cores 1 -o part.h5 --set realisations={part}": part,
    }
    seemax.solve(seemax.draw(realisations=1), engine="global")  # Compile it first.
    print("| `seemax ...` | Seconds | ms a realisation | All processes, MB |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        for words, done in commands.items():
            cost = watch([sys.executable, "-m", "seemax", *words.split()], Path(scratch))
            each_ms = 1e3 * cost.seconds / done
            print(
                f"| `{words}` | {cost.seconds:.0f} | {each_ms:.2f} | {cost.total_mb:.0f} |",
                flush=True,
            )
        labels, alone = (seemax.load(name, folder=scratch) for name in ("labels.h5", "part.h5"))
    print(
        dict(Counter(labels.status)),
        "One core gives the same:",
        alone.see.equals(labels.see[:part]),
    )


if __name__ == "__main__":
    main()
