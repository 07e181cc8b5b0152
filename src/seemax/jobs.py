"""The commands that the workflow's rules run: `python -m seemax.jobs STAGE ARGUMENT...`.

Each imports only what it needs, because a run starts well over a hundred of them.
"""

import json
import logging
import sys
from pathlib import Path

from seemax.errors import InputError
from seemax.study.cases import file_digest, realisations_in

logger = logging.getLogger("seemax")


def channels(order_json: str, output: str) -> None:
    """Draw one block of realisations, or cut it from a user's file."""
    from seemax.model.fading import complete
    from seemax.storage import results
    from seemax.storage.channel_files import read_channels

    order, path = json.loads(order_json), Path(output)
    settings, given, notes = order["settings"], {}, {}
    numbers = realisations_in(path.stem)
    if file := order["file"]:
        given = {k: h[numbers] for k, h in read_channels(file["path"], file["axes"])[0].items()}
        if file_digest(Path(file["path"])) != file["sha256"]:
            raise InputError(f"{file['path']} changed during the run. Run again.")
        notes = {"source_sha256": file["sha256"]}
    arrays = complete(given, settings["seed"], numbers, settings)
    results.write(path, arrays, settings, **notes)
    logger.info(f"Stored realisations {path.stem} for {settings}.")


def compile_engine(marker: str) -> None:
    from seemax import engines

    engines.load("global")
    Path(marker).touch()
    logger.info("The global engine is compiled.")


def solve(order_json: str, output: str, channel_file: str, *_compiled: str) -> None:
    from seemax.channels import warn_if_path_loss_is_missing, with_path_loss
    from seemax.methods.builtin import scheme_method
    from seemax.model.fading import ANTENNA_AXES
    from seemax.schemes import SCHEMES
    from seemax.solving import solve_each
    from seemax.storage import results
    from seemax.study.settings import Settings

    order, numbers = json.loads(order_json), realisations_in(Path(output).stem)
    settings = Settings(**order["settings"])
    logger.info(f"{order['scheme']} with {order['settings']}")
    block = results.read(Path(channel_file), list(ANTENNA_AXES))
    if order["from_file"]:
        warn_if_path_loss_is_missing(block, settings)
    else:
        block = with_path_loss(block, settings)
    solved = []
    method = scheme_method(SCHEMES[order["scheme"]], settings)
    for number, result in zip(numbers, solve_each(block, numbers, method, settings), strict=True):
        logger.info(f"{number}: {result.status}, SEE {result.see:.6g}. {result.message}")
        solved.append(result)
    arrays = results.as_arrays(solved, numbers.start, settings.subcarriers)
    results.write(Path(output), arrays, order["settings"], scheme=order["scheme"])


def publish(stage: str, order_file: str) -> None:
    """Write the summary, the claims or a figure from stored solutions."""
    from seemax.analysis.samples import load
    from seemax.storage.atomic import write_bytes
    from seemax.study.orders import record_done

    order = json.loads(Path(order_file).read_bytes())
    experiments = [load(experiment) for experiment in order["experiments"]]
    outputs = [Path(path) for path in order["outputs"]]
    if stage == "plot":
        from seemax.analysis import figures, style

        figure = figures.draw(experiments[0])
        contents = [style.render(figure, path.suffix) for path in outputs]
    elif stage == "claims":
        from seemax.analysis import verdicts

        contents = [verdicts.as_markdown(experiments).encode()]
    elif stage == "tables":
        from seemax.analysis import tables

        contents = [tables.as_html(experiments).encode()]
    else:
        from seemax.analysis import summary

        contents = [summary.as_csv(experiments).encode()]
    for path, content in zip(outputs, contents, strict=True):
        write_bytes(path, content)
        logger.info(f"Wrote {path}.")
    record_done(order)


def main(stage: str, *arguments: str) -> int:
    # Standard output goes to the rule's log. What needs attention also reaches the terminal.
    terminal = logging.StreamHandler(sys.stderr)
    terminal.setLevel(logging.WARNING)
    logging.basicConfig(
        format="%(message)s", handlers=[logging.StreamHandler(sys.stdout), terminal]
    )
    logging.raiseExceptions = False  # A full disk should be reported once, by the write that fails.
    logger.setLevel(logging.INFO)
    try:
        if stage == "channels":
            channels(*arguments)
        elif stage == "compile":
            compile_engine(*arguments)
        elif stage == "solve":
            solve(*arguments)
        else:
            publish(stage, *arguments)
    except InputError as error:
        logger.error(f"Error: {error}")
        return 1
    except Exception:
        logger.exception("This is a fault in seemax.")
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
