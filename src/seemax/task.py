"""What a user's functions are given.

A method gets a `Task`, a channel model a `Scene`, and a measure a `Trial`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

from seemax.errors import suggest
from seemax.result import Result

if TYPE_CHECKING:  # `import seemax` should not have to import NumPy.
    import numpy as np


class SettingsView(Mapping[str, Any]):
    """Read-only settings, as `settings["seed"]` or `settings.seed`."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        vars(self).update(values)

    def _about_missing(self, name: str) -> str:
        if name == "target_rate":
            return (
                "target_rate is not among a function's settings, so that another target solves "
                "nothing again. Take it as an option, as in def allocate(task, target_rate), and "
                "give it under options or sweep. It then sets the target of the outage too."
            )
        return f"This function is given no setting {name!r}. {suggest(str(name), self)}"

    def __getitem__(self, name: str) -> Any:
        if name not in vars(self):
            raise KeyError(self._about_missing(name))
        return vars(self)[name]

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(self._about_missing(name))

    def __iter__(self) -> Iterator[str]:
        return iter(vars(self))

    def __len__(self) -> int:
        return len(vars(self))

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError("These settings are read-only. Use `set` in the config.")

    def __repr__(self) -> str:
        return repr(vars(self))


class TaskActions(NamedTuple):
    """The functions behind the methods of a `Task`. `methods/own/functions.py` provides them."""

    secrecy_rates: Callable[[Mapping[str, Any]], tuple[np.ndarray, np.ndarray]]
    see: Callable[[Mapping[str, Any]], float]
    optimise: Callable[..., dict[str, np.ndarray]]
    with_design: Callable[[Any], Task]
    with_channels: Callable[[Mapping[str, Any]], Task]


