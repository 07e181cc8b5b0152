"""Which runs the search makes, and for how long.

1. Short runs begin at the default design, and at random designs around it.
2. Further short runs begin near the best design so far, with fresh beams.
3. The two best short runs continue as long runs.
4. If a long run ends at an edge of the allowed designs, random steps follow that edge.
"""

import heapq
from typing import NamedTuple

import numpy as np

from seemax.methods.answer import Answer
from seemax.methods.design.joint_ascent import Candidate, RunLength, ascend_jointly
from seemax.methods.design.joint_objective import JointObjective, groups_for
from seemax.methods.design.joint_starts import as_streams, fresh_start
from seemax.methods.design.link_map import LinkMap
from seemax.methods.design.link_vector import LinkVector
from seemax.methods.design.probing import is_at_an_edge, measure_scales, towards
from seemax.methods.knowledge import Knowledge
from seemax.methods.search.space import space_of
from seemax.model.arrays import CBS, Real
from seemax.schemes import Scheme


class RunKind(NamedTuple):
    """A kind of run. `RateTerms` describes the last three fields."""

    length: RunLength
    frees_the_powers: bool
    penalty: float  # as a multiple of a good rate on one subcarrier
    smoothing: float
    # A lower order overstates the leakage so much that it hides a small region with secrecy.
    norm_order: int = 100


# At first the powers are held. A message with a negative secrecy rate would otherwise fall silent
# before the design could help it, and a silent message has no gradient.
_HELD = RunKind(
    RunLength(rounds=3, evaluations=10, least_gain=1e-3),
    frees_the_powers=False,
    penalty=0.3,
    smoothing=0.03,
)
_SHORT = RunKind(
    RunLength(rounds=3, evaluations=40, least_gain=1e-3),
    frees_the_powers=True,
    penalty=1,
    smoothing=0.03,
)
_LONG = RunKind(
    RunLength(rounds=5, evaluations=200, least_gain=1e-4),
    frees_the_powers=True,
    penalty=3,
    smoothing=0.01,
)
# A run along an edge is compared with a long run, so both must have the same objective.
_AT_AN_EDGE = _LONG._replace(length=RunLength(rounds=3, evaluations=15, least_gain=1e-3))
_LAST = RunKind(
    RunLength(rounds=8, evaluations=100, least_gain=1e-4),
    frees_the_powers=True,
    penalty=3,
    smoothing=0.003,
    norm_order=500,
)

# A small design has cheap models, and its local optima differ more. So it gets more starts: their
# number falls with the square root of the number of entries.
_STARTS_FOR_ONE_ENTRY = 48
_FEWEST_STARTS, _MOST_STARTS = 3, 32
# A spread is the standard deviation of a random move, as a multiple of each entry's scale.
_WIDE_SPREADS = (1.5, 10)  # of the first and the last start around the default design
_NEAR_SPREADS = (3, 0.3)  # of the first and the last start near the best design
_EDGE_SPREAD = 0.5  # of the first step along an edge
# These factors make the spread along an edge settle where about one step in four succeeds.
_AFTER_A_SUCCESS, _AFTER_A_FAILURE = 1.8, 0.8
_LONG_RUNS = 2
# Where no run finds any secrecy, a good rate is this share of the rate without eavesdroppers.
_LEAST_GOOD_SHARE = 1e-3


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
        # A good rate of one subcarrier, in nats, scales the objective and the penalties.
        self._good_rate = self._rate_without_eds()

    def _rate_without_eds(self) -> float:
        """About the rate of one subcarrier with an even share of the budget, in nats."""
        space = self._space
        snr = space.cu_gains * space.aim.budgets_w[CBS] / space.subcarriers
        rate = float(np.log1p(snr).mean())
        return 1.0 if rate == 0 else rate  # If the CUs hear nothing, any scale serves.

    def _renew_the_good_rate(self, found: list[Candidate]) -> None:
        best_rate = max(one.rate for one in found) / self._space.subcarriers
        self._good_rate = max(best_rate, _LEAST_GOOD_SHARE * self._rate_without_eds())

    def _run(self, start: Candidate, kind: RunKind) -> Candidate:
        space, aim = self._space, self._space.aim
        terms = space.rate_terms(
            norm_order=kind.norm_order,
            penalty=kind.penalty * self._good_rate,
            smoothing=kind.smoothing,
            slack=np.inf,  # A negative secrecy rate lowers the objective without a penalty.
            lone_slack=np.inf,
        )
        groups = groups_for(space, start.streams, kind.frees_the_powers)
        good_value = self._good_rate * space.subcarriers / aim.fixed_cost
        objective = JointObjective(self._map, aim, terms, groups, good_value)
        return ascend_jointly(self._links, self._scales, objective, start, kind.length)

    def _held_run(self, design: Real, number: int) -> Candidate:
        """A run at held powers from fresh beams. A second run follows if it finds no secrecy."""
        there = self._known.with_design(design.reshape(self._default.shape))
        end = self._run(fresh_start(there, self._scheme, number), _HELD)
        return end if end.rate > 0 else self._run(end, _HELD)

    def _near(self, design: Real, spread: float) -> Real:
        """A random allowed design near this `design`."""
        move = spread * self._scales.moves * self._rng.standard_normal(len(design))
        return towards(self._links, design, move)

    def _short_runs(self) -> list[Candidate]:
        """Steps 1 and 2. The result has the end of every run."""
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
        """Step 4. A run stops at a slanted edge, because no entry can gain there by itself."""
        spread = _EDGE_SPREAD
        for _ in range(self._start_count):
            trial = self._run(best._replace(design=self._near(best.design, spread)), _AT_AN_EDGE)
            spread *= _AFTER_A_SUCCESS if trial.value > best.value else _AFTER_A_FAILURE
            best = max(best, trial, key=_value)
        return best

    def explore(self) -> list[Real]:
        """Make steps 1 to 4, and return the best designs in the shape of the default design."""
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
