"""The commands that the workflow's rules run: `python -m seemax.pipeline.jobs STAGE ARGUMENT...`.

Each imports only what it needs, because a run starts well over a hundred of them.
"""

import atexit
import gc
import json
import logging
import signal
import sys
from collections.abc import Callable
from contextlib import chdir
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from seemax.errors import WAITING, InputError, collected_warnings, explain
from seemax.pipeline.job_warnings import leave_warnings
from seemax.result import Result
from seemax.schemes import FUNCTION, LISTED
from seemax.settings.declarations import Settings
from seemax.settings.usage import Use
from seemax.study.locations import realisations_in
from seemax.user_code.digests import file_digest
from seemax.user_code.finding import FunctionFile, OwnFunction, contents_digest

if TYPE_CHECKING:
    from seemax.bench.solving import Recipe
    from seemax.model.arrays import Complex

logger = logging.getLogger("seemax")
_ERASE_THE_BAR = "\r\033[K"


def _read_function(path: str | None) -> OwnFunction | None:
    if path is None:
        return None
    own = json.loads(Path(path).read_bytes())
    return OwnFunction(
        FunctionFile(**own["file"] | {"reads": tuple(own["file"]["reads"])}), own["options"]
    )


def _check_unchanged(own: OwnFunction | None) -> None:
    if own and contents_digest(own.files) != own.file.digest:
        raise InputError(f"{own.file.path} or one of its files changed during the run. Run again.")


def _make_block(order: dict[str, Any], numbers: range) -> dict[str, "Complex"]:
    from seemax.model.fading import complete

    if scenario := _read_function(order["function"]):
        from seemax.bench.scenarios import draw_scenes

        with chdir(Path.cwd()):  # A user's function may change the folder.
            block = draw_scenes(
                scenario, Settings(**order["settings"]), numbers, numbers.start == 0
            )
        _check_unchanged(scenario)
        return block
    given = {}
    if file := order["file"]:
        from seemax.storage.channel_files import read_channels

        given = read_channels(file["path"], file["axes"]).block(numbers.start, numbers.stop)
        if file_digest(Path(file["path"])) != file["sha256"]:
            raise InputError(f"{file['path']} changed during the run. Run again.")
    return complete(given, order["settings"]["seed"], numbers, order["settings"])


def channels(order_json: str, output: str) -> None:
    """Draw one block of realisations, or cut it from a user's file."""
    from seemax.storage import results

    order, numbers = json.loads(order_json), realisations_in(Path(output).stem)
    notes: dict[str, str | int] = {"first_realisation": numbers.start}
    if (file := order["file"]) and not file["lacks_path_loss"]:
        notes["source_sha256"] = file["sha256"]
    if scenario := _read_function(order["function"]):
        notes["source_sha256"] = scenario.digest
    results.write(Path(output), _make_block(order, numbers), order["settings"], **notes)
    logger.info(f"Stored realisations {Path(output).stem} for {order['settings']}.")


def compile_once(part: str, marker: str) -> None:
    if part == "search":
        from seemax.methods.search.ascent import compiled_sweep

        compiled_sweep()
    else:
        from seemax import engines

        engines.load(part)
    Path(marker).touch()
    logger.info(f"Compiled: {part}.")


def _log_result(number: int, result: Result) -> None:
    logger.info(f"{number}: {result.status}, SEE {result.see:.6g}. {result.message}")


def _inputs(order: dict[str, Any], path: Path) -> tuple["Recipe", dict[str, "Complex"], range]:
    """What a job that writes `path` runs, on which channels, and their realisations."""
    from seemax.bench.solving import Recipe
    from seemax.storage import results

    numbers, function = realisations_in(path.stem), _read_function(order["function"])
    options = dict(function.options) if function else {}
    logger.info(f"{order['scheme']} with {order['settings'] | options}")
    stored = path.parents[3] / "channels" / order["draw"] / path.name
    block = results.read(stored) if stored.is_file() else _make_block(order["channels"], numbers)
    scheme = FUNCTION if function else LISTED[order["scheme"]]
    use = Use(scheme, Settings(**order["settings"]), order["from_file"])
    return (
        Recipe(use, order["uses_estimates"], function, repeats_a_call=numbers.start == 0),
        block,
        numbers,
    )


