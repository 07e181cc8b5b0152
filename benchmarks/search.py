"""The search for beams and the bounds, on one core: their speed, and how close they come.

The peers are semidefinite programs in CVXPY, and release 0.4.0 from this repository's history.
"""

import argparse
import json
import logging
import os
import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np

import seemax

from measuring import ROOT, check_out_release

sys.path.append(str(ROOT / "tests"))

import oracle
import sdp
from references import jammed, one_known_ed, one_realisation, rows_of, several_known_eds

SEARCH, BOUND = {"beams": "covariance", "engine": "global"}, {"scheme": "capacity_bound"}
TWO = {"eavesdroppers": 2}
CASES = {
    "Search": (SEARCH, {}),
    "Search, 2 eavesdroppers": (SEARCH, TWO),
    "Search, 4 eavesdroppers at 250 m": (SEARCH, {"eavesdroppers": 4, "distance_ce_m": 250}),
    "Search, CSI error 0.1": (SEARCH, {"ed_csi_error": 0.1}),
    "Search, 2 eavesdroppers, CSI error 0.3": (SEARCH, TWO | {"ed_csi_error": 0.3}),
    "Bound, 2 eavesdroppers": (BOUND, TWO),
}
# The ranges of hard.csv. The last is the eavesdropper's distance over the others.
RANGES = {
    "subcarriers": [1, 2, 4],
    "cbs_antennas": [2, 3, 4, 6],
    "pbs_antennas": [2, 4],
    "ed_antennas": [1, 2, 3],
    "eavesdroppers": [1, 2, 3, 5],
    "distance_m": [50, 200, 500],
    "rice_k": [0, 5, 100],
    "antenna_correlation": [0, 0.9],
    "cbs_power_dbm": [30, 40, 50],
    "pbs_power_dbm": [-60, 30, 40],
    "circuit_power_dbm": [20, 40],
    "distance_ce_m": [0.3, 0.5, 1, 2],
}
JAMMED_RANGES = {
    "subcarriers": [1, 2, 8],
    "pbs_antennas": [2, 4],
    "cbs_antennas": [2, 4],
    "ed_antennas": [1, 2, 3],
    "eavesdroppers": [2, 3, 4],
    "distance_pe_m": [150, 500],
    "distance_ce_m": [200, 350, 500],
    "pbs_power_dbm": [20, 30, 45],
    "cbs_power_dbm": [30, 40],
    "circuit_power_dbm": [10, 20, 30, 40],
}
SECONDS = """
import json, sys, numpy, seemax
method, settings = json.loads(sys.argv[1])
results = seemax.solve(seemax.draw(realisations=16, **settings), **method, **settings)
print(numpy.mean([result.seconds for result in results[1:]]))
"""


def solved(method, realisations=1, **settings):
    return seemax.solve(seemax.draw(realisations=realisations, **settings), **method | settings)


def mean(results, name):
    return np.mean([getattr(result, name) for result in results])


def program_seconds(realisations=3):
    """For each subcarrier against two eavesdroppers, at an even share of the budget."""
    channels = seemax.draw(realisations=realisations, **TWO)
    users, eds = (
        np.concatenate(channels[link]) / np.sqrt(oracle.NOISE_W) for link in ("h_cc", "h_ce")
    )
    started = time.perf_counter()
    for user, rows in zip(users, eds, strict=True):
        sdp.best_secrecy_rate(user, np.split(rows, 2), 10 / 8)
    return (time.perf_counter() - started) / realisations


