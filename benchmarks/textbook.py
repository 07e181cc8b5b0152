"""Algorithm 1 typed as printed: `log_det`, a new problem at each step, and the zero start.

It gets the same help as seemax where the paper cannot run otherwise: gains divided by the noise,
and loops that stop at a relative tolerance.
"""

import warnings

import cvxpy as cp
import numpy as np

from seemax.model import beams


def _outer_products(channels):
    """c, f and g of (15), axes (I, 3, N_E, N_E)."""
    v_p, v_s = beams.mrt(channels["h_pp"]), beams.mrt(channels["h_cc"])
    links = ("h_pe", v_p), ("h_ce", v_s), ("h_ce", beams.paper_beams(channels, "paper").v_z)
    u = np.stack([beams.receive(channels[link], beam) for link, beam in links], axis=1)
    return u[..., :, None] * u[..., None, :].conj()


def _surrogate(problem, matrices, x, point, i, user):
    """f1 or g1 less the tangent of f2 or g2, in nats."""
    other, identity = 1 - user, np.eye(matrices.shape[-1])
    direct, cross = problem.gains.direct[i, user], problem.gains.cross[i, user]
    masking = identity + matrices[other] * x[other] + matrices[2] * x[2]
    concave = cp.log(1 + direct * x[user] + cross * x[other]) + cp.log_det(
        cp.hermitian_wrap(masking)
    )
    omega = identity + np.tensordot(point, matrices, 1)
    slope = np.trace(np.linalg.solve(omega, matrices), axis1=1, axis2=2).real
    slope[other] += cross / (1 + cross * point[other])
    value = np.log(1 + cross * point[other]) + np.linalg.slogdet(omega)[1]
    return concave - value - slope @ (x - point)


def _step(problem, matrices, point, efficiency):
    x = cp.Variable(point.shape, nonneg=True)
    pu, cu = (
        [_surrogate(problem, matrices[i], x[i], point[i], i, user) for i in range(len(point))]
        for user in (0, 1)
    )
    budgets = [cp.sum(x[:, 0]) <= problem.pbs_budget_w, cp.sum(x[:, 1:]) <= problem.cbs_budget_w]
    objective = cp.Maximize(sum(cu) / np.log(2) - efficiency * cp.sum(x[:, 1:]))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            cp.Problem(objective, budgets + [rate >= 0 for rate in pu + cu]).solve(cp.CLARABEL)
        except cp.SolverError:
            return None
    return x.value


def solve(problem, channels, tolerance=1e-3, max_iterations=100):
    """`channels` is one realisation over the noise amplitude. Returns the powers, and no bound."""
    matrices, efficiency = _outer_products(channels), 0.0
    for _ in range(max_iterations):
        point, value = problem.lowest_powers(), -efficiency * problem.fixed_cost
        for _ in range(max_iterations):
            following = _step(problem, matrices, point, efficiency)
            if following is None:
                break
            point, previous = following, value
            rate = problem.gains.secrecy(point, 1).sum()
            value = rate - efficiency * problem.cost(point)
            if abs(value - previous) <= tolerance * abs(rate):
                break
        previous, efficiency = efficiency, problem.objective(point)
        if efficiency - previous <= tolerance * abs(efficiency):
            break
    return point, None
