"""Whether a table, a figure or a measure's values are current.

A table or a figure has a fixed path, so no digest in a path can show it. Instead each has a record
of the order that made it. A file stands for the order among the rule's inputs. It is written anew
when the record, the output or a solution no longer matches, and Snakemake then runs the rule.

A solution can be made again under the same path, with other numbers. So whatever is computed from
a solution records the digest of its bytes. Dates would not do, because copying changes them.
"""

import json
import os
import time
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from seemax.errors import InputError
from seemax.experiment.locations import SCRATCH
from seemax.pipeline.orders import Order
from seemax.storage.atomic import write_bytes
from seemax.user_code.digests import digest, file_digest

_JUST_PAST_S = 2  # A file from the future is dated this long before now.
_LONG_AGO_S = 1  # after the start of 1970. An input of this date is older than every output.


def _solutions(order: Order) -> list[str]:
    """The files of the solutions and the measures that the order's outputs are made from."""
    paths = []
    for subject in order.subjects:
        for point in subject.catalogue["points"]:
            paths += point["files"]
            for files in point["measure_files"].values():
                paths += files
    return paths


@cache
def _digest_of_version(path: Path, *version: int) -> str:
    return file_digest(path)


def _stored_digest(path: Path) -> str:
    """A file's digest. Many outputs share a solution, so it is read again only after a change."""
    status = path.stat()
    return _digest_of_version(path.absolute(), status.st_ino, status.st_size, status.st_ctime_ns)


def _fingerprint(order: Order) -> dict[str, Any]:
    return {
        "order": order.digest,
        "outputs": [file_digest(Path(path)) for path in order.outputs],
        "solutions": digest([_stored_digest(Path(path)) for path in _solutions(order)]),
    }


def current_record(order: Order) -> dict[str, Any] | None:
    """The record of the outputs, if this very order made them and they are untouched."""
    with suppress(OSError, ValueError, AttributeError):
        record = json.loads(Path(order.record).read_bytes())
        if all(record.get(key) == value for key, value in _fingerprint(order).items()):
            return record
    return None


def bring_back_from_the_future(paths: Iterable[str]) -> None:
    """Correct each date that lies in the future.

    Snakemake takes an output with such a date for finished, and refuses such an input.
    """
    for path in paths:
        try:
            if Path(path).stat().st_mtime > time.time():
                just_past = time.time() - _JUST_PAST_S
                os.utime(path, (just_past, just_past))
        except FileNotFoundError:
            continue
        except OSError as error:
            raise InputError(
                f"{path} is dated in the future, and cannot be changed: {error.strerror}. "
                "Correct its date with touch."
            ) from None


def place_order(order: Order) -> str:
    """The path of the order's file, which is new if the outputs are stale."""
    # A folder each, because Snakemake lists a folder once and misses files that come later.
    path = (SCRATCH / order.digest / "order").absolute()
    bring_back_from_the_future([*_solutions(order), *order.outputs, str(path)])
    if not current_record(order):
        # Snakemake overlooks a newer input whose checksum is unchanged.
        write_bytes(path, str(time.time_ns()).encode())
    elif not path.is_file():
        write_bytes(path, order.digest.encode())
        os.utime(path, (_LONG_AGO_S, _LONG_AGO_S))
    return str(path)


def mark_if_outdated(measured: Path, solution: Path) -> list[str]:
    """A new file if the measure judged another solution than this one, and otherwise nothing.

    As an input, that file makes Snakemake run the measure again.
    """
    if not (measured.is_file() and solution.is_file()):
        return []
    from seemax.storage.results import read_notes  # Only a study with measures needs HDF5 here.

    try:
        is_current = read_notes(measured).get("source_sha256") == _stored_digest(solution)
    except (InputError, OSError):  # The job that reads a damaged file will name it.
        return []
    if not is_current:
        marker = (SCRATCH / digest(str(measured)) / "outdated").absolute()
        bring_back_from_the_future([str(measured)])
        write_bytes(marker, str(time.time_ns()).encode())  # Its checksum must be new too.
        return [str(marker)]
    solved_ns = solution.stat().st_mtime_ns
    if measured.stat().st_mtime_ns < solved_ns:  # The date is wrong, as after a copy.
        with suppress(OSError):  # The measure then merely runs again.
            os.utime(measured, ns=(solved_ns, solved_ns))
    return []


def record_done(order: Order, **findings: Any) -> None:
    """Record what the outputs were made from. `seemax.load` and closing.py read the `findings`."""
    record = _fingerprint(order) | findings | {"finished": time.time()}
    write_bytes(Path(order.record), json.dumps(record).encode())