def speed():
    def seconds(root, case):
        command = [sys.executable, "-c", SECONDS, json.dumps(case)]
        environment = os.environ | {"PYTHONPATH": str(root / "src")}
        return float(subprocess.check_output(command, env=environment, stderr=subprocess.DEVNULL))

    peer = program_seconds()
    print(f"The programs take {peer:.1f} s a realisation.")
    print("| Case | ms | Times as fast as the programs | Time / 0.4.0 |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        release = check_out_release(Path(scratch), "0.4.0")
        for name, case in CASES.items():
            own, old = np.min(
                [[seconds(root, case) for root in (ROOT, release)] for _ in range(4)], 0
            )
            print(f"| {name} | {1e3 * own:.0f} | {peer / own:.0f} | {own / old:.1f} |", flush=True)


def growth():
    def cost(method, settings):
        channels = seemax.draw(realisations=1, **settings)
        seconds = mean(solved(method, 4, **settings), "seconds")
        tracemalloc.start()
        seemax.solve(channels, **method | settings)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return np.array([seconds, peak])

    print("| From | To | Search: time, memory | Bound: time, memory |\n|---|---|---|---|")
    for method in (SEARCH, BOUND):
        solved(method, **TWO)  # Loading is not measured.
    steps = (("cbs_antennas", 4, 32), ("cbs_antennas", 32, 256), ("subcarriers", 8, 80))
    for name, few, many in (*steps, ("eavesdroppers", 2, 20)):
        ratios = (cost(m, TWO | {name: many}) / cost(m, TWO | {name: few}) for m in (SEARCH, BOUND))
        cells = " | ".join(f"{seconds:.1f}, {memory:.1f}" for seconds, memory in ratios)
        print(f"| {few} `{name}` | {many} | {cells} |", flush=True)


def show(name, shares):
    print(f"| {name} | {np.mean(shares):.2%} | {min(shares):.2%} | {max(shares):.2%} |", flush=True)


def references():
    print("| Share of | Mean | Least | Most |\n|---|---|---|---|")
    rows = []
    for channels, settings, reachable, prototype in several_known_eds():
        [found], [bound] = (seemax.solve(channels, **m, **settings) for m in (SEARCH, BOUND))
        rows.append(
            [found.see, bound.upper_bound, reachable, prototype, float(settings["pbs_power_dbm"])]
        )
    found, bound, reachable, prototype, pbs_dbm = np.transpose(rows)
    show("bound / reachable, limits.csv", bound / reachable)
    show("bound / prototype, limits.csv", bound / prototype)
    show("search / reachable, limits.csv, PBS off", (found / reachable)[pbs_dbm < 0])
    rows = []
    for row in rows_of("several.csv"):
        one, optimum = (
            one_realisation("several.npz", row["realisation"]),
            float(row["secrecy_rate"]),
        )
        settings = {name: row[name] for name in ("eavesdroppers", "cbs_power_dbm")} | {
            "pbs_power_dbm": -60
        }
        [found], [bound] = (
            seemax.solve(one, "srm", **settings, **SEARCH),
            seemax.solve(one, "rate_bound", **settings),
        )
        rows.append([found.secrecy_rate / optimum, bound.upper_bound / optimum])
    show("search / optimum, several.csv", np.transpose(rows)[0])
    show("rate_bound / optimum, several.csv", np.transpose(rows)[1])
    aimed = SEARCH | {"beams": "secrecy"}
    shares = [seemax.solve(h, **s, **aimed)[0].see / silent for h, s, silent, _ in one_known_ed()]
    show("secrecy beams / optimum with the PBS off, beams.csv", shares)
    shares = []
    for row in rows_of("hard.csv"):
        reachable, _ = float(row.pop("reachable")), row.pop("at_16987a3")
        shares.append(solved(SEARCH, **row)[0].see / reachable)
    show("search / reachable, hard.csv", shares)
    shares = []
    for channels, scheme, settings, reachable in jammed():
        [result] = seemax.solve(channels, scheme, **settings, **SEARCH)
        shares.append((result.secrecy_rate if scheme == "srm" else result.see) / reachable)
    show("search / reachable, jammed.csv", shares)
    shares = []
    for row in rows_of("uncertain.csv"):
        reachable, file = float(row.pop("reachable")), row.pop("file", None)
        row.pop("best_at_d1d2288", None)
        channels = ROOT / "config/data" / file if file else seemax.draw(**row)
        row["ed_mean_gain"] = "channels" if file else "distance"
        shares.append(mean(seemax.solve(channels, **row, **SEARCH), "see_realised") / reachable)
    show("search / reachable, uncertain.csv", shares)


def drawn_from(ranges, seed):
    rng = np.random.default_rng(seed)
    return {name: values[rng.integers(len(values))] for name, values in ranges.items()}


def random_settings(seed):
    settings = drawn_from(RANGES, seed)
    return settings | {
        "seed": seed,
        "distance_ce_m": settings["distance_ce_m"] * settings["distance_m"],
    }


def fresh_draws():
    """Each other choice is at this budget, and at 10 dB less."""
    others = [
        SEARCH | {"beams": "secrecy"},
        *(SEARCH | {"scheme": s} for s in ("seem_no_an", "srm")),
    ]
    short = []
    for settings in map(random_settings, range(10_000, 10_500)):
        budgets = [{"cbs_power_dbm": settings["cbs_power_dbm"] - less} for less in (0, 10)]
        best = max(solved(m, **settings | budget)[0].see for m in others for budget in budgets)
        if (own := solved(SEARCH, **settings)[0].see) < 0.95 * best - 1e-5:  # the engine's own gap
            short.append(f"{own:.3g} for {best:.3g} at seed {settings['seed']}")
    print(f"{len(short)} of 500 end over 5% below another choice: {short}", flush=True)


def fresh_jammed_draws():
    """The search for the SEE against that for the rate, each by its own measure."""
    short, silent = [], []
    for seed in range(90_000, 90_600):
        settings = drawn_from(JAMMED_RANGES, seed) | {"seed": seed}
        [for_see], [for_rate] = (
            solved(SEARCH | {"scheme": scheme}, **settings) for scheme in ("icsi_seem", "srm")
        )
        pairs = (for_see.see, for_rate.see), (for_rate.secrecy_rate, for_see.secrecy_rate)
        if any(own < 0.95 * other - 1e-5 for own, other in pairs):  # the engine's own gap
            short.append(seed)
        lower, higher = sorted([for_see.secrecy_rate, for_rate.secrecy_rate])
        if lower < 1e-6 and higher > 0.01:
            silent.append(seed)
    print(f"Of 600, these end over 5% below the other scheme: {short}. These end at 0: {silent}.")


def interference():
    """With the PBS off."""
    print("| Settings | Mean SEE of the search / mean bound | Least share |\n|---|---|---|")
    near = {"eavesdroppers": 4, "cbs_antennas": 8, "distance_ce_m": 250}
    for settings in ({}, TWO, near, TWO | {"distance_ce_m": 300}):
        limited = settings | {"pu_interference_limit_db": -10, "pbs_power_dbm": -60}
        found, bounds = (solved(method, 12, **limited) for method in (SEARCH, BOUND))
        least = min(one.see / bound.upper_bound for one, bound in zip(found, bounds, strict=True))
        share = mean(found, "see") / mean(bounds, "upper_bound")
        print(f"| {settings} | {share:.1%} | {least:.1%} |", flush=True)


if __name__ == "__main__":
    functions = speed, growth, references, fresh_draws, fresh_jammed_draws, interference
    parts = {function.__name__: function for function in functions}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", default=list(parts), choices=list(parts))
    logging.disable(logging.WARNING)
    for part in parser.parse_args().only:
        parts[part]()
