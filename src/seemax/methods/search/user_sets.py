"""Starts that serve another set of users than a subcarrier's best point does.

A run can lower a user's power to 0. But it cannot begin to serve a user, because a signal without
power has no gradient. So these starts add one user, take one out, or exchange one for another.
"""

from typing import NamedTuple

import numpy as np

from seemax.methods.search.beam_algebra import inverse_with_noise
from seemax.methods.search.lagrangian import LOGITS
from seemax.methods.search.space import Space
from seemax.model.arrays import CU, Complex, Real, adjoint, squares
from seemax.model.beams import unit

_SERVED_SHARE = 1e-2  # A user is served if it gets more than this share of the even power s / U.
_MOST_NEIGHBOURS = 10  # Their number grows as U^2, so only the most promising ones get a run.


def served_users(space: Space, best: Real, sends: np.ndarray) -> np.ndarray:
    """Whom the `best` points (I, 1, size) serve, axes (I, U). A silent subcarrier serves nobody."""
    signals = space.beams(best)[:, 0, space.signals]
    shares = squares(signals).reshape(space.subcarriers, space.cognitive_users, -1).sum(axis=2)
    return (shares > _SERVED_SHARE / space.cognitive_users) & sends[:, None]


def _nearby_sets(served: np.ndarray) -> list[list[int]]:
    """The sets with one user more, one user fewer, or one user exchanged. None is empty."""
    inside, outside = np.flatnonzero(served).tolist(), np.flatnonzero(~served).tolist()
    more = [[*inside, new] for new in outside]
    fewer = [[user for user in inside if user != old] for old in inside]
    exchanged = [[*rest, new] for rest in fewer for new in outside]
    return [users for users in more + fewer + exchanged if users]


class _ZeroForcing(NamedTuple):
    streams: Complex  # (users, r, M)
    rough_rate: float  # about the users' summed rate without an eavesdropper, in nats


def _zero_forcing(directions: Complex, signal_w: float) -> _ZeroForcing:
    """Regularised zero forcing for these users' `directions` (users, r, M).

    With the stacked rows H and the power s for each, the streams are the columns of H^H E, where
    E = (I + s H H^H)^-1. The diagonal of E holds 1 / (1 + SINR) of each stream in the dual uplink.
    So the rough rate is -sum log E_kk.
    """
    rows = directions.reshape(-1, directions.shape[-1])
    received = signal_w / len(rows) * rows @ adjoint(rows)
    errors = inverse_with_noise(received)
    streams = (adjoint(rows) @ errors).T
    rough_rate = -np.log(errors.diagonal().real).sum()
    return _ZeroForcing(streams.reshape(directions.shape), rough_rate)


def _best_signals(space: Space, subcarrier: int, served: np.ndarray, signal_w: float) -> Complex:
    """The signals (sets, U, r, M) of the best nearby sets. Each stream has norm one or is 0."""
    directions = space.users_directions[subcarrier]
    sets = _nearby_sets(served)
    beams = [_zero_forcing(directions[users], signal_w) for users in sets]
    best_first = np.argsort([one.rough_rate for one in beams])[::-1]
    chosen = best_first[:_MOST_NEIGHBOURS]

    signals = np.zeros((len(chosen), len(served), space.user_streams, space.span_size), complex)
    for signal, number in zip(signals, chosen, strict=True):
        users = sets[number]
        if space.held_streams is None:
            signal[users] = beams[number].streams
        else:
            held = space.held_streams[subcarrier, space.signals]
            signal[users] = held.reshape(signal.shape)[users]
    return unit(signals)


def neighbours(space: Space, best: Real, served: np.ndarray, subcarriers: np.ndarray) -> Real:
    """The `best` points (I, 1, size) with other signals on these `subcarriers`: (I, runs, size).

    The powers, the PBS's beam and the noise stay. A subcarrier with fewer sets than another is
    silent in its last runs.
    """
    signal_w = space.powers_w(best)[:, 0, CU].tolist()
    signals = {i: _best_signals(space, i, served[i], signal_w[i]) for i in subcarriers}
    runs = max(map(len, signals.values()))
    beams = np.repeat(space.beams(best), runs, axis=1)
    beams[:, :, space.signals] = 0
    for i, own in signals.items():
        beams[i, : len(own), space.signals] = own.reshape(len(own), -1, space.span_size)
    return space.points(np.repeat(best[..., :LOGITS], runs, axis=1), beams)
