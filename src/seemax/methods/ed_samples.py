"""Seeded samples of the eavesdroppers' true channels, drawn as the estimate allows."""

from collections.abc import Callable

import numpy as np

from seemax.methods.knowledge import Knowledge, by_row
from seemax.model.arrays import Complex
from seemax.model.csi_error import EdSamples, with_error
from seemax.model.fading import generator
from seemax.model.links import ED_LINKS

# With the two moments made exact, more samples than this gain less than 0.5% in the benchmarks.
_TRAINING_SAMPLES = 64
_FRESH_SUBCARRIERS = 2048  # A realisation's expected rate is then right to about 1%.
_FEWEST_FRESH_SAMPLES = 16


def _rayleigh(rng: np.random.Generator, *shape: int) -> Complex:
    return rng.standard_normal((*shape, 2)).view(complex)[..., 0] * np.sqrt(0.5)


def _around_the_estimate(
    known: Knowledge, error: float, unknown: Callable[[tuple[int, ...]], Complex]
) -> EdSamples:
    gains = by_row(known.ed_mean_gain, known.settings) / known.settings.noise_w
    estimates = (known.normalised[link] for link in ED_LINKS)
    pairs = zip(estimates, gains, strict=True)
    return EdSamples(*(with_error(h, error, gain, unknown(h.shape)) for h, gain in pairs))


def training_samples(known: Knowledge, error: float) -> EdSamples:
    """Few, and the same n on every subcarrier. Its mean and its covariance are made exact.

    They come in pairs with opposite n, so that the first few are balanced too.
    """
    rng = generator(known.settings.seed, known.realisation, "samples")

    def balanced(shape: tuple[int, ...]) -> Complex:
        half = _rayleigh(rng, _TRAINING_SAMPLES // 2, shape[1] * shape[2])
        left, singular, right = np.linalg.svd(half, full_matrices=False)
        half = (left @ right * np.sqrt(half.size / len(singular))).reshape(-1, 1, *shape[1:])
        return np.stack([half, -half], axis=1).reshape(-1, *half.shape[1:])

    return _around_the_estimate(known, error, balanced)


def fresh_samples(known: Knowledge, error: float) -> EdSamples:
    """Independent of those that were designed on, so that an expectation from them is honest."""
    rng = generator(known.settings.seed, known.realisation, "fresh samples")
    count = max(_FEWEST_FRESH_SAMPLES, _FRESH_SUBCARRIERS // known.settings.subcarriers)
    return _around_the_estimate(known, error, lambda shape: _rayleigh(rng, count, *shape))
