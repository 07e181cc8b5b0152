import itertools

import numpy as np

from seemax.engines.conic.start.knapsack import Knapsack

SHARES = np.array([0, 0.1, 0.25, 0.5, 1])


def best_total(values):
    pairs = np.array(list(itertools.product(range(len(SHARES)), repeat=2)))
    choices = np.array(list(itertools.product(pairs, repeat=len(values))))
    fits = (SHARES[choices].sum(axis=1) <= 1).all(axis=1)
    totals = values[np.arange(len(values)), choices[..., 0], choices[..., 1]].sum(axis=1)
    return totals[fits].max()


def test_the_choice_keeps_both_budgets_and_comes_near_brute_force():
    rng, reached = np.random.default_rng(0), []
    for _ in range(20):
        pbs_gain, cbs_gain = rng.exponential(5, (2, 3, 1, 1))
        values = np.log1p(cbs_gain * SHARES * (1 + pbs_gain * SHARES[:, None]))
        levels = Knapsack(values, SHARES, SHARES).solve()
        assert max(SHARES[levels.pbs].sum(), SHARES[levels.cbs].sum()) <= 1
        reached.append(values[np.arange(3), levels.pbs, levels.cbs].sum() / best_total(values))
    assert min(reached) > 0.9
    assert np.mean(reached) > 0.98
