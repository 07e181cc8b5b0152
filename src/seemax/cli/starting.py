"""`seemax init`: copy the paper's config, or an example, into the working folder."""

import os
from pathlib import Path

from seemax.errors import InputError, listed
from seemax.experiment.locations import CONFIG
from seemax.experiment.method_entries import read_scenario
from seemax.packaged import BUNDLED
from seemax.settings.reading import choose
from seemax.storage.atomic import write_bytes
from seemax.study.merging import merge

_EXAMPLES = BUNDLED / "examples"
# An example is a study or a MATLAB script. The command that runs each:
_COMMANDS = {".yaml": "seemax run", ".m": "octave"}


def _examples() -> dict[str, Path]:
    return {path.stem: path for path in sorted(_EXAMPLES.iterdir()) if path.suffix in _COMMANDS}


def list_of_examples() -> str:
    """Each example's name, and the comment in its first line."""
    lines = ["examples:"]
    for name, path in _examples().items():
        first_line = path.read_text(encoding="utf-8").splitlines()[0]
        lines.append(f"  {name:<12}{first_line.lstrip('#% ')}")
    return "\n".join(lines)


def _functions_of(study: Path) -> list[Path]:
    """The files of the study's methods, measures and channel models."""
    merged = merge(study, [], {})
    models = [read_scenario(one.get("channels"), _EXAMPLES) for one in merged.experiments.values()]
    entries = [*merged.methods.values(), *merged.measures.values(), *models]
    files = set()
    for entry in filter(None, entries):
        for source in filter(None, (entry.source, entry.links_source)):
            file, _, _function = source.typed.rpartition(":")
            files.add(file)
    return [_EXAMPLES / file for file in sorted(files)]


def _is_a_copy(target: Path, source: Path) -> bool:
    return target.is_file() and target.read_bytes() == source.read_bytes()


def _copy(sources: dict[Path, Path]) -> None:
    """Copy each source to its target, which is its key. If any target exists, write nothing."""
    if taken := [str(target) for target in sources if os.path.lexists(target)]:
        verb, pronoun = ("exists", "it") if len(taken) == 1 else ("exist", "them")
        raise InputError(
            f"{listed(taken)} {verb} already. Edit {pronoun}, or move {pronoun} away and try again."
        )
    for target, source in sources.items():
        write_bytes(target, source.read_bytes())


def init(name: str | None) -> str:
    """Copy the example `name`, or the paper's config for None. Return what to tell the user."""
    if name is None:
        _copy({CONFIG: BUNDLED / CONFIG})
        return f"Wrote {CONFIG}. Edit it, then: seemax run"
    example = _examples()[choose(name, _examples(), "example")]
    functions = _functions_of(example) if example.suffix == ".yaml" else []
    # Two examples may share a function, so one that is already here unchanged is no obstacle.
    needed = [example, *(file for file in functions if not _is_a_copy(Path(file.name), file))]
    _copy({Path(file.name): file for file in needed})
    written = listed([file.name for file in needed])
    return f"Wrote {written}. To run the example: {_COMMANDS[example.suffix]} {example.name}"
