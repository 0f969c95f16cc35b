"""The checks that other tests lean on must be able to fail."""

import pytest

from tests.support import assert_renders, assert_valid
from tests.support.specimen import encoded, specimen


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"width": float("nan")}, "strict JSON"),
        ({"marks": [{"type": "rect", "interactive": "yes"}]}, "/marks/0/interactive"),
        ({"data": [{"name": "places", "url": "places.json"}]}, "/data/0/url"),
    ],
)
def test_invalid_specs_fail(change, message):
    assert_valid(specimen())
    with pytest.raises(AssertionError, match=message):
        assert_valid(specimen(**change))


def test_a_vega_warning_fails():
    assert_renders(specimen())
    empty = [{"name": "places", "values": [], "transform": [{"type": "extent", "field": "x"}]}]
    with pytest.raises(AssertionError, match=r"(?s)Vega 5, compiled.*Vega 6, interpreted"):
        assert_renders(specimen(data=empty))


def test_text_is_measured_as_it_is_rotated(open_chart):
    places = {"slant one": (0, 0, 45), "slant two": (25, 0, 45), "level": (200, 50, 0)}
    places |= {"upright": (210, 30, 90), "over the edge": (730, 100, 0)}
    marks = [
        {"type": "text", "encode": encoded(text=text, x=x, y=y, angle=angle)}
        for text, (x, y, angle) in places.items()
    ]
    chart = open_chart(specimen(marks=marks))
    assert chart.overlapping_text() == [("level", "upright")]
    assert chart.clipped_text() == ["over the edge"]
    chart.page.evaluate("console.warn('odd')")
    with pytest.raises(AssertionError, match="odd"):
        chart.settle()
    chart.page.evaluate("window.wakelineInjected = 1")
    with pytest.raises(AssertionError, match="ran as code"):
        chart.assert_inert()
