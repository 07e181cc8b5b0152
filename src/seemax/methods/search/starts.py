"""The starting points of the runs.

A message whose power has reached 0 has no gradient, and so stays silent. The starts therefore
differ in their powers, and in which users they serve.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from scipy.special import logit

from seemax.methods.search.beam_algebra import ROUNDING, gram, projector, unit_as_a_whole
from seemax.methods.search.lagrangian import LOGITS, NOISE, OFF
from seemax.methods.search.space import FIXED_SHARE, Space
from seemax.model.arrays import ALL_CUS, CBS, CU, PBS, PU, Complex, Real, adjoint
from seemax.model.beams import unit
from seemax.model.wiretap import Wiretap


class Level(IntEnum):
    """The CBS's power in a start."""

    LOW = 0
    HIGH = 1
    WHOLE = 2  # Both stations give one subcarrier almost their whole budgets.


class _Shares(NamedTuple):
    """The three shares whose logits begin a point."""

    pbs: float  # of the PBS's budget
    cbs: float  # of the CBS's budget
    noise: float  # of the CBS's power


# The PBS's power in a start, as a multiple of a high share of its budget. The faint PBS is for
# channels on which a loud PBS would drown the CU before the beams have turned away.
_SILENT, _FAINT, _LOUD = 0, 0.03, 1
_STARTS = (
    (_SILENT, Level.LOW),
    (_SILENT, Level.HIGH),
    (_LOUD, Level.LOW),
    (_LOUD, Level.HIGH),
    (_FAINT, Level.HIGH),
)
_HIGH_SHARES = 2  # A high power is this many even shares, as if half of the subcarriers sent.
_MOST_SHARE = 0.9  # The logit of a whole budget would be infinite.
_LOW_SPENDING = 0.5  # An efficient CBS radiates about this share of its fixed cost, or less.
# Artificial noise (AN) helps mostly at a high power.
_NOISE_SHARES = {Level.LOW: 1e-3, Level.HIGH: 1 / 3, Level.WHOLE: 1 / 2}
# The first AN weighs directions by how well the EDs hear them. Those weights have the norm one.
_LEAK_WEIGHT = 10  # It is added where the EDs hear the CUs' signals.
_LEAST_WEIGHT = 1e-3  # It is added in every direction.
_TOWARDS_THE_CUS = 0.01  # This share of the amplitude is left in the directions that a CU hears.
# With several users there are many local optima. More random starts than these gain about 0.1%.
_RANDOM_STARTS_FOR_USERS = 8
_RANDOM_STARTS_FOR_ONE_USER = 1


def _unless_fixed(space: Space, wanted: _Shares) -> _Shares:
    """The `wanted` shares, except where the scheme fixes a power."""
    return _Shares(*np.where(space.is_free, wanted, FIXED_SHARE))


def _shares(space: Space) -> dict[_Shares, Level]:
    """The shares and the level of each start. Starts with equal shares count once."""
    aim, count = space.aim, space.subcarriers
    useful_share = np.inf
    if aim.cost_per_w:
        useful_share = _LOW_SPENDING * aim.fixed_cost / aim.cost_per_w / aim.budgets_w[CBS]
    low_share = min(useful_share, _MOST_SHARE) / count
    high_share = min(_HIGH_SHARES / count, _MOST_SHARE)

    starts = {}
    for loudness, level in _STARTS:
        # With a minimum rate for the PU, the PBS must send on every subcarrier.
        pbs_share = _MOST_SHARE / count if aim.min_rates[PU] > 0 else loudness * high_share
        cbs_share = low_share if level == Level.LOW else high_share
        wanted = _Shares(pbs_share, cbs_share, _NOISE_SHARES[level])
        starts[_unless_fixed(space, wanted)] = level
    if space.is_free[CBS] and not aim.must_send:
        wanted = _Shares(_MOST_SHARE, _MOST_SHARE, _NOISE_SHARES[Level.WHOLE])
        starts[_unless_fixed(space, wanted)] = Level.WHOLE
    return starts


def _colluding_eds(space: Space) -> Complex:
    """The link (I, station, rows, M) to one ED that has the antennas of all K EDs.

    Its Gram matrix is the mean over the samples. A QR factorisation keeps at most M rows.
    """
    eds = space.span.eds
    rows = np.linalg.qr(eds.reshape(*eds.shape[:2], -1, space.span_size), mode="r")
    return rows * np.sqrt(space.eavesdroppers / eds.shape[2])


def _primary_beam(space: Space, eds: Complex, power_w: Real) -> Complex:
    """The PBS's beam (starts, I, 1, M) for its powers (starts,). The beam avoids the EDs.

    A PBS with free powers may jam, so its beam also avoids the CUs.
    """
    users = space.span.users[:, PBS]
    weight_of_cus = 1.0 if space.is_free[PBS] else 0.0
    avoided = np.concatenate([eds[:, PBS], weight_of_cus * users[:, ALL_CUS]], axis=1)
    return Wiretap.between(users[:, PU], avoided).beam(power_w[:, None])[:, :, None]


