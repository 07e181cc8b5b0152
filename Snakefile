# seemax: channels -> solutions -> tables and figures. config/README.md has the settings.
# A run that finishes also leaves results/study.yaml, which repeats it.

from snakemake.utils import min_version

min_version("9.27")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"


rule all:
    default_target: True
    input:
        "results/summary.csv",
        "results/tables.html",
        lambda _: ["results/claims.md"] if PLAN.tests_the_claims else [],
        [f"figures/{figure}.{suffix}" for figure in FIGURES for suffix in ("pdf", "png", "csv")],
        [f"figures/{export}" for export in PLAN.exports],


include: "workflow/rules/channels.smk"
include: "workflow/rules/solve.smk"
include: "workflow/rules/measure.smk"
include: "workflow/rules/aggregate.smk"
include: "workflow/rules/plot.smk"
