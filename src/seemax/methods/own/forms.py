"""Turn each form of a transmission into a power (I,) in watts and a beam of norm one.

A user may give a power with a beam, a precoder W, or a covariance Q. For a power p and a beam V,
these are related by W = sqrt(p) V and Q = W W^H = p V V^H.
"""

from typing import NamedTuple

import numpy as np

from seemax.errors import InputError
from seemax.model.arrays import Complex, Real, adjoint
from seemax.model.beams import columns, unit

NO_POWER = 1e-8  # of the budget; an interior-point solver's zero is about this large
# These errors count as round-off. Each is a share of the largest entry, and is far more than single
# precision leaves.
_IMAGINARY_ROUND_OFF = 1e-4
_ASYMMETRY = 1e-3


class Transmission(NamedTuple):
    power_w: Real
    beam: Complex
    dropped: Complex | None = None  # D, where the covariance was given as p V V^H - D D^H
    fault: str = ""


def normalised(beam: Complex) -> Complex:
    """Scale the beam to norm one on each subcarrier. A zero beam stays zero."""
    flat = beam.reshape(len(beam), -1)
    # First divide by a power of 2 near the largest entry. That is exact, and no square overflows.
    _, exponent = np.frexp(np.abs(flat).max(axis=1, keepdims=True))
    flat = np.ldexp(flat.real, -exponent) + 1j * np.ldexp(flat.imag, -exponent)
    return unit(flat).reshape(beam.shape)


def real_powers(name: str, powers: np.ndarray, budget_w: float) -> Real:
    """Drop the tiny imaginary part that a trace, or a product such as w^H w, leaves."""
    round_off_w = max(_IMAGINARY_ROUND_OFF * np.abs(powers.real).max(), NO_POWER * budget_w)
    if np.abs(powers.imag).max() > round_off_w:
        raise InputError(f"{name} is complex. Give real powers, in watts.")
    return np.where(np.isfinite(powers.imag), powers.real, np.nan)


def _broken(name: str, values: Complex) -> Transmission:
    fault = f"{name} has entries that are NaN or infinite"
    return Transmission(np.full(len(values), np.nan), np.zeros(values.shape, complex), fault=fault)


def from_beam(name: str, beam: Complex, power_w: Real, budget_w: float) -> Transmission:
    """A beam with NaN or infinite entries is a fault, unless it carries no power there."""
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
    """Factor a covariance with the axes (I, N, N), or (I, U, N, N) for several users.

    Each covariance gives the beam N columns. A column is an eigenvector times the root of its
    eigenvalue, and the strongest column comes first. The power is the sum of those eigenvalues.
    """
    subcarriers, antennas = len(covariance), covariance.shape[-1]
    by_user = covariance.reshape(subcarriers, -1, antennas, antennas)

    def side_by_side(matrices: Complex) -> Complex:
        """(I, U, N, N) gives (I, N, U N)."""
        return matrices.swapaxes(1, 2).reshape(subcarriers, antennas, -1)

    if not np.isfinite(by_user).all():
        return _broken(name, side_by_side(by_user))
    allowed_w = max(_ASYMMETRY * np.abs(by_user).max(), NO_POWER * budget_w)
    if np.abs(by_user - adjoint(by_user)).max() > allowed_w:
        fault = f"{name} is not Hermitian, so it is no covariance; that of a precoder W is W W^H"
        return _broken(name, side_by_side(by_user))._replace(fault=fault)
    eigenvalues, eigenvectors = np.linalg.eigh((by_user + adjoint(by_user)) / 2)
    # At a high SNR, the eigensolver's own rounding would be heard as further streams.
    rounding = antennas * np.finfo(float).eps * np.abs(eigenvalues).max(axis=-1, keepdims=True)
    kept_w = np.where(eigenvalues > rounding, eigenvalues, 0)
    positive = eigenvectors * np.sqrt(kept_w)[..., None, :]
    negative = eigenvectors * np.sqrt(np.maximum(-eigenvalues, 0))[..., None, :]
    strongest_first = positive[..., ::-1]
    beam = normalised(side_by_side(strongest_first))
    return Transmission(kept_w.sum(axis=(1, 2)), beam, dropped=side_by_side(negative))
