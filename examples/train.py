"""Train network.py on certified optima, and judge it on channels of another seed.

python examples/train.py     # needs scikit-learn
"""

import argparse
from pathlib import Path

import numpy as np
from sklearn.neural_network import MLPRegressor

import seemax

import network

BUDGETS_DBM = (20, 25, 30, 35, 40, 45, 50)
TRAINING_SEED, TEST_SEED = 1, 2018


def examples(realisations):
    """The network's inputs, and the optimal powers in its unit, with a row for each subcarrier."""
    channels = seemax.draw(realisations=realisations, seed=TRAINING_SEED)
    tasks, optima = [], []

    def keep(task):
        tasks.append(task)
        return {}

    for budget_dbm in BUDGETS_DBM:
        seemax.solve(channels, keep, cbs_power_dbm=budget_dbm)
        optima += seemax.solve(channels, engine="global", cbs_power_dbm=budget_dbm)
    labels = [
        np.column_stack([optimum.p_s, optimum.p_z]) / network.unit_w(task)
        for task, optimum in zip(tasks, optima, strict=True)
    ]
    return np.vstack([network.features(task) for task in tasks]), np.vstack(labels)


def share_of_the_optimum(weights, budget_dbm):
    channels = seemax.draw(realisations=100, seed=TEST_SEED)
    options = {"weights": weights}
    learnt = seemax.solve(channels, network.allocate, options=options, cbs_power_dbm=budget_dbm)
    optima = seemax.solve(channels, engine="global", cbs_power_dbm=budget_dbm)
    return sum(result.see for result in learnt) / sum(result.see for result in optima)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--realisations", type=int, default=1000)
    parser.add_argument("--output", type=Path, default=network.HERE / "network.npz")
    args = parser.parse_args()
    model = MLPRegressor(hidden_layer_sizes=(32, 32), early_stopping=True, random_state=0)
    model.fit(*examples(args.realisations))
    arrays = {f"w{k}": matrix for k, matrix in enumerate(model.coefs_)}
    np.savez(args.output, **arrays, **{f"b{k}": b for k, b in enumerate(model.intercepts_)})
    for budget_dbm in (20, 30, 40):
        share = share_of_the_optimum(args.output.absolute(), budget_dbm)
        print(f"{budget_dbm} dBm: {share:.1%} of the optimum")


if __name__ == "__main__":
    main()
