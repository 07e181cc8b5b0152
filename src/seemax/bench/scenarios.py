"""Channels from a user's own model: one function, called for each realisation."""

import hashlib
import logging
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from seemax.bench import advice
from seemax.errors import InputError, suggest
from seemax.methods.own.calling import callable_of
from seemax.model import fading
from seemax.model.arrays import Complex
from seemax.model.links import CU_LINKS, LINKS, MEAN_GAINS, antenna_shape
from seemax.settings.declarations import Settings
from seemax.settings.usage import scene_settings
from seemax.task import Scene, SettingsView
from seemax.user_code.conversion import as_array
from seemax.user_code.finding import OwnFunction


def _array(name: str, value: Any, settings: Settings) -> Complex:
    """Axes of length one may be absent or surplus, and a single 0 is a blocked link."""
    values = as_array(name, value)
    if not np.isfinite(values).all():
        raise InputError(f"{name} has entries that are NaN or infinite. Is a distance 0?")
    if name in MEAN_GAINS:
        if (
            values.size not in (1, settings.eavesdroppers)
            or values.imag.any()
            or values.real.min() < 0
        ):
            raise InputError(
                f"{name} must be a power gain of at least 0, not in dB: one number, or one for "
                f"each of the {settings.eavesdroppers} eavesdroppers."
            )
        return np.resize(values, settings.eavesdroppers).astype(complex)
    shape = settings.subcarriers, *antenna_shape(name, settings.sizes())
    if values.size == 1 and not values.any():
        return np.zeros(shape, complex)
    if values.squeeze().shape != tuple(length for length in shape if length > 1):
        hint = ""
        if name in CU_LINKS and values.ndim > len(shape):
            hint = " For several rows, set cognitive_users and cu_antennas."
        raise InputError(
            f"{name} has shape {values.shape}, but must have shape {shape}, as in scene.fading. "
            f"The sizes come from the settings.{hint}"
        )
    return values.reshape(shape).astype(complex)


def _read(returned: Any, settings: Settings) -> dict[str, Complex]:
    if not isinstance(returned, Mapping):
        raise InputError(f"It must return a dict of the six links, not {type(returned).__name__}.")
    for key in returned:
        if key not in (*LINKS, *MEAN_GAINS):
            raise InputError(
                f"There is no link '{key}'. {suggest(str(key), (*LINKS, *MEAN_GAINS))}"
            )
    needed = LINKS if set(returned).isdisjoint(MEAN_GAINS) else (*LINKS, *MEAN_GAINS)
    returned = {**returned, **dict.fromkeys(settings.absent, 0)}
    if missing := [name for name in needed if name not in returned]:
        raise InputError(f"Missing: {', '.join(missing)}. Return each, with 0 for a blocked link.")
    return {name: _array(name, returned[name], settings) for name in needed}


def _scene(settings: Settings, realisation: int) -> Scene:
    seed, scenario = settings.seed, settings.fading()
    return Scene(
        realisation=realisation,
        settings=SettingsView(scene_settings(settings)),
        rng=fading.generator(seed, realisation, "scene"),
        fading={link: fading.draw(link, seed, [realisation], scenario)[0] for link in LINKS},
    )


def check_same_variables(own: OwnFunction, parts: Sequence[Mapping[str, Complex]]) -> None:
    if any(part.keys() != parts[0].keys() for part in parts):
        raise InputError(
            f"{own.name} must return the mean gains for every realisation, or for none."
        )


def _entries(links: Mapping[str, Complex]) -> Complex:
    return np.concatenate([links[link].ravel() for link in LINKS])


def fingerprints(block: Mapping[str, Complex]) -> list[str]:
    """A short digest of each realisation's links."""
    rows = zip(*(block[link] for link in LINKS), strict=True)
    return [hashlib.sha256(b"".join(h.tobytes() for h in row)).hexdigest()[:16] for row in rows]


def draw_scenes(
    own: OwnFunction, settings: Settings, numbers: range, repeats_a_call: bool
) -> dict[str, Complex]:
    """Every variable of the model for these realisations, with path loss."""
    is_first, read = numbers.start == 0, partial(_read, settings=settings)
    warnings: list[str] = []
    with callable_of(own, "scene", warnings.append if repeats_a_call else None) as function:
        rows = [function.call(partial(_scene, settings, k), k, read, _entries) for k in numbers]
    check_same_variables(own, rows)
    block = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    if is_first and (strongest := max(np.mean(np.abs(block[link]) ** 2) for link in LINKS)):
        warnings += advice.about_scale(strongest, settings)
    for warning in warnings:
        logging.getLogger("seemax").warning(f"{own.name}: {warning}")
    return fading.complete(block, settings.seed, numbers, settings.fading())
