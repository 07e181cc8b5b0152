"""A figure's numbers as a LaTeX table that fits across the two columns of an IEEE page."""

import logging
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from seemax.analysis import tex_text
from seemax.analysis.captions import caption
from seemax.analysis.figures.charts import Chart
from seemax.analysis.tables import Table
from seemax.analysis.tex_text import TexWriter, number_width_pt, text_width_pt

_PAGE_PT = 500  # An IEEE page has 516 points between its margins, and a paragraph is indented.
_GAP_PT = 12  # LaTeX leaves this much around each column.
_NARROWEST_TEXT_PT = 72  # Longer text may be broken into lines, but not into narrower ones.
_MOST_CURVES_ACROSS = 5  # More are easier to read below each other.


class _Column(NamedTuple):
    heading: str
    cells: list[str]
    has_labels: bool = False  # Otherwise its cells are numbers, which must stay on one line.

    @property
    def full_width_pt(self) -> float:
        width_pt = text_width_pt if self.has_labels else number_width_pt
        return max([text_width_pt(self.heading), *map(width_pt, self.cells)])

    @property
    def least_width_pt(self) -> float:
        numbers = [] if self.has_labels else self.cells
        return max([min(self.full_width_pt, _NARROWEST_TEXT_PT), *map(number_width_pt, numbers)])


class _Tabular(NamedTuple):
    naming: list[_Column]  # These say which row is which, and the others have the figure's numbers.
    numbers: list[_Column]
    over_the_numbers: str = ""  # a heading that those columns share

    @property
    def columns(self) -> list[_Column]:
        return [*self.naming, *self.numbers]

    @property
    def spare_pt(self) -> float:
        return _PAGE_PT - sum(column.least_width_pt + _GAP_PT for column in self.columns)

    def widths_pt(self) -> list[float]:
        """The columns share the spare room, by how much each lacks of its full width."""
        lacking = [column.full_width_pt - column.least_width_pt for column in self.columns]
        share = min(1, max(self.spare_pt, 0) / sum(lacking)) if any(lacking) else 1
        return [
            column.full_width_pt - (1 - share) * lacks
            for column, lacks in zip(self.columns, lacking, strict=True)
        ]


def _side_by_side(table: Table) -> _Tabular | None:
    """A column for each curve. That needs a few curves of one panel, which have the same rows."""
    x_heading, *panel_headings = table.headings
    all_x = {tuple(x for x, *_ in rows) for _, rows in table.groups}
    if len(panel_headings) > 1 or len(all_x) > 1:
        return None
    if not 1 < len(table.groups) <= _MOST_CURVES_ACROSS:
        return None
    curves = [_Column(label, [cell for _, cell in rows]) for label, rows in table.groups]
    shared = ". ".join(filter(None, [*panel_headings, table.over_the_numbers]))
    tabular = _Tabular([_Column(x_heading, list(all_x.pop()))], curves, shared)
    return tabular if tabular.spare_pt >= 0 else None


def _below_each_other(table: Table) -> list[_Tabular]:
    """A group of rows for each curve. Panels that do not fit go on in a further tabular."""
    labels = []
    for label, rows in table.groups:
        labels += [label] + [""] * (len(rows) - 1)  # Only a group's first row has the label.
    all_rows = [row for _, rows in table.groups for row in rows]
    x, *panels = (
        _Column(heading, [row[place] for row in all_rows])
        for place, heading in enumerate(table.headings)
    )
    naming = [_Column("Method", labels, has_labels=True), x]
    tabulars = [_Tabular(naming, panels[:1], table.over_the_numbers)]
    for panel in panels[1:]:
        last = tabulars[-1]
        wider = last._replace(numbers=[*last.numbers, panel])
        if wider.spare_pt >= 0:
            tabulars[-1] = wider
        else:
            tabulars.append(last._replace(numbers=[panel]))
    return tabulars


