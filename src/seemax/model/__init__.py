"""The system model: arrays in, arrays out. It knows no files and no solver.

A primary base station (PBS) serves a primary user (PU), a cognitive base station (CBS) serves a
cognitive user (CU) and may send artificial noise (AN), and an eavesdropper (ED) listens to both.
A "floor" is a user's minimum secrecy rate. Equation numbers are the paper's, and docs/model.md has
the formulas.

Axes are named R (realisation), I (subcarrier), N_P, N_C and N_E (antennas). The last axis of a
power array is (p, s, z): the PBS's signal, the CBS's signal and its artificial noise, in watts.
"""

import numpy as np
from numpy.typing import NDArray

Real = NDArray[np.float64]
Complex = NDArray[np.complex128]

# A user's index is also the index of its own signal on the power axis.
PU, CU, AN = 0, 1, 2
