"""The merged study as one YAML file, with which someone else can repeat a run."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from seemax.experiment.method_entries import MethodEntry, read_scenario
from seemax.packaged import BUNDLED, or_packaged
from seemax.settings.reading import as_option, spelling
from seemax.settings.yaml_files import Unquoted, as_yaml_text
from seemax.study.channel_sources import BROUGHT_BY_A_FILE
from seemax.study.config import Study
from seemax.study.merging import STANDALONE
from seemax.user_code.finding import locate


def _portable(path: Path) -> str:
    """The path from the working folder, if that leads to the same file. Otherwise the whole one."""
    if not path.is_absolute():
        return path.as_posix()
    whole = Path(os.path.normpath(path))
    for root in (Path.cwd(), BUNDLED):
        for spelt in (whole, path.resolve()):
            if spelt.is_relative_to(root):
                short = spelt.relative_to(root)
                found = or_packaged(short)
                if found.exists() and found.samefile(path):
                    return short.as_posix()
    return path.as_posix()


def _entry(entry: MethodEntry) -> dict[str, Any]:
    """A method, a measure or a channel model, as a config has it."""
    keys: dict[str, Any] = {"scheme": entry.scheme}
    if entry.source:
        assert entry.function is not None
        keys["function"] = f"{_portable(Path(entry.function.path))}:{entry.function.name}"
        if entry.links:
            keys["links"] = f"{_portable(Path(entry.links.file.path))}:{entry.links.file.name}"
        keys["files"] = [
            _portable(locate(file, entry.source.beside)) for file in entry.source.files
        ]
    keys |= {"options": entry.options, "set": entry.settings, "label": entry.label}
    return {key: value for key, value in keys.items() if value}


def _experiment(typed: Mapping[Any, Any], beside: Path) -> dict[str, Any]:
    keys = {spelling(key): value for key, value in typed.items()}
    if scenario := read_scenario(keys.get("channels"), beside):
        keys["channels"] = _entry(scenario)
    elif keys.get("channels") is not None:
        keys["channels"] = _portable(locate(keys["channels"], beside))
    return keys


def _settings(study: Study) -> dict[str, Any]:
    """All the study's settings, except those that a channel file is left to decide."""
    merged = study.merged
    has_a_file = any(case.file for case in study.cases)
    left_open = set(BROUGHT_BY_A_FILE) - set(merged.chosen) if has_a_file else set()
    return {name: value for name, value in vars(merged.settings).items() if name not in left_open}


def _as_typed(value: Any) -> Any:
    """Any value of a config, as the text and numbers that YAML can hold."""
    if hasattr(value, "tolist"):  # From NumPy, in the config of an enclosing workflow.
        value = value.tolist()
    if isinstance(value, Mapping):
        return {Unquoted(key): _as_typed(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_as_typed(item) for item in value]
    if value is None or type(value) in (Unquoted, bool, int, float):
        return value
    text = str(value)
    is_read_as_text = as_option(Unquoted(text)) == text  # "5" and "true" need their quotes.
    return Unquoted(text) if is_read_as_text else text


def needed_files(study: Study) -> list[str]:
    files = {file for case in study.cases for file in case.users_files}
    return sorted({_portable(Path(file)) for file in files})


def as_one_file(study: Study, version: str) -> str:
    merged = study.merged
    used = {point.method.name for figure in study.figures.values() for point in figure.points}
    sections = {
        "methods": {m.name: _entry(m) for m in merged.methods.values() if m.name in used},
        "measures": {m.name: _entry(m) for m in merged.measures.values()},
        "experiments": {
            name: _experiment(typed, merged.beside) for name, typed in merged.experiments.items()
        },
    }
    filled_sections = {name: entries for name, entries in sections.items() if entries}
    content = {STANDALONE: True} | _settings(study) | filled_sections
    comments = [
        f"The whole study of a run of seemax {version}. The next run writes this file again.",
        "To repeat the run, copy this file to a new folder, and there: seemax run study.yaml",
    ]
    if files := needed_files(study):
        comments.append("It needs these files, at these paths from that folder:")
        comments += (f"  {file}" for file in files)
    header = "".join(f"# {line}\n" for comment in comments for line in comment.splitlines())
    return header + as_yaml_text(_as_typed(content))
