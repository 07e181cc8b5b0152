"""The `seemax` command: its arguments, and how its errors are shown."""

import argparse
import logging
import os
import sys
from collections.abc import Sequence
from itertools import chain
from pathlib import Path

from seemax import __version__
from seemax.cli import listing, starting
from seemax.errors import explain
from seemax.packaged import or_packaged
from seemax.pipeline import launcher, prune
from seemax.pipeline.jobs.request import INTERRUPTED
from seemax.schemes import LISTED
from seemax.settings.reading import as_pairs
from seemax.study.config import load_study, main_config


def _add_settings(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="a setting, such as cbs_power_dbm=35; may be repeated",
    )


def _add_options(command: argparse.ArgumentParser) -> None:
    about = "an option of your function; may be repeated"
    command.add_argument("--option", action="append", default=[], metavar="KEY=VALUE", help=about)


def _add_cores(command: argparse.ArgumentParser) -> None:
    about = "how many cores to use, or all; the numbers are the same (default 1)"
    command.add_argument("--cores", default="1", metavar="N", help=about)


def _add_channels_and_results(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("file", type=Path, help="channels: .npz, HDF5, MATLAB .mat, or a folder of .npy files")
    _add_settings(command)
    add("--axes", help="the order of the channels' axes, such as ENIR (default RIEN)")
    about = "your function that makes the links from the file's parts and a design"
    add("--links", metavar="FILE:NAME", help=about)
    add("--json", action="store_true", help="print JSON in place of the table")
    add("-o", "--output", type=Path, help="save the results as .csv, .h5, .npz or .mat")
    add("--plot", type=Path, help="plot powers by subcarrier, as .png, .pdf, .svg or .eps")
    add("--realisation", "--realization", type=int, default=0, help="the one to plot, from 0")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="seemax",
        description="Secrecy energy efficiency in OFDM cognitive radio.",
        epilog="For a first look: seemax run config/quick.yaml. Each command has its own --help.",
    )
    parser.add_argument("--version", action="version", version=f"seemax {__version__}")
    commands = parser.add_subparsers(dest="command")
    commands.add_parser("run", help="run a study here, and draw its figures")
    init = commands.add_parser(
        "init",
        help="copy the paper's config, or an example, into this folder",
        description="Copy an example's study and functions into this folder. Without a name,\n"
        "write the paper's study as config/config.yaml. No file is overwritten.",
        epilog=starting.list_of_examples(),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    init.add_argument("name", nargs="?", metavar="NAME", help="one of the examples below")
    commands.add_parser("settings", help="list every setting, with its default and meaning")

    draw = commands.add_parser("draw", help="save the channels that a study would draw")
    draw.add_argument("-o", "--output", type=Path, required=True, help="a .npz, .h5 or .mat file")
    about = "your own channel model, as geometry.py:draw"
    draw.add_argument("--function", "--channels", metavar="FILE:NAME", help=about)
    _add_options(draw)
    _add_settings(draw)
    _add_cores(draw)

    solve = commands.add_parser("solve", help="allocate power for a file of channels")
    _add_channels_and_results(solve)
    schemes = f"one of {', '.join(LISTED)}; or your function, as mine.py:allocate"
    solve.add_argument("--scheme", default="icsi_seem", help=schemes)
    _add_options(solve)
    _add_cores(solve)

    evaluate = commands.add_parser("evaluate", help="score your own powers and beams")
    _add_channels_and_results(evaluate)
    evaluate.add_argument(
        "allocation",
        type=Path,
        help="a file with p_p, p_s, p_z (realisations x subcarriers, in watts), and perhaps the "
        "beams v_p, v_s, v_z; or with precoders w_*, or covariances q_*",
    )

    tidy = commands.add_parser("prune", help="list stored results that are no longer needed")
    tidy.add_argument("--delete", action="store_true", help="delete them")
    tidy.add_argument(
        "--configfile",
        action="extend",
        nargs="+",
        default=[],
        type=Path,
        metavar="FILE",
        help="also keep what each of these studies needs",
    )
    tidy.add_argument(
        "--config",
        action="append",
        nargs="+",
        default=[],
        metavar="KEY=VALUE",
        help="also keep what a run with these settings needs",
    )
    return parser


def _prune(args: argparse.Namespace) -> None:
    # Keep what each option needs alone, and what all of them need together.
    main = main_config()
    each_config = [as_pairs(words) for words in args.config]
    all_configs = as_pairs(chain(*args.config))
    all_files = [or_packaged(file) for file in args.configfile]
    each_file = [[file] for file in all_files]
    paths = prune.unneeded(
        load_study(main, files, overrides)
        for files in ([], *each_file, all_files)
        for overrides in ({}, *each_config, all_configs)
    )
    total = f"{len(paths)} files, {sum(path.stat().st_size for path in paths) / 1e6:.1f} MB"
    for path in paths:
        print(path)
    if args.delete:
        prune.delete(paths)
    closing = f"Deleted {total}." if args.delete else f"{total}. Add --delete to remove them."
    print(closing if paths else "Every stored result is still needed.", file=sys.stderr)


class _Terminal(logging.StreamHandler):
    """Prints log messages, and labels only the warnings."""

    def format(self, record: logging.LogRecord) -> str:
        label = "WARNING: " if record.levelno == logging.WARNING else ""
        return label + record.getMessage()


def _dispatch(words: Sequence[str]) -> int:
    if words[:1] == ["run"]:
        return launcher.run(words[1:])
    parser = _parser()
    args = parser.parse_args(words)
    if args.command is None:
        parser.print_help()
    elif args.command == "prune":
        _prune(args)
    elif args.command == "settings":
        print(listing.all_settings())
    elif args.command == "init":
        print(starting.init(args.name))
    else:
        from seemax.bench.workers import THREAD_LIMITS

        for name in THREAD_LIMITS:
            os.environ.setdefault(name, "1")
        from seemax.cli import commands

        getattr(commands, args.command)(args)
    return 0


def main(argv: Sequence[str] | None = None) -> int:
    logger, terminal = logging.getLogger("seemax"), _Terminal()
    logger.setLevel(logging.INFO)
    logger.addHandler(terminal)
    try:
        return _dispatch(list(sys.argv[1:] if argv is None else argv))
    except Exception as error:
        if isinstance(error, BrokenPipeError):  # The reader, such as `head`, has seen enough.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 0
        if (explanation := explain(error)) is None:
            raise
        print(explanation, file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return INTERRUPTED
    finally:
        logger.removeHandler(terminal)
        logger.setLevel(logging.NOTSET)
