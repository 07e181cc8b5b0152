"""`beams: secrecy` and `beams: covariance`: alternate between the beams and the engine.

Against one known ED, secrecy beams have closed forms. Elsewhere they are searched, as covariances
are, but with one stream of artificial noise (AN).
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from seemax.engines import clock
from seemax.engines.outcome import Outcome
from seemax.methods.guesses import design_guesses
from seemax.methods.knowledge import Knowledge
from seemax.methods.posing import gains_seen, pose, usual_beams
from seemax.methods.search.secrecy_beams import aimed_again, first_beams
from seemax.model.arrays import AN, CU, PU, Real
from seemax.model.beams import Beams, columns, isotropic
from seemax.model.csi_error import Guesses
from seemax.model.problem import Problem
from seemax.model.rates import Gains
from seemax.model.reception import Reception
from seemax.model.units import LN2
from seemax.result import Status
from seemax.schemes import Scheme
from seemax.settings.declarations import Settings

_MORE_ROUNDS = 2
_WORTH_A_ROUND = 5e-4  # the share that new beams must gain at the old powers
_WORTH_A_SEARCH = 0.02  # the share that a search must gain, for new powers to be worth another
_FEW_ANTENNAS = 3  # They leave the AN at most one direction that neither user hears.
_DRAFT_GUESSES, _DRAFT_GAP = 12, 0.02
_USUAL_SPENDING = 0.7  # An efficient CBS radiates about this share of its fixed cost, or less.


class Attempt(NamedTuple):
    beams: Beams
    problem: Problem
    outcome: Outcome


def _has_floors(settings: Settings) -> bool:
    return settings.pu_min_rate > 0 or settings.cu_min_rate > 0


def _worth(problem: Problem, powers: Real | None) -> float:
    """The objective with the clipping of (11), as it is reported."""
    if powers is None:
        return -1
    return float(np.maximum(problem.gains.secrecy(powers, CU), 0).sum() / problem.cost(powers))


def _best(attempts: Sequence[Attempt]) -> Attempt:
    """Of equals, the latest."""
    if len(attempts) == 1:
        return attempts[0]
    return max(reversed(attempts), key=lambda one: _worth(one.problem, one.outcome.powers))


@dataclass(frozen=True)
class Designer:
    """One realisation, as a scheme sees it."""

    known: Knowledge
    scheme: Scheme
    engine: Callable[..., Outcome]
    guesses: Guesses | None  # Without them, it designs on the estimate.

    def problem(self, beams: Beams) -> Problem:
        settings = self.known.settings
        if self.scheme.eavesdropper == "known":
            gains = Gains.from_beams(
                self.known.normalised, beams, settings.eavesdroppers, self.guesses
            )
        else:
            gains = gains_seen(self.known, beams, self.scheme)
        return pose(gains, self.scheme, settings)

    def for_drafts(self) -> "Designer":
        """A rougher and quicker one, which only has to tell a search where the power goes."""
        settings, engine = self.known.settings, self.engine
        if _has_floors(settings):  # A rough model may miss them.
            return self
        guesses = self.guesses.first(_DRAFT_GUESSES) if self.guesses else None
        if self.scheme.optimises and settings.engine == "global":
            engine = partial(engine, gap=_DRAFT_GAP)
        return replace(self, engine=engine, guesses=guesses)

    def attempt(self, beams: Beams, problem: Problem | None = None) -> Attempt:
        problem = problem or self.problem(beams)
        return Attempt(beams, problem, self.engine(problem))


def _closed_form(designer: Designer, usual: Beams) -> list[Attempt]:
    """The paper's beams first, and then secrecy beams."""
    channels, paper, attempts = designer.known.normalised, designer.attempt(usual), []
    for frugal in (False, True):
        attempts.append(designer.attempt(first_beams(channels, paper.problem, paper.beams, frugal)))
        if attempts[-1].outcome.powers is not None:
            break
    for _ in range(_MORE_ROUNDS):
        best = _best(attempts)
        if best is not attempts[-1] or (powers := best.outcome.powers) is None:
            break
        beams = aimed_again(channels, best.beams, powers)
        problem = designer.problem(beams)
        if _worth(problem, powers) <= (1 + _WORTH_A_ROUND) * _worth(best.problem, powers):
            break
        attempts.append(designer.attempt(beams, problem))
    return [paper, *attempts]


