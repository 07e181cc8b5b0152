"""Read settings and names in the many ways in which people type them."""

import difflib
import math
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from importlib.util import find_spec
from typing import Any

from seemax.errors import InputError, counted, suggest
from seemax.model.links import RECEIVERS
from seemax.schemes import LISTED
from seemax.settings.declarations import ABOUT, MOST_CU_ROWS, About, Settings
from seemax.settings.yaml_files import Unquoted

_LONGEST_RANGE = 10_000
_SWITCH_WORDS = {True: ("true", "yes", "on", "1"), False: ("false", "no", "off", "0")}
_UNITS = "dB dBm dBW W mW m km s ms us ns Hz kHz MHz GHz percent"
_UNIT_SUFFIXES = {unit.lower(): unit for unit in _UNITS.split()}
# A name with another unit stands for a setting if the two are this similar, and begin alike.
_LEAST_SIMILARITY = 0.55
_SHARED_LETTERS = 4
# What other papers and programs call these settings.
_OTHER_NAMES = {
    "cu_antennas": r"(\w+_)?(cu|su|users?|bob|rx|receiver?)_antennas?",
    "cognitive_users": r"(\w+_)?(users?|cus|bobs)",
}


def spelling(typed: object) -> str:
    """One spelling for `ICSI-SEEM` and `icsi_seem`, or for `realizations` and `realisations`."""
    word = re.sub(r"[-\s]+", "_", str(typed).strip().lower())
    return word.replace("realization", "realisation")


def _stem_and_unit(name: str) -> tuple[str, str]:
    stem, _, suffix = name.rpartition("_")
    return (stem, suffix) if suffix in _UNIT_SUFFIXES else (name, "")


def _suggest_another_unit(word: str, choices: Collection[str]) -> str | None:
    """A hint for a setting that was typed with another unit, such as cbs_power_w."""
    stem, unit = _stem_and_unit(word)
    if not unit:
        return None
    by_stem = {}
    for name in choices:
        if name in ABOUT and not ABOUT[name].choices:
            its_stem, its_unit = _stem_and_unit(name)
            by_stem[its_stem] = name, its_unit
    for near in difflib.get_close_matches(stem, by_stem, n=1, cutoff=_LEAST_SIMILARITY):
        name, its_unit = by_stem[near]
        begins_alike = near[:_SHARED_LETTERS] == stem[:_SHARED_LETTERS]
        if its_unit != unit and begins_alike:
            wanted = f"in {ABOUT[name].unit}" if ABOUT[name].unit else "a plain ratio"
            return (
                f"Did you mean '{name}'? It is {wanted}, not in {_UNIT_SUFFIXES[unit]}, so convert "
                "the value too."
            )
    return None


def suggest_name(word: str, choices: Collection[str]) -> str:
    """A hint for a name that is not among the `choices`. It knows the usual wrong names."""
    if re.fullmatch(r"(\w+_)?pu_antennas?", word):
        return "The primary user has one antenna, and no setting changes that."
    if word == "links":
        return (
            "In an experiment, write channels: {function: ..., links: ...}. Elsewhere, only solve "
            "and evaluate take links."
        )
    for name, pattern in _OTHER_NAMES.items():
        if name in choices and re.fullmatch(pattern, word):
            return f"Did you mean '{name}'?"
    return _suggest_another_unit(word, choices) or suggest(word, choices)


def choose(typed: object, choices: Iterable[str], what: str) -> str:
    """The choice that was meant, or an error that names the nearest one."""
    options = {spelling(choice): choice for choice in choices}
    if spelling(typed) not in options:
        raise InputError(
            f"Unknown {what} '{typed}'. {suggest_name(spelling(typed), options.values())}"
        )
    return options[spelling(typed)]


def scheme_name(typed: object) -> str:
    return choose(typed, LISTED, "scheme")


