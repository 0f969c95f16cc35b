"""A scale's call, its expression and its Vega definition put a value in the same place."""

import re
from datetime import datetime, timedelta

import pytest

from wakeline.compilers.scales import Band, Linear, Log, Ordinal, Ramp, Root, Time
from wakeline.compilers.scene.theme import DARK, LIGHT, Theme, contrast
from wakeline.compilers.scene.zoom import Zoom
from wakeline.export import render
from wakeline.grammar.style import ThemeOptions
from wakeline.transforms.periods import Calendar

ZOOM = Zoom("zoom", [], "x")
MONTHS = Time.of(Calendar("month"), range(2023 * 12 + 10, 2024 * 12 + 4), (10, 610), ZOOM)
DAYS = Time((datetime(1969, 12, 25), datetime(1970, 1, 4)), (0, 100), zoom=ZOOM)
CASES = [
    (Linear((-10, 30), (200, 0), zoom=ZOOM), 0, 150),
    (Linear((0, 10), (0, 50), zoom=ZOOM, clamp=True), 12, 50),
    (Root((0, 100), (0, 50), zoom=ZOOM), 16, 20),
    (Log((1, 1000), (0, 300), zoom=ZOOM), 100, 200),
    (Band(["a", "b", "c", "d"], (0, 80), zoom=ZOOM), 2, 50),
    (MONTHS, datetime(2024, 3, 1), 410),
    (MONTHS, datetime(2024, 2, 15, 12), 360),
    (DAYS, datetime(1969, 12, 31, 12), 65),
]


def evaluated(code, signals, scales=()):
    label = {"type": "text", "encode": {"update": {"text": {"signal": f"'<' + ({code}) + '>'"}}}}
    spec = {"signals": signals, "scales": scales, "marks": [label]}
    return re.search("&lt;(.*)&gt;", render.svg(spec))[1]


@pytest.mark.parametrize(("scale", "value", "pixel"), CASES)
def test_the_three_forms_agree(scale, value, pixel):
    assert scale(value) == pytest.approx(pixel)
    held = Time.stamp(value) if isinstance(value, datetime) else value
    by_name = (
        "scale('s', 'c') + bandwidth('s') / 2" if isinstance(scale, Band) else f"scale('s', {held})"
    )
    both = f"[{scale.expr(held).written()}, {by_name}]"
    found = evaluated(
        both, [{"name": "zoom", "value": [3, -40, 0]}], [{"name": "s", **scale.vega()}]
    )
    assert [*map(float, found.split(","))] == pytest.approx([pixel * 3 - 40, pixel], abs=0.01)


@pytest.mark.parametrize(("scale", "value", "pixel"), [CASES[0], *CASES[2:4]])
def test_a_pixel_goes_back_to_its_value(scale, value, pixel):
    assert float(evaluated(scale.inverse(str(pixel)).written(), [])) == pytest.approx(
        value, abs=1e-6
    )


def test_a_ramp_gives_the_same_shade_here_and_in_the_browser():
    ramp = Ramp("heat", ("#000000", "#ff0000"), (0, 100), Root, shades=6)
    signal = {"name": "heat", "value": ramp.signal().value}
    assert ramp(16) == evaluated(ramp.expr("16").written(), [signal]) == "#660000"


def test_fixed_colours_are_kept_and_not_given_to_others():
    theme = Theme.of(ThemeOptions(colors={"z": "#0072b3"}))
    colour = Ordinal.of("hues", ["a", "b", "c", "z"], theme, LIGHT.categories[:3])
    assert [*map(colour, "abcz")] == [*LIGHT.categories[1:3], theme.faint, "#0072b3"]


@pytest.mark.parametrize("theme", [LIGHT, DARK])
def test_any_hue_can_be_made_legible(theme):
    for hue in ("#ffff00", "#000033", theme.accent):
        assert contrast(theme.legible(hue), theme.background) >= 4.5
    assert contrast("#000000", "#ffffff") == pytest.approx(21)


def test_ticks_fall_on_round_times():
    assert [tick.month for tick in MONTHS.ticks(3)] == [1, 4]
    assert len(list(DAYS.ticks(timedelta(hours=12)))) == 21
