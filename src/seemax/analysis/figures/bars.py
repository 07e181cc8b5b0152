"""Draw a chart that has one x as bars, with their intervals."""

import numpy as np
from matplotlib.patches import Patch

from seemax.analysis.figures import theme
from seemax.analysis.figures.axes import plain
from seemax.analysis.figures.charts import Chart
from seemax.analysis.figures.lines import ERROR_BARS
from seemax.analysis.figures.panels import Canvas, finish_panel, interval, new_canvas, on_scale
from seemax.model.arrays import Real

_GROUP_WIDTH = 0.8  # of the distance between two groups
_LEAST_SLOTS = 2  # in a group, so that a single bar does not fill the figure
_FILLED_SHARE = 0.85  # of the room that each bar or violin has in its group


def side_by_side(count: int) -> tuple[Real, float]:
    """Where `count` bars or violins stand around the middle of their group, and their width."""
    room = _GROUP_WIDTH / max(count, _LEAST_SLOTS)
    return room * (np.arange(count) - (count - 1) / 2), _FILLED_SHARE * room


def draw(chart: Chart) -> Canvas:
    experiment, canvas = chart.experiment, new_canvas(chart, len(chart.panels))
    look, curves = experiment.look, chart.panels[0].curves
    [middle] = experiment.swept_values
    offsets, width = side_by_side(len(curves))
    styles = theme.area_styles(curves, experiment.studys_methods)
    for number, (axes, panel) in enumerate(zip(canvas.axes, chart.panels, strict=True)):
        heights = [on_scale(curve.y, look.yscale[number]) for curve in panel.curves]
        for curve, offset, height in zip(panel.curves, offsets, heights, strict=True):
            x, style = [middle + offset], styles[curve.name.key]
            axes.bar(x, height, width, gid=curve.name.key, **style)
            if look.bands:
                reach = abs(interval(curve, panel) - height)
                axes.errorbar(x, height, reach, color="black", **ERROR_BARS)
        axes.use_sticky_edges = False  # A bar of height 0 then shows, as a line above the frame.
        axes.grid(visible=False, axis="x")
        finish_panel(canvas, chart, number, heights)
    canvas.axes[-1].set_xticks([middle], [plain(middle)])
    canvas.axes[-1].set_xlim(middle - 0.5, middle + 0.5)
    canvas.legend.extend((Patch(**styles[c.name.key]), c.name.drawn_label) for c in curves)
    return canvas
