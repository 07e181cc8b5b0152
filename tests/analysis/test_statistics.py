import numpy as np

from seemax.analysis import statistics


def test_the_paired_interval_covers_95_percent():
    rng, covered = np.random.default_rng(0), 0
    for _ in range(2000):
        baseline = rng.gamma(8, size=100)
        effect, width = statistics.relative_difference(baseline + rng.normal(4, 1, 100), baseline)
        covered += abs(effect - 0.5) <= width
    assert 0.935 <= covered / 2000 <= 0.965
