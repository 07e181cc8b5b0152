"""Where the runs begin.

A message whose power has reached 0 has no gradient, and so stays silent. The starts therefore
differ in their powers, and in which users they serve.
"""

from enum import IntEnum

import numpy as np
from scipy.special import logit

from seemax.methods.search.beam_algebra import ROUNDING, gram, projector, unit_as_a_whole
from seemax.methods.search.lagrangian import LOGITS, OFF
from seemax.methods.search.space import Space
from seemax.methods.span import CBS, PBS
from seemax.model.arrays import AN, CU, PU, Complex, Real, adjoint
from seemax.model.beams import unit
from seemax.model.wiretap import Wiretap


class Level(IntEnum):
    """The CBS's power in a start."""

    LOW = 0
    HIGH = 1
    WHOLE = 2  # Both stations give one subcarrier almost their whole budgets.


# The PBS's power as a share of a high one, and the CBS's power. The faint PBS is for where a loud
# one would drown the CU before the beams have turned away.
_STARTS = ((0, Level.LOW), (0, Level.HIGH), (1, Level.LOW), (1, Level.HIGH), (0.03, Level.HIGH))
_HIGH_SHARES = 2  # A high power is this many even shares: enough for the better half.
_MOST_SHARE = 0.9  # The logit of a whole budget would be infinite.
_LOW_SPENDING = 0.5  # An efficient CBS radiates about this share of its fixed cost, or less.
# Artificial noise (AN) pays mostly at a high power.
_NOISE_SHARES = {Level.LOW: 1e-3, Level.HIGH: 1 / 3, Level.WHOLE: 1 / 2}
# The first AN weighs directions by how well the EDs hear them, on a scale of one. These are the
# weights of the signal's own leak, of any direction, and the amplitude left towards the CUs.
_LEAK_WEIGHT, _LEAST_WEIGHT, _TOWARDS_THE_CUS = 10, 1e-3, 0.01
# With several users there are many local optima. More random starts than these gain about 0.1%.
_RANDOM_STARTS_FOR_USERS, _RANDOM_STARTS_FOR_ONE_USER = 8, 1


def _shares(space: Space) -> dict[tuple[float, ...], Level]:
    """Each start's three shares, whose logits begin a point. Fixed powers have the share 1/2."""
    aim, count = space.aim, space.subcarriers
    useful_share = np.inf
    if aim.cost_per_w:
        useful_share = _LOW_SPENDING * aim.fixed_cost / aim.cost_per_w / aim.budgets_w[CBS]
    cbs_shares = {
        Level.LOW: min(useful_share, _MOST_SHARE) / count,
        Level.HIGH: min(_HIGH_SHARES / count, _MOST_SHARE),
    }
    starts: dict[tuple[float, ...], Level] = {}
    for loudness, level in _STARTS:
        pbs = _MOST_SHARE / count if aim.min_rates[PU] > 0 else loudness * cbs_shares[Level.HIGH]
        shares = np.where(space.is_free, [pbs, cbs_shares[level], _NOISE_SHARES[level]], 0.5)
        starts[tuple(shares)] = level
    if space.is_free[CBS] and not aim.must_send:
        whole = _MOST_SHARE, _MOST_SHARE, _NOISE_SHARES[Level.WHOLE]
        starts[tuple(np.where(space.is_free, whole, 0.5))] = Level.WHOLE
    return starts


def _colluding_eds(space: Space) -> Complex:
    """One ED with the antennas of all, in the mean over the samples: (I, station, rows, M)."""
    eds = space.span.eds
    rows = np.linalg.qr(eds.reshape(*eds.shape[:2], -1, space.span_size), mode="r")
    return rows * np.sqrt(space.eavesdroppers / eds.shape[2])


def _primary_beam(space: Space, eds: Complex, power_w: Real) -> Complex:
    """Powers (starts,) give (starts, I, 1, M). A PBS that may jam also avoids the CUs."""
    users = space.span.users[:, PBS]
    avoided = np.concatenate([eds[:, PBS], space.is_free[PBS] * users[:, CU:]], axis=1)
    return Wiretap.between(users[:, PU], avoided).beam(power_w[:, None])[:, :, None]


def _signal_beams(space: Space, eds: Complex, power_w: Real) -> Complex:
    """The CBS's powers (starts,) give (starts, I, U r, M). Each stream has norm one.

    A stream goes to one direction that its user hears, as if that were a user with one antenna. It
    avoids the EDs, and all other directions that the users hear.
    """
    directions = space.users_directions.reshape(space.subcarriers, -1, space.span_size)
    streams = directions.shape[1]
    # Under an interference limit, the CBS avoids the PU too.
    to_pu = space.span.users[:, CBS, [PU]] / np.sqrt(space.aim.interference_limit)
    stream_w = power_w[:, None] / streams
    beams = []
    for stream in range(streams):
        others = np.delete(directions, stream, axis=1)
        avoided = np.concatenate([eds[:, CBS], to_pu, others], axis=1)
        beams.append(Wiretap.between(directions[:, stream], avoided).beam(stream_w))
    allowed = space.allowed[:, space.group_of[space.signals.start]]
    return np.stack(beams, axis=2) @ allowed.swapaxes(1, 2)


