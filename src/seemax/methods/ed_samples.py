"""Seeded samples of the eavesdroppers' true channels, given the transmitter's estimate.

With the error e and the link's mean gain g, a sample of a link is

    sqrt(1 - e) estimate + sqrt(e g) n,

where n is Rayleigh fading of mean power one. `model/csi_error.py` says why. The beams and powers
are optimised on the training samples, and their expected rates are reported on the fresh samples.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from seemax.methods.knowledge import Knowledge, by_row
from seemax.model.arrays import Complex
from seemax.model.csi_error import EdSamples, with_error
from seemax.model.fading import generator, rayleigh

# With the two moments made exact, more samples than this gain less than 0.5% in the benchmarks.
_TRAINING_SAMPLES = 64
# The fresh samples have this many subcarriers in all. A realisation's expected rate is then right
# to about 1%.
_FRESH_SUBCARRIERS = 2048
_FEWEST_FRESH_SAMPLES = 16

_Shape = tuple[int, ...]


def _around_the_estimate(
    known: Knowledge, error: float, draw_fading: Callable[[_Shape], Complex]
) -> EdSamples:
    """The formula above. `draw_fading` gives the samples of n for a link of the given shape."""
    gain_pe, gain_ce = by_row(known.ed_mean_gain, known.settings) / known.settings.noise_w
    estimate_pe, estimate_ce = known.normalised["h_pe"], known.normalised["h_ce"]
    return EdSamples(
        h_pe=with_error(estimate_pe, error, gain_pe, draw_fading(estimate_pe.shape)),
        h_ce=with_error(estimate_ce, error, gain_ce, draw_fading(estimate_ce.shape)),
    )


def _balanced_fading(rng: np.random.Generator, link_shape: _Shape) -> Complex:
    """Samples of n with the axes (samples, 1, rows, N), so all subcarriers share them.

    The samples come in pairs n and -n. Their mean is then exactly 0, and so is the mean of the
    first few pairs. Their covariance is exactly I, unless n has more entries than there are pairs.
    """
    _, rows, antennas = link_shape
    pairs = _TRAINING_SAMPLES // 2
    drawn = rayleigh(rng, pairs, rows * antennas)
    # Setting all singular values equal whitens the samples. This value gives a mean power of one.
    left, singular, right = np.linalg.svd(drawn, full_matrices=False)
    equal_singular_value = np.sqrt(drawn.size / len(singular))
    whitened = left @ right * equal_singular_value
    in_pairs = np.stack([whitened, -whitened], axis=1)
    return in_pairs.reshape(_TRAINING_SAMPLES, 1, rows, antennas)


def training_samples(known: Knowledge, error: float) -> EdSamples:
    """The few samples on which the beams and the powers are optimised."""
    rng = generator(known.settings.seed, known.realisation, "samples")
    return _around_the_estimate(known, error, partial(_balanced_fading, rng))


def fresh_samples(known: Knowledge, error: float) -> EdSamples:
    """Samples that are independent of the training samples, so that their mean rate is unbiased."""
    rng = generator(known.settings.seed, known.realisation, "fresh samples")
    count = max(_FEWEST_FRESH_SAMPLES, _FRESH_SUBCARRIERS // known.settings.subcarriers)
    return _around_the_estimate(known, error, lambda link_shape: rayleigh(rng, count, *link_shape))
