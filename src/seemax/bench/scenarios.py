"""Channels from a user's own model: one function, called for each realisation."""

import hashlib
import logging
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from seemax.bench import advice
from seemax.errors import InputError, listed
from seemax.methods.own.calling import callable_of
from seemax.methods.own.link_reading import OF_A_CHANNEL_MODEL, LinkReader, check_names
from seemax.model import fading
from seemax.model.arrays import Complex
from seemax.model.links import DESIGN, LINKS
from seemax.settings.declarations import Settings
from seemax.settings.usage import scene_settings
from seemax.task import Scene, SettingsView
from seemax.user_code.finding import OwnFunction
from seemax.user_code.parts import read_parts

_DIGEST_CHARACTERS = 16  # 64 bits, so that two different realisations almost never agree


def _read(returned: Any, reader: LinkReader) -> dict[str, np.ndarray]:
    """Check what a channel model returned: the links, or else a design and its parts."""
    if not isinstance(returned, Mapping):
        raise InputError(f"It must return a dict of the six links, not {type(returned).__name__}.")
    if DESIGN in returned:
        return read_parts(returned)
    try:
        check_names(returned, OF_A_CHANNEL_MODEL)
    except InputError as error:
        raise InputError(f"{error} If it is a part for links, return a design too.") from None
    return reader.all_links(returned)


def check_suits(own: OwnFunction, block: Mapping[str, np.ndarray], has_links: bool) -> None:
    """A model returns a design if, and only if, its experiment has `links`."""
    if has_links and DESIGN not in block:
        raise InputError(
            f"With links, {own.name} must return the default design under the key 'design'."
        )
    if DESIGN in block and not has_links:
        raise InputError(
            f"{own.name} returns a design, so it needs a function that makes the links from it. "
            "Write channels: {function: FILE:NAME, links: FILE:NAME}."
        )


def _arguments(settings: Settings, realisation: int) -> tuple[Scene]:
    seed, scenario = settings.seed, settings.fading()
    scene = Scene(
        realisation=realisation,
        settings=SettingsView(scene_settings(settings)),
        rng=fading.generator(seed, realisation, "scene"),
        fading={link: fading.draw(link, seed, [realisation], scenario)[0] for link in LINKS},
    )
    return (scene,)


def check_same_variables(own: OwnFunction, rows: Sequence[Mapping[str, np.ndarray]]) -> None:
    """Check that all `rows`, each of one realisation, have the same names and shapes."""
    for row in rows:
        if differing := sorted(row.keys() ^ rows[0].keys()):
            raise InputError(
                f"{own.name} must return {listed(differing)} for every realisation, or for none."
            )
        for name, values in row.items():
            if values.shape != rows[0][name].shape:
                raise InputError(
                    f"{own.name} returns {name} with the shapes {rows[0][name].shape} and "
                    f"{values.shape}. Give it one shape in all realisations, filled with zeros."
                )


def _defining(arrays: Mapping[str, np.ndarray]) -> list[np.ndarray]:
    """The arrays that tell one realisation from another."""
    return [arrays[name] for name in (sorted(arrays) if DESIGN in arrays else LINKS)]


def _entries(arrays: Mapping[str, np.ndarray]) -> np.ndarray:
    return np.concatenate([values.ravel() for values in _defining(arrays)])


def fingerprints(block: Mapping[str, np.ndarray]) -> list[str]:
    """A short digest of each realisation's links or parts."""
    digests = []
    for arrays in zip(*_defining(block), strict=True):
        content = b"".join(values.tobytes() for values in arrays)
        digests.append(hashlib.sha256(content).hexdigest()[:_DIGEST_CHARACTERS])
    return digests


def draw_scenes(
    own: OwnFunction, settings: Settings, numbers: range, repeats_a_call: bool
) -> dict[str, np.ndarray]:
    """Every variable of the model for these realisations, with path loss."""
    read = partial(_read, reader=LinkReader(settings))
    warnings: list[str] = []
    with callable_of(own, ["scene"], warnings.append if repeats_a_call else None) as function:
        rows = [function.call(partial(_arguments, settings, k), k, read, _entries) for k in numbers]
    check_same_variables(own, rows)
    block = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    if DESIGN not in block:
        block = fading.complete(block, settings.seed, numbers, settings.fading())
        if numbers.start == 0:
            warnings += about_the_scale_of(block, settings)
    for warning in warnings:
        logging.getLogger("seemax").warning(f"{own.name}: {warning}")
    return block


def about_the_scale_of(links: Mapping[str, Complex], settings: Settings) -> Iterator[str]:
    """Warn if the strongest link's mean power gain is implausible."""
    strongest = max(np.mean(np.abs(links[link]) ** 2) for link in LINKS)
    if strongest != 0:
        yield from advice.about_scale(strongest, settings)