@dataclass(frozen=True, kw_only=True)
class Task:
    """One realisation of the channels, as your own method gets it.

    A method is a function `allocate(task, **options)`. You give it to `solve`, which makes one
    task for each realisation. The method returns an allocation, which is a dict of arrays. There
    are three transmissions: the primary signal `p`, the cognitive signal `s` and the artificial
    noise `z`. Give each in one of these three forms, which are shown for `s`:

    - `p_s` (I,) in watts, and perhaps the beam `v_s` (I, N) or (I, N, r). The beam is scaled to
      norm one. Without `v_s`, the paper's beam is used.
    - The precoder `w_s` (I, N) or (I, N, r). Its squared norm is the power in watts.
    - The covariance `q_s` (I, N, N), in watts.

    A transmission that you leave out has no power. The allocation may also have a `design`, and a
    `history`, which lists your secrecy energy efficiency at iteration 0, 1, and so on.

    I counts the subcarriers, r the streams, and N the antennas of the station that sends. N is
    N_P for the primary base station (PBS), and N_C for the cognitive base station (CBS). There
    are K eavesdroppers with N_E antennas each, and U cognitive users with N_U antennas each. With
    several users, `v_s` and `w_s` have r streams for each user in turn, and `q_s` is (I, U, N, N).

    Parameters
    ----------
    realisation : int
        The number of this realisation, from 0.
    channels : dict of complex arrays
        The links as the transmitter knows them, so they may be estimates. They are amplitudes
        with path loss, and a receiver hears `h @ v` of a beam v.

        - `h_pp`, `h_pc` (I, N_P): from the PBS to the primary and to the cognitive user.
        - `h_cp`, `h_cc` (I, N_C): from the CBS to the primary and to the cognitive user.
        - `h_pe` (I, K N_E, N_P), `h_ce` (I, K N_E, N_C): from each station to the eavesdroppers.
        - `w` (I, K N_E), `blind` (I, N_C): random vectors that aim the artificial noise.

        If U N_U is above 1, `h_pc` is (I, U N_U, N_P) and `h_cc` is (I, U N_U, N_C).
    beams : dict of complex arrays
        The paper's beams `v_p` (I, N_P), `v_s` (I, N_C) and `v_z` (I, N_C), of norm one. A beam
        with several streams has a third axis.
    gains : dict of real arrays, each (I,)
        The signal-to-noise ratio for one watt with `beams`, as a ratio and not in dB.

        - "pp", "pc", "pe": the primary signal at the primary user, the cognitive user and the
          eavesdropper.
        - "cp", "cc", "ce": the cognitive signal at the same three receivers.
        - "ze": the artificial noise at the eavesdropper.

        Of several eavesdroppers, each key has the largest gain. With several cognitive users,
        "pc" and "cc" are (I, U).
    mean_gains : dict of real arrays, each (K,)
        Under "pe" and "ce", each eavesdropper's mean power gain in `h_pe` and in `h_ce`, as the
        built-in schemes assume it.
    noise_w : float
        The noise power on one subcarrier, in watts.
    subcarriers : int
        I, the number of subcarriers.
    pbs_budget_w, cbs_budget_w : float
        The most that each station may radiate on all subcarriers together, in watts.
    settings : SettingsView, a read-only mapping
        The settings, as `task.settings.cu_min_rate` or `task.settings["cu_min_rate"]`.
        `print(task.settings)` shows them all.
    rng : numpy.random.Generator
        It depends only on the seed and the realisation. Take all random numbers from it, so
        that your results are the same on any number of cores.
    parts : dict of arrays
        If `solve` was given `links`, the parts as the transmitter knows them. Otherwise empty.
    design : real array or None
        If `solve` was given `links`, the design that gives `channels`. Otherwise None.

    Notes
    -----
    The arrays are your own copies. An edit to them does not reach `see`, `secrecy_rates` or
    `optimise`. To try other links, use `with_channels` or `with_design`. Do not call `Task()`
    yourself, because its argument `_actions` is internal.

    Examples
    --------
    This method sends on the best subcarrier only:

    >>> import numpy as np
    >>> import seemax
    >>> def allocate(task, power_w):
    ...     best = np.argmax(task.gains["cc"] / task.gains["ce"])
    ...     p_s = np.zeros(task.subcarriers)
    ...     p_s[best] = power_w
    ...     return {"p_s": p_s}
    >>> [result] = seemax.solve(seemax.draw(realisations=1), allocate, options={"power_w": 2})
    >>> result.status, round(result.see, 3)
    ('feasible', 0.138)
    """

    realisation: int
    channels: dict[str, np.ndarray]
    beams: dict[str, np.ndarray]
    gains: dict[str, np.ndarray]
    mean_gains: dict[str, np.ndarray] = field(default_factory=dict)
    noise_w: float
    subcarriers: int
    pbs_budget_w: float
    cbs_budget_w: float
    settings: SettingsView
    rng: np.random.Generator
    parts: dict[str, Any] = field(default_factory=dict)
    design: np.ndarray | None = None
    _actions: TaskActions = field(repr=False)

    def secrecy_rates(self, allocation: Mapping[str, Any]) -> tuple[np.ndarray, np.ndarray]:
        """Compute the users' secrecy rates for an allocation that you want to try.

        A secrecy rate is the user's rate less the eavesdropper's rate on that user's signal. The
        two results are the left sides of the constraints C2 and C1 in the paper's problem (14).
        They hold for the channels as the transmitter knows them.

        Parameters
        ----------
        allocation : dict
            What a method may return, such as {"p_s": watts}. See `help(seemax.Task)`.

        Returns
        -------
        primary_rates : real array, shape (I,)
            The primary user's secrecy rate on each subcarrier, in bit/s/Hz. It may be negative.
        cognitive_rates : real array, shape (I,)
            The same for the cognitive user. With U users and U above 1, the shape is (I, U).

        Raises
        ------
        InputError
            If the allocation has a wrong name or shape.

        Examples
        --------
        Try equal powers, and then switch off each subcarrier whose secrecy rate is negative:

        >>> import numpy as np
        >>> import seemax
        >>> def allocate(task):
        ...     p_s = np.full(task.subcarriers, task.cbs_budget_w / task.subcarriers)
        ...     primary_rates, cognitive_rates = task.secrecy_rates({"p_s": p_s})
        ...     return {"p_s": np.where(cognitive_rates > 0, p_s, 0)}
        >>> [result] = seemax.solve(seemax.draw(realisations=1), allocate)
        >>> result.p_s.tolist()
        [1.25, 0.0, 0.0, 1.25, 0.0, 1.25, 0.0, 0.0]
        """
        return self._actions.secrecy_rates(allocation)

    def see(self, allocation: Mapping[str, Any]) -> float:
        """Compute the secrecy energy efficiency (SEE) of an allocation that you want to try.

        The SEE is the paper's equation (13), on the channels as the transmitter knows them::

            sum of max(cognitive user's secrecy rate, 0) / power that the cognitive station consumes

        No budget and no minimum rate is checked.

        Parameters
        ----------
        allocation : dict
            What a method may return, such as {"p_s": watts}. See `help(seemax.Task)`.

        Returns
        -------
        float
            The SEE in bit/Hz/J.

        Raises
        ------
        InputError
            If the allocation has a wrong name or shape.

        Examples
        --------
        Try three powers, and keep the best:

        >>> import numpy as np
        >>> import seemax
        >>> def allocate(task):
        ...     tried = [{"p_s": np.full(task.subcarriers, watts)} for watts in (0.1, 0.5, 1.25)]
        ...     return max(tried, key=task.see)
        >>> [result] = seemax.solve(seemax.draw(realisations=1), allocate)
        >>> float(result.p_s[0]), round(result.see, 3)
        (1.25, 0.159)
        """
        return self._actions.see(allocation)

    def optimise(
        self,
        scheme: str = "icsi_seem",
        *,
        beams: str | Mapping[str, Any] | None = None,
        **settings: Any,
    ) -> dict[str, Any]:
        """Run a built-in scheme on this task, for example to get the best powers for your beams.

        For one cognitive user with one antenna, the `global` engine finds the optimal powers. For
        several users or antennas, a local search finds the powers. Both compile for up to half a
        minute on their first use.

        Parameters
        ----------
        scheme : str, default "icsi_seem"
            A scheme from `help(seemax.solve)`, but not "capacity_bound" or "rate_bound".
        beams : str or dict, optional
            "paper", "secrecy" or "covariance", as for the setting `beams`. Or a dict of your own
            beams: `v_p` (I, N_P), `v_s` (I, N_C), and `v_z` (I, N_C) or (I, N_C, streams). A beam
            that you leave out is the paper's. `help(seemax.Task)` explains the letters.

            With several users or antennas, `v_s` is (I, N_C, U r), for r streams to each of the
            U users. Each stream then keeps its direction, and gets its own power.
        **settings
            They replace the task's settings for this call. For example, `ed_csi_error=0` trusts
            the estimate. With `design="search"`, a search for beams also searches the design.

        Returns
        -------
        dict
            An allocation, which your method can return as it is. It has the powers `p_p`, `p_s`
            and `p_z`, each (I,) in watts, and the beams `v_p`, `v_s` and `v_z`. Without a feasible
            point, the powers are 0. If the task has a design, the dict has a `design` too.

        Raises
        ------
        InputError
            If the scheme, a beam or a setting cannot be used. The settings that made the channels
            cannot change, and the settings of the `conic` engine are refused.

        Examples
        --------
        This method takes the optimal powers for its own beam, which uses the first antenna only.
        The example runs it with the scheme "equal", which needs no compiling.

        >>> import numpy as np
        >>> import seemax
        >>> def allocate(task, scheme="icsi_seem"):
        ...     v_s = np.zeros_like(task.beams["v_s"])
        ...     v_s[:, 0] = 1
        ...     return task.optimise(scheme, beams={"v_s": v_s})
        >>> channels = seemax.draw(realisations=1, subcarriers=2)
        >>> [result] = seemax.solve(channels, allocate, options={"scheme": "equal"})
        >>> result.p_s.round(2), abs(result.v_s[0])
        (array([2.5, 2.5]), array([1., 0., 0., 0.]))
        """
        return self._actions.optimise(scheme, beams, settings)

    def with_design(self, design: Any) -> Task:
        """Make a new task, whose links follow from another design.

        A design is what a method may choose beside its powers and beams, such as the phases of a
        reflecting surface. A task has a design only if `solve` was given your function `links`.

        Parameters
        ----------
        design : real array
            It has the shape of `task.design`, and the unit that your function `links` expects.

        Returns
        -------
        Task
            The new task has its own `channels`, `beams` and `gains`, and shares `rng` with this
            task. Its `optimise` keeps the design, unless you pass `design="search"`. The search
            then starts from this design.

            If `links` returns None for the design, all links of the new task are blocked. Its
            `see` is then 0, and an allocation with that design is "invalid".

        Raises
        ------
        InputError
            If the task has no design, or `design` is complex or has a wrong shape.

        Examples
        --------
        Here the design is the phase of one reflected path. The method tries two phases:

        >>> import numpy as np
        >>> import seemax
        >>> def links(parts, design):
        ...     return {"h_cc": parts["direct"] * (1 + 0.5 * np.exp(1j * design[0])), "h_ce": 0}
        >>> def allocate(task):
        ...     tasks = [task.with_design([phase]) for phase in (0.0, np.pi)]
        ...     best = max(tasks, key=lambda other: other.gains["cc"].sum())
        ...     return {"p_s": np.ones(task.subcarriers), "design": best.design}
        >>> parts = {"direct": seemax.draw(realisations=1)["h_cc"], "design": [[2.0]]}
        >>> [result] = seemax.solve(parts, allocate, links=links, primary_network=False)
        >>> result.design
        array([0.])
        """
        return replace(self._actions.with_design(design), rng=self.rng)

    def with_channels(self, **links: Any) -> Task:
        """Make a new task in which some links are replaced.

        The new task is only for your method's own calculations. The allocation that your method
        returns is still scored on the true channels.

        Parameters
        ----------
        **links : complex arrays
            Any entries of `task.channels`, each with the shape that it has there. A single 0 is
            a blocked link. `mean_gain_pe` and `mean_gain_ce` replace the entries of `mean_gains`.

        Returns
        -------
        Task
            The new task has its own `channels`, `beams` and `gains`, and shares `rng` with this
            task. A replaced link stays replaced for every design.

        Raises
        ------
        InputError
            If a link has a wrong name or shape, or an entry that is not finite.

        Examples
        --------
        Send only where the user would hear more than an eavesdropper that is 6 dB stronger:

        >>> import numpy as np
        >>> import seemax
        >>> def allocate(task):
        ...     worse = task.with_channels(h_ce=2 * task.channels["h_ce"])
        ...     is_safe = worse.gains["cc"] > worse.gains["ce"]
        ...     return {"p_s": np.where(is_safe, 1.0, 0.0)}
        >>> [result] = seemax.solve(seemax.draw(realisations=1), allocate)
        >>> result.p_s.tolist()
        [1.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0]
        """
        return replace(self._actions.with_channels(links), rng=self.rng)


