"""The error in the channel state information (CSI) about the eavesdroppers (EDs).

With the error e, a link H is known as sqrt(1 - e) H + sqrt(e g) n. Here g is the link's mean power
gain, and n is Rayleigh fading of mean power one. The same formula leads from an estimate to a
sample
of the true link, because the two are jointly Gaussian and have the same mean power.
"""

from typing import NamedTuple

import numpy as np

from seemax.model.arrays import Complex, Real

_SAME = 1e-9  # Arrays that agree to this share differ by rounding alone.


class EdSamples(NamedTuple):
    """Draws of the EDs' true links, given the estimate. Both are over the noise amplitude."""

    h_pe: Complex  # (samples, I, K N_E, N_P)
    h_ce: Complex  # (samples, I, K N_E, N_C)


def with_error(link: Complex, error: float, mean_gain: Real, fading: Complex) -> Complex:
    """The formula above. The arrays broadcast against the axes (I, K N_E, N) of `link`."""
    return np.sqrt(1 - error) * link + np.sqrt(error * mean_gain) * fading


def error_behind(estimate: Complex, link: Complex, fading: Complex) -> float | None:
    """The error at which `with_error` gives this estimate for one ED, or None if it cannot."""
    terms = np.column_stack([link.ravel(), fading.ravel()])
    parts, target = (np.concatenate([h.real, h.imag]) for h in (terms, estimate.ravel()))
    scales = np.linalg.norm(parts, axis=0)
    if not scales.all():
        return None
    weights = np.linalg.lstsq(parts / scales, target)[0] / scales
    error = round(1 - float(weights[0]) ** 2, 12)
    is_sum = np.linalg.norm(parts @ weights - target) <= _SAME * np.linalg.norm(target)
    return error if is_sum and 0 < error <= 1 else None
