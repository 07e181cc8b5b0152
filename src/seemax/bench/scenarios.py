"""Channels from a user's own model: one function, called for each realisation."""

import hashlib
import logging
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from seemax.bench import advice
from seemax.errors import InputError, listed
from seemax.methods.own.calling import callable_of
from seemax.methods.own.link_reading import OF_A_CHANNEL_MODEL, LinkReader, check_names
from seemax.model import fading
from seemax.model.arrays import Complex
from seemax.model.links import LINKS
from seemax.settings.declarations import Settings
from seemax.settings.usage import scene_settings
from seemax.task import Scene, SettingsView
from seemax.user_code.finding import OwnFunction


def _read(returned: Any, reader: LinkReader) -> dict[str, Complex]:
    if not isinstance(returned, Mapping):
        raise InputError(f"It must return a dict of the six links, not {type(returned).__name__}.")
    check_names(returned, OF_A_CHANNEL_MODEL)
    return reader.all_links(returned)


def _scene(settings: Settings, realisation: int) -> Scene:
    seed, scenario = settings.seed, settings.fading()
    return Scene(
        realisation=realisation,
        settings=SettingsView(scene_settings(settings)),
        rng=fading.generator(seed, realisation, "scene"),
        fading={link: fading.draw(link, seed, [realisation], scenario)[0] for link in LINKS},
    )


def check_same_variables(own: OwnFunction, groups: Sequence[Mapping[str, Complex]]) -> None:
    for group in groups:
        if differing := sorted(group.keys() ^ groups[0].keys()):
            raise InputError(
                f"{own.name} must return {listed(differing)} for every realisation, or for none."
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
    is_first, read = numbers.start == 0, partial(_read, reader=LinkReader(settings))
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