def _noise_beam(space: Space, eds: Complex, signals: Complex) -> Complex:
    """Axes (starts, I, streams, M), for the CUs' signals (starts, I, U r, M)."""
    if space.fixed_noise is not None:
        return np.tile(space.fixed_noise, (len(signals), 1, 1, 1))
    allowed, heard, identity = space.allowed[:, -1], gram(eds[:, CBS]), np.eye(space.span_size)
    to_cus = projector(space.span.users[:, CBS, CU:])
    damped = allowed @ (identity - (1 - _TOWARDS_THE_CUS) * to_cus)
    leak = gram(unit_as_a_whole(signals.conj() @ heard))
    weights = unit_as_a_whole(heard) + _LEAK_WEIGHT * leak + _LEAST_WEIGHT * identity
    values, vectors = np.linalg.eigh(damped @ weights @ adjoint(damped))
    # The fourth root leaves the weaker streams enough power to grow from.
    vectors *= np.where(values > ROUNDING, values, 0)[..., None, :] ** 0.25
    strongest = vectors[..., ::-1][..., : space.noise_streams]
    return (allowed @ strongest).swapaxes(2, 3)


def _first_beams(space: Space, pbs_w: Real, cbs_w: Real) -> Complex:
    """The two stations' powers (starts,) give every stream's beam, axes (starts, I, stream, M)."""
    if space.held_streams is not None:
        return np.tile(space.held_streams, (len(cbs_w), 1, 1, 1))
    eds = _colluding_eds(space)
    primary = _primary_beam(space, eds, pbs_w)
    signals = _signal_beams(space, eds, cbs_w)
    return np.concatenate([primary, signals, _noise_beam(space, eds, signals)], axis=2)


def _closed_form_points(space: Space, shares: Real) -> Real:
    """Starts that serve all users, for the `shares` (starts, 3). The axes are (I, starts, size)."""
    pbs_w, cbs_w = (space.budgets_w * shares[:, :AN]).T
    beams = _first_beams(space, pbs_w, cbs_w)
    beams[pbs_w == 0, :, PU] = 0
    logits = np.repeat(np.maximum(logit(shares), OFF)[:, None], space.subcarriers, axis=1)
    has_noise = beams[:, :, space.signals.stop :].any(axis=(2, 3))
    logits[~has_noise, AN] = OFF
    return space.points(logits.swapaxes(0, 1), beams.swapaxes(0, 1))


def _random_users(space: Space, starts: int, rng: np.random.Generator) -> np.ndarray:
    """Whom each start serves, axes (I, starts, U): about as many as the CBS can keep apart."""
    users, shape = space.cognitive_users, (space.subcarriers, starts)
    if space.aim.min_rates[CU] > 0:
        return np.ones((*shape, users), bool)
    kept_apart = max(space.span.bases[CBS].shape[1] // space.user_streams, 1)
    most = min(kept_apart + 1, users)
    counts = rng.integers(max(most - 2, 1), most, (*shape, 1), endpoint=True)
    places = rng.random((*shape, users)).argsort(axis=2)
    return places < counts


def _with_random_signals(space: Space, points: Real) -> Real:
    """The closed form avoids the EDs. But users' signals can also mask each other there."""
    rng = np.random.default_rng(0)  # A fixed seed, so that the same channels get the same answer.
    beams = space.beams(points)
    draws = rng.standard_normal((*beams[:, :, space.signals].shape, 2)).view(complex)
    allowed = space.allowed[:, None, space.group_of[space.signals]]
    is_sent = np.repeat(_random_users(space, points.shape[1], rng), space.user_streams, axis=2)
    beams[:, :, space.signals] = unit((allowed @ draws)[..., 0]) * is_sent[..., None]
    return space.points(points[..., :LOGITS], beams)


def closed_form_starts(space: Space) -> tuple[Real, np.ndarray]:
    """The starts (I, starts, size) that serve all users, and the `Level` of each."""
    starts = _shares(space)
    points = _closed_form_points(space, np.array(list(starts)))
    return points, np.array(list(starts.values()))


def first_points(space: Space) -> tuple[Real, np.ndarray]:
    """Those starts, and for several users or streams also random ones."""
    points, levels = closed_form_starts(space)
    if space.cognitive_users * space.user_streams == 1:
        return points, levels
    count = _RANDOM_STARTS_FOR_USERS if space.cognitive_users > 1 else _RANDOM_STARTS_FOR_ONE_USER
    # They take turns at a high power with the PBS silent, and with the PBS loud.
    patterns = np.resize(np.flatnonzero(levels == Level.HIGH)[:2], count)
    random_points = _with_random_signals(space, points[:, patterns])
    return np.concatenate([points, random_points], axis=1), np.append(levels, levels[patterns])
