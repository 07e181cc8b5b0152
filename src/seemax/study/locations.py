"""Where the package, its workflow and a run's files are."""

from pathlib import Path

PACKAGE = Path(__file__).parents[1]
# A wheel carries the workflow inside the package. A clone has it at its root.
BUNDLED = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parents[1]
SNAKEFILE = str(BUNDLED / "Snakefile")

# Relative to the working folder.
CONFIG = Path("config/config.yaml")
SCRATCH = Path(".snakemake/seemax")
CHANNELS = "results/channels"
SOLUTIONS = "results/solutions"
MEASURED = "results/measures"
RECORDS = "results/records"


def realisations_in(block: str) -> range:
    """Of a stored block with a name such as 0-99."""
    first, last = map(int, block.split("-"))
    return range(first, last + 1)
