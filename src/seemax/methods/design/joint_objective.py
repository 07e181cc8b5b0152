"""The objective (14) as a function of the links and of all subcarriers' streams together.

The streams fall into groups. Each group g has a power P and its rows of the beams B, and sends

    W = sqrt(P) B / |B|.

A group's power is fixed, or is the share logistic(t) of a budget. So no point can overspend. With T
for the rate's slope in conj(W), the chain rule gives the rate's slopes

    in log P:  Re <T, W>,        in B:  2 sqrt(P) T / |B| - 2 Re <T, W> B / |B|^2.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from seemax.engines import clock
from seemax.methods.design.link_gradient import compiled_rate
from seemax.methods.design.link_map import LinkMap
from seemax.methods.design.link_vector import FIXED_COST
from seemax.methods.posing import Aim
from seemax.methods.search.secrecy_objective import RateTerms
from seemax.methods.search.space import Space
from seemax.methods.span import CBS, PBS
from seemax.model.arrays import CU, PU, TINY, Complex, Real, squares

# From nearer to no power or to a whole budget than this share, a run could not come back.
_LEAST_SHARE, _MOST_SHARE = 1e-9, 0.95


class Groups(NamedTuple):
    of_stream: np.ndarray  # (I, stream): the number of each stream's group
    most_w: Real  # (group,): its budget, or its fixed power
    is_free: np.ndarray  # (group,): whether its power may move

    def sums(self, values: Real) -> Real:
        """(I, stream) gives (group,)."""
        return np.bincount(self.of_stream.ravel(), values.ravel(), len(self.most_w)).astype(float)

    def logits(self, streams: Complex) -> Real:
        """t of each group, for `streams` (I, stream, antenna) that carry their powers."""
        shares = self.sums(squares(streams).sum(axis=2)) / (self.most_w + TINY)
        return logit(shares.clip(_LEAST_SHARE, _MOST_SHARE)) * self.is_free


def groups_for(space: Space, streams: Complex, frees_the_powers: bool) -> Groups:
    """A station whose powers are free is one group, which shares out its budget.

    Otherwise each message on each subcarrier is a group, and keeps its power in `streams`.
    """
    stations = 2
    messages = space.message_of.max() + 1
    of_stream = stations + messages * np.arange(space.subcarriers)[:, None] + space.message_of
    held_w = np.bincount(of_stream.ravel(), squares(streams).sum(axis=2).ravel()).astype(float)
    is_free = np.zeros(len(held_w), bool)
    station_of = np.where(space.transmission_of == PU, PBS, CBS)
    for station in (PBS, CBS):
        if frees_the_powers and space.aim.fixed_w[station] is None:
            of_stream[:, station_of == station] = station
            held_w[station], is_free[station] = space.aim.budgets_w[station], True
    return Groups(of_stream, held_w, is_free)


class Evaluation(NamedTuple):
    value: float  # in nats for each joule, or in nats for the rate
    rate: float
    streams: Complex  # W
    in_logits: Real  # The last three are the value's slopes.
    in_beams: Complex  # in the real parts, and as imaginary parts in the imaginary parts
    in_vector: Complex  # in conj(x)


class JointObjective:
    def __init__(
        self, link_map: LinkMap, aim: Aim, terms: RateTerms, groups: Groups, good_value: float
    ) -> None:
        self._map, self._aim, self._terms = link_map, aim, terms
        self.groups = groups
        self.good_value = good_value  # about what a run may reach
        with clock.paused():
            self._rate = compiled_rate()

    def __call__(self, vector: Complex, logits: Real, beams: Complex) -> Evaluation:
        aim, groups = self._aim, self.groups
        shares = np.where(groups.is_free, expit(logits), 1)
        norms_squared = groups.sums(squares(beams).sum(axis=2)) + TINY
        amplitudes = np.sqrt(groups.most_w * shares / norms_squared)[groups.of_stream, None]
        streams = amplitudes * beams

        entries = self._map.entries(vector)
        in_entries, in_streams = np.zeros_like(entries), np.zeros_like(streams)
        links, in_links = self._map.as_links(entries), self._map.as_links(in_entries)
        rate = self._rate(links, self._terms, streams, in_links, in_streams)

        # A negative rate is not divided by the cost, or a run would waste power to shrink it.
        cost, in_cost = aim.fixed_cost, 0.0
        if rate > 0:
            cost = vector[FIXED_COST].real + aim.cost_per_w * squares(streams[:, CU:]).sum()
            in_cost = -rate / cost**2
        in_streams /= cost
        in_streams[:, CU:] += in_cost * aim.cost_per_w * streams[:, CU:]
        in_vector = self._map.gradient_in_vector(in_entries) / cost
        in_vector[FIXED_COST] = in_cost / 2  # A slope in conj(x) is half that in its real part.

        in_log_power = groups.sums((in_streams.conj() * streams).real.sum(axis=2))
        along = (in_log_power / norms_squared)[groups.of_stream, None]
        in_beams = 2 * (amplitudes * in_streams - along * beams)
        if aim.fixed_w[PBS] is not None:  # No minimum rate keeps such a PBS from merely jamming.
            in_beams[:, PU] = 0
        in_logits = in_log_power * (1 - shares)
        return Evaluation(rate / cost, rate, streams, in_logits, in_beams, in_vector)
