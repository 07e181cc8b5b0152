"""General solvers on problem (14), each given the same small polynomial form that seemax uses."""

import math
from functools import cache

import casadi
import numpy as np
import pyscipopt

from seemax.engines.conic.inner_problem import rates_and_shortfall
from seemax.engines.conic.secrecy_gradient import minors


def _numbers(problem):
    gains, ed = problem.gains, problem.gains.eavesdropper
    return np.column_stack([gains.direct, gains.cross, *minors(ed, 0)])


def _arguments(numbers, p, s, z):
    """For the PU and the CU: two arguments of logarithms that are added, then two subtracted."""
    a, e, d, b, m_p, m_s, m_ps, m_z, m_pz, m_sz, m_psz = numbers
    without_p = 1 + m_s * s + m_z * z + m_sz * s * z
    without_s = 1 + m_p * p + m_z * z + m_pz * p * z
    whole = without_p + m_p * p + m_ps * p * s + m_pz * p * z + m_psz * p * s * z
    return (
        (1 + a * p + d * s, without_p, 1 + d * s, whole),
        (1 + e * s + b * p, without_s, 1 + b * p, whole),
    )


def scip(problem, seconds, gap=1e-3):
    """Every variable is bounded, and the minimum rates of 0 are also plain polynomials."""
    model = pyscipopt.Model()
    model.hideOutput()
    model.setParams({"limits/time": seconds, "limits/gap": gap})
    powers, rates = [], []
    for numbers in _numbers(problem).tolist():
        x = [model.addVar(lb=0, ub=largest_w) for largest_w in problem.upper_w[0]]
        pu, cu = _arguments(numbers, *x)
        rate = model.addVar(lb=0, ub=math.log2(1 + numbers[1] * problem.cbs_budget_w))
        logs = [pyscipopt.log(argument) for argument in cu]
        model.addCons(math.log(2) * rate <= logs[0] + logs[1] - logs[2] - logs[3])
        for user in (pu, cu):
            model.addCons(user[0] * user[1] >= user[2] * user[3])
        powers.append(x)
        rates.append(rate)
    spent = model.addVar(lb=0, ub=problem.cbs_budget_w)
    see = model.addVar(lb=0, ub=sum(rate.getUbOriginal() for rate in rates) / problem.fixed_cost)
    model.addCons(spent == pyscipopt.quicksum(x[1] + x[2] for x in powers))
    model.addCons(pyscipopt.quicksum(x[0] for x in powers) <= problem.pbs_budget_w)
    model.addCons(see * (spent + problem.fixed_cost) <= pyscipopt.quicksum(rates))
    model.setObjective(see, "maximize")
    model.optimize()
    if model.getNSols() == 0:
        return problem.lowest_powers(), model.getDualbound()
    return np.maximum([[model.getVal(v) for v in x] for x in powers], 0), model.getDualbound()


@cache
def _ipopt_solver(subcarriers, circuit_w):
    x, numbers = casadi.SX.sym("x", 3, subcarriers), casadi.SX.sym("numbers", 11, subcarriers)
    pu, cu = (
        casadi.log(user[0] * user[1] / (user[2] * user[3])) / math.log(2)
        for user in _arguments(casadi.vertsplit(numbers), *casadi.vertsplit(x))
    )
    pbs_w, cbs_w = casadi.sum2(x[0, :]), casadi.sum2(x[1, :] + x[2, :])
    program = {
        "x": casadi.vec(x),
        "p": casadi.vec(numbers),
        "f": -casadi.sum2(cu) / (cbs_w + circuit_w),
        "g": casadi.horzcat(pbs_w, cbs_w, pu, cu).T,
    }
    options = {"print_time": False, "ipopt": {"print_level": 0, "sb": "yes", "tol": 1e-6}}
    return casadi.nlpsol("see", "ipopt", program, options)


def ipopt(problem):
    """Built once, with exact derivatives. The better of a plain start and a jammed one."""
    count = problem.subcarriers
    solver, points = _ipopt_solver(count, problem.fixed_cost), [problem.lowest_powers()]
    limits = [problem.pbs_budget_w, problem.cbs_budget_w, *[np.inf] * (2 * count)]
    for shares in ([0.01, 0.7, 0.01], [0.5, 0.3, 0.5]):
        start = np.tile(problem.upper_w[0] * shares / count, count)
        answer = solver(x0=start, p=_numbers(problem).ravel(), lbx=0, lbg=0, ubg=limits)
        point = np.maximum(answer["x"].full().reshape(count, 3), 0)
        if rates_and_shortfall(problem, point)[1].max() <= 1e-6:
            points.append(point)
    return max(points, key=problem.objective), None
