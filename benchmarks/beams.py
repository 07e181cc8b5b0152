"""Secrecy beams and the capacity bound beside the paper's beams, at Fig. 2's other settings."""

import numpy as np

import seemax

METHODS = {
    "global": {"engine": "global"},
    "global, secrecy": {"engine": "global", "beams": "secrecy"},
    "conic": {},
    "conic, secrecy": {"beams": "secrecy"},
    "bound": {"scheme": "capacity_bound"},
}


def milliseconds(channels, options):
    """The better of two passes. The first also builds what a job builds once."""
    passes = (seemax.solve(channels, **options) for _ in range(2))
    return 1e3 * min(np.mean([result.seconds for result in results]) for results in passes)


def main():
    print("| Subcarriers | `global`, ms | Ratio | `conic`, ms | Ratio | Bound / `global` |")
    print("|---|---|---|---|---|---|")
    for count in (8, 32, 128, 512):
        channels = seemax.draw(realisations=max(3, 160 // count), subcarriers=count)
        ms = {name: milliseconds(channels, options) for name, options in METHODS.items()}
        cells = [f"{ms[e]:.1f} | {ms[f'{e}, secrecy'] / ms[e]:.1f}" for e in ("global", "conic")]
        print(f"| {count:,} | {' | '.join(cells)} | {ms['bound'] / ms['global']:.1f} |", flush=True)


if __name__ == "__main__":
    main()
