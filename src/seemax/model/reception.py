"""The secrecy rates on the full matrices, for any number of users, antennas and streams.

A message is the PU's signal or one CU's signal. One formula gives its rate at any receiver:

    log det(I + all that the receiver hears) - log det(I + all but that message).

At the message's own user that is (6) or (7), and at an eavesdropper it is (9) or (10).

The arrays may be NumPy's, PyTorch's or JAX's, so nothing is changed in place.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from seemax.model.arrays import CU, PU, Complex, Real, library_of, squares
from seemax.model.beams import Beams, at_eavesdroppers, columns, each_receiver, rows_of
from seemax.model.csi_error import EdSamples
from seemax.model.units import LN2


def _rate(heard: Complex, powers: Real, message: slice) -> Real:
    """The formula above, in nats: `heard` (..., antennas, S) and `powers` (..., 1, S) give (...).

    `message` picks its streams among the S. A stream y with the power p multiplies the determinant
    by 1 + p |y|^2, once the streams before it have been whitened away. So the message's streams go
    last, and their factors are the rate. Unlike two determinants, that loses no digits at a high
    or a low SNR.
    """
    xp, count = library_of(heard), heard.shape[-1]
    order = [*range(message.stop, count), *range(message.stop)]
    later = xp.concat([heard[..., message.stop :], heard[..., : message.stop]], axis=-1)
    rates = []
    for stream in order:
        first, later = later[..., :1], later[..., 1:]
        power = powers[..., stream : stream + 1]
        snr = power * xp.sum(squares(first), axis=-2, keepdims=True)
        if message.start <= stream < message.stop:
            rates.append(xp.log1p(snr[..., 0, 0]))
        if stream != order[-1]:  # Multiply the later streams by (I + p y y^H)^(-1/2).
            root = xp.sqrt(1 + snr)
            along = xp.sum(xp.conj(first) * later, axis=-2, keepdims=True)
            later = later - first * (along * (power / (root * (1 + root))))
    return sum(rates[1:], rates[0])


def share_allowed(interference: Real, limit: float) -> Real:
    """The share of the CBS's power that may stay, where it gives the PU this `interference`."""
    return limit / np.maximum(interference, limit)


@dataclass(frozen=True)
class Reception:
    """Each stream of the beams as each receiver hears it, over the noise amplitude.

    The last axis has all S streams: those of v_p, then of v_s, then of v_z.
    """

    at_pu: Complex  # (I, 1, 1, S)
    at_cus: Complex  # (I, U, N_U, S)
    at_eds: Complex  # (I, K, N_E, S). Samples of the EDs' links add a first axis, to the rates too.
    streams: tuple[int, ...]  # how many each of the three beams has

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
        """Where the PU's message stands among the S streams, or where each CU's does."""
        signal = self.streams_of(user)
        each = self.streams[user] // self.receivers(user).shape[1]
        return [slice(first, first + each) for first in range(signal.start, signal.stop, each)]

    def secrecy_by_stream(self, stream_powers: Real, user: int) -> Real:
        """The left side of C2 (PU) or C1 (CU) in (14), in bit/s/Hz.

        Each stream is sent with its own power: (I, S) gives (I, 1) for the PU, and (I, U) for the
        CUs. Each message is held against the eavesdropper that gets most of it.
        """
        xp, secrecy_rates = library_of(self.at_eds), []
        for number, message in enumerate(self.messages(user)):
            rate = _rate(self.receivers(user)[:, number], stream_powers[:, None], message)
            leakages = _rate(self.at_eds, stream_powers[:, None, None], message)
            secrecy_rates.append(rate / LN2 - xp.max(leakages, axis=-1) / LN2)
        return xp.stack(secrecy_rates, axis=-1)

    def by_stream(self, powers: Real) -> Real:
        """The powers (I, 3) of the beams, repeated for each of their streams: axes (I, S)."""
        return np.repeat(powers, self.streams, axis=1)

    def secrecy(self, powers: Real, user: int) -> Real:
        """As `secrecy_by_stream`, for beams of norm one with the powers (I, 3) in watts."""
        return self.secrecy_by_stream(self.by_stream(powers), user)

    def mean_secrecy(self, powers: Real, user: int) -> Real:
        """As `secrecy`, but averaged over the samples, if there are any."""
        return mean_over_samples(self.secrecy(powers, user))

    def gains(self, heard: Complex, transmission: int) -> Real:
        """The power gain of one of (p, s, z) at each of these receivers, axes (I, receivers)."""
        return squares(heard[..., self.streams_of(transmission)]).sum(axis=(-2, -1))

    def own_gains(self, user: int) -> Real:
        """The power gain of each message at its own user, axes (I, 1) or (I, U)."""
        heard, messages = self.receivers(user), enumerate(self.messages(user))
        gains = [squares(heard[:, k, :, message]).sum(axis=(1, 2)) for k, message in messages]
        return np.stack(gains, axis=1)

    def interference(self, stream_powers: Real) -> Real:
        """What the PU hears of the CBS, over the noise: (I, S) gives (I,)."""
        heard = squares(self.at_pu[:, 0, 0]) * stream_powers
        return heard[:, self.streams_of(CU).start :].sum(axis=1)


def mean_over_samples(rates: Real) -> Real:
    """Rates (samples, I, U) give (I, U). Those without an axis of samples stay as they are."""
    return rates.mean(axis=0) if rates.ndim == 3 else rates


def without_lone_user(values: Real) -> Real:
    """Users see a last axis U only where there are several cognitive users."""
    return values[..., 0] if values.shape[-1] == 1 else values
