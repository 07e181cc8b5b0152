"""`design: search`: the scheme runs on the links of a few designs, and its best answer wins.

The default design is always among them.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seemax.engines.outcome import Outcome
from seemax.engines.threads import one_blas_thread
from seemax.methods.answer import Answer, Method, summed_rate
from seemax.methods.design.rounds import DesignSearch
from seemax.methods.knowledge import Knowledge
from seemax.methods.posing import costs
from seemax.model.arrays import CBS_POWERS, Real
from seemax.result import Status
from seemax.schemes import Scheme

# The scheme may serve other users or subcarriers than the run that found the design. So another run
# begins at the scheme's answer. That is repeated for as long as the objective rises by this factor.
_LEAST_GAIN = 1.002
_MOST_IMPROVEMENTS = 3
_WITHOUT_A_PROOF = {Status.OPTIMAL: Status.CONVERGED, Status.INFEASIBLE: Status.NO_FEASIBLE_POINT}
_NOT_FOUND = "the search found no design that keeps the minimum rates, though one may exist"


class _Rated(NamedTuple):
    answer: Answer
    value: float  # the SEE or the secrecy rate that the scheme expects; -1 without an allocation


def _solved(scheme: Scheme, method: Method, known: Knowledge, design: Real) -> _Rated:
    """The scheme's answer on the links of one design."""
    there = known.with_design(design)
    answer = replace(method(there), design=design)
    if answer.powers is None:
        return _Rated(answer, -1)
    rate = summed_rate(answer.expected_rates(answer.powers, there))
    fixed_cost, cost_per_w = costs(scheme, there.power_model)
    return _Rated(answer, rate / (fixed_cost + cost_per_w * answer.powers[:, CBS_POWERS].sum()))


def _best(tried: list[_Rated]) -> _Rated:
    """The answer with the highest value. A tie goes to the earliest, such as the default design."""
    return max(tried, key=lambda one: one.value)


def _as_a_local_answer(outcome: Outcome, steps: int) -> Outcome:
    """Remove an engine's proof, which holds for one design but would be read as covering all."""
    status = _WITHOUT_A_PROOF.get(outcome.status, outcome.status)
    message = _NOT_FOUND if status == Status.NO_FEASIBLE_POINT else outcome.message
    return replace(outcome, status=status, upper_bound=None, steps=steps, message=message)


@one_blas_thread()
@np.errstate(all="ignore")  # The search tries designs for which `links` may divide by 0.
def with_a_searched_design(scheme: Scheme, method: Method, known: Knowledge) -> Answer:
    """The best answer over the designs that are found. `method` is the scheme for given links."""
    assert known.design is not None
    tried = [_solved(scheme, method, known, known.design)]
    if known.design.size > 0 and known.environment.is_allowed:
        search = DesignSearch(known, scheme)
        tried += [_solved(scheme, method, known, design) for design in search.explore()]
        for _ in range(_MOST_IMPROVEMENTS):
            before = _best(tried)
            if before.value <= 0:
                break
            tried.append(_solved(scheme, method, known, search.improve(before.answer)))
            if _best(tried).value < _LEAST_GAIN * before.value:
                break

    answer = _best(tried).answer
    assert answer.outcome is not None
    steps = sum(one.answer.outcome.steps for one in tried if one.answer.outcome)
    return replace(answer, outcome=_as_a_local_answer(answer.outcome, steps))
