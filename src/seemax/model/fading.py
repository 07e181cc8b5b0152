"""Seeded Rayleigh fading of unit variance."""

from collections.abc import Sequence

import numpy as np

from seemax.model import Complex

LINKS = ("h_pp", "h_pc", "h_pe", "h_cp", "h_cc", "h_ce")
ED_LINKS = ("h_pe", "h_ce")

# The axes after (R, I). `w` is the vector of (8); `blind` points the AN when the ED is unknown.
ANTENNA_AXES = {
    "h_pp": ("pbs_antennas",),
    "h_pc": ("pbs_antennas",),
    "h_pe": ("ed_antennas", "pbs_antennas"),
    "h_cp": ("cbs_antennas",),
    "h_cc": ("cbs_antennas",),
    "h_ce": ("ed_antennas", "cbs_antennas"),
    "w": ("ed_antennas",),
    "blind": ("cbs_antennas",),
}


# A name's position here is part of its random stream, so new ones go last.
_STREAMS = (*ANTENNA_AXES, "method")


def generator(seed: int, realisation: int, stream: str, *index: int) -> np.random.Generator:
    key = (realisation, _STREAMS.index(stream), *index)
    return np.random.Generator(np.random.PCG64(np.random.SeedSequence(seed, spawn_key=key)))


def draw(name: str, seed: int, realisations: Sequence[int], sizes: dict[str, int]) -> Complex:
    """CN(0, 1) entries of one variable, axes (R, I, *ANTENNA_AXES[name]).

    Each antenna pair has its own stream, read along the subcarriers, so more antennas or
    subcarriers extend a smaller draw without changing it.
    """
    antennas = tuple(sizes[axis] for axis in ANTENNA_AXES[name])
    subcarriers = sizes["subcarriers"]
    fading = np.empty((len(realisations), *antennas, subcarriers), dtype=complex)
    for row, realisation in enumerate(realisations):
        for pair in np.ndindex(antennas):
            normal = generator(seed, realisation, name, *pair).standard_normal(2 * subcarriers)
            fading[(row, *pair)] = normal.view(complex) * np.sqrt(0.5)
    return np.ascontiguousarray(np.moveaxis(fading, -1, 1))


def complete(
    given: dict[str, Complex], seed: int, realisations: Sequence[int], sizes: dict[str, int]
) -> dict[str, Complex]:
    """Every variable of the model: those given, and seeded draws for the rest."""
    return {
        name: given[name] if name in given else draw(name, seed, realisations, sizes)
        for name in ANTENNA_AXES
    }
