"""A whole config: the main file, any files given with --configfile, and --config on top."""

import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from seemax.bench import advice
from seemax.errors import InputError
from seemax.settings.declarations import ABOUT, Settings
from seemax.settings.reading import read_settings, spelling, with_known_keys
from seemax.settings.yaml_files import ORIGINAL, read_yaml
from seemax.study.cases import Case, about_idle
from seemax.study.columns import check_names_differ, read_measures
from seemax.study.experiments import KEYS, Experiment, read_experiment
from seemax.study.locations import BUNDLED, CONFIG
from seemax.study.method_entries import BUILT_IN, MethodEntry, read_methods
from seemax.study.resources import check_limits

PAPER_FIGURES = ("fig2", "fig3", "fig4", "fig5", "fig6", "fig7", "optimality")


@dataclass(frozen=True)
class Study:
    figures: dict[str, Experiment]  # by path under figures/, without a suffix
    in_order: tuple[str, ...]  # those paths as the config lists them
    name: str  # of the file that has the experiments
    is_main: bool  # its experiments are those of the main config, not of a --configfile
    warnings: tuple[str, ...]

    @property
    def cases(self) -> list[Case]:
        return [point.case for figure in self.figures.values() for point in figure.points]

    @cached_property
    def by_folder(self) -> dict[str, Case]:
        return {case.folder: case for case in self.cases}

    @cached_property
    def by_measure_folder(self) -> dict[str, Case]:
        return {folder: case for case in self.cases for folder in case.measure_folders.values()}

    @cached_property
    def by_draw(self) -> dict[str, Case]:
        return {case.draw: case for case in self.cases}


def _file_name(name: str) -> str:
    """`name` as one plain file name, which no shell, path or wildcard can read as more."""
    plain = re.sub(r"[^\w.-]+", "_", unicodedata.normalize("NFC", name)).strip("._-")
    return plain.encode()[:100].decode(errors="ignore") or "figure"


def _figures(
    typed: Any,
    settings: Settings,
    chosen: Collection[str],
    methods: dict[str, MethodEntry],
    measures: Sequence[MethodEntry],
    beside: Path,
    clash_folder: str,
) -> dict[str, Experiment]:
    if not isinstance(typed, Mapping) or not typed:
        raise InputError(
            "The config has no experiments. Add one, as in 'experiments: {a: {schemes: [eem]}}'."
        )
    for name, entry in typed.items():
        is_experiment = isinstance(entry, Mapping) and "schemes" in map(spelling, entry)
        if spelling(name) in KEYS and not is_experiment:
            raise InputError(
                f"'{name}' stands where an experiment's name belongs. Give the experiment a name, "
                f"and indent '{name}' further than that name."
            )
    figures: dict[str, Experiment] = {}
    for name, entry in sorted(((str(k), v) for k, v in typed.items()), key=lambda item: item[0]):
        if not name.strip() or name.lstrip()[0] in "=+-@" or not name.isprintable():
            raise InputError(
                f"Rename the experiment {name!r}. A name is one line, and does not begin with "
                "=, +, - or @, which spreadsheets would read as a formula."
            )
        path = _file_name(name)
        path = clash_folder + path if path.lower() in PAPER_FIGURES else path
        for taken, other in figures.items():
            if taken.lower() == path.lower():
                raise InputError(f"'{name}' and '{other.name}' give one file name. Rename one.")
        try:
            figures[path] = read_experiment(
                name, entry, settings, chosen, methods, measures, beside
            )
        except InputError as error:
            raise InputError(f"Experiment '{name}': {error}") from None
    drawn = {p.method.name for one in figures.values() for p in one.points if not p.is_reference}
    names = tuple(name for name in methods if name in drawn)
    return {path: replace(one, studys_methods=names) for path, one in figures.items()}


def _study_name(path: Path) -> str:
    """With its folder, so that two files of one name stay apart."""
    folder = path.resolve().parent
    return _file_name(path.stem if folder == Path.cwd().resolve() else f"{folder.name}-{path.stem}")


def main_config() -> Path:
    """The working folder's config, or else the one that comes with seemax."""
    return CONFIG if CONFIG.is_file() else BUNDLED / CONFIG


def _top_level(typed: Mapping[Any, Any]) -> dict[str, Any]:
    sections = ("experiments", "methods", "measures")
    for key, value in typed.items():
        inner = set(map(spelling, value)) if isinstance(value, Mapping) else set()
        if spelling(key) in KEYS:
            raise InputError(
                f"'{key}' belongs to an experiment. Indent it under the experiment's name, and "
                "that under 'experiments:'."
            )
        if inner & {"schemes", "sweep", "function"} and spelling(key) not in sections:
            section = sections["function" in inner]
            raise InputError(f"'{key}' is one of the {section}. Indent it under '{section}:'.")
    return with_known_keys(typed, [*ABOUT, *sections], "setting")


def _read(path: Path) -> tuple[Path, Mapping[Any, Any]]:
    typed = read_yaml(path)
    return _read(Path(typed[ORIGINAL])) if ORIGINAL in typed else (path, typed)


def load_study(main: Path, files: Sequence[Path], overrides: Mapping[Any, Any]) -> Study:
    """Later settings, methods and measures replace earlier ones, and experiments all others."""
    settings, experiments, changed = Settings(), None, []
    chosen: list[str] = []
    name = "config"
    methods: dict[str, MethodEntry] = {}
    measures: dict[str, MethodEntry] = {}
    for path, typed in [*map(_read, (main, *files)), (None, overrides)]:
        is_main, beside = not path or path.samefile(main), path.parent if path else Path()
        try:
            named = _top_level(typed)
            methods |= read_methods(named.pop("methods", None), beside)
            measures |= read_measures(named.pop("measures", None), beside)
            check_names_differ(measures.values(), methods)
            if "experiments" in named:
                # A study that reuses a name of the paper's must not overwrite that figure.
                clash_folder = f"{_file_name(path.stem)}/" if path and not is_main else ""
                experiments = named.pop("experiments"), beside, clash_folder
                name = _study_name(path) if path and not is_main else "config"
            settings = read_settings(named, settings)
            differs = [key for key in named if getattr(settings, key) != getattr(Settings, key)]
            changed += differs
            chosen += differs if path and is_main else named  # The main config lists the defaults.
        except InputError as error:
            raise InputError(f"{path or 'config'}: {error}") from None
    entries, beside, clash_folder = experiments or (None, Path(), "")
    known = BUILT_IN | {method.name: method for method in methods.values()}
    figures = _figures(
        entries, settings, chosen, known, list(measures.values()), beside, clash_folder
    )
    cases = [point.case for figure in figures.values() for point in figure.points]
    check_limits(cases)
    idle = about_idle(dict.fromkeys(changed), cases)
    listed = list(map(str, entries or ()))
    in_order = sorted(figures, key=lambda path: listed.index(figures[path].name))
    warnings = *advice.about_engine(case.asked for case in cases), *idle
    return Study(figures, tuple(in_order), name, not clash_folder, warnings)
