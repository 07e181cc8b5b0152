"""The claims and the summary as one HTML page, which Snakemake's report can display."""

import html
from collections.abc import Iterable, Sequence

from seemax.analysis import summary, verdicts
from seemax.analysis.samples import Measured

_STYLE = (
    "body{font:14px sans-serif;margin:1.5em} p{max-width:60em} table{border-collapse:collapse}"
    "td,th{border-bottom:1px solid #ccc;padding:.25em .6em;text-align:left}"
)


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(cells: Sequence[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    return "\n".join(["<table>", line(headings, "th"), *(line(r, "td") for r in rows), "</table>"])


def _short(column: str, text: str) -> str:
    return f"{float(text):.4g}" if text and column not in (*summary.KEYS, "n") else text


def as_html(experiments: Sequence[Measured]) -> str:
    parts = [f'<!doctype html><meta charset="utf-8"><title>seemax</title><style>{_STYLE}</style>']
    claims = verdicts.rows(experiments)
    if any(verdicts.UNTESTED not in row for row in claims):
        parts += ["<h1>The paper's claims, checked</h1>", _table(verdicts.HEADINGS, claims)]
        parts.append(f"<p>{html.escape(verdicts.METHOD)}</p>")
    for experiment in experiments:
        rows = summary.rows([experiment])
        columns = [name for name in rows[0] if any(row[name] not in ("", "0") for row in rows)]
        parts.append(f"<h1>{html.escape(experiment.label or experiment.name)}</h1>")
        parts.append(_table(columns, ([_short(c, row[c]) for c in columns] for row in rows)))
    return "\n".join(parts) + "\n"
