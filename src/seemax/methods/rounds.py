"""`beams: secrecy`: alternate between the beams and the engine, and keep the best round."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seemax.engines.outcome import Outcome
from seemax.methods.knowledge import Knowledge
from seemax.model import CU, Real
from seemax.model.beams import Beams
from seemax.model.problem import Problem
from seemax.model.rates import Gains
from seemax.model.secrecy_beams import aimed_again, allowing_for_error, first_beams
from seemax.result import Status

_MORE_ROUNDS = 2
_WORTH_A_ROUND = 5e-4  # the share that new beams must gain at the old powers


class Attempt(NamedTuple):
    beams: Beams
    problem: Problem
    outcome: Outcome


def _worth(problem: Problem, powers: Real | None) -> float:
    """The objective with the clipping of (11), as it is reported."""
    if powers is None:
        return -1
    return float(np.maximum(problem.gains.secrecy(powers, CU), 0).sum() / problem.cost(powers))


def _best(attempts: list[Attempt]) -> Attempt:
    """Of equals, the latest."""
    return max(reversed(attempts), key=lambda one: _worth(one.problem, one.outcome.powers))


def best_of_rounds(known: Knowledge, solve: Callable[[Beams, Gains], Attempt]) -> Attempt:
    channels, settings = known.normalised, known.settings
    if error := settings.ed_csi_error:
        channels = allowing_for_error(channels, error, known.ed_mean_gain / settings.noise_w)

    def attempt(beams: Beams) -> Attempt:
        return solve(beams, Gains.from_beams(channels, beams))

    attempts = [attempt(known.paper_beams)]
    for frugal in (False, True):
        attempts.append(
            attempt(first_beams(channels, attempts[0].problem, known.paper_beams, frugal))
        )
        if attempts[-1].outcome.powers is not None:
            break
    best = _best(attempts)
    for _ in range(_MORE_ROUNDS):
        if (powers := best.outcome.powers) is None:
            break
        beams = aimed_again(channels, best.beams, powers)
        gains = Gains.from_beams(channels, beams)
        promised = _worth(replace(best.problem, gains=gains), powers)
        if promised <= (1 + _WORTH_A_ROUND) * _worth(best.problem, powers):
            break
        attempts.append(solve(beams, gains))
        if (best := _best(attempts)) is not attempts[-1]:
            break

    outcome = replace(best.outcome, steps=sum(one.outcome.steps for one in attempts))
    if outcome.status == Status.INFEASIBLE:
        outcome = replace(outcome, message=f"{outcome.message}; this holds for the beams tried")
    return best._replace(outcome=outcome)
