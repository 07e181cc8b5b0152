"""`seemax draw`, `solve` and `evaluate`."""

import ctypes
import logging
import os
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import chdir, contextmanager, redirect_stdout
from itertools import chain, islice
from pathlib import Path
from typing import Any

from tqdm import tqdm

from seemax.bench import batches, drawn, workers
from seemax.cli import printing
from seemax.errors import InputError
from seemax.schemes import BOUNDED, LISTED
from seemax.settings.reading import as_option, as_pairs
from seemax.settings.usage import target_rate
from seemax.settings.yaml_files import Unquoted
from seemax.storage import export, recorded, results
from seemax.storage.atomic import write_bytes
from seemax.storage.channel_shapes import describe

# With --output, a longer table would only bury the closing lines.
_MOST_PRINTED_ROWS = 1000
_STANDARD_OUTPUT, _STANDARD_ERROR = 1, 2  # their file descriptors


def _check_target(path: Path | None, suffixes: Sequence[str], sources: Sequence[Path] = ()) -> None:
    """Refuse a bad target before solving, so that no work is lost."""
    if path is None:
        return
    if path.suffix.lower() not in suffixes:
        raise InputError(f"Cannot save as {path}. End the name with one of {', '.join(suffixes)}.")
    if path.exists() and any(source.exists() and path.samefile(source) for source in sources):
        raise InputError(f"{path} is an input of this command. Save under another name.")
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    if path.is_dir() or not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"Cannot write {path}. Choose a file in a folder that you can write to.")


def _progress(total: int) -> tqdm:
    tqdm.monitor_interval = 0  # Its thread could take a Ctrl-C that is meant for a solver's caller.
    layout = "{percentage:3.0f}%|{bar}| {n:.0f}/{total} realisations [{elapsed}<{remaining}]"
    interval_s = 0.2 if sys.stderr.isatty() else 2
    return tqdm(total=total, delay=2, mininterval=interval_s, bar_format=layout)


@contextmanager
def _stdout_to_stderr() -> Iterator[None]:
    """Keep what solvers and users' functions print out of the table and the JSON."""
    sys.stdout.flush()
    kept = os.dup(_STANDARD_OUTPUT)
    os.dup2(_STANDARD_ERROR, _STANDARD_OUTPUT)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        if os.name == "posix":
            ctypes.CDLL(None).fflush(None)  # C libraries have a buffer of their own.
        os.dup2(kept, _STANDARD_OUTPUT)
        os.close(kept)


def _options(args: Namespace) -> dict[str, Any]:
    return {key: as_option(Unquoted(text)) for key, text in as_pairs(args.option).items()}


def draw(args: Namespace) -> None:
    _check_target(args.output, export.ARRAY_SUFFIXES)
    settings, cores = drawn.draw_settings(as_pairs(args.set)), workers.check_cores(args.cores)
    output = args.output.absolute()
    with _progress(settings.realisations) as bar, chdir(Path.cwd()):
        variables = drawn.draw_variables(
            args.function,
            _options(args),
            settings,
            cores,
            lambda n: bar.update(min(n, bar.total - bar.n)),
        )
        if output.suffix.lower() != ".mat":  # MATLAB's struct of settings is a variable already.
            variables = chain(variables, [(recorded.MEMBER, recorded.as_member(settings))])
        export.save_arrays(output, variables, recorded.to_record(settings))
    sizes = settings.sizes() | {"realisations": settings.realisations}
    logger = logging.getLogger("seemax")
    logger.info(f"Wrote {args.output}: {describe(sizes)}.")
    if settings.ed_csi_error > 0:
        logger.info(
            "Design on known_h_pe and known_h_ce, the transmitter's estimates. h_pe and h_ce are "
            "the truth, and only for scoring."
        )


def _plot(args: Namespace, batch: batches.Batch, row: dict[str, Any]) -> None:
    from seemax.analysis.figures import powers, theme

    label = LISTED[batch.name].label if batch.name in LISTED else batch.name
    title = f"{label}, realisation {row['realisation']}"
    figure = powers.draw(results.as_result(row), title)
    write_bytes(args.plot, theme.render(figure, args.plot.suffix))


def _run(args: Namespace, batch: batches.Batch, cores: int = 1) -> None:
    settings, first = batch.recipe.use.settings, batch.given.first
    bounded = BOUNDED.get(batch.name)
    count, function = settings.realisations, batch.recipe.function
    target = target_rate(settings, function.options if function else {})
    if not 0 <= args.realisation < count:
        raise InputError(f"There is no realisation {args.realisation}. Choose 0 to {count - 1}.")

    def blocks() -> Iterator[results.Arrays]:
        number = first
        with _progress(count) as bar:
            for block in batch.results(cores):
                yield results.as_arrays(block, number, settings.sizes(), batch.design_shape)
                number += len(block)
                bar.update(len(block))

    with _stdout_to_stderr(), chdir(Path.cwd()):  # A user's function may change the folder.
        arrays = results.joined(blocks(), settings.sizes())
    saved = False
    try:
        if args.output:
            export.save(args.output, arrays, batch.name, vars(settings))
            saved = True
    finally:  # The results are printed even if they cannot be saved.
        if args.json:
            export.write_json(arrays, sys.stdout)
        else:
            if not saved or count <= _MOST_PRINTED_ROWS:
                print(*printing.table(arrays, bounded), sep="\n")
            print(*printing.closing_lines(arrays, target, bounded), sep="\n", flush=True)
    printing.warn_of_weaknesses(arrays, settings)
    if args.plot:
        from_the_chosen_row = islice(results.as_rows(arrays), args.realisation, None)
        _plot(args, batch, next(from_the_chosen_row))


def _check_targets(args: Namespace, *sources: Path) -> None:
    _check_target(args.output, export.SUFFIXES, sources)
    _check_target(args.plot, (".png", ".pdf", ".svg", ".eps"), sources)


def solve(args: Namespace) -> None:
    _check_targets(args, args.file)
    cores = workers.check_cores(args.cores)
    options, settings = _options(args), as_pairs(args.set)
    with _stdout_to_stderr(), chdir(Path.cwd()):  # The user's `links` is called for the sizes.
        batch = batches.to_solve(args.file, args.scheme, args.axes, args.links, options, settings)
    _run(args, batch, cores)


def evaluate(args: Namespace) -> None:
    _check_targets(args, args.file, args.allocation)
    settings = as_pairs(args.set)
    with _stdout_to_stderr(), chdir(Path.cwd()):
        batch = batches.to_evaluate(args.file, args.allocation, args.axes, args.links, settings)
    _run(args, batch)
