"""A whole config: the main file, any files given with --configfile, and --config on top."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from seemax.errors import InputError
from seemax.study.cases import Case
from seemax.study.experiments import Experiment, read_experiment
from seemax.study.locations import CONFIG, PIPELINE
from seemax.study.reading import read_settings, with_known_keys
from seemax.study.resources import check_limits
from seemax.study.settings import ABOUT, Settings
from seemax.study.yaml_files import read_yaml

PAPER_FIGURES = ("fig2", "fig3", "fig4", "fig5", "fig6", "fig7", "optimality")


@dataclass(frozen=True)
class Study:
    figures: dict[str, Experiment]  # by path under figures/, without a suffix

    @property
    def cases(self) -> list[Case]:
        return [point.case for figure in self.figures.values() for point in figure.points]

    @cached_property
    def by_folder(self) -> dict[str, Case]:
        return {case.folder: case for case in self.cases}

    @cached_property
    def by_draw(self) -> dict[str, Case]:
        return {case.draw: case for case in self.cases}

    @property
    def tests_claims(self) -> bool:
        return any(figure.name in PAPER_FIGURES for figure in self.figures.values())


def _file_name(name: str) -> str:
    """`name` as one plain file name, which no shell, path or wildcard can read as more."""
    plain = re.sub(r"[^\w.-]+", "_", unicodedata.normalize("NFC", name)).strip("._-")
    return plain.encode()[:100].decode(errors="ignore") or "figure"


def _figures(typed: Any, settings: Settings, clash_folder: str) -> dict[str, Experiment]:
    if not isinstance(typed, Mapping) or not typed:
        raise InputError(
            "The config has no experiments. Add one, as in 'experiments: {a: {schemes: [eem]}}'."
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
            figures[path] = read_experiment(name, entry, settings)
        except InputError as error:
            raise InputError(f"Experiment '{name}': {error}") from None
    return figures


def main_config() -> Path:
    """The working folder's config, or else the one that comes with seemax."""
    return CONFIG if CONFIG.is_file() else PIPELINE / CONFIG


def load_study(main: Path, files: Sequence[Path], overrides: Mapping[Any, Any]) -> Study:
    """Later settings replace earlier ones, and later experiments replace all earlier ones."""
    settings, experiments, clash_folder = Settings(), None, ""
    for path, typed in [*((path, read_yaml(path)) for path in (main, *files)), (None, overrides)]:
        try:
            named = with_known_keys(typed, [*ABOUT, "experiments"], "setting")
            if "experiments" in named:
                experiments = named.pop("experiments")
                # A study that reuses a name of the paper's must not overwrite that figure.
                is_study = path and not path.samefile(main)
                clash_folder = f"{_file_name(path.stem)}/" if path and is_study else ""
            settings = read_settings(named, settings)
        except InputError as error:
            raise InputError(f"{path or 'config'}: {error}") from None
    study = Study(_figures(experiments, settings, clash_folder))
    check_limits(study.cases)
    return study
