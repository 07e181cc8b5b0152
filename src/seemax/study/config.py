"""A whole study: the merged config, expanded into its figures."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from seemax.analysis.paper.claims import FIGURES
from seemax.bench import advice
from seemax.errors import InputError
from seemax.experiment.cases import Case, about_idle
from seemax.experiment.definition import Experiment
from seemax.experiment.locations import CONFIG
from seemax.experiment.method_entries import BUILT_IN
from seemax.packaged import BUNDLED
from seemax.settings.reading import spelling
from seemax.study.experiments import KEYS, read_experiment
from seemax.study.merging import Merged, merge
from seemax.study.resources import check_limits

_LONGEST_FILE_NAME_BYTES = 100


@dataclass(frozen=True)
class Study:
    figures: dict[str, Experiment]  # by path under figures/, without a suffix
    in_order: tuple[str, ...]  # those paths as the config lists them
    name: str  # of the file that has the experiments
    is_main: bool  # Its experiments come from the main config, and not from a --configfile.
    warnings: tuple[str, ...]
    merged: Merged = field(compare=False)  # what it was expanded from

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
    """`name` as one plain file name, which no shell, path or wildcard can read as more.

    It never begins with _, so no run can write to the repository's figures/_shipped/.
    """
    plain = re.sub(r"[^\w.-]+", "_", unicodedata.normalize("NFC", name)).strip("._-")
    return plain.encode()[:_LONGEST_FILE_NAME_BYTES].decode(errors="ignore") or "figure"


def _figures(merged: Merged) -> dict[str, Experiment]:
    typed, measures = merged.experiments, list(merged.measures.values())
    methods = BUILT_IN | {method.name: method for method in merged.methods.values()}
    # A study that reuses a name of the paper's must not overwrite that figure.
    clash_folder = f"{_file_name(merged.study_file.stem)}/" if merged.study_file else ""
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
    for key in sorted(typed, key=str):
        name, entry = str(key), typed[key]
        if not name.strip() or name.lstrip()[0] in "=+-@" or not name.isprintable():
            raise InputError(
                f"Rename the experiment {name!r}. A name is one line, and does not begin with "
                "=, +, - or @, which spreadsheets would read as a formula."
            )
        path = _file_name(name)
        if path.lower() in FIGURES:
            path = clash_folder + path
        for taken, other in figures.items():
            if taken.lower() == path.lower():
                raise InputError(f"'{name}' and '{other.name}' give one file name. Rename one.")
        try:
            figures[path] = read_experiment(
                name, entry, merged.settings, merged.chosen, methods, measures, merged.beside
            )
        except InputError as error:
            raise InputError(f"Experiment '{name}': {error}") from None
    drawn = {point.method.name for one in figures.values() for point in one.listed_points}
    names = tuple(name for name in methods if name in drawn)
    return {path: replace(one, studys_methods=names) for path, one in figures.items()}


def _study_name(path: Path) -> str:
    """The name of a study's file, with its folder, so that two files of one name stay apart."""
    folder = path.resolve().parent
    return _file_name(path.stem if folder == Path.cwd().resolve() else f"{folder.name}-{path.stem}")


def main_config() -> Path:
    """The working folder's config, or else the one that comes with seemax."""
    return CONFIG if CONFIG.is_file() else BUNDLED / CONFIG


def load_study(main: Path, files: Sequence[Path], overrides: Mapping[Any, Any]) -> Study:
    """The study that the `main` config, the study `files` and the command line describe."""
    merged = merge(main, files, overrides)
    figures = _figures(merged)
    cases = [point.case for figure in figures.values() for point in figure.points]
    check_limits(cases)
    listed = list(map(str, merged.experiments))
    in_order = sorted(figures, key=lambda path: listed.index(figures[path].name))
    warnings = [
        *merged.warnings,
        *advice.about_engine(case.asked for case in cases),
        *advice.about_the_search((case.asked for case in cases), merged.changed),
        *about_idle(dict.fromkeys(merged.changed), cases),
    ]
    return Study(
        figures=figures,
        in_order=tuple(in_order),
        name=_study_name(merged.study_file) if merged.study_file else "config",
        is_main=merged.study_file is None,
        warnings=tuple(warnings),
        merged=merged,
    )
