"""Path loss and thermal noise (Table III)."""

import math

from seemax.model.units import decibels, watts

_GAIN_AT_ONE_METRE_DB = -34.5
_LOSS_A_DECADE_DB = 38


def path_gain(distance_m: float) -> float:
    """The mean power gain of a link that is d metres long: -34.5 - 38 log10(d) dB."""
    return 10 ** ((_GAIN_AT_ONE_METRE_DB - _LOSS_A_DECADE_DB * math.log10(distance_m)) / 10)


def distance_m(gain: float) -> float:
    """The length of a link with this mean power gain."""
    return 10 ** ((_GAIN_AT_ONE_METRE_DB - decibels(gain)) / _LOSS_A_DECADE_DB)


def thermal_noise_w(density_dbm_hz: float, bandwidth_hz: float) -> float:
    """The noise power on each subcarrier, sigma^2 = N_0 Delta f, as defined below (5)."""
    return watts(density_dbm_hz) * bandwidth_hz
