"""A heuristic: water-filling on the secrecy rates, with a fixed share of artificial noise.

The primary base station stays silent, so its user's minimum rate of 0 is kept.
"""

import numpy as np


def fill(user, eavesdropper, price):
    """The powers at which each subcarrier's secrecy rate grows by `price` nats per watt.

    They solve user / (1 + user s) - eavesdropper / (1 + eavesdropper s) = price.
    """
    excess = np.maximum((user - eavesdropper) / price - 1, 0)
    both = user + eavesdropper
    root = both + np.sqrt(both**2 + 4 * user * eavesdropper * excess)
    return np.divide(2 * excess, root, out=np.zeros_like(excess), where=excess > 0)


def allocate(task, noise_share=0.0):
    """Try many water levels, and keep the one with the highest secrecy energy efficiency."""
    user, eavesdropper = task.gains["cc"], task.gains["ce"]
    best_slope = np.max(user - eavesdropper)
    if best_slope <= 0:
        return {}  # The eavesdropper hears more on every subcarrier, so send nothing.
    trials = []
    for price in best_slope * np.geomspace(1e-4, 0.999, 60):
        watts = fill(user, eavesdropper, price)
        watts *= min(1, task.cbs_budget_w / watts.sum())
        trials.append({"p_s": (1 - noise_share) * watts, "p_z": noise_share * watts})
    return max(trials, key=task.see)
