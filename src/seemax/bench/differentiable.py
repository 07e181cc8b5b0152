"""The scorer's rates for a whole batch, in the library of the arrays that are given."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from array_api_compat import device, is_array_api_obj

from seemax.errors import InputError, suggest
from seemax.model.arrays import CU, library_of, squares
from seemax.model.beams import Beams
from seemax.model.links import ED_LINKS, LINKS, antenna_shape
from seemax.model.rates import over_noise
from seemax.model.reception import Reception
from seemax.result import PRECODERS
from seemax.settings.declarations import Settings
from seemax.settings.reading import read_values, with_file_sizes
from seemax.storage import recorded
from seemax.user_code.conversion import as_array

_Arrays = dict[str, Any]


def _arrays(given: Mapping[str, Any], names: tuple[str, ...]) -> _Arrays:
    """Those that are there. None and a single 0 stand for zeros, and are left out."""
    arrays = {}
    for name in (name for name in names if given.get(name) is not None):
        values = given[name]
        if isinstance(values, list | tuple) and any(hasattr(v, "detach") for v in values):
            raise InputError(f"{name} is a list of tensors. Stack them, to keep the gradient.")
        values = values if is_array_api_obj(values) else as_array(name, values)
        if values.ndim > 0 or values != 0:
            arrays[name] = values
    return arrays


def _settings(channels: Mapping[str, Any], links: _Arrays, typed: Mapping[str, Any]) -> Settings:
    values = read_values(typed)
    values.pop("realisations", None)  # A batch may be any part of them.
    kept = recorded.from_member(channels[recorded.MEMBER]) if recorded.MEMBER in channels else {}
    settings = replace(Settings(), **read_values(kept) | values)
    if missing := [k for k in LINKS if channels.get(k) is None and k not in settings.absent]:
        raise InputError(
            f"Missing link: {', '.join(missing)}. Give each, with 0 for a blocked one. Without a "
            "primary network, set primary_network=False."
        )
    if "h_cc" not in links or links["h_cc"].ndim < 2:
        raise InputError("h_cc must have the axes (realisations, subcarriers, antennas).")

    def length(names: tuple[str, ...], axis: int, otherwise: int) -> int:
        shapes = [links[name].shape for name in names if name in links and links[name].ndim > 1]
        return shapes[0][axis] if shapes else otherwise

    sizes = {
        "subcarriers": links["h_cc"].shape[-2],
        "cbs_antennas": links["h_cc"].shape[-1],
        "pbs_antennas": length(("h_pp", "h_pc", "h_pe"), -1, settings.pbs_antennas),
        "ed_antennas": length(ED_LINKS[::-1], -2, settings.eavesdroppers * settings.ed_antennas),
    }
    return with_file_sizes(settings, sizes, values)


def _as_one_kind(arrays: _Arrays) -> _Arrays:
    """Complex, and in one library. PyTorch's or JAX's arrays set the precision and the device."""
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
    """Precoders over channels. The realisations and the subcarriers are held as one axis."""

    def __init__(self, channels: Any, precoders: Any, typed: Mapping[str, Any]) -> None:
        if not (isinstance(channels, Mapping) and isinstance(precoders, Mapping)):
            raise InputError('Give the channels and the precoders as dicts, such as {"w_s": w}.')
        for key in (key for key in precoders if key not in PRECODERS):
            raise InputError(f"There is no precoder '{key}'. {suggest(str(key), PRECODERS)}")
        links = _arrays(channels, LINKS)
        self._settings = settings = _settings(channels, links, typed)
        links = {name: h for name, h in links.items() if name not in settings.absent}
        self._shape = tuple(links["h_cc"].shape[:-1])
        # Scaled first, because single precision would lose the squares of a link with path loss.
        given = _as_one_kind(over_noise(links, settings.noise_w) | _arrays(precoders, PRECODERS))
        self._xp, sizes = library_of(given["h_cc"]), settings.sizes()
        flat = {name: self._flat(given, name, antenna_shape(name, sizes)) for name in LINKS}
        antennas = settings.pbs_antennas, settings.cbs_antennas, settings.cbs_antennas
        self._sent = Beams(
            *(self._flat(given, k, (n,)) for k, n in zip(PRECODERS, antennas, strict=True))
        )
        self._reception = Reception.of(flat, self._sent, settings.eavesdroppers)

    def _flat(self, given: _Arrays, name: str, antennas: tuple[int, ...]) -> Any:
        wanted, like = (*self._shape, *antennas), given["h_cc"]
        if name not in given:
            given[name] = self._xp.zeros(wanted, dtype=like.dtype, device=device(like))
        shape = tuple(given[name].shape)
        if wanted not in (shape, shape[:-1] if name in PRECODERS else shape) or 0 in shape:
            streams = ", and perhaps a last axis of streams" * (name in PRECODERS)
            raise InputError(f"{name} has shape {shape}, but must have shape {wanted}{streams}.")
        return given[name].reshape(-1, *shape[len(self._shape) :])

    def secrecy_rates(self, user: int) -> Any:
        """The left side of C2 (PU) or C1 (CU) in (14), in bit/s/Hz, with the axes (R, I)."""
        return self._reception.secrecy_as_sent(user).reshape(self._shape)

    def see(self) -> Any:
        """(13) in bit/Hz/J, with the axes (R,)."""
        xp, rates = self._xp, self.secrecy_rates(CU)
        each_w = (
            xp.sum(squares(w).reshape(*self._shape[:-1], -1), axis=-1) for w in self._sent[CU:]
        )
        total = xp.sum(xp.where(rates > 0, rates, 0 * rates), axis=-1)
        return total / self._settings.power_model.consumed_w(sum(each_w))
