"""What a point of the search means, and which directions its beams may take."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from seemax.methods.ed_samples import training_samples
from seemax.methods.knowledge import Knowledge
from seemax.methods.posing import Aim, aim_of, uncertainty
from seemax.methods.search.beam_algebra import gram, projector, unit_as_a_whole
from seemax.methods.search.lagrangian import LOGITS, NOISE
from seemax.methods.search.secrecy_objective import RateTerms
from seemax.methods.span import Span
from seemax.model.arrays import (
    ALL_CUS,
    AN,
    CBS,
    CU,
    FIRST_ANTENNA,
    PBS,
    PU,
    Complex,
    Real,
    adjoint,
    squares,
)
from seemax.model.beams import Beams, columns, each_receiver, strongest_directions, unit
from seemax.model.csi_error import EdSamples
from seemax.model.units import LN2
from seemax.schemes import Scheme

# A result has N_C - 1 streams of noise, with zeros for the streams that are not needed. The zeros
# stop at this many streams, or a result's size would grow as the square of the antennas.
_MOST_PADDED_STREAMS = 31
FIXED_SHARE = 0.5  # A fixed power is stored as this share of a made-up budget. Its logit is 0.
ONLY_RUN = 0  # The best points keep the axis of the runs, which then has just one entry.


class Freedom(NamedTuple):
    """What the search may do with the beams. It may always change the powers that are free."""

    noise_streams: int = 0  # how many streams of noise are searched
    noise_avoids: tuple[int, ...] = ()  # the rows of `Span.users` that must not hear the noise
    fixed_noise: Complex | None = None  # (I, N_C, streams): the only beam that the noise may have
    signal_in_users_span: bool = False  # The signal may take only directions that a user hears.
    held: Beams | None = None  # Each stream keeps its direction in these, and only its power moves.

    @property
    def forbids_directions(self) -> bool:
        return bool(self.noise_avoids or self.signal_in_users_span or self.held)


def useful_noise_streams(known: Knowledge, scheme: Scheme) -> int:
    """How many streams of noise the search needs."""
    if not scheme.artificial_noise:
        return 0
    settings = known.settings
    most = max(settings.cbs_antennas - 1, 1)  # Some direction must be left to the signals.
    if uncertainty(known, scheme) > 0:
        return most
    # A known ED has one best filter for each stream of a signal, and only the filters need jamming.
    signal_streams = 1 + settings.cu_rows
    filters_of_one_ed = min(signal_streams, max(settings.ed_antennas, 2))
    return min(most, filters_of_one_ed * settings.eavesdroppers)


def with_padded_noise(beams: Beams, wanted: int, least: int = 1) -> Beams:
    """Add streams of zeros to v_z, so that its shape is the same in every realisation."""
    v_z = columns(beams.v_z)
    streams = max(min(wanted, _MOST_PADDED_STREAMS), least, v_z.shape[2])
    missing = streams - v_z.shape[2]
    return beams._replace(v_z=np.pad(v_z, ((0, 0), (0, 0), (0, missing))))


@dataclass(frozen=True)
class Space:
    """The problem that the search solves, and the steps between its points and their beams.

    `lagrangian` gives the layout of a point. Arrays of points have the axes (I, run, size). The
    streams stand in this order: the PU's stream, r streams for each CU, and the streams of noise.
    """

    span: Span
    aim: Aim
    cognitive_users: int
    eavesdroppers: int
    freedom: Freedom
    samples: EdSamples | None  # of the EDs' true channels; None if those channels are known

    @property
    def subcarriers(self) -> int:
        return len(self.span.users)

    @property
    def span_size(self) -> int:
        """M."""
        return self.span.users.shape[-1]

    @cached_property
    def users(self) -> Complex:
        """The links (I, station, 1 + U, N_U, M). The PU is first, with zeros for more antennas."""
        cus = each_receiver(self.span.users[:, :, ALL_CUS], self.cognitive_users)
        pu = np.zeros_like(cus[:, :, :1])
        pu[:, :, PU, FIRST_ANTENNA] = self.span.users[:, :, PU]
        return np.concatenate([pu, cus], axis=2)

    @cached_property
    def cu_gains(self) -> Real:
        """The power gain from the CBS to all CUs together, over the noise power: axes (I,)."""
        return squares(self.span.users[:, CBS, ALL_CUS]).sum(axis=(1, 2))

    @cached_property
    def cbs_antennas(self) -> int:
        return self.span.bases[CBS].shape[1]

    @cached_property
    def users_directions(self) -> Complex:
        """The CBS's links to each CU, as orthogonal rows: axes (I, U, directions, M)."""
        return strongest_directions(self.users[:, CBS, ALL_CUS])[:, :, : self.cbs_antennas]

    @cached_property
    def user_streams(self) -> int:
        """r. A user can tell no more streams apart than it has antennas, or than the CBS has."""
        if self.freedom.held:
            return columns(self.freedom.held.v_s).shape[2] // self.cognitive_users
        return self.users_directions.shape[2]

    @cached_property
    def signals(self) -> slice:
        """The places of the CUs' streams."""
        return slice(1, 1 + self.cognitive_users * self.user_streams)

    @cached_property
    def fixed_noise(self) -> Complex | None:
        """The fixed beam of the noise in the span, axes (I, streams, M).

        A QR factorisation reduces the beam to at most M streams that send the same covariance.
        """
        if self.freedom.fixed_noise is None:
            return None
        in_the_span = adjoint(self.span.bases[CBS]) @ self.freedom.fixed_noise
        return np.asarray(np.linalg.qr(in_the_span.swapaxes(1, 2), mode="r"))

    @cached_property
    def held_streams(self) -> Complex | None:
        """The held beams in the span, axes (I, stream, M). Each stream keeps its given length."""
        if self.freedom.held is None:
            return None
        bases = (self.span.bases[station] for station in (PBS, CBS, CBS))
        parts = [adjoint(b) @ columns(v) for b, v in zip(bases, self.freedom.held, strict=True)]
        return np.concatenate(parts, axis=2).swapaxes(1, 2)

    @cached_property
    def noise_streams(self) -> int:
        if self.fixed_noise is not None:
            return self.fixed_noise.shape[1]
        if self.freedom.held:
            return self.freedom.noise_streams
        # M streams can send any covariance.
        return min(self.freedom.noise_streams, self.span_size)

    @cached_property
    def message_of(self) -> np.ndarray:
        """For each stream: 0 for the PU's, 1 to U for the CUs', and U + 1 for the noise."""
        counts = [1, *[self.user_streams] * self.cognitive_users, self.noise_streams]
        return np.repeat(np.arange(len(counts)), counts)

    @cached_property
    def transmission_of(self) -> np.ndarray:
        """For each stream: PU, CU or AN, which is its place among the powers (p, s, z)."""
        is_noise = self.message_of > self.cognitive_users
        return np.where(is_noise, AN, np.minimum(self.message_of, CU))

    @cached_property
    def group_of(self) -> np.ndarray:
        """For each stream, its group. The streams of a group have the same allowed directions.

        A group is usually a message, or the noise. With held beams, each stream is its own group.
        """
        return np.arange(len(self.message_of)) if self.freedom.held else self.message_of

    @cached_property
    def first_of_group(self) -> np.ndarray:
        """The first stream of each group."""
        _, first_streams = np.unique(self.group_of, return_index=True)
        return first_streams

    @cached_property
    def allowed(self) -> Complex:
        """Projectors (I, group, M, M) on the directions that each group of streams may take."""
        if self.held_streams is not None:
            return gram(unit(self.held_streams).conj()[:, :, None])
        of_pbs, of_cbs = map(gram, self.span.bases)  # These exclude only the padding of the span.
        users = self.span.users[:, CBS]
        of_signals = projector(users) if self.freedom.signal_in_users_span else of_cbs
        of_noise = of_cbs - projector(users[:, list(self.freedom.noise_avoids)])
        by_transmission = np.stack([of_pbs, of_signals, of_noise], axis=1)
        return by_transmission[:, self.transmission_of[self.first_of_group]]

    @cached_property
    def is_free(self) -> np.ndarray:
        """For each of a point's three logits, whether the search may change it."""
        pbs_is_free, cbs_is_free = (fixed_w is None for fixed_w in self.aim.fixed_w)
        return np.array([pbs_is_free, cbs_is_free, cbs_is_free])

    @cached_property
    def budgets_w(self) -> Real:
        """For each station, the power of which a point gives a share."""
        budgets_w = np.array(self.aim.budgets_w, float)
        for station, fixed_w in enumerate(self.aim.fixed_w):
            if fixed_w is not None:
                budgets_w[station] = fixed_w / FIXED_SHARE
        return budgets_w

    def rate_terms(
        self, norm_order: int, penalty: float, smoothing: float, slack: float, lone_slack: float
    ) -> RateTerms:
        """The constants of the penalised rate. `RateTerms` describes the arguments."""
        min_rates_nats = LN2 * self.aim.min_rates[PU], LN2 * self.aim.min_rates[CU]
        return RateTerms(
            user_streams=self.user_streams,
            eavesdroppers=self.eavesdroppers,
            min_rates=min_rates_nats,
            interference_limit=float(self.aim.interference_limit),
            norm_order=norm_order,
            penalty=penalty,
            smoothing=smoothing,
            slack=slack,
            lone_slack=lone_slack,
        )

    def beams(self, points: Real) -> Complex:
        """The points' beams (I, run, stream, M). Each of the three transmissions has norm one."""
        entries = points[..., LOGITS:].copy().view(complex)
        beams = entries.reshape(*points.shape[:2], -1, self.span_size)
        parts = [slice(0, self.signals.start), self.signals]
        if self.fixed_noise is None:
            parts.append(slice(self.signals.stop, None))
        for part in parts:
            beams[:, :, part] = unit_as_a_whole(beams[:, :, part])
        return beams

    def points(self, logits: Real, beams: Complex) -> Real:
        """The points that have these logits (I, run, 3) and these beams (I, run, stream, M)."""
        entries = np.ascontiguousarray(beams).reshape(*beams.shape[:2], -1).view(float)
        return np.ascontiguousarray(np.concatenate([logits, entries], axis=-1))

    def powers_w(self, points: Real) -> Real:
        """The points' powers (p, s, z), axes (I, run, 3)."""
        pbs_w = self.budgets_w[PBS] * expit(points[..., PBS])
        cbs_w = self.budgets_w[CBS] * expit(points[..., CBS])
        signal_w, an_w = cbs_w * expit(-points[..., NOISE]), cbs_w * expit(points[..., NOISE])
        return np.stack([pbs_w, signal_w, an_w], axis=-1)

    def at_the_antennas(self, points: Real) -> Beams:
        """The only run's beams, taken from the span to the antennas: axes (I, N, streams)."""
        beams = self.beams(points)[:, ONLY_RUN]
        # Projecting once more removes what rounding left in the forbidden directions.
        for stream, group in enumerate(self.group_of):
            beams[:, stream] = (self.allowed[:, group] @ beams[:, stream, :, None])[..., 0]
        as_columns, bases = beams.swapaxes(1, 2), self.span.bases
        v_p = bases[PBS] @ as_columns[..., : self.signals.start]
        v_s = bases[CBS] @ as_columns[..., self.signals]
        v_z = bases[CBS] @ as_columns[..., self.signals.stop :]
        fixed_noise = self.freedom.fixed_noise
        return Beams(v_p, v_s, v_z if fixed_noise is None else fixed_noise)


def space_of(known: Knowledge, scheme: Scheme, freedom: Freedom | None = None) -> Space:
    """The space of one realisation. Without a `freedom`, every beam may take any direction."""
    settings, error = known.settings, uncertainty(known, scheme)
    if freedom is None:
        freedom = Freedom(useful_noise_streams(known, scheme))
    samples = training_samples(known, error) if error else None
    span = Span.of(known.normalised, settings.ed_antennas, samples, freedom.held)
    aim = aim_of(scheme, settings, known.power_model)
    return Space(span, aim, settings.cognitive_users, settings.eavesdroppers, freedom, samples)
