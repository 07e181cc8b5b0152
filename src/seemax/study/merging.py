"""Merge the main config, any study files and the --set values, each on top of those before it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from seemax.errors import InputError, listed
from seemax.experiment.method_entries import MethodEntry, read_methods
from seemax.settings.declarations import ABOUT, Settings
from seemax.settings.reading import as_switch, read_settings, spelling, with_known_keys
from seemax.settings.yaml_files import ORIGINAL, read_yaml
from seemax.study.columns import check_names_differ, read_measures
from seemax.study.experiments import KEYS

SECTIONS = ("experiments", "methods", "measures")
# A study file with this key set to true is complete, so the main config is not read under it.
STANDALONE = "standalone"


@dataclass
class Merged:
    """The configs so far, each on top of those before it.

    A later setting, method or measure replaces the earlier one of its name. Later `experiments`
    replace all earlier experiments.
    """

    settings: Settings = field(default_factory=Settings)
    chosen: list[str] = field(default_factory=list)  # the settings that the user has set
    changed: list[str] = field(
        default_factory=list
    )  # the settings that were given another value than the default
    methods: dict[str, MethodEntry] = field(default_factory=dict)
    measures: dict[str, MethodEntry] = field(default_factory=dict)
    experiments: Any = None  # as they were typed
    beside: Path = Path()  # the folder of the file that has the experiments
    study_file: Path | None = None  # that file, unless it is the main config
    warnings: list[str] = field(default_factory=list)

    def _warn_of_dropping(self, later: Any, path: Path | None) -> None:
        """Warn if one study's experiments replace another's. The main config's are meant to go."""
        if self.study_file is None or not isinstance(self.experiments, Mapping):
            return
        kept = later if isinstance(later, Mapping) else {}
        if dropped := [str(name) for name in self.experiments if name not in kept]:
            source = path.name if path else "the command line"
            self.warnings.append(
                f"Not run: {listed(dropped)}, from {self.study_file.name}. The experiments of "
                f"{source} replace all earlier ones. Run each study by itself, or put their "
                "experiments in one file."
            )

    def add(self, typed: Mapping[Any, Any], path: Path | None, is_main: bool) -> None:
        """Lay one config on top. `path` is the file of `typed`, or None for the command line."""
        named = _top_level(typed)
        named.pop(STANDALONE, None)
        beside = path.parent if path else Path()
        self.methods |= read_methods(named.pop("methods", None), beside)
        self.measures |= read_measures(named.pop("measures", None), beside)
        check_names_differ(self.measures.values(), self.methods)
        if "experiments" in named:
            self._warn_of_dropping(named["experiments"], path)
            self.experiments, self.beside = named.pop("experiments"), beside
            self.study_file = None if is_main else path
        self.settings = read_settings(named, self.settings)
        changed = [key for key in named if getattr(self.settings, key) != getattr(Settings, key)]
        self.changed += changed
        self.chosen += changed if is_main else named  # The main config also lists the defaults.


def _top_level(typed: Mapping[Any, Any]) -> dict[str, Any]:
    for key, value in typed.items():
        inner = set(map(spelling, value)) if isinstance(value, Mapping) else set()
        if spelling(key) in KEYS:
            raise InputError(
                f"'{key}' belongs to an experiment. Indent it under the experiment's name, and "
                "that under 'experiments:'."
            )
        if inner & {"schemes", "sweep", "function"} and spelling(key) not in SECTIONS:
            section = "methods" if "function" in inner else "experiments"
            raise InputError(f"'{key}' is one of the {section}. Indent it under '{section}:'.")
    return with_known_keys(typed, [*ABOUT, *SECTIONS, STANDALONE], "setting")


def _read(path: Path) -> tuple[Path, Mapping[Any, Any]]:
    """A config's path and content. A stand-in from `seemax run` leads to its original."""
    typed = read_yaml(path)
    if ORIGINAL in typed:
        return _read(Path(typed[ORIGINAL]))
    return path, typed


def _is_standalone(typed: Mapping[Any, Any]) -> bool:
    values = (value for key, value in typed.items() if spelling(key) == STANDALONE)
    return any(as_switch(value, STANDALONE) for value in values)


def merge(main: Path, files: Sequence[Path], overrides: Mapping[Any, Any]) -> Merged:
    layers: list[tuple[Path | None, Mapping[Any, Any]]] = [*map(_read, files), (None, overrides)]
    if not any(_is_standalone(typed) for _, typed in layers):
        layers.insert(0, _read(main))
    merged = Merged()
    for path, typed in layers:
        try:
            merged.add(typed, path, is_main=path is not None and path.samefile(main))
        except InputError as error:
            raise InputError(f"{path or 'config'}: {error}") from None
    return merged