def _first_powers_w(problem: Problem) -> Real:
    """What the PBS and the CBS might spend on each subcarrier, axes (2, I)."""
    cbs_w, lower_w = problem.cbs_budget_w, problem.lower_w
    if problem.cost_per_w:
        cbs_w = min(cbs_w, _USUAL_SPENDING * problem.fixed_cost / problem.cost_per_w)
    # A PBS that only jams does so on the better subcarriers.
    pbs_w = problem.pbs_budget_w * (min(2, problem.subcarriers) if problem.floors[PU] == 0 else 1)
    even_w = np.array([[pbs_w], [cbs_w]]) / problem.subcarriers
    fixed_w = np.array([lower_w[:, PU], lower_w[:, CU:].sum(axis=1)])
    return np.where(problem.free[:AN, None], even_w, fixed_w)


def _for_the_floors(problem: Problem, powers_w: Real, rates: Real) -> Real:
    """Both budgets, shared so that more goes where a floor was further off."""
    shifted = powers_w.copy()
    for user, budget_w in ((PU, problem.pbs_budget_w), (CU, problem.cbs_budget_w)):
        if (floor := LN2 * problem.floors[user]) > 0:
            shifted[user] *= floor / np.clip(rates[:, user], floor / 3, 3 * floor)
            shifted[user] *= budget_w / shifted[user].sum()
    return shifted


def _after(powers: Real, tried_w: Real, cbs_budget_w: float) -> Real:
    """The stations' powers (2, I) in an engine's answer. Idle subcarriers get another chance."""
    cbs_w = powers[:, CU:].sum(axis=1)
    is_used = cbs_w > 0
    idle_w = cbs_w[is_used].mean() if is_used.any() else min(4 * tried_w[CU].max(), cbs_budget_w)
    return np.array([powers[:, PU], np.where(is_used, cbs_w, idle_w)])


def _searched(designer: Designer, usual: Beams) -> Iterator[Attempt]:
    with clock.paused():  # Numba loads slowly, and the closed forms do without it.
        from seemax.methods.search.subcarriers import BeamSearch, Noise

    scheme, settings = designer.scheme, designer.known.settings
    limits = pose(gains_seen(designer.known, usual, scheme), scheme, settings)
    noise = Noise.FREE
    if not scheme.artificial_noise:
        noise, usual = Noise.FIXED, usual._replace(v_z=0 * usual.v_z)
    elif scheme.eavesdropper == "statistical":
        noise = Noise.FIXED
    elif settings.beams == "secrecy":
        noise = Noise.FIXED if settings.an_beam == "isotropic" else Noise.ONE_STREAM
    elif scheme.cbs_fixed and settings.pu_interference_limit is not None:
        noise = Noise.HIDDEN  # Fixed powers keep the limit by lowering the signal alone.
    powers_w = _first_powers_w(limits)
    count = settings.eavesdroppers
    channels = designer.known.normalised | (designer.guesses._asdict() if designer.guesses else {})
    search = BeamSearch(channels, count, limits, usual, noise, powers_w.mean(axis=1))
    drafter = designer.for_drafts()
    beams = search.improve(*powers_w)
    for _ in range(_MORE_ROUNDS):
        draft = drafter.attempt(beams)
        if (powers := draft.outcome.powers) is None:
            powers_w = _for_the_floors(limits, powers_w, search.rates)
        else:
            powers_w = _after(powers, powers_w, limits.cbs_budget_w)
            if drafter is designer:
                yield draft
        beams = search.improve(*powers_w)
        if powers is not None and search.gain < _WORTH_A_SEARCH:
            break
    yield designer.attempt(beams)


