"""Pose the problem of a built-in scheme.

A scheme sets the range of each power, the minimum rates, the objective's denominator, and what the
optimiser knows of the eavesdroppers (EDs). `pose` puts these together as a `Problem`.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seemax.methods.knowledge import Knowledge
from seemax.model.arrays import AN, CBS, CBS_POWERS, PBS, PU, Real
from seemax.model.beams import Beams
from seemax.model.csi_error import EdSamples
from seemax.model.eavesdropper import KnownEavesdroppers
from seemax.model.expectation import AverageEavesdroppers
from seemax.model.power import PowerModel
from seemax.model.problem import Problem
from seemax.model.rates import Gains
from seemax.model.reception import share_allowed
from seemax.model.units import watts
from seemax.schemes import Scheme
from seemax.settings.declarations import Settings

_FIXED_PBS_POWER_DBM = 10  # on each subcarrier, as in the paper's Fig. 4


class Aim(NamedTuple):
    """What a scheme asks for, whatever the channels and the beams. Pairs are (primary, cognitive).

    The scheme maximises the CUs' summed secrecy rate over `fixed_cost + cost_per_w * CBS power`.
    """

    budgets_w: tuple[float, float]
    fixed_w: tuple[float | None, float | None]  # on each subcarrier; None where it is optimised
    min_rates: tuple[float, float]  # the minimum secrecy rates in bit/s/Hz; -inf for none
    fixed_cost: float
    cost_per_w: float
    interference_limit: float

    @property
    def must_send(self) -> bool:
        """Whether a minimum rate above 0 rules out silence."""
        return max(self.min_rates) > 0


def usual_beams(known: Knowledge, scheme: Scheme) -> Beams:
    """The paper's beams. A scheme that does not know h_ce cannot use (8), and aims at random."""
    is_blind = scheme.eavesdropper == "statistical" and known.settings.an_beam != "isotropic"
    return known.beams_with("blind") if is_blind else known.paper_beams


def uncertainty(known: Knowledge, scheme: Scheme) -> float:
    """The share of the EDs' channels that the scheme does not know."""
    return 1.0 if scheme.eavesdropper == "statistical" else known.settings.ed_csi_error


def gains_seen(
    known: Knowledge, beams: Beams, scheme: Scheme, samples: EdSamples | None = None
) -> Gains:
    """The gains under a scheme's beams, with the EDs as the scheme sees them."""
    settings = known.settings
    gains = Gains.from_beams(known.normalised, beams, settings.eavesdroppers, samples)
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


def costs(scheme: Scheme, power_model: PowerModel) -> tuple[float, float]:
    """The objective's denominator: a fixed cost, and a cost for each watt of the CBS."""
    if scheme.objective == "rate":
        return 1.0, 0.0  # The rate is divided by 1, whatever the powers.
    return power_model.costs


def aim_of(scheme: Scheme, settings: Settings, power_model: PowerModel) -> Aim:
    """Turn a row of `schemes.py` into numbers.

    A station with fixed powers often cannot keep its user's minimum rate, whatever the other
    station does. That minimum rate is dropped, as docs/explanation/departures.md explains.
    """
    pbs_budget_w, cbs_budget_w = settings.pbs_budget_w, settings.cbs_budget_w

    fixed_pbs_w = None
    if not settings.primary_network:
        fixed_pbs_w = 0.0
    elif scheme.pbs_fixed:
        fixed_pbs_w = min(watts(_FIXED_PBS_POWER_DBM), pbs_budget_w / settings.subcarriers)
    fixed_cbs_w = cbs_budget_w / settings.subcarriers if scheme.cbs_fixed else None

    pu_min_rate = -np.inf if scheme.pbs_fixed else settings.pu_min_rate
    cu_min_rate = -np.inf if scheme.cbs_fixed else settings.cu_min_rate
    fixed_cost, cost_per_w = costs(scheme, power_model)
    return Aim(
        budgets_w=(pbs_budget_w, cbs_budget_w),
        fixed_w=(fixed_pbs_w, fixed_cbs_w),
        min_rates=(pu_min_rate, cu_min_rate),
        fixed_cost=fixed_cost,
        cost_per_w=cost_per_w,
        interference_limit=settings.pu_interference_limit or np.inf,
    )


def power_ranges_w(aim: Aim, jams: np.ndarray, at_pu: Real) -> tuple[Real, Real]:
    """The lower and the upper ends of the ranges of (p, s, z), each with the axes (I, 3).

    `jams` (I,) says on which subcarriers artificial noise can be sent. `at_pu` (I, 2) has the gains
    of s and z at the PU.
    """
    pbs_budget_w, cbs_budget_w = aim.budgets_w
    fixed_pbs_w, fixed_cbs_w = aim.fixed_w
    subcarriers = len(jams)

    # A free power ranges from 0 to the whole budget of its station.
    upper_w = np.tile([pbs_budget_w, cbs_budget_w, cbs_budget_w], (subcarriers, 1))
    lower_w = np.zeros(upper_w.shape)
    if fixed_pbs_w is not None:
        lower_w[:, PU] = upper_w[:, PU] = fixed_pbs_w
    if fixed_cbs_w is not None:  # The signal gets half, or all if no noise can be sent.
        each_w = np.where(jams, fixed_cbs_w / 2, fixed_cbs_w)
        upper_w[:, CBS_POWERS] = each_w[:, None]
    upper_w[~jams, AN] = 0

    if aim.interference_limit < np.inf:
        interference = at_pu * upper_w[:, CBS_POWERS]  # from s alone, and from z alone
        if fixed_cbs_w is not None:
            # Fixed s and z are sent together, so their sum must keep the interference limit. A
            # power that the PU does not hear stays as it is.
            together = interference.sum(axis=1, keepdims=True)
            interference = np.where(at_pu > 0, together, 0.0)
        upper_w[:, CBS_POWERS] *= share_allowed(interference, aim.interference_limit)

    if fixed_cbs_w is not None:
        lower_w[:, CBS_POWERS] = upper_w[:, CBS_POWERS]
    return lower_w, upper_w


def pose(gains: Gains, scheme: Scheme, settings: Settings, power_model: PowerModel) -> Problem:
    """The scheme's version of problem (14), for the beams behind these gains."""
    aim = aim_of(scheme, settings, power_model)
    jams = (gains.streams[:, AN] > 0) & scheme.artificial_noise
    at_pu = np.column_stack([gains.cross[:, PU], gains.jamming[:, PU]])
    lower_w, upper_w = power_ranges_w(aim, jams, at_pu)
    return Problem(
        gains=gains,
        lower_w=lower_w,
        upper_w=upper_w,
        pbs_budget_w=aim.budgets_w[PBS],
        cbs_budget_w=aim.budgets_w[CBS],
        min_rates=aim.min_rates,
        fixed_cost=aim.fixed_cost,
        cost_per_w=aim.cost_per_w,
        interference_limit=aim.interference_limit,
    )
