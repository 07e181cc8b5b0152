"""A study's figures, verdicts and numbers on one page that needs no other file."""

import base64
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from html import escape
from importlib.metadata import version
from pathlib import Path

from seemax import __version__
from seemax.analysis import notes, tables
from seemax.analysis.figures import series
from seemax.analysis.paper import verdicts
from seemax.analysis.samples import Measured

_INTRODUCTION = (
    "SEE is the secrecy energy efficiency: secret bits for each hertz and joule. A primary base "
    "station (PBS) serves a primary user (PU). A cognitive base station (CBS) serves a cognitive "
    "user (CU), and may send artificial noise (AN) against an eavesdropper. SEEM, SRM and EEM "
    "maximise the SEE, the secrecy rate and the plain energy efficiency. ICSI and SCSI stand for "
    "instantaneous and statistical channel state information about the eavesdropper."
)
_DRAWING_LIBRARIES = ("snakemake", "matplotlib")
_SIGNS = {verdicts.HOLDS: "✓", verdicts.FAILS: "✗", verdicts.UNCLEAR: "?", verdicts.UNTESTED: "-"}


def _text(text: str) -> str:
    """Our own prose, whose backticks mark code."""
    return re.sub(r"`([^`]+)`", r"<code>\1</code>", escape(text))


def _row(cells: Sequence[str], tag: str = "td") -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"


def _numbers(table: tables.Table) -> Iterator[str]:
    """A narrow table, with a group of rows for each curve."""
    yield f"<table><thead>{_row(table.headings, 'th')}</thead>"
    for label, rows in table.groups:
        yield f'<tr class="curve"><th colspan="{len(table.headings)}">{escape(label)}</th></tr>'
        yield from map(_row, rows)
    yield "</table>"


def _title(experiment: Measured) -> str:
    return experiment.label or verdicts.figure_name(experiment.name)


def _notes(experiments: Sequence[Measured]) -> list[list[str]]:
    """Each note stands once, under the first figure that it is about. The others link to it."""
    numbers: dict[str, int] = {}
    by_figure = []
    for experiment in experiments:
        paragraphs = []
        for note in dict.fromkeys((*experiment.warnings, *notes.notes(experiment))):
            is_new, number = note not in numbers, numbers.setdefault(note, len(numbers) + 1)
            if is_new:
                paragraphs.append(
                    f'<p class="note" id="note-{number}">{number}. {escape(note)}</p>'
                )
            else:
                link = f'<a href="#note-{number}">Note {number}</a>'
                paragraphs.append(f'<p class="note">{link} holds here too.</p>')
        by_figure.append(paragraphs)
    return by_figure


def _figure(experiment: Measured, png: bytes, own_notes: Sequence[str]) -> Iterator[str]:
    title = escape(_title(experiment))
    if experiment.look.footnotes and notes.notes(experiment):  # The page gives them as text.
        from seemax.analysis.figures import drawing

        [png] = drawing.render(
            replace(experiment, look=replace(experiment.look, footnotes=False)), [".png"]
        )
    source = f"data:image/png;base64,{base64.b64encode(png).decode()}"
    yield f'<section class="{experiment.look.width}"><h3>{title}</h3><figure>'
    yield f'<img src="{source}" alt="{title}"><figcaption>{escape(experiment.caption)}</figcaption>'
    yield "</figure>"
    yield from own_notes
    if experiment.baseline:
        as_sweep = replace(experiment, kind="sweep")
        gains = series.column_panel(as_sweep, "gain")
        others = [curve for curve in gains.curves if curve.point.scheme != experiment.baseline]
        yield from _numbers(tables.table_of(as_sweep, [replace(gains, curves=others)]))
    yield "<details><summary>The numbers</summary>"
    yield from _numbers(tables.table_of(experiment))
    yield from (f"<p><small>{escape(count)}</small></p>" for count in notes.counts(experiment))
    yield "</details><details><summary>The settings</summary><table>"
    yield from map(_row, experiment.applied_settings.items())
    yield "</table></details></section>"


def _verdict_list(rows: Sequence[verdicts.Row]) -> Iterator[str]:
    yield '<ul class="verdicts">'
    for row in rows:
        evidence = (
            f"{row.comparison}: {row.effect} (95% interval {row.interval}). "
            f"Comparisons that held: {row.held}."
        )
        kind, figure = row.verdict.replace(" ", "-"), verdicts.figure_name(row.experiment)
        yield f'<li class="{kind}"><b>{_SIGNS[row.verdict]} {row.verdict}</b>'
        yield f"<span>{figure}: {_text(row.statement)}."
        if row.verdict != verdicts.UNTESTED:
            yield f"<small>{escape(evidence)}</small>"
        yield "</span></li>"
    yield "</ul>"


def _verdicts(experiments: Sequence[Measured]) -> Iterator[str]:
    counted = verdicts.rows(experiments)
    if all(row.verdict == verdicts.UNTESTED for row in counted):
        return
    yield f"<h2>The paper's statements, checked</h2><p>{verdicts.tally(counted)}</p>"
    order = [verdicts.FAILS, verdicts.UNCLEAR, verdicts.HOLDS, verdicts.UNTESTED]
    yield from _verdict_list(sorted(counted, key=lambda row: order.index(row.verdict)))
    yield "<details><summary>Further checks, which are not counted</summary>"
    yield from _verdict_list(verdicts.rows(experiments, counted=False))
    yield f"</details><details><summary>Method</summary><p>{_text(verdicts.METHOD)}</p></details>"


def _versions(experiments: Sequence[Measured]) -> Iterator[str]:
    """An upgrade solves nothing again, so the stored results may name several versions."""
    stored = [one for e in experiments for point in e.points for one in point.versions]
    found: dict[str, set[str]] = defaultdict(set)
    for versions in stored:
        for library, number in versions.items():
            found[library].add(number)
    solving = [f"{library} {' and '.join(sorted(numbers))}" for library, numbers in found.items()]
    drawing = [f"{library} {version(library)}" for library in _DRAWING_LIBRARIES]
    yield f"<h2>Versions</h2><p>Solved with {escape(', '.join(solving))}.</p>"
    yield f"<p>Run and drawn with seemax {__version__}, {escape(', '.join(drawing))}.</p>"


def as_html(experiments: Sequence[Measured], pngs: Sequence[bytes]) -> str:
    style = Path(__file__).with_name("page.css").read_text(encoding="utf-8")
    figures = (
        _figure(*parts) for parts in zip(experiments, pngs, _notes(experiments), strict=True)
    )
    parts = [
        '<!doctype html><html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>seemax results</title><style>\n{style}</style></head><body>",
        f"<h1>Secrecy energy efficiency: results</h1><p>{_INTRODUCTION}</p>",
        '<h2>Figures</h2><div class="figures">',
        *(part for figure in figures for part in figure),
        "</div>",
        *_verdicts(experiments),
        *_versions(experiments),
        "<p><small>seemax.load gives every realisation.</small></p></body></html>",
    ]
    return "\n".join(parts) + "\n"
