"""The built-in schemes as methods: choose the beams, pose the problem and run an engine."""

from seemax import engines
from seemax.engines.outcome import Outcome
from seemax.methods.answer import Answer, Method
from seemax.methods.knowledge import Knowledge
from seemax.methods.problems import gains_seen, pose, usual_beams
from seemax.model.problem import Problem
from seemax.result import Status
from seemax.schemes import Scheme
from seemax.study.settings import Settings


def _keep_fixed_powers(problem: Problem) -> Outcome:
    return Outcome(Status.FIXED, problem.lowest_powers())


def scheme_method(scheme: Scheme, settings: Settings) -> Method:
    engine: engines.Engine = _keep_fixed_powers
    if scheme.optimises:
        engine = engines.load(settings.engine, **settings.engine_options())

    def method(known: Knowledge) -> Answer:
        beams = usual_beams(known, scheme)
        problem = pose(gains_seen(known, beams, scheme), scheme, settings)
        outcome = engine(problem)
        if outcome.powers is None:
            return Answer(None, None, outcome)
        # A scheme that ignores the ED is still judged with it.
        expected = None if scheme.eavesdropper == "ignored" else problem.gains
        return Answer(outcome.powers, beams, outcome, problem.objective(outcome.powers), expected)

    return method
