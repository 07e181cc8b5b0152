import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

from seemax.analysis.figures import drawing, fonts

from made_up import made_up

BUDGETS = {"sweep": {"cbs_power_dbm": [20, 30, 45]}}


def mean_of(point, measure):
    s = point.settings
    level = (1 + len(point.scheme) / 9) * s["cbs_power_dbm"] * s["ed_antennas"] / 900
    return level * (1.25 if point.is_reference else 1) * (1.1 if measure == "upper_bound" else 1)


def own(methods=None, **entry):
    [experiment] = made_up(mean_of, experiments={"a": entry}, methods=methods)
    return experiment


def font_with(character, path):
    builder, pen = FontBuilder(1000), TTGlyphPen(None)
    builder.setupGlyphOrder([".notdef", "a"])
    builder.setupCharacterMap({ord(character): "a"})
    builder.setupGlyf({".notdef": pen.glyph(), "a": pen.glyph()})
    builder.setupHorizontalMetrics({".notdef": (500, 0), "a": (1000, 0)})
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": "Made Up", "styleName": "Regular", "psName": "MadeUp"})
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
    drawing.render(experiment, [".png", ".pdf"])
    assert caplog.text.count("fonts-noto-cjk") == (0 if is_installed else 1)
    assert not [warning for warning in recwarn if "Glyph" in str(warning.message)]
