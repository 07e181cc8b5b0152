"""A figure's numbers as a table, for the page and for LaTeX."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seemax.analysis import notes
from seemax.analysis.figures import series
from seemax.analysis.rounding import with_interval
from seemax.analysis.samples import Measured

_PERCENTILES = (5, 25, 50, 75, 95)
_MOST_CURVES_ACROSS = 5  # More would not fit on a page.
_ESCAPES = {character: f"\\{character}" for character in "#$%&_{}"}
_NAMES = {"\\": "backslash", "^": "asciicircum", "~": "asciitilde", "<": "less", ">": "greater"}
_ESCAPES |= {character: f"\\text{name}{{}}" for character, name in (_NAMES | {"|": "bar"}).items()}
# At the start of a row, or after a letter, TeX would read each of these as more than text.
_ESCAPES |= {character: f"{{{character}}}" for character in "[]*`"}


class Table(NamedTuple):
    headings: list[str]
    groups: list[tuple[str, list[list[str]]]]  # each curve's label, and its rows


def _estimate(curve: series.Curve, k: int) -> str:
    half_width = np.nan if curve.half_width is None else curve.half_width[k]
    limits = None if curve.limits is None else tuple(curve.limits[:, k])
    return with_interval(curve.y[k], half_width, limits)


def _percentiles(curve: series.Curve) -> list[list[str]]:
    if not len(curve.x):
        return [[str(percent), "-"] for percent in _PERCENTILES]
    return [[str(k), f"{curve.x[np.searchsorted(curve.y, k / 100)]:.3g}"] for k in _PERCENTILES]


def table_of(experiment: Measured, panels: Sequence[series.Panel] = ()) -> Table:
    """Of the `panels`, or else of all that the figure shows."""
    if experiment.kind == "heatmap":  # It draws no intervals, but its numbers have them.
        experiment = replace(experiment, kind="sweep")
    panels, x_label = panels or series.tabulated(experiment), series.x_axis(experiment)[1]
    if experiment.kind == "cdf":
        groups = [(curve.label, _percentiles(curve)) for curve in panels[0].curves]
        return Table(["Percentile", x_label], groups)
    groups = []
    for curves in zip(*(panel.curves for panel in panels), strict=True):
        rows = [[f"{x:g}", *(_estimate(c, k) for c in curves)] for k, x in enumerate(curves[0].x)]
        groups.append((curves[0].label, rows))
    return Table([x_label, *(panel.label for panel in panels)], groups)


def _text(text: str, math: bool) -> str:
    """With `math`, what stands between dollar signs is the user's own TeX."""
    parts = re.split(r"(\$[^$]*\$)", " ".join(text.split())) if math else [" ".join(text.split())]
    parts[::2] = [
        "".join(_ESCAPES.get(character, character) for character in p) for p in parts[::2]
    ]
    parts[::2] = [re.sub("-(?=-)", "-{}", part) for part in parts[::2]]
    return "".join(parts)


def _number(text: str) -> str:
    if text == "-":
        return "--"
    text = re.sub(r"e\+?(-?)0*(\d+)", r"\\times10^{\1\2}", text)
    return (
        "$" + text.replace("±", r"\pm").replace(" (", r"\ (").replace(" to ", r"\mbox{ to }") + "$"
    )


def _own_headings(experiment: Measured, headings: list[str]) -> list[str]:
    """The user's axis labels, where they name the same numbers."""
    look, own = experiment.look, list(headings)
    if experiment.kind == "cdf":
        return [own[0], look.xlabel or own[1]]
    columns = [panel.column for panel in series.tabulated(experiment)]
    place = 1 + columns.index(experiment.x) if experiment.x else 0
    own[place] = look.xlabel or own[place]
    for k, label in enumerate(
        look.ylabel if experiment.kind != "heatmap" else (), -len(look.ylabel)
    ):
        own[k] = label or own[k]
    return own


def _latex_rows(table: Table, math: bool) -> Iterator[list[str] | str]:
    """A few curves of one panel stand side by side, and otherwise below each other."""
    first, *others = (_text(heading, math) for heading in table.headings)
    labels = [_text(label, math) for label, _ in table.groups]
    groups = [[list(map(_number, row)) for row in rows] for _, rows in table.groups]
    if len(others) == 1 and 1 < len(labels) <= _MOST_CURVES_ACROSS:
        yield ["", f"\\multicolumn{{{len(labels)}}}{{c}}{{{others[0]}}}"]
        yield f"\\cmidrule(l){{2-{len(labels) + 1}}}"
        yield [first, *labels]
        yield r"\midrule"
        yield from ([rows[0][0], *(row[1] for row in rows)] for rows in zip(*groups, strict=True))
        return
    yield ["Method", first, *others]
    for label, rows in zip(labels, groups, strict=True):
        yield r"\midrule"
        yield from ([label if k == 0 else "", *row] for k, row in enumerate(rows))


def as_latex(experiment: Measured) -> str:
    """A `tabular` for the package booktabs. The figure's notes stand below it."""
    table, math = table_of(experiment), experiment.look.math
    table = table._replace(headings=_own_headings(experiment, table.headings))
    rows = list(_latex_rows(table, math))
    lines = [
        f"% Needs \\usepackage{{booktabs}}. {' '.join(experiment.caption.split())}",
        f"\\begin{{tabular}}{{l{'r' * (len(rows[-1]) - 1)}}}",
        r"\toprule",
        *(row if isinstance(row, str) else " & ".join(row) + r" \\" for row in rows),
        r"\bottomrule",
        r"\end{tabular}",
    ]
    for note in notes.notes(experiment) if experiment.look.footnotes else ():
        lines.append(f"\\par{{\\footnotesize {_text(note, math)}\\par}}")
    return "\n".join(lines) + "\n"
