"""Five methods side by side at Fig. 2's settings, on the same realisations and one core."""

import argparse
import time

import numpy as np

from seemax.engines.conic.inner_problem import rates_and_shortfall
from seemax.settings.declarations import Settings

import cases
import peers
import textbook


def seemax_method(name, **settings):
    engine = cases.engine(name, **settings)

    def method(problem, _):
        outcome = engine(problem)
        return outcome.powers, outcome.upper_bound

    return method


def measure(method, realisations, scheme):
    """Rows of (SEE, own bound, worst shortfall, seconds). The time includes beams and gains."""
    rows = []
    for realisation in realisations:
        started = time.perf_counter()
        problem = cases.problem(realisation, scheme)
        powers, bound = method(problem, realisation)
        seconds = time.perf_counter() - started
        missed = rates_and_shortfall(problem, powers)[1].max()
        rows.append(
            [problem.objective(powers), np.nan if bound is None else bound, missed, seconds]
        )
    return np.array(rows).T


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--realisations", type=int, default=6)
    parser.add_argument("--scip-seconds", type=float, default=30)
    args = parser.parse_args()
    realisations = cases.realisations(args.realisations)
    noise = np.sqrt(Settings().noise_w)

    def printed(problem, realisation):
        return textbook.solve(problem, {name: h / noise for name, h in realisation.items()})

    quick = {name: seemax_method(name) for name in ("global", "conic")}
    local = {"IPOPT": lambda problem, _: peers.ipopt(problem)}
    local["conic, zero start"] = seemax_method("conic", start="zero")
    slow = {"textbook": printed, "SCIP": lambda problem, _: peers.scip(problem, args.scip_seconds)}
    print("| Scheme | Method | SEE | Below the bound | Own gap | Shortfall | ms | / `global` |")
    print("|---|---|---|---|---|---|---|---|")
    for scheme, methods in (("icsi_seem", quick | local | slow), ("scsi_seem", quick)):
        for name, method in methods.items():
            if name not in slow:  # What is built once a job is not charged to a realisation.
                measure(method, realisations, scheme)
            see, bound, missed, seconds = measure(method, realisations, scheme)
            if name == "global":
                certified, unit_s = bound.mean(), seconds.mean()
            gap = "none" if np.isnan(bound).all() else f"{bound.mean() / see.mean() - 1:.2%}"
            print(
                f"| `{scheme}` | {name} | {see.mean():.4f} | {1 - see.mean() / certified:.2%} "
                f"| {gap} | {missed.max():.0e} | {1e3 * seconds.mean():,.1f} "
                f"| {seconds.mean() / unit_s:,.1f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
