"""Find the stored results that no given config needs."""

import re
from collections.abc import Iterable
from pathlib import Path

from seemax.experiment.locations import CHANNELS, MEASURED, SOLUTIONS
from seemax.storage.atomic import PARTIAL_SUFFIX
from seemax.study.config import Study

_PATTERN_BY_ROOT = {Path(CHANNELS): "*/*", Path(SOLUTIONS): "*/*/*", Path(MEASURED): "*/*/*"}
# Only names that the pipeline gives are touched, so a user's own files there are safe.
_OURS = re.compile(
    r"([a-z]+-)?i\d+-np\d+-nc\d+-ne\d+-[^/]+-[0-9a-f]{12}/"
    rf"(\d+-\d+\.h5|\.[0-9a-f]{{32}}{re.escape(PARTIAL_SUFFIX)})"
)


def unneeded(studies: Iterable[Study]) -> list[Path]:
    cases = [case for study in studies for case in study.cases]
    needed = {path for case in cases for path in case.channel_files() + case.result_files()}
    return sorted(
        path
        for root, pattern in _PATTERN_BY_ROOT.items()
        for path in root.glob(pattern)
        if _OURS.fullmatch(f"{path.parent.name}/{path.name}")
        and path.as_posix() not in needed
        and path.is_file()
        and path.resolve() == root.resolve() / path.relative_to(root)  # Not through a link.
    )


def delete(paths: Iterable[Path]) -> None:
    for path in paths:
        path.unlink()
        if not any(path.parent.iterdir()):
            path.parent.rmdir()
