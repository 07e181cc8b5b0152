"""The types of arrays, and the places on the power axis."""

import numpy as np
from numpy.typing import NDArray

Real = NDArray[np.float64]
Complex = NDArray[np.complex128]

# A user's index is also the index of its own signal on the power axis.
PU, CU, AN = 0, 1, 2


def adjoint(matrices: Complex) -> Complex:
    return matrices.conj().swapaxes(-1, -2)
