"""The three forms of a transmission, each turned into a power (I,) and a beam of norm one."""

from typing import NamedTuple

import numpy as np

from seemax.errors import InputError
from seemax.model.arrays import Complex, Real, adjoint
from seemax.model.beams import columns, unit

NO_POWER = 1e-8  # of the budget; an interior-point solver's zero is about this large
# Shares of the largest entry. Single precision leaves far less.
_IMAGINARY_DUST = 1e-4
_ASYMMETRY = 1e-3


class Transmission(NamedTuple):
    power_w: Real
    beam: Complex
    dropped: Complex | None = None  # D, where the covariance was given as p V V^H - D D^H
    fault: str = ""


def normalised(beam: Complex) -> Complex:
    """To norm one, without overflow. A zero beam sends nothing."""
    flat = beam.reshape(len(beam), -1)
    exponent = np.frexp(np.abs(flat).max(axis=1, keepdims=True))[1]
    flat = np.ldexp(flat.real, -exponent) + 1j * np.ldexp(flat.imag, -exponent)
    return unit(flat).reshape(beam.shape)


def real_powers(name: str, powers: np.ndarray, budget_w: float) -> Real:
    """A trace or a product such as w^H w leaves rounding errors in the imaginary part."""
    dust_w = max(_IMAGINARY_DUST * np.abs(powers.real).max(), NO_POWER * budget_w)
    if np.abs(powers.imag).max() > dust_w:
        raise InputError(f"{name} is complex. Give real powers, in watts.")
    return np.where(np.isfinite(powers.imag), powers.real, np.nan)


def _broken(name: str, values: Complex) -> Transmission:
    fault = f"{name} has entries that are NaN or infinite"
    return Transmission(np.full(len(values), np.nan), np.zeros(values.shape, complex), fault=fault)


def from_beam(name: str, beam: Complex, power_w: Real, budget_w: float) -> Transmission:
    """A broken beam becomes 0 where it carries no power."""
    is_broken = ~np.isfinite(columns(beam)).all(axis=(1, 2))
    if np.any(power_w[is_broken] > NO_POWER * budget_w):
        return _broken(name, beam)
    mended = beam.copy()
    mended[is_broken] = 0
    return Transmission(power_w, normalised(mended))


def from_precoder(name: str, precoder: Complex) -> Transmission:
    if not np.isfinite(precoder).all():
        return _broken(name, precoder)
    return Transmission(np.sum(np.abs(columns(precoder)) ** 2, axis=(1, 2)), normalised(precoder))


def from_covariance(name: str, covariance: Complex, budget_w: float) -> Transmission:
    """The axes are (I, N, N), or (I, U, N, N) for several users.

    Each covariance gives the beam N columns, which are its eigenvectors, strongest first.
    """
    count, antennas = len(covariance), covariance.shape[-1]
    each = covariance.reshape(count, -1, antennas, antennas)

    def side_by_side(matrices: Complex) -> Complex:
        """(I, U, N, N) gives (I, N, U N)."""
        return matrices.swapaxes(1, 2).reshape(count, antennas, -1)

    if not np.isfinite(each).all():
        return _broken(name, side_by_side(each))
    allowed_w = max(_ASYMMETRY * np.abs(each).max(), NO_POWER * budget_w)
    if np.abs(each - adjoint(each)).max() > allowed_w:
        fault = f"{name} is not Hermitian, so it is no covariance; that of a precoder W is W W^H"
        return _broken(name, side_by_side(each))._replace(fault=fault)
    values, vectors = np.linalg.eigh((each + adjoint(each)) / 2)
    # At a high SNR, the eigensolver's own rounding would be heard as further streams.
    rounding = antennas * np.finfo(float).eps * np.abs(values).max(axis=-1, keepdims=True)
    kept = np.where(values > rounding, values, 0)
    positive = vectors * np.sqrt(kept)[..., None, :]
    negative = vectors * np.sqrt(np.maximum(-values, 0))[..., None, :]
    beam = normalised(side_by_side(positive[..., ::-1]))
    return Transmission(kept.sum(axis=(1, 2)), beam, side_by_side(negative))
