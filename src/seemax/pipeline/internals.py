"""All that seemax reads of Snakemake beyond its documented interface.

`workflow` is the Snakefile's global of that name. tests/workflow/test_internals.py runs each of
these, so a Snakemake that moves one fails there first.
"""

import errno
import io
import re
import sys
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import redirect_stderr
from pathlib import Path
from typing import Any

_ABOUT_PROFILES = re.compile(r"Using .* for setting default command line arguments\.\n")
_CANNOT_WRITE = (errno.EACCES, errno.EPERM, errno.EROFS, errno.ENOSPC, errno.EDQUOT)


def is_module(workflow: Any) -> bool:
    return not workflow.modifier.is_main_snakefile()


def module_prefixer(workflow: Any) -> Callable[[str], str]:
    """What an enclosing workflow's `prefix` does to a path."""
    return workflow.modifier.path_modifier.modify


def typed_config(workflow: Any) -> tuple[Sequence[Path], Mapping[str, Any]]:
    """The --configfile and --config arguments. `config` has them merged, with inferred types."""
    return workflow.config_settings.configfiles, workflow.config_settings.config


def reruns_by_age_alone(workflow: Any) -> bool:
    """Whether only files' dates make a job run again. Otherwise a changed list of inputs does."""
    settings = workflow.dag_settings
    return settings is not None and [t.name for t in settings.rerun_triggers] == ["MTIME"]


def runs_jobs(workflow: Any) -> bool:
    """Whether Snakemake runs jobs. It runs none in a dry run, or for --report or --summary."""
    return workflow.execution_settings is not None and not workflow.dryrun


def memory_mb_of(workflow: Any, rulename: str, wildcards: Any, **about_the_job: Any) -> int:
    """A job's `mem_mb`, after --set-resources. A resource's function cannot ask for another's."""
    resource = workflow.get_rule(rulename).resources["mem_mb"]
    about_the_job |= {"rulename": rulename, "async_run": workflow.async_run}
    return resource.evaluate(wildcards, **about_the_job).value


def run_in_threads(rules_folder: str) -> None:
    """Let the `run:` blocks of the rules in this folder run in Snakemake's own threads.

    They only hand a job to the job server. Snakemake would start a second Snakemake for each, and
    that takes seconds. Its --force-use-threads does not reach a cluster's group of jobs, and in an
    enclosing workflow it would change that workflow's own rules too.
    """
    from snakemake.jobs import Job

    usually = Job.is_run.fget

    def needs_a_second_snakemake(job: Any) -> bool:
        return usually(job) and str(job.rule.basedir) != rules_folder

    Job.is_run = property(needs_a_second_snakemake)


def drop_the_line_about_profiles() -> None:
    """Hide a line that Snakemake prints as it reads its arguments, before any logger exists."""
    from snakemake import cli

    parse = cli.parse_args

    def quietly(arguments: Sequence[str] | None) -> Any:
        said = io.StringIO()
        try:
            with redirect_stderr(said):
                return parse(arguments)
        finally:
            sys.stderr.write(_ABOUT_PROFILES.sub("", said.getvalue()))

    cli.parse_args = quietly


def explain_file_errors() -> None:
    """Replace Snakemake's traceback by a message, when it cannot write one of its own files."""
    from snakemake import exceptions

    describe = exceptions.format_exception_to_string

    def briefly(error: BaseException, *arguments: Any) -> str:
        if not (isinstance(error, OSError) and error.errno in _CANNOT_WRITE and error.filename):
            return describe(error, *arguments)
        return (
            f"Error: Cannot write {error.filename}: {error.strerror}. A run writes to its working "
            "folder and to your cache folder. Choose others with --directory FOLDER and "
            "XDG_CACHE_HOME, or make them writable."
        )

    exceptions.format_exception_to_string = briefly


def cancel_leftover_timers() -> None:
    """Snakemake's scheduler leaves timers running, and Python would wait a second for them."""
    for thread in threading.enumerate():
        if isinstance(thread, threading.Timer):
            thread.cancel()


def needs_value(word: str) -> bool:
    """Whether this is one of Snakemake's options, or short for one, that a value must follow."""
    if not word.startswith("-"):
        return False
    from snakemake.cli import get_argument_parser

    options = get_argument_parser()._option_string_actions
    meant = [word] if word in options else [name for name in options if name.startswith(word)]
    return bool(meant) and all(options[name].nargs in (None, 1, "+") for name in meant)
