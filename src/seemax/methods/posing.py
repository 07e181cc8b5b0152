"""Pose a built-in scheme's problem: its limits, minimum rates, costs and view of the ED."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seemax.methods.knowledge import Knowledge
from seemax.model.arrays import AN, CU, PU, Real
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

_FIXED_PBS_POWER_DBM = 10


class Aim(NamedTuple):
    """What a scheme asks for, whatever the channels and the beams. Pairs are (primary, cognitive).

    It maximises the CUs' summed secrecy rate over `fixed_cost + cost_per_w * CBS power`.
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
    """The paper's beams. The noise beam of (8) needs h_ce, which not every scheme has."""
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
    return (1.0, 0.0) if scheme.objective == "rate" else power_model.costs


def aim_of(scheme: Scheme, settings: Settings, power_model: PowerModel) -> Aim:
    pbs_w, cbs_w, subcarriers = settings.pbs_budget_w, settings.cbs_budget_w, settings.subcarriers
    fixed_pbs_w = None
    if not settings.primary_network:
        fixed_pbs_w = 0.0
    elif scheme.pbs_fixed:
        fixed_pbs_w = min(watts(_FIXED_PBS_POWER_DBM), pbs_w / subcarriers)
    fixed_cost, cost_per_w = costs(scheme, power_model)
    return Aim(
        budgets_w=(pbs_w, cbs_w),
        fixed_w=(fixed_pbs_w, cbs_w / subcarriers if scheme.cbs_fixed else None),
        min_rates=(
            -np.inf if scheme.pbs_fixed else settings.pu_min_rate,
            -np.inf if scheme.cbs_fixed else settings.cu_min_rate,
        ),
        fixed_cost=fixed_cost,
        cost_per_w=cost_per_w,
        interference_limit=settings.pu_interference_limit or np.inf,
    )


def power_limits_w(aim: Aim, jams: np.ndarray, at_pu: Real) -> tuple[Real, Real]:
    """The least and the most of (p, s, z), each with the axes (I, 3).

    `jams` (I,) says where noise can be sent, and `at_pu` (I, 2) has the gains of s and z at the PU.
    """
    (pbs_w, cbs_w), (fixed_pbs_w, fixed_cbs_w) = aim.budgets_w, aim.fixed_w
    lower_w, upper_w = np.zeros((len(jams), 3)), np.tile([pbs_w, cbs_w, cbs_w], (len(jams), 1))
    if fixed_pbs_w is not None:
        lower_w[:, PU] = upper_w[:, PU] = fixed_pbs_w
    if fixed_cbs_w is not None:
        upper_w[:, CU:] = fixed_cbs_w / np.where(jams, 2, 1)[:, None]
    upper_w[~jams, AN] = 0
    if aim.interference_limit < np.inf:
        heard = at_pu * upper_w[:, CU:]
        if fixed_cbs_w is not None:  # Both are sent in full, so those that the PU hears share it.
            heard = heard.sum(axis=1, keepdims=True) * (at_pu > 0)
        upper_w[:, CU:] *= share_allowed(heard, aim.interference_limit)
    if fixed_cbs_w is not None:
        lower_w[:, CU:] = upper_w[:, CU:]
    return lower_w, upper_w


def pose(gains: Gains, scheme: Scheme, settings: Settings, power_model: PowerModel) -> Problem:
    aim = aim_of(scheme, settings, power_model)
    jams = (gains.streams[:, AN] > 0) & scheme.artificial_noise
    at_pu = np.column_stack([gains.cross[:, PU], gains.jamming[:, PU]])
    return Problem(
        gains,
        *power_limits_w(aim, jams, at_pu),
        *aim.budgets_w,
        aim.min_rates,
        aim.fixed_cost,
        aim.cost_per_w,
        aim.interference_limit,
    )