def _fitted(writer: TexWriter, text: str, width_pt: float, box: str, alignment: str) -> str:
    """Text that may be too wide goes into a box that breaks it into lines.

    `box` is b or t, for the line that is level with the row.
    """
    if text_width_pt(text) <= width_pt:
        return writer.text(text)
    tex = writer.text(text)
    if max(map(text_width_pt, text.split())) > width_pt:  # One word must be broken.
        tex = re.sub(r"\\_|/", r"\g<0>\\allowbreak{}", tex)
    return rf"\parbox[{box}]{{{width_pt:.0f}pt}}{{\{alignment}\strut {tex}\strut}}"


def _row(cells: Sequence[str]) -> str:
    return " & ".join(cells) + r" \\"


def _lines(tabular: _Tabular, title: str, writer: TexWriter) -> Iterator[str]:
    columns, widths_pt = tabular.columns, tabular.widths_pt()

    def spanning(text: str, first: int) -> str:
        """From the column `first` to the last. It may widen the table as far as the page."""
        room_pt = _PAGE_PT - sum(width + _GAP_PT for width in widths_pt[:first]) - _GAP_PT
        content = _fitted(writer, text, room_pt, "b", "centering")
        return rf"\multicolumn{{{len(columns) - first}}}{{c}}{{{content}}}"

    yield rf"\begin{{tabular}}{{l{'r' * (len(columns) - 1)}}}"
    if title:
        yield _row([spanning(title, first=0)])
    yield r"\toprule"
    if tabular.over_the_numbers:
        first = len(tabular.naming)
        yield _row([*[""] * first, spanning(tabular.over_the_numbers, first)])
        yield rf"\cmidrule(l){{{first + 1}-{len(columns)}}}"
    alignments = ["raggedright", *["raggedleft"] * (len(columns) - 1)]
    headings = zip(columns, widths_pt, alignments, strict=True)
    yield _row([_fitted(writer, one.heading, width, "b", side) for one, width, side in headings])

    for place, cells in enumerate(zip(*(column.cells for column in columns), strict=True)):
        if columns[0].has_labels:
            label, *numbers = cells
            start = [_fitted(writer, label, widths_pt[0], "t", "raggedright")]
        else:
            label, numbers, start = "", list(cells), []
        if label or place == 0:
            yield r"\midrule"
        yield _row([*start, *map(tex_text.number, numbers)])
    yield r"\bottomrule"
    yield r"\end{tabular}"


def _warn_of(lacking: Sequence[str], name: str) -> None:
    logging.getLogger("seemax").warning(
        f"{name}: pdfLaTeX lacks {' '.join(lacking)}, and prints ? instead in the LaTeX table. "
        "Change the label, or compile with XeLaTeX and a font that has every character."
    )


def as_latex(chart: Chart, footnotes: Sequence[str]) -> str:
    """The chart's table, with the `footnotes` below it. Its first line names the packages."""
    experiment = chart.experiment
    writer = TexWriter(experiment.look.math)
    table = experiment.kind.table(chart.without_empty_curves())
    side_by_side = _side_by_side(table)
    tabulars = [side_by_side] if side_by_side else _below_each_other(table)
    parts = ["\n".join(_lines(tabular, experiment.label, writer)) for tabular in tabulars]
    body = ["\n\\par\\medskip\\noindent\n".join(parts)]
    body += (rf"\par{{\footnotesize {writer.text(note)}\par}}" for note in footnotes)

    lacking = sorted(writer.lacking)
    if lacking:
        _warn_of(lacking, experiment.name)
    packages = " ".join([r"\usepackage{booktabs}", *sorted(writer.packages)])
    first_line = f"% Needs {packages}. {' '.join(caption(experiment).split())}"
    definitions = [*sorted(writer.definitions), *map(tex_text.stand_in, lacking)]
    return "\n".join([first_line, *definitions, *body]) + "\n"
