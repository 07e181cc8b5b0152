"""The last words of a run: what is there, and what needs attention."""

import sys
import textwrap
from collections.abc import Callable, Mapping

from seemax.errors import InputError
from seemax.experiment.figure_keys import EXTRA_FORMATS
from seemax.pipeline.jobs.job_warnings import take_warnings
from seemax.pipeline.orders import Order
from seemax.pipeline.records import current_record
from seemax.study.config import Study

_MOST_NOTES = 60


def _wrapped(text: str, first: str = "") -> str:
    indent = " " * (len(first) or 2)
    return textwrap.fill(
        first + text, 160, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )


def report(
    study: Study, orders: Mapping[str, Order], write_study: Callable[[], str] | None
) -> None:
    """It reads the records, so it says the same for cached results and on a cluster.

    `write_study` is called if every order is done, and returns the path of the study's file.
    """
    done = {
        order.outputs[0]: record for order in orders.values() if (record := current_record(order))
    }
    asked = {one.catalogue["path"] for order in orders.values() for one in order.subjects}
    experiments = [figure for path, figure in study.figures.items() if path in asked]
    lines = [f"{one.name}: {one.what_was_read}" for one in experiments if one.what_was_read]
    if figures := sorted(path for path in done if path.endswith(".pdf")):
        lines.append(_wrapped(f"Figures, each also as .png and .csv: {', '.join(figures)}"))
    if exports := sorted(path for path in done if path.endswith(EXTRA_FORMATS)):
        lines.append(_wrapped(f"In further formats: {', '.join(exports)}"))
    others = done.keys() - {*figures, *exports}
    of_tables = (order.outputs for order in orders.values() if order.outputs[0] in others)
    if tables := sorted(path for paths in of_tables for path in paths):
        lines.append(f"Tables: {', '.join(tables)}")
    if write_study and len(done) == len(orders):
        try:
            lines.append(f"The whole study, to repeat this run: {write_study()}")
        except InputError as error:
            lines.append(f"Warning: {error}")
    lines += {record["tally"] for record in done.values() if record.get("tally")}

    # A remark that holds for several experiments is made once.
    remarks = [(one.name, text) for one in experiments for text in one.warnings]
    remarks += [tuple(note) for record in done.values() for note in record["notes"]]
    concerned: dict[str, list[str]] = {}
    for name, text in sorted(set(remarks)):
        concerned.setdefault(text, []).append(name)
    notes = [*study.warnings, *take_warnings()]
    notes += (f"{', '.join(names)}: {text}" for text, names in concerned.items())
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES:] = ["results/tables.html has the rest."]
    if notes:
        lines.append("Warning: these need your attention.")
    lines += [_wrapped(note, "- ") for note in notes]
    if lines:
        print("", *lines, sep="\n", file=sys.stderr)
