"""The look of every figure: one IEEE column wide, and legible in grey."""

import io
import textwrap
from typing import Any

import matplotlib as mpl
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from seemax.schemes import SCHEMES

COLUMN_WIDTH_IN = 3.5
PANEL_HEIGHT_IN = 2.35

_PALETTE = sns.color_palette("colorblind").as_hex()
COLOURS = [_PALETTE[k] for k in (0, 3, 2, 4, 1)] + ["#8c1d40", _PALETTE[5], "#222222", _PALETTE[9]]
# Hollow markers of different sizes nest, so that curves which coincide can all be seen.
_MARKERS = [("o", 7), ("s", 4.6), ("^", 5), ("D", 3.8), ("x", 4), ("v", 4), ("p", 7), ("+", 5)]
_MARKERS += [("*", 6), ("h", 5), ("<", 5)]
_DASHES = ["-", (0, (4, 1.5)), (0, (1, 1.2)), (0, (5, 1.2, 1, 1.2)), (0, (2.2, 1.2))]
_TICKS = {"major.size": 3, "major.width": 0.6, "minor.size": 1.5, "minor.width": 0.4}

_AXIS_LABELS = {
    "cbs_power_dbm": "CBS power budget (dBm)",
    "pbs_power_dbm": "PBS power budget (dBm)",
    "circuit_power_dbm": "Circuit power (dBm)",
    "pbs_antennas": "PBS antennas, $N_P$",
    "cbs_antennas": "CBS antennas, $N_C$",
    "ed_antennas": "Eavesdropper antennas, $N_E$",
    "subcarriers": "Subcarriers, $I$",
    "cu_min_rate": "CU secrecy floor (bit/s/Hz)",
    "pu_min_rate": "PU secrecy floor (bit/s/Hz)",
    "distance_m": "Length of every link (m)",
    "distance_pp_m": "Distance from PBS to PU (m)",
    "distance_pc_m": "Distance from PBS to CU (m)",
    "distance_pe_m": "Distance from PBS to eavesdropper (m)",
    "distance_cp_m": "Distance from CBS to PU (m)",
    "distance_cc_m": "Distance from CBS to CU (m)",
    "distance_ce_m": "Distance from CBS to eavesdropper (m)",
    "bandwidth_hz": "Bandwidth (Hz)",
    "noise_density_dbm_hz": "Noise density (dBm/Hz)",
    "see_mean": "Mean SEE (bit/Hz/J)",
    "see_realised_mean": "Mean realised SEE (bit/Hz/J)",
    "secrecy_rate_mean": "Mean secrecy rate (bit/s/Hz)",
    "cbs_power_w_mean": "Mean CBS power (W)",
    "pbs_power_w_mean": "Mean PBS power (W)",
    "an_share_mean": "Share of CBS power on AN",
    "pu_served_share_mean": "Share of subcarriers serving the PU",
    "infeasible_share": "Share with no feasible point",
}


def axis_label(name: str) -> str:
    return _AXIS_LABELS.get(name, name)


def line_style(scheme: str, curve: int | None, curves: int) -> dict[str, Any]:
    """A scheme keeps its colour and marker. Its curves differ in dashes, fill and shade."""
    row = list(SCHEMES).index(scheme)
    colour, (marker, size) = COLOURS[row % len(COLOURS)], _MARKERS[row % len(_MARKERS)]
    style = {"color": colour, "marker": marker, "markersize": size, "markerfacecolor": "none"}
    if curve is None:  # Only the first scheme's line is solid, so that it hides no other.
        solid, *broken = _DASHES
        return style | {"linestyle": solid if row == 0 else broken[(row - 1) % len(broken)]}
    if curves > 2:
        shades = sns.light_palette(colour, 2 * curves, reverse=True).as_hex()
        colour = style["color"] = shades[curve]
    style["markersize"] = size * (1, 0.5, 0.75, 0.75, 0.3)[curve % 5]
    style["markerfacecolor"] = ("none", colour, "white", "0.6", "black")[curve % 5]
    return style | {"linestyle": _DASHES[curve % len(_DASHES)]}


def new_figure(panels: int, title: str) -> tuple[Figure, list[Axes]]:
    sizes = dict.fromkeys(("font.size", "axes.labelsize", "axes.titlesize"), 8.5)
    sizes |= dict.fromkeys(("xtick.labelsize", "ytick.labelsize", "legend.fontsize"), 8)
    look = {"mathtext.fontset": "stix", "pdf.fonttype": 42, "svg.hashsalt": "seemax"}
    lines = {"lines.linewidth": 1, "lines.markeredgewidth": 0.8, "axes.linewidth": 0.6}
    grid = {"axes.grid": True, "grid.color": "0.9", "grid.linewidth": 0.5}
    ticks = {f"{axis}tick.{k}": v for axis in "xy" for k, v in _TICKS.items()}
    mpl.rcdefaults()
    sns.set_theme("paper", "ticks", font="STIXGeneral", rc=sizes | look | lines | grid | ticks)
    height_in = PANEL_HEIGHT_IN * (1 + 0.7 * (panels - 1))
    figure = Figure((COLUMN_WIDTH_IN, height_in), layout="constrained")
    axes = list(figure.subplots(panels, sharex=True, squeeze=False)[:, 0])
    if title:
        axes[0].set_title(textwrap.fill(title, 60), parse_math=False, usetex=False)
    return figure, axes


def add_legend(figure: Figure, axes: Axes) -> None:
    """Below the plot, where it can hide no curve."""
    handles, labels = axes.get_legend_handles_labels()
    columns = 2 if max(map(len, labels)) <= 28 else 1
    figure.set_figheight(figure.get_figheight() + 0.16 * -(-len(labels) // columns) + 0.08)
    options = {"frameon": False, "handlelength": 2.8, "columnspacing": 1, "labelspacing": 0.35}
    figure.legend(handles, labels, loc="outside lower center", ncols=columns, **options)


def render(figure: Figure, suffix: str) -> bytes:
    """The figure as `.png`, `.pdf` or `.svg`, without a date, so that its bytes repeat."""
    kind = suffix.lower().removeprefix(".")
    undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
    image = io.BytesIO()
    figure.savefig(image, format=kind, dpi=300, metadata=undated.get(kind))
    return image.getvalue()