def solve(order_json: str, output: str) -> None:
    from seemax.bench import advice
    from seemax.bench.solving import solve_block
    from seemax.storage import results

    order, path = json.loads(order_json), Path(output)
    recipe, block, numbers = _inputs(order, path)
    use, function = recipe.use, recipe.function
    with chdir(Path.cwd()):  # A user's function may change the folder.
        solved = solve_block(recipe, block, numbers, not use.from_file, _log_result)
    _check_unchanged(function)
    fingerprints = []
    if order["channels"]["function"]:
        from seemax.bench import scenarios

        fingerprints = scenarios.fingerprints(block)
        solved.warnings.update(advice.about_mean_gains(block, use))
    results.write(
        path,
        results.as_arrays(solved.results, numbers.start, use.settings.sizes()),
        order["settings"],
        scheme=order["scheme"],
        options=json.dumps(dict(function.options) if function else {}),
        warnings=json.dumps(sorted(solved.warnings)),
        has_own_beams=int(solved.has_own_beams),
        fingerprints=" ".join(fingerprints),
    )


def measure(order_json: str, solution: str, output: str) -> None:
    """Run a user's measure on one block of stored results."""
    from seemax.bench.measuring import measure_block
    from seemax.bench.solving import realisations_of
    from seemax.storage import results

    order, path = json.loads(order_json), Path(output)
    recipe, block, numbers = _inputs(order, path)
    own = recipe.function
    assert own is not None
    stored = results.read(Path(solution), results.FIELDS)
    answers = map(results.as_result, results.as_rows(stored))
    options = json.loads(results.read_notes(Path(solution))["options"])
    warnings: list[str] = []
    with chdir(Path.cwd()):
        trials = realisations_of(recipe, block, numbers, not recipe.use.from_file)
        values = measure_block(
            own, trials, answers, options, warnings.append if recipe.repeats_a_call else None
        )
    _check_unchanged(own)
    arrays = {"realisation": stored["realisation"], "value": values}
    notes = {"options": json.dumps(dict(own.options)), "warnings": json.dumps(warnings)}
    results.write(path, arrays, order["settings"], measure=order["scheme"], **notes)


def publish(stage: str, order_file: str, *figure_files: str) -> None:
    """Write the summary, the claims, the page or a figure from stored solutions."""
    from seemax.analysis import notes, samples
    from seemax.pipeline.records import record_done
    from seemax.storage.atomic import write_bytes

    order = json.loads(Path(order_file).read_bytes())
    findings: dict[str, Any] = {
        "experiments": list(map(samples.with_one_reference, order["experiments"]))
    }
    experiments = list(map(samples.load, findings["experiments"]))
    findings["notes"] = [(one.name, note) for one in experiments for note in notes.notes(one)]
    if stage == "plot":
        from seemax.analysis.figures import drawing

        contents = drawing.render(experiments[0], [Path(p).suffix for p in order["outputs"]])
    elif stage == "claims":
        from seemax.analysis.paper import verdicts

        contents = [verdicts.as_markdown(experiments).encode()]
        findings["tally"] = verdicts.tally(verdicts.rows(experiments))
    elif stage == "tables":
        from seemax.analysis import page

        html = page.as_html(experiments, [Path(file).read_bytes() for file in figure_files])
        contents = [html.encode()] * len(order["outputs"])
    else:
        from seemax.analysis import summary

        contents = [summary.as_csv(experiments).encode()]
    for path, content in zip(order["outputs"], contents, strict=True):
        write_bytes(Path(path), content)
        logger.info(f"Wrote {path}.")
    record_done(order, **findings)


def main(stage: str, *arguments: str) -> int:
    # Standard output goes to the rule's log. An error or a long wait also reaches the terminal.
    terminal = logging.StreamHandler(sys.stderr)
    terminal.addFilter(lambda record: record.levelno >= logging.ERROR or record.name == WAITING)
    if sys.stderr.isatty():
        terminal.setFormatter(logging.Formatter(f"{_ERASE_THE_BAR}%(message)s"))
    logging.basicConfig(
        format="%(message)s", handlers=[logging.StreamHandler(sys.stdout), terminal]
    )
    logging.raiseExceptions = False  # A full disk should be reported once, by the write that fails.
    logger.setLevel(logging.INFO)
    try:
        with collected_warnings() as warnings:
            stages: dict[str, Callable[..., None]]
            stages = {
                "channels": channels,
                "compile": compile_once,
                "solve": solve,
                "measure": measure,
            }
            stages.get(stage, partial(publish, stage))(*arguments)
        leave_warnings(warnings)
    except Exception as error:
        logger.error(explain(error) or "This is a fault in seemax.", exc_info=not explain(error))
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C then ends compiled code too, at once.
    gc.set_threshold(50_000)  # Imports make many objects, and no garbage.
    atexit.register(gc.freeze)  # Nor need the interpreter search for any as it ends.
    sys.exit(main(*sys.argv[1:]))
