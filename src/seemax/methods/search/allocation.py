"""The search's own powers as the answer, for several users or a user with several antennas.

The search keeps its constraints by penalties, which leave small errors. This file removes those
errors, using the exact rates, so that an answer keeps every constraint.
"""

import numpy as np

from seemax.engines.outcome import Outcome
from seemax.methods.answer import Answer
from seemax.methods.ed_samples import fresh_samples
from seemax.methods.knowledge import Knowledge
from seemax.methods.posing import Aim, uncertainty
from seemax.methods.search.space import ONLY_RUN, Freedom, space_of, with_padded_noise
from seemax.methods.search.stages import Search
from seemax.model.arrays import CBS, CBS_POWERS, CU, PBS, PU, Complex, Real, squares
from seemax.model.beams import Beams, columns, unit
from seemax.model.reception import Reception, mean_over_samples, share_allowed
from seemax.result import Status
from seemax.schemes import Scheme

_NOT_FOUND = "the search found no point that keeps the minimum rates, though one may exist"


def _only_the_powers(held: Beams, scheme: Scheme) -> Freedom:
    """The freedom of a search in which each stream keeps its direction in the `held` beams."""
    v_z = columns(held.v_z)
    noise_streams = v_z.shape[2] if scheme.artificial_noise else 0
    return Freedom(noise_streams, held=held._replace(v_z=v_z[..., :noise_streams]))


def _within_the_budget(stream_w: Real, budget_w: float) -> Real:
    """Lower all powers of one station by the same factor, if their sum exceeds its budget."""
    return stream_w * budget_w / max(stream_w.sum(), budget_w)


def _lowered(stream_w: Real, heard: Reception, aim: Aim) -> Real:
    """The streams' powers (I, stream), lowered to the interference limit and to the budgets."""
    first_of_cbs = heard.streams_of(CU).start
    pbs_w, cbs_w = np.split(stream_w, [first_of_cbs], axis=1)
    if aim.interference_limit < np.inf:
        shares = share_allowed(heard.interference(stream_w), aim.interference_limit)
        cbs_w = cbs_w * shares[:, None]
    pbs_w = _within_the_budget(pbs_w, aim.budgets_w[PBS])
    cbs_w = _within_the_budget(cbs_w, aim.budgets_w[CBS])
    return np.concatenate([pbs_w, cbs_w], axis=1)


def _with_the_min_rates(stream_w: Real, heard: Reception, aim: Aim) -> Real | None:
    """Silence each message whose secrecy rate is negative.

    A silenced message no longer jams the eavesdroppers, so the other messages are checked again.
    The result is None if a minimum rate above 0 is missed.
    """
    stream_w = stream_w.copy()
    while True:
        before = stream_w.copy()
        for user in (PU, CU):
            rates = mean_over_samples(heard.secrecy_by_stream(stream_w, user))
            min_rate = aim.min_rates[user]
            for message, its_rates in zip(heard.messages(user), rates.T, strict=True):
                is_missed = its_rates < min_rate  # (I,)
                if min_rate > 0 and is_missed.any():
                    return None
                stream_w[is_missed, message] = 0
        if np.array_equal(stream_w, before):
            return stream_w


def _as_powers_and_beams(stream_w: Real, directions: Beams, heard: Reception) -> tuple[Real, Beams]:
    """The powers (I, 3), and beams of norm one that share each power among its streams."""
    powers_w, beams = [], []
    for transmission, streams in enumerate(directions):
        each_w = stream_w[:, heard.streams_of(transmission)]
        powers_w.append(each_w.sum(axis=1))
        beams.append(streams * unit(np.sqrt(each_w))[:, None])
    v_p, v_s, v_z = beams
    return np.stack(powers_w, axis=1), Beams(v_p[..., 0], v_s, v_z)


def _directions(beam: Complex) -> Complex:
    """The beam with each stream scaled to norm one, axes (I, N, streams)."""
    return unit(columns(beam).swapaxes(1, 2)).swapaxes(1, 2)


def searched_answer(known: Knowledge, scheme: Scheme, held: Beams | None = None) -> Answer:
    """Run the search, and make its best point keep every constraint exactly.

    With `held` beams, each stream keeps its direction, and the search finds only its power.
    """
    settings, error = known.settings, uncertainty(known, scheme)
    freedom = None if held is None else _only_the_powers(held, scheme)
    space = space_of(known, scheme, freedom)
    aim, samples = space.aim, space.samples
    search = Search(space, sets_the_powers=True)

    found = space.at_the_antennas(search.best)
    given = found if space.freedom.held is None else space.freedom.held
    directions = Beams(*map(_directions, given))
    heard = known.reception(directions, samples)
    # Each stream's share of the power of its transmission, axes (I, stream).
    shares = np.concatenate([squares(beam).sum(axis=1) for beam in found], axis=1)
    found_w = space.powers_w(search.best)[:, ONLY_RUN]
    found_w[~search.sends] = 0
    stream_w = shares * heard.by_stream(found_w)
    kept_w = _with_the_min_rates(_lowered(stream_w, heard, aim), heard, aim)
    if kept_w is None:
        outcome = Outcome(Status.NO_FEASIBLE_POINT, None, steps=search.passes, message=_NOT_FOUND)
        return Answer(None, None, outcome)

    powers, beams = _as_powers_and_beams(kept_w, directions, heard)
    beams = with_padded_noise(beams, 1 if held else settings.cbs_antennas - 1)
    on_average = known.reception(beams, samples).mean_secrecy
    cost = aim.fixed_cost + aim.cost_per_w * powers[:, CBS_POWERS].sum()
    return Answer(
        powers,
        beams,
        Outcome(Status.CONVERGED, powers, steps=search.passes),
        objective=float(on_average(powers, CU).sum() / cost),
        on_average=on_average if scheme.eavesdropper == "statistical" else None,
        samples=fresh_samples(known, error) if error else None,
    )
