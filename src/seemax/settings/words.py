"""Settings and columns in words, for axes, legends, captions and tables."""

from collections.abc import Mapping, Sequence

from seemax.result import columns_of, measure_of
from seemax.settings.declarations import ABOUT

# Each measure's name and unit.
MEASURES = {
    "see": ("SEE", "bit/Hz/J"),
    "see_realised": ("realised SEE", "bit/Hz/J"),
    "secrecy_rate": ("secrecy rate", "bit/s/Hz"),
    "secrecy_rate_realised": ("realised secrecy rate", "bit/s/Hz"),
    "least_user_rate": ("least user's secrecy rate", "bit/s/Hz"),
    "objective": ("objective", ""),
    "upper_bound": ("upper bound", ""),
    "cbs_power_w": ("CBS power", "W"),
    "pbs_power_w": ("PBS power", "W"),
    "an_share": ("share of CBS power on AN", ""),
    "pu_served_share": ("share of subcarriers serving the PU", ""),
    "cu_floor_broken_share": ("share below the CU's minimum rate", ""),
    "pu_floor_broken_share": ("share below the PU's minimum rate", ""),
    "intercepted_share": ("share of subcarriers intercepted", ""),
    "infeasible_share": ("share with no feasible point", ""),
    "outage": ("secrecy outage probability", ""),
    "outage_low": ("lower end of the outage's 95% interval", ""),
    "outage_high": ("upper end of the outage's 95% interval", ""),
    "gain": ("gain", "%"),
    "seconds": ("time for a realisation", "s"),
    "steps": ("number of steps", ""),
    "n": ("number of realisations", ""),
}


# These measures are computed from what a method knows of the channels, which may not be the truth.
_ON_KNOWLEDGE = ("see", "secrecy_rate", "objective", "upper_bound")


def is_on_knowledge(measures: Sequence[str]) -> bool:
    """Whether one of these measures is computed on what the methods know."""
    return any(measure in _ON_KNOWLEDGE for measure in measures)


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def in_a_sentence(label: str) -> str:
    """The label with a small first letter. Abbreviations and names keep their capitals."""
    is_an_abbreviation = label[1:2].isupper()
    if is_an_abbreviation or label.startswith("Rice"):
        return label
    return label[:1].lower() + label[1:]


def number(value: object) -> str:
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def _own_column_words(column: str, own: Mapping[str, str]) -> str | None:
    """The words for a user's measure or for one of its columns. None for any other column."""
    for name, label in own.items():
        mean_column, half_width_column, count_column = columns_of(name)
        if column in (name, mean_column):
            return label
        if column == half_width_column:
            return f"95% half-width of {label}"
        if column == count_column:
            return f"realisations with a value of {label}"
    return None


def column_words(
    column: str,
    with_unit: bool = True,
    is_expected: bool = False,
    own: Mapping[str, str] | None = None,
) -> str:
    """The words for a column of the summary, or for a measure of one realisation.

    `own` has the labels of the user's measures, by their names.
    """
    if own_words := _own_column_words(column, own or {}):
        return own_words
    measure = measure_of(column)
    if measure in MEASURES:
        words, unit = MEASURES[measure]
    else:
        words, unit = f"realisations with status {measure.removeprefix('n_')}", ""
    if is_expected and measure == "upper_bound":
        words = "bound on the expected objective"
    elif is_expected and measure in _ON_KNOWLEDGE:
        words = f"expected {words}"
    if column.endswith("_ci95"):
        words = f"95% half-width of {words}"
    elif column.endswith("_mean") and "share" not in column:
        words = f"mean {words}"
    return f"{words} ({unit})" if unit and with_unit else words


def unit_of(name: str, is_option: bool) -> str:
    """The unit of a setting. Among a user's options, seemax knows only that of `target_rate`."""
    return "" if is_option and name != "target_rate" else ABOUT[name].unit


def setting_words(name: str, is_option: bool = False, tex: bool = False) -> str:
    """An axis label. An option of a user's function is called by its name."""
    if is_option:
        label = capitalised(name.replace("_", " "))
    else:
        about = ABOUT[name]
        label = f"{about.label}, ${about.symbol}$" if tex and about.symbol else about.label
    unit = unit_of(name, is_option)
    return f"{label} ({unit})" if unit else label


def value_words(name: str, value: object, is_option: bool = False, tex: bool = False) -> str:
    """A setting at one value, for a legend or a caption."""
    if is_option:
        return f"{name.replace('_', ' ')} = {number(value)} {unit_of(name, is_option)}".rstrip()
    about = ABOUT[name]
    if about.choices:
        return about.choices[str(value).lower()]
    subject = f"${about.symbol}$" if tex and about.symbol else in_a_sentence(about.label)
    return f"{subject} = {number(value)} {about.unit}".rstrip()
