"""The modules that the job server imports ahead of a job. They change its speed, and no result."""

from pathlib import Path

from seemax.experiment.cases import Case

# Nearly every run needs these. `seemax run` has them loaded while Snakemake itself loads.
USUAL = ("seemax.pipeline.stages.solutions", "seemax.pipeline.stages.plots")


def may_call_optimise(case: Case) -> bool:
    """Whether the user's function may run compiled code, through `task.optimise`."""
    files = case.function.files if case.function else []
    sources = (Path(file) for file in files if file.endswith(".py"))
    return any(b"optimise" in path.read_bytes() for path in sources if path.is_file())


def for_solving(case: Case) -> list[str]:
    modules = []
    if case.engine == "conic":
        modules += ["seemax.engines.conic.algorithm", case.settings.solver]
    if case.engine == "global" or case.searches or may_call_optimise(case):
        modules.append("seemax.pipeline.stages.ready_numba")
    if case.row.kind == "bound":
        modules.append("seemax.methods.limit.bound")
    return modules
