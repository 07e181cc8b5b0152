"""Solve a user's own channels."""

import os
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from seemax.result import Result

if TYPE_CHECKING:
    from seemax.study.settings import Settings

Channels = Mapping[str, Any] | str | os.PathLike[str]


def prepare(
    channels: Channels, scheme: str, axes: str | None, typed: Mapping[str, Any]
) -> tuple["Settings", Iterator[Result]]:
    """Check all input at once. Returns the settings, and results that are computed on demand."""
    # Imported here, so that `import seemax` stays quick for the workflow.
    from seemax.channels import warn_if_path_loss_is_missing
    from seemax.methods.builtin import scheme_method
    from seemax.model.fading import complete
    from seemax.schemes import SCHEMES
    from seemax.solving import solve_each
    from seemax.storage.channel_files import read_channels
    from seemax.study.reading import read_settings, scheme_name, with_file_sizes

    row, settings = SCHEMES[scheme_name(scheme)], read_settings(typed)
    given, sizes = read_channels(channels, axes)
    settings = with_file_sizes(settings, sizes, typed)
    numbers = range(settings.realisations)
    given = {name: values[: len(numbers)] for name, values in given.items()}
    warn_if_path_loss_is_missing(given, settings)
    block = complete(given, settings.seed, numbers, sizes)
    return settings, solve_each(block, numbers, scheme_method(row, settings), settings)


def solve(
    channels: Channels, scheme: str = "icsi_seem", *, axes: str | None = None, **settings: Any
) -> list[Result]:
    """Allocate power for each realisation of `channels`, and return one `Result` for each.

    `channels` is a .npz, HDF5 or .mat file, or a mapping, with complex amplitudes that include
    path loss: `h_pp`, `h_pc` (R, I, N_P), `h_cp`, `h_cc` (R, I, N_C), `h_pe` (R, I, N_E, N_P),
    `h_ce` (R, I, N_E, N_C), and optionally `w` (R, I, N_E). `axes` names another order, such as
    "ENIR". `settings` are those of the config, such as `engine="global"`.

    Raises `InputError` for bad channels or settings.
    """
    return list(prepare(channels, scheme, axes, settings)[1])
