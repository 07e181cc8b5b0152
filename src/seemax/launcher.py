"""Run the packaged workflow from any folder."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from seemax.errors import InputError
from seemax.storage.atomic import write_bytes
from seemax.study.cases import digest
from seemax.study.locations import CONFIG, PIPELINE, SCRATCH, SNAKEFILE
from seemax.study.yaml_files import read_text, read_yaml


def _readable_by_snakemake(typed: str) -> str:
    """Snakemake opens config files itself, as UTF-8. Others are given to it as a UTF-8 copy."""
    path = Path(typed)
    text = read_text(path) if read_yaml(path) else "{}"
    if text.encode() == path.read_bytes() and text != "{}":
        return typed
    if CONFIG.is_file() and path.samefile(CONFIG):
        text = "{}"  # The workflow reads this one anyway.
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
