"""`seemax.see` on a batch of 10,000, beside `seemax.evaluate` on the same precoders."""

import time
from functools import partial

import jax
import numpy as np

import seemax

COUNT = 10_000


def seconds(call, passes):
    """The best pass, and what it returned."""
    times = []
    for _ in range(passes):
        started, value = time.perf_counter(), np.asarray(call())
        times.append(time.perf_counter() - started)
    return min(times), value


def main():
    channels, rng = seemax.draw(realisations=COUNT), np.random.default_rng(0)
    precoders = {k: 0.05 * rng.normal(size=(COUNT, 8, 4, 2)) @ [1, 1j] for k in ("w_p", "w_z")}
    precoders["w_s"] = channels["h_cc"].conj() / np.linalg.norm(channels["h_cc"], axis=2)[..., None]
    peer_s, scored = seconds(lambda: [r.see for r in seemax.evaluate(channels, precoders)], 2)
    in_jax = jax.tree.map(jax.numpy.asarray, (channels, precoders))
    gradient = jax.jit(jax.grad(lambda h, w: seemax.see(h, w).mean(), argnums=1))
    calls = {
        "`see`, NumPy": partial(seemax.see, channels, precoders),
        "`see`, JAX compiled, single precision": partial(jax.jit(seemax.see), *in_jax),
        "Its gradient": lambda: gradient(*in_jax)["w_s"],
    }
    print("| Call | ms | Times as fast as `evaluate` | Largest difference |\n|---|---|---|---|")
    print(f"| `evaluate` | {1e3 * peer_s:,.0f} | 1 | |")
    for name, call in calls.items():
        own_s, value = seconds(call, 5)
        difference = f"{abs(value - scored).max():.0e}" if value.shape == scored.shape else ""
        print(f"| {name} | {1e3 * own_s:.0f} | {peer_s / own_s:.0f} | {difference} |")


if __name__ == "__main__":
    main()
