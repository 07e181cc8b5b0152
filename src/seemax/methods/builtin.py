"""The built-in schemes as methods: choose the beams, pose the problem and run an engine."""

from dataclasses import replace
from functools import partial

import numpy as np

from seemax import engines
from seemax.engines import clock
from seemax.engines.outcome import Outcome
from seemax.engines.threads import one_blas_thread
from seemax.methods.answer import Answer, Method
from seemax.methods.ed_samples import fresh_samples
from seemax.methods.knowledge import Knowledge
from seemax.methods.posing import (
    aim_of,
    costs,
    gains_seen,
    pose,
    power_ranges_w,
    uncertainty,
    usual_beams,
)
from seemax.methods.span import Span
from seemax.model.arrays import AN, CU, Real
from seemax.model.beams import Beams, columns
from seemax.model.problem import Problem
from seemax.model.rates import unless_hidden
from seemax.result import ONE_DESIGN, Status
from seemax.schemes import Scheme
from seemax.settings.declarations import Settings

_NOT_ALLOWED_AS_KNOWN = "on the estimates, links does not allow the default design"


def _keep_fixed_powers(problem: Problem) -> Outcome:
    return Outcome(Status.FIXED, problem.lowest_powers())


def engine_of(scheme: Scheme, settings: Settings) -> engines.Engine:
    """The function that finds the scheme's powers. Its loading does not count as solving time."""
    if not scheme.optimises:
        return _keep_fixed_powers
    with clock.paused():
        return engines.load(settings.engine, **settings.engine_options())


def _with_remarks_on_the_design(method: Method, keeps_the_design: bool, known: Knowledge) -> Answer:
    """Run the `method`. If the channels follow from a design, add remarks to its outcome."""
    answer = method(known)
    outcome = answer.outcome
    if known.design is None or outcome is None:
        return answer
    # The scorer has the true parts, so it cannot see this reason why nothing is sent.
    message = outcome.message if known.environment.is_allowed else _NOT_ALLOWED_AS_KNOWN
    has_a_proof = outcome.upper_bound is not None or outcome.status == Status.INFEASIBLE
    if has_a_proof and keeps_the_design:  # A search for the design drops the proof instead.
        message = f"{message}; {ONE_DESIGN}" if message else ONE_DESIGN
    return replace(answer, outcome=replace(outcome, message=message))


def _bound_answer(scheme: Scheme, known: Knowledge) -> Answer:
    """The answer of `capacity_bound` or `rate_bound`: an upper bound, and no allocation."""
    with clock.paused():  # SciPy's optimisers load slowly, and few runs need them.
        from seemax.methods.bounds.bound import upper_bound
        from seemax.methods.bounds.virtual import Budgets

    settings = known.settings
    budgets_w = np.array([settings.pbs_budget_w, settings.cbs_budget_w])
    budgets = Budgets(
        budgets_w, settings.pu_interference_limit or np.inf, *costs(scheme, known.power_model)
    )
    with one_blas_thread():
        bound = upper_bound(Span.of(known.normalised, settings.ed_antennas, None), budgets)
    return Answer(None, None, Outcome(Status.BOUND, None, bound))


def _expected_rates(problem: Problem, powers: Real, user: int) -> Real:
    """The mean secrecy rates of problem (24), with the axes (I, 1) that the scorer expects."""
    return problem.gains.secrecy(powers, user)[:, None]


def _fixed_answer(known: Knowledge, scheme: Scheme, beams: Beams) -> Answer:
    """The scheme's fixed powers, lowered where the PU's interference limit needs that."""
    heard = known.reception(beams)
    signal_gains = heard.gains(heard.at_pu, CU)[:, 0]
    noise_gains = unless_hidden(heard.gains(heard.at_pu, AN)[:, 0], known.normalised["h_cp"])
    at_pu = np.column_stack([signal_gains, noise_gains])
    has_a_noise_beam = np.count_nonzero(columns(beams.v_z), axis=(1, 2)) > 0
    aim = aim_of(scheme, known.settings, known.power_model)
    powers, _ = power_ranges_w(aim, has_a_noise_beam, at_pu)
    return Answer(powers, beams, Outcome(Status.FIXED, powers))


@one_blas_thread()
def without_an_engine(scheme: Scheme, known: Knowledge, held: Beams | None = None) -> Answer:
    """Run a scheme for several users or antennas, which no engine covers.

    If beams are `held`, each stream keeps its direction, and only the powers are chosen.
    """
    if not scheme.optimises:
        return _fixed_answer(known, scheme, held or usual_beams(known, scheme))
    with clock.paused():
        from seemax.methods.search.allocation import searched_answer

    return searched_answer(known, scheme, held)


def scheme_method(scheme: Scheme, settings: Settings) -> Method:
    """A built-in scheme as a method. `settings` must have only those that the scheme uses."""
    keeps_the_design = settings.design == "fixed"
    for_given_links = _for_given_links(scheme, settings)
    method = partial(_with_remarks_on_the_design, for_given_links, keeps_the_design)
    if keeps_the_design:
        return method
    with clock.paused():
        from seemax.methods.design.choice import with_a_searched_design

    return partial(with_a_searched_design, scheme, method)


def _for_given_links(scheme: Scheme, settings: Settings) -> Method:
    """The scheme as a method that takes the links as they are, and chooses no design."""
    if scheme.kind == "bound":
        return partial(_bound_answer, scheme)
    if settings.cu_rows > 1:
        return partial(without_an_engine, scheme)
    return partial(_with_an_engine, scheme, settings, engine_of(scheme, settings))


@one_blas_thread()
def _with_an_engine(
    scheme: Scheme, settings: Settings, engine: engines.Engine, known: Knowledge
) -> Answer:
    """Run a scheme for one user with one antenna. This is the path of the paper's schemes."""
    if settings.beams == "paper":
        beams = usual_beams(known, scheme)
        gains = gains_seen(known, beams, scheme)
        problem = pose(gains, scheme, settings, known.power_model)
        outcome = engine(problem)
    else:
        with clock.paused():  # Numba loads slowly, and the conic engine does without it.
            from seemax.methods.search.attempts import best_attempt

        beams, problem, outcome = best_attempt(known, scheme, engine)
    if outcome.status == Status.INFEASIBLE and settings.pu_interference_limit is not None:
        outcome = replace(outcome, message=f"{outcome.message}, within pu_interference_limit_db")
    if outcome.powers is None:
        return Answer(None, None, outcome)

    answer = Answer(outcome.powers, beams, outcome, problem.objective(outcome.powers))
    if scheme.eavesdropper == "statistical":
        return replace(answer, on_average=partial(_expected_rates, problem))
    error = uncertainty(known, scheme)
    if settings.beams != "paper" and error > 0:  # Only searched beams allow for the error.
        return replace(answer, samples=fresh_samples(known, error))
    return answer
