"""What each job is told, as JSON.

Tables and figures have fixed paths, so a digest cannot show whether they are current. Instead each
has a record of the order that made it. The order is a file and an input of the rule, and is
written anew when the record, or the output itself, no longer matches.
"""

import json
import os
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from seemax.errors import InputError
from seemax.storage.atomic import write_bytes
from seemax.study.cases import Case, code_digest, digest, file_digest
from seemax.study.experiments import Experiment
from seemax.study.locations import RECORDS, SCRATCH

Order = dict[str, Any]


def channels_order(case: Case) -> str:
    file = asdict(case.file) if case.file else None
    return json.dumps({"settings": case.settings.fading(), "file": file}, sort_keys=True)


def solve_order(case: Case) -> str:
    order = {"scheme": case.scheme, "settings": case.used_settings, "from_file": bool(case.file)}
    return json.dumps(order, sort_keys=True)


def solution_files(experiments: Iterable[Experiment]) -> list[str]:
    cases = (point.case for experiment in experiments for point in experiment.points)
    return list(dict.fromkeys(path for case in cases for path in case.solution_files()))


def describe(experiment: Experiment, locate: Callable[[str], str] = str) -> Order:
    """An experiment as `analysis` reads it. `locate` adds an enclosing workflow's prefix."""
    points = [
        {
            "scheme": point.case.scheme,
            "engine": point.case.engine,
            "value": point.value,
            "curve": point.curve,
            "is_reference": point.is_reference,
            "settings": point.case.used_settings,
            "from_file": bool(point.case.file),
            "files": [str(locate(path)) for path in point.case.solution_files()],
        }
        for point in experiment.points
    ]
    return vars(experiment) | {"points": points}


def _fingerprint(order: Order) -> dict[str, Any]:
    return {"order": order["digest"], "outputs": [file_digest(Path(p)) for p in order["outputs"]]}


def _is_current(order: Order) -> bool:
    points = (point for experiment in order["experiments"] for point in experiment["points"])
    try:
        recorded = json.loads(Path(order["record"]).read_bytes())
        whole = all(Path(path).is_file() for point in points for path in point["files"])
        return whole and recorded == _fingerprint(order)
    except (OSError, ValueError):
        return False


def place_order(
    experiments: Iterable[Experiment],
    outputs: Sequence[str],
    locate: Callable[[str], str],
    must_be_current: bool,
) -> str:
    """The path of the order for a table or figure. The file is new if the outputs are stale."""
    order: Order = {
        "experiments": [describe(experiment, locate) for experiment in experiments],
        "outputs": [str(locate(path)) for path in outputs],
        "record": str(locate(f"{RECORDS}/{outputs[0].replace('/', '--')}.json")),
        "code": code_digest("analysis/*.py", "schemes.py", "result.py"),
    }
    order["digest"] = digest(order)
    # A folder each, because Snakemake lists a folder once and misses files that come later.
    path = (SCRATCH / order["digest"] / "order.json").absolute()
    if not _is_current(order):
        if must_be_current:
            raise InputError(
                f"{order['outputs'][0]} is missing, or was made from another config. Give the "
                "--configfile and --config of the run, or add --report-after-run --cores N."
            )
        # Snakemake overlooks a newer input whose checksum is unchanged.
        write_bytes(path, json.dumps(order | {"placed_ns": time.time_ns()}).encode())
    elif not path.is_file():
        write_bytes(path, json.dumps(order).encode())
        os.utime(path, (1, 1))
    return str(path)


def record_done(order: Order) -> None:
    write_bytes(Path(order["record"]), json.dumps(_fingerprint(order)).encode())
