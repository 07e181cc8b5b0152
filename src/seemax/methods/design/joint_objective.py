"""The objective (14) as a function of the links and of all subcarriers' streams together.

The streams fall into groups. Each group has a power P and its rows of the beams B, and sends

    W = sqrt(P) B / |B|.

A group's power is fixed, or is the share logistic(t) of a budget. So no point can overspend.

The objective is rate / cost, where cost = fixed cost + cost_per_w |W of the CBS|^2. The fixed cost
is an entry of the vector x of `link_vector`. `search/message_rates.py` defines a gradient in a
conjugate. The objective's gradients follow in two steps.

1. By the quotient rule, d objective = d rate / cost + k d cost, where k = -rate / cost^2. So the
   objective's gradient T in conj(W) is the rate's gradient over the cost, plus k cost_per_w W for
   the streams of the CBS. Its gradient in conj(x) is the rate's gradient over the cost for the
   links, and k / 2 for the fixed cost.

2. For each group, dW = W d log(P) / 2 + sqrt(P) dB / |B| - W Re <B, dB> / |B|^2. With
   d objective = 2 Re <T, dW>, the derivative in log(P) is e = Re <T, W>, and the gradients are

       in B:  2 (sqrt(P) T / |B| - e B / |B|^2),        in t:  e (1 - logistic(t)).
"""

from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from seemax.engines import clock
from seemax.methods.design.link_gradient import compiled_rate
from seemax.methods.design.link_map import LinkMap
from seemax.methods.design.link_vector import FIXED_COST
from seemax.methods.posing import Aim
from seemax.methods.search.message_rates import PBS_STREAM
from seemax.methods.search.secrecy_objective import RateTerms
from seemax.methods.search.space import Space
from seemax.model.arrays import CBS, PBS, PU, TINY, Complex, Real, squares

# From nearer to no power or to a whole budget than this share, a run could not come back.
_LEAST_SHARE, _MOST_SHARE = 1e-9, 0.95
_CBS_STREAMS = slice(PBS_STREAM + 1, None)


class Groups(NamedTuple):
    of_stream: np.ndarray  # (I, stream): the number of each stream's group
    most_w: Real  # (group,): its budget, or its fixed power
    is_free: np.ndarray  # (group,): whether its power may move

    def sums(self, values: Real) -> Real:
        """Sum the `values` (I, stream) over each group, which gives the axis (group,)."""
        return np.bincount(self.of_stream.ravel(), values.ravel(), len(self.most_w)).astype(float)

    def logits(self, streams: Complex) -> Real:
        """t of each group, for `streams` (I, stream, antenna) that carry their powers."""
        shares = self.sums(squares(streams).sum(axis=2)) / (self.most_w + TINY)
        logits = logit(shares.clip(_LEAST_SHARE, _MOST_SHARE))
        return np.where(self.is_free, logits, 0.0)


def groups_for(space: Space, streams: Complex, frees_the_powers: bool) -> Groups:
    """A station whose powers are free is one group, which shares out its budget.

    Otherwise each message on each subcarrier is a group, and keeps its power in `streams`.
    """
    # The first two groups are kept for the stations. The groups of the messages follow them.
    stations = 2
    messages = space.message_of.max() + 1  # The noise counts as a message.
    first_of_subcarrier = stations + messages * np.arange(space.subcarriers)
    of_stream = first_of_subcarrier[:, None] + space.message_of
    stream_w = squares(streams).sum(axis=2)
    most_w = np.bincount(of_stream.ravel(), stream_w.ravel()).astype(float)
    is_free = np.zeros(len(most_w), bool)

    station_of = np.where(space.transmission_of == PU, PBS, CBS)
    for station in (PBS, CBS):
        if frees_the_powers and space.aim.fixed_w[station] is None:
            of_stream[:, station_of == station] = station
            most_w[station] = space.aim.budgets_w[station]
            is_free[station] = True
    return Groups(of_stream, most_w, is_free)


class Evaluation(NamedTuple):
    """The objective at one point, and its three gradients."""

    value: float  # in nats for each joule, or in nats if the scheme maximises the rate
    rate: float  # in nats
    streams: Complex  # W
    logit_gradient: Real  # in t
    beam_gradient: Complex  # in B: Re has the derivatives in Re B, and Im those in Im B
    vector_gradient: Complex  # in conj(x)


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
        entry_gradient, stream_gradient = np.zeros_like(entries), np.zeros_like(streams)
        links, link_gradient = self._map.as_links(entries), self._map.as_links(entry_gradient)
        rate = self._rate(links, self._terms, streams, link_gradient, stream_gradient)

        # Step 1. A negative rate is divided by a constant, or a run would waste power to shrink it.
        cost, slope_in_cost = aim.fixed_cost, 0.0
        if rate > 0:
            cbs_w = squares(streams[:, _CBS_STREAMS]).sum()
            cost = vector[FIXED_COST].real + aim.cost_per_w * cbs_w
            slope_in_cost = -rate / cost**2
        stream_gradient /= cost
        slope_in_cbs_power = slope_in_cost * aim.cost_per_w
        stream_gradient[:, _CBS_STREAMS] += slope_in_cbs_power * streams[:, _CBS_STREAMS]
        vector_gradient = self._map.gradient_in_vector(entry_gradient) / cost
        vector_gradient[FIXED_COST] = slope_in_cost / 2

        # Step 2.
        slope_in_log_power = groups.sums((stream_gradient.conj() * streams).real.sum(axis=2))
        along = (slope_in_log_power / norms_squared)[groups.of_stream, None]
        beam_gradient = 2 * (amplitudes * stream_gradient - along * beams)
        if aim.fixed_w[PBS] is not None:  # No minimum rate keeps such a PBS from merely jamming.
            beam_gradient[:, PBS_STREAM] = 0
        logit_gradient = slope_in_log_power * (1 - shares)
        value = rate / cost
        return Evaluation(value, rate, streams, logit_gradient, beam_gradient, vector_gradient)
