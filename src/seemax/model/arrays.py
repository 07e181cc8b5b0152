"""The types of arrays, the indices on the power axis, and small steps that all parts share."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Real = NDArray[np.float64]
Complex = NDArray[np.complex128]

# The indices of (p, s, z) on the power axis. A user has the same index as its own signal.
PU, CU, AN = 0, 1, 2
SIGNALS = slice(PU, CU + 1)  # p and s
CBS_POWERS = slice(CU, AN + 1)  # s and z
OTHER_USER = {PU: CU, CU: PU}
# On an axis of stations, a station has the same index as its user.
PBS, CBS = PU, CU
# On an axis of users, the PU comes first, and all CUs follow.
ALL_CUS = slice(CU, None)
FIRST_ANTENNA = 0  # On an axis of the users' antennas, the PU has only this one.

# TINY stands in for the 0 of a blocked link or a zero beam, so that nothing is divided by 0.
TINY = 1e-100


def adjoint(matrices: Complex) -> Complex:
    """The conjugate transpose A^H, over the last two axes."""
    return matrices.conj().swapaxes(-1, -2)


def squares(values: np.ndarray) -> Real:
    """The squared magnitudes. Unlike `abs`, this has a gradient at 0."""
    return values.real**2 + values.imag**2


def library_of(*arrays: Any) -> Any:
    """NumPy, or for PyTorch's and JAX's arrays the standard functions of their library."""
    others = [array for array in arrays if not isinstance(array, np.ndarray | np.generic)]
    if not others:
        return np
    from array_api_compat import array_namespace

    return array_namespace(*others)