@dataclass(frozen=True, kw_only=True)
class Scene:
    """One realisation to make channels for, as your own channel model gets it.

    A channel model is a function `draw(scene, **options)`. You give it to `seemax.draw`, which
    makes one scene for each realisation. The model returns a dict of the six links, with path
    loss, in the shapes of `fading`. A single 0 is a blocked link. The dict may also have:

    - `mean_gain_pe` and `mean_gain_ce`: the mean power gain from each station to the
      eavesdropper. Each is one number, or one number for each eavesdropper.
    - An estimate of any link, such as `known_h_cc`. Methods see it in place of the true link.

    If the links depend on a design, the model returns the default `design` instead, and any
    arrays that your function `links` needs. See `help(seemax.Task.with_design)`.

    Parameters
    ----------
    realisation : int
        The number of this realisation, from 0.
    settings : SettingsView, a read-only mapping
        The settings, as `scene.settings.subcarriers` or `scene.settings["subcarriers"]`. Those of
        the beams, the design and the engines are left out, because all methods get the same
        channels.
    rng : numpy.random.Generator
        It depends only on the seed and the realisation. Take all random numbers from it.
    fading : dict of complex arrays
        The six links as seemax would draw them, but with mean power 1, so without path loss. The
        arrays are your own copies.

        - `h_pp`, `h_pc` (I, N_P): from the primary station to the primary and the cognitive user.
        - `h_cp`, `h_cc` (I, N_C): from the cognitive station to the same two users.
        - `h_pe` (I, K N_E, N_P), `h_ce` (I, K N_E, N_C): from each station to the eavesdroppers.

        I counts the subcarriers, and N_P and N_C the antennas of the two stations. The rows of
        the K eavesdroppers, with N_E antennas each, are stacked. With U cognitive users of N_U
        antennas and U N_U above 1, `h_pc` is (I, U N_U, N_P) and `h_cc` is (I, U N_U, N_C).

    Examples
    --------
    In this model, each link has a path loss of 130 dB and its own log-normal shadowing:

    >>> import seemax
    >>> def shadowed(scene, spread_db):
    ...     links = {}
    ...     for name, fading in scene.fading.items():
    ...         gain_db = -130 + spread_db * scene.rng.standard_normal()
    ...         links[name] = 10 ** (gain_db / 20) * fading
    ...     return links
    >>> channels = seemax.draw(shadowed, options={"spread_db": 4}, realisations=3)
    >>> channels["h_ce"].shape
    (3, 8, 3, 4)
    """

    realisation: int
    settings: SettingsView
    rng: np.random.Generator
    fading: dict[str, np.ndarray]


