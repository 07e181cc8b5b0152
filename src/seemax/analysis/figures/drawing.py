"""An experiment's whole figure, with its legend and notes, in each format."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from seemax.analysis import latex, notes
from seemax.analysis.figures import heatmaps, lines, series, theme
from seemax.analysis.figures.axes import ensure_numbers, set_limits
from seemax.analysis.figures.series import literal
from seemax.analysis.samples import Measured
from seemax.errors import InputError


def _own_words(experiment: Measured) -> str:
    look, points = experiment.look, experiment.points
    words = [experiment.label, experiment.setting, experiment.curve_setting or "", look.xlabel]
    words += [*look.ylabel, *look.legend.values(), *experiment.measures.values()]
    return "".join([*words, *(f"{point.label}{point.curve}" for point in points)])


def draw(experiment: Measured) -> Figure:
    theme.apply(_own_words(experiment))
    look, panels, is_map = experiment.look, series.panels(experiment), experiment.kind == "heatmap"
    figure, all_axes = (heatmaps.draw if is_map else lines.draw)(experiment, panels)
    usual = series.x_axis(experiment, tex=True)[1]
    if experiment.x:
        usual = literal(series.column_panel(experiment, experiment.x).label, look.math)
    elif experiment.kind == "cdf":
        usual = literal(usual, look.math)
    all_axes[-1].set_xlabel(theme.across(literal(look.xlabel, look.math) or usual, look.width))
    set_limits(all_axes[-1].set_xlim, look.xlim)
    for axes in figure.axes:
        ensure_numbers(axes.xaxis)
        ensure_numbers(axes.yaxis)
    entries = [(line, str(line.get_label())) for line in all_axes[0].lines if line.get_gid()]
    remarks = [literal(note, look.math) for note in notes.notes(experiment) if look.footnotes]
    theme.add_footer(figure, entries, remarks)
    return figure


def render(experiment: Measured, suffixes: Sequence[str]) -> list[bytes]:
    """The figure in each format. A `.csv` and a `.tex` hold the numbers that are drawn."""
    if list(suffixes) == [".tex"]:
        return [latex.as_latex(experiment).encode()]
    table = series.as_csv(experiment, series.tabulated(experiment)).encode()
    try:
        figure = draw(experiment)
        return [table if suffix == ".csv" else theme.render(figure, suffix) for suffix in suffixes]
    except ValueError as error:
        if not (experiment.look.math and "Parse" in str(error)):
            raise
        raise InputError(
            f"Experiment '{experiment.name}' has math that Matplotlib cannot read. Correct it, or "
            f"remove 'math: true'.{error}"
        ) from None
