"""`beams: covariance` on one core: its speed beside semidefinite programs, and what it reaches."""

import sys
import time
import tracemalloc
from pathlib import Path

import numpy as np

import seemax

ROOT = Path(__file__).parents[1]
sys.path.append(str(ROOT / "tests"))

import oracle  # noqa: E402
import sdp  # noqa: E402
from references import rows_of  # noqa: E402

SEARCHED = {"beams": "covariance", "engine": "global"}
CASES = {
    "2 eavesdroppers": {"eavesdroppers": 2},
    "CSI error 0.1": {"ed_csi_error": 0.1},
    "CSI error 0.5": {"ed_csi_error": 0.5},
    "2 eavesdroppers, CSI error 0.3": {"eavesdroppers": 2, "ed_csi_error": 0.3},
}


def seconds(realisations, **settings):
    channels = seemax.draw(realisations=realisations, **settings)
    return np.mean([result.seconds for result in seemax.solve(channels, **settings, **SEARCHED)])


def peer_seconds(realisations=3):
    """For each subcarrier against two eavesdroppers, at an even share of the budget."""
    channels = seemax.draw(realisations=realisations, eavesdroppers=2)
    users, eds = (
        np.concatenate(channels[link]) / np.sqrt(oracle.NOISE_W) for link in ("h_cc", "h_ce")
    )
    started = time.perf_counter()
    for user, rows in zip(users, eds, strict=True):
        sdp.best_secrecy_rate(user, np.split(rows, 2), 10 / 8)
    return (time.perf_counter() - started) / realisations


def speed():
    peer = peer_seconds()
    print(f"The peer takes {peer:.1f} s a realisation.")
    print("| Case | ms | Times as fast |\n|---|---|---|")
    for name, settings in CASES.items():
        own = seconds(30, **settings)
        print(f"| {name} | {1e3 * own:.0f} | {peer / own:.0f} |", flush=True)


def growth():
    print("\n| Subcarriers | 2 eavesdroppers: ms, MB | CSI error 0.1: ms, MB |\n|---|---|---|")
    for count in (8, 64, 1024):
        cells = []
        for settings in list(CASES.values())[:2]:
            ms = 1e3 * seconds(max(2, 240 // count), subcarriers=count, **settings)
            tracemalloc.start()
            seconds(1, subcarriers=count, **settings)
            cells.append(
                f"{ms / count:.1f}, {tracemalloc.get_traced_memory()[1] / 1e6 / count:.2f}"
            )
            tracemalloc.stop()
        print(f"| {count:,} | {' | '.join(cells)} |", flush=True)


def quality():
    several, uncertain, drawn = [], [], dict(np.load(oracle.DATA / "several.npz"))
    for row in rows_of("several.csv"):
        one = {name: h[int(row["realisation"])] for name, h in drawn.items()}
        settings = {name: row[name] for name in ("eavesdroppers", "cbs_power_dbm")}
        [result] = seemax.solve(one, "srm", axes="IEN", pbs_power_dbm=-60, **settings, **SEARCHED)
        several.append(result.secrecy_rate / float(row["secrecy_rate"]))
    for row in rows_of("uncertain.csv"):
        reachable, file = float(row.pop("reachable")), row.pop("file", None)
        row.pop("best_at_d1d2288", None)
        channels = ROOT / "config/data" / file if file else seemax.draw(**row)
        row["ed_mean_gain"] = "channels" if file else "distance"
        results = seemax.solve(channels, **row, **SEARCHED)
        uncertain.append(np.mean([result.see_realised for result in results]) / reachable)
    for name, shares in (("several.csv", several), ("uncertain.csv", uncertain)):
        print(f"{name}: {np.mean(shares):.1%} on average, and {min(shares):.1%} at least")


if __name__ == "__main__":
    speed()
    growth()
    quality()
