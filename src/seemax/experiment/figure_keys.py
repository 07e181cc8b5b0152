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
    """An empty value leaves the choice to seemax. The lists have one entry for each panel."""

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
    if len(ends) != 2 or numbers.count(None) != ends.count(None) or numbers[0] == numbers[1]:
        raise InputError(f"{key} must be two different numbers, as in [0, 1]. One may be null.")
    if scale == "log" and any(end is not None and end <= 0 for end in numbers):
        raise InputError(f"{key} must be above 0 on a log axis.")
    return [None if end is None else float(end) for end in numbers]


def _scale(typed: Any, key: str) -> str:
    return "" if typed is None else choose(typed, ("linear", "log"), key)


def _switch(entry: Mapping[str, Any], key: str, default: bool) -> bool:
    return default if entry.get(key) is None else as_switch(entry[key], key)


def _each_panel(typed: Any, key: str, panels: int, is_one: bool) -> list[Any]:
    if is_one:
        return [typed] * panels
    if len(typed) != panels:
        raise InputError(f"{key} has {len(typed)} entries, but there are {panels} panels.")
    return list(typed)


def curve_key(value: object) -> str:
    """One spelling for a key of `legend`, whether it is a name or a number."""
    number = as_number(value)
    return spelling(value) if number is None else f"{number:.12g}"


def read_look(entry: Mapping[str, Any], panels: int, names: Sequence[object]) -> Look:
    """`names` are what `legend` may rename: the methods, and the values of `curves`."""
    labels, scales = (
        _each_panel(entry.get(key), key, panels, not isinstance(entry.get(key), list))
        for key in ("ylabel", "yscale")
    )
    yscale, xscale = [_scale(s, "yscale") for s in scales], _scale(entry.get("xscale"), "xscale")
    ylim = entry.get("ylim")
    is_nested = isinstance(ylim, list) and any(isinstance(item, list) for item in ylim)
    ranges = zip(_each_panel(ylim, "ylim", panels, not is_nested), yscale, strict=True)
    legend = {
        choose(curve_key(key), map(curve_key, names), "legend entry"): as_text(text, "legend")
        for key, text in as_mapping(entry.get("legend"), "legend", "{icsi_seem: Proposed}").items()
    }
    typed = as_list(entry["formats"], "formats") if entry.get("formats") else []
    formats = {
        choose(str(name).lstrip("."), ("pdf", "png", *EXTRA_FORMATS), "format") for name in typed
    }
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
        formats=sorted(formats.intersection(EXTRA_FORMATS)),
    )
