"""The look of every figure: an IEEE column or page wide, and legible in grey."""

import io
import re
import textwrap
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from itertools import chain, count
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from seemax.analysis.figures import fonts
from seemax.analysis.figures.charts import Curve
from seemax.schemes import BOUNDED, SCHEMES

WIDTH_IN = {"column": 3.5, "page": 7.16}
_PANEL_HEIGHT_IN = {"column": 2.5, "page": 2.9}
_NOTE_LETTERS_PER_IN = 21
_OTHER_FONTS_WIDTH = 1.25  # Their letters are up to this many times as wide as STIX's.

# The first eight belong to the built-in schemes, in their order. Most are Okabe and Ito's, or
# Paul Tol's, which readers with colour blindness can tell apart.
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#222222", "#882255", "#b8a000", "#777777"]
COLOURS += ["#6a3d9a", "#56b4e9", "#8c510a", "#117733"]
# Hollow markers of different sizes nest, so that curves which coincide can all be seen.
_MARKERS = [("o", 7), ("s", 4.6), ("^", 5), ("D", 3.8), ("x", 4), ("v", 4), ("p", 7), ("+", 5)]
_MARKERS += [("h", 8.5), ("*", 6), ("<", 5), (">", 5)]
_DASHES = ["-", (0, (4, 1.5)), (0, (1, 1.2)), (0, (5, 1.2, 1, 1.2)), (0, (2.2, 1.2))]
_HATCHES = [
    "",
    "////",
    "\\\\\\\\",
    "....",
    "xxxx",
    "----",
    "||||",
    "++++",
    "oo",
    "//",
    "\\\\",
    "xx",
]
_PALENESS = 0.3  # An area has this share of its edge's colour, and is otherwise white.

_SPARE_PLACES = (1, 2, 8, 3, 6, 9, 5, 10, 11, 0, 7, 4)
_BOUND_PLACE = 4

_TICKS = {"major.size": 3, "major.width": 0.6, "minor.size": 1.5, "minor.width": 0.4}
_STYLE: Any = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    **dict.fromkeys(("font.size", "axes.labelsize", "axes.titlesize"), 8.5),
    **dict.fromkeys(("xtick.labelsize", "ytick.labelsize", "legend.fontsize"), 8),
    **{f"{axis}tick.{name}": value for axis in "xy" for name, value in _TICKS.items()},
    "lines.linewidth": 1,
    "lines.markeredgewidth": 0.8,
    "hatch.linewidth": 0.4,
    "axes.linewidth": 0.6,
    "axes.axisbelow": True,
    "axes.grid": True,
    "grid.color": "0.9",
    "grid.linewidth": 0.5,
    "pdf.fonttype": 42,
    "ps.fonttype": 42,
    "svg.hashsalt": "seemax",
}


def _spare_places(taken: Collection[int]) -> Iterator[int]:
    return (k for k in chain(_SPARE_PLACES, count(len(COLOURS))) if k not in taken)


def _places_of_methods(methods: Sequence[str]) -> dict[str, int]:
    """Each one's place in the lists above. A built-in scheme has the same in every study."""
    places = {name: place for place, name in enumerate(SCHEMES) if name in methods}
    bounds = [name for name in methods if name in BOUNDED]
    if bounds and _BOUND_PLACE not in places.values():
        places[bounds[0]] = _BOUND_PLACE
    others = [name for name in methods if name not in places]
    return places | dict(zip(others, _spare_places(set(places.values())), strict=False))


def _colour(place: int) -> Any:
    """Past the list, steps of the golden ratio keep the colours apart, however many there are."""
    return COLOURS[place] if place < len(COLOURS) else mpl.colormaps["turbo"](0.618 * place % 1)


def _places_of_curves(curves: Sequence[Curve], methods: Sequence[str]) -> dict[str, int]:
    """By each curve's key. A method's first curve looks the same in all figures of its study."""
    unused = _places_of_methods(methods)
    spare, places = _spare_places(set(unused.values())), {}
    for curve in curves:
        method = curve.point.method.name
        places[curve.name.key] = unused.pop(method) if method in unused else next(spare)
    return places


def line_styles(curves: Sequence[Curve], methods: Sequence[str]) -> dict[str, dict[str, Any]]:
    """By each curve's key."""
    lines = [curve for curve in curves if not curve.level_of]
    places, styles = _places_of_curves(lines, methods), {}
    for curve in lines:
        place = places[curve.name.key]
        colour = _colour(place)
        marker, size = _MARKERS[place % len(_MARKERS)]
        # Only the first scheme's line is solid, so that it hides no other.
        solid, *broken = _DASHES
        dashes = solid if place == 0 else broken[(place - 1) % len(broken)]
        style = {"color": colour, "linestyle": dashes, "marker": marker, "markersize": size}
        styles[curve.name.key] = style | {"markerfacecolor": "none"}
        if curve.point.bounded:
            styles[curve.name.key] |= {
                "linestyle": solid,
                "marker": "_" if len(curve.x) == 1 else "",
            }
    for order, curve in enumerate(curve for curve in curves if curve.level_of):
        dashes = (0, (6, 2, 1, 2)) if order % 2 else (0, (1, 1.5))
        colour = styles[curve.level_of or ""]["color"]
        styles[curve.name.key] = {"color": colour, "linestyle": dashes, "linewidth": 0.8}
    return styles


