"""A small neural network that has learnt from certified optima. train.py makes its weights.

It sees one subcarrier at a time, and gives that subcarrier's signal and artificial noise powers.
"""

from functools import cache
from pathlib import Path

import numpy as np

HERE = Path(__file__).parent


def unit_w(task):
    """A typical power on one subcarrier. Past the circuit power of 10 W, more seldom pays."""
    return min(task.cbs_budget_w, 10) / task.subcarriers


def features(task):
    """Axes (subcarriers, 7): a subcarrier's own gains, and how it compares with the others."""
    user, eavesdropper, noise = (task.gains[path] for path in ("cc", "ce", "ze"))
    lead = user - eavesdropper
    columns = [np.log(gain + 0.01) for gain in (user, eavesdropper, noise)]
    columns += [lead, lead - lead.max(), np.maximum(lead, 0).mean(), np.log(task.cbs_budget_w)]
    return np.column_stack(np.broadcast_arrays(*columns))


@cache
def layers(weights):
    with np.load(HERE / weights) as file:
        return [(file[f"w{k}"], file[f"b{k}"]) for k in range(len(file) // 2)]


def allocate(task, weights="network.npz"):
    values = features(task)
    for matrix, bias in layers(weights):
        values = np.maximum(values @ matrix + bias, 0)
    watts = unit_w(task) * values
    # A network knows no constraints. So switch off what leaks, and scale down what overspends.
    _, rates = task.secrecy_rates({"p_s": watts[:, 0], "p_z": watts[:, 1]})
    watts[rates <= 0] = 0
    watts *= task.cbs_budget_w / max(watts.sum(), task.cbs_budget_w)
    _, rates = task.secrecy_rates({"p_s": watts[:, 0], "p_z": watts[:, 1]})
    watts[rates <= 0] = 0
    return {"p_s": watts[:, 0], "p_z": watts[:, 1]}
