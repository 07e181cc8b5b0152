"""What leaks on average to Rayleigh-faded eavesdroppers: the expectations of (24), unsampled.

Let x be the mean SNR of the overheard signal at one antenna of an ED, and y_i those of the streams
that interfere. The ED's SINR exceeds x t with the probability

    F(t) = sum over j of Q(N_E - j, t) e_j(y) t^j / product over i of (1 + y_i t).

Q is the regularised upper gamma function (0 for N_E - j < 1), and the e_j are the elementary
symmetric polynomials. Of independent EDs, none exceeds an SINR with the product of their 1 - F. The
mean rate in nats is the integral over t > 0 of x / (1 + x t) times the chance that some ED does.
"""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce
from typing import Self

import numpy as np

from seemax.model.arrays import AN, CU, PU, Real
from seemax.model.units import LN2

# The rows of a table of `quadrature_rule`. Each has an entry for every point t. OWN, OTHER and
# NOISE hold x t or y t for one watt, and Q(N_E - j, t) is in the row TAILS + j.
WEIGHT, COUNT, OWN, OTHER, NOISE, TAILS = range(6)
_WEAKEST_SHARE = 1e-12  # An ED that is this much weaker than another adds nothing to the mean.

_MeanGains = tuple[tuple[float, float], ...]


def _points(antennas: int, eavesdroppers: int, largest_snr: float) -> tuple[Real, Real]:
    """The points and weights of the trapezoid rule in u, where log t = u - exp(knee - u).

    It is the rule in log t wherever the integrand bends, and skips quickly over the flat part below
    1 / largest_snr. More antennas or more EDs make the bend sharper.
    """
    knee = -math.log(max(largest_snr, 1.0)) - 2
    step = min(0.33, 0.7 / math.sqrt(antennas)) / (1 + 0.5 * math.log(eavesdroppers))
    last_t = antennas + 8 * math.sqrt(antennas) + 22 + math.log(eavesdroppers)
    u = np.arange(knee - 3.3, math.log(last_t) + step, step)
    t = np.exp(u - np.exp(knee - u))
    return t, step * t * (1 + np.exp(knee - u))


def _gamma_tails(antennas: int, t: Real, count: int) -> list[Real]:
    poisson = np.array([np.exp(k * np.log(t) - t - math.lgamma(k + 1)) for k in range(antennas)])
    return [poisson[: max(antennas - j, 0)].sum(axis=0) for j in range(count)]


@lru_cache(maxsize=16)
def quadrature_rule(
    antennas: int, streams: int, mean_gains: _MeanGains, budgets_w: tuple[float, float]
) -> Real:
    """Tables with the axes (user, kind of ED, row, point). EDs with equal gains share a table.

    `mean_gains` holds each ED's SNR per watt from the PBS and from the CBS, at one antenna.
    """
    kinds = Counter(mean_gains)
    gains = np.array(list(kinds))
    # All EDs must meet the same SINR, so a weaker one has larger values of t.
    best = gains.max(axis=0)
    is_heard = gains > _WEAKEST_SHARE * best
    stretch = np.divide(best, gains, out=np.ones(gains.shape), where=is_heard)
    snrs = np.maximum((gains * budgets_w).max(axis=1), 1)
    t, weight = _points(antennas, len(mean_gains), float(np.max(stretch.T * snrs)))
    tails = max(min(antennas, streams + 1), 2) + 1
    tables = np.zeros((2, len(kinds), TAILS + tails, len(t)))
    for user in (PU, CU):
        for kind, (table, count) in enumerate(zip(tables[user], kinds.values(), strict=True)):
            own_t = t * stretch[kind, user]
            table[WEIGHT], table[COUNT], table[OWN] = (
                weight * best[user] / LN2,
                count,
                best[user] * t,
            )
            table[OTHER], table[NOISE] = gains[kind, 1 - user] * own_t, gains[kind, CU] * own_t
            if is_heard[kind, user]:
                table[TAILS:] = _gamma_tails(antennas, own_t, tails)
    return tables


def _either(first: Real, second: Real) -> Real:
    """The probability that one of two independent events happens."""
    return first + (1 - first) * second


@dataclass(frozen=True)
class AverageEavesdroppers:
    """EDs that are known only by their mean gains. They answer the same questions as known ones."""

    mean_gain: Real  # (3,): the largest SNR per watt of (p, s, z) at one antenna of an ED
    antennas: int
    tables: Real  # from `quadrature_rule`
    # (I, 3), or (1, 3) for all: among how many orthogonal streams each power is shared evenly. A
    # blocked link has no beam, and so has none.
    streams: np.ndarray

    @classmethod
    def of(
        cls, mean_gains: Real, antennas: int, streams: np.ndarray, budgets_w: tuple[float, float]
    ) -> Self:
        """`mean_gains` (K, 2) is each ED's SNR per watt from the PBS and from the CBS."""
        each = tuple((from_pbs, from_cbs) for from_pbs, from_cbs in mean_gains.tolist())
        tables = quadrature_rule(antennas, int(streams.max()), each, budgets_w)
        streams = streams[:1] if (streams == streams[0]).all() else streams
        return cls(mean_gains.max(axis=0)[[PU, CU, CU]], antennas, tables, streams)

    @property
    def strongest(self) -> Real:
        """The largest mean gain of each of (p, s, z) at any ED, axes (I, 3) or (1, 3)."""
        return self.antennas * self.mean_gain * self.stream_shares

    @cached_property
    def stream_shares(self) -> Real:
        """The share of each power that one of its streams gets."""
        return (self.streams > 0) / np.maximum(self.streams, 1)

    def _exceeds(self, table: Real, other_w: Real, noise_w: Real) -> Real:
        """F of one ED, axes (..., I, points), from the powers (..., I, 1) of one stream of each."""
        other, noise = other_w * table[OTHER], noise_w * table[NOISE]
        tails = list(table[TAILS:])
        # Each stream takes one of the ED's antennas with the chance y t / (1 + y t).
        for stream in range(1, self.streams[:, AN].max()):
            takes = np.where(stream < self.streams[:, [AN]], noise / (1 + noise), 0)
            pairs = zip(tails, [*tails[1:], 0], strict=True)
            tails = [more + takes * (fewer - more) for more, fewer in pairs]
        above = tails[0] + tails[1] * (other + noise) + tails[2] * (other * noise)
        return above / ((1 + other) * (1 + noise))

    def leakage(self, powers: Real, user: int) -> Real:
        """The mean of (9) or (10), in bit/s/Hz: (..., I, 3) gives (..., I)."""
        each_w, tables = (powers * self.stream_shares)[..., None], self.tables[user]
        own_w, other_w, noise_w = (each_w[..., k, :] for k in (user, 1 - user, AN))
        chances = []
        for table in tables:
            chances += [self._exceeds(table, other_w, noise_w)] * int(table[COUNT, 0])
        integrand = reduce(_either, chances) / (1 + own_w * tables[0, OWN])
        return own_w[..., 0] * (integrand @ tables[0, WEIGHT])
