"""The mean rates E[R_pe] and E[R_ce] of (24), for eavesdroppers (EDs) under Rayleigh fading.

Nothing is sampled. Each mean is one integral, which a trapezoid rule evaluates.

Let x be the mean SNR of the overheard signal at one antenna of an ED. Let y_1, y_2, ... be the mean
SNRs of the streams that interfere: the other user's signal, and each stream of the artificial noise
(AN). The ED's rate (9) or (10) is log2(1 + SINR), with the SINR of its best linear receiver.

1. The mean as an integral. Let F(t) be the probability that the SINR exceeds x t. Then

       E[ln(1 + SINR)] = integral over g > 0 of P(SINR > g) / (1 + g)
                       = integral over t > 0 of F(t) x / (1 + x t),    with g = x t.

2. F without interference. SINR / x is then a sum of N_E exponential variables, so F(t) = Q(N_E, t).
   Q is the regularised upper gamma function, and Q(n, t) = 0 for n < 1:

       Q(n, t) = sum over k < n of exp(-t) t^k / k!.

3. F with interference. The distribution of this SINR is a known result, and the tests compare it
   with Monte Carlo. It can be read as follows. Each stream i, independently of the others, costs
   the ED one antenna with the probability y_i t / (1 + y_i t). So

       F(t) = sum over j of P(the ED loses j antennas) Q(N_E - j, t).

   The paper's model has two interfering streams. With a = y_1 t and b = y_2 t,

       F(t) = (Q(N_E, t) + (a + b) Q(N_E - 1, t) + a b Q(N_E - 2, t)) / ((1 + a) (1 + b)).

4. Several EDs. The ED with the highest SINR sets the rate. The EDs fade independently, so step 1
   takes 1 - (product of their 1 - F) in place of F. There, x is the largest mean SNR of any ED. An
   ED with the lower mean SNR x_k has its F evaluated at t x / x_k, which stands for the same SINR.
"""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce
from typing import Self

import numpy as np

from seemax.model.arrays import AN, CBS, CU, OTHER_USER, PBS, PU, Real
from seemax.model.units import LN2

# The rows of a table of `quadrature_rule`. Each row has an entry for every point t of the rule.
WEIGHT = 0  # the point's weight, times x for one watt, over ln 2
COUNT = 1  # how many EDs share this table
OWN = 2  # x t, for one watt of the overheard signal
OTHER = 3  # y t, for one watt of the other user's signal
NOISE = 4  # y t, for one watt in one stream of AN
TAILS = 5  # The row TAILS + j has Q(N_E - j, t).

_WEAKEST_SHARE = 1e-12  # An ED that is this much weaker than another adds nothing to the mean.
_PAPERS_STREAMS = 2  # In the paper's model, the other signal and one stream of AN interfere.

# These numbers place the points of the rule. They are not derived: test_expectation.py checks that
# they give the mean to 1e-9, relative.
_KNEE_BELOW_BEND = 2  # in log t
_START_BELOW_KNEE = 3.3  # in u. At the first point, t is 6e-14 exp(knee).
_LONGEST_STEP = 0.33
# The SINR is spread over about 1 / sqrt(N_E) in log t, and the best of K SINRs over less.
_STEP_OVER_SPREAD = 0.7
_REFINEMENT_PER_LOG_K = 0.5
# The rule ends this far above the mean N_E of SINR / x: in standard deviations, plus a margin.
_LAST_T_DEVIATIONS = 8
_LAST_T_MARGIN = 22

_MeanGains = tuple[tuple[float, float], ...]


