"""Where a run's files are, relative to its working folder."""

from pathlib import Path

CONFIG = Path("config/config.yaml")
SCRATCH = Path(".snakemake/seemax")
CHANNELS = "results/channels"
SOLUTIONS = "results/solutions"
MEASURED = "results/measures"
RECORDS = "results/records"
STUDY_COPY = "results/study.yaml"


def realisations_in(block: str) -> range:
    """The numbers of the realisations in a stored block, which has a name such as 0-99."""
    first, last = map(int, block.split("-"))
    return range(first, last + 1)
