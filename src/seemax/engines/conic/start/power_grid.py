"""The grid of powers that every subcarrier tries.

A point is a level of the PBS's power, a level of the CBS's power, and the share of the CBS's power
that is artificial noise (AN). The constants were chosen by trial against the `global` engine. They
change how good the start is and how long it takes, but never whether an answer is feasible.
"""

import math

import numpy as np

from seemax.model.arrays import AN, CBS_POWERS, CU, PU, Real
from seemax.model.problem import Problem

# A level is about this factor above the one below it, unless that would need too many levels.
_PBS_RATIO, _MOST_PBS_LEVELS = 1.6, 30
_CBS_RATIO, _MOST_CBS_LEVELS = 1.5, 32
# The lowest level is at most a budget split into this many parts, or into two for each subcarrier.
_FEWEST_PARTS = 16
_USEFUL_RATE_BITS = 0.5  # The lowest level gives less than this rate, even on the strongest link.
_LEAST_GAIN = 1e-30  # It stands in for the gain 0 of a blocked link.

_AN_SHARES = np.array([0, 0.08, 0.2, 0.35, 0.5, 0.65, 0.8, 0.92])
# At a high signal-to-noise ratio (SNR), even a small share of the power is heard above the noise.
_HIGH_SNR = 1000
_SHARES_OF_FAINT_AN = np.array([0.01, 0.03])
_SHARES_OF_FAINT_SIGNAL = np.array([0.97, 0.99, 0.997, 0.999])


def grid_powers(problem: Problem, density: int) -> Real:
    """The points in watts, with the axes (PBS level, CBS level, AN share, 3).

    A `density` of 2 has about twice as many values on each axis. A fixed power has only one value.
    """
    lowest_w = problem.lower_w[0]  # Every subcarrier has the same range of powers.
    lowest_cbs_w = lowest_w[CBS_POWERS].sum()
    strongest_gains = np.maximum(problem.gains.strongest().max(axis=0), _LEAST_GAIN)

    # A small rate in bits is about the SNR, so half of that SNR is below every rate of interest.
    rates_of_interest = [rate for rate in problem.min_rates if rate > 0] + [_USEFUL_RATE_BITS]
    least_snr = min(rates_of_interest) / 2
    faint_w = least_snr / strongest_gains
    parts = max(2 * problem.subcarriers, _FEWEST_PARTS)

    if problem.free[PU]:
        least_w = min(problem.pbs_budget_w / parts, faint_w[PU])
        pbs_w = _levels(problem.pbs_budget_w, least_w, _PBS_RATIO, _MOST_PBS_LEVELS, density)
    else:
        pbs_w = np.array([lowest_w[PU]])

    if problem.free[CU]:
        least_w = min(_useful_cbs_power_w(problem) / parts, faint_w[CU])
        cbs_w = _levels(problem.cbs_budget_w, least_w, _CBS_RATIO, _MOST_CBS_LEVELS, density)
    else:
        cbs_w = np.array([lowest_cbs_w])

    if problem.free[AN]:
        largest_snr = problem.cbs_budget_w * strongest_gains[CU]
        an_shares = _an_shares(problem, largest_snr, density)
    else:
        an_shares = np.array([lowest_w[AN] / lowest_cbs_w if lowest_cbs_w > 0 else 0.0])

    p_w, total_w, an_share = np.meshgrid(pbs_w, cbs_w, an_shares, indexing="ij")
    return np.stack([p_w, total_w * (1 - an_share), total_w * an_share], axis=-1)


def _useful_cbs_power_w(problem: Problem) -> float:
    """About how much the CBS will spend: at most the power that costs as much as its circuits."""
    if problem.cost_per_w == 0:
        return problem.cbs_budget_w
    return min(problem.cbs_budget_w, problem.fixed_cost / problem.cost_per_w)


def _levels(budget_w: float, least_w: float, ratio: float, most: int, density: int) -> Real:
    """Zero, and then a geometric series from `least_w` up to the budget."""
    wanted = int(math.log(budget_w / least_w, ratio ** (1 / density)) + 1)
    count = min(max(wanted, 2), most * density)
    exponents = np.arange(count)[::-1] / (count - 1)  # from 1 down to 0
    return np.append(0, budget_w * (least_w / budget_w) ** exponents)


def _an_shares(problem: Problem, largest_snr: float, density: int) -> Real:
    """The shares of the CBS's power that the grid tries as AN."""
    # A higher density puts `density - 1` evenly spaced shares between each two usual ones.
    usual_count = len(_AN_SHARES)
    places = np.arange(density * (usual_count - 1) + 1) * (1 / density)
    shares = [np.interp(places, np.arange(usual_count), _AN_SHARES)]

    is_high_snr = largest_snr > _HIGH_SNR
    if is_high_snr:
        shares.append(_SHARES_OF_FAINT_AN)
    # A small minimum rate is met most cheaply by a faint signal under strong AN.
    if is_high_snr or max(problem.min_rates) > 0 or density > 1:
        shares.append(_SHARES_OF_FAINT_SIGNAL)
    if problem.min_rates[PU] > 0:  # The CBS may have to jam for the PU alone.
        shares.append(np.ones(1))
    return np.concatenate(shares)
