"""The keys with which an experiment styles its figure."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from seemax.errors import InputError
from seemax.settings.reading import (
    as_list,
    as_mapping,
    as_number,
    as_switch,
    as_text,
    choose,
    spelling,
)

_SWITCHES = ("bands", "marks", "footnotes")
EXTRA_FORMATS = ("eps", "svg", "tex")
KEYS = (
    "xlabel",
    "ylabel",
    "xlim",
    "ylim",
    "xscale",
    "yscale",
    "legend",
    "width",
    "math",
    *_SWITCHES,
    "formats",
)

AxisRange = list[float | None]  # the two ends of an axis. None leaves an end to seemax.


@dataclass(frozen=True)
class Look:
    """How a figure looks. An empty value leaves the choice to seemax.

    `ylabel`, `ylim` and `yscale` have one entry for each panel.
    """

    xlabel: str = ""
    xlim: AxisRange = field(default_factory=lambda: [None, None])
    xscale: str = ""
    ylabel: list[str] = field(default_factory=list)
    ylim: list[AxisRange] = field(default_factory=list)
    yscale: list[str] = field(default_factory=list)
    legend: dict[str, str] = field(default_factory=dict)  # by a method's name or a curve's value
    width: str = "column"
    math: bool = False
    bands: bool = True
    marks: bool = True  # in the legend
    footnotes: bool = True
    formats: list[str] = field(default_factory=list)  # beside PDF and PNG


def _axis_range(typed: Any, key: str, scale: str) -> AxisRange:
    if typed is None:
        return [None, None]
    ends = typed if isinstance(typed, list | tuple) else []
    numbers = [as_number(end) for end in ends]
    has_a_non_number = numbers.count(None) != ends.count(None)
    if len(ends) != 2 or has_a_non_number or numbers[0] == numbers[1]:
        raise InputError(f"{key} must be two different numbers, as in [0, 1]. One may be null.")
    if scale == "log" and any(end is not None and end <= 0 for end in numbers):
        raise InputError(f"{key} must be above 0 on a log axis.")
    return [None if end is None else float(end) for end in numbers]


def _scale(typed: Any, key: str) -> str:
    return "" if typed is None else choose(typed, ("linear", "log"), key)


def _switch(entry: Mapping[str, Any], key: str, default: bool) -> bool:
    return default if entry.get(key) is None else as_switch(entry[key], key)


def _each_panel(entry: Mapping[str, Any], key: str, panels: int) -> list[Any]:
    """The key's value for each panel. One value serves all panels."""
    typed = entry.get(key)
    has_several = isinstance(typed, list)
    if key == "ylim" and isinstance(typed, list):  # One range is a list too.
        has_several = any(isinstance(item, list) for item in typed)
    if not has_several:
        return [typed] * panels
    if len(entry[key]) != panels:
        raise InputError(f"{key} has {len(entry[key])} entries, but there are {panels} panels.")
    return list(entry[key])


def curve_key(value: object) -> str:
    """One spelling for a key of `legend`, whether it is a name or a number."""
    number = as_number(value)
    return spelling(value) if number is None else f"{number:.12g}"


def _legend(typed: Any, names: Sequence[object]) -> dict[str, str]:
    legend = {}
    for key, text in as_mapping(typed, "legend", "{icsi_seem: Proposed}").items():
        name = choose(curve_key(key), map(curve_key, names), "legend entry")
        legend[name] = as_text(text, "legend")
    return legend


def _extra_formats(typed: Any) -> list[str]:
    """The formats that are asked for, without PDF and PNG, which every figure has."""
    formats = set()
    for name in as_list(typed, "formats") if typed else []:
        formats.add(choose(str(name).lstrip("."), ("pdf", "png", *EXTRA_FORMATS), "format"))
    return sorted(formats.intersection(EXTRA_FORMATS))


def read_look(entry: Mapping[str, Any], panels: int, names: Sequence[object]) -> Look:
    """The look that an experiment's keys ask for.

    `names` are what `legend` may rename: the methods, and the values of `curves`.
    """
    labels = _each_panel(entry, "ylabel", panels)
    yscale = [_scale(typed, "yscale") for typed in _each_panel(entry, "yscale", panels)]
    xscale = _scale(entry.get("xscale"), "xscale")
    ranges = zip(_each_panel(entry, "ylim", panels), yscale, strict=True)
    legend = _legend(entry.get("legend"), names)
    formats = _extra_formats(entry.get("formats"))
    return Look(
        xlabel=as_text(entry.get("xlabel"), "xlabel"),
        xlim=_axis_range(entry.get("xlim"), "xlim", xscale),
        xscale=xscale,
        ylabel=[as_text(label, "ylabel") for label in labels],
        ylim=[_axis_range(typed, "ylim", scale) for typed, scale in ranges],
        yscale=yscale,
        legend=legend,
        width=choose(entry.get("width") or "column", ("column", "page"), "width"),
        math=_switch(entry, "math", default=False),
        bands=_switch(entry, "bands", default=True),
        marks=_switch(entry, "marks", default=True),
        footnotes=_switch(entry, "footnotes", default=True),
        formats=formats,
    )
