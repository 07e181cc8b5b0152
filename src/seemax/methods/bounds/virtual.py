"""Steps 2 and 3 of the proof: one virtual ED, in coordinates where a watt costs 1.

A subcarrier has several prices for its interference limit, and the first is 0. The axis IN counts
the pairs of a subcarrier and such a price. Without a limit, the price 0 is the only one.
"""

from typing import NamedTuple, Self

import numpy as np

from seemax.methods.span import CBS, Span
from seemax.model.arrays import CU, PU, Complex, Real, squares


class Budgets(NamedTuple):
    """What a transmitter must keep, and the costs of `Problem`."""

    power_w: Real  # (station,)
    interference: float  # at the PU, over the noise; inf for no limit
    fixed_cost: float
    cost_per_w: float


class Multipliers(NamedTuple):
    """Any values give a bound."""

    filters: Complex  # (I, K, N_E), of norm one on each subcarrier
    prices: Real  # (station,), in nats for a watt
    limit_prices: Real  # (I, N), in nats for all that the interference limit allows

    def dearer(self, factor: float) -> "Multipliers":
        return Multipliers(self.filters, factor * self.prices, factor * self.limit_prices)


def inverse_root(row: Complex, weight: Real) -> Complex:
    """(I + weight row^H row)^(-1/2): (..., M) and (...) give (..., M, M)."""
    root = np.sqrt(1 + weight * squares(row).sum(axis=-1))
    scaled = row.conj() * (weight / (root * (1 + root)))[..., None]
    return np.eye(row.shape[-1]) - scaled[..., None] * row[..., None, :]


def filtered(span: Span, filters: Complex) -> Complex:
    """The rows f_k^H F_k and f_k^H G_k, which make B and A: axes (I, station, K, M)."""
    return (filters.conj()[:, None, :, None] @ span.eds)[..., 0, :]


class Virtual(NamedTuple):
    """A beam x here is `scaling @ x` in the span, and costs |x|^2."""

    scaling: Complex  # (IN, station, M, M)
    user: Complex  # (IN, station, M): the CU's channels
    ed: Complex  # (IN, station, K, M)

    @classmethod
    def of(cls, span: Span, at: Multipliers, interference_limit: float) -> Self:
        count = at.limit_prices.shape[1]
        users, rows = (x.repeat(count, axis=0) for x in (span.users, filtered(span, at.filters)))
        weights = np.outer(at.limit_prices, [0, 1 / (at.prices[CBS] * interference_limit)])
        scaling = inverse_root(users[:, :, PU], weights) / np.sqrt(at.prices)[:, None, None]
        return cls(scaling, (users[:, :, CU, None] @ scaling)[:, :, 0], rows @ scaling)


class Spectrum(NamedTuple):
    """A link along D directions: the virtual ED's eigenvectors, and one that it does not hear."""

    ed: Real  # (..., D): the ED's power gains, the largest first
    user: Real  # (..., D): the CU's


def spectrum(user: Complex, ed: Complex) -> tuple[Spectrum, Complex]:
    """From rows (..., M) and (..., K, M). Also gives the parts of user^H, axes (..., D, M)."""
    _, singular, rows = np.linalg.svd(ed, full_matrices=False)
    heard = rows.conj() * (rows @ user.conj()[..., None])
    parts = np.concatenate([heard, (user.conj() - heard.sum(axis=-2))[..., None, :]], axis=-2)
    gains = np.zeros(parts.shape[:-1])
    gains[..., :-1] = singular**2
    return Spectrum(gains, squares(parts).sum(axis=-1)), parts