def _points_and_weights(antennas: int, eavesdroppers: int, largest_snr: float) -> tuple[Real, Real]:
    """The points t and the weights of a rule for the integral over t > 0.

    It is the trapezoid rule in u, with

        log t = u - exp(knee - u),    dt / du = t (1 + exp(knee - u)).

    The integrand is flat below t = 1 / largest_snr, and the knee lies in that flat part. Above the
    knee, the points are evenly spaced in log t. Below the knee, a few points reach almost t = 0.
    """
    first_bend = -math.log(max(largest_snr, 1.0))
    knee = first_bend - _KNEE_BELOW_BEND

    step_for_one_ed = min(_LONGEST_STEP, _STEP_OVER_SPREAD / math.sqrt(antennas))
    step = step_for_one_ed / (1 + _REFINEMENT_PER_LOG_K * math.log(eavesdroppers))

    last_t_for_one_ed = antennas + _LAST_T_DEVIATIONS * math.sqrt(antennas) + _LAST_T_MARGIN
    last_t = last_t_for_one_ed + math.log(eavesdroppers)

    u = np.arange(knee - _START_BELOW_KNEE, math.log(last_t) + step, step)
    t = np.exp(u - np.exp(knee - u))
    weights = step * t * (1 + np.exp(knee - u))
    return t, weights


def _gamma_tails(antennas: int, t: Real, most_lost: int) -> list[Real]:
    """Q(N_E - j, t) of step 2, for j = 0, 1, ..., `most_lost`."""
    # exp(-t) t^k / k!, by way of its logarithm so that t^k and k! do not overflow
    summands = np.array([np.exp(k * np.log(t) - t - math.lgamma(k + 1)) for k in range(antennas)])
    antennas_left = [max(antennas - lost, 0) for lost in range(most_lost + 1)]
    return [summands[:left].sum(axis=0) for left in antennas_left]


@lru_cache(maxsize=16)
def quadrature_rule(
    antennas: int, streams: int, mean_gains: _MeanGains, budgets_w: tuple[float, float]
) -> Real:
    """The parts of the integral that do not depend on the powers.

    `mean_gains` holds each ED's SNR per watt at one antenna, from the PBS and from the CBS. EDs
    with equal gains are of one kind, and share a table. `streams` is the most that any beam has.
    The result has the axes (user, kind of ED, row, point), and the rows are named above.
    """
    eds_of_kind = Counter(mean_gains)
    gains = np.array(list(eds_of_kind))  # (kinds, 2). Each user's signal comes from its station.
    best_gains = gains.max(axis=0)
    is_heard = gains > _WEAKEST_SHARE * best_gains
    stretch = np.divide(best_gains, gains, out=np.ones(gains.shape), where=is_heard)  # x / x_k

    # The largest x or y that the budgets allow says at how small a t the integrand can bend.
    snr_of_kind = np.maximum((gains * budgets_w).max(axis=1), 1)
    largest_snr = float(np.max(stretch.T * snr_of_kind))
    t, weights = _points_and_weights(antennas, len(mean_gains), largest_snr)

    interfering_streams = streams + 1  # the AN and the other user's signal
    # The formula for two streams is always used, so its three values of Q must be there.
    most_lost = max(min(antennas, interfering_streams), _PAPERS_STREAMS)
    rows = TAILS + most_lost + 1
    users = (PU, CU)
    tables = np.zeros((len(users), len(eds_of_kind), rows, len(t)))
    for user in users:
        for kind, count in enumerate(eds_of_kind.values()):
            stretched_t = t * stretch[kind, user]  # step 4
            table = tables[user, kind]
            table[WEIGHT] = weights * best_gains[user] / LN2
            table[COUNT] = count
            table[OWN] = best_gains[user] * t
            table[OTHER] = gains[kind, OTHER_USER[user]] * stretched_t
            table[NOISE] = gains[kind, CBS] * stretched_t
            if is_heard[kind, user]:  # Otherwise the tails stay 0, and so does F.
                table[TAILS:] = _gamma_tails(antennas, stretched_t, most_lost)
    return tables


def _either(first: Real, second: Real) -> Real:
    """The probability that at least one of two independent events happens."""
    return first + (1 - first) * second


