"""What a user's functions are given.

A method gets a `Task`, a channel model a `Scene`, and a measure a `Trial`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from seemax.errors import suggest
from seemax.result import Result

if TYPE_CHECKING:  # `import seemax` should not have to import NumPy.
    from numpy.random import Generator

    from seemax.model.arrays import Complex, Real


class SettingsView(Mapping[str, Any]):
    """Read-only settings, as `settings["seed"]` or `settings.seed`."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        vars(self).update(values)

    def _lack_of(self, name: str) -> str:
        if name == "target_rate":
            return (
                "target_rate is not among a function's settings, so that another target solves "
                "nothing again. Take it as an option, as in def allocate(task, target_rate), and "
                "give it under options or sweep. It then sets the target of the outage too."
            )
        return f"This function is given no setting {name!r}. {suggest(str(name), self)}"

    def __getitem__(self, name: str) -> Any:
        if name not in vars(self):
            raise KeyError(self._lack_of(name))
        return vars(self)[name]

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(self._lack_of(name))

    def __iter__(self) -> Iterator[str]:
        return iter(vars(self))

    def __len__(self) -> int:
        return len(vars(self))

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError("These settings are read-only. Use `set` in the config.")

    def __repr__(self) -> str:
        return repr(vars(self))


@dataclass(frozen=True, kw_only=True)
class Task:
    """One realisation to allocate power for. The arrays are the function's own copies.

    I counts the subcarriers, and N_P, N_C and N_E the antennas of the primary base station (PBS),
    the cognitive base station (CBS) and the eavesdropper.
    """

    realisation: int
    # Amplitudes with path loss: h_pp, h_pc (I, N_P); h_cp, h_cc (I, N_C); h_pe (I, N_E, N_P);
    # h_ce (I, N_E, N_C). A receiver hears h @ v of a beam v. With U cognitive users of N_U antennas
    # and U N_U above 1, h_pc and h_cc have the axes (I, U N_U, N), and v_s has (I, N_C, U r).
    channels: dict[str, Complex]
    beams: dict[str, Complex]  # the paper's v_p (I, N_P), v_s and v_z (I, N_C)
    # The signal-to-noise ratio per watt under those beams, axes (I,). Keys pp, pc, pe are the PBS's
    # signal at the PU, the CU and the eavesdropper; cp, cc, ce the CBS's; ze the artificial noise.
    # With several users, pc and cc have the axes (I, U).
    gains: dict[str, Real]
    # The mean power gain of h_pe and of h_ce that the built-in schemes assume. Keys pe and ce,
    # axes (K,) for the K eavesdroppers.
    mean_gains: dict[str, Real] = field(default_factory=dict)
    noise_w: float
    subcarriers: int
    pbs_budget_w: float
    cbs_budget_w: float
    settings: SettingsView
    rng: Generator  # seeded by the run's seed and the realisation
    # With `links`: the parts as the transmitter knows them, and the design that gives `channels`.
    parts: dict[str, Any] = field(default_factory=dict)
    design: Real | None = None
    # For a trial and users (0 is the PU), their secrecy rates and the power that the CBS consumes.
    _try: Callable[[Mapping[str, Any], list[int]], tuple[list[Real], float]] = field(repr=False)
    _optimise: Callable[..., dict[str, Any]] = field(repr=False)
    _with_design: Callable[[Any], Task] = field(repr=False)
    _with_channels: Callable[[Mapping[str, Any]], Task] = field(repr=False)

    def secrecy_rates(self, allocation: Mapping[str, Any]) -> tuple[Real, Real]:
        """The PU's and the CU's secrecy rates for a trial allocation, on `channels`.

        They are the left sides of C2 and C1 in (14): bit/s/Hz, axes (I,), and may be negative. With
        several cognitive users, theirs have the axes (I, U).
        """
        pu_rates, cu_rates = self._try(allocation, [0, 1])[0]
        return pu_rates, cu_rates

    def see(self, allocation: Mapping[str, Any]) -> float:
        """(13) for a trial allocation, in bit/Hz/J. Budgets and minimum rates are not checked."""
        [rates], consumed_w = self._try(allocation, [1])
        return float(rates.clip(min=0).sum() / consumed_w)

    def optimise(
        self,
        scheme: str = "icsi_seem",
        *,
        beams: str | Mapping[str, Any] | None = None,
        **settings: Any,
    ) -> dict[str, Any]:
        """A built-in scheme's allocation on what the method knows, from the `global` engine.

        `beams` is a value of that setting, or your own `v_p` (I, N_P), `v_s` (I, N_C) and `v_z`
        (I, N_C) or (I, N_C, streams). Those left out are the paper's. `settings` replace the task's
        for this call: with `ed_csi_error=0` it trusts the estimate.

        With several cognitive users or antennas, the local search takes the engine's place. `v_s`
        is then (I, N_C, U r). Each stream of your beams keeps its direction and gets its own power.

        Returns `p_p`, `p_s` and `p_z` (I,) in watts, and the three beams. Without a feasible point
        the powers are 0. With `links`, it returns the `design` too: the task's, or with
        `design="search"` the one that it found.

        It does not see an edit to `channels` or `design`. Use `with_channels` or `with_design`.
        """
        return self._optimise(scheme, beams, settings)

    def with_design(self, design: Any) -> Task:
        """A new task, on the links that follow from this design. Both tasks share one `rng`.

        The design must have the shape of `self.design`. If `links` does not allow it, all links of
        the new task are blocked: `see` is then 0, and an answer with that design is `invalid`.

        Its `optimise` keeps this design. With `design="search"`, the search begins there.
        """
        return replace(self._with_design(design), rng=self.rng)

    def with_channels(self, **links: Any) -> Task:
        """A new task in which these links are replaced, as in `with_channels(h_ce=0)`.

        Each has the shape of its entry in `channels`, or is a single 0. They stay for any design.
        That is for a method's own trials: its answer is still scored on the true channels.
        """
        return replace(self._with_channels(links), rng=self.rng)


@dataclass(frozen=True, kw_only=True)
class Scene:
    """One realisation to make channels for. The arrays are the function's own copies.

    The function returns the six links with path loss, in the shapes of `fading`. It may add
    `mean_gain_pe` and `mean_gain_ce`: each eavesdropper's mean power gain from the two stations.

    With `links`, it returns the default `design` instead, and any parts that `links` needs.
    """

    realisation: int
    settings: SettingsView
    rng: Generator  # seeded by the run's seed and the realisation
    # The links as seemax would draw them, with mean power one: h_pp, h_pc (I, N_P); h_cp, h_cc
    # (I, N_C); h_pe (I, K N_E, N_P); h_ce (I, K N_E, N_C). The K eavesdroppers' rows are stacked.
    # So are those of several cognitive users or antennas: h_pc and h_cc are then (I, U N_U, N).
    fading: dict[str, Complex]


@dataclass(frozen=True, kw_only=True)
class Trial:
    """One method's answer on one realisation, for a measure to judge.

    The measure returns one number, or None if this trial has no value.
    """

    result: Result  # its powers and beams are None where it has no feasible point, or is invalid
    channels: dict[str, Complex]  # the true ones for the result's design, shaped as `task.channels`
    parts: dict[str, Any] = field(default_factory=dict)  # the true ones, if there are `links`
    task: Task  # what a method is given, with any estimates and the default design
    options: dict[str, Any]  # the method's. A built-in scheme has none.
    rng: Generator  # seeded by the run's seed and the realisation, and apart from `task.rng`
