"""The public functions. Each imports what it needs, so that `import seemax` stays quick."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from seemax.result import Result

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd


def draw(
    function: str | Callable | None = None,
    *,
    options: Mapping[str, Any] | None = None,
    **settings: Any,
) -> dict[str, np.ndarray]:
    """Draw random channels, with path loss.

    These are the channels that `seemax run` uses at the same settings. By default, each entry of
    a link that is d metres long is::

        h = sqrt(g) n,    10 log10(g) = -34.5 - 38 log10(d),    n complex Gaussian of mean power 1

    Parameters
    ----------
    function : callable or str, optional
        Your own channel model `draw(scene, **options)`, or its place as "FILE.py:NAME". It gets
        a `Scene`, and returns the links of one realisation. See `help(seemax.Scene)`.
    options : dict, optional
        Keyword arguments for `function`.
    **settings
        These are the most used, with their defaults. The shell command `seemax settings` lists
        all settings.

        - `realisations=100`: R, the number of independent draws of all channels.
        - `subcarriers=8`: I, the number of subcarriers.
        - `pbs_antennas=4`: N_P, the antennas of the primary base station (PBS).
        - `cbs_antennas=4`: N_C, the antennas of the cognitive base station (CBS).
        - `eavesdroppers=1`: K, the number of eavesdroppers.
        - `ed_antennas=3`: N_E, the antennas of each eavesdropper.
        - `cognitive_users=1`: U, the number of cognitive users.
        - `cu_antennas=1`: N_U, the antennas of each cognitive user.
        - `distance_m=500`: the length of every link. `distance_ce_m` sets that of `h_ce` alone.
        - `ed_csi_error=0`: the share of error, 0 to 1, in the estimate of `h_pe` and `h_ce`.
        - `seed=2018`: the seed of every random number.

    Returns
    -------
    dict of complex arrays
        The six links are amplitudes without a unit. A receiver hears `h @ x` of a signal x.

        - `h_pp`, `h_pc` (R, I, N_P): from the PBS to the primary and to the cognitive user.
        - `h_cp`, `h_cc` (R, I, N_C): from the CBS to the primary and to the cognitive user.
        - `h_pe` (R, I, K N_E, N_P), `h_ce` (R, I, K N_E, N_C): from the PBS and from the CBS to
          the eavesdroppers. The rows of the K eavesdroppers are stacked.
        - `w` (R, I, K N_E), `blind` (R, I, N_C): random vectors that aim the artificial noise.
        - `known_h_pe`, `known_h_ce`: only if `ed_csi_error` is above 0. They are the
          transmitter's estimates. Design on the estimates, and score on `h_pe` and `h_ce`.

        If U N_U is above 1, `h_pc` is (R, I, U N_U, N_P) and `h_cc` is (R, I, U N_U, N_C).
        If `function` returns a `design` and parts, the dict has those instead, each with R as
        its first axis. Give that dict to `solve` together with `links`.

    Raises
    ------
    InputError
        If a setting is unknown or impossible, or `function` returns wrong names or shapes.

    Notes
    -----
    The dict does not record the settings. Give `solve` the same settings, and it returns the
    same numbers as `seemax run`.

    Examples
    --------
    >>> import seemax
    >>> channels = seemax.draw(realisations=5, subcarriers=16, eavesdroppers=2)
    >>> channels["h_cc"].shape
    (5, 16, 4)
    >>> channels["h_ce"].shape  # Two eavesdroppers with three antennas each give six rows.
    (5, 16, 6, 4)
    """
    from seemax.bench import drawn

    return dict(drawn.draw_variables(function, options, drawn.draw_settings(settings)))


def solve(
    channels: Mapping[str, Any] | str | os.PathLike,
    scheme: str | Callable = "icsi_seem",
    *,
    axes: str | None = None,
    links: str | Callable | None = None,
    options: Mapping[str, Any] | None = None,
    cores: int = 1,
    **settings: Any,
) -> list[Result]:
    """Run a built-in scheme or your own method on each realisation of the channels.

    The default scheme solves the paper's problem (14). It chooses three powers on each
    subcarrier: p_p for the signal of the primary base station (PBS), and p_s and p_z for the
    signal and the artificial noise of the cognitive base station (CBS)::

                    sum over the subcarriers of the cognitive user's secrecy rate
        maximise    -------------------------------------------------------------
                              sum of (p_s + p_z) + circuit power

        subject to  both users' minimum secrecy rates on every subcarrier    (C1, C2)
                    both stations' power budgets                             (C3, C4)

    Parameters
    ----------
    channels : dict or path
        The dict from `draw`, or your own dict, .npz, HDF5 or .mat file. The links are complex
        amplitudes that include the path loss. A receiver hears `h @ x`, with no conjugate.

        - `h_pp`, `h_pc` (R, I, N_P): from the PBS to the primary and to the cognitive user.
        - `h_cp`, `h_cc` (R, I, N_C): from the CBS to the primary and to the cognitive user.
        - `h_pe` (R, I, N_E, N_P), `h_ce` (R, I, N_E, N_C): from each station to the eavesdropper.

        R counts the realisations, and I the subcarriers. N_P, N_C and N_E count the antennas of
        the PBS, the CBS and the eavesdropper. A single 0 is a blocked link. `help(seemax.draw)`
        has the optional arrays, and the shapes for several users or eavesdroppers. For those
        shapes, also give the settings `cognitive_users`, `cu_antennas` or `eavesdroppers`.
    scheme : str or callable, default "icsi_seem"
        Your own method `allocate(task, **options)`, its place as "FILE.py:NAME", or one of the
        names below. `help(seemax.Task)` says how to write a method.

        - "icsi_seem" maximises the secrecy energy efficiency (SEE), and knows the eavesdropper.
        - "scsi_seem" maximises the SEE, but knows only the eavesdropper's mean gains.
        - "srm" maximises the secrecy rate.
        - "eem" maximises the energy efficiency, and ignores the eavesdropper.
        - "seem_no_an" maximises the SEE without artificial noise.
        - "cbs_only" and "pbs_only" optimise the powers of one station only.
        - "equal" uses fixed, equal powers.
        - "capacity_bound" and "rate_bound" give only `upper_bound`: an upper bound on the SEE,
          or on the secrecy rate, of any beams and powers.
    axes : str, optional
        The order of the axes of `h_ce`, if it is not "RIEN". E is the eavesdropper's antenna, and
        N the station's antenna. For example, "ENIR" is (N_E, N_C, I, R), and "IEN" is one
        realisation. The other links follow the same order.
    links : callable or str, optional
        For channels that depend on a design, such as the phases of a reflecting surface. Your
        function `links(parts, design)` returns the links of one realisation. `channels` then
        holds the default `design` and the parts, which are any arrays that `links` needs. Each
        has R as its first axis. `help(seemax.Task.with_design)` has an example.
    options : dict, optional
        Keyword arguments for your own method.
    cores : int, default 1
        The number of processes. More cores give the same numbers sooner.
    **settings
        These are the most used, with their defaults. The shell command `seemax settings` lists
        all settings. They replace the settings that a file from `seemax draw` records.

        - `cbs_power_dbm=40`, `pbs_power_dbm=30`: each station's budget for all subcarriers.
        - `circuit_power_dbm=40`: the power that the CBS always consumes.
        - `cu_min_rate=0`, `pu_min_rate=0`: the minimum secrecy rates of the cognitive and the
          primary user on each subcarrier, in bit/s/Hz.
        - `noise_power_w=None`: the noise on one subcarrier. None means -174 dBm/Hz over 10 MHz.
        - `engine="conic"`: the paper's local algorithm. "global" finds the optimal powers for
          the beams, with a proof. It compiles for up to half a minute on its first use.
        - `beams="paper"`: the paper's beams. "covariance" searches for better beams.
        - `primary_network=True`: with False, only `h_cc` and `h_ce` are needed.

    Returns
    -------
    list of Result
        One `Result` for each realisation. `pandas.DataFrame(results)` makes a table of them. A
        realisation without a feasible point raises no error, so check each `status`. With several
        cognitive users or antennas, a built-in scheme's answer is local, and has no upper bound.

    Raises
    ------
    InputError
        If the channels, the scheme or a setting cannot be used, or your method returns wrong
        names or shapes.

    Examples
    --------
    The paper's algorithm reaches a higher SEE, in bit/Hz/J, than equal powers do:

    >>> import seemax
    >>> channels = seemax.draw(realisations=2)
    >>> results = seemax.solve(channels)
    >>> [(result.status, round(result.see, 2)) for result in results]
    [('converged', 0.25), ('converged', 0.16)]
    >>> [round(result.see, 2) for result in seemax.solve(channels, "equal")]
    [0.14, 0.1]

    A setting is a keyword argument. 30 dBm is 1 W:

    >>> results = seemax.solve(channels, cbs_power_dbm=30)
    >>> round(results[0].cbs_power_w, 2)
    1.0
    """
    from seemax.bench import batches, workers

    count = workers.check_cores(cores)
    batch = batches.to_solve(channels, scheme, axes, links, options, settings)
    return [result for block in batch.results(count) for result in block]


def evaluate(
    channels: Mapping[str, Any] | str | os.PathLike,
    allocation: Mapping[str, Any] | str | os.PathLike | Sequence[Result],
    *,
    axes: str | None = None,
    links: str | Callable | None = None,
    **settings: Any,
) -> list[Result]:
    """Score powers and beams that you computed elsewhere, and check their constraints.

    Parameters
    ----------
    channels : dict or path
        The channels, as for `solve`. The dict from `draw` is one example.
    allocation : dict, path or list of Result
        A dict, a .npz, HDF5 or .mat file, or the results of an earlier call. There are three
        transmissions: the primary signal `p`, the cognitive signal `s` and the artificial noise
        `z`. Give each in one of these three forms, which are shown for `s`:

        - `p_s` (R, I) in watts, and perhaps the beam `v_s` (R, I, N) or (R, I, N, r). The beam
          is scaled to norm one. Without `v_s`, the paper's beam is used.
        - The precoder `w_s` (R, I, N) or (R, I, N, r). Its squared norm is the power in watts.
        - The covariance `q_s` (R, I, N, N), in watts.

        R counts the realisations, I the subcarriers, N the antennas of the station that sends,
        and r the streams. A transmission that you leave out has no power. With U cognitive
        users, `v_s` and `w_s` have r streams for each user in turn, and `q_s` is (R, I, U, N, N).
        With `links`, the allocation may also have a `design`, with R as its first axis.
    axes : str, optional
        The order of the axes, as for `solve`. The allocation may have that order too.
    links : callable or str, optional
        Your function `links(parts, design)`, as for `solve`.
    **settings
        These are the most used, with their defaults. The shell command `seemax settings` lists
        all settings.

        - `cbs_power_dbm=40`, `pbs_power_dbm=30`: the budgets of the cognitive and the primary
          base station, for all subcarriers together.
        - `circuit_power_dbm=40`: the power that the cognitive base station always consumes.
        - `cu_min_rate=0`, `pu_min_rate=0`: the minimum secrecy rates of the cognitive and the
          primary user on each subcarrier, in bit/s/Hz.

    Returns
    -------
    list of Result
        One `Result` for each realisation. Check each `status`:

        - "feasible": the allocation keeps every constraint.
        - "floor_broken": it misses a minimum secrecy rate. With the default minimum of 0, any
          negative secrecy rate does so. The result still has its secrecy energy efficiency (SEE).
        - "invalid": it cannot be sent, and `message` says why. For example, it exceeds a budget
          by more than 0.1%, or it has a NaN. The SEE counts as 0.

    Raises
    ------
    InputError
        If the channels or a setting cannot be used, or the allocation has wrong names or shapes.

    Examples
    --------
    The budget is 10 W. The second realisation sends where the eavesdropper hears more than the
    user, and the third spends too much:

    >>> import numpy as np
    >>> import seemax
    >>> channels = seemax.draw(realisations=3, subcarriers=2)
    >>> powers_w = np.array([[4.0, 0.0], [4.0, 4.0], [8.0, 8.0]])
    >>> results = seemax.evaluate(channels, {"p_s": powers_w})
    >>> for result in results:
    ...     print(result.status, round(result.see, 2))
    feasible 0.14
    floor_broken 0.01
    invalid 0.0
    >>> results[2].message
    'the CBS spends 16 W, over its budget of 10 W'
    """
    from seemax.bench import batches

    batch = batches.to_evaluate(channels, allocation, axes, links, settings)
    return [result for block in batch.results() for result in block]


def see(channels: Mapping[str, Any], precoders: Mapping[str, Any], **settings: Any) -> Any:
    """Compute the secrecy energy efficiency (SEE) of a batch, in NumPy, PyTorch or JAX.

    PyTorch and JAX can differentiate the result, so you can train a network on it. At the default
    settings, this SEE is the paper's equation (13)::

              sum over the subcarriers and cognitive users of max(secrecy rate, 0)
        SEE = --------------------------------------------------------------------
                 sum of (|w_s|^2 + |w_z|^2) / amplifier_efficiency + circuit power

    `secrecy_rates` gives the rates. No budget and no minimum rate is checked, so scale the
    precoders yourself. `evaluate` does check them.

    Parameters
    ----------
    channels : dict
        The six links with path loss, with the axes that `draw` gives them: `h_pp`, `h_pc`
        (R, I, N_P), `h_cp`, `h_cc` (R, I, N_C), `h_pe` (R, I, N_E, N_P), `h_ce` (R, I, N_E, N_C).
        R counts the realisations, and I the subcarriers. N_P, N_C and N_E count the antennas of
        the primary base station, the cognitive base station (CBS) and the eavesdropper.

        An estimate such as `known_h_ce` is not used. An entry `extra_power_w`, one number or
        (R,), adds watts to the consumed power. The channels may be NumPy arrays even when the
        precoders are PyTorch or JAX arrays.
    precoders : dict
        `w_p` (R, I, N_P) for the primary signal, `w_s` (R, I, N_C) for the cognitive signal, and
        `w_z` (R, I, N_C) for the artificial noise. Each may have a last axis of streams. The
        squared norm of a precoder is its power in watts. A missing precoder sends nothing.
    **settings
        These are the most used, with their defaults. The shell command `seemax settings` lists
        all settings.

        - `circuit_power_dbm=40`: the power that the CBS always consumes.
        - `amplifier_efficiency=1`: the CBS consumes its radiated power divided by this number.
        - `noise_power_w=None`: the noise on one subcarrier. None means -174 dBm/Hz over 10 MHz.
        - `eavesdroppers=1`: how many eavesdroppers share the rows of `h_pe` and `h_ce`.
        - `cognitive_users=1`, `cu_antennas=1`: above 1, `h_pc` and `h_cc` have an axis of rows.
        - `primary_network=True`: with False, only `h_cc` and `h_ce` are needed.

    Returns
    -------
    array, shape (R,)
        The SEE of each realisation in bit/Hz/J, in the library of the arrays that you gave.

    Raises
    ------
    InputError
        If a link is missing, a name or a shape is wrong, or a setting cannot be used.

    Notes
    -----
    A subcarrier with a negative secrecy rate adds nothing to the SEE, so it gives no gradient
    towards secrecy. If a network starts there, train it on `secrecy_rates` first.

    Examples
    --------
    Here every size is 1, and 1 W is sent. The user's signal-to-noise ratio is 3, and the
    eavesdropper's is 1. So the secrecy rate is log2(1 + 3) - log2(1 + 1) = 1 bit/s/Hz. The circuit
    power is 10 W, so the SEE is 1 / 11:

    >>> import numpy as np
    >>> import seemax
    >>> channels = {"h_cc": np.full((1, 1, 1), np.sqrt(3)), "h_ce": np.ones((1, 1, 1, 1))}
    >>> precoders = {"w_s": np.ones((1, 1, 1))}
    >>> seemax.see(channels, precoders, primary_network=False, noise_power_w=1).round(4)
    array([0.0909])
    """
    from seemax.bench.differentiable import Transmitted

    return Transmitted(channels, precoders, settings).see()


def secrecy_rates(
    channels: Mapping[str, Any], precoders: Mapping[str, Any], **settings: Any
) -> tuple[Any, Any]:
    """Compute the users' secrecy rates for a batch, in NumPy, PyTorch or JAX.

    On each subcarrier, a user's secrecy rate is::

        the user's rate - the eavesdropper's rate on that user's signal

    A receiver's rate is log2 det(I + A) - log2 det(I + B). A is the covariance of all that it
    hears, over the noise power, and B is the same without that user's signal. Of several
    eavesdroppers, the one with the highest rate counts. These secrecy rates are the left sides of
    the constraints C2 and C1 in the paper's problem (14). PyTorch and JAX can differentiate them.

    Parameters
    ----------
    channels : dict
        The six links with path loss, as `draw` gives them. `help(seemax.see)` has the shapes.
    precoders : dict
        `w_p` (R, I, N_P), `w_s` (R, I, N_C) and `w_z` (R, I, N_C), as for `see`. R counts the
        realisations, and I the subcarriers. N_P and N_C count the antennas of the primary and the
        cognitive base station. The squared norm of a precoder is its power in watts.
    **settings
        As for `see`, such as `eavesdroppers=1` or `noise_power_w=None`. The shell command
        `seemax settings` lists all settings.

    Returns
    -------
    primary_rates : array, shape (R, I)
        The primary user's secrecy rates in bit/s/Hz. They may be negative.
    cognitive_rates : array, shape (R, I)
        The cognitive user's secrecy rates in bit/s/Hz. They may be negative. With U cognitive
        users and U above 1, the shape is (R, I, U).

    Raises
    ------
    InputError
        If a link is missing, a name or a shape is wrong, or a setting cannot be used.

    Examples
    --------
    Send 1 W on each subcarrier, straight at the cognitive user:

    >>> import numpy as np
    >>> import seemax
    >>> channels = seemax.draw(realisations=1, subcarriers=3)
    >>> h_cc = channels["h_cc"]
    >>> w_s = h_cc.conj() / np.linalg.norm(h_cc, axis=-1, keepdims=True)
    >>> primary_rates, cognitive_rates = seemax.secrecy_rates(channels, {"w_s": w_s})
    >>> cognitive_rates.round(2)
    array([[ 1.23, -0.13, -0.64]])
    """
    from seemax.bench.differentiable import Transmitted
    from seemax.model.arrays import CU, PU

    sent = Transmitted(channels, precoders, settings)
    return sent.secrecy_rates(PU), sent.secrecy_rates(CU)


def load(
    experiment: str | os.PathLike,
    *,
    folder: str | os.PathLike = ".",
    columns: Iterable[str] | None = None,
) -> pd.DataFrame:
    """Read stored results into a pandas table.

    Parameters
    ----------
    experiment : str or path
        The name of an experiment that `seemax run` has finished, such as "fig3" or "quick/fig3".
        Or the path of one .h5 file of results.
    folder : str or path, default "."
        The folder in which `seemax run` was started.
    columns : list of str, optional
        Read only these columns, such as ["see", "status"], and the columns that name a row. For a
        large experiment, that saves most of the time and the memory.

    Returns
    -------
    pandas.DataFrame
        It has one row for each realisation of each method at each swept value. The columns are:

        - `scheme` and `realisation`, which name the row. An experiment also has `experiment`,
          the swept `setting` and its `value`, and `curve_setting` and `curve_value`.
        - `is_reference`, for an experiment. It marks the bounds that a figure compares with.
        - Every setting and option, such as `cbs_power_dbm`.
        - Every field of a `Result`, such as `see` in bit/Hz/J. `help(seemax.Result)` has the
          units. A cell of `p_s` holds an array with one power for each subcarrier.
        - Your own measures. See `help(seemax.Trial)`.

    Raises
    ------
    InputError
        If the experiment, the file or a column does not exist, or a file is damaged.

    Examples
    --------
    After `seemax run`, this gives the mean secrecy energy efficiency of each curve in Fig. 3::

        seemax.load("fig3").groupby(["scheme", "value"])["see"].mean()

    The next lines need no earlier run. They store one file with the command `seemax solve`, and
    then load it:

    >>> import subprocess, sys, tempfile
    >>> import numpy as np
    >>> import seemax
    >>> command = [sys.executable, "-m", "seemax", "solve", "channels.npz", "--scheme", "equal"]
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     np.savez(f"{folder}/channels.npz", **seemax.draw(realisations=2))
    ...     _ = subprocess.run([*command, "--output", "equal.h5"], cwd=folder, capture_output=True)
    ...     table = seemax.load("equal.h5", folder=folder, columns=["status", "see"])
    >>> table[["scheme", "realisation", "status", "see"]].round(3)
      scheme  realisation status    see
    0  equal            0  fixed  0.136
    1  equal            1  fixed  0.100
    """
    from seemax.analysis import loading

    return loading.load(str(experiment), Path(folder), columns)