@dataclass(frozen=True)
class AverageEavesdroppers:
    """EDs that are known only by their mean gains.

    `strongest` and `leakage` give the means of what `KnownEavesdroppers` gives.
    """

    mean_gain: Real  # (3,): the largest SNR per watt of (p, s, z) at one antenna of an ED
    antennas: int
    tables: Real  # from `quadrature_rule`
    # How many orthogonal streams share each of (p, s, z) evenly. A blocked link has no beam, and so
    # has no stream. The axes are (I, 3), or (1, 3) if all subcarriers agree.
    streams: np.ndarray

    @classmethod
    def of(
        cls, mean_gains: Real, antennas: int, streams: np.ndarray, budgets_w: tuple[float, float]
    ) -> Self:
        """`mean_gains` (K, 2) is each ED's SNR per watt from the PBS and from the CBS."""
        # The cache of `quadrature_rule` needs tuples.
        gains_by_ed = tuple((from_pbs, from_cbs) for from_pbs, from_cbs in mean_gains.tolist())
        tables = quadrature_rule(antennas, int(streams.max()), gains_by_ed, budgets_w)
        of_first_subcarrier = streams[:1]
        if (streams == of_first_subcarrier).all():
            streams = of_first_subcarrier
        station_of_power = [PBS, CBS, CBS]
        return cls(mean_gains.max(axis=0)[station_of_power], antennas, tables, streams)

    @property
    def strongest(self) -> Real:
        """The largest mean gain of each of (p, s, z) at any ED, axes (I, 3) or (1, 3)."""
        return self.antennas * self.mean_gain * self.stream_shares

    @cached_property
    def stream_shares(self) -> Real:
        """The share of each power that one of its streams gets, or 0 without a stream."""
        return np.where(self.streams > 0, 1 / np.maximum(self.streams, 1), 0.0)

    def _chance_to_exceed(self, table: Real, other_w: Real, an_w: Real) -> Real:
        """F(t) of step 3 for one ED, axes (..., I, points).

        The powers have the axes (..., I, 1), and `an_w` is the power of one stream of AN.
        """
        other = other_w * table[OTHER]  # a
        an = an_w * table[NOISE]  # b
        # tails[j] is the chance to exceed x t, once j antennas are lost to the paper's two streams.
        tails = list(table[TAILS:])
        # Each further stream of AN may cost one more antenna, which turns tails[j] to tails[j + 1].
        for stream in range(1, self.streams[:, AN].max()):
            is_sent = stream < self.streams[:, [AN]]
            chance_to_lose = np.where(is_sent, an / (1 + an), 0)
            with_one_fewer = [*tails[1:], 0]
            pairs = zip(tails, with_one_fewer, strict=True)
            tails = [kept + chance_to_lose * (lost - kept) for kept, lost in pairs]
        none_lost, one_lost, two_lost, *_ = tails
        numerator = none_lost + one_lost * (other + an) + two_lost * (other * an)
        return numerator / ((1 + other) * (1 + an))

    def leakage(self, powers: Real, user: int) -> Real:
        """E[R_pe] for the PU, or E[R_ce] for the CU, in bit/s/Hz.

        Powers with the axes (..., I, 3) give rates with the axes (..., I).
        """
        stream_w = powers * self.stream_shares
        own_w = stream_w[..., user, None]  # The new axis is for the points t.
        other_w = stream_w[..., OTHER_USER[user], None]
        an_w = stream_w[..., AN, None]

        tables = self.tables[user]
        chance_by_ed = []
        for table in tables:
            eds_of_this_kind = int(table[COUNT, 0])
            chance_by_ed += [self._chance_to_exceed(table, other_w, an_w)] * eds_of_this_kind
        some_ed_exceeds = reduce(_either, chance_by_ed)  # step 4

        # Step 1. Its factor x is the power times the gain, and the gain is in the weights.
        any_table = tables[0]  # The rows OWN and WEIGHT are the same in every table.
        integrand = some_ed_exceeds / (1 + own_w * any_table[OWN])
        return stream_w[..., user] * (integrand @ any_table[WEIGHT])
