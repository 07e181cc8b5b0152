"""The global optimum of one subcarrier over both covariances, by semidefinite programs in CVXPY.

It follows Li and Ma, IEEE Transactions on Signal Processing 61(10), 2013, and shares no code with
seemax. With every ED's SINR held below a level, the best rate is one program. A search over that
level is all that remains.
"""

import cvxpy as cp
import numpy as np
from scipy.optimize import minimize_scalar


def _program(user, eavesdroppers, power, spared=None):
    """The channels (N,) and each (N_E, N) are over the noise amplitude.

    The receiver with the channel `spared` (N,) may hear a power of 1 at most.
    """
    h, eds = np.sqrt(power) * user[None], [np.sqrt(power) * g for g in eavesdroppers]
    # Both covariances are divided by the user's noise and interference (Charnes and Cooper).
    signal, noise = (cp.Variable((len(user),) * 2, hermitian=True) for _ in range(2))
    scale, level = cp.Variable(nonneg=True), cp.Parameter(nonneg=True)

    def heard(link, covariance):
        return link @ covariance @ link.conj().T

    constraints = [signal >> 0, noise >> 0, cp.real(cp.trace(signal + noise)) <= scale]
    constraints.append(scale + cp.real(heard(h, noise)) == 1)
    constraints += [
        level * (scale * np.eye(len(g)) + heard(g, noise)) >> heard(g, signal) for g in eds
    ]
    if spared is not None:
        constraints.append(power * cp.real(heard(spared[None], signal + noise)) <= scale)
    program = cp.Problem(cp.Maximize(cp.real(heard(h, signal))), constraints)
    return program, level, (signal, noise, scale)


def covariances(user, eavesdroppers, power, spared):
    """S and Z for several levels. They are rough, and may need a repair to be feasible."""
    program, level, (signal, noise, scale) = _program(user, eavesdroppers, power, spared)
    for level.value in (0.03, 0.1, 0.3, 1, 3, 10):
        program.solve(cp.SCS, max_iters=1500)
        if signal.value is not None:  # At a high SNR, the solver fails on some levels.
            yield power * np.array([signal.value, noise.value]) / max(scale.value, 1e-9)


def best_secrecy_rate(user, eavesdroppers, power):
    """In bit/s/Hz."""
    program, level, _ = _program(user, eavesdroppers, power)

    def loss(leakage):
        level.value = 2**leakage - 1
        sinr = program.solve(cp.SCS, eps=1e-6)
        return leakage - np.log2(1 + max(sinr, 0))

    grid = np.linspace(0, 1, 9) ** 2 * np.log2(1 + power * np.sum(abs(user) ** 2))
    grid[0] = 1e-6
    best = np.argmin([loss(leakage) for leakage in grid])
    bounds = grid[max(best - 1, 0)], grid[min(best + 1, 8)]
    return max(-minimize_scalar(loss, bounds=bounds, options={"xatol": 1e-4}).fun, 0)
