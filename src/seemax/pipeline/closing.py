"""The last words of a run: what is there, and what needs attention."""

import sys
import textwrap
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from seemax.errors import InputError
from seemax.experiment.definition import Experiment
from seemax.experiment.figure_keys import EXTRA_FORMATS
from seemax.pipeline.jobs.job_warnings import take_warnings
from seemax.pipeline.orders import Order
from seemax.pipeline.records import current_record
from seemax.study.config import Study

_MOST_NOTES = 60
_LINE_WIDTH = 160


def _wrapped(text: str, bullet: str = "") -> str:
    return textwrap.fill(
        bullet + text,
        _LINE_WIDTH,
        subsequent_indent="  ",
        break_long_words=False,
        break_on_hyphens=False,
    )


def _about_outputs(done: Sequence[Order]) -> Iterator[str]:
    """The lines that list the figures and the tables. An order's first output tells its sort."""
    figures: list[str] = []
    exports: list[str] = []
    tables: list[str] = []
    for order in done:
        first = order.outputs[0]
        if first.endswith(".pdf"):
            figures.append(first)
        elif first.endswith(EXTRA_FORMATS):
            exports.append(first)
        else:
            tables += order.outputs
    if figures:
        yield _wrapped(f"Figures, each also as .png and .csv: {', '.join(sorted(figures))}")
    if exports:
        yield _wrapped(f"In further formats: {', '.join(sorted(exports))}")
    if tables:
        yield f"Tables: {', '.join(sorted(tables))}"


def _warnings(
    study: Study, experiments: Sequence[Experiment], records: Sequence[dict[str, Any]]
) -> Iterator[str]:
    """The lines of the warnings. A remark that holds for several experiments is made once."""
    remarks = {(one.name, text) for one in experiments for text in one.warnings}
    remarks |= {(name, text) for record in records for name, text in record["notes"]}
    concerned = defaultdict(list)
    for name, text in sorted(remarks):
        concerned[text].append(name)
    notes = [*study.warnings, *take_warnings()]
    notes += (f"{', '.join(names)}: {text}" for text, names in concerned.items())
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES:] = ["results/tables.html has the rest."]
    if notes:
        yield "Warning: these need your attention."
    for note in notes:
        yield _wrapped(note, "- ")


def report(
    study: Study, orders: Mapping[str, Order], write_study: Callable[[], str] | None
) -> None:
    """Print the last words. They come from the records, so they hold for cached results too.

    `write_study` is called if every order is done, and returns the path of the study's file.
    """
    done, records = [], []
    for order in orders.values():
        if record := current_record(order):
            done.append(order)
            records.append(record)
    asked = {one.catalogue["path"] for order in orders.values() for one in order.subjects}
    experiments = [figure for path, figure in study.figures.items() if path in asked]

    lines = [f"{one.name}: {one.what_was_read}" for one in experiments if one.what_was_read]
    lines += _about_outputs(done)
    if write_study and len(done) == len(orders):
        try:
            lines.append(f"The whole study, to repeat this run: {write_study()}")
        except InputError as error:
            lines.append(f"Warning: {error}")
    lines += {record["tally"] for record in records if record.get("tally")}
    lines += _warnings(study, experiments, records)
    if lines:
        print("", *lines, sep="\n", file=sys.stderr)
