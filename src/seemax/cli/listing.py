"""`seemax settings`: every setting, in words that follow from its declaration."""

import re
import shutil
import textwrap

from seemax.packaged import SCHEMA
from seemax.settings.declarations import ABOUT, Scope, Settings

_LARGEST_SEED = 2**63 - 1
_WIDEST_LINE = 100  # Longer lines are hard to read, however wide the terminal is.


def _number(value: float) -> str:
    if value == _LARGEST_SEED:
        return "2^63 - 1"
    text = f"{value:,.0f}" if 1000 <= value <= 10**7 else f"{value:g}"
    return text.replace("e+", "e").replace("e0", "e").replace("e-0", "e-")


def default_in_words(name: str) -> str:
    """The setting's default in Markdown. Its range and its meaning below are in Markdown too."""
    default = getattr(Settings, name)
    if ABOUT[name].choices:
        return f"`{default}`".lower()
    return "unset" if default is None else _number(default).replace(",", "")


def range_in_words(name: str) -> str:
    about = ABOUT[name]
    if about.choices:
        return ", ".join(f"`{choice}`" for choice in about.choices)
    low = f"above {_number(about.least)}" if about.above_least else _number(about.least)
    high = f"below {_number(about.most)}" if about.below_most else _number(about.most)
    return f"{low} to {high} {about.unit}".strip()


def plain(markdown: str) -> str:
    without_links = re.sub(r"\[(.*?)\]\(.*?\)", r"\1", markdown)
    return without_links.replace("`", "")


def meaning_in_words(name: str) -> str:
    about = ABOUT[name]
    is_general = about.scope in (Scope.ALWAYS, Scope.JOBS)
    scope = "" if is_general else f" It applies to {about.scope.value}."
    return f"{about.meaning}.{scope}"


def all_settings() -> str:
    width = min(shutil.get_terminal_size().columns, _WIDEST_LINE)
    lines = [
        "Each setting, with its default and its range. Write it in a study, or give it for one run",
        "as --set KEY=VALUE. PBS and CBS are the primary and the cognitive base station, and PU",
        "and CU are their users.",
        "",
    ]
    for name in ABOUT:
        lines.append(plain(f"{name}: {default_in_words(name)}  ({range_in_words(name)})"))
        meaning = plain(meaning_in_words(name))
        lines += textwrap.wrap(meaning, width, initial_indent="    ", subsequent_indent="    ")
    lines += [
        "",
        "To have an editor complete and check a study, make this its first line:",
        f"# yaml-language-server: $schema={SCHEMA.as_uri()}",
    ]
    return "\n".join(lines)
