"""One realisation's powers by subcarrier."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from seemax.analysis.figures import theme
from seemax.analysis.figures.charts import literal
from seemax.errors import InputError
from seemax.result import Result

_HEADROOM = 1.08  # The axis ends a little above the highest bar.


def draw(result: Result, title: str) -> Figure:
    if result.p_p is None or result.p_s is None or result.p_z is None:
        raise InputError(f"Nothing to plot: that realisation is {result.status}. Choose another.")
    theme.apply(title)
    heading = f"{literal(title)}: SEE {result.see_realised:.3g} bit/Hz/J"
    figure, (cbs, pbs) = theme.new_figure(panels=2, title=heading)
    index = np.arange(len(result.p_s))
    cbs.bar(index, result.p_s, color=theme.COLOURS[0], lw=0, label="Signal")
    cbs.bar(
        index, result.p_z, bottom=result.p_s, color=theme.COLOURS[1], lw=0, label="Artificial noise"
    )
    pbs.bar(index, result.p_p, color="0.35", lw=0)
    highest_w = np.max(result.p_s + result.p_z)
    top_w = _HEADROOM * highest_w if highest_w else 1
    cbs.set(ylabel="CBS power (W)", ylim=(0, top_w))
    pbs.set(ylabel="PBS power (W)", xlabel="Subcarrier", ylim=(0, None))
    pbs.xaxis.set_major_locator(MaxNLocator(integer=True))
    theme.add_footer(figure, list(zip(*cbs.get_legend_handles_labels(), strict=True)), [])
    return figure
