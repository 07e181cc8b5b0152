"""The public functions. Each imports what it needs, so that `import seemax` stays quick."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from seemax.result import Result

if TYPE_CHECKING:
    from pandas import DataFrame

    from seemax.model.arrays import Complex

PathLike = str | os.PathLike[str]
Source = Mapping[str, Any] | PathLike
_LinksFunction = str | Callable[..., Mapping[str, Any] | None]


def draw(
    function: str | Callable[..., Mapping[str, Any]] | None = None,
    *,
    options: Mapping[str, Any] | None = None,
    **settings: Any,
) -> dict[str, Complex]:
    """The channels that the pipeline draws at these `settings`, with path loss.

    `function` is your own channel model, `draw(scene, **options)`. It gets a `Scene`, and returns
    the six links of one realisation. If it returns a `design` and parts instead, so does this
    function, with the realisation first. `solve` takes those together with `links`.

    The keys and axes are those that `solve` takes. Give `solve` the same settings, and it returns
    the pipeline's numbers. With `ed_csi_error`, design on the estimates `known_h_pe` and
    `known_h_ce`. Raises `InputError` for bad settings.
    """
    from seemax.bench import drawn

    return dict(drawn.draw_variables(function, options, drawn.draw_settings(settings)))


def solve(
    channels: Source,
    scheme: str | Callable[..., Mapping[str, Any]] = "icsi_seem",
    *,
    axes: str | None = None,
    links: _LinksFunction | None = None,
    options: Mapping[str, Any] | None = None,
    cores: int = 1,
    **settings: Any,
) -> list[Result]:
    """Allocate power for each realisation of `channels`, and return one `Result` for each.

    `channels` is a .npz, HDF5 or .mat file, or a mapping, with complex amplitudes that include
    path loss: `h_pp`, `h_pc` (R, I, N_P), `h_cp`, `h_cc` (R, I, N_C), `h_pe` (R, I, N_E, N_P),
    `h_ce` (R, I, N_E, N_C), and optionally `w` (R, I, N_E). `axes` names another order, such as
    "ENIR". `settings` are those of the config, such as `engine="global"`. They replace those
    that a file from `seemax draw` records. With `cognitive_users` or `cu_antennas` above 1, `h_pc`
    and `h_cc` are (R, I, U N_U, N), and a built-in scheme's answer is local and has no bound.

    `scheme` is a built-in scheme's name, or your function `allocate(task, **options)`, which gets
    a `Task` and returns an allocation. More `cores` give the same numbers sooner.

    `links` is your function `links(parts, design)`, which returns the links of one realisation.
    `channels` then has the parts and the default `design`, each with the realisation first.

    Raises `InputError` for bad channels or settings.
    """
    from seemax.bench import batches, workers

    count = workers.check_cores(cores)
    batch = batches.to_solve(channels, scheme, axes, links, options, settings)
    return [result for block in batch.results(count) for result in block]


def evaluate(
    channels: Source,
    allocation: Source | Sequence[Result],
    *,
    axes: str | None = None,
    links: _LinksFunction | None = None,
    **settings: Any,
) -> list[Result]:
    """Score powers that you computed, and return one `Result` for each realisation.

    `allocation` is a mapping or a file with `p_p`, `p_s` and `p_z` (R, I) in watts, and perhaps
    the beams `v_p` (R, I, N_P), `v_s` and `v_z` (R, I, N_C). A missing power is 0, and a missing
    beam is the paper's. In place of a power and its beam, give a precoder such as `w_s`
    (R, I, N_C) or (R, I, N_C, r), or a covariance such as `q_s` (R, I, N_C, N_C). `allocation` may
    also be a list of results. With U cognitive users, `v_s` and `w_s` have r streams for each user
    in turn, and `q_s` is (R, I, U, N_C, N_C). With `links`, it may have a `design` for each
    realisation. The other arguments are as for `solve`.

    Check each status: it is `feasible`, `floor_broken` or `invalid`.
    """
    from seemax.bench import batches

    batch = batches.to_evaluate(channels, allocation, axes, links, settings)
    return [result for block in batch.results() for result in block]


def see(channels: Mapping[str, Any], precoders: Mapping[str, Any], **settings: Any) -> Any:
    """The secrecy energy efficiency (13) of a whole batch, in bit/Hz/J, with the axes (R,).

    `channels` has the six links as `draw` gives them. `precoders` has `w_p` (R, I, N_P), `w_s` and
    `w_z` (R, I, N_C), each perhaps with a last axis of streams. They carry the powers, and one that
    is left out sends nothing. `settings` are those of the config, such as `eavesdroppers=2`.

    The arrays may be NumPy's, PyTorch's or JAX's. The result is of the same library, and can be
    differentiated. It is on `h_pe` and `h_ce` as they are given, and no budget is checked.
    `channels` may have `extra_power_w`, one number or (R,), which adds to the consumed power.
    """
    from seemax.bench.differentiable import Transmitted

    return Transmitted(channels, precoders, settings).see()


def secrecy_rates(
    channels: Mapping[str, Any], precoders: Mapping[str, Any], **settings: Any
) -> tuple[Any, Any]:
    """The primary and the cognitive user's secrecy rates, each (R, I), in bit/s/Hz.

    They are the left sides of C2 and C1 in (14), and may be negative. With several cognitive users,
    theirs have the axes (R, I, U). `see` has the arguments.
    """
    from seemax.bench.differentiable import Transmitted
    from seemax.model.arrays import CU, PU

    sent = Transmitted(channels, precoders, settings)
    return sent.secrecy_rates(PU), sent.secrecy_rates(CU)


def load(
    experiment: PathLike, *, folder: PathLike = ".", columns: Iterable[str] | None = None
) -> DataFrame:
    """Stored results, with a row for each realisation of each point.

    `experiment` is the name of one that has run in `folder`, or the path of one .h5 result file.
    The columns are the point's names and settings, and the fields of a `Result`.

    With `columns`, such as ["see"], only those are read, beside the columns that name a row. For a
    large experiment, that saves most of the time and the memory.
    """
    from seemax.analysis import loading

    return loading.load(str(experiment), Path(folder), columns)
