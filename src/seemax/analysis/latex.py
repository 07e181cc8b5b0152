"""A figure's numbers as a LaTeX table."""

import re
import unicodedata
from collections.abc import Iterator, Sequence

from pylatexenc.latexencode import unicode_to_latex

from seemax.analysis.captions import caption
from seemax.analysis.figures.charts import Chart
from seemax.analysis.tables import Table

_MOST_CURVES_ACROSS = 5  # More would not fit on a page.
_NAMES = {"\\": "backslash", "^": "asciicircum", "~": "asciitilde", "<": "less", ">": "greater"}
_ESCAPES = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    **{character: f"\\text{name}{{}}" for character, name in (_NAMES | {"|": "bar"}).items()},
    # At the start of a row, or after a letter, TeX would read each of these as more than text.
    **{character: f"{{{character}}}" for character in "[]*`"},
}


def _character(one: str) -> str:
    """pdfLaTeX reads letters with accents, but no Greek ones and few signs of mathematics."""
    is_symbol = unicodedata.category(one) == "Sm" or "GREEK" in unicodedata.name(one, "")
    if is_symbol and not one.isascii():
        return unicode_to_latex(one, unknown_char_warning=False)
    return _ESCAPES.get(one, one)


def _text(text: str, math: bool) -> str:
    """With `math`, what stands between dollar signs is the user's own TeX."""
    line = " ".join(text.split())
    parts = re.split(r"(\$[^$]*\$)", line) if math else [line]
    escaped = ("".join(map(_character, part)) for part in parts[::2])
    parts[::2] = [re.sub("-(?=-)", "-{}", part) for part in escaped]  # Two would become a dash.
    return "".join(parts)


def _number(text: str) -> str:
    if text == "-":
        return "--"
    text = re.sub(r"e\+?(-?)0*(\d+)", r"\\times10^{\1\2}", text)
    text = text.replace("±", r"\pm").replace(" (", r"\ (").replace(" to ", r"\mbox{ to }")
    return f"${text}$"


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


def as_latex(chart: Chart, footnotes: Sequence[str]) -> str:
    """A `tabular` for the package booktabs. The figure's notes stand below it."""
    experiment = chart.experiment
    table, math = experiment.kind.table(chart.without_empty_curves()), experiment.look.math
    rows = list(_latex_rows(table, math))
    lines = [
        f"% Needs \\usepackage{{booktabs}}. {' '.join(caption(experiment).split())}",
        f"\\begin{{tabular}}{{l{'r' * (len(rows[-1]) - 1)}}}",
        r"\toprule",
        *(row if isinstance(row, str) else " & ".join(row) + r" \\" for row in rows),
        r"\bottomrule",
        r"\end{tabular}",
    ]
    for note in footnotes:
        lines.append(f"\\par{{\\footnotesize {_text(note, math)}\\par}}")
    return "\n".join(lines) + "\n"