def with_known_keys(typed: Mapping[Any, Any], keys: Iterable[str], what: str) -> dict[str, Any]:
    options, entries = list(keys), {}
    for key, value in typed.items():
        name = choose(key, options, what)
        if name in entries:
            raise InputError(f"'{name}' is given twice, once as '{key}'. Keep one.")
        entries[name] = value
    return entries


def as_pairs(words: Iterable[str]) -> dict[str, str]:
    pairs = {}
    for word in words:
        key, equals, value = word.partition("=")
        if not equals:
            raise InputError(f"'{word}' is not a setting. Write KEY=VALUE, as in engine=global.")
        pairs[key] = value
    return pairs


def as_mapping(value: Any, key: str, example: str) -> Mapping[Any, Any]:
    if not isinstance(value, Mapping | None):
        raise InputError(f"{key} must look like {example}, but is {value!r}.")
    return value or {}


def _range(typed: Any) -> list[int | float]:
    """The values of MATLAB's FIRST:STEP:LAST or FIRST:LAST, or none if `typed` is not that."""
    parts = typed.split(":") if isinstance(typed, str) else []
    if len(parts) not in (2, 3) or any(as_number(part) is None for part in parts):
        return []
    first, *middle, last = (Decimal(str(as_number(part))) for part in parts)
    step = middle[0] if middle else Decimal(1)
    if step == 0 or not 0 <= (last - first) / step < _LONGEST_RANGE:
        raise InputError(
            f"{typed} must be FIRST:STEP:LAST, as in 20:5:50, with 1 to {_LONGEST_RANGE:,} values."
        )
    kind = int if all(isinstance(as_number(part), int) for part in parts) else float
    return [kind(first + k * step) for k in range(int((last - first) / step) + 1)]


def as_list(value: Any, key: str) -> list[Any]:
    """One value or several as a list, with each range such as 20:5:50 written out."""
    if isinstance(value, list | tuple) and value:
        values = []
        for item in value:
            values += _range(item) or [item]
        return values
    if isinstance(value, str | int | float):
        return _range(value) or [value]
    raise InputError(f"{key} needs a list of at least one value, in square brackets.")


def as_text(value: Any, key: str) -> str:
    if isinstance(value, list | Mapping):
        raise InputError(f"{key} must be text. Put it in quotes.")
    return "" if value is None else str(value)


def as_number(value: Any) -> int | float | None:
    """The finite number that `value` is or spells, or else None."""
    if hasattr(value, "tolist"):  # From NumPy.
        value = value.tolist()
    if isinstance(value, str):
        for kind in (int, float):
            try:
                # Adding 0 turns -0.0 into 0.0.
                value = kind(value.strip().replace("\N{MINUS SIGN}", "-")) + 0
                break
            except ValueError:
                continue
    is_finite = isinstance(value, float) and math.isfinite(value)
    return value if is_finite or type(value) is int else None


def as_switch(value: Any, key: str) -> bool:
    """True or False, from a word such as `yes`, or from the 1 or 0 that MATLAB's files hold."""
    if not isinstance(value, str) and as_number(value) in (0, 1):
        return bool(value)
    for truth, words in _SWITCH_WORDS.items():
        if spelling(value) in words:
            return truth
    raise InputError(f"{key} is {value!r}, but must be true or false.")


