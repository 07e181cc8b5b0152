"""Check the links of one realisation that a user's function gives, and put them in shape."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

import numpy as np

from seemax.errors import ImpossibleValue, InputError, suggest
from seemax.model.arrays import Complex
from seemax.model.links import (
    ANTENNA_AXES,
    CU_LINKS,
    ESTIMATES,
    EXTRA_POWER,
    LINKS,
    MEAN_GAINS,
    antenna_shape,
)
from seemax.settings.declarations import Settings
from seemax.user_code.conversion import as_array, long_axes

OF_A_CHANNEL_MODEL = (*LINKS, *MEAN_GAINS, *ESTIMATES)


def check_names(given: Iterable[Any], allowed: Collection[str]) -> None:
    for key in given:
        if key not in allowed:
            raise InputError(f"There is no link '{key}'. {suggest(str(key), allowed)}")


def _extra_power_w(value: Any) -> float:
    values = as_array(EXTRA_POWER, value)
    if values.size != 1 or values.item().imag:
        raise InputError(f"{EXTRA_POWER} must be one real number, in watts. Give the total.")
    power_w = values.item().real
    if not 0 <= power_w < np.inf:
        raise ImpossibleValue(
            f"{EXTRA_POWER} is {power_w:g}, but must be finite watts, at least 0, and not dBm."
        )
    return power_w


class LinkReader:
    """Reads links, estimates and mean gains into the shapes that the settings give."""

    def __init__(self, settings: Settings) -> None:
        self._eavesdroppers, self._absent = settings.eavesdroppers, settings.absent
        self._shapes = {
            name: (settings.subcarriers, *antenna_shape(name, settings.sizes()))
            for name in (*ANTENNA_AXES, *ESTIMATES)
        } | dict.fromkeys(MEAN_GAINS, (settings.eavesdroppers,))

    def _mean_gain(self, name: str, values: np.ndarray) -> Complex:
        count = self._eavesdroppers
        if values.size not in (1, count) or values.imag.any() or values.real.min() < 0:
            raise InputError(
                f"{name} must be a power gain of at least 0, not in dB: one number, or one for "
                f"each of the {count} eavesdroppers."
            )
        return np.resize(values, count).astype(complex)

    def fits(self, name: str, shape: tuple[int, ...]) -> bool:
        """Whether this `shape` is right, apart from axes of length one."""
        wanted = self._shapes[name]
        return shape == wanted or long_axes(shape) == long_axes(wanted)

    def _in_shape(self, name: str, values: np.ndarray) -> Complex:
        """A single 0 is a blocked link."""
        shape = self._shapes[name]
        if values.size == 1 and not values.any():
            return np.zeros(shape, complex)
        if not self.fits(name, values.shape):
            hint = ""
            if name in CU_LINKS and values.ndim > len(shape):
                hint = " For several rows, set cognitive_users and cu_antennas."
            raise InputError(
                f"{name} has shape {values.shape}, but must have shape {shape}, as in "
                f"scene.fading. The sizes come from the settings.{hint}"
            )
        return values.reshape(shape).astype(complex)

    def array(self, name: str, value: Any) -> Complex:
        """A checked copy of `value`. If there is no primary network, that network's links are 0."""
        if name in self._absent:
            return np.zeros(self._shapes[name], complex)
        values = as_array(name, value)
        if not np.isfinite(values).all():
            raise ImpossibleValue(f"{name} has entries that are NaN or infinite. Is a distance 0?")
        return self._mean_gain(name, values) if name in MEAN_GAINS else self._in_shape(name, values)

    def all_links(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """The six links, and the mean gains, estimates and extra power if they are `given`."""
        needed = LINKS if given.keys().isdisjoint(MEAN_GAINS) else (*LINKS, *MEAN_GAINS)
        missing = [name for name in needed if name not in given and name not in self._absent]
        if missing:
            hint = ""
            if "h_pp" in missing:
                hint = " Without a primary network, set primary_network=false."
            raise InputError(
                f"Missing: {', '.join(missing)}. Return each, with 0 for a blocked link.{hint}"
            )
        estimates = [name for name in ESTIMATES if name in given]
        links = {name: self.array(name, given.get(name)) for name in (*needed, *estimates)}
        if EXTRA_POWER in given:
            return links | {EXTRA_POWER: _extra_power_w(given[EXTRA_POWER])}
        return links
