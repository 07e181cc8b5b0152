"""The stage that makes channels, one block of realisations in each job."""

import logging
from contextlib import chdir
from pathlib import Path

from seemax.bench.scenarios import check_suits, draw_scenes
from seemax.errors import InputError
from seemax.experiment.cases import Case
from seemax.experiment.locations import realisations_in
from seemax.model.arrays import Complex
from seemax.model.fading import complete
from seemax.settings.declarations import Settings
from seemax.storage import results
from seemax.user_code.digests import file_digest
from seemax.user_code.finding import OwnFunction, contents_digest

logger = logging.getLogger("seemax")

results.installed_versions()  # Looked up once in the job server, and not again in every job.


def check_unchanged(own: OwnFunction | None) -> None:
    if own and contents_digest(own.files) != own.file.digest:
        raise InputError(f"{own.file.path} or one of its files changed during the run. Run again.")


def _make_block(case: Case, numbers: range) -> dict[str, Complex]:
    if case.scenario:
        is_first = numbers.start == 0
        with chdir(Path.cwd()):  # A user's function may change the folder.
            block = draw_scenes(case.scenario, Settings(**case.fading), numbers, is_first)
        check_unchanged(case.scenario)
        check_suits(case.scenario, block, has_links=case.links is not None)
        return block
    given = {}
    if file := case.file:
        from seemax.storage.channel_files import read_channels  # Few studies have a file.

        whole_file = read_channels(file.path, file.axes, file.has_cu_rows)
        given = whole_file.block(numbers.start, numbers.stop)
        if file_digest(Path(file.path)) != file.sha256:
            raise InputError(f"{file.path} changed during the run. Run again.")
    return complete(given, case.settings.seed, numbers, case.fading)


def store_channels(case: Case, output: str) -> None:
    """Draw one block of realisations, or cut it from a user's file."""
    path = Path(output)
    numbers = realisations_in(path.stem)
    notes: dict[str, str | int] = {"first_realisation": numbers.start}
    if case.file and not case.file.lacks_path_loss:
        notes["source_sha256"] = case.file.sha256
    if case.scenario:
        notes["source_sha256"] = case.scenario.digest
    results.write(path, _make_block(case, numbers), case.fading, **notes)
    logger.info(f"Stored realisations {path.stem} for {case.fading}.")


def channels_of(case: Case, stored: Path) -> dict[str, Complex]:
    """A stored block. If its file was deleted, the block is made again in memory."""
    if stored.is_file():
        return results.read(stored)
    return _make_block(case, realisations_in(stored.stem))