def as_option(value: Any) -> Any:
    """A function's option, with the number or truth value that unquoted text stands for."""
    if isinstance(value, Mapping):
        return {str(key): as_option(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_option(item) for item in value]
    if not isinstance(value, Unquoted):
        return value.tolist() if hasattr(value, "tolist") else value
    words = {"true": True, "false": False, ".inf": math.inf, "-.inf": -math.inf}
    number = as_number(value)
    return words.get(value.lower(), str(value)) if number is None else number


def _check_range(name: str, number: float, about: About) -> None:
    if number < about.least or (about.above_least and number == about.least):
        relation = "above" if about.above_least else "at least"
        raise InputError(f"{name} is {number}, but must be {relation} {about.least:.10g}.")
    if number > about.most or (about.below_most and number == about.most):
        relation = "below" if about.below_most else "at most"
        raise InputError(f"{name} is {number}, but must be {relation} {about.most:.10g}.")


def read_value(name: str, typed: Any) -> Any:
    about, default = ABOUT[name], getattr(Settings, name)
    is_blank = isinstance(typed, str) and typed.strip().lower() in ("", "null", "none")
    if default is None and (typed is None or is_blank):
        return None
    if typed is None:
        raise InputError(f"{name} has no value. Give it one, or remove it for the default.")
    if isinstance(default, bool):
        return as_switch(typed, name)
    if about.choices:
        choice = choose(typed, about.choices, name)
        if choice == "ecos" and not find_spec("ecos"):
            raise InputError(
                "solver ecos is not installed, because it has no ready-made package for this "
                "machine. With a C compiler, 'pip install ecos' builds it. Or use solver clarabel."
            )
        return choice
    number = as_number(typed)
    if number is None or (about.whole and number != int(number)):
        wanted = "a whole number" if about.whole else "a finite number"
        example = min(100, about.most) if default is None else default
        is_several = isinstance(typed, list) or ":" in str(typed)
        hint = " To try several values, use an experiment's sweep." if is_several else ""
        raise InputError(
            f"{name} is {typed!r}, but must be {wanted} with no unit, such as {example:g}.{hint}"
        )
    _check_range(name, number, about)
    return int(number) if about.whole else float(number)


def read_values(typed: Mapping[Any, Any]) -> dict[str, Any]:
    named = with_known_keys(typed, ABOUT, "setting")
    return {name: read_value(name, value) for name, value in named.items()}


def read_settings(typed: Mapping[Any, Any], base: Settings | None = None) -> Settings:
    """`base`, or the paper's settings, with the typed ones on top."""
    settings = replace(base or Settings(), **read_values(typed))
    check_cu_rows(settings)
    return settings


def check_cu_rows(settings: Settings) -> None:
    if settings.cu_rows > MOST_CU_ROWS:
        raise InputError(
            f"cognitive_users times cu_antennas is {settings.cu_rows}, and the size limit is "
            f"{MOST_CU_ROWS}. Lower one of them."
        )


def _shared_out(rows: int, receivers: str, settings: Settings) -> int:
    """The antennas of each of the `receivers`, among which a file's rows are shared."""
    count = getattr(settings, receivers)
    if rows % count:
        links = "h_pe and h_ce" if receivers == "eavesdroppers" else "h_pc and h_cc"
        raise InputError(
            f"{receivers} is {count}, but the {counted(rows, 'row')} of {links} cannot be shared "
            f"evenly among {count}. Give each the same number of rows, with zeros for an "
            "antenna that it lacks."
        )
    return rows // count


def with_file_sizes(settings: Settings, sizes: Mapping[str, int], typed: Iterable[Any]) -> Settings:
    """The settings, with the `sizes` of a channel file.

    A size that the user has `typed` must agree with the file, except for fewer realisations.
    """
    sizes = dict(sizes)
    for antennas, receivers in RECEIVERS.items():
        if antennas in sizes and receivers not in sizes:
            sizes[antennas] = _shared_out(sizes[antennas], receivers, settings)
    for name in sorted(set(map(spelling, typed)) & set(sizes)):
        wanted = getattr(settings, name)
        if name == "realisations" and wanted < sizes[name]:
            sizes[name] = wanted
        if wanted != sizes[name]:
            could_share = name in RECEIVERS and sizes[name] % wanted == 0
            hint = ""
            if could_share:
                hint = f" To share the rows among several, set {RECEIVERS[name]}."
            elif name == "realisations":
                hint = " A smaller number takes the first realisations."
            raise InputError(
                f"{name} is set to {wanted}, but the channels have {sizes[name]}. "
                f"Remove the setting: sizes come from the channels.{hint}"
            )
    return read_settings(sizes, settings)
