"""The modules that the job server imports ahead of a job. They change its speed, and no result."""

from seemax.experiment.cases import Case
from seemax.study.source_hints import may_call_optimise, may_search_the_design

# Nearly every run needs these. `seemax run` has them loaded while Snakemake itself loads.
USUAL = ("seemax.pipeline.stages.solutions", "seemax.pipeline.stages.plots")


def for_solving(case: Case) -> list[str]:
    """The further modules that a solve job of this case will import."""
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
