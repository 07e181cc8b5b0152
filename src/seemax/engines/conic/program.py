"""One subcarrier's part of (22) or (32), modelled in CVXPY and compiled once to cone data.

The variable is the step in (p, s, z), in units near 1. The parameters are one vector:

    lowest (3)   the step that takes each power to zero
    price (3)    what a unit step costs the objective
    share (3)    the share of its station's budget that a unit step takes
    left (2)     this subcarrier's part of what is left of the PBS's and the CBS's budget
    then for each user: `Surrogate.coefficients` (9), and the least change of its rate (1)
"""

import cvxpy as cp
import numpy as np

from seemax.engines.conic.blocks import Block, BlockKind
from seemax.model.arrays import AN, CU, PU


def _rate_change(step: cp.Variable, c: cp.Expression, user: int) -> tuple[cp.Expression, cp.SOC]:
    """A determinant of two beams needs a second-order cone only, so ECOS can solve this too."""
    x, z, root = step[1 - user], step[AN], cp.Variable()
    sides = cp.hstack([2 * root, c[5] * x + c[7] * z, c[8] * z])
    cone = cp.SOC(2 + c[5] * x + c[6] * z, sides)
    return cp.log(1 + c[:2] @ step[:2]) + 2 * cp.log(root) + c[2:5] @ step, cone


def model(kind: BlockKind) -> tuple[cp.Problem, cp.Parameter, cp.Variable]:
    values, step = cp.Parameter(11 + 10 * len(kind.users)), cp.Variable(3)
    lowest, price, share, left = values[0:3], values[3:6], values[6:9], values[9:11]
    constraints: list[cp.Constraint] = [
        share[PU] * step[PU] <= left[0],  # C3
        share[CU:] @ step[CU:] <= left[1],  # C4
        step >= lowest,
    ]
    cost = price @ step
    for k, user in enumerate(kind.users):
        own = values[11 + 10 * k : 21 + 10 * k]
        change, cone = _rate_change(step, own[:9], user)
        reached = cp.Variable()
        constraints += [cone, reached <= change]
        if user in kind.min_rates:  # C1, C2
            constraints.append(reached <= own[9] if kind.seek_feasibility else reached >= own[9])
        if user in (kind.min_rates if kind.seek_feasibility else [CU]):
            cost -= reached
    return cp.Problem(cp.Minimize(cost), constraints), values, step


def compile_block(kind: BlockKind) -> Block:
    """The cone data are affine in the parameters, so the unit vectors reveal the whole map.

    Applying that map takes microseconds. `Problem.solve` would take twice as long as the solver.
    """
    problem, values, _ = model(kind)
    samples = []
    for probe in np.eye(values.size + 1, values.size):
        values.value = probe
        data = problem.get_problem_data(cp.SCS, enforce_dpp=True)[0]
        samples.append((data["A"].toarray(), data["b"], data["c"]))
    to_a, to_b, to_c = (np.array(part) for part in zip(*samples, strict=True))
    for part in (to_a, to_b, to_c):
        part[:-1] -= part[-1]
    rows, columns = np.nonzero(np.any(to_a, axis=0))
    counts = np.array([data["dims"].nonneg, len(data["dims"].soc), data["dims"].exp])
    return Block(counts, rows, columns, to_a[:, rows, columns], to_b, to_c)
