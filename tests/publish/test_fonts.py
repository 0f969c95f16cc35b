import re

import pytest

import wakeline
from tests.support import shared
from tests.support.specimen import specimen
from wakeline.export import fonts, render

MIXED = "ولاء العملاء 顧客 🍕 <b>"


@pytest.fixture
def machine(monkeypatch):
    """As if it had no fonts but these."""
    known = fonts._installed()

    def install(*families):
        monkeypatch.setattr(fonts, "_installed", lambda: {name: known[name] for name in families})
        fonts._font_for.cache_clear()

    yield install
    fonts._font_for.cache_clear()


def test_each_script_of_one_label_gets_a_font_that_has_it(machine):
    machine("dejavu sans", "noto sans cjk jp")
    warnings = []
    picture = fonts.with_fonts(render.svg(specimen([MIXED])), warnings.append)
    assert set(re.findall("""<tspan font-family="'(.*?)'">(.*?) ?<""", picture)) == {
        ("DejaVu Sans", "ولاء العملاء"),
        ("Noto Sans CJK JP", "顧客"),
    }
    assert "🍕 &lt;b&gt;" in picture
    assert len(warnings) == 1
    assert re.search("the emoji in '🍕'.*Noto Color Emoji", warnings[0])


@pytest.mark.parametrize("draw", [render.png, render.pdf])
def test_missing_scripts_and_house_fonts_are_named(machine, draw):
    machine()
    warnings = []
    title = {"text": "Café → ไทย 顧客", "font": "'No Such Grotesk', Arial"}
    draw({**specimen(), "title": title}, warn=warnings.append)
    named = [re.search(r"No Such Grotesk|Noto Sans \w+", warning)[0] for warning in warnings]
    assert named == ["No Such Grotesk", "Noto Sans CJK", "Noto Sans Thai"]


def test_the_chart_hears_of_what_its_picture_lacks(machine):
    machine("dejavu sans", "noto sans cjk jp")
    chart = wakeline.compile(shared("cases/png-glyphs/spec.yaml"))
    before = len(chart.warnings)
    chart.to_bytes(".png")
    assert ["emoji" in warning for warning in chart.warnings[before:]] == [True]
