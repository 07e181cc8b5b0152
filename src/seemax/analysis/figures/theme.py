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
_LEGEND_LETTERS_PER_IN = 16
_LABEL_LETTERS_PER_IN = 14
_SINGLE_PANEL_LETTERS_PER_IN = 15.3  # for the vertical label of a figure that has one panel
_LEGEND_COLUMN_IN = 1.75  # The legend has at most one column for each such width.
_TEXT_LINE_IN = 0.16  # the height of one line of a title or a label
_FOOTER_GAP_IN = 0.03  # below the notes, and below the legend
_FURTHER_PANEL_SHARE = 0.7  # Each further panel adds this share of the first one's height.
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

# A curve's place is its index in the lists of colours, markers and hatches above. A curve that is
# no built-in scheme gets the first free place in this order.
_SPARE_PLACES = (1, 2, 8, 3, 6, 9, 5, 10, 11, 0, 7, 4)
_BOUND_PLACE = 4  # An upper bound is nearly black.
_GOLDEN_STEP = 0.618  # the golden ratio, less 1

_TEX_FORMULA = r"(?<!\\)\$.*?(?<!\\)\$"  # between two dollar signs that are not escaped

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
    """Each method's place. A built-in scheme has the same place in every study."""
    places = {name: place for place, name in enumerate(SCHEMES) if name in methods}
    bounds = [name for name in methods if name in BOUNDED]
    if bounds and _BOUND_PLACE not in places.values():
        places[bounds[0]] = _BOUND_PLACE
    others = [name for name in methods if name not in places]
    return places | dict(zip(others, _spare_places(set(places.values())), strict=False))


def _colour(place: int) -> Any:
    """Past the end of COLOURS, steps of the golden ratio keep any number of colours apart."""
    return (
        COLOURS[place] if place < len(COLOURS) else mpl.colormaps["turbo"](_GOLDEN_STEP * place % 1)
    )


def _places_of_curves(curves: Sequence[Curve], methods: Sequence[str]) -> dict[str, int]:
    """Each curve's place, by its key. A method's first curve looks the same in a whole study."""
    unused = _places_of_methods(methods)
    spare, places = _spare_places(set(unused.values())), {}
    for curve in curves:
        method = curve.point.method.name
        places[curve.name.key] = unused.pop(method) if method in unused else next(spare)
    return places


def line_styles(curves: Sequence[Curve], methods: Sequence[str]) -> dict[str, dict[str, Any]]:
    """The arguments of Matplotlib's `plot` for each curve, by the curve's key."""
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
    levels = [curve for curve in curves if curve.level_of]
    for order, curve in enumerate(levels):  # Two patterns take turns.
        dashes = (0, (6, 2, 1, 2)) if order % 2 else (0, (1, 1.5))
        colour = styles[curve.level_of or ""]["color"]
        styles[curve.name.key] = {"color": colour, "linestyle": dashes, "linewidth": 0.8}
    return styles


def area_styles(curves: Sequence[Curve], methods: Sequence[str]) -> dict[str, dict[str, Any]]:
    """The style of each bar or violin: its line's colour, and a pattern that shows in grey."""
    styles = {}
    for key, place in _places_of_curves(curves, methods).items():
        colour = np.array(to_rgb(_colour(place)))
        pale = 1 - _PALENESS * (1 - colour)
        hatch = _HATCHES[place % len(_HATCHES)]
        styles[key] = {"facecolor": pale, "edgecolor": colour, "hatch": hatch, "linewidth": 0.8}
    return styles


def wrapped(text: str, letters: float) -> str:
    """The text in lines of about `letters`. No line ends inside TeX, or beside an equals sign."""
    # Two control characters guide the wrapping, and are taken out afterwards.
    unbreakable_space, second_half = "\0", "\1"

    def unbreakable(formula: re.Match[str]) -> str:
        return formula.group().replace(" ", unbreakable_space)

    def widened(character: str) -> str:
        """A Chinese or Japanese character is as wide as two letters, and may end a line."""
        is_wide = unicodedata.east_asian_width(character) == "W"
        return f"{character}{second_half} " if is_wide else character

    marked = re.sub(_TEX_FORMULA, unbreakable, text)
    marked = marked.replace(" = ", f"{unbreakable_space}={unbreakable_space}")
    marked = "".join(map(widened, marked))
    if mpl.rcParams["font.family"] != _STYLE["font.family"]:
        letters /= _OTHER_FONTS_WIDTH
    wrapper = textwrap.TextWrapper(int(letters), break_long_words=False, break_on_hyphens=False)
    lines = "\n".join(map(wrapper.fill, marked.split("\n")))
    return re.sub(f"{second_half} ?", "", lines).replace(unbreakable_space, " ")