@dataclass(frozen=True, kw_only=True)
class Trial:
    """One method's result on one realisation, as your own measure gets it.

    A measure is a function `measure(trial, **options)`, which judges a result by a number of your
    own. You name it in a study, and `seemax run` then calls it on each stored result::

        measures:
          radiated: {function: mine.py:radiated, label: Radiated power (W)}

    The measure returns one number, or None if this trial has no value. It may also return a dict
    from positions to numbers, such as {angle: gain}.

    Parameters
    ----------
    result : Result
        The method's result. Its powers and beams are None if it has no feasible point, or if it is
        invalid.
    channels : dict of complex arrays
        The true links, with the names and shapes of `task.channels`. If the links depend on a
        design, they are those of `result.design`.
    parts : dict of arrays
        If the links depend on a design, the true parts. Otherwise empty.
    task : Task
        What a method is given. Its `channels` may be estimates, and its `design` is the default.
    options : dict
        The options of the method. A built-in scheme has none.
    rng : numpy.random.Generator
        It depends only on the seed and the realisation, and is independent of `task.rng`.

    Examples
    --------
    >>> def radiated(trial):
    ...     if trial.result.p_s is None:
    ...         return None
    ...     return trial.result.cbs_power_w + trial.result.pbs_power_w

    To try a measure without a study, make a trial by hand. This measure reads only the result:

    >>> import seemax
    >>> [result] = seemax.solve(seemax.draw(realisations=1), "equal")
    >>> trial = seemax.Trial(result=result, channels={}, task=None, options={}, rng=None)
    >>> round(radiated(trial), 2)
    10.08
    """

    result: Result
    channels: dict[str, np.ndarray]
    parts: dict[str, Any] = field(default_factory=dict)
    task: Task
    options: dict[str, Any]
    rng: np.random.Generator
