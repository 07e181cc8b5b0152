"""The stages that need Matplotlib: the figures, and the page that shows them."""

from collections.abc import Sequence
from pathlib import Path

import matplotlib.backends.backend_pdf  # noqa: F401  Each job would load it when it saves.

from seemax.analysis import notes, page
from seemax.analysis.figures import drawing
from seemax.analysis.paper.claims import MEASURES_IN_CLAIMS
from seemax.pipeline.orders import Order
from seemax.pipeline.stages.publishing import Publication, users_measures


def draw_figure(order: Order) -> None:
    """Draw one experiment, in the format of each output."""
    publication = Publication(order)
    [results] = publication.results
    chart = results.experiment.kind.chart(results)
    figures_notes = notes.about_chart(chart)
    suffixes = [Path(path).suffix for path in order.outputs]
    publication.write(drawing.render(chart, figures_notes, suffixes), [figures_notes])


def write_page(order: Order, png_files: Sequence[str]) -> None:
    publication = Publication(order, [*MEASURES_IN_CLAIMS, *users_measures(order)])
    charts = [results.experiment.kind.chart(results) for results in publication.results]
    all_notes = list(map(notes.about_chart, charts))
    pngs = [Path(file).read_bytes() for file in png_files]
    html = page.as_html(charts, all_notes, pngs).encode()
    publication.write([html] * len(order.outputs), all_notes)
