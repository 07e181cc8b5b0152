"""Which runs the search makes, and for how long.

1. Short runs begin at the default design, and at random designs around it.
2. Further short runs begin near the best design so far, with fresh beams.
3. The best two of all runs go on for long.
4. If one ends at an edge of the allowed designs, random steps follow that edge.
"""

import heapq
from typing import NamedTuple

import numpy as np

from seemax.methods.answer import Answer
from seemax.methods.design.joint_ascent import Candidate, Length, ascend_jointly
from seemax.methods.design.joint_objective import JointObjective, groups_for
from seemax.methods.design.joint_starts import as_streams, fresh_start
from seemax.methods.design.link_map import LinkMap
from seemax.methods.design.link_vector import LinkVector
from seemax.methods.design.probing import is_at_an_edge, measure_scales, towards
from seemax.methods.knowledge import Knowledge
from seemax.methods.search.space import space_of
from seemax.methods.span import CBS
from seemax.model.arrays import CU, Real, squares
from seemax.schemes import Scheme


class Leg(NamedTuple):
    """A kind of run. `RateTerms` describes the last three fields, which are smooth at first."""

    length: Length
    frees_the_powers: bool
    penalty: float  # as a multiple of a good rate on one subcarrier
    smoothing: float
    # A lower order overstates the leakage so much that it hides a small region with secrecy.
    norm_order: int = 100


# At first the powers are held. A message with a negative secrecy rate would otherwise fall silent
# before the design could help it, and a silent message has no slope.
_HELD = Leg(Length(3, 10, 1e-3), frees_the_powers=False, penalty=0.3, smoothing=0.03)
_SHORT = Leg(Length(3, 40, 1e-3), frees_the_powers=True, penalty=1, smoothing=0.03)
_LONG = Leg(Length(5, 200, 1e-4), frees_the_powers=True, penalty=3, smoothing=0.01)
# Its values are compared with those of a long run, so it has the same objective.
_BRIEF = _LONG._replace(length=Length(3, 15, 1e-3))
_LAST = Leg(Length(8, 100, 1e-4), frees_the_powers=True, penalty=3, smoothing=0.003, norm_order=500)

# A small design has cheap models, and its local optima differ more. So it gets more starts: their
# number falls with the root of the number of entries.
_STARTS_FOR_ONE_ENTRY, _FEWEST_STARTS, _MOST_STARTS = 48, 3, 32
# The spreads of the random designs, as multiples of each entry's scale, from first to last.
_WIDE_SPREADS, _NEAR_SPREADS = (1.5, 10), (3, 0.3)
# Along an edge, the spread settles where about one step in four succeeds.
_EDGE_SPREAD, _AFTER_A_SUCCESS, _AFTER_A_FAILURE = 0.5, 1.8, 0.8
_LONG_RUNS = 2
_LEAST_GOOD_SHARE = 1e-3  # of the rate without eavesdroppers, for where no run finds any secrecy


def _value(candidate: Candidate) -> float:
    return candidate.value


class DesignSearch:
    def __init__(self, known: Knowledge, scheme: Scheme) -> None:
        assert known.design is not None
        self._known, self._scheme = known, scheme
        self._default = known.design
        self._links = LinkVector(known, scheme)
        self._map = LinkMap(self._links, known)
        self._scales = measure_scales(self._links, self._default.ravel())
        self._space = space_of(known, scheme)
        affordable = int(_STARTS_FOR_ONE_ENTRY / np.sqrt(known.design.size))
        self._start_count = min(max(affordable, _FEWEST_STARTS), _MOST_STARTS)
        self._rng = np.random.default_rng(0)  # So the same channels get the same answer.
        # It is the scale of the objective and of the penalties, in nats on one subcarrier.
        self._good_rate = self._rate_without_eds()

    def _rate_without_eds(self) -> float:
        """About what one subcarrier would carry. If the users hear nothing, any scale serves."""
        space = self._space
        gains = squares(space.span.users[:, CBS, CU:]).sum(axis=(1, 2))
        snr = gains * space.aim.budgets_w[CBS] / space.subcarriers
        return float(np.log1p(snr).mean()) or 1.0

    def _renew_the_good_rate(self, found: list[Candidate]) -> None:
        best_rate = max(one.rate for one in found) / self._space.subcarriers
        self._good_rate = max(best_rate, _LEAST_GOOD_SHARE * self._rate_without_eds())

    def _run(self, start: Candidate, leg: Leg) -> Candidate:
        space, aim = self._space, self._space.aim
        terms = space.rate_terms(
            norm_order=leg.norm_order,
            penalty=leg.penalty * self._good_rate,
            smoothing=leg.smoothing,
            slack=np.inf,  # A negative secrecy rate lowers the objective without a penalty.
            lone_slack=np.inf,
        )
        groups = groups_for(space, start.streams, leg.frees_the_powers)
        good_value = self._good_rate * space.subcarriers / aim.fixed_cost
        objective = JointObjective(self._map, aim, terms, groups, good_value)
        return ascend_jointly(self._links, self._scales, objective, start, leg.length)

    def _held_run(self, design: Real, number: int) -> Candidate:
        """With fresh beams. It goes on once more if it has found no secrecy yet."""
        there = self._known.with_design(design.reshape(self._default.shape))
        end = self._run(fresh_start(there, self._scheme, number), _HELD)
        return end if end.rate > 0 else self._run(end, _HELD)

    def _near(self, design: Real, spread: float) -> Real:
        """A random design that is allowed."""
        move = spread * self._scales.moves * self._rng.standard_normal(len(design))
        return towards(self._links, design, move)

    def _short_runs(self) -> list[Candidate]:
        default, count = self._default.ravel(), self._start_count
        spreads = np.geomspace(*_WIDE_SPREADS, count - 1)
        designs = [default, *(self._near(default, spread) for spread in spreads)]
        held = [self._held_run(design, number) for number, design in enumerate(designs)]
        self._renew_the_good_rate(held)
        found = [self._run(one, _SHORT) for one in held]

        for spread in np.geomspace(*_NEAR_SPREADS, count // 2):
            design = self._near(max(found, key=_value).design, spread)
            found.append(self._run(self._held_run(design, len(found)), _SHORT))
        self._renew_the_good_rate(found)
        return found

    def _along_the_edge(self, best: Candidate) -> Candidate:
        """A run stops at a slanted edge, because no entry can gain there by itself."""
        spread = _EDGE_SPREAD
        for _ in range(self._start_count):
            trial = self._run(best._replace(design=self._near(best.design, spread)), _BRIEF)
            spread *= _AFTER_A_SUCCESS if trial.value > best.value else _AFTER_A_FAILURE
            best = max(best, trial, key=_value)
        return best

    def explore(self) -> list[Real]:
        """The best designs that it finds, in the shape of the default."""
        designs = []
        for start in heapq.nlargest(_LONG_RUNS, self._short_runs(), key=_value):
            end = self._run(start, _LONG)
            if is_at_an_edge(self._links, self._scales, end.design):
                end = self._along_the_edge(end)
            designs.append(end.design.reshape(self._default.shape))
        return designs

    def improve(self, answer: Answer) -> Real:
        """The design from one long run that begins at an answer."""
        assert not (answer.design is None or answer.powers is None or answer.beams is None)
        streams = as_streams(self._space, answer.powers, answer.beams)
        end = self._run(Candidate(answer.design.ravel(), streams), _LAST)
        return end.design.reshape(self._default.shape)
