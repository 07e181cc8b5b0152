"""Starts that serve another set of users than a subcarrier's best point does.

A run can let a user's signal die out, but it cannot bring a silent user in. So these starts add one
user, take one out, or exchange two.
"""

import numpy as np

from seemax.methods.search.beam_algebra import inverse_with_noise
from seemax.methods.search.lagrangian import LOGITS
from seemax.methods.search.space import Space
from seemax.model.arrays import CU, Complex, Real, adjoint, squares
from seemax.model.beams import unit

_SERVED_SHARE = 1e-2  # A user with less than this share of an even share of s counts as silent.
_MOST_NEIGHBOURS = 10  # Their number grows as U^2, so only the most promising ones get a run.


def served_users(space: Space, best: Real, sends: np.ndarray) -> np.ndarray:
    """Whom the `best` points (I, 1, size) serve, axes (I, U), where a subcarrier `sends` at all."""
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


def _zero_forcing(directions: Complex, signal_w: float) -> tuple[Complex, float]:
    """Regularised zero forcing for these users' `directions` (users, r, M), and its promise.

    With the stacked rows H and the power s for each, the streams are the columns of H^H E, where
    E = (I + s H H^H)^-1. The diagonal of E holds 1 / (1 + SINR) of each stream in the dual uplink.
    So the promise, -sum log E_kk, is about the users' summed rate without an eavesdropper.
    """
    rows = directions.reshape(-1, directions.shape[-1])
    received = signal_w / len(rows) * rows @ adjoint(rows)
    errors = inverse_with_noise(received)
    streams = (adjoint(rows) @ errors).T
    return streams.reshape(directions.shape), -np.log(errors.diagonal().real).sum()


def _best_signals(space: Space, subcarrier: int, served: np.ndarray, signal_w: float) -> Complex:
    """For the most promising nearby sets, axes (sets, U, r, M). Each stream has norm one or 0."""
    directions = space.users_directions[subcarrier]
    sets = _nearby_sets(served)
    streams, promises = zip(*(_zero_forcing(directions[u], signal_w) for u in sets), strict=True)
    chosen = np.argsort(promises)[::-1][:_MOST_NEIGHBOURS]

    signals = np.zeros((len(chosen), len(served), space.user_streams, space.span_size), complex)
    for signal, number in zip(signals, chosen, strict=True):
        users = sets[number]
        if space.held_streams is None:
            signal[users] = streams[number]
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
