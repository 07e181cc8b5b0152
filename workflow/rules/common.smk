import sys

from seemax.study import resources
from seemax.study.figure_keys import EXTRA_FORMATS
from seemax.study.locations import CHANNELS, MEASURED, RECORDS, SOLUTIONS
from seemax.pipeline.plan import FIGURE_FILES, Plan

# Jobs use the interpreter that runs Snakemake, so that no environment has to be activated. With
# -P, a stray file in the working folder cannot stand in for a library. With exec, Snakemake
# itself sees the signal that ends a job.

PLAN = Plan(workflow, config)


def table(name, caption):
    path = f"results/{name}"
    return report(path, caption=caption, category=PLAN.category("Tables", path))
