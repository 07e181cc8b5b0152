"""Decibels, noise and path loss (Table III)."""

import math

LN2 = math.log(2)


def decibels(ratio: float) -> float:
    return 10 * math.log10(ratio)


def watts(power_dbm: float) -> float:
    return 10 ** ((power_dbm - 30) / 10)


def path_gain(distance_m: float) -> float:
    """Mean power gain of a link: -34.5 - 38 log10(d) in dB."""
    return 10 ** ((-34.5 - 38 * math.log10(distance_m)) / 10)


def distance_m(gain: float) -> float:
    """The length of a link with this mean power gain."""
    return 10 ** ((-34.5 - decibels(gain)) / 38)
