"""Find fonts for what the usual ones cannot show, such as Chinese, Japanese and Korean."""

import logging
import unicodedata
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
# Han characters alone are told apart by the national encoding that has the most of them.
_ENCODINGS = {"SC": "gb2312", "TC": "big5", "JP": "shift_jis"}
_TRUETYPE_MAXP_VERSION = (1, 0)  # With PostScript outlines, OpenType gives this table version 0.5.


def _lacking(characters: set[str], font: FT2Font) -> set[str]:
    return {character for character in characters if not font.get_char_index(ord(character))}


def _has_truetype_outlines(font: FT2Font) -> bool:
    """The file's suffix does not tell, because a collection may hold either sort of outline."""
    sizes = font.get_sfnt_table("maxp")
    return sizes is not None and sizes["version"] == _TRUETYPE_MAXP_VERSION


@cache
def _installed() -> list[FT2Font]:
    """The scalable fonts. Matplotlib's own list lacks those that were installed after it."""
    fonts: list[FT2Font] = []
    for path in sorted(font_manager.findSystemFonts()):
        with suppress(RuntimeError, OSError):  # Not every font file can be read.
            for face in range(FT2Font(path).num_faces):  # A collection has one for each region.
                font = FT2Font(path, face_index=face)
                if font.scalable:
                    fonts.append(font)
    return fonts


def _region(text: str) -> str:
    """The script's letters in a font's name. Han characters have other shapes in each region."""
    names = " ".join(unicodedata.name(character, "") for character in text)
    if "HANGUL" in names:
        return "KR"
    if "HIRAGANA" in names or "KATAKANA" in names:
        return "JP"
    return max(_ENCODINGS, key=lambda region: len(text.encode(_ENCODINGS[region], "ignore")))


def settings_for(text: str, usual: Sequence[str]) -> Any:
    """Matplotlib's settings that show `text` in as few families as possible, the `usual` first.

    Text beside TeX takes the first family alone, so that one should show it all.
    """
    lacking = {
        character for character in text if character.isprintable() and not character.isascii()
    }
    ours: list[FT2Font] = [font_manager.get_font(font_manager.findfont(family)) for family in usual]
    if not _lacking(lacking, ours[0]):
        return {}
    region, found = _region(text), []

    def merit(font: FT2Font) -> tuple[int, ...]:
        """The best font lacks the fewest characters. The `looks` break a tie, in their order."""
        is_plain = font.style_name in ("Regular", "Book", "Normal")
        words = font.family_name.split()
        looks = font in ours, region in words, is_plain, "Serif" in words, "Mono" not in words
        return -len(_lacking(lacking, font)), *looks

    while lacking:
        best = max([*ours, *_installed()], key=merit)
        if _lacking(lacking, best) == lacking:
            break
        if best not in ours:
            font_manager.fontManager.addfont(str(best.fname))
        found.append(best)
        lacking = _lacking(lacking, best)
    if lacking:
        logging.getLogger("seemax").warning(_ADVICE)
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        logging.getLogger("matplotlib.mathtext").setLevel(logging.ERROR)
    if not found:
        return {}
    settings: dict[str, Any] = {"font.family": [*(font.family_name for font in found), *usual]}
    if not all(map(_has_truetype_outlines, found)):  # Matplotlib can embed no others as such.
        settings |= {"pdf.fonttype": 3, "ps.fonttype": 3}
    return settings
