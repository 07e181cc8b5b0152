"""An experiment's whole figure, with its legend and notes, in each format."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from seemax.analysis import latex
from seemax.analysis.figures import charts, theme
from seemax.analysis.figures.axes import ensure_numbers, set_range
from seemax.analysis.figures.charts import Chart, literal
from seemax.errors import InputError


def _own_words(chart: Chart) -> str:
    """All the text of the figure that the user may have written. The fonts must show it."""
    experiment, look = chart.experiment, chart.experiment.look
    words = [experiment.label, chart.x_axis.label, experiment.curve_setting or "", look.xlabel]
    words += [experiment.setting, *look.ylabel, *look.legend.values()]
    words += experiment.measures.values()
    words += (f"{point.method.label}{point.curve}" for point in experiment.points)
    return "".join(words)


def draw(chart: Chart, footnotes: Sequence[str]) -> Figure:
    theme.apply(_own_words(chart))
    experiment, look = chart.experiment, chart.experiment.look
    figure, all_axes, legend = experiment.kind.draw(chart.without_empty_curves())
    usual = literal(chart.along.label, look.math) if chart.along else chart.x_axis.drawn_label
    all_axes[-1].set_xlabel(theme.across(literal(look.xlabel, look.math) or usual, look.width))
    set_range(all_axes[-1].set_xlim, look.xlim)
    for axes in figure.axes:
        ensure_numbers(axes.xaxis)
        ensure_numbers(axes.yaxis)
    theme.add_footer(figure, legend, [literal(note, look.math) for note in footnotes])
    return figure


def render(chart: Chart, notes: Sequence[str], suffixes: Sequence[str]) -> list[bytes]:
    """The figure in each format. A `.csv` and a `.tex` hold the numbers that are drawn."""
    experiment = chart.experiment
    footnotes = notes if experiment.look.footnotes else []
    contents = {}
    if ".csv" in suffixes:
        contents[".csv"] = charts.as_csv(experiment.kind.csv_columns(chart))
    if ".tex" in suffixes:
        contents[".tex"] = latex.as_latex(chart, footnotes).encode()
    images = [suffix for suffix in suffixes if suffix not in contents]
    if images:
        try:
            figure = draw(chart, footnotes)
            contents |= {suffix: theme.render(figure, suffix) for suffix in images}
        except ValueError as error:
            if not (experiment.look.math and "Parse" in str(error)):
                raise
            raise InputError(
                f"Experiment '{experiment.name}' has math that Matplotlib cannot read. Correct "
                f"it, or remove 'math: true'.{error}"
            ) from None
    return [contents[suffix] for suffix in suffixes]
