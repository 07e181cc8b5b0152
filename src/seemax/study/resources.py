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
# SGE limits virtual memory. A job and the Snakemake around it reserve this much, and never use it.
UNUSED_ADDRESS_SPACE_MB = 1500
_DESIGN_SECONDS = 60  # for one search, which is enough for several hundred entries


def memory_mb(case: Case, seeds: int) -> int:
    """The libraries, a few copies of the block's channels, and the solver's share."""
    # A cluster job plans the run again, and so opens a user's whole channel file.
    held = case.settings.realisations if case.file else seeds
    needed_mb = 700 + 4 * channels_mb(case.settings.sizes(), held) + case.settings.subcarriers
    if case.links:  # The sizes of the parts and of the design are not known until they are drawn.
        needed_mb += min(links_model_mb(LARGEST_DESIGN, case.settings), LARGEST_MODEL_MB)
    return math.ceil(needed_mb)


def solve_seconds(case: Case, seeds: int) -> float:
    """About twenty times what the paper's settings take. A user's function gets a second each."""
    seconds = 0.03 * seeds * case.settings.subcarriers
    seconds *= case.settings.eavesdroppers
    seconds *= case.settings.cu_rows**1.5
    seconds *= 3 if case.row.eavesdropper == "statistical" else 1
    seconds *= 8 if case.used_settings.get("start") == "zero" else 1
    seconds *= 20 if case.row.kind == "bound" else 1
    seconds *= 5 if case.searches else 1
    seconds *= 5 if case.searches and case.is_expected else 1
    if may_search_the_design(case):
        seconds += seeds * _DESIGN_SECONDS
    return max(seconds, seeds) if case.function else seconds


def measure_runtime_min(case: Case, seeds: int) -> int:
    """A second for each realisation, as for a user's method."""
    return math.ceil(5 + seeds / 60)


def runtime_min(case: Case, seeds: int) -> int:
    """With five minutes to start and compile."""
    return math.ceil(5 + solve_seconds(case, seeds) / 60)


def check_limits(cases: Sequence[Case]) -> None:
    for case in cases:
        size_mb = channels_mb(
            case.settings.sizes(), min(case.settings.seeds_per_job, case.settings.realisations)
        )
        if size_mb > LARGEST_BLOCK_MB:
            raise InputError(
                f"One job's channels would take {size_mb:,.0f} MB, and the limit is "
                f"{LARGEST_BLOCK_MB:,} MB. Lower seeds_per_job, subcarriers or the antennas."
            )
    jobs = sum({(case.folder, case.block_count): case.block_count for case in cases}.values())
    if jobs > MOST_JOBS:
        raise InputError(
            f"This would be {jobs:,} solve jobs, and the limit is {MOST_JOBS:,}. "
            "Raise seeds_per_job, or lower realisations."
        )
