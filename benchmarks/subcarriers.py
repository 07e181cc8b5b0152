"""Time and memory of both engines from 8 to 1,024 subcarriers, at Fig. 2's other settings."""

import time
import tracemalloc

import cases

REALISATIONS = 10


def main():
    engines = {name: cases.engine(name) for name in ("global", "conic")}
    print("| Subcarriers | `global`, ms | `conic`, ms | `conic` / `global` | `global`, peak MB |")
    print("|---|---|---|---|---|")
    for count in (8, 32, 128, 512, 1024):
        realisations = cases.realisations(REALISATIONS, subcarriers=count)
        ms = {}
        for name, engine in engines.items():
            for _ in range(2):  # The first pass builds what a job builds once.
                started = time.perf_counter()
                for realisation in realisations:
                    engine(cases.problem(realisation, subcarriers=count))
                ms[name] = 1e3 * (time.perf_counter() - started) / REALISATIONS
        tracemalloc.start()  # It sees NumPy's and Numba's arrays.
        for realisation in realisations:
            engines["global"](cases.problem(realisation, subcarriers=count))
        peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        ratio = ms["conic"] / ms["global"]
        print(f"| {count} | {ms['global']:.1f} | {ms['conic']:.1f} | {ratio:.1f} | {peak_mb:.2f} |")


if __name__ == "__main__":
    main()