def across(text: str, width: str) -> str:
    """A title or a label that fits above or below the axes."""
    return wrapped(text, _LABEL_LETTERS_PER_IN * WIDTH_IN[width])


def along(text: str, width: str, panels: int) -> str:
    """A label that fits beside one panel."""
    letters_per_in = _SINGLE_PANEL_LETTERS_PER_IN if panels == 1 else _LABEL_LETTERS_PER_IN
    return wrapped(text, _PANEL_HEIGHT_IN[width] * letters_per_in)


def apply(own_words: str) -> None:
    """Set the style, with fonts that can show the user's own words."""
    mpl.rcdefaults()
    mpl.rcParams.update(_STYLE)
    mpl.rcParams.update(fonts.settings_for(own_words, _STYLE["font.family"]))


def new_figure(panels: int, title: str, width: str = "column") -> tuple[Figure, list[Axes]]:
    height_in = _PANEL_HEIGHT_IN[width] * (1 + _FURTHER_PANEL_SHARE * (panels - 1))
    figure = Figure((WIDTH_IN[width], height_in), layout="constrained")
    FigureCanvasAgg(figure)
    axes = list(figure.subplots(panels, sharex=True, squeeze=False)[:, 0])
    if title:
        axes[0].set_title(across(title, width))
    return figure, axes


def _add_notes(figure: Figure, notes: Sequence[str], bottom_in: float) -> float:
    """Write the notes from `bottom_in` upwards, and return their height in inches."""
    letters = _NOTE_LETTERS_PER_IN * figure.get_figwidth()
    lines = "\n".join(wrapped(note, letters) for note in notes)
    inches = figure.dpi_scale_trans
    text = figure.text(0.06, bottom_in, lines, transform=inches, size=6.5, va="bottom")
    return text.get_window_extent().height / figure.dpi


def _add_legend(figure: Figure, entries: Sequence[tuple[Artist, str]], bottom_in: float) -> float:
    """Draw the legend in as many columns as fit, and return its height in inches."""
    width_in = figure.get_figwidth()
    handles = [handle for handle, _ in entries]
    labels = [wrapped(label, _LEGEND_LETTERS_PER_IN * width_in) for _, label in entries]
    most_columns = min(len(labels), round(width_in / _LEGEND_COLUMN_IN))
    for columns in range(most_columns, 0, -1):
        legend = figure.legend(
            handles,
            labels,
            ncols=columns,
            loc="lower center",
            bbox_to_anchor=(width_in / 2, bottom_in),
            bbox_transform=figure.dpi_scale_trans,
            borderaxespad=0,
            frameon=False,
            handlelength=2.8,
            columnspacing=1,
            labelspacing=0.35,
        )
        extent = legend.get_window_extent()
        if extent.width / figure.dpi <= width_in or columns == 1:
            break
        legend.remove()
    return extent.height / figure.dpi


def add_footer(figure: Figure, entries: Sequence[tuple[Artist, str]], notes: Sequence[str]) -> None:
    """Put the legend and the notes below the plot, where they can hide no curve.

    The figure grows by their height, so that the plot keeps its size.
    """
    footer_in = _FOOTER_GAP_IN
    if notes:
        footer_in += _add_notes(figure, notes, footer_in) + _FOOTER_GAP_IN
    if entries:
        footer_in += _add_legend(figure, entries, footer_in)
    # Titles, and further lines of a label, must not squeeze the plot either.
    title_lines = sum(len(axes.get_title().splitlines()) for axes in figure.axes)
    further_label_lines = sum(axes.get_xlabel().count("\n") for axes in figure.axes)
    text_in = _TEXT_LINE_IN * (title_lines + further_label_lines)
    height_in = figure.get_figheight() + footer_in + text_in
    figure.set_figheight(height_in)
    footer_share = footer_in / height_in
    above_the_footer = 0, footer_share, 1, 1 - footer_share  # left, bottom, width and height
    figure.set_layout_engine(ConstrainedLayoutEngine(rect=above_the_footer))


def _without_transparency(figure: Figure) -> None:
    """Make the bands pale and opaque, because EPS has no transparency.

    Each band gets an edge, which shows where two bands overlap.
    """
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
