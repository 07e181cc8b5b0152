"""An upper bound on the SEE of any beams, noise and powers.

docs/explanation/capacity-bound.md derives it.

Rates here are in nats. Axis J counts levels of the PBS's power, and D an ED's directions. Each pair
of a subcarrier and an ED is a wiretap link of its own, along the axis IK.
"""

import math
from collections.abc import Mapping

import numpy as np
from scipy.optimize import brentq

from seemax.model.arrays import Complex, Real
from seemax.model.beams import each_eavesdropper
from seemax.model.links import ED_LINKS
from seemax.model.units import LN2
from seemax.model.wiretap import Wiretap

_LEVEL_RATIO = 1.45
_LEAST_LEVEL_PARTS = 500  # of an even share of the budget
_SAFETY = 1e-8  # Covers rounding.


def _jammed(channels: Mapping[str, Complex], levels_w: Real) -> tuple[Real, Real]:
    """The user's and the ED's gains of `Wiretap`, axes (D, J, IK), under the strongest jamming.

    The ED's noise I + p h_pe h_pe^H scales its gain in one direction by 1 / (1 + p d). Each level
    gets a scale that is low enough for the lines between the levels to stay below that curve.
    """
    basis, singular, _ = np.linalg.svd(channels["h_pe"])
    strength = np.pad(singular**2, ((0, 0), (0, basis.shape[1] - singular.shape[1])))
    rotated = basis.conj().swapaxes(1, 2) @ channels["h_ce"]
    noise = 1 + levels_w[:, None, None] * strength
    middle = (noise[:-1] + noise[1:]) / 2
    scales = np.ones_like(noise)
    scales[:-1] = noise[1:] / middle**2  # The two ends of the tangent at the middle.
    scales[1:] = np.minimum(scales[1:], noise[:-1] / middle**2)
    links = (Wiretap.between(channels["h_cc"], np.sqrt(s)[..., None] * rotated) for s in scales)
    gains = np.array([(link.user, link.eavesdropper) for link in links])
    user, eavesdropper = np.ascontiguousarray(gains.transpose(1, 3, 0, 2))
    return user, eavesdropper


def _on_curve(user: Real, eavesdropper: Real, shift: Real) -> tuple[Real, Real, Real]:
    """exp(capacity), the power and the capacity's slope, where the beam has this `shift`."""
    below = 1 / (shift + eavesdropper)
    terms = user * below
    growth, bend = terms.sum(axis=0), (terms * below).sum(axis=0) + 1e-300
    growth = np.maximum(growth, 1)
    power_w = (1 - 1 / growth) / shift
    return growth, power_w, shift * growth * bend / (bend + power_w * growth**2)


def _best_surplus(user: Real, eavesdropper: Real, price: float) -> tuple[Real, Real]:
    """An upper bound on the most of capacity - price * s, and that s: each (J, IK)."""
    low = np.full(user.shape[1:], price)
    high = np.maximum(user.sum(axis=0), price)
    for _ in range(12):
        middle = np.sqrt(low * high)
        growth, _, slope = _on_curve(user, eavesdropper, middle)
        is_past = (growth > 1) & (slope <= price)
        low, high = np.where(is_past, middle, low), np.where(is_past, high, middle)
    growth, most_w, slope = _on_curve(user, eavesdropper, low)
    least_w = _on_curve(user, eavesdropper, high)[1]
    # The best s lies between the two, and the tangent at the larger lies above the capacity.
    surplus = np.log(growth) - price * most_w + (price - slope) * (most_w - least_w)
    return surplus + 1e-14 * (growth > 1), (most_w + least_w) / 2


def _choose(priced: Real, eavesdroppers: int) -> tuple[np.ndarray, np.ndarray]:
    """Each subcarrier's place in `priced` (J, IK): the best level against its strongest ED."""
    best = priced.max(axis=0).reshape(-1, eavesdroppers)
    pairs = eavesdroppers * np.arange(len(best)) + best.argmin(axis=1)
    return priced[:, pairs].argmax(axis=0), pairs


def _share_jamming(
    surplus: Real, levels_w: Real, eavesdroppers: int
) -> tuple[float, tuple[np.ndarray, np.ndarray]]:
    """K of the docs at a good price for the PBS's power, and the places that give it."""
    high = max(float(np.max((surplus[1:] - surplus[0]) / levels_w[1:, None])), 1e-200)
    low, budget_w = 1e-9 * high, levels_w[-1]
    for _ in range(14):
        middle = math.sqrt(low) * math.sqrt(high)
        levels, _pairs = _choose(surplus - middle * levels_w[:, None], eavesdroppers)
        low, high = (middle, high) if levels_w[levels].sum() > budget_w else (low, middle)
    priced = surplus - high * levels_w[:, None]
    chosen = _choose(priced, eavesdroppers)
    return high * budget_w + priced[chosen].sum(), chosen


def see_upper_bound(
    channels: Mapping[str, Complex],
    eavesdroppers: int,
    pbs_budget_w: float,
    cbs_budget_w: float,
    fixed_cost_w: float,
    cost_per_w: float,
) -> float:
    """In bit/Hz/J, for one realisation from `over_noise`. The costs are those of `Problem`."""
    parts = _LEAST_LEVEL_PARTS * len(channels["h_cc"])
    count = math.ceil(math.log(parts) / math.log(_LEVEL_RATIO)) + 1
    levels_w = np.append(0, np.geomspace(pbs_budget_w / parts, pbs_budget_w, count))
    pairs = {"h_cc": np.repeat(channels["h_cc"], eavesdroppers, axis=0)}
    for link in ED_LINKS:
        pairs[link] = np.concatenate(each_eavesdropper(channels[link], eavesdroppers))
    user, eavesdropper = _jammed(pairs, levels_w)
    if (steepest := float(user.sum(axis=0).max())) == 0:
        return 0.0
    bounds = []

    def too_cheap(log_price: float) -> float:
        """Every price gives a bound. This is above 0 where a higher one would give a better."""
        price = math.exp(log_price)
        surplus, power_w = _best_surplus(user, eavesdropper, price)
        total, chosen = _share_jamming(surplus, levels_w, eavesdroppers)
        at_budget = (total + price * cbs_budget_w) / (fixed_cost_w + cost_per_w * cbs_budget_w)
        bounds.append(max(total / fixed_cost_w, at_budget))
        spent_w = power_w[chosen].sum()
        excess = max(total * cost_per_w / (price * fixed_cost_w), spent_w / cbs_budget_w)
        return math.log(excess + 0.01) - math.log(1.01)

    cheapest = math.log(1e-12 * min(steepest, 1 / cbs_budget_w))
    if too_cheap(cheapest) > 0:
        brentq(too_cheap, cheapest, math.log(2 * steepest), xtol=5e-5, disp=False)
    return float(min(bounds) * (1 + _SAFETY) / LN2)
