"""Run the packaged workflow from any folder."""

import contextlib
import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

import yaml

from seemax.errors import InputError
from seemax.storage.atomic import write_bytes
from seemax.study.cases import digest
from seemax.study.locations import CONFIG, PIPELINE, SCRATCH, SNAKEFILE
from seemax.study.yaml_files import read_yaml


def _readable_by_snakemake(typed: str) -> str:
    """Snakemake opens config files itself, as UTF-8, and guesses types. If it cannot, copy."""
    path = Path(typed)
    if path.parts[:1] in (("figures",), ("results",)):
        raise InputError(f"{typed} was taken for a config file. Put targets before --configfile.")
    content = read_yaml(path)
    with contextlib.suppress(ValueError, yaml.YAMLError):
        if isinstance(yaml.safe_load(path.read_text(encoding="utf-8")), dict):
            return typed
    is_main = CONFIG.is_file() and path.samefile(CONFIG)  # The workflow reads that one anyway.
    text = yaml.safe_dump({} if is_main else content)
    copy = (SCRATCH / digest(text) / path.name).absolute()
    write_bytes(copy, text.encode())
    return str(copy)


def _packaged_profile(typed: str) -> str:
    packaged = PIPELINE / "profiles" / Path(typed).name
    is_ours = Path(typed).parent in (Path(), Path("profiles")) and packaged.is_dir()
    return str(packaged) if is_ours and not Path(typed).exists() else typed


def snakemake_arguments(typed: Sequence[str]) -> list[str]:
    arguments, option = ["--snakefile", SNAKEFILE], ""
    for word in typed:
        joined = word.startswith(("--configfile=", "--configfiles=", "--profile="))
        for part in word.split("=", 1) if joined else [word]:
            if part.startswith("-"):
                option = part
            elif option in ("--configfile", "--configfiles"):
                part = _readable_by_snakemake(part)
            elif option in ("--config", "-C") and not re.match(r"[A-Za-z_][\w-]+=", part):
                raise InputError(
                    f"--config takes KEY=VALUE for a flat setting, not '{part}'. Put targets "
                    "before it, and experiments in a file."
                )
            elif option == "--profile":
                part, option = _packaged_profile(part), ""
            arguments.append(part)
    return arguments


def run(typed: Sequence[str]) -> NoReturn:
    """Become Snakemake, so that signals and the exit code are its own."""
    command = [sys.executable, "-m", "snakemake", *snakemake_arguments(typed)]
    os.execv(sys.executable, command)


def init() -> Path:
    if CONFIG.exists():
        raise InputError(f"{CONFIG} exists already. Edit it, or move it away and try again.")
    write_bytes(CONFIG, (PIPELINE / CONFIG).read_bytes())
    return CONFIG
