"""An experiment's own channel file, and the settings that it brings."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from seemax.bench import advice
from seemax.errors import InputError
from seemax.experiment.cases import Case, ChannelFile
from seemax.settings.declarations import CU_SIZES, Settings
from seemax.settings.reading import with_file_sizes
from seemax.user_code.digests import file_digest
from seemax.user_code.finding import locate

if TYPE_CHECKING:
    from seemax.storage.channel_files import GivenChannels

BROUGHT_BY_A_FILE = ("eavesdroppers", "primary_network", "ed_csi_error", *CU_SIZES)


@dataclass(frozen=True)
class OpenedFile:
    file: ChannelFile
    given: GivenChannels

    def brought(self, shared: Settings, chosen: Collection[str]) -> Settings:
        """The `shared` settings, with those that describe the file's arrays taken from the file.

        A setting that the study has `chosen` keeps its value.
        """
        recorded = vars(Settings()) | dict(self.given.settings)
        recorded["ed_csi_error"] = self.file.drawn_error or 0.0
        left_open = (name for name in BROUGHT_BY_A_FILE if name not in chosen)
        return replace(shared, **{name: recorded[name] for name in left_open})

    def applied(self, case: Case, typed: Mapping[str, Any]) -> Case:
        """The case on this file. `typed` are the settings that the experiment itself names."""
        self.given.check_complete(case.settings)
        wants_truth = typed.get("ed_csi_error") == 0
        file = replace(self.file, has_estimates=self.file.has_estimates and not wants_truth)
        settings = with_file_sizes(case.settings, self.given.sizes, typed)
        used = [name for name in self.given.users_estimates if name not in settings.absent]
        is_given_estimates = bool(used) and case.row.kind != "bound"
        return replace(case, settings=settings, file=file, is_given_estimates=is_given_estimates)

    def what_was_read(self, cases: Sequence[Case]) -> str:
        lines = [advice.what_was_read(self.given, cases[0].settings)]
        for case in cases:
            assert case.file is not None
            lines += advice.about_estimates(
                case.file.has_estimates, case.file.drawn_error, case.use
            )
        return "\n".join(dict.fromkeys(lines))

    def warnings(self, cases: Sequence[Case]) -> Iterator[str]:
        for case in cases:
            yield from advice.about_file(self.given, case.use)
            is_foreign = case.uses_estimates and not self.file.drawn_error
            yield from advice.about_foreign_estimates(is_foreign, case.use)
        yield from advice.about_unused_record(self.given.settings, [case.use for case in cases])


def open_channels(
    entry: Mapping[str, Any], beside: Path, shared: Settings, has_cu_rows: bool
) -> OpenedFile | None:
    if entry.get("channels") is None:
        if entry.get("axes"):
            raise InputError("axes describes a channel file. Add 'channels: FILE', or remove it.")
        return None
    # Slow to import, and seldom needed.
    from seemax.bench.drawn import drawn_error
    from seemax.storage.channel_files import read_channels
    from seemax.storage.channel_shapes import read_order

    path = locate(entry["channels"], beside).absolute()
    axes = read_order(entry["axes"]) if entry.get("axes") else None
    given = read_channels(path, axes, has_cu_rows)
    unshared = replace(shared, eavesdroppers=1, cognitive_users=1)  # Any rows fit these.
    error = drawn_error(given, with_file_sizes(unshared, given.sizes, ()))
    file = ChannelFile(
        path=str(path),
        axes=axes,
        has_cu_rows=has_cu_rows,
        sha256=file_digest(path),
        lacks_path_loss=given.lacks_path_loss,
        has_estimates=given.has_ed_estimates,
        drawn_error=error,
    )
    return OpenedFile(file, given)
