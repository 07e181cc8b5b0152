"""Find fonts for what the usual ones cannot show, such as Chinese, Japanese and Korean."""

import logging
import warnings
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from typing import Any

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

_ADVICE = (
    "Some labels have characters that no installed font can show, so they are drawn as boxes. For "
    "Chinese, Japanese or Korean, install Noto Sans CJK (on Debian or Ubuntu: apt install "
    "fonts-noto-cjk), and then delete the figures and run again."
)


def _lacking(characters: set[str], font: FT2Font) -> set[str]:
    return {character for character in characters if not font.get_char_index(ord(character))}


@cache
def _installed() -> list[FT2Font]:
    """Matplotlib's own list would miss a font that was installed after it was made."""
    fonts = []
    for path in sorted(font_manager.findSystemFonts()):
        with suppress(RuntimeError, OSError):  # Not every font file can be read.
            if (font := FT2Font(path)).scalable:
                fonts.append(font)
    return fonts


def _is_plain(font: FT2Font) -> tuple[bool, bool]:
    return font.style_name in ("Regular", "Book", "Normal"), "Serif" in font.family_name


def settings_for(text: str, usual: Sequence[str]) -> Any:
    """Matplotlib's settings that show `text`, where the `usual` families do not."""
    lacking = {
        character for character in text if character.isprintable() and not character.isascii()
    }
    for family in usual if lacking else ():
        lacking = _lacking(lacking, font_manager.get_font(font_manager.findfont(family)))
    found = []
    while lacking and _installed():
        best = max(_installed(), key=lambda font: (-len(_lacking(lacking, font)), _is_plain(font)))
        if _lacking(lacking, best) == lacking:
            break
        font_manager.fontManager.addfont(str(best.fname))
        found.append(best)
        lacking = _lacking(lacking, best)
    if lacking:
        logging.getLogger("seemax").warning(_ADVICE)
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        logging.getLogger("matplotlib.mathtext").setLevel(logging.ERROR)
    if not found:
        return {}
    # Text beside TeX takes the first family alone. Only TrueType outlines can be embedded as such.
    settings: dict[str, Any] = {"font.family": [*(font.family_name for font in found), *usual]}
    if any(not str(font.fname).endswith(".ttf") for font in found):
        settings |= {"pdf.fonttype": 3, "ps.fonttype": 3}
    return settings
