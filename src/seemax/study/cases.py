"""A case is one scheme at one set of settings. Its path holds a digest of all that it depends on.

So an edit that matters leads to a new path, and one that does not leads to the old one. That
holds without Snakemake's own records, which miss some edits and do not travel with the results.
"""

import hashlib
import json
from dataclasses import asdict, dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from seemax.schemes import SCHEMES
from seemax.study.locations import CHANNELS, PACKAGE, SOLUTIONS
from seemax.study.settings import ENGINE_SETTINGS, Settings, Use, used_settings

_SOLVING_CODE = ("units.py", "model/*.py", "methods/*.py", "scoring.py", "solving.py")
_ENGINE_CODE = {"conic": "engines/conic/*.py", "global": "engines/certified/*.py"}


def digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:12]


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@cache
def code_digest(*patterns: str) -> str:
    """A digest of the package's files that match, whatever their line endings."""
    files = [path for pattern in patterns for path in sorted(PACKAGE.glob(pattern))]
    return digest([path.read_text(encoding="utf-8") for path in files])


def engine_digest(engine: str) -> str:
    return code_digest("engines/*.py", _ENGINE_CODE[engine])


@dataclass(frozen=True)
class ChannelFile:
    path: str
    axes: str | None
    sha256: str


@dataclass(frozen=True)
class Case:
    scheme: str
    settings: Settings
    file: ChannelFile | None = None

    @property
    def engine(self) -> str:
        return self.settings.engine if SCHEMES[self.scheme].optimises else "none"

    @cached_property
    def used_settings(self) -> dict[str, Any]:
        return used_settings(Use(SCHEMES[self.scheme], self.settings, bool(self.file)))

    @property
    def model_settings(self) -> dict[str, Any]:
        """The settings that define the problem, whatever the seed and the engine."""
        return {k: v for k, v in self.used_settings.items() if k not in ("seed", *ENGINE_SETTINGS)}

    @property
    def _sizes_label(self) -> str:
        return "i{}-np{}-nc{}-ne{}".format(*self.settings.sizes().values())

    @cached_property
    def draw(self) -> str:
        """The folder of this case's channels."""
        content: list[object] = [self.settings.fading(), code_digest("model/fading.py")]
        if self.file:
            content += [self.file.sha256, self.file.axes, code_digest("storage/channel_*.py")]
        origin = "file" if self.file else f"seed{self.settings.seed}"
        return f"{self._sizes_label}-{origin}-{digest(content)}"

    @cached_property
    def folder(self) -> str:
        """The folder of this case's solutions."""
        row = asdict(SCHEMES[self.scheme]) | {"label": None}
        content = [
            row,
            self.used_settings,
            self.draw,
            code_digest(*_SOLVING_CODE),
        ]
        if self.engine != "none":
            content.append(engine_digest(self.engine))
        label = f"{self.engine}-{self._sizes_label}-cbs{self.settings.cbs_power_dbm:g}"
        return f"{self.scheme}/{label}-{digest(content)}"

    @property
    def block_count(self) -> int:
        return -(-self.settings.realisations // self.settings.seeds_per_job)

    def blocks(self) -> list[str]:
        """`FIRST-LAST` for each job. More realisations change the last block only."""
        count, size = self.settings.realisations, self.settings.seeds_per_job
        return [f"{first}-{min(first + size, count) - 1}" for first in range(0, count, size)]

    def channel_files(self) -> list[str]:
        return [f"{CHANNELS}/{self.draw}/{block}.h5" for block in self.blocks()]

    def solution_files(self) -> list[str]:
        return [f"{SOLUTIONS}/{self.folder}/{block}.h5" for block in self.blocks()]


def realisations_in(block: str) -> range:
    first, last = map(int, block.split("-"))
    return range(first, last + 1)
