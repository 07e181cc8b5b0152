"""The search for a design, on one core: how close it comes, and its time and memory.

The peer is twenty rounds of alternating optimisation.
"""

import argparse
import logging
import sys
import tracemalloc

import numpy as np

import seemax

from alternating import alternate
from measuring import ROOT

sys.path.append(str(ROOT / "tests"))

import designs
from references import surfaces

SEARCH = {"beams": "covariance", "design": "search"}


def searched(parts, settings, links=designs.surface_links):
    return seemax.solve(parts, links=links, **SEARCH, **settings)


def alternated(parts, settings):
    return seemax.solve(parts, alternate, links=designs.surface_links, **settings)


def mean(results, field):
    return np.mean([getattr(result, field) for result in results])


def references():
    print("| Method | Mean SEE | Share of `reachable`: mean, least | Seconds |\n|---|---|---|---|")
    rows = list(surfaces())
    reachable = np.array([see for _, _, see in rows])
    in_turns = [(searched(*row[:2])[0], alternated(*row[:2])[0]) for row in rows]
    own, peer = zip(*in_turns, strict=True)
    for name, results in (("`design: search`", own), ("Alternating optimisation", peer)):
        shares = np.array([result.see for result in results]) / reachable
        cells = f"{shares.mean():.1%}, {shares.min():.1%} | {mean(results, 'seconds'):.2f}"
        print(f"| {name} | {mean(results, 'see'):.3f} | {cells} |")
    print(f"Time / the peer's: {mean(own, 'seconds') / mean(peer, 'seconds'):.1f}", flush=True)


def memory_and_calls(parts, settings):
    """The arrays' peak in MB, and the number of calls of `links`, in the first realisation."""
    calls = 0

    def counted_links(parts, phases):
        nonlocal calls
        calls += 1
        return designs.surface_links(parts, phases)

    tracemalloc.start()
    searched({name: values[:1] for name, values in parts.items()}, settings, counted_links)
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak_bytes / 1e6, calls


def growth():
    print("| Elements | SEE / the peer's | Seconds | Time / the peer's | MB | Calls an element |")
    print("|---|---|---|---|---|---|")
    settings = designs.PLAIN | {"cognitive_users": 2}
    for elements in (32, 64, 160, 320):
        parts = designs.surface_parts(0, count=4, i=4, users=2, n_c=4, elements=elements)
        own, peer = searched(parts, settings), alternated(parts, settings)
        peak_mb, calls = memory_and_calls(parts, settings)
        gain, slower = (mean(own, field) / mean(peer, field) for field in ("see", "seconds"))
        cells = f"{gain:.2f} | {mean(own, 'seconds'):.1f} | {slower:.1f} | {peak_mb:.1f}"
        print(f"| {elements} | {cells} | {calls / elements:.0f} |", flush=True)


def drones():
    """One antenna against one to four eavesdroppers, so that only the position can help."""
    print(
        "| Allowed | Cases with secrecy | Within 1% of the grid | The others: grid's SEE, share |"
    )
    print("|---|---|---|---|")
    for name, is_allowed in designs.DRONE_AREAS.items():
        shares = []
        for seed in range(300, 330):
            count = 1 + seed % 4
            parts = designs.drone_parts(seed, ed_count=count, n_c=1)
            if best := designs.best_see_on_a_grid(parts, is_allowed):
                settings = designs.PLAIN | {"eavesdroppers": count}
                [result] = searched(parts, settings, designs.drone_within(is_allowed))
                shares.append((best, result.see / best))
        others = [f"{best:.3f}, {share:.0%}" for best, share in shares if share < 0.99]
        cells = f"{len(shares)} | {len(shares) - len(others)} | {'; '.join(others)}"
        print(f"| {name} | {cells} |", flush=True)


if __name__ == "__main__":
    parts = {f.__name__: f for f in (references, growth, drones)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", default=list(parts), choices=list(parts))
    logging.disable(logging.WARNING)
    for part in parser.parse_args().only:
        parts[part]()
