"""The search for several users or antennas, on one core: its speed, and how close it comes.

The peers are the search itself for one user, and the package secrecy-capacity.
"""

import argparse
import logging
import sys
import time
import tracemalloc

import numpy as np

import seemax

from measuring import ROOT

sys.path.append(str(ROOT / "tests"))

import oracle
from references import shares_of_several_users

SEARCH = {"beams": "covariance", "engine": "global"}
PLAIN = {"primary_network": False}
MIMO = PLAIN | {"subcarriers": 1, "cbs_antennas": 4, "cu_antennas": 4, "ed_antennas": 4}


def solved(realisations, scheme="icsi_seem", **settings):
    channels = seemax.draw(realisations=realisations, **settings)
    return seemax.solve(channels, scheme, **SEARCH, **settings)


def seconds(realisations, **settings):
    return np.mean([result.seconds for result in solved(realisations, **settings)])


def four_users():
    print("| Settings | One user, ms | Four users, ms | Time / one user |\n|---|---|---|---|")
    wider = {"cbs_antennas": 8, "eavesdroppers": 2, "distance_m": 200}
    for settings in ({}, PLAIN, wider, {"ed_csi_error": 0.1}):
        turns = [[seconds(10, cognitive_users=u, **settings) for u in (1, 4)] for _ in range(3)]
        one, four = 1e3 * np.min(turns, axis=0)
        print(f"| {settings} | {one:.0f} | {four:.0f} | {four / one:.1f} |", flush=True)


def mimo_wiretap():
    from secrecy_capacity import cov_secrecy_capacity_low_complexity, secrecy_rate

    print("| Budget, dBm | ms | The peer, ms | Times as fast | Rate / the peer's: least, most |")
    print("|---|---|---|---|---|")
    channels = seemax.draw(realisations=10, **MIMO)
    users, eds = (channels[link][:, 0] / np.sqrt(oracle.NOISE_W) for link in ("h_cc", "h_ce"))
    for budget_dbm in (20, 30, 40):  # At 50 dBm the peer can take minutes for one realisation.
        results = solved(10, "srm", cbs_power_dbm=budget_dbm, **MIMO)
        peer_seconds, shares = [], []
        for result, h, g in zip(results, users, eds, strict=True):
            started = time.perf_counter()
            covariance = cov_secrecy_capacity_low_complexity(h, g, oracle.watts(budget_dbm))
            peer_seconds.append(time.perf_counter() - started)
            shares.append(result.secrecy_rate / secrecy_rate(h, g, covariance))
        own, peer = 1e3 * np.mean([r.seconds for r in results]), 1e3 * np.mean(peer_seconds)
        reached = f"{min(shares):.2%}, {max(shares):.2%}"
        print(
            f"| {budget_dbm} | {own:.1f} | {peer:.0f} | {peer / own:.0f} | {reached} |", flush=True
        )


def growth():
    def cost(settings):
        time_s = seconds(3, **settings)
        channels = seemax.draw(realisations=1, **settings)
        tracemalloc.start()
        seemax.solve(channels, **SEARCH, **settings)
        peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        return np.array([time_s, peak_mb])

    print("| From | To | Seconds | Time, factor | MB | Memory, factor |\n|---|---|---|---|---|---|")
    for name, few, many, others in (
        ("cognitive_users", 4, 40, {}),
        ("cognitive_users", 2, 20, {"cbs_antennas": 32}),
        ("subcarriers", 8, 80, {"cognitive_users": 4}),
    ):
        small, large = cost(others | {name: few}), cost(others | {name: many})
        (time_s, peak_mb), (slower, larger) = large, large / small
        cells = f"{time_s:.2g} | {slower:.0f} | {peak_mb:.0f} | {larger:.0f}"
        print(f"| {few} `{name}`, {others} | {many} | {cells} |", flush=True)


def references():
    shares, of_one_pair = shares_of_several_users()
    for name, some in (("All rows", shares), ("One user and one eavesdropper", of_one_pair)):
        print(f"{name} of users.csv: mean {np.mean(some):.2%}, least {min(some):.2%}")


if __name__ == "__main__":
    parts = {f.__name__: f for f in (references, four_users, mimo_wiretap, growth)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", default=list(parts), choices=list(parts))
    logging.disable(logging.WARNING)
    for part in parser.parse_args().only:
        parts[part]()
