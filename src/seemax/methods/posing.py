"""Pose a built-in scheme's problem: its limits, minimum rates, costs and view of the ED."""

from dataclasses import replace

import numpy as np

from seemax.methods.knowledge import Knowledge
from seemax.model.arrays import AN, CU, PU, Real
from seemax.model.beams import Beams, paper_beams
from seemax.model.csi_error import Guesses
from seemax.model.eavesdropper import KnownEavesdroppers
from seemax.model.expectation import AverageEavesdroppers
from seemax.model.problem import Problem
from seemax.model.rates import Gains
from seemax.model.reception import share_allowed
from seemax.model.units import watts
from seemax.schemes import Scheme
from seemax.settings.declarations import Settings

_FIXED_PBS_POWER_DBM = 10


def usual_beams(known: Knowledge, scheme: Scheme) -> Beams:
    """The paper's beams. The noise beam of (8) needs h_ce, which not every scheme has."""
    is_blind = scheme.eavesdropper == "statistical" and known.settings.an_beam != "isotropic"
    return (
        paper_beams(known.normalised, "blind", known.settings.users)
        if is_blind
        else known.paper_beams
    )


def uncertainty(known: Knowledge, scheme: Scheme) -> float:
    """The share of the EDs' channels that the scheme does not know."""
    return 1.0 if scheme.eavesdropper == "statistical" else known.settings.ed_csi_error


def gains_seen(
    known: Knowledge, beams: Beams, scheme: Scheme, guesses: Guesses | None = None
) -> Gains:
    """The gains under a scheme's beams, with the EDs as the scheme sees them."""
    settings = known.settings
    gains = Gains.from_beams(known.normalised, beams, settings.eavesdroppers, guesses)
    if scheme.eavesdropper == "statistical":
        mean_gains = known.ed_mean_gain / settings.noise_w
        budgets_w = settings.pbs_budget_w, settings.cbs_budget_w
        average = AverageEavesdroppers.of(
            mean_gains, settings.ed_antennas, gains.streams, budgets_w
        )
        return replace(gains, eavesdropper=average)
    if scheme.eavesdropper == "ignored":
        return replace(gains, eavesdropper=KnownEavesdroppers.absent(len(gains.direct)))
    return gains


def _power_limits_w(gains: Gains, scheme: Scheme, settings: Settings) -> tuple[Real, Real]:
    """The least and the most of (p, s, z), each with the axes (I, 3)."""
    pbs_w, cbs_w, subcarriers = settings.pbs_budget_w, settings.cbs_budget_w, settings.subcarriers
    lower_w, upper_w = np.zeros((subcarriers, 3)), np.tile([pbs_w, cbs_w, cbs_w], (subcarriers, 1))
    jams = (gains.streams[:, AN] > 0) & scheme.artificial_noise
    upper_w[~jams, AN] = 0
    if not settings.primary_network:
        upper_w[:, PU] = 0
    elif scheme.pbs_fixed:
        lower_w[:, PU] = upper_w[:, PU] = min(watts(_FIXED_PBS_POWER_DBM), pbs_w / subcarriers)
    if scheme.cbs_fixed:
        upper_w[:, CU:] /= subcarriers * np.where(jams, 2, 1)[:, None]
    if (limit := settings.pu_interference_limit) is not None:
        at_pu = np.column_stack([gains.cross[:, PU], gains.jamming[:, PU]])
        heard = at_pu * upper_w[:, CU:]
        if scheme.cbs_fixed:  # Both are sent in full, so those that the PU hears share the limit.
            heard = heard.sum(axis=1, keepdims=True) * (at_pu > 0)
        upper_w[:, CU:] *= share_allowed(heard, limit)
    if scheme.cbs_fixed:
        lower_w[:, CU:] = upper_w[:, CU:]
    return lower_w, upper_w


def costs(scheme: Scheme, settings: Settings) -> tuple[float, float]:
    """The objective's denominator: a fixed cost, and a cost for each watt of the CBS."""
    return (1.0, 0.0) if scheme.objective == "rate" else settings.power_model.costs


def pose(gains: Gains, scheme: Scheme, settings: Settings) -> Problem:
    floors = (
        -np.inf if scheme.pbs_fixed else settings.pu_min_rate,
        -np.inf if scheme.cbs_fixed else settings.cu_min_rate,
    )
    budgets_w = settings.pbs_budget_w, settings.cbs_budget_w
    return Problem(
        gains,
        *_power_limits_w(gains, scheme, settings),
        *budgets_w,
        floors,
        *costs(scheme, settings),
        settings.pu_interference_limit or np.inf,
    )
