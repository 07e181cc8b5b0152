"""Decibels, noise and path loss (Table III)."""

import math

LN2 = math.log(2)


def watts(power_dbm: float) -> float:
    return 10 ** ((power_dbm - 30) / 10)


def noise_power_w(noise_density_dbm_hz: float, bandwidth_hz: float) -> float:
    """Noise on each subcarrier. As in the paper, it does not depend on their number."""
    return watts(noise_density_dbm_hz) * bandwidth_hz


def path_gain(distance_m: float) -> float:
    """Mean power gain of a link: -34.5 - 38 log10(d) in dB."""
    return 10 ** ((-34.5 - 38 * math.log10(distance_m)) / 10)
