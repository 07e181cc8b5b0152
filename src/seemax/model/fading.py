"""Seeded fading of mean power one: Rayleigh or Rician, correlated in space or in frequency.

The paper names no fading law. The default is independent Rayleigh fading, in which each entry of a
link is complex Gaussian, CN(0, 1). docs/explanation/model.md describes the other models.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from seemax.model.arrays import Complex
from seemax.model.links import ANTENNA_AXES, CU_LINKS, LINKS, RECEIVERS, antenna_shape

Scenario = Mapping[str, Any]
_Antennas = tuple[int, ...]


# For each link of the eavesdropper, the name of the draw n that makes its estimate's error.
ERRORS = {"h_pe": "error_pe", "h_ce": "error_ce"}
_SHAPED_LIKE = {error: link for link, error in ERRORS.items()}

# A name's position here is part of the seed of its random stream, so a new name goes last.
_STREAMS = (
    *ANTENNA_AXES,
    "method",
    *ERRORS.values(),
    "angles",
    "delays",
    "samples",
    "fresh samples",
    "scene",
    "measure",
)
_PATHS = 64  # of a link with a delay spread
_SECONDS_PER_NS = 1e-9


def generator(seed: int, realisation: int, stream: str, *index: int) -> np.random.Generator:
    """The random numbers of one named stream. Each `index` gives independent numbers."""
    key = (realisation, _STREAMS.index(stream), *index)
    return np.random.Generator(np.random.PCG64(np.random.SeedSequence(seed, spawn_key=key)))


def rayleigh(rng: np.random.Generator, *shape: int) -> Complex:
    """CN(0, 1) entries: the real and the imaginary part each have the variance 1/2."""
    real_and_imaginary = rng.standard_normal(2 * math.prod(shape))
    return real_and_imaginary.view(complex).reshape(shape) * math.sqrt(0.5)


def _independent(
    name: str, seed: int, realisation: int, antennas: _Antennas, count: int
) -> Complex:
    """CN(0, 1) entries, axes (*antennas, count).

    Each antenna pair has its own stream, so more antennas or subcarriers extend a smaller draw
    without changing it.
    """
    entries = np.empty((*antennas, count), dtype=complex)
    has_cu_rows = name in CU_LINKS and len(antennas) == 2
    for pair in np.ndindex(antennas):
        index = pair
        if has_cu_rows:
            cu_row, station_antenna = pair
            if cu_row == 0:  # The first row equals the link of a single user, which has no rows.
                index = (station_antenna,)
        rng = generator(seed, realisation, name, *index)
        entries[pair] = rayleigh(rng, count)
    return entries


def _multipath(
    link: str, seed: int, realisation: int, antennas: _Antennas, scenario: Scenario
) -> Complex:
    """A sum of paths with exponentially distributed delays, axes (*antennas, I).

        h(f) = sum over the paths of gain * exp(-2 pi j f delay)

    With a mean delay t, subcarriers f apart correlate by 1 / (1 + 2 pi j f t). Each path takes its
    delay from its own slice of the distribution, so that one draw has the whole profile.
    """
    within_slice = generator(seed, realisation, "delays", LINKS.index(link)).random(_PATHS)
    quantiles = (np.arange(_PATHS) + within_slice) / _PATHS
    mean_delay_s = _SECONDS_PER_NS * scenario["delay_spread_ns"]
    delays_s = -mean_delay_s * np.log1p(-quantiles)  # The quantile q has the delay -t ln(1 - q).
    frequencies_hz = scenario["bandwidth_hz"] * np.arange(scenario["subcarriers"])
    phases = np.exp(-2j * np.pi * np.outer(delays_s, frequencies_hz))
    gains = _independent(link, seed, realisation, antennas, _PATHS) / np.sqrt(_PATHS)
    return np.einsum("...m,mi->...i", gains, phases)


def _correlate(fading: Complex, correlation: float) -> None:
    """Change the fading in place, so that antennas k apart correlate by `correlation` ** k."""
    for axis in range(fading.ndim - 1):
        rows = np.moveaxis(fading, axis, 0)
        for k in range(1, len(rows)):
            rows[k] = correlation * rows[k - 1] + np.sqrt(1 - correlation**2) * rows[k]


def _line_of_sight(
    link: str, seed: int, realisation: int, receiver: int, antennas: _Antennas
) -> Complex:
    """A plane wave between linear arrays with half-wavelength spacing, axes (*antennas, 1).

    At each end of the link, antenna number k adds the phase pi k sin(angle).
    """
    rng = generator(seed, realisation, "angles", LINKS.index(link) + len(LINKS) * receiver)
    phase = rng.uniform(0, 2 * np.pi)
    sines = np.sin(rng.uniform(-np.pi / 2, np.pi / 2, len(antennas)))
    if link in CU_LINKS:  # The station's angle is drawn first, as for a user with one antenna.
        sines = sines[::-1]
    half_wavelengths = np.einsum("a,a...->...", sines, np.indices(antennas))
    return np.exp(1j * (phase + np.pi * half_wavelengths))[..., None]


def _draw_one(name: str, seed: int, realisation: int, scenario: Scenario) -> Complex:
    """The array of this name in one realisation, axes (*antennas, I)."""
    antennas = antenna_shape(_SHAPED_LIKE.get(name, name), scenario)
    model = scenario if name in LINKS else {}  # Any other array is independent Rayleigh fading.
    if model.get("delay_spread_ns") is None:
        fading = _independent(name, seed, realisation, antennas, scenario["subcarriers"])
    else:
        fading = _multipath(name, seed, realisation, antennas, scenario)
    correlation, rice_k = model.get("antenna_correlation"), model.get("rice_k")
    if not (correlation or rice_k):
        return fading
    # Each user and each eavesdropper has an array and a line of sight of its own.
    first_axis = ANTENNA_AXES[name][0]
    receivers = scenario.get(RECEIVERS[first_axis], 1) if first_axis in RECEIVERS else 1
    for receiver, own in enumerate(np.split(fading, receivers)):
        if correlation:
            _correlate(own, correlation)
        if rice_k:
            direct = _line_of_sight(name, seed, realisation, receiver, own.shape[:-1])
            own[:] = (np.sqrt(rice_k) * direct + own) / np.sqrt(1 + rice_k)
    return fading


def draw(name: str, seed: int, realisations: Sequence[int], scenario: Scenario) -> Complex:
    """Entries of mean power one, axes (R, I, *antennas). `scenario` is `Settings.fading()`.

    The random numbers do not depend on the values of the fading model. So all points of a sweep of
    `rice_k`, for example, share their random numbers.
    """
    fading = np.array([_draw_one(name, seed, number, scenario) for number in realisations])
    return np.ascontiguousarray(np.moveaxis(fading, -1, 1))


def complete(
    given: dict[str, Complex], seed: int, realisations: Sequence[int], scenario: Scenario
) -> dict[str, Complex]:
    """Every array of the model: the given arrays, and seeded draws for the missing ones."""
    missing = (name for name in ANTENNA_AXES if name not in given)
    return given | {name: draw(name, seed, realisations, scenario) for name in missing}
