# The paths in the rules have these parts:
#   {block}   the realisations of one job, such as 0-99
#   {draw}    the sizes and the origin of some channels, and a digest of all that they depend on
#   {case}    the same for one method at one set of settings
#
# PLAN has read the study. Where an input's path has a part that the output's path lacks, a method
# of PLAN fills it in. `run_job` calls the named function in a process of its own.

from seemax.pipeline import internals, preloads
from seemax.pipeline.jobs.client import run_job
from seemax.pipeline.plan import Plan
from seemax.study import resources as needs
from seemax.experiment.figure_keys import EXTRA_FORMATS

PLAN = Plan(workflow, config)
FIGURES = PLAN.study.in_order

internals.run_in_threads(str(workflow.current_basedir))
