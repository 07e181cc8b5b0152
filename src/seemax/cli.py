"""The `seemax` command."""

import argparse
import logging
import os
import sys
from collections.abc import Sequence
from importlib.metadata import version
from itertools import chain
from pathlib import Path
from typing import Any

from seemax import api, launcher
from seemax.errors import InputError
from seemax.result import Result
from seemax.schemes import SCHEMES
from seemax.storage.atomic import write_bytes
from seemax.study import prune
from seemax.study.config import load_study, main_config
from seemax.study.reading import scheme_name


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="seemax", description="Secrecy energy efficiency in OFDM cognitive radio."
    )
    parser.add_argument("--version", action="version", version=f"seemax {version('seemax')}")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("run", help="run the workflow here; takes all of Snakemake's options")
    commands.add_parser("init", help="write a commented config/config.yaml to edit")

    solve = commands.add_parser("solve", help="allocate power for your own channels")
    solve.add_argument("file", type=Path, help="channels, as .npz, HDF5 or MATLAB .mat")
    solve.add_argument("--scheme", default="icsi_seem", help=f"one of {', '.join(SCHEMES)}")
    solve.add_argument(
        "--set", action="append", default=[], metavar="KEY=VALUE", help="a setting; may be repeated"
    )
    solve.add_argument("--axes", help="the order of the file's axes, such as ENIR (default RIEN)")
    solve.add_argument("--json", action="store_true", help="print JSON in place of the table")
    solve.add_argument("-o", "--output", type=Path, help="save the results as .csv, .h5 or .mat")
    solve.add_argument("--plot", type=Path, help="plot powers by subcarrier, as .png, .pdf or .svg")
    solve.add_argument(
        "--realisation", "--realization", type=int, default=0, help="the one to plot, from 0"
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


def _pairs(words: Sequence[str]) -> dict[str, Any]:
    for word in words:
        if "=" not in word:
            raise InputError(f"'{word}' is not a setting. Write KEY=VALUE, as in engine=global.")
    return dict(word.split("=", 1) for word in words)


def _check_target(path: Path | None, suffixes: Sequence[str], source: Path) -> None:
    """Refuse a bad target before solving, so that no work is lost."""
    if path is None:
        return
    if path.suffix.lower() not in suffixes:
        raise InputError(f"Cannot save as {path}. End the name with one of {', '.join(suffixes)}.")
    if path.exists() and source.exists() and path.samefile(source):
        raise InputError(f"{path} is the channel file. Save under another name.")
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    if path.is_dir() or not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"Cannot write {path}. Choose a file in a folder that you can write to.")


def _table(results: Sequence[Result]) -> str:
    columns = {
        "see": "SEE (bit/Hz/J)",
        "secrecy_rate": "rate (bit/s/Hz)",
        "cbs_power_w": "CBS (W)",
        "pbs_power_w": "PBS (W)",
        "an_share": "AN share",
    }
    if any(result.upper_bound is not None for result in results):
        columns |= {"objective": "objective", "upper_bound": "its upper bound"}
    rows = [["realisation", "status", *columns.values()]]
    for number, result in enumerate(results):
        values = (getattr(result, name) for name in columns)
        rows.append(
            [str(number), result.status, *("-" if v is None else f"{v:.5g}" for v in values)]
        )
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.rjust, row, widths)) for row in rows]
    lines += [f"Realisation {k}: {r.message}." for k, r in enumerate(results) if r.message]
    mean = sum(result.see for result in results) / len(results)
    return "\n".join([*lines, f"Mean SEE: {mean:.5g} bit/Hz/J"])


def _solve(args: argparse.Namespace) -> None:
    from tqdm import tqdm

    from seemax.storage import export

    _check_target(args.output, export.SUFFIXES, args.file)
    _check_target(args.plot, (".png", ".pdf", ".svg"), args.file)
    scheme = scheme_name(args.scheme)
    settings, pending = api.prepare(args.file, scheme, args.axes, _pairs(args.set))
    count = settings.realisations
    if not 0 <= args.realisation < count:
        raise InputError(f"There is no realisation {args.realisation}. Choose 0 to {count - 1}.")
    interval_s = 0.2 if sys.stderr.isatty() else 2
    results = list(
        tqdm(pending, total=count, unit=" realisations", delay=2, mininterval=interval_s)
    )
    try:
        if args.output:
            export.save(args.output, results, scheme, vars(settings))
    finally:
        print(export.as_json(results) if args.json else _table(results))
    if args.plot:
        from seemax.analysis import powers, style

        title = f"{SCHEMES[scheme].label}, realisation {args.realisation}"
        figure = powers.draw(results[args.realisation], title)
        write_bytes(args.plot, style.render(figure, args.plot.suffix))


def _prune(args: argparse.Namespace) -> None:
    # Keep what each option needs alone, and what all of them need together.
    main = main_config()
    variants = [{}, *map(_pairs, args.config), _pairs(list(chain(*args.config)))]
    runs = [[], *([file] for file in args.configfile), args.configfile]
    paths = prune.unneeded(load_study(main, run, on) for run in runs for on in variants)
    total = f"{len(paths)} files, {sum(path.stat().st_size for path in paths) / 1e6:.1f} MB"
    for path in paths:
        print(path)
    if args.delete:
        prune.delete(paths)
    closing = f"Deleted {total}." if args.delete else f"{total}. Add --delete to remove them."
    print(closing if paths else "Every stored result is still needed.", file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    logging.basicConfig(format="%(levelname)s: %(message)s")
    logging.getLogger("seemax").setLevel(logging.INFO)
    try:
        if words[:1] == ["run"]:
            launcher.run(words[1:])
        args = _parser().parse_args(words)
        if args.command == "solve":
            _solve(args)
        elif args.command == "prune":
            _prune(args)
        else:
            print(f"Wrote {launcher.init()}. Edit it, then: seemax run --cores 2")
    except BrokenPipeError:  # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (InputError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
