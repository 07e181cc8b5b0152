import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.t2CharStringPen import T2CharStringPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTCollection, TTFont
from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

from seemax.analysis.figures import drawing, fonts

from made_up import BUDGETS, own


def font_with(characters, path, family="Made Up"):
    builder, pen = FontBuilder(1000), TTGlyphPen(None)
    builder.setupGlyphOrder([".notdef", "a"])
    builder.setupGlyf({".notdef": pen.glyph(), "a": pen.glyph()})
    return finished(builder, characters, path, family)


def finished(builder, characters, path, family):
    builder.setupCharacterMap(dict.fromkeys(map(ord, characters), "a"))
    builder.setupHorizontalMetrics({".notdef": (500, 0), "a": (1000, 0)})
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": family, "styleName": "Regular", "psName": "MadeUp"})
    builder.setupOS2()
    builder.setupPost()
    builder.save(path)
    return FT2Font(str(path))


@pytest.mark.parametrize("is_installed", [True, False])
def test_a_label_gets_a_font_with_its_glyphs_or_advice(
    is_installed, tmp_path, monkeypatch, caplog, recwarn
):
    installed = [font_with("法" if is_installed else "한", tmp_path / "a.ttf")]
    monkeypatch.setattr(fonts, "_installed", lambda: installed)
    monkeypatch.setattr(font_manager.fontManager, "ttflist", list(font_manager.fontManager.ttflist))
    experiment = own(schemes=["srm"], legend={"srm": "法"}, **BUDGETS)
    drawing.render(experiment.chart(), [], [".png", ".pdf"])
    assert caplog.text.count("fonts-noto-cjk") == (0 if is_installed else 1)
    assert not [warning for warning in recwarn if "Glyph" in str(warning.message)]


@pytest.mark.parametrize(
    ("text", "region"),
    [("我们的方法", "SC"), ("我們的方法", "TC"), ("私の方法", "JP"), ("方法 한", "KR")],
)
def test_each_script_gets_its_own_face_of_a_collection(text, region, tmp_path, monkeypatch):
    collection = TTCollection()
    for name in ("JP", "KR", "SC", "TC"):
        font_with(text, tmp_path / f"{name}.ttf", f"Made Up {name}")
        collection.fonts.append(TTFont(tmp_path / f"{name}.ttf"))
    collection.save(tmp_path / "all.ttc")
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: [str(tmp_path / "all.ttc")])
    monkeypatch.setattr(fonts, "_installed", fonts._installed.__wrapped__)
    monkeypatch.setattr(font_manager.fontManager, "ttflist", list(font_manager.fontManager.ttflist))
    assert fonts.settings_for(text, ["STIXGeneral"])["font.family"][0] == f"Made Up {region}"
    experiment = own(schemes=["srm"], legend={"srm": text}, **BUDGETS)
    pdf = experiment.render(".pdf")
    assert b"+MadeUp" in pdf
    assert b"/Type3" not in pdf


def test_postscript_outlines_are_not_embedded_as_truetype(tmp_path, monkeypatch):
    builder, outline = FontBuilder(1000, isTTF=False), T2CharStringPen(1000, None).getCharString()
    builder.setupGlyphOrder([".notdef", "a"])
    builder.setupCFF("MadeUp", {}, {".notdef": outline, "a": outline}, {})
    installed = [finished(builder, "法", tmp_path / "a.otf", "Made Up")]
    monkeypatch.setattr(fonts, "_installed", lambda: installed)
    monkeypatch.setattr(font_manager.fontManager, "ttflist", list(font_manager.fontManager.ttflist))
    assert fonts.settings_for("法", ["STIXGeneral"])["pdf.fonttype"] == 3


@pytest.mark.parametrize("math", [False, True])
def test_a_label_is_drawn_as_typed_beside_a_symbol(math, caplog):
    label = "Phương pháp đề xuất" + " $x$" * math
    curves = {"cbs_antennas": [4, 6]}
    experiment = own(schemes=["srm"], legend={"srm": label}, curves=curves, math=math, **BUDGETS)
    figure = experiment.draw()
    figure.draw_without_rendering()
    assert figure.axes[0].lines[0].get_label() == f"{label}, CBS antennas = 4"
    assert "glyph" not in caplog.text
