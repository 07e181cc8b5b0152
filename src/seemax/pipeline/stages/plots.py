"""The stages that need Matplotlib: the figures, and the page that shows them."""

from collections.abc import Sequence
from pathlib import Path

import matplotlib.backends.backend_pdf  # noqa: F401  Each job would load it when it saves.

from seemax.analysis import page
from seemax.analysis.figures import drawing
from seemax.pipeline.stages.publishing import Publication


def draw_figure(order_file: str) -> None:
    """Draw one experiment, in the format of each output."""
    publication = Publication(order_file)
    [experiment] = publication.experiments
    suffixes = [Path(path).suffix for path in publication.order["outputs"]]
    publication.write(drawing.render(experiment, suffixes))


def write_page(order_file: str, png_files: Sequence[str]) -> None:
    publication = Publication(order_file)
    pngs = [Path(file).read_bytes() for file in png_files]
    html = page.as_html(publication.experiments, pngs).encode()
    publication.write([html] * len(publication.order["outputs"]))
