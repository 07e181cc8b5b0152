"""`seemax run`: the packaged workflow, from any folder."""

import contextlib
import json
import os
import re
import runpy
import signal
import sys
from collections.abc import Iterator, Sequence
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path

import yaml

from seemax.errors import InputError
from seemax.experiment.locations import SCRATCH
from seemax.packaged import BUNDLED, SNAKEFILE, or_packaged
from seemax.pipeline import internals, preloads
from seemax.pipeline.garbage import collect_garbage_seldom
from seemax.pipeline.jobs.client import start_server
from seemax.pipeline.jobs.request import INTERRUPTED
from seemax.settings.yaml_files import ORIGINAL, read_yaml
from seemax.storage.atomic import write_bytes
from seemax.user_code.digests import digest

_HELP = """\
usage: seemax run [STUDY.yaml ...] [TARGET ...] [options]

Solve what is not solved yet, then write figures/ and results/. Without a study
file it runs config/config.yaml, or the paper's study if there is none.

  STUDY.yaml          your experiments, methods and settings (also --configfile),
                      or one that comes with seemax, such as config/quick.yaml
  TARGET              make only this, such as figures/fig3.pdf
  --set KEY=VALUE     a setting for this run, such as engine=global; may be repeated
  --cores N           how many cores to use (default: all)
  -n, --dry-run       list the jobs, and run none
  --profile NAME      use a cluster: slurm, lsf or cluster-generic
  --forceall          solve everything again
  --unlock            free the folder after a run was killed
  --report FILE.html  Snakemake's report of a finished run
  --full-output       show all that Snakemake prints, in place of the progress bar
  --snakemake-help    list Snakemake's other options, all of which work here

A run executes the Python files that its study names as methods, measures or channels."""

_STUDY_SUFFIXES = (".yaml", ".yml")
_CONFIG_FILE_OPTIONS = ("--configfile", "--configfiles")
_CONFIG_OPTIONS = ("--config", "-C", "--set")
_PROFILE_OPTIONS = ("--profile", "--workflow-profile")
_CHOOSES_CORES = re.compile(r"--(cores|jobs|profile|executor)(=|$)|-[a-z]*[cje](\d*|all)$")
_CHOOSES_OUTPUT = re.compile(
    r"--(full-output|verbose|quiet|logger|printshellcmds|dry-?run|debug-dag)|-[a-zA-Z]*[npq]"
)


def _readable_by_snakemake(typed: str) -> str:
    """The path of a config file for Snakemake. If Snakemake cannot read it, that of a stand-in.

    Snakemake opens config files itself, and only as UTF-8.
    """
    path = or_packaged(Path(typed))
    is_output = path.parts[:1] in (("figures",), ("results",))
    if is_output and not typed.lower().endswith(_STUDY_SUFFIXES):
        raise InputError(f"{typed} was taken for a config file. Put targets before --configfile.")
    read_yaml(path)
    with contextlib.suppress(ValueError, yaml.YAMLError):
        if isinstance(yaml.safe_load(path.read_text(encoding="utf-8")), dict):
            return str(path)
    text = json.dumps({ORIGINAL: str(path.absolute())}, ensure_ascii=False)
    stand_in = (SCRATCH / digest(text) / path.name).absolute()
    write_bytes(stand_in, text.encode())
    return str(stand_in)


def _packaged_profile(typed: str) -> str:
    if Path(typed).name == "lsf" and not find_spec("snakemake_executor_plugin_lsf"):
        raise InputError("LSF needs its plugin: pip install snakemake-executor-plugin-lsf")
    packaged = BUNDLED / "profiles" / Path(typed).name
    is_ours = Path(typed).parent in (Path(), Path("profiles")) and packaged.is_dir()
    return str(packaged) if is_ours and not Path(typed).exists() else typed


def _split(typed: Sequence[str]) -> list[str]:
    """The words, with each --option=VALUE of the options that seemax reads as two words."""
    ours = tuple(f"{option}=" for option in (*_CONFIG_FILE_OPTIONS, *_CONFIG_OPTIONS, "--profile"))
    words = []
    for word in typed:
        words += word.split("=", maxsplit=1) if word.startswith(ours) else [word]
    return words


def snakemake_arguments(typed: Sequence[str]) -> list[str]:
    """Snakemake's arguments for the words after `seemax run`.

    Study files and settings are gathered, because Snakemake keeps only the last use of an option.
    """
    others, files, settings = [], [], []
    option = ""  # the option that the next word may be a value of
    for previous, word in pairwise(["", *_split(typed)]):
        is_setting = option in _CONFIG_OPTIONS and re.match(r"[A-Za-z_][\w-]+=", word)
        is_study = word.lower().endswith(_STUDY_SUFFIXES) and "=" not in word
        if word.startswith("-"):
            option = word
            if word not in (*_CONFIG_FILE_OPTIONS, *_CONFIG_OPTIONS, "--full-output"):
                others.append(word)
        elif option in _PROFILE_OPTIONS:
            others.append(_packaged_profile(word))
            option = ""
        elif option in _CONFIG_FILE_OPTIONS or (is_study and not internals.needs_value(previous)):
            files.append(_readable_by_snakemake(word))
        elif is_setting:
            settings.append(word)
            if option == "--set":  # It takes one setting, and --config takes any number.
                option = ""
        elif option in _CONFIG_OPTIONS:
            raise InputError(
                f"{option} takes KEY=VALUE for a flat setting, not '{word}'. Put targets "
                "before it, and experiments in a file."
            )
        else:
            others.append(word)
    ours = ["--configfile", *files] if files else []
    if settings:
        ours += ["--config", *settings]
    if not any(map(_CHOOSES_CORES.match, typed)) and "SNAKEMAKE_PROFILE" not in os.environ:
        ours += ["--cores", "all"]
    if not any(map(_CHOOSES_OUTPUT.match, typed)):
        ours += ["--logger", "seemax"]
    return [*ours, "--snakefile", SNAKEFILE, *others]


@contextlib.contextmanager
def _noting_ctrl_c() -> Iterator[list[int]]:
    """Note each Ctrl-C. Snakemake catches it, and then ends as it does after a failure."""
    presses: list[int] = []

    def note(number: int, _: object) -> None:
        presses.append(number)
        raise KeyboardInterrupt

    before = signal.getsignal(signal.SIGINT)
    if before is signal.default_int_handler:  # A run in the background is meant to ignore it.
        signal.signal(signal.SIGINT, note)
    try:
        yield presses
    finally:
        signal.signal(signal.SIGINT, before)


def run(typed: Sequence[str]) -> int:
    """Snakemake runs in this process, so that signals and the exit code are its own."""
    if "-h" in typed or "--help" in typed:
        print(_HELP)
        return 0
    if not hasattr(os, "fork"):
        raise InputError("seemax run needs Linux or macOS. On Windows, run it inside WSL.")
    sys.argv[1:] = ["--help"] if "--snakemake-help" in typed else snakemake_arguments(typed)
    start_server(preloads.USUAL)
    collect_garbage_seldom()
    internals.explain_file_errors()
    if "--full-output" not in typed:
        internals.drop_the_line_about_profiles()
    with _noting_ctrl_c() as presses:
        try:
            runpy.run_module("snakemake", run_name="__main__", alter_sys=True)
        except (SystemExit, KeyboardInterrupt):
            if not presses:
                raise
        finally:
            internals.cancel_leftover_timers()
    if presses:
        print("\nStopped. Finished work is kept: run the same command to go on.", file=sys.stderr)
        return INTERRUPTED
    return 0
