"""The settings that a file of drawn channels records."""

import json
import logging
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from seemax.settings.declarations import ABOUT, SIZES, Scope, Settings
from seemax.settings.reading import read_values
from seemax.storage.variables import Contents, Variable
from seemax.user_code.conversion import as_numbers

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
    derived = settings.noise_w, settings.pbs_budget_w, settings.cbs_budget_w
    return vars(settings) | dict(
        zip(_DERIVED, (*derived, settings.power_model.circuit_w), strict=True)
    )


def as_member(settings: Settings) -> np.ndarray:
    """The settings that are not the paper's as JSON, in a row of bytes for each realisation.

    Unlike an attribute, an array survives a copy of a file's arrays, and a slice of their rows.
    It holds numbers, because text would trip a loop over the arrays.
    """
    changed = {k: v for k, v in vars(settings).items() if k in _KEPT and v != getattr(Settings, k)}
    text = json.dumps(changed).encode()
    row = np.frombuffer(text + b" " * (-len(text) % _ROW_BYTES), np.uint8)
    return np.broadcast_to(row, (settings.realisations, len(row)))


def _from_member(member: Any) -> tuple[dict[str, Any], list[str]]:
    """Of files that were joined, it takes the settings that all have in common."""
    try:
        rows = np.atleast_2d(as_numbers(member).real).astype(np.uint8)
        first, *others = (dict(json.loads(text)) for text in set(map(bytes, rows)))
    except (TypeError, ValueError):
        logging.getLogger("seemax").warning(
            f"{MEMBER} was changed, and cannot be read. Give the settings yourself, or copy that "
            "array as it is: only its rows, which are the realisations, may be sliced."
        )
        return {}, []
    common = {k: v for k, v in sorted(first.items()) if all(one.get(k) == v for one in others)}
    return common, sorted({name for one in (first, *others) for name in one} - set(common))


def is_part_of_a_record(variable: Variable) -> bool:
    is_in_a_struct = variable.keys[-2:-1] == ("settings",)
    return variable.keys[-1] in ((*ABOUT, *_DERIVED) if is_in_a_struct else (MEMBER,))


def _stored(contents: Contents) -> Mapping[str, Any]:
    """They are JSON in an attribute, or in MATLAB's files a struct."""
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
    if "format_version" not in contents.attributes and not {"seed", *_DERIVED} <= set(stored):
        member = next((one for one in contents.variables if one.keys[-1] == MEMBER), None)
        stored, mixed = _from_member(member.load()) if member else ({}, [])
    values = read_values({name: stored[name] for name in _KEPT if name in stored})
    return values, [name for name in mixed if name in _KEPT]