def _blind(designer: Designer) -> Iterator[Attempt]:
    """With mean gains alone, isotropic AN is best, and its expectation is exact."""
    known, settings = designer.known, designer.known.settings
    hidden = known.paper_beams._replace(v_z=isotropic(known.normalised))
    is_limited = settings.pu_interference_limit is not None
    yield designer.attempt(hidden)
    if not (is_limited and designer.scheme.cbs_fixed):
        without_pu = known.normalised | {"h_cp": 0 * known.normalised["h_cp"]}
        yield designer.attempt(hidden._replace(v_z=isotropic(without_pu)))
    if is_limited or settings.pu_min_rate > 0:
        yield from _searched(designer, hidden)


def _attempts(designer: Designer) -> Iterator[Attempt]:
    known, settings = designer.known, designer.known.settings
    if designer.scheme.eavesdropper == "statistical":
        yield from _blind(designer)
        return
    usual = usual_beams(known, designer.scheme)
    if settings.ed_csi_error == 0 and settings.eavesdroppers == 1:
        yield from _closed_form(designer, usual)
        if settings.beams == "covariance":
            yield from _searched(designer, usual)
        return
    searched = list(_searched(designer, usual))
    is_lost = all(one.outcome.powers is None for one in searched)
    # Few antennas and minimum rates make many local optima. A search with one stream finds others.
    has_exact_floors = _has_floors(settings) and settings.ed_csi_error == 0
    is_cramped = settings.cbs_antennas <= _FEW_ANTENNAS or has_exact_floors
    if settings.beams == "covariance" and (is_lost or is_cramped):
        narrower = replace(known, settings=replace(settings, beams="secrecy"))
        yield from _attempts(replace(designer, known=narrower))
    elif is_lost:
        yield from _closed_form(designer, usual)
    elif settings.beams == "secrecy" or not designer.scheme.keeps_floors:
        # Where one stream cannot cover the error, a bet on the estimate still wins at times.
        yield replace(designer, guesses=None).attempt(usual)
    yield from searched


def _best_on_average(designer: Designer, attempts: Sequence[Attempt]) -> Attempt:
    """With the clipping of (11) in each guess of the true channels, as it will be realised."""

    def mean_worth(one: Attempt) -> float:
        if (powers := one.outcome.powers) is None:
            return -1
        known = designer.known
        heard = Reception.of(
            known.normalised, one.beams, known.settings.eavesdroppers, designer.guesses
        )
        return float(heard.secrecy(powers, CU).clip(0).sum() / one.problem.cost(powers))

    return max(reversed(attempts), key=mean_worth)


def best_of_rounds(known: Knowledge, scheme: Scheme, engine: Callable[..., Outcome]) -> Attempt:
    settings, error = known.settings, uncertainty(known, scheme)
    if error == 1 and settings.beams == "covariance":
        scheme = replace(scheme, eavesdropper="statistical")
    designer = Designer(known, scheme, engine, design_guesses(known, error) if error else None)
    attempts = list(_attempts(designer))
    has_guessed = error > 0 and scheme.eavesdropper == "known" and len(attempts) > 1
    best = _best_on_average(designer, attempts) if has_guessed else _best(attempts)
    outcome = replace(best.outcome, steps=sum(one.outcome.steps for one in attempts))
    if outcome.status == Status.INFEASIBLE:
        outcome = replace(outcome, message=f"{outcome.message}; this holds for the beams tried")
    beams = best.beams
    if settings.beams == "covariance":  # Whichever wins, every realisation has the same shape.
        v_z = columns(beams.v_z)
        missing = max(settings.cbs_antennas - 1 - v_z.shape[2], 0)
        beams = beams._replace(v_z=np.pad(v_z, ((0, 0), (0, 0), (0, missing))))
    return Attempt(beams, best.problem, outcome)


def uncertainty(known: Knowledge, scheme: Scheme) -> float:
    """The share of the EDs' channels that the scheme does not know."""
    return 1.0 if scheme.eavesdropper == "statistical" else known.settings.ed_csi_error
