"""What a rule sends to the job server, and what it gets back."""

from typing import NamedTuple

INTERRUPTED = 130  # the exit code after Ctrl-C: by the shells' custom, 128 plus the signal's number

# The variables from which numerical libraries take their number of threads. Snakemake sets the
# same ones for a shell command.
THREAD_VARIABLES = (
    "OMP_NUM_THREADS",
    "GOTO_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMEXPR_NUM_THREADS",
)


class Job(NamedTuple):
    function: str  # as MODULE:NAME
    pickled_arguments: bytes  # Only the job's own process reads them.
    modules: tuple[str, ...]  # The server imports these, so that later jobs need not.
    log: str  # the file for the job's standard output
    threads: int
    folder: str
    environment: dict[str, str]
