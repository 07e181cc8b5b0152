import re
import sys
from pathlib import Path

from seemax.errors import InputError
from seemax.study import orders, resources
from seemax.study.cases import engine_digest, realisations_in
from seemax.study.config import load_study, main_config
from seemax.study.locations import CHANNELS, CONFIG, PIPELINE, RECORDS, SOLUTIONS

# Jobs use the interpreter that runs Snakemake, so that no environment has to be activated. With
# -P, a stray file in the working folder cannot stand in for a library.

FIGURE_FILES = ["figures/{figure}.pdf", "figures/{figure}.png"]
with_module_prefix = workflow.modifier.path_modifier.modify

# A report builds nothing, so it would show stale files as they are.
OPTIONS = {word.partition("=")[0] for word in sys.argv}
ONLY_REPORTING = "--report" in OPTIONS and "--report-after-run" not in OPTIONS

try:
    if workflow.modifier.is_main_snakefile():
        # Snakemake's merged `config` would mix a study's experiments with the paper's.
        typed = workflow.config_settings
        STUDY = load_study(main_config(), typed.configfiles, typed.config)
    else:
        STUDY = load_study(PIPELINE / CONFIG, [], config)
except InputError as error:
    sys.exit(f"Error: {error}")


def one_of(names):
    return "|".join(map(re.escape, names)) or "$^"


def all_outputs():
    tables = ["summary.csv", "tables.html"] + ["claims.md"] * STUDY.tests_claims
    figures = [path.format(figure=name) for name in STUDY.figures for path in FIGURE_FILES]
    return [f"results/{table}" for table in tables] + figures


def case_of(wildcards):
    return STUDY.by_folder[f"{wildcards.scheme}/{wildcards.case}"]


def stays_finished(solution):
    """Whether Snakemake has no reason but its inputs to make this file again."""
    asked = workflow.dag_settings
    only_by_age = [trigger.name for trigger in asked.rerun_triggers] == ["MTIME"]
    forced = asked.forceall or asked.forcerun or asked.forcetargets
    return only_by_age and not forced and Path(with_module_prefix(solution)).exists()


def solve_inputs(wildcards):
    """The channels come first. A solution's path covers its inputs, so their age is ignored."""
    case = case_of(wildcards)
    inputs = [f"{CHANNELS}/{case.draw}/{wildcards.block}.h5"]
    if case.engine == "global":
        inputs.append(f"{RECORDS}/compiled-{engine_digest('global')}")
    if stays_finished(f"{SOLUTIONS}/{case.folder}/{wildcards.block}.h5"):
        # Even an ancient input re-runs its users if it was deleted and is made again.
        inputs = [path for path in inputs if Path(with_module_prefix(path)).exists()]
    return ancient(inputs)


def scaled(estimate):
    """A resource that follows the job's size, and doubles at each retry."""

    def amount(wildcards, attempt):
        seeds = len(realisations_in(wildcards.block))
        return estimate(case_of(wildcards), seeds) * 2 ** (attempt - 1)

    return amount


def published(*outputs):
    """The inputs of a table, or of the figure that the wildcards name."""

    def inputs(wildcards):
        names = [wildcards.figure] if wildcards else STUDY.figures
        experiments = [STUDY.figures[name] for name in names]
        paths = [path.format(**wildcards) for path in outputs]
        try:
            order = orders.place_order(experiments, paths, with_module_prefix, ONLY_REPORTING)
        except InputError as error:
            sys.exit(f"Error: {error}")
        return {"order": order, "solutions": orders.solution_files(experiments)}

    return inputs


def caption(wildcards):
    """Punctuation is escaped, so that reStructuredText reads a label as text."""
    text = " ".join(STUDY.figures[wildcards.figure].caption().split())
    return re.sub(r"([^\w\s]|_)", r"\\\1", text)
