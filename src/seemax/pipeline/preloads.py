"""The modules that the job server imports ahead of a job. They change its speed, and no result."""

from pathlib import Path

from seemax.experiment.cases import Case

# Nearly every run needs these. `seemax run` has them loaded while Snakemake itself loads.
USUAL = ("seemax.pipeline.stages.solutions", "seemax.pipeline.stages.plots")


def _function_mentions(case: Case, word: bytes) -> bool:
    files = case.function.files if case.function else []
    sources = (Path(file) for file in files if file.endswith(".py"))
    return any(word in path.read_bytes() for path in sources if path.is_file())


def may_call_optimise(case: Case) -> bool:
    """Whether the user's function may run compiled code, through `task.optimise`."""
    return _function_mentions(case, b"optimise")


def may_search_the_design(case: Case) -> bool:
    may_ask_for_it = may_call_optimise(case) and _function_mentions(case, b"search")
    return case.searches_the_design or (case.links is not None and may_ask_for_it)


def for_solving(case: Case) -> list[str]:
    modules = []
    if case.engine == "conic":
        modules += ["seemax.engines.conic.algorithm", case.settings.solver]
    if case.engine == "global" or case.searches or may_call_optimise(case):
        modules.append("seemax.pipeline.stages.ready_numba")
    if may_search_the_design(case):
        modules.append("seemax.methods.design.choice")
    if case.row.kind == "bound":
        modules.append("seemax.methods.bounds.bound")
    return modules