def _signal_beams(space: Space, eds: Complex, power_w: Real) -> Complex:
    """The CUs' beams (starts, I, U r, M) for the CBS's powers (starts,). A stream has norm one.

    A stream goes to one direction that its user hears, as if that direction were a user with one
    antenna. The stream avoids the EDs, and all other directions that the users hear.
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
    """The beam of the AN (starts, I, streams, M), for the CUs' signals (starts, I, U r, M).

    Its streams are the strongest eigenvectors of a matrix that weighs each direction.
    """
    if space.fixed_noise is not None:
        return np.tile(space.fixed_noise, (len(signals), 1, 1, 1))
    allowed = space.allowed[:, -1]  # The noise is the last group of streams.
    heard, identity = gram(eds[:, CBS]), np.eye(space.span_size)
    to_cus = projector(space.span.users[:, CBS, ALL_CUS])
    damped = allowed @ (identity - (1 - _TOWARDS_THE_CUS) * to_cus)
    leak = gram(unit_as_a_whole(signals.conj() @ heard))
    weights = unit_as_a_whole(heard) + _LEAK_WEIGHT * leak + _LEAST_WEIGHT * identity
    values, vectors = np.linalg.eigh(damped @ weights @ adjoint(damped))
    # The fourth root leaves the weaker streams enough power to grow from.
    vectors *= np.where(values > ROUNDING, values, 0)[..., None, :] ** 0.25
    strongest = vectors[..., ::-1][..., : space.noise_streams]
    return (allowed @ strongest).swapaxes(2, 3)


def _first_beams(space: Space, pbs_w: Real, cbs_w: Real) -> Complex:
    """Every stream's beam (starts, I, stream, M), for the two stations' powers (starts,)."""
    if space.held_streams is not None:
        return np.tile(space.held_streams, (len(cbs_w), 1, 1, 1))
    eds = _colluding_eds(space)
    primary = _primary_beam(space, eds, pbs_w)
    signals = _signal_beams(space, eds, cbs_w)
    return np.concatenate([primary, signals, _noise_beam(space, eds, signals)], axis=2)


def _closed_form_points(space: Space, shares: Real) -> Real:
    """Starts that serve all users, for the `shares` (starts, 3). The axes are (I, starts, size)."""
    pbs_w, cbs_w = (space.budgets_w * shares[:, [PBS, CBS]]).T
    beams = _first_beams(space, pbs_w, cbs_w)
    beams[pbs_w == 0, :, PU] = 0
    logits = np.repeat(np.maximum(logit(shares), OFF)[:, None], space.subcarriers, axis=1)
    has_noise = beams[:, :, space.signals.stop :].any(axis=(2, 3))
    logits[~has_noise, NOISE] = OFF
    return space.points(logits.swapaxes(0, 1), beams.swapaxes(0, 1))


def _random_users(space: Space, starts: int, rng: np.random.Generator) -> np.ndarray:
    """Whom each start serves, axes (I, starts, U): about as many as the CBS can keep apart."""
    users, shape = space.cognitive_users, (space.subcarriers, starts)
    if space.aim.min_rates[CU] > 0:
        return np.ones((*shape, users), bool)
    kept_apart = max(space.cbs_antennas // space.user_streams, 1)
    most = min(kept_apart + 1, users)
    fewest = max(most - 2, 1)
    counts = rng.integers(fewest, most, (*shape, 1), endpoint=True)
    places = rng.random((*shape, users)).argsort(axis=2)  # The users stand in a random order.
    return places < counts


def _with_random_signals(space: Space, points: Real) -> Real:
    """The `points` with random beams for random sets of users.

    The closed form avoids the EDs. A random start can also find signals that mask each other at
    the EDs.
    """
    rng = np.random.default_rng(0)  # A fixed seed, so that the same channels get the same answer.
    beams = space.beams(points)
    draws = rng.standard_normal((*beams[:, :, space.signals].shape, 2)).view(complex)
    allowed = space.allowed[:, None, space.group_of[space.signals]]
    is_served = _random_users(space, points.shape[1], rng)
    is_sent = np.repeat(is_served, space.user_streams, axis=2)
    random_beams = unit((allowed @ draws)[..., 0])
    beams[:, :, space.signals] = np.where(is_sent[..., None], random_beams, 0)
    return space.points(points[..., :LOGITS], beams)


def closed_form_starts(space: Space) -> tuple[Real, np.ndarray]:
    """The starts (I, starts, size) that serve all users, and the `Level` of each."""
    starts = _shares(space)
    points = _closed_form_points(space, np.array(list(starts)))
    return points, np.array(list(starts.values()))


def first_points(space: Space) -> tuple[Real, np.ndarray]:
    """All starts (I, starts, size) and their levels. Several users or streams add random starts."""
    points, levels = closed_form_starts(space)
    if space.cognitive_users * space.user_streams == 1:
        return points, levels
    count = _RANDOM_STARTS_FOR_USERS if space.cognitive_users > 1 else _RANDOM_STARTS_FOR_ONE_USER
    # The random starts copy the powers of the first two high starts in turn. In those two, the PBS
    # is silent and loud.
    first_two_high = np.flatnonzero(levels == Level.HIGH)[:2]
    patterns = np.resize(first_two_high, count)
    random_points = _with_random_signals(space, points[:, patterns])
    return np.concatenate([points, random_points], axis=1), np.append(levels, levels[patterns])
