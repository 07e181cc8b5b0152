"""One entry of `experiments`, checked and expanded into the points of its figure."""

import itertools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from seemax.errors import InputError
from seemax.result import SUMMARY_COLUMNS
from seemax.schemes import SCHEMES
from seemax.study.cases import Case, ChannelFile, file_digest
from seemax.study.reading import (
    as_list,
    as_mapping,
    choose,
    read_settings,
    scheme_name,
    spelling,
    with_file_sizes,
    with_known_keys,
)
from seemax.study.settings import ABOUT, Settings

_KEYS = ("schemes", "set", "sweep", "curves", "plot", "label", "kind", "channels", "axes")
_KINDS = ("sweep", "convergence", "optimality")
_MOST_POINTS = 10_000


@dataclass(frozen=True)
class Point:
    """One row of the summary."""

    case: Case
    value: float
    curve: float | str | None
    is_reference: bool = False  # the certified optimum that the other points are held against


@dataclass(frozen=True)
class Experiment:
    name: str
    label: str
    kind: str
    setting: str
    curve_setting: str | None
    columns: tuple[str, ...]
    points: tuple[Point, ...]

    def caption(self) -> str:
        """What the figure shows, in plain text."""
        settings = self.points[0].case.settings
        shown = {
            "sweep": f"{', '.join(self.columns)} against {self.setting}",
            "convergence": "The mean objective at each outer iteration, and the certified optimum",
            "optimality": f"The shortfall from the certified upper bound, against {self.setting}",
        }[self.kind]
        changed = [
            f"{name} = {value}"
            for name, value in vars(settings).items()
            if value != getattr(Settings, name)
            and name not in (self.setting, self.curve_setting, "realisations", "seeds_per_job")
        ]
        return (
            f"{self.label or self.name}: {shown}. Bands are 95% intervals over "
            f"{settings.realisations} realisations. Settings other than the paper's defaults: "
            f"{', '.join(changed) or 'none'}."
        )


def _axis(entry: Mapping[str, Any], key: str, base: Settings) -> tuple[str | None, list[Any]]:
    """The setting that `sweep` or `curves` varies, and its values in a fixed order."""
    typed = as_mapping(entry.get(key), key, "{ed_antennas: [1, 2, 4]}")
    if not typed:
        return None, [None]
    if len(typed) > 1:
        raise InputError(f"{key} names {len(typed)} settings. sweep takes one, and curves another.")
    [(name, values)] = with_known_keys(typed, ABOUT, "setting").items()
    read = {getattr(read_settings({name: value}, base), name) for value in as_list(values, name)}
    if None in read:
        raise InputError(f"{key} has an empty value for {name}. Give a number.")
    return name, sorted(read, key=list(ABOUT[name].choices).index if ABOUT[name].choices else float)


def _column(typed: Any) -> str:
    mean = f"{spelling(typed)}_mean"
    try:
        return mean if mean in SUMMARY_COLUMNS else choose(typed, SUMMARY_COLUMNS, "plot column")
    except InputError as error:
        raise InputError(f"{error} The columns are those of results/summary.csv.") from None


def _channel_file(entry: Mapping[str, Any]) -> tuple[ChannelFile | None, dict[str, int]]:
    if entry.get("channels") is None:
        if entry.get("axes"):
            raise InputError("axes describes a channel file. Add 'channels: FILE', or remove it.")
        return None, {}
    # Slow to import, and seldom needed.
    from seemax.storage.channel_files import read_channels
    from seemax.storage.channel_shapes import read_order

    path = Path(str(entry["channels"])).expanduser().absolute()
    axes = read_order(entry["axes"]) if entry.get("axes") else None
    sizes = read_channels(path, axes)[1]
    return ChannelFile(str(path), axes, file_digest(path)), sizes


