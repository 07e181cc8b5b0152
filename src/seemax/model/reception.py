"""The secrecy rates on the full matrices, for any number of users, antennas and streams.

A message is the PU's signal or one CU's signal. One formula gives its rate at any receiver:

    log det(I + all that the receiver hears) - log det(I + all but that message).

At the message's own user, this rate is log2(1 + SINR) with the SINR of (6) or (7). At an
eavesdropper (ED), it is (9) or (10).

The arrays may be NumPy's, PyTorch's or JAX's, so nothing is changed in place. `xp` is the library
of the arrays.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from seemax.model.arrays import AN, CU, PU, Complex, Real, library_of, squares
from seemax.model.beams import Beams, at_eavesdroppers, columns, each_receiver, rows_of
from seemax.model.csi_error import EdSamples
from seemax.model.units import LN2


def _rate(heard: Complex, powers: Real, message: slice) -> Real:
    """The rate of a message at a receiver, in nats.

    `heard` (..., antennas, S) has the S streams as they arrive, and `powers` (..., 1, S) has their
    powers. `message` picks the message's streams among the S. The result has the axes (...).

    The determinant is built up one stream at a time. Take a stream y with the power p, and let M be
    the covariance of the streams after it. With W = (I + p y y^H)^(-1/2),

        det(I + p y y^H + M) = (1 + p |y|^2) det(I + W M W).

    So the stream gives one factor, and the later streams are multiplied by W, which whitens y away:

        W = I - p y y^H / (r (1 + r)),    with r = sqrt(1 + p |y|^2).

    The message's streams go last. The earlier factors are then the same in both determinants, and
    the rate is the logarithm of the message's own factors. No determinants are subtracted, so no
    digits are lost at a high or a low SNR.
    """
    xp, count = library_of(heard), heard.shape[-1]
    order = [*range(message.stop, count), *range(message.stop)]  # It ends with the message.
    later = xp.concat([heard[..., message.stop :], heard[..., : message.stop]], axis=-1)
    rates = []
    for stream in order:
        y, later = later[..., :1], later[..., 1:]
        power = powers[..., stream : stream + 1]
        snr = power * xp.sum(squares(y), axis=-2, keepdims=True)  # (..., 1, 1)
        if message.start <= stream < message.stop:
            rates.append(xp.log1p(snr[..., 0, 0]))
        if stream != order[-1]:
            root = xp.sqrt(1 + snr)
            along_y = xp.sum(xp.conj(y) * later, axis=-2, keepdims=True)
            later = later - y * (along_y * (power / (root * (1 + root))))  # W times `later`
    first_rate, *further_rates = rates
    return sum(further_rates, start=first_rate)


def share_allowed(interference: Real, limit: float) -> Real:
    """The factor of at most 1 that lowers the `interference` to the interference limit."""
    return limit / np.maximum(interference, limit)


@dataclass(frozen=True)
class Reception:
    """Each stream of the beams as each receiver hears it, over the noise amplitude.

    The last axis has all S streams: those of v_p, then of v_s, then of v_z.
    """

    at_pu: Complex  # (I, 1, 1, S)
    at_cus: Complex  # (I, U, N_U, S)
    at_eds: Complex  # (I, K, N_E, S). Samples add a first axis, here and in the rates.
    streams: tuple[int, ...]  # how many streams each of the three beams has

    @classmethod
    def of(
        cls,
        channels: Mapping[str, Complex],
        beams: Beams,
        sizes: Mapping[str, int],
        samples: EdSamples | None = None,
    ) -> Self:
        """`channels` holds one realisation, from `over_noise`."""
        xp = library_of(*beams)

        def at_users(from_pbs: Complex, from_cbs: Complex, count: int) -> Complex:
            pairs = zip((from_pbs, from_cbs, from_cbs), beams, strict=True)
            heard = [rows_of(link) @ columns(beam) for link, beam in pairs]
            return each_receiver(xp.concat(heard, axis=-1), count)

        at_eds = at_eavesdroppers(channels, beams, sizes["eavesdroppers"], samples)
        return cls(
            at_pu=at_users(channels["h_pp"], channels["h_cp"], 1),
            at_cus=at_users(channels["h_pc"], channels["h_cc"], sizes["cognitive_users"]),
            at_eds=xp.concat(at_eds, axis=-1),
            streams=tuple(heard.shape[-1] for heard in at_eds),
        )

    def receivers(self, user: int) -> Complex:
        """`at_pu` for PU, and `at_cus` for CU."""
        return self.at_pu if user == PU else self.at_cus

    def streams_of(self, transmission: int) -> slice:
        """Where the streams of one of (p, s, z) stand among the S."""
        first = sum(self.streams[:transmission])
        return slice(first, first + self.streams[transmission])

    def messages(self, user: int) -> list[slice]:
        """Where the PU's message, or each CU's message, stands among the S streams."""
        signal = self.streams_of(user)
        _, users, _, _ = self.receivers(user).shape
        streams_each = self.streams[user] // users
        firsts = range(signal.start, signal.stop, streams_each)
        return [slice(first, first + streams_each) for first in firsts]

    def secrecy_by_stream(self, stream_powers: Real, user: int) -> Real:
        """R_pp - R_pe for the PU, or R_cc - R_ce for each CU, in bit/s/Hz.

        These are the left sides of C2 and C1 in (14). Each stream is sent with its own power, and
        powers (I, S) give rates (I, 1) for the PU, or (I, U) for the CUs. For each message, the ED
        with the highest rate counts.
        """
        xp, secrecy_rates = library_of(self.at_eds), []
        for number, message in enumerate(self.messages(user)):
            at_its_user = self.receivers(user)[:, number]
            users_rate = _rate(at_its_user, stream_powers[:, None], message)  # (I,)
            eds_rates = _rate(self.at_eds, stream_powers[:, None, None], message)  # (I, K)
            secrecy_rates.append(users_rate / LN2 - xp.max(eds_rates, axis=-1) / LN2)
        return xp.stack(secrecy_rates, axis=-1)

    def by_stream(self, powers: Real) -> Real:
        """The powers (I, 3) of the beams, repeated for each of their streams: axes (I, S)."""
        return np.repeat(powers, self.streams, axis=1)

    def secrecy(self, powers: Real, user: int) -> Real:
        """The rates of `secrecy_by_stream`, for beams of norm one and powers (I, 3) in watts."""
        return self.secrecy_by_stream(self.by_stream(powers), user)

    def mean_secrecy(self, powers: Real, user: int) -> Real:
        """The rates of `secrecy`, averaged over the samples if there are any."""
        return mean_over_samples(self.secrecy(powers, user))

    def gains(self, heard: Complex, transmission: int) -> Real:
        """The power gain of p, s or z at each receiver in `heard`, axes (I, receivers)."""
        return squares(heard[..., self.streams_of(transmission)]).sum(axis=(-2, -1))

    def own_gains(self, user: int) -> Real:
        """The power gain of each message at its own user, axes (I, 1) or (I, U)."""
        gains = []
        for number, message in enumerate(self.messages(user)):
            at_its_user = self.receivers(user)[:, number, :, message]  # (I, antennas, streams)
            gains.append(squares(at_its_user).sum(axis=(1, 2)))
        return np.stack(gains, axis=1)

    def interference(self, stream_powers: Real) -> Real:
        """The power that the PU hears from the CBS, over the noise: (I, S) gives (I,)."""
        at_only_antenna = self.at_pu[:, 0, 0]  # There is one PU, with one antenna.
        heard = squares(at_only_antenna) * stream_powers
        cbs_streams = slice(self.streams_of(CU).start, self.streams_of(AN).stop)
        return heard[:, cbs_streams].sum(axis=1)


def mean_over_samples(rates: Real) -> Real:
    """Rates (samples, I, U) give (I, U). Rates without an axis of samples stay as they are."""
    return rates.mean(axis=0) if rates.ndim == 3 else rates


def without_lone_user(values: Real) -> Real:
    """Drop the last axis U if there is one cognitive user. The public API shows values so."""
    return values[..., 0] if values.shape[-1] == 1 else values
