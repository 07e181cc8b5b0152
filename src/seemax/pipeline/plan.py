"""What the rules ask about a study: each job's case, input files and resources."""

import atexit
import re
import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import chdir, contextmanager
from functools import cached_property, partial
from itertools import product
from pathlib import Path
from typing import Any

from snakemake.io import ancient

from seemax.analysis import captions
from seemax.analysis.paper.claims import CLAIMS
from seemax.analysis.paper.matching import can_test
from seemax.errors import InputError
from seemax.experiment.cases import Case
from seemax.experiment.locations import CHANNELS, CONFIG, MEASURED, SOLUTIONS, realisations_in
from seemax.experiment.source import code_digest, engine_digest
from seemax.packaged import BUNDLED
from seemax.pipeline import closing, internals, orders, records
from seemax.pipeline.study_copy import write_study
from seemax.study.config import load_study, main_config
from seemax.study.resources import UNUSED_ADDRESS_SPACE_MB, solve_seconds
from seemax.study.source_hints import may_call_optimise, may_search_the_design

InputFunction = Callable[[Any], list[str]]  # from a job's wildcards to its input files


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
        atexit.register(self._close, Path.cwd())

    def _close(self, folder: Path) -> None:
        # A cluster job has no orders, and nor has a command that builds nothing.
        if not self._orders or not folder.is_dir():
            return
        write = partial(write_study, self.study, self._subjects, self._locate)
        with chdir(folder):
            is_real = internals.runs_jobs(self._workflow)
            closing.report(self.study, self._orders, write if is_real else None)

    @cached_property
    def _subjects(self) -> dict[str, orders.Subject]:
        figures = self.study.figures.items()
        return {path: orders.subject_of(figure, path, self._locate) for path, figure in figures}

    @property
    def figure_pattern(self) -> str:
        return "|".join(map(re.escape, self.study.figures))

    @property
    def tests_the_claims(self) -> bool:
        """Whether the run writes claims.md. A study of a few claims must not replace that file."""
        testable = [can_test(claim, self.study.figures.values()) for claim in CLAIMS]
        return all(testable) or (any(testable) and self.study.is_main)

    @property
    def exports(self) -> list[str]:
        """The figures in the further formats that their experiments ask for, such as a.eps."""
        figures = self.study.figures.items()
        return [f"{name}.{suffix}" for name, figure in figures for suffix in figure.look.formats]

    def case(self, wildcards: Any) -> Case:
        """The case that a job of the rules `channels`, `solve` or `measure` works on."""
        if draw := wildcards.get("draw"):
            return self.study.by_draw[draw]
        if name := wildcards.get("measure"):
            return self.study.by_measure_folder[f"{name}/{wildcards.case}"]
        return self.study.by_folder[f"{wildcards.scheme}/{wildcards.case}"]

    def channel_file(self, wildcards: Any) -> str:
        """Where the job's channels are, unless they have been deleted."""
        return str(self._locate(f"{CHANNELS}/{self.case(wildcards).draw}/{wildcards.block}.h5"))

    def _solution_file(self, wildcards: Any) -> Path:
        return Path(self._locate(f"{SOLUTIONS}/{self.case(wildcards).folder}/{wildcards.block}.h5"))

    def _needed_to_solve(self, wildcards: Any, paths: list[str]) -> list[str]:
        """The `paths` as a solve job's inputs. Their age is ignored: its path covers them."""
        with _without_traceback():
            records.bring_back_from_the_future(map(self._locate, paths))
        is_solved = self._solution_file(wildcards).exists()
        if is_solved and internals.reruns_by_age_alone(self._workflow):
            # An input that is made again would run this job again. If the job must run all the
            # same, it makes what it lacks itself.
            paths = [path for path in paths if Path(self._locate(path)).exists()]
        return ancient(paths)

    def channels(self, pattern: str) -> InputFunction:
        """The block of channels that a solve job needs."""

        def paths(wildcards: Any) -> list[str]:
            path = pattern.format(draw=self.case(wildcards).draw, block=wildcards.block)
            return self._needed_to_solve(wildcards, [path])

        return paths

    def compiled_parts(self, pattern: str) -> InputFunction:
        """The markers of the compiled code that a solve job needs."""

        def paths(wildcards: Any) -> list[str]:
            case, markers = self.case(wildcards), []
            if case.engine == "global":
                markers.append(pattern.format(part="global", digest=engine_digest("global")))
            if case.searches or (case.settings.cu_rows > 1 and may_call_optimise(case)):
                digest = code_digest("engines", "methods/search")
                markers.append(pattern.format(part="search", digest=digest))
            if may_search_the_design(case):
                digest = code_digest("engines", "methods/search", "methods/design")
                markers.append(pattern.format(part="design", digest=digest))
            return self._needed_to_solve(wildcards, markers)

        return paths

    def measured_solution(self, pattern: str) -> Callable[[Any], str]:
        """The solution that a measure job judges. The job makes channels that are gone."""

        def path(wildcards: Any) -> str:
            scheme, case = self.case(wildcards).folder.split("/")
            return pattern.format(scheme=scheme, case=case, block=wildcards.block)

        return path

    def outdated_measure(self, wildcards: Any) -> list[str]:
        """A further input for a measure job, only if its stored values are of another solution."""
        solution = self._solution_file(wildcards)
        measured = f"{MEASURED}/{wildcards.measure}/{wildcards.case}/{wildcards.block}.h5"
        with _without_traceback():
            return records.mark_if_outdated(Path(self._locate(measured)), solution)

    def priority(self, wildcards: Any) -> int:
        """The job's priority. Long jobs go first, so that no core waits for one at the end."""
        return int(solve_seconds(self.case(wildcards), seeds=10))

    def scaled(self, estimate: Callable[[Case, int], int]) -> Callable[[Any, int], int]:
        """A resource that follows the job's size, and doubles at each retry."""

        def amount(wildcards: Any, attempt: int) -> int:
            seeds = len(realisations_in(wildcards.block))
            return estimate(self.case(wildcards), seeds) * 2 ** (attempt - 1)

        return amount

    def virtual_memory_mb(
        self, wildcards: Any, input: Any, attempt: int, threads: int, rulename: str
    ) -> int:
        """The job's virtual memory. It follows `mem_mb`, even where the user has set that."""
        memory_mb = internals.memory_mb_of(
            self._workflow, rulename, wildcards, input=input, attempt=attempt, threads=threads
        )
        return memory_mb + UNUSED_ADDRESS_SPACE_MB * 2 ** (attempt - 1)

    def _figures(self, wildcards: Any) -> list[str]:
        """The figure that the wildcards name. A table has no wildcards, and covers every figure."""
        return [wildcards.figure] if wildcards else list(self.study.figures)

    def _cases(self, wildcards: Any) -> list[Case]:
        figures = (self.study.figures[name] for name in self._figures(wildcards))
        return [point.case for figure in figures for point in figure.points]

    def solutions(self, pattern: str) -> InputFunction:
        """Every block of every case in a figure or a table."""

        def paths(wildcards: Any) -> list[str]:
            found: list[str] = []
            for one in self._cases(wildcards):
                scheme, case = one.folder.split("/")
                found += (pattern.format(scheme=scheme, case=case, block=b) for b in one.blocks())
            return list(dict.fromkeys(found))

        return paths

    def measures(self, pattern: str) -> InputFunction:
        """The values of the user's measures for those blocks."""

        def paths(wildcards: Any) -> list[str]:
            found: list[str] = []
            for one in self._cases(wildcards):
                for folder, block in product(one.measure_folders.values(), one.blocks()):
                    measure, case = folder.split("/")
                    found.append(pattern.format(measure=measure, case=case, block=block))
            return list(dict.fromkeys(found))

        return paths

    def users_files(self, wildcards: Any) -> list[str]:
        """The user's files, as inputs for --archive. Their digests decide on reruns, not dates."""
        files = {file for case in self._cases(wildcards) for file in case.users_files}
        paths = {Path(file).absolute() for file in files}
        # Snakemake fails a job whose input is dated in the future.
        return ancient(sorted(str(path) for path in paths if path.stat().st_mtime < time.time()))

    def order_for(self, *outputs: str, figures: Sequence[str] = ()) -> Callable[[Any], str]:
        """The file that stands for the order of the `outputs`. It is new if they are out of date.

        `figures` puts the experiments in another sequence than that of their names.
        """

        def path(wildcards: Any) -> str:
            subjects = [self._subjects[name] for name in figures or self._figures(wildcards)]
            filled = [output.format(**wildcards) for output in outputs]
            order = orders.make_order(subjects, filled, self._locate)
            self._orders[filled[0]] = order
            with _without_traceback():
                return records.place_order(order)

        return path

    def order(self, output: Sequence[str]) -> orders.Order:
        """The order of the job that has this `output`."""
        return next(one for one in self._orders.values() if one.outputs[0] == str(output[0]))

    def category(self, name: str, output: str) -> Callable[[Any], str]:
        """The category of an output in Snakemake's report, after a check that it is current.

        A report builds nothing, so it would otherwise show stale files.
        """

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
        """The figure's caption, with its punctuation escaped for reStructuredText."""
        figure = self.study.figures[wildcards.figure]
        text = " ".join(f"{figure.label or figure.name}: {captions.caption(figure)}".split())
        return re.sub(r"([^\w\s]|_)", r"\\\1", text)
