"""Small steps of linear algebra on stacks of matrices. The matrices are on the last two axes."""

import numpy as np

from seemax.model.arrays import Complex, adjoint
from seemax.model.beams import unit

ROUNDING = 1e-12  # Below this share of the largest, a singular value or an eigenvalue is 0.


def gram(rows: Complex) -> Complex:
    """H^H H, axes (..., M, M), for the rows H (..., n, M)."""
    return adjoint(rows) @ rows


def projector(rows: Complex) -> Complex:
    """The projector (..., M, M) on the directions that these rows (..., n, M) hear."""
    _, singular, basis = np.linalg.svd(unit(rows), full_matrices=False)
    is_heard = singular > ROUNDING
    return gram(basis * is_heard[..., None])


def unit_as_a_whole(streams: Complex) -> Complex:
    """Scale the streams (..., count, M) so that together they have norm one."""
    return unit(streams.reshape(*streams.shape[:-2], -1)).reshape(streams.shape)


def inverse_with_noise(covariance: Complex) -> Complex:
    """(I + covariance)^-1, where the identity I is the receiver's noise.

    Beside a huge covariance, the identity would be lost in rounding, and the sum could be singular.
    So the identity grows a little with the covariance's trace.
    """
    trace = np.einsum("...mm", covariance).real
    noise = 1 + ROUNDING * trace[..., None, None]
    return np.linalg.inv(covariance + noise * np.eye(covariance.shape[-1]))
