"""The limit on the objective of any beams, noise and powers."""

import numpy as np

from seemax.methods.bounds.subcarrier_bound import most_surplus
from seemax.methods.bounds.tuning import ends, tuned
from seemax.methods.bounds.virtual import Budgets, Multipliers, Virtual, spectrum
from seemax.methods.span import CBS, PBS, Span
from seemax.model.arrays import CU
from seemax.model.units import LN2

_TOLERANCE = 4e-5  # the share of the rate by which the cells may leave the bound too high
_SAFETY = 1e-8  # Covers rounding.


def proved_total(span: Span, budgets: Budgets, at: Multipliers, tolerance: float) -> float:
    """K of step 3: with the power T at the CBS, the total rate is at most K + T times its price."""
    virtual = Virtual.of(span, at, budgets.interference)
    links = spectrum(virtual.user, virtual.ed)[0]
    surplus = most_surplus(links, at.limit_prices, tolerance / len(span.users))
    return float(at.prices[PBS] * budgets.power_w[PBS] + surplus.sum())


def upper_bound(span: Span, budgets: Budgets) -> float:
    """In bits: the most of the CU's secrecy rate over `fixed_cost + cost_per_w * CBS power`."""
    if not span.users[:, CBS, CU].any():
        return 0.0
    bounds = []
    for at, rate, spent_w in tuned(span, budgets):
        total, price = proved_total(span, budgets, at, _TOLERANCE * rate), at.prices[CBS]
        bounds.append(np.divide(*ends(total, price, budgets)).max())
        if bounds[-1] == min(bounds):
            ratio = (total + price * spent_w) / (budgets.fixed_cost + budgets.cost_per_w * spent_w)
            best, best_rate = at.dearer(ratio * budgets.cost_per_w / price), rate
    if budgets.cost_per_w:  # Softening moves Dinkelbach's price a little, and his step mends that.
        total = proved_total(span, budgets, best, _TOLERANCE * best_rate)
        bounds.append(np.divide(*ends(total, best.prices[CBS], budgets)).max())
    return float(min(bounds) * (1 + _SAFETY) / LN2)
