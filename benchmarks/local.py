"""How far the conic engine ends below the optimum, in random settings that are hard for it."""

import logging

import numpy as np

import seemax

SETTINGS, REALISATIONS = 100, 10


def hard_settings(rng, few_subcarriers):
    settings = {
        "seed": int(rng.integers(1e6)),
        "subcarriers": int(rng.choice([1, 2] if few_subcarriers else [4, 8])),
        "ed_antennas": int(rng.integers(1, 4)),
        "cbs_power_dbm": rng.uniform(20, 45),
        "pbs_power_dbm": rng.uniform(10, 35),
        "distance_m": rng.uniform(200, 600),
    }
    users = [] if few_subcarriers else [["cu"], ["pu"], ["cu", "pu"]][rng.integers(3)]
    return settings | {f"{user}_min_rate": 10 ** rng.uniform(-5, -2) for user in users}


def main():
    logging.disable(logging.WARNING)
    rng = np.random.default_rng(1)
    print("| Settings | Feasible | No point found | Over 10% short | Over 2% short | Mean share |")
    print("|---|---|---|---|---|---|")
    for name, few in (("One or two subcarriers", True), ("Minimum rates of 1e-5 to 0.01", False)):
        pairs = []
        for settings in (hard_settings(rng, few) for _ in range(SETTINGS)):
            channels = seemax.draw(realisations=REALISATIONS, **settings)
            runs = (seemax.solve(channels, engine=e, **settings) for e in ("conic", "global"))
            pairs += [pair for pair in zip(*runs, strict=True) if pair[1].see > 1e-5]
        lost = sum(local.p_s is None for local, _ in pairs)
        shares = np.array([local.see / best.see for local, best in pairs])
        short = f"{np.sum(shares < 0.9)} | {np.sum(shares < 0.98)}"
        print(f"| {name} | {len(pairs)} | {lost} | {short} | {shares.mean():.2%} |", flush=True)


if __name__ == "__main__":
    main()
