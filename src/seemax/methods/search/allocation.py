"""The search's own powers as the answer, for several users or a user with several antennas.

The search keeps its constraints by penalties, which leave small errors. These are removed here, on
the exact rates, so that an answer keeps every constraint.
"""

import numpy as np

from seemax.engines.outcome import Outcome
from seemax.methods.answer import Answer
from seemax.methods.ed_samples import fresh_samples
from seemax.methods.knowledge import Knowledge
from seemax.methods.posing import Aim, uncertainty
from seemax.methods.search.space import Freedom, space_of, with_padded_noise
from seemax.methods.search.stages import Search
from seemax.model.arrays import CU, PU, Complex, Real, squares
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


def _within_the_limits(stream_w: Real, heard: Reception, aim: Aim) -> Real:
    """The streams' powers (I, S), lowered to the interference limit and to the budgets."""
    of_pbs, of_cbs = np.split(stream_w, [heard.streams_of(CU).start], axis=1)
    if aim.interference_limit < np.inf:
        of_cbs = (
            of_cbs * share_allowed(heard.interference(stream_w), aim.interference_limit)[:, None]
        )
    pairs = zip((of_pbs, of_cbs), aim.budgets_w, strict=True)
    return np.concatenate([w * budget_w / max(w.sum(), budget_w) for w, budget_w in pairs], axis=1)


def _with_the_min_rates(stream_w: Real, heard: Reception, aim: Aim) -> Real | None:
    """Silence each message whose secrecy rate is negative. None if a higher minimum rate is missed.

    A silenced message no longer jams the eavesdroppers, so the others are then checked again.
    """
    stream_w = stream_w.copy()
    while True:
        before = stream_w.copy()
        for user in (PU, CU):
            rates = mean_over_samples(heard.secrecy_by_stream(stream_w, user))
            for message, is_missed in zip(
                heard.messages(user), aim.min_rates[user] > rates.T, strict=True
            ):
                if aim.min_rates[user] > 0 and is_missed.any():
                    return None
                stream_w[is_missed, message] = 0
        if np.array_equal(stream_w, before):
            return stream_w


def _as_powers_and_beams(stream_w: Real, directions: Beams, heard: Reception) -> tuple[Real, Beams]:
    """The powers (I, 3), and beams in which each stream has its share of its power."""
    powers_w, beams = [], []
    for transmission, streams in enumerate(directions):
        each_w = stream_w[:, heard.streams_of(transmission)]
        powers_w.append(each_w.sum(axis=1))
        beams.append(streams * unit(np.sqrt(each_w))[:, None])
    v_p, v_s, v_z = beams
    return np.stack(powers_w, axis=1), Beams(v_p[..., 0], v_s, v_z)


def _directions(beam: Complex) -> Complex:
    """Each stream with norm one, axes (I, N, streams)."""
    return unit(columns(beam).swapaxes(1, 2)).swapaxes(1, 2)


def searched_answer(known: Knowledge, scheme: Scheme, held: Beams | None = None) -> Answer:
    """With `held` beams, each stream keeps its direction, and the search finds its power."""
    settings, error = known.settings, uncertainty(known, scheme)
    freedom = None if held is None else _only_the_powers(held, scheme)
    space = space_of(known, scheme, freedom)
    aim, samples = space.aim, space.samples
    search = Search(space, sets_the_powers=True)

    found = space.at_the_antennas(search.best)
    directions = Beams(*map(_directions, space.freedom.held or found))
    heard = known.reception(directions, samples)
    shares = np.concatenate([squares(beam).sum(axis=1) for beam in found], axis=1)
    found_w = space.powers_w(search.best)[:, 0] * search.sends[:, None]
    stream_w = shares * heard.by_stream(found_w)
    kept_w = _with_the_min_rates(_within_the_limits(stream_w, heard, aim), heard, aim)
    if kept_w is None:
        outcome = Outcome(Status.NO_FEASIBLE_POINT, None, steps=search.passes, message=_NOT_FOUND)
        return Answer(None, None, outcome)

    powers, beams = _as_powers_and_beams(kept_w, directions, heard)
    beams = with_padded_noise(beams, 1 if held else settings.cbs_antennas - 1)
    on_average = known.reception(beams, samples).mean_secrecy
    cost = aim.fixed_cost + aim.cost_per_w * powers[:, CU:].sum()
    return Answer(
        powers,
        beams,
        Outcome(Status.CONVERGED, powers, steps=search.passes),
        objective=float(on_average(powers, CU).sum() / cost),
        on_average=on_average if scheme.eavesdropper == "statistical" else None,
        samples=fresh_samples(known, error) if error else None,
    )
