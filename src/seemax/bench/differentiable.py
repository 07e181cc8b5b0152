"""The scorer's rates for a whole batch, in the library of the arrays that are given."""

from collections.abc import Mapping
from typing import Any

from array_api_compat import device

from seemax.bench.batch_reading import Tensors, batch_shape, is_traced, read_batch
from seemax.errors import InputError
from seemax.model.arrays import CU, library_of, squares
from seemax.model.beams import Beams
from seemax.model.links import EXTRA_POWER, LINKS, antenna_shape
from seemax.model.rates import over_noise
from seemax.model.reception import Reception, without_lone_user
from seemax.result import PRECODERS, blank_shape, check_streams


def _as_one_kind(arrays: Tensors) -> Tensors:
    """Make all arrays complex, and put them in one library.

    If some are PyTorch's or JAX's, those set the library, the precision and the device. Here and
    below, `xp` is that library, with the functions of the array API standard.
    """
    try:
        xp = library_of(*arrays.values())
    except TypeError:
        raise InputError("The arrays come from two libraries. Use one, beside NumPy.") from None
    leading = [array for array in arrays.values() if library_of(array) is xp]
    is_double = any(array.dtype in (xp.float64, xp.complex128) for array in leading)
    kind = xp.complex128 if is_double else xp.complex64
    return {
        name: xp.astype(array, kind, copy=False)
        if library_of(array) is xp
        else xp.asarray(array.copy(), dtype=kind, device=device(leading[0]))
        for name, array in arrays.items()
    }


class Transmitted:
    """A batch of precoders, sent over a batch of channels.

    `Reception` is written for one realisation. So the axes (R, I) are joined into one axis, as if
    there were R I subcarriers, and the rates are split again afterwards.
    """

    def __init__(self, channels: Any, precoders: Any, typed: Mapping[str, Any]) -> None:
        links, spent, self._settings = read_batch(channels, precoders, typed)
        self._shape, sizes = batch_shape(links, self._settings), self._settings.sizes()
        # Scaled first, because single precision would lose the squares of a link with path loss.
        self._given = _as_one_kind(over_noise(links, self._settings.noise_w) | spent)
        self._xp = library_of(self._given["h_cc"])
        flat = {name: self._link(name, antenna_shape(name, sizes)) for name in LINKS}
        self._sent = Beams(*(self._precoder(name, sizes) for name in PRECODERS))
        self._reception = Reception.of(flat, self._sent, sizes)

    def _filled(self, value: float, *shape: int) -> Any:
        like = self._given["h_cc"]
        return self._xp.full(shape, value, dtype=like.dtype, device=device(like))

    def _array(self, name: str, last_axes: tuple[int, ...]) -> Any:
        """The given array. If it was left out, zeros with the axes (R, I, *last_axes)."""
        values = self._given.get(name)
        if values is None:
            return self._filled(0, *self._shape, *last_axes)
        if values.ndim == 0 and is_traced(values):  # Only a 0 is allowed, and any other gives NaN.
            zeros = self._filled(0, *self._shape, *last_axes)
            return self._xp.where(values == 0, zeros, self._xp.nan)
        return values

    def _link(self, name: str, antennas: tuple[int, ...]) -> Any:
        values, wanted = self._array(name, antennas), (*self._shape, *antennas)
        if tuple(values.shape) != wanted or 0 in wanted:
            raise InputError(
                f"{name} has shape {tuple(values.shape)}, but must have shape {wanted}."
            )
        return values.reshape(-1, *antennas)

    def _precoder(self, name: str, sizes: Mapping[str, int]) -> Any:
        """The precoder of this `name`, with the axes (R I, N, streams)."""
        _, antennas, *least_streams = blank_shape(name, sizes)
        values = self._array(name, (antennas, *least_streams))
        shape, wanted = tuple(values.shape), (*self._shape, antennas)
        if wanted not in (shape, shape[:-1]) or 0 in shape:
            raise InputError(
                f"{name} has shape {shape}, but must have shape {wanted}, and perhaps a last axis "
                "of streams."
            )
        streams = 1 if shape == wanted else shape[-1]
        check_streams(name, streams, self._settings.cognitive_users)
        return values.reshape(-1, antennas, streams)

    def _rates_by_user(self, user: int) -> Any:
        """The secrecy rates, with the axes (R, I, 1) for the PU and (R, I, U) for the CUs."""
        # The precoders carry the powers, so each stream is sent with the power 1.
        shape = 1, sum(self._reception.streams)
        unit_powers = self._xp.real(self._filled(1, *shape))
        return self._reception.secrecy_by_stream(unit_powers, user).reshape(*self._shape, -1)

    def secrecy_rates(self, user: int) -> Any:
        """The left side of C2 (PU) or C1 (CU) in (14), in bit/s/Hz: axes (R, I) or (R, I, U)."""
        return without_lone_user(self._rates_by_user(user))

    def _extra_power_w(self) -> Any:
        """What a design consumes: one number, or one for each realisation."""
        if EXTRA_POWER not in self._given:
            return 0
        values, wanted = self._given[EXTRA_POWER], self._shape[:-1]
        if tuple(values.shape) not in ((), wanted):
            raise InputError(
                f"{EXTRA_POWER} has shape {tuple(values.shape)}, but must be one number or have "
                f"shape {wanted}."
            )
        return self._xp.real(values)

    def see(self) -> Any:
        """The SEE (13) in bit/Hz/J, with the axes (R,): sum of max(rate, 0) / consumed power."""
        xp, rates = self._xp, self._rates_by_user(CU)
        # Unlike a plain 0, the product keeps a rate that is NaN.
        secrecy_rate = xp.sum(xp.where(rates > 0, rates, 0 * rates), axis=(-2, -1))
        radiated_w = self._power_w(self._sent.v_s) + self._power_w(self._sent.v_z)
        consumed_w = self._settings.power_model.consumed_w(radiated_w) + self._extra_power_w()
        return secrecy_rate / consumed_w

    def _power_w(self, precoder: Any) -> Any:
        """The power of a precoder on all subcarriers together, with the axes (R,)."""
        by_realisation = squares(precoder).reshape(*self._shape[:-1], -1)
        return self._xp.sum(by_realisation, axis=-1)
