"""What a job needs, and the sizes past which a study is refused."""

import math
from collections.abc import Sequence

from seemax.errors import InputError
from seemax.experiment.cases import Case
from seemax.model.links import channels_mb
from seemax.settings.usage import LARGEST_DESIGN, LARGEST_MODEL_MB, links_model_mb
from seemax.study.source_hints import may_search_the_design

MOST_JOBS = 200_000
LARGEST_BLOCK_MB = 2000
# The scheduler SGE counts virtual memory. A job and its Snakemake process reserve this much virtual
# memory, and never use it.
UNUSED_ADDRESS_SPACE_MB = 1500

# The numbers below are generous estimates. A job that still fails is retried with twice as much.
_LIBRARIES_MB = 700
_COPIES_OF_THE_CHANNELS = 4
_SOLVER_MB_PER_SUBCARRIER = 1
_START_MIN = 5  # to start and to compile
_SECONDS_PER_SUBCARRIER = 0.03  # about twenty times what the paper's settings take
_USERS_FUNCTION_SECONDS = 1  # for one realisation
_DESIGN_SECONDS = 60  # for one search, which is enough for a design of several hundred entries


def memory_mb(case: Case, seeds: int) -> int:
    """The memory of a job with this many `seeds`, which are its realisations."""
    settings = case.settings
    # A cluster job plans the run again, and so opens a user's whole channel file.
    held_realisations = settings.realisations if case.file else seeds
    held_mb = _COPIES_OF_THE_CHANNELS * channels_mb(settings.sizes(), held_realisations)
    needed_mb = _LIBRARIES_MB + held_mb + _SOLVER_MB_PER_SUBCARRIER * settings.subcarriers
    if case.links:  # The sizes of the parts and of the design are not known until they are drawn.
        needed_mb += min(links_model_mb(LARGEST_DESIGN, settings), LARGEST_MODEL_MB)
    return math.ceil(needed_mb)


def solve_seconds(case: Case, seeds: int) -> float:
    """The time to allow for solving this many realisations. The factors are rough estimates."""
    seconds = _SECONDS_PER_SUBCARRIER * seeds * case.settings.subcarriers
    seconds *= case.settings.eavesdroppers
    seconds *= case.settings.cu_rows**1.5
    if case.row.eavesdropper == "statistical":
        seconds *= 3
    if case.used_settings.get("start") == "zero":
        seconds *= 8
    if case.row.kind == "bound":
        seconds *= 20
    if case.searches:
        seconds *= 5
    if case.searches and case.is_expected:  # The search then averages over samples.
        seconds *= 5
    if may_search_the_design(case):
        seconds += seeds * _DESIGN_SECONDS
    if case.function:
        seconds = max(seconds, seeds * _USERS_FUNCTION_SECONDS)
    return seconds


def measure_runtime_min(case: Case, seeds: int) -> int:
    return math.ceil(_START_MIN + seeds * _USERS_FUNCTION_SECONDS / 60)


def runtime_min(case: Case, seeds: int) -> int:
    return math.ceil(_START_MIN + solve_seconds(case, seeds) / 60)


def check_limits(cases: Sequence[Case]) -> None:
    """Refuse a study that exceeds the size limit of one job, or that has too many jobs."""
    for case in cases:
        seeds = min(case.settings.seeds_per_job, case.settings.realisations)
        size_mb = channels_mb(case.settings.sizes(), seeds)
        if size_mb > LARGEST_BLOCK_MB:
            raise InputError(
                f"One job's channels would take {size_mb:,.0f} MB, and the size limit is "
                f"{LARGEST_BLOCK_MB:,} MB. Lower seeds_per_job, subcarriers or the antennas."
            )
    # A case that stands in several experiments is solved only once.
    distinct = {(case.folder, case.block_count) for case in cases}
    jobs = sum(block_count for _, block_count in distinct)
    if jobs > MOST_JOBS:
        raise InputError(
            f"This would be {jobs:,} solve jobs, and at most {MOST_JOBS:,} are allowed. "
            "Raise seeds_per_job, or lower realisations."
        )
