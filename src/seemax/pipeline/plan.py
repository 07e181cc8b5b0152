"""The functions that the rules call: each job's inputs, parameters and resources."""

import atexit
import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

from snakemake.io import ancient

from seemax.analysis.paper.claims import CLAIMS
from seemax.analysis.paper.matching import can_test
from seemax.errors import InputError
from seemax.pipeline import closing, internals, orders, records
from seemax.study.cases import Case
from seemax.study.config import load_study, main_config
from seemax.study.locations import BUNDLED, CHANNELS, CONFIG, RECORDS, SOLUTIONS, realisations_in
from seemax.study.resources import solve_seconds
from seemax.study.source import code_digest, engine_digest

FIGURE_FILES = [f"figures/{{figure}}.{suffix}" for suffix in ("pdf", "png", "csv")]


@contextmanager
def _without_traceback() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        sys.exit(f"Error: {error}")


class Plan:
    def __init__(self, workflow: Any, config: Mapping[str, Any]) -> None:
        self._workflow, self._locate = workflow, internals.module_prefixer(workflow)
        with _without_traceback():
            if internals.is_module(workflow):
                self.study = load_study(BUNDLED / CONFIG, [], config)
            else:
                self.study = load_study(main_config(), *internals.typed_config(workflow))
        self._orders: dict[str, orders.Order] = {}  # by first output, once a job asks for it
        # Snakemake's own hooks run neither when there is nothing to do, nor for a module.
        atexit.register(closing.report, self.study, self._orders, Path.cwd())

    @cached_property
    def _described(self) -> dict[str, orders.Order]:
        figures = self.study.figures.items()
        return {path: orders.describe(figure, path, self._locate) for path, figure in figures}

    @property
    def figure_pattern(self) -> str:
        return "|".join(map(re.escape, self.study.figures))

    @property
    def own_page(self) -> str:
        """The next study replaces results/tables.html, but not this copy."""
        return f"results/pages/{self.study.name}.html"

    def _users_files(self, figures: Iterable[str]) -> list[str]:
        """As inputs they get into --archive. Their digests, not their dates, decide on reruns."""
        cases = (point.case for name in figures for point in self.study.figures[name].points)
        files = {file for case in cases for file in case.users_files}
        return sorted({str(Path(file).absolute()) for file in files})

    def everything(self, _: Any) -> list[str]:
        testable = [can_test(claim, list(self._described.values())) for claim in CLAIMS]
        # A study must not replace the paper's verdicts with a few of them.
        checks_claims = all(testable) or (any(testable) and self.study.is_main)
        tables = ["summary.csv", "tables.html"]
        if checks_claims:
            tables.append("claims.md")
        figures = [path.format(figure=name) for name in self.study.figures for path in FIGURE_FILES]
        for name, experiment in self.study.figures.items():
            figures += [f"figures/{name}.{suffix}" for suffix in experiment.look.formats]
        return (
            [f"results/{table}" for table in tables]
            + figures
            + self._users_files(self.study.figures)
        )

    def _case(self, wildcards: Any) -> Case:
        if name := wildcards.get("measure"):
            return self.study.by_measure_folder[f"{name}/{wildcards.case}"]
        return self.study.by_folder[f"{wildcards.scheme}/{wildcards.case}"]

    def channels_order(self, wildcards: Any) -> str:
        return orders.channels_order(self.study.by_draw[wildcards.draw])

    def solve_order(self, wildcards: Any) -> str:
        return orders.solve_order(self._case(wildcards))

    def solve_inputs(self, wildcards: Any) -> list[str]:
        """A solution's path covers its inputs, so their age is ignored."""
        case = self._case(wildcards)
        inputs = [f"{CHANNELS}/{case.draw}/{wildcards.block}.h5"]
        if case.engine == "global":
            inputs.append(f"{RECORDS}/compiled-global-{engine_digest('global')}")
        if case.searches:
            inputs.append(f"{RECORDS}/compiled-search-{code_digest('engines', 'methods/search')}")
        with _without_traceback():
            records.bring_back_from_the_future(map(self._locate, inputs))
        solution = Path(self._locate(f"{SOLUTIONS}/{case.folder}/{wildcards.block}.h5"))
        if solution.exists() and internals.reruns_by_age_alone(self._workflow):
            # An input that is made again would run this job again. If the job must run all the
            # same, it makes what it lacks itself.
            inputs = [path for path in inputs if Path(self._locate(path)).exists()]
        return ancient(inputs)

    def measure_order(self, wildcards: Any) -> str:
        return orders.measure_order(self._case(wildcards), wildcards.measure)

    def measured_solution(self, wildcards: Any) -> str:
        """Its age is ignored, as a solution's inputs' is. The job makes channels that are gone."""
        return ancient(f"{SOLUTIONS}/{self._case(wildcards).folder}/{wildcards.block}.h5")

    def priority(self, wildcards: Any) -> int:
        """Long jobs go first, so that no core waits for one at the end."""
        return int(solve_seconds(self._case(wildcards), seeds=10))

    def scaled(self, estimate: Callable[[Case, int], int]) -> Callable[[Any, int], int]:
        """A resource that follows the job's size, and doubles at each retry."""

        def amount(wildcards: Any, attempt: int) -> int:
            seeds = len(realisations_in(wildcards.block))
            return estimate(self._case(wildcards), seeds) * 2 ** (attempt - 1)

        return amount

    def published(
        self, *outputs: str, with_figures: bool = False
    ) -> Callable[[Any], dict[str, Any]]:
        """The inputs of a table, or of the figure that the wildcards name."""

        def inputs(wildcards: Any) -> dict[str, Any]:
            every = self.study.in_order if with_figures else self.study.figures
            names = [wildcards.figure] if wildcards else list(every)
            paths = [path.format(**wildcards) for path in outputs]
            order = records.make_order([self._described[n] for n in names], paths, self._locate)
            self._orders[paths[0]] = order
            with _without_traceback():
                placed = records.place_order(order)
            # Snakemake fails a job whose input is dated in the future.
            own = [f for f in self._users_files(names) if Path(f).stat().st_mtime < time.time()]
            shown = names if with_figures else []
            return {
                "order": placed,
                "solutions": orders.result_files(self.study.figures[name] for name in names),
                "figures": [FIGURE_FILES[1].format(figure=name) for name in shown],
                "own": ancient(own),
            }

        return inputs

    def category(self, name: str, output: str) -> Callable[[Any], str]:
        """A report builds nothing, so it would show stale files. Only a report asks for this."""

        def checked(wildcards: Any) -> str:
            path = output.format(**wildcards)
            if not records.current_record(self._orders[path]):
                sys.exit(
                    f"Error: {path} is missing, or was made from another config. Give the "
                    "--configfile and --config of the run, or add --report-after-run --cores N."
                )
            return name

        return checked

    def caption(self, wildcards: Any) -> str:
        """Punctuation is escaped, so that reStructuredText reads a label as text."""
        figure = self._described[wildcards.figure]
        text = " ".join(f"{figure['label'] or figure['name']}: {figure['caption']}".split())
        return re.sub(r"([^\w\s]|_)", r"\\\1", text)
