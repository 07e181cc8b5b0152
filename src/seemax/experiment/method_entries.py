"""A config's named functions: methods, measures and channel models. A method may be built in."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from seemax.errors import InputError
from seemax.schemes import LISTED
from seemax.settings.declarations import ABOUT, Scope
from seemax.settings.reading import (
    as_list,
    as_mapping,
    as_option,
    as_text,
    read_values,
    scheme_name,
    spelling,
    with_known_keys,
)
from seemax.user_code.finding import FunctionFile, OwnFunction, find_function, parameters

_KEYS = ("function", "options", "files", "scheme", "set", "label")
SCENARIO = "channels"  # as in `channels.ed_x_m`, for the option of a channel model


class FunctionSource(NamedTuple):
    """Where a config says that a user's function is."""

    typed: str  # as FILE:NAME
    files: tuple[str, ...]  # the further files that the function reads
    beside: Path  # the config file's folder

    def find(self) -> FunctionFile:
        return find_function(self.typed, self.files, self.beside)


@dataclass(frozen=True)
class MethodEntry:
    """Anything that an experiment can list under `schemes`, or its channel model, or a measure."""

    name: str
    label: str
    scheme: str | None  # None for a user's function
    settings: dict[str, Any] = field(default_factory=dict)  # these win over the experiment's
    options: dict[str, Any] = field(default_factory=dict)
    source: FunctionSource | None = None  # None for a built-in scheme
    role: str = "Method"  # or "Measure" or SCENARIO, which serve all methods alike
    links_source: FunctionSource | None = None  # of a channel model's `links`

    @cached_property
    def function(self) -> FunctionFile | None:
        """The entry's function. Its files are looked for only when an experiment lists it."""
        try:
            return self.source.find() if self.source else None
        except InputError as error:
            where = SCENARIO if self.role == SCENARIO else f"{self.role} '{self.name}'"
            raise InputError(f"{where}: {error}") from None

    @cached_property
    def links(self) -> OwnFunction | None:
        """A channel model's `links`. It has no options: the model can hand them on as parts."""
        try:
            return OwnFunction(self.links_source.find(), {}) if self.links_source else None
        except InputError as error:
            raise InputError(f"links: {error}") from None

    def with_options(self, changed: Mapping[str, Any]) -> OwnFunction | None:
        return OwnFunction(self.function, self.options | dict(changed)) if self.function else None

    @cached_property
    def option_names(self) -> list[str]:
        named = parameters(self.function).options if self.function else []
        return list(dict.fromkeys([*self.options, *named]))

    def may_take(self, option: str) -> bool:
        if option in self.option_names:
            return True
        return self.function is not None and parameters(self.function).may_take_others


BUILT_IN = {name: MethodEntry(name, scheme.label, name) for name, scheme in LISTED.items()}


def _options(typed: Any) -> dict[str, Any]:
    options = as_option(as_mapping(typed, "options", "{margin: 0.1}"))
    try:
        return json.loads(json.dumps(options))  # As the job will get them.
    except (TypeError, ValueError):
        raise InputError("options may hold only numbers, text, lists and mappings.") from None


def _source(entry: Mapping[str, Any], beside: Path, key: str = "function") -> FunctionSource:
    files = tuple(map(str, as_list(entry["files"], "files"))) if entry.get("files") else ()
    return FunctionSource(str(entry[key]), files, beside)


def read_function(
    name: str, typed: Any, role: str, beside: Path, further_keys: Sequence[str]
) -> MethodEntry:
    """An entry that must be a user's function. Its options vary as a method's do."""
    typed = {"function": typed} if isinstance(typed, str) else typed
    mapping = as_mapping(typed, "It", "{function: FILE:NAME}")
    entry = with_known_keys(mapping, ("function", "options", "files", *further_keys), "key")
    if "function" not in entry:
        raise InputError("It needs 'function: FILE:NAME'.")
    label, options = as_text(entry.get("label"), "label"), _options(entry.get("options"))
    links = None if entry.get("links") is None else _source(entry, beside, "links")
    source = _source(entry, beside)
    return MethodEntry(
        name, label, scheme=None, options=options, source=source, role=role, links_source=links
    )


def read_scenario(typed: Any, beside: Path) -> MethodEntry | None:
    """An experiment's `channels`, if that is a function."""
    if not (isinstance(typed, Mapping) or re.search(r"\.py(:\s*\w+)?\s*$", str(typed))):
        return None
    try:
        return read_function(SCENARIO, typed, SCENARIO, beside, further_keys=["links"])
    except InputError as error:
        raise InputError(
            f"channels must be a file, or look like {{function: geometry.py:draw}}. {error}"
        ) from None


def _read_method(name: str, typed: Any, beside: Path) -> MethodEntry:
    if isinstance(typed, str):
        typed = {"function" if ":" in typed else "scheme": typed}
    entry = with_known_keys(as_mapping(typed, "It", "{function: mine.py:allocate}"), _KEYS, "key")
    settings = read_values(as_mapping(entry.get("set"), "set", "{engine: global}"))
    for key in settings:
        if ABOUT[key].scope is Scope.JOBS:
            raise InputError(f"{key} is the same for all methods. Set it in the experiment.")
    label = as_text(entry.get("label"), "label")
    if name in LISTED and not {"function", "scheme"} & set(entry):
        entry["scheme"] = name
    if ("function" in entry) == ("scheme" in entry):
        raise InputError("Give either 'function: FILE:NAME' or 'scheme: NAME'.")
    scheme = scheme_name(entry["scheme"]) if "scheme" in entry else None
    if name in LISTED and scheme != name:
        raise InputError("A built-in scheme has this name. Choose another.")
    if scheme:
        if entry.get("options") or entry.get("files"):
            raise InputError("options and files are for a function. A scheme takes set.")
        usual = LISTED[name].label if name == scheme else name
        return MethodEntry(name, label or usual, scheme, settings)
    source, options = _source(entry, beside), _options(entry.get("options"))
    return MethodEntry(
        name, label or name, scheme=None, settings=settings, options=options, source=source
    )


def read_methods(typed: Any, beside: Path) -> dict[str, MethodEntry]:
    """The entries under a config's `methods`, by the `spelling` of their names."""
    methods: dict[str, MethodEntry] = {}
    for key, entry in as_mapping(typed, "methods", "{mine: {function: mine.py:allocate}}").items():
        name = spelling(key) if spelling(key) in LISTED else str(key).strip()
        if not re.fullmatch(r"\w[\w .+-]{0,59}", name):
            raise InputError(
                f"Rename the method {name!r}: use up to 60 letters, digits, _ and -. Its label "
                "can be any text."
            )
        if spelling(name) in methods:
            raise InputError(f"The method '{name}' is given twice. Keep one.")
        try:
            methods[spelling(name)] = _read_method(name, entry, beside)
        except InputError as error:
            raise InputError(f"Method '{name}': {error}") from None
    return methods
