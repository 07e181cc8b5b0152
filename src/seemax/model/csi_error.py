"""The error in the channel state information (CSI) about the eavesdroppers (EDs).

With the error e, the transmitter knows this estimate of a link H:

    estimate = sqrt(1 - e) H + sqrt(e g) n.

Here g is the link's mean power gain, and n is Rayleigh fading of mean power one. The paper has no
such error.

The link and its estimate are jointly Gaussian, and have the same mean power. So the same formula
also leads back: with the estimate in place of H, it gives a sample of the true link.
"""

from typing import NamedTuple

import numpy as np

from seemax.model.arrays import Complex, Real

_SAME = 1e-9  # Arrays that agree to this share differ by rounding alone.
_ERROR_DECIMALS = 12  # A fitted error is rounded, so that 0.1 comes back as exactly 0.1.


class EdSamples(NamedTuple):
    """Samples of the EDs' true links, given the estimate, divided by the noise amplitude."""

    h_pe: Complex  # (samples, I, K N_E, N_P)
    h_ce: Complex  # (samples, I, K N_E, N_C)


def with_error(link: Complex, error: float, mean_gain: Real, fading: Complex) -> Complex:
    """sqrt(1 - e) H + sqrt(e g) n. The arrays broadcast against the axes (I, K N_E, N) of H."""
    return np.sqrt(1 - error) * link + np.sqrt(error * mean_gain) * fading


def _as_real_rows(values: Complex) -> Real:
    return np.concatenate([values.real, values.imag])


def error_behind(estimate: Complex, link: Complex, fading: Complex) -> float | None:
    """The error e at which `with_error` gives this estimate for one ED, or None if no error does.

    The real weights of `link` and `fading` are fitted by least squares. The link's weight is then
    sqrt(1 - e).
    """
    terms = _as_real_rows(np.column_stack([link.ravel(), fading.ravel()]))
    target = _as_real_rows(estimate.ravel())
    # The link has a path loss and the fading has none, so the fit is on columns of norm one.
    norms = np.linalg.norm(terms, axis=0)
    if not norms.all():
        return None
    scaled_weights, *_ = np.linalg.lstsq(terms / norms, target)
    weights = scaled_weights / norms
    link_weight, _ = weights
    error = round(1 - float(link_weight) ** 2, _ERROR_DECIMALS)
    fits = np.linalg.norm(terms @ weights - target) <= _SAME * np.linalg.norm(target)
    return error if fits and 0 < error <= 1 else None
