"""The flat settings, and how the ways in which people type them are read."""

import re
from collections.abc import Iterable, Mapping
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from seemax.errors import InputError, suggest
from seemax.schemes import SCHEMES

_Antennas = Annotated[int, Field(ge=1, le=256)]
_PowerDbm = Annotated[float, Field(ge=-60, le=90)]
_Rate = Annotated[float, Field(ge=0, le=100)]
_Distance = Annotated[float, Field(ge=1, le=1e6)]


class Settings(BaseModel):
    """The defaults are the paper's. config/README.md describes each setting."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    realisations: int = Field(default=100, ge=1, le=1_000_000)
    seed: int = Field(default=2018, ge=0, lt=2**63)
    seeds_per_job: int = Field(default=100, ge=1, le=1_000_000)

    subcarriers: int = Field(default=8, ge=1, le=8192)
    pbs_antennas: _Antennas = 4
    cbs_antennas: _Antennas = 4
    ed_antennas: _Antennas = 3

    pbs_power_dbm: _PowerDbm = 30.0
    cbs_power_dbm: _PowerDbm = 40.0
    circuit_power_dbm: _PowerDbm = 40.0
    cu_min_rate: _Rate = 0.0
    pu_min_rate: _Rate = 0.0

    distance_m: _Distance = 500.0
    distance_pp_m: _Distance | None = None
    distance_pc_m: _Distance | None = None
    distance_pe_m: _Distance | None = None
    distance_cp_m: _Distance | None = None
    distance_cc_m: _Distance | None = None
    distance_ce_m: _Distance | None = None
    bandwidth_hz: float = Field(default=1e7, ge=1, le=1e12)
    noise_density_dbm_hz: float = Field(default=-174.0, ge=-220, le=60)
    an_beam: Literal["paper", "aligned"] = "paper"

    engine: Literal["conic", "global"] = "conic"
    solver: Literal["clarabel", "ecos", "scs"] = "clarabel"
    start: Literal["grid", "zero"] = "grid"
    tolerance: float = Field(default=1e-3, gt=0, lt=1)
    max_iterations: int = Field(default=100, ge=1, le=100_000)
    gap: float = Field(default=1e-3, ge=1e-7, lt=1)
    max_nodes: int = Field(default=5000, ge=1, le=10_000_000)

    def link_distance_m(self, link: str) -> float:
        """The length of a link such as `h_ce`, or `ce`."""
        return getattr(self, f"distance_{link.removeprefix('h_')}_m") or self.distance_m

    def sizes(self) -> dict[str, int]:
        return {name: getattr(self, name) for name in SIZES}


SIZES = ("subcarriers", "pbs_antennas", "cbs_antennas", "ed_antennas")
CHOICES = {
    name: get_args(field.annotation)
    for name, field in Settings.model_fields.items()
    if get_origin(field.annotation) is Literal
}
ENGINE_SETTINGS = {
    "conic": ("solver", "start", "tolerance", "max_iterations"),
    "global": ("gap", "max_nodes"),
}
_LIMIT_WORDS = {"ge": "at least", "gt": "above", "le": "at most", "lt": "below"}


def spelling(typed: object) -> str:
    """One spelling for `ICSI-SEEM` and `icsi_seem`, or for `realizations` and `realisations`."""
    word = re.sub(r"[-\s]+", "_", str(typed).strip().lower())
    return word.replace("realization", "realisation")


def choose(typed: object, choices: Iterable[str], what: str) -> str:
    """The choice that was meant, or an error that names the nearest one."""
    options = list(choices)
    if spelling(typed) not in options:
        raise InputError(f"Unknown {what} '{typed}'. {suggest(spelling(typed), options)}")
    return spelling(typed)


def scheme_name(typed: object) -> str:
    return choose(typed, SCHEMES, "scheme")


def with_known_keys(typed: Mapping[Any, Any], keys: Iterable[str], what: str) -> dict[str, Any]:
    options, entries = list(keys), {}
    for key, value in typed.items():
        name = choose(key, options, what)
        if name in entries:
            raise InputError(f"'{name}' is given twice, once as '{key}'. Keep one.")
        entries[name] = value
    return entries


def _explain(error: Mapping[str, Any]) -> str:
    name, typed = error["loc"][0], error["input"]
    for kind, limit in error.get("ctx", {}).items():
        if kind in _LIMIT_WORDS:
            return f"{name} is {typed}, but must be {_LIMIT_WORDS[kind]} {limit:.10g}."
    wanted = "a whole number" if error["type"].startswith("int") else "a finite number"
    default = Settings.model_fields[name].default
    default = Settings().distance_m if default is None else default
    hint = " To try several values, use an experiment's sweep." if isinstance(typed, list) else ""
    return f"{name} is {typed!r}, but must be {wanted} with no unit, such as {default:g}.{hint}"


def _read_value(name: str, value: Any) -> Any:
    if value is None and Settings.model_fields[name].default is not None:
        raise InputError(f"{name} has no value. Give it one, or remove it for the default.")
    if name in CHOICES:
        return choose(value, CHOICES[name], name)
    if hasattr(value, "tolist"):  # From NumPy.
        value = value.tolist()
    if isinstance(value, bool):
        return str(value)  # Refused, where pydantic would take True for 1.
    if isinstance(value, str):
        text = value.strip().replace("\N{MINUS SIGN}", "-")
        if Settings.model_fields[name].default is None and text.lower() in ("", "null", "none"):
            return None
        for number in (int, float):
            try:
                return number(text) + 0
            except ValueError:
                continue
    return value


def read_settings(typed: Mapping[Any, Any], base: Settings | None = None) -> Settings:
    """`base`, or the paper's settings, with the typed ones on top."""
    named = with_known_keys(typed, Settings.model_fields, "setting")
    values = {name: _read_value(name, value) for name, value in named.items()}
    try:
        return Settings(**(dict(base or {}) | values))
    except ValidationError as error:
        raise InputError(_explain(error.errors()[0])) from None


def with_file_sizes(settings: Settings, sizes: Mapping[str, int], typed: Iterable[Any]) -> Settings:
    """Take the sizes from a channel file. Of those `typed`, only fewer realisations may differ."""
    sizes = dict(sizes)
    for name in sorted(set(map(spelling, typed)) & set(sizes)):
        wanted = getattr(settings, name)
        if name == "realisations" and wanted < sizes[name]:
            sizes[name] = wanted
        if wanted != sizes[name]:
            raise InputError(
                f"{name} is set to {wanted}, but the channels have {sizes[name]}. "
                "Remove the setting: sizes come from the channels."
            )
    return read_settings(sizes, settings)
