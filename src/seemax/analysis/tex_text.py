"""Turn a figure's text into TeX that prints the same."""

import re
import unicodedata
from functools import cache

from matplotlib.font_manager import findfont, get_font
from matplotlib.mathtext import get_unicode_index
from pylatexenc.latexencode import unicode_to_latex

from seemax.analysis import tex_signs

_AMSMATH = r"\usepackage{amsmath}"
_AMSSYMB = r"\usepackage{amssymb}"
_T1 = r"\usepackage[T1]{fontenc}"
_NAMED = {
    "\\": "backslash",
    "^": "asciicircum",
    "~": "asciitilde",
    "`": "asciigrave",
    "<": "less",
    ">": "greater",
    "|": "bar",
}
_ESCAPES = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    **{character: f"\\text{name}{{}}" for character, name in _NAMED.items()},
    # At the start of a row, TeX would read each of these as more than text.
    **{character: f"{{{character}}}" for character in "[]*"},
    '"': r"\texttt{\char34}",  # TeX's usual fonts have only a closing quote in its place.
    "\N{PRIME}": r"\ensuremath{'}",
    "\N{DOUBLE PRIME}": r"\ensuremath{''}",
}
_CHECK_MARKS = "\N{CHECK MARK}\N{HEAVY CHECK MARK}"
_RAISED_OR_LOWERED = {"<super>": r"\textsuperscript", "<sub>": r"\textsubscript"}
_UNESCAPED_DOLLAR = r"(?<!\\)\$"
_FONT_SIZE_PT = 10
_WIDEST_PT = 10.3  # the letter W
_ADVANCE_UNITS_PER_PIXEL = (
    2**16
)  # FreeType gives a character's width as a 16.16 fixed-point number.


class TexWriter:
    """Writes TeX, and notes the packages that it needs and the characters that pdfLaTeX lacks."""

    def __init__(self, math: bool) -> None:
        self._math = math
        self.packages: set[str] = set()
        self.definitions: set[str] = set()  # of commands, in case TeX lacks them
        self.lacking: set[str] = set()

    def _character(self, one: str) -> str:
        if one in _ESCAPES or one.isascii():
            return _ESCAPES.get(one, one)
        if one in tex_signs.AS_COMMANDS:
            return unicode_to_latex(one)
        if one in tex_signs.AS_THEY_ARE:
            return one
        if one in tex_signs.WITH_T1:
            self.packages.add(_T1)
            return one
        if one in tex_signs.WITH_AMSSYMB + _CHECK_MARKS:
            self.packages.add(_AMSSYMB)
            return r"\checkmark{}" if one in _CHECK_MARKS else unicode_to_latex(one)
        form, _, _ = unicodedata.decomposition(one).partition(" ")
        if form in _RAISED_OR_LOWERED:
            plain = self._plain(unicodedata.normalize("NFKC", one))
            return f"{_RAISED_OR_LOWERED[form]}{{{plain}}}"
        self.lacking.add(one)
        return one

    def _plain(self, text: str) -> str:
        tex = "".join(map(self._character, text))
        return re.sub(r"([-',])(?=\1)", r"\1{}", tex)  # TeX would join two of these into one sign.

    def _provide(self, command: str) -> None:
        r"""Define a command that Matplotlib has for a sign and TeX may lack, such as \degree."""
        try:
            sign = chr(get_unicode_index(command))
        except ValueError:  # The command is no sign, but something like \frac.
            return
        if sign not in tex_signs.AS_THEY_ARE + tex_signs.AS_COMMANDS + tex_signs.WITH_AMSSYMB:
            return
        tex = self._in_a_formula(sign)
        is_known_to_tex = f"{command}}}" in tex
        if not is_known_to_tex:
            self.definitions.add(rf"\providecommand{{{command}}}{{{tex}}}%")

    def _formula(self, formula: str) -> str:
        """A formula is the user's own TeX, but Matplotlib also lets it hold signs such as β."""
        for command in re.findall(r"\\[a-zA-Z]+", formula):
            self.packages |= {_AMSMATH, _AMSSYMB}  # Matplotlib knows the commands of both.
            self._provide(command)
        formula = re.sub(r"(?<!\\)([%#&])", r"\\\1", formula)
        formula = re.sub(r"([_^])([^ -~])", r"\1{\2}", formula)  # β may become several tokens.
        parts = (one if one.isascii() else self._in_a_formula(one) for one in formula)
        return f"${''.join(parts)}$"

    def _in_a_formula(self, one: str) -> str:
        tex = self._character(one)
        return tex if tex.startswith(r"\ensuremath") else rf"\mbox{{{tex}}}"

    def text(self, text: str) -> str:
        """With `math`, dollar signs enclose formulas under the same rules as in Matplotlib."""
        line = unicodedata.normalize("NFC", " ".join(text.split()))
        line = "".join(one for one in line if unicodedata.category(one) != "Cc")
        if not self._math:
            return self._plain(line)
        parts = re.split(_UNESCAPED_DOLLAR, line)
        if len(parts) % 2 == 0:  # One dollar sign has no partner, so none begins a formula.
            parts = [line]
        return "".join(
            self._formula(part) if place % 2 else self._plain(part.replace(r"\$", "$"))
            for place, part in enumerate(parts)
        )


def number(text: str) -> str:
    """TeX for a cell from rounding.py, such as "(6.0 ± 1.2)e-15"."""
    if text == "-":
        return "--"
    text = re.sub(r"e\+?(-?)0*(\d+)", r"\\times10^{\1\2}", text)
    text = text.replace("±", r"\pm").replace(" (", r"\ (").replace(" to ", r"\mbox{ to }")
    return f"${text}$"


def stand_in(character: str) -> str:
    """A line that makes pdfLaTeX print ? for the character, where it would otherwise stop.

    It changes nothing in XeLaTeX, or in a document that has loaded a package for that script.
    """
    command = rf"\csname u8:\detokenize{{{character}}}\endcsname"
    return rf"\ifdefined\CJK\else\expandafter\providecommand{command}{{?}}\fi%"


@cache
def _character_width_pt(character: str) -> float:
    """The width in TeX's own font, which comes with Matplotlib.

    That font has other signs in the places of some characters, so those count as the widest.
    """
    if not (character.isascii() and (character.isalnum() or character in " .,:;()/-")):
        return _WIDEST_PT
    font = get_font(findfont("cmr10"))
    font.set_size(_FONT_SIZE_PT, dpi=72)  # One pixel is then one point.
    return font.load_char(ord(character)).linearHoriAdvance / _ADVANCE_UNITS_PER_PIXEL


def text_width_pt(text: str) -> float:
    """About the text's width in Computer Modern, and seldom less. Times is narrower."""
    return sum(map(_character_width_pt, text))


def number_width_pt(text: str) -> float:
    """About the width of a cell that `number` will set. A minus sign is wider than a hyphen."""
    return text_width_pt(text.replace("e", "*10").replace("-", "+"))
