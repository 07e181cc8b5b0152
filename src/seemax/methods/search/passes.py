"""Call the compiled pass over the subcarriers, with the constants of one stage of the search."""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from seemax.engines import clock
from seemax.methods.search.ascent import Effort
from seemax.methods.search.budgets import Contributions, Links, Runs, compiled_pass
from seemax.methods.search.lagrangian import LOGITS, Stations
from seemax.methods.search.preconditioning import scaling
from seemax.methods.search.secrecy_objective import RateTerms
from seemax.methods.search.space import Space
from seemax.model.arrays import CBS, PBS, Real

_SAMPLED_TOLERANCE = 3e-4  # A mean over samples is right to about 1%, so finer runs are wasted.
_MOST_ENTRIES = 2**20  # of the preconditioners that are held at once. That is 17 MB.


class Powers(Enum):
    """What the powers may do in a stage."""

    HELD = auto()  # Only the beams move, and with them the users' shares of the signal's power.
    SHARED = auto()  # The subcarriers share the budgets.
    ALONE = auto()  # Each subcarrier has both budgets to itself.


class Stage(NamedTuple):
    """The constants of one stage of the search. `RateTerms` and `Effort` describe most of them."""

    powers: Powers
    samples: int | None  # how many samples of the EDs' channels the stage uses; None for all
    norm_order: int
    penalty: float  # as a multiple of `RateScale.good`
    smoothing: float
    slack: float  # as a multiple of `RateScale.usual`
    tolerance: float


class RateScale(NamedTuple):
    """The size of one subcarrier's rate, in nats. It makes the stages' constants suit any SNR."""

    usual: float  # the mean over the subcarriers
    good: float  # at least the rate of the best subcarrier


class Reached(NamedTuple):
    """What each run reached, axes (I, run). A subcarrier that took no part has zeros."""

    values: Real  # the Lagrangian
    rates: Real  # the penalised rate, or 0 if that is negative


def no_contributions(subcarriers: int) -> Contributions:
    """The contributions of subcarriers that are all silent."""
    return Contributions(
        rates=np.zeros(subcarriers),
        costs=np.zeros(subcarriers),
        multiplier_parts=np.zeros((subcarriers, 2)),
    )


def clear_contributions(contributions: Contributions, is_silent: np.ndarray) -> None:
    """Set the contributions of the silent subcarriers to 0, in place."""
    contributions.rates[is_silent] = 0
    contributions.costs[is_silent] = 0
    contributions.multiplier_parts[is_silent] = 0


def _terms(space: Space, stage: Stage, scale: RateScale) -> RateTerms:
    aim, slack = space.aim, stage.slack * scale.usual
    if stage.powers is Powers.ALONE:
        # A signal that leaks too much cannot escape this penalty by losing its power. So the
        # jamming grows and the beams turn until the signal is secret, if it can be.
        lone_slack = 0.0
    elif aim.must_send:  # The signal could otherwise serve as a jammer for the PU's minimum rate.
        lone_slack = slack
    else:  # A lone signal with a negative secrecy rate loses its power without any penalty.
        lone_slack = np.inf
    return space.rate_terms(
        norm_order=stage.norm_order,
        penalty=stage.penalty * scale.good,
        smoothing=stage.smoothing,
        slack=slack,
        lone_slack=lone_slack,
    )


def _stations(space: Space, stage: Stage) -> Stations:
    is_free = np.zeros(LOGITS, bool) if stage.powers is Powers.HELD else space.is_free
    return Stations(
        budgets_w=tuple(space.budgets_w),
        is_free=(bool(is_free[PBS]), bool(is_free[CBS])),
        fixed_cost=space.aim.fixed_cost,
        cost_per_w=space.aim.cost_per_w if is_free[CBS] else 0.0,  # Fixed powers add a constant.
        is_noise_fixed=space.fixed_noise is not None,
    )


def make_pass(
    space: Space,
    stage: Stage,
    scale: RateScale,
    points: Real,
    contributions: Contributions,
    subcarriers: np.ndarray,
) -> Reached:
    """Improve the `points` (I, run, size) and `contributions` of these `subcarriers`, in place."""
    with clock.paused():
        one_pass = compiled_pass()
    terms, stations = _terms(space, stage, scale), _stations(space, stage)
    least_tolerance = _SAMPLED_TOLERANCE if space.span.is_sampled else 0.0
    effort = Effort(max(stage.tolerance, least_tolerance), scale.usual)
    ed_count = None if stage.samples is None else stage.samples * space.eavesdroppers
    eds = space.span.eds[:, :, :ed_count]
    links = Links(np.ascontiguousarray(space.users), np.ascontiguousarray(eds))
    projectors = space.allowed
    if not space.freedom.forbids_directions:
        projectors = projectors[:, :0]  # With an empty array, a run skips the projections.

    run_count = points.shape[1]
    shape = len(points), run_count
    reached = Reached(values=np.zeros(shape), rates=np.zeros(shape))
    entries_per_subcarrier = run_count * len(space.first_of_group) * space.span_size**2
    at_once = max(_MOST_ENTRIES // entries_per_subcarrier, 1)
    for first in range(0, len(subcarriers), at_once):
        chosen = subcarriers[first : first + at_once]
        # The steps' lengths are made for beams of norm one.
        beams = space.beams(points[chosen])
        starts = space.points(points[chosen, :, :LOGITS], beams)
        of_logits, of_beams = scaling(space, chosen, starts, beams)
        if stage.powers is Powers.HELD:
            of_logits[:] = 0
        runs = Runs(
            subcarriers=chosen,
            share_budgets=stage.powers is Powers.SHARED,
            points=starts,
            logit_scaling=of_logits,
            beam_scaling=of_beams,
            group_of=space.group_of,
            allowed=np.ascontiguousarray(projectors[chosen]),
            values=np.zeros((len(chosen), run_count)),
            rates=np.zeros((len(chosen), run_count)),
        )
        one_pass(links, terms, stations, effort, runs, contributions)
        points[chosen] = runs.points
        reached.values[chosen] = runs.values
        reached.rates[chosen] = np.maximum(runs.rates, 0)
    return reached
