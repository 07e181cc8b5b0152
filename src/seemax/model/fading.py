"""Seeded fading of mean power one: Rayleigh or Rician, correlated in space or in frequency."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from seemax.model.arrays import Complex
from seemax.model.links import ANTENNA_AXES, CU_LINKS, LINKS, RECEIVERS, antenna_shape

Scenario = Mapping[str, Any]
_Antennas = tuple[int, ...]


# The error of an estimate of each of the eavesdropper's links.
ERRORS = {"h_pe": "error_pe", "h_ce": "error_ce"}
_SHAPED_LIKE = {error: link for link, error in ERRORS.items()}

# A name's position here is part of its random stream, so new ones go last.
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
_PATHS = 64


def generator(seed: int, realisation: int, stream: str, *index: int) -> np.random.Generator:
    key = (realisation, _STREAMS.index(stream), *index)
    return np.random.Generator(np.random.PCG64(np.random.SeedSequence(seed, spawn_key=key)))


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
        # The users' first row is the link of a single user, which has no axis of rows.
        index = pair[1:] if has_cu_rows and pair[0] == 0 else pair
        normal = generator(seed, realisation, name, *index).standard_normal(2 * count)
        entries[pair] = normal.view(complex) * np.sqrt(0.5)
    return entries


def _multipath(
    link: str, seed: int, realisation: int, antennas: _Antennas, scenario: Scenario
) -> Complex:
    """A sum of paths with exponential delays, axes (*antennas, I).

    With a mean delay t, subcarriers f apart correlate by 1 / (1 + 2 pi j f t). Each path takes its
    delay from its own slice of the distribution, so that one draw has the whole profile.
    """
    within = generator(seed, realisation, "delays", LINKS.index(link)).random(_PATHS)
    quantiles = (np.arange(_PATHS) + within) / _PATHS
    delays_s = -1e-9 * scenario["delay_spread_ns"] * np.log1p(-quantiles)
    frequencies_hz = scenario["bandwidth_hz"] * np.arange(scenario["subcarriers"])
    phases = np.exp(-2j * np.pi * np.outer(delays_s, frequencies_hz))
    gains = _independent(link, seed, realisation, antennas, _PATHS) / np.sqrt(_PATHS)
    return np.einsum("...m,mi->...i", gains, phases)


def _correlate(fading: Complex, correlation: float) -> None:
    """In place, along each antenna axis: antennas k apart correlate by `correlation` ** k."""
    for axis in range(fading.ndim - 1):
        rows = np.moveaxis(fading, axis, 0)
        for k in range(1, len(rows)):
            rows[k] = correlation * rows[k - 1] + np.sqrt(1 - correlation**2) * rows[k]


def _line_of_sight(
    link: str, seed: int, realisation: int, receiver: int, antennas: _Antennas
) -> Complex:
    """A plane wave between linear arrays with half-wavelength spacing, axes (*antennas, 1)."""
    rng = generator(seed, realisation, "angles", LINKS.index(link) + len(LINKS) * receiver)
    phase = rng.uniform(0, 2 * np.pi)
    sines = np.sin(rng.uniform(-np.pi / 2, np.pi / 2, len(antennas)))
    if link in CU_LINKS:  # The station's angle is drawn first, as for a user with one antenna.
        sines = sines[::-1]
    delays = np.einsum("a,a...->...", sines, np.indices(antennas))
    return np.exp(1j * (phase + np.pi * delays))[..., None]


def _draw_one(name: str, seed: int, realisation: int, scenario: Scenario) -> Complex:
    antennas = antenna_shape(_SHAPED_LIKE.get(name, name), scenario)
    model = scenario if name in LINKS else {}
    if model.get("delay_spread_ns") is None:
        fading = _independent(name, seed, realisation, antennas, scenario["subcarriers"])
    else:
        fading = _multipath(name, seed, realisation, antennas, scenario)
    if not (model.get("antenna_correlation") or model.get("rice_k")):
        return fading
    # Each user and each eavesdropper has an array and a line of sight of its own.
    first_axis = ANTENNA_AXES[name][0]
    receivers = scenario.get(RECEIVERS[first_axis], 1) if first_axis in RECEIVERS else 1
    for receiver, own in enumerate(np.split(fading, receivers)):
        if correlation := model.get("antenna_correlation"):
            _correlate(own, correlation)
        if rice_k := model.get("rice_k"):
            direct = _line_of_sight(name, seed, realisation, receiver, own.shape[:-1])
            own[:] = (np.sqrt(rice_k) * direct + own) / np.sqrt(1 + rice_k)
    return fading


def draw(name: str, seed: int, realisations: Sequence[int], scenario: Scenario) -> Complex:
    """Entries of mean power one, axes (R, I, *antennas). `scenario` is `Settings.fading()`.

    The random numbers do not depend on the fading model's values, so a sweep of one is paired.
    """
    fading = np.array([_draw_one(name, seed, number, scenario) for number in realisations])
    return np.ascontiguousarray(np.moveaxis(fading, -1, 1))


def complete(
    given: dict[str, Complex], seed: int, realisations: Sequence[int], scenario: Scenario
) -> dict[str, Complex]:
    """Every variable of the model: those given, and seeded draws for the rest."""
    missing = (name for name in ANTENNA_AXES if name not in given)
    return given | {name: draw(name, seed, realisations, scenario) for name in missing}