def _refuse_idle_distances(varied: list[str], schemes: Iterable[str]) -> None:
    """A file has its own path loss. Only a scheme with statistical CSI reads the ED's distances."""
    blind = any(SCHEMES[scheme].eavesdropper == "statistical" for scheme in schemes)
    read = ("distance_m", "distance_pe_m", "distance_ce_m") if blind else ()
    for name in varied:
        if name.startswith("distance") and name not in read:
            raise InputError(f"{name} has no effect on channels from a file. Vary another setting.")


def _with_references(points: list[Point], kind: str, varied: set[str | None]) -> list[Point]:
    """These kinds hold Algorithms 1 and 2 against the optimum, so they choose the engines."""
    if "engine" in varied or not all(SCHEMES[point.case.scheme].optimises for point in points):
        raise InputError(
            f"kind: {kind} compares the two engines. Do not vary engine, and list only schemes "
            "that optimise."
        )
    if kind == "convergence" and len({point.value for point in points}) > 1:
        raise InputError("kind: convergence plots iterations. Use curves in place of sweep.")

    def on(engine: str, case: Case) -> Case:
        return Case(case.scheme, replace(case.settings, engine=engine), case.file)

    references: dict[tuple[float, str, int], Point] = {}
    for point in points:
        case = on("global", point.case)
        key = point.value, case.folder, case.settings.realisations
        # Curves that differ in the local method only share one optimum.
        curve = None if key in references else point.curve
        references[key] = Point(case, point.value, curve, is_reference=True)
    return [Point(on("conic", p.case), p.value, p.curve) for p in points] + [*references.values()]


def read_experiment(name: str, typed: Any, shared: Settings) -> Experiment:
    example = "{sweep: {cbs_power_dbm: [20, 30]}, schemes: [icsi_seem]}"
    for key in as_mapping(typed, "It", example):
        if spelling(key) in ABOUT:
            raise InputError(f"{key} is a setting. Put it under set or sweep.")
    entry = with_known_keys(typed or {}, _KEYS, "key")
    own = as_mapping(entry.get("set"), "set", "{cbs_power_dbm: 20}")
    base = read_settings(own, shared)
    schemes = dict.fromkeys(map(scheme_name, as_list(entry.get("schemes"), "schemes")))
    kind = choose(entry.get("kind") or "sweep", _KINDS, "kind")
    if kind != "sweep" and entry.get("plot"):
        raise InputError(f"kind: {kind} has its own axes. Remove plot.")

    setting, values = _axis(entry, "sweep", base)
    curve_setting, curves = _axis(entry, "curves", base)
    if setting and ABOUT[setting].choices:
        raise InputError(f"sweep needs a numeric setting. Put {setting} under curves instead.")
    if setting is None:
        setting = "pbs_power_dbm" if curve_setting == "cbs_power_dbm" else "cbs_power_dbm"
        values = [getattr(base, setting)]
    if setting == curve_setting:
        raise InputError(f"sweep and curves both vary {setting}. Keep one.")
    if len(schemes) * len(curves) * len(values) > _MOST_POINTS:
        raise InputError(f"It has more than the limit of {_MOST_POINTS} points. Use fewer values.")

    file, sizes = _channel_file(entry)
    points = []
    for scheme, curve, value in itertools.product(schemes, curves, values):
        varied = {setting: value} | ({curve_setting: curve} if curve_setting else {})
        settings = replace(base, **varied)
        if file:
            settings = with_file_sizes(settings, sizes, [*own, *varied])
        points.append(Point(Case(scheme, settings, file), value, curve))
    if file:
        _refuse_idle_distances([setting, curve_setting or ""], schemes)
    if kind != "sweep":
        points = _with_references(points, kind, {setting, curve_setting})

    if isinstance(label := entry.get("label") or "", list | Mapping):
        raise InputError("label must be text. Put it in quotes.")
    columns = tuple(dict.fromkeys(map(_column, as_list(entry.get("plot") or "see_mean", "plot"))))
    return Experiment(name, str(label), kind, setting, curve_setting, columns, tuple(points))