def area_styles(curves: Sequence[Curve], methods: Sequence[str]) -> dict[str, dict[str, Any]]:
    """For bars and violins: the colour of each curve's line, and a pattern that shows in grey."""
    styles = {}
    for key, place in _places_of_curves(curves, methods).items():
        colour = np.array(to_rgb(_colour(place)))
        pale = 1 - _PALENESS * (1 - colour)
        hatch = _HATCHES[place % len(_HATCHES)]
        styles[key] = {"facecolor": pale, "edgecolor": colour, "hatch": hatch, "linewidth": 0.8}
    return styles


def wrapped(text: str, letters: float) -> str:
    """Lines of about `letters`. A line break inside TeX would end it, so none goes there."""
    whole = re.sub(r"(?<!\\)\$.*?(?<!\\)\$", lambda tex: tex[0].replace(" ", "\0"), text)
    whole = whole.replace(" = ", "\0=\0")
    # A Chinese or Japanese character is as wide as two letters, and a line may end after any.
    whole = "".join(f"{c}\1 " if unicodedata.east_asian_width(c) == "W" else c for c in whole)
    letters /= 1 if mpl.rcParams["font.family"] == _STYLE["font.family"] else _OTHER_FONTS_WIDTH
    wrapper = textwrap.TextWrapper(int(letters), break_long_words=False, break_on_hyphens=False)
    lines = "\n".join(map(wrapper.fill, whole.split("\n")))
    return re.sub("\1 ?", "", lines).replace("\0", " ")


def across(text: str, width: str) -> str:
    """A title or a label that fits above or below the axes."""
    return wrapped(text, 14 * WIDTH_IN[width])


def along(text: str, width: str, panels: int) -> str:
    """A label that fits beside one panel."""
    return wrapped(text, _PANEL_HEIGHT_IN[width] * (15.3 if panels == 1 else 14))


def apply(own_words: str) -> None:
    """Set the style, with fonts that can show the user's own words."""
    mpl.rcdefaults()
    mpl.rcParams.update(_STYLE)
    mpl.rcParams.update(fonts.settings_for(own_words, _STYLE["font.family"]))


def new_figure(panels: int, title: str, width: str = "column") -> tuple[Figure, list[Axes]]:
    height_in = _PANEL_HEIGHT_IN[width] * (1 + 0.7 * (panels - 1))
    figure = Figure((WIDTH_IN[width], height_in), layout="constrained")
    FigureCanvasAgg(figure)
    axes = list(figure.subplots(panels, sharex=True, squeeze=False)[:, 0])
    if title:
        axes[0].set_title(across(title, width))
    return figure, axes


def add_footer(figure: Figure, entries: Sequence[tuple[Artist, str]], notes: Sequence[str]) -> None:
    """The legend and the notes go below the plot, where they can hide no curve."""
    width_in, used_in = figure.get_figwidth(), 0.03
    inches = figure.dpi_scale_trans
    if notes:
        lines = "\n".join(wrapped(note, _NOTE_LETTERS_PER_IN * width_in) for note in notes)
        text = figure.text(0.06, used_in, lines, transform=inches, size=6.5, va="bottom")
        used_in += text.get_window_extent().height / figure.dpi + 0.03
    if entries:
        handles = [handle for handle, _ in entries]
        labels = [wrapped(label, 16 * width_in) for _, label in entries]
        options: dict[str, Any] = {
            "frameon": False,
            "handlelength": 2.8,
            "columnspacing": 1,
            "labelspacing": 0.35,
        }
        options |= {"loc": "lower center", "borderaxespad": 0, "bbox_transform": inches}
        for columns in range(min(len(labels), round(width_in / 1.75)), 0, -1):
            anchor = width_in / 2, used_in
            legend = figure.legend(handles, labels, ncols=columns, bbox_to_anchor=anchor, **options)
            size_in = np.array(legend.get_window_extent().size) / figure.dpi
            if size_in[0] <= width_in or columns == 1:
                break
            legend.remove()
        used_in += size_in[1]
    # Titles, and further lines of a label, must not squeeze the plot either.
    more_lines = sum(
        len(a.get_title().splitlines()) + a.get_xlabel().count("\n") for a in figure.axes
    )
    height_in = figure.get_figheight() + used_in + 0.16 * more_lines
    figure.set_figheight(height_in)
    rect = 0, used_in / height_in, 1, 1 - used_in / height_in
    figure.set_layout_engine(ConstrainedLayoutEngine(rect=rect))


def _without_transparency(figure: Figure) -> None:
    """EPS has none. Bands become pale and opaque, with an edge that shows where they overlap."""
    for axes in figure.axes:
        areas = (one for one in axes.collections if isinstance(one, PolyCollection))
        for band in (area for area in areas if area.get_alpha()):
            colour, alpha = np.ravel(band.get_facecolor())[:3], float(band.get_alpha() or 1)
            band.set(alpha=1, facecolor=1 - alpha * (1 - colour), zorder=0)
            for path in band.get_paths():
                axes.plot(
                    *np.transpose(path.vertices),
                    color=1 - 2 * alpha * (1 - colour),
                    lw=0.3,
                    zorder=0.1,
                    scalex=False,
                    scaley=False,
                )


def render(figure: Figure, suffix: str) -> bytes:
    """The figure as `.png`, `.pdf`, `.svg` or `.eps`, without a date, so that its bytes repeat."""
    kind = suffix.lower().removeprefix(".")
    if kind == "eps":
        _without_transparency(figure)
    undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
    image = io.BytesIO()
    figure.savefig(image, format=kind, dpi=300, metadata=undated.get(kind))
    content = image.getvalue()
    return re.sub(rb"%%CreationDate: .*\n", b"", content) if kind == "eps" else content
