"""A case is one method at one set of settings. Its path holds a digest of all that it depends on.

So an edit that can change the results leads to a new path, and any other edit keeps the old path.
This needs none of Snakemake's own records, which miss some edits and do not move with the results.
"""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import Any

from seemax.bench import advice
from seemax.experiment.locations import CHANNELS, MEASURED, SOLUTIONS
from seemax.experiment.source import SOLVING_FOLDERS, code_digest, engine_digest
from seemax.schemes import FUNCTION, LISTED, Scheme
from seemax.settings.declarations import ENGINE_SETTINGS, Settings
from seemax.settings.usage import (
    Use,
    has_effect,
    on_its_engine,
    only_searches,
    scene_settings,
    searches_beams,
    searches_the_design,
    used_settings,
    uses_estimates,
)
from seemax.user_code.digests import digest
from seemax.user_code.finding import OwnFunction


@dataclass(frozen=True)
class ChannelFile:
    path: str
    axes: str | None
    has_cu_rows: bool  # the study says that h_cc has several rows
    sha256: str
    lacks_path_loss: bool  # it is a block that the pipeline drew
    has_estimates: bool  # of the eavesdroppers' links
    drawn_error: float | None  # the ed_csi_error at which seemax drew those


@dataclass(frozen=True)
class Case:
    scheme: str  # a built-in scheme, or the name of the method that `function` belongs to
    settings: Settings
    file: ChannelFile | None = None
    function: OwnFunction | None = None
    scenario: OwnFunction | None = None  # a user's channel model
    links: OwnFunction | None = None  # It makes the links from that model's parts and a design.
    measures: Mapping[str, OwnFunction] = field(default_factory=dict)  # users' own, by name
    # Whether it gets estimates that no setting shows. Only its results say so for a channel model.
    is_given_estimates: bool = False

    @property
    def row(self) -> Scheme:
        """The case's row in the table of schemes.py."""
        return FUNCTION if self.function else LISTED[self.scheme]

    @cached_property
    def use(self) -> Use:
        """The scheme and its settings, with the engine that really runs."""
        return on_its_engine(self.asked)

    @property
    def asked(self) -> Use:
        """The scheme and its settings, with the engine that the study names."""
        has_path_loss = self.scenario or (self.file and not self.file.lacks_path_loss)
        return Use(self.row, self.settings, bool(has_path_loss), self.links is not None)

    @property
    def uses_estimates(self) -> bool:
        """Whether it gets the estimates of the eavesdroppers' links that the channels may have."""
        if self.scenario:
            return has_effect("ed_csi_error", self.use)
        file = self.file
        return file is not None and uses_estimates(file.has_estimates, file.drawn_error, self.use)

    @property
    def knows_an_estimate(self) -> bool:
        """Whether the method designs on an estimate of some channel."""
        has_an_error = self.used_settings.get("ed_csi_error", 0) > 0
        return has_an_error or self.is_given_estimates or (bool(self.file) and self.uses_estimates)

    @property
    def is_expected(self) -> bool:
        """Whether `see` and `secrecy_rate` are what it expects, and not what it gets."""
        return self.knows_an_estimate or self.row.eavesdropper == "statistical"

    @property
    def engine(self) -> str:
        """What sets the case's powers: conic, global, search or none."""
        if only_searches(self.use):
            return "search"
        return self.use.settings.engine if self.row.optimises else "none"

    @property
    def searches(self) -> bool:
        """Whether it needs the compiled search for beams."""
        return searches_beams(self.use)

    @property
    def searches_the_design(self) -> bool:
        return searches_the_design(self.use)

    @cached_property
    def used_settings(self) -> dict[str, Any]:
        return used_settings(self.use)

    @property
    def own_functions(self) -> list[OwnFunction]:
        return [function for function in (self.scenario, self.links, self.function) if function]

    @property
    def options(self) -> dict[str, Any]:
        options: dict[str, Any] = {}
        for function in self.own_functions:
            options |= function.options
        return options

    @property
    def users_files(self) -> list[str]:
        functions = *self.own_functions, *self.measures.values()
        own = [file for function in functions for file in function.files]
        return own + ([self.file.path] if self.file else [])

    @property
    def _sizes_label(self) -> str:
        return "i{}-np{}-nc{}-ne{}".format(*self.settings.sizes().values())

    @cached_property
    def draw(self) -> str:
        """The folder of this case's channels."""
        content: list[object] = [self.fading, code_digest("model")]
        origin = f"seed{self.settings.seed}"
        if self.file:
            content += [self.file.sha256, self.file.axes, code_digest("storage")]
            origin = "file"
        if self.scenario:
            content += [self.scenario.digest, code_digest(*SOLVING_FOLDERS)]
            origin = "parts" if self.links else "function"
        return f"{self._sizes_label}-{origin}-{digest(content)}"

    @property
    def fading(self) -> dict[str, Any]:
        """The settings that its channels depend on."""
        if self.scenario:
            return scene_settings(self.settings)
        fading = self.settings.fading()
        return {name: value for name, value in fading.items() if name in self.used_settings}

    @cached_property
    def folder(self) -> str:
        """The folder of this case's solutions. Its name begins with what makes them."""
        row = asdict(self.row) | {"label": None}
        content = [
            row,
            self.used_settings,
            self.uses_estimates,
            self.draw,
            code_digest(*SOLVING_FOLDERS),
        ]
        if self.engine in ("conic", "global"):
            content.append(engine_digest(self.engine))
        if self.links:
            content.append(self.links.digest)
        if self.function:
            content += [self.function.digest, engine_digest("global")]  # for task.optimise
        maker = self.engine if self.row.kind == "allocation" else self.row.kind
        label = f"{maker}-{self._sizes_label}-cbs{self.settings.cbs_power_dbm:g}"
        plain_name = re.sub(r"[^\w-]", "_", self.scheme)
        return f"{plain_name}/{label}-{digest(content)}"

    @property
    def block_count(self) -> int:
        return math.ceil(self.settings.realisations / self.settings.seeds_per_job)

    def blocks(self) -> list[str]:
        """`FIRST-LAST` for each job. More realisations change the last block only."""
        count, size = self.settings.realisations, self.settings.seeds_per_job
        return [f"{first}-{min(first + size, count) - 1}" for first in range(0, count, size)]

    def channel_files(self) -> list[str]:
        return [f"{CHANNELS}/{self.draw}/{block}.h5" for block in self.blocks()]

    def solution_files(self) -> list[str]:
        return [f"{SOLUTIONS}/{self.folder}/{block}.h5" for block in self.blocks()]

    def as_measure(self, name: str) -> "Case":
        """The case with a measure in the method's place. A measure is told what a method is."""
        return replace(self, scheme=name, function=self.measures[name], measures={})

    @cached_property
    def measure_folders(self) -> dict[str, str]:
        """The folder of each measure's values, by its name. A bound has no answer to measure."""
        names = () if self.row.kind == "bound" else self.measures
        digests = {name: digest([self.folder, self.as_measure(name).folder]) for name in names}
        return {name: f"{name}/{self._sizes_label}-of-{digests[name]}" for name in names}

    def measure_files(self) -> dict[str, list[str]]:
        return {
            name: [f"{MEASURED}/{folder}/{block}.h5" for block in self.blocks()]
            for name, folder in self.measure_folders.items()
        }

    def result_files(self) -> list[str]:
        """All that its figures and tables are made from."""
        return [*self.solution_files(), *chain(*self.measure_files().values())]


def model_part(used: Mapping[str, Any]) -> dict[str, Any]:
    """The settings that define the problem, whatever the seed and the engine."""
    return {name: value for name, value in used.items() if name not in ("seed", *ENGINE_SETTINGS)}


def about_idle(typed: Iterable[str], cases: Sequence[Case]) -> Iterator[str]:
    """Warn of `typed` settings that change no result, unless a channel model may read them."""
    readable = {name for case in cases if case.scenario for name in case.fading}
    names = (name for name in typed if name not in readable)
    return advice.about_idle_settings(names, [case.use for case in cases])
