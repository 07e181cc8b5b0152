"""What `warm` loads once, so that no run and no job has to."""

import gc
import importlib

from seemax import engines
from seemax.methods.search.ascent import compiled_sweep

for module in (
    "snakemake.cli",
    "snakemake.report",
    "matplotlib.backends.backend_agg",
    "matplotlib.backends.backend_pdf",
    "seemax.analysis.figures.drawing",
    "seemax.analysis.page",
    "seemax.bench.batches",
    "warm",
):
    importlib.import_module(module)
importlib.import_module("snakemake.cli").get_argument_parser()  # It finds the plugins.
engines.load("conic")
engines.load("global")
compiled_sweep()
gc.freeze()  # A fork would otherwise copy every object that the collector looks at.
