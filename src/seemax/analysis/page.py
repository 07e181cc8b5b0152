"""A study's figures, verdicts and numbers on one page that needs no other file."""

import base64
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from html import escape
from importlib.metadata import version
from pathlib import Path

from seemax import __version__
from seemax.analysis import captions, missing, notes, tables
from seemax.analysis.figures import curves, drawing
from seemax.analysis.figures.charts import Chart
from seemax.analysis.gathering import Results
from seemax.analysis.paper import verdicts
from seemax.experiment.definition import Experiment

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
    """HTML for seemax's own prose, in which backticks mark code."""
    return re.sub(r"`([^`]+)`", r"<code>\1</code>", escape(text))


def _row(cells: Sequence[str], tag: str = "td") -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"


def _numbers(table: tables.Table) -> Iterator[str]:
    """A narrow table, with a group of rows for each curve."""
    shared = escape(table.over_the_numbers)
    caption = f"<caption>{shared}</caption>" if shared else ""
    yield f"<table>{caption}<thead>{_row(table.headings, 'th')}</thead>"
    for label, rows in table.groups:
        yield f'<tr class="curve"><th colspan="{len(table.headings)}">{escape(label)}</th></tr>'
        yield from map(_row, rows)
    yield "</table>"


def _title(experiment: Experiment) -> str:
    return experiment.label or verdicts.figure_name(experiment.name)


def _note_paragraphs(texts: Iterable[str], numbers: dict[str, int]) -> Iterator[str]:
    """Each note stands once, under the first figure that it is about. The others link to it.

    `numbers` has the notes of the earlier figures, and gains the new ones.
    """
    for text in dict.fromkeys(texts):
        if text in numbers:
            number = numbers[text]
            yield f'<p class="note"><a href="#note-{number}">Note {number}</a> holds here too.</p>'
        else:
            number = numbers[text] = len(numbers) + 1
            yield f'<p class="note" id="note-{number}">{number}. {escape(text)}</p>'


def _small(sentences: Iterable[str]) -> Iterator[str]:
    return (f"<p><small>{escape(sentence)}</small></p>" for sentence in sentences)


def _gains(results: Results, figures_notes: Sequence[str]) -> Iterator[str]:
    experiment = results.experiment
    gains = curves.column_panel(results, "gain")
    others = [curve for curve in gains.curves if curve.point.method.name != experiment.baseline]
    x_heading = curves.swept_axis(experiment).label
    yield from _numbers(tables.of_panels(x_heading, [replace(gains, curves=others)]))
    remarks = *missing.about_measures(results, [experiment.gain_in]), *missing.about_gains(results)
    yield from _small(remark for remark in remarks if remark not in figures_notes)


def _figure(
    chart: Chart, figures_notes: Sequence[str], png: bytes, note_numbers: dict[str, int]
) -> Iterator[str]:
    results, experiment = chart.results, chart.experiment
    if experiment.look.footnotes and figures_notes:  # The page gives the notes as text instead.
        [png] = drawing.render(chart, [], [".png"])
    title, caption = escape(_title(experiment)), escape(captions.caption(experiment))
    source = f"data:image/png;base64,{base64.b64encode(png).decode()}"
    yield f'<section class="{experiment.look.width}"><h3>{title}</h3><figure>'
    yield f'<img src="{source}" alt="{title}"><figcaption>{caption}</figcaption>'
    yield "</figure>"
    yield from _note_paragraphs([*experiment.warnings, *figures_notes], note_numbers)
    if experiment.baseline:
        yield from _gains(results, figures_notes)
    yield "<details><summary>The numbers</summary>"
    yield from _numbers(experiment.kind.table(chart.without_empty_curves()))
    yield from _small(notes.counts(results))
    yield "</details><details><summary>The settings</summary><table>"
    yield from map(_row, captions.applied_settings(experiment).items())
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


def _verdicts(all_results: Sequence[Results]) -> Iterator[str]:
    counted = verdicts.rows(all_results)
    if all(row.verdict == verdicts.UNTESTED for row in counted):
        return
    yield f"<h2>The paper's statements, checked</h2><p>{verdicts.tally(counted)}</p>"
    worst_first = sorted(counted, key=lambda row: verdicts.WORST_FIRST.index(row.verdict))
    yield from _verdict_list(worst_first)
    yield "<details><summary>Further checks, which are not counted</summary>"
    yield from _verdict_list(verdicts.rows(all_results, counted=False))
    yield f"</details><details><summary>Method</summary><p>{_text(verdicts.METHOD)}</p></details>"


def _versions(all_results: Sequence[Results]) -> Iterator[str]:
    """The libraries' versions. An upgrade solves nothing again, so a library may have several."""
    provenance = (one for results in all_results for one in results.provenance)
    stored = [versions for one in provenance for versions in one.versions]
    found: dict[str, set[str]] = defaultdict(set)
    for versions in stored:
        for library, number in versions.items():
            found[library].add(number)
    solving = [f"{library} {' and '.join(sorted(numbers))}" for library, numbers in found.items()]
    drawing = [f"{library} {version(library)}" for library in _DRAWING_LIBRARIES]
    yield f"<h2>Versions</h2><p>Solved with {escape(', '.join(solving))}.</p>"
    yield f"<p>Run and drawn with seemax {__version__}, {escape(', '.join(drawing))}.</p>"


def as_html(
    charts: Sequence[Chart], all_notes: Sequence[Sequence[str]], pngs: Sequence[bytes]
) -> str:
    """The whole page. Each argument has one entry for each experiment."""
    all_results = [chart.results for chart in charts]
    style = Path(__file__).with_name("page.css").read_text(encoding="utf-8")
    note_numbers: dict[str, int] = {}
    figures: list[str] = []
    for chart, figures_notes, png in zip(charts, all_notes, pngs, strict=True):
        figures += _figure(chart, figures_notes, png, note_numbers)
    parts = [
        '<!doctype html><html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>seemax results</title><style>\n{style}</style></head><body>",
        f"<h1>Secrecy energy efficiency: results</h1><p>{_INTRODUCTION}</p>",
        '<h2>Figures</h2><div class="figures">',
        *figures,
        "</div>",
        *_verdicts(all_results),
        *_versions(all_results),
        "<p><small>seemax.load gives every realisation.</small></p></body></html>",
    ]
    return "\n".join(parts) + "\n"
