"""Let CVXPY turn the model of one subcarrier into a block."""

import cvxpy as cp
import numpy as np

from seemax.engines.conic.backend.blocks import Block, ConeCounts
from seemax.engines.conic.parameters import ProgramKind
from seemax.engines.conic.program import subcarrier_model
from seemax.model.arrays import Real


def compile_block(kind: ProgramKind) -> Block:
    """Find the affine map from the parameters to the cone data.

    CVXPY gives the data once with each number of the parameters at 1 and the others at 0, and once
    with all at 0. The last is the constant term, and each difference from it is a coefficient.
    """
    model = subcarrier_model(kind)
    parameters = list(model.power)
    for user in kind.users:
        parameters += model.rates[user]
    count = sum(parameter.size for parameter in parameters)

    each_a, each_b, each_c = [], [], []
    for numbers in [*np.eye(count), np.zeros(count)]:
        _assign(parameters, numbers)
        # The data for SCS have the order of cones that `ConeCounts` describes.
        data, _, _ = model.problem.get_problem_data(cp.SCS, enforce_dpp=True)
        each_a.append(data["A"].toarray())
        each_b.append(data["b"])
        each_c.append(data["c"])

    to_dense_a = _affine_map(each_a)
    rows, columns = np.nonzero(np.any(to_dense_a, axis=0))
    cones = data["dims"]
    counts = ConeCounts(linear=cones.nonneg, second_order=len(cones.soc), exponential=cones.exp)
    return Block(
        cone_counts=np.array(counts),
        rows=rows,
        columns=columns,
        to_a=to_dense_a[:, rows, columns],
        to_b=_affine_map(each_b),
        to_c=_affine_map(each_c),
    )


def _assign(parameters: list[cp.Parameter], numbers: Real) -> None:
    """Give each parameter its part of `numbers`."""
    first = 0
    for parameter in parameters:
        parameter.value = numbers[first : first + parameter.size].reshape(parameter.shape)
        first += parameter.size


def _affine_map(values: list[Real]) -> Real:
    """The coefficients and then the constant, from the values at the unit vectors and then at 0."""
    *at_unit_vectors, constant = values
    coefficients = [value - constant for value in at_unit_vectors]
    return np.array([*coefficients, constant])
