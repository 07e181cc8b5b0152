"""A heuristic: water-filling on the secrecy rates, with a fixed share of artificial noise.

The primary base station stays silent, so its user's minimum rate of 0 is kept.
"""

import numpy as np

# The multipliers to try, as shares of the multiplier above which no subcarrier gets any power.
MULTIPLIER_SHARES = np.geomspace(1e-4, 0.999, 60)


def fill(user_gains, ed_gains, multiplier):
    """The powers at which each subcarrier's secrecy rate grows by `multiplier` nats per watt.

    Let u be the user's gain and e the eavesdropper's gain, as signal-to-noise ratios per watt.
    At the power s, the secrecy rate is log(1 + u s) - log(1 + e s), and its slope is
    (u - e) / ((1 + u s) (1 + e s)). Setting the slope equal to the multiplier gives

        u e s^2 + (u + e) s = excess,   where excess = (u - e) / multiplier - 1.

    A subcarrier whose excess is not positive gets no power. All arrays are (subcarriers,).
    """
    excess = np.maximum((user_gains - ed_gains) / multiplier - 1, 0)
    gain_sums = user_gains + ed_gains
    # This form of the quadratic equation's positive root also holds for e = 0.
    denominators = gain_sums + np.sqrt(gain_sums**2 + 4 * user_gains * ed_gains * excess)
    powers_w = np.zeros_like(excess)
    is_used = excess > 0
    powers_w[is_used] = 2 * excess[is_used] / denominators[is_used]
    return powers_w


def allocate(task, noise_share=0.0):
    """Try many multipliers, and keep the powers with the highest secrecy energy efficiency."""
    user_gains, ed_gains = task.gains["cc"], task.gains["ce"]
    largest_slope = np.max(user_gains - ed_gains)  # of a secrecy rate, at zero power
    if largest_slope <= 0:
        return {}  # The eavesdropper hears more on every subcarrier, so send nothing.
    allocations = []
    for multiplier in largest_slope * MULTIPLIER_SHARES:
        powers_w = fill(user_gains, ed_gains, multiplier)
        if powers_w.sum() > task.cbs_budget_w:
            powers_w *= task.cbs_budget_w / powers_w.sum()
        allocations.append({"p_s": (1 - noise_share) * powers_w, "p_z": noise_share * powers_w})
    return max(allocations, key=task.see)
