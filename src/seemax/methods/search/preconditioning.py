"""A first estimate of the Lagrangian's inverse Hessian. It changes the speed, and not the optimum.

Let a receiver have the channel H, and receive the covariance C. As a function of a stream, its rate
has a curvature of about H^H C^-1 H. That curvature is large where the receiver hears little so far,
as at a null of a beam. The preconditioner shortens the steps in such directions.
"""

import numpy as np

from seemax.methods.search.beam_algebra import inverse_with_noise
from seemax.methods.search.lagrangian import LOGITS, OFF
from seemax.methods.search.space import Space
from seemax.model.arrays import ALL_CUS, CBS, PBS, PU, Complex, Real, adjoint

_SAMPLES = 4  # A few samples of the eavesdroppers' links are enough for a first estimate.
_LOGIT_SCALING = 4.0  # A beam of norm one has about this many times the curvature of a logit.


def _heard(links: Complex, streams: Complex) -> Complex:
    """Y = H W, with the axes (I, run, receiver, antenna, stream).

    The `links` have the axes (I, station, receiver, antenna, M), and `streams` (I, run, M, stream).
    """
    subcarriers, _, receivers, antennas, span_size = links.shape
    rows = links.reshape(subcarriers, 1, -1, receivers * antennas, span_size)
    from_pbs = rows[:, :, PBS] @ streams[..., :1]  # The PBS sends only the first stream.
    from_cbs = rows[:, :, CBS] @ streams[..., 1:]
    heard = np.concatenate([from_pbs, from_cbs], axis=-1)
    return heard.reshape(*streams.shape[:2], receivers, antennas, -1)


def _whitening_at_users(space: Space, heard: Complex, pbs_sends: np.ndarray) -> Complex:
    """C^-1 at each user, times how much its rate matters: axes (I, run, 1 + U, N_U, N_U).

    Here C leaves out the user's own message, because only the other streams disturb the user.
    """
    is_own = space.message_of == np.arange(1 + space.cognitive_users)[:, None, None]
    own, disturbing = np.where(is_own, heard, 0), np.where(is_own, 0, heard)
    whitening = inverse_with_noise(disturbing @ adjoint(disturbing))
    weights = np.ones(whitening.shape[:3])
    if space.cognitive_users > 1:  # Interference does no harm to a user that is not served.
        sinrs = np.sum(own.conj() * (whitening @ own), axis=(3, 4)).real
        weights = sinrs / (1 + sinrs)
    pu_has_a_constraint = pbs_sends & (space.aim.min_rates[PU] > -np.inf)
    weights[..., PU] = np.where(pu_has_a_constraint, 1.0, 0.0)
    whitening *= weights[..., None, None]
    # An interference limit adds curvature at the PU's one antenna.
    whitening[:, :, PU, 0, 0] += 1 / space.aim.interference_limit
    return whitening


def _curvatures(
    space: Space, subcarriers: np.ndarray, streams: Complex, pbs_sends: np.ndarray
) -> Complex:
    """H^H C^-1 H for one watt of each message and of the noise, axes (I, run, U + 2, M, M)."""
    eds = space.span.eds[subcarriers, :, : _SAMPLES * space.eavesdroppers]
    at_eds = _heard(eds, streams)
    whitening = inverse_with_noise(at_eds @ adjoint(at_eds))
    # (I, run, station, M, M)
    by_eds = (adjoint(eds)[:, None] @ whitening[:, :, None] @ eds[:, None]).mean(axis=3)

    users = space.users[subcarriers]
    whitening = _whitening_at_users(space, _heard(users, streams), pbs_sends)
    # (I, run, station, 1 + U, M, M)
    by_user = adjoint(users)[:, None] @ whitening[:, :, None] @ users[:, None]

    # A message gets curvature from the EDs, and from every user but its own.
    of_pbs = by_eds[:, :, PBS] + by_user[:, :, PBS, ALL_CUS].sum(axis=2)
    of_noise = by_eds[:, :, CBS] + by_user[:, :, CBS].sum(axis=2)
    of_signals = of_noise[:, :, None] - by_user[:, :, CBS, ALL_CUS]
    return np.concatenate([of_pbs[:, :, None], of_signals, of_noise[:, :, None]], axis=2)


def scaling(
    space: Space, subcarriers: np.ndarray, points: Real, beams: Complex
) -> tuple[Real, Complex]:
    """The preconditioner of the logits (I, run, 3), and of the beams (I, run, group, M, M).

    The `points` and their `beams` belong to these `subcarriers` only.
    """
    powers_w = space.powers_w(points)
    is_sent = points[..., :LOGITS] > OFF  # for each of the transmissions (p, s, z)
    streams = (beams * np.sqrt(powers_w)[..., space.transmission_of, None]).swapaxes(2, 3)
    messages = space.message_of[space.first_of_group]
    transmissions = space.transmission_of[space.first_of_group]
    curvatures = _curvatures(space, subcarriers, streams, is_sent[..., PU])[:, :, messages]
    curvatures *= powers_w[..., transmissions, None, None]
    allowed = space.allowed[subcarriers, None]
    of_beams = allowed @ inverse_with_noise(allowed @ curvatures @ allowed) @ allowed
    # A PBS with fixed powers has no minimum rate to keep it from merely jamming, so its beam stays.
    has_a_free_beam = [space.is_free[PBS], True, space.fixed_noise is None]  # for (p, s, z)
    may_turn = is_sent & has_a_free_beam
    of_beams[~may_turn[..., transmissions]] = 0
    of_logits = np.where(is_sent & space.is_free, _LOGIT_SCALING, 0.0)
    return np.ascontiguousarray(of_logits), np.ascontiguousarray(of_beams)
