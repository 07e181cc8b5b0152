"""The settings that a file of drawn channels records.

A .mat file has them in the struct `settings`. Other files have them twice: as JSON in an attribute
or a comment, and in the array `recorded_settings`, which is called the member here.
"""

import json
import logging
import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from seemax.settings.declarations import ABOUT, SIZES, Scope, Settings
from seemax.settings.reading import read_values
from seemax.storage.variables import Contents, Variable
from seemax.user_code.conversion import as_numbers

# `to_record` adds these powers to the settings.
_DERIVED = ("noise_w", "pbs_budget_w", "cbs_budget_w", "circuit_w")
# The arrays show the sizes themselves. But a row of h_cc could be taken for another axis, so
# cu_antennas is kept.
_KEPT = [
    name for name, about in ABOUT.items() if about.scope is not Scope.JOBS and name not in SIZES
]
MEMBER = "recorded_settings"
_ROW_BYTES = 256  # Rows are padded to a multiple of this, so that files can be joined.


def to_record(settings: Settings) -> dict[str, Any]:
    """For a program that has no seemax: the settings, and the powers in watts that they give."""
    return vars(settings) | {
        "noise_w": settings.noise_w,
        "pbs_budget_w": settings.pbs_budget_w,
        "cbs_budget_w": settings.cbs_budget_w,
        "circuit_w": settings.power_model.circuit_w,
    }


def as_member(settings: Settings) -> np.ndarray:
    """The settings that differ from the defaults, as JSON in a row of bytes for each realisation.

    Unlike an attribute, an array survives a copy of a file's arrays, and a slice of their rows.
    It holds numbers, because text would trip a loop over the arrays.
    """
    changed = {
        name: value
        for name, value in vars(settings).items()
        if name in _KEPT and value != getattr(Settings, name)
    }
    text = json.dumps(changed).encode()
    padded = text.ljust(_ROW_BYTES * math.ceil(len(text) / _ROW_BYTES))
    row = np.frombuffer(padded, np.uint8)
    return np.broadcast_to(row, (settings.realisations, len(row)))


def _from_member(member: Any) -> tuple[dict[str, Any], list[str]]:
    """The settings that all rows share, and the names of the others. Joined files may differ."""
    try:
        rows = np.atleast_2d(as_numbers(member).real).astype(np.uint8)
        first, *others = (dict(json.loads(text)) for text in set(map(bytes, rows)))
    except (TypeError, ValueError):
        logging.getLogger("seemax").warning(
            f"{MEMBER} was changed, and cannot be read. Give the settings yourself, or copy that "
            "array as it is: only its rows, which are the realisations, may be sliced."
        )
        return {}, []
    common = {}
    for name, value in sorted(first.items()):
        if all(other.get(name) == value for other in others):
            common[name] = value
    all_names = set(first).union(*others)
    return common, sorted(all_names - set(common))


def is_part_of_a_record(variable: Variable) -> bool:
    """Whether this variable is the member, or a field of a .mat file's struct `settings`."""
    *structs, name = variable.keys
    if structs and structs[-1] == "settings":
        return name in ABOUT or name in _DERIVED
    return name == MEMBER


def _stored(contents: Contents) -> Mapping[str, Any]:
    """The settings in the attribute `settings`, or else those in a .mat file's struct."""
    with suppress(KeyError, TypeError, ValueError):
        return dict(json.loads(contents.attributes["settings"]))
    fields = {}
    for variable in filter(is_part_of_a_record, contents.variables):
        if variable.keys[-1] != MEMBER:
            with suppress(TypeError, ValueError):
                fields[variable.keys[-1]] = np.asarray(variable.load()).item()
    return fields


def recorded_settings(contents: Contents) -> tuple[dict[str, Any], list[str]]:
    """The settings, and the names of those that differ between the realisations.

    A user's own struct named `settings` is passed over.
    """
    stored = _stored(contents)
    mixed: list[str] = []
    is_from_seemax = "format_version" in contents.attributes or {"seed", *_DERIVED} <= set(stored)
    if not is_from_seemax:
        member = next((one for one in contents.variables if one.keys[-1] == MEMBER), None)
        stored, mixed = _from_member(member.load()) if member else ({}, [])
    values = read_values({name: stored[name] for name in _KEPT if name in stored})
    return values, [name for name in mixed if name in _KEPT]
