"""What every reader gets, for each mark and for a report. The tests share one page for each."""

import io
import re
from contextlib import contextmanager
from types import SimpleNamespace

import pytest
from PIL import Image

import wakeline
from tests.readers.reader import Reader
from tests.readers.stills import faults
from tests.support import LAID_OUT, shared
from wakeline.compilers.scene.theme import DARK, LIGHT
from wakeline.export.page.height import height_of

pytestmark = pytest.mark.full
# Each page is built once, by the one worker that runs its tests.
PAGES = [pytest.param(name, marks=pytest.mark.xdist_group(name)) for name in (*LAID_OUT, "report")]


@pytest.fixture(scope="module", params=PAGES)
def shown(request, chromium, tmp_path_factory):
    report = request.param == "report"
    spec = {"extends": "retention-report"} if report else shared(f"examples/{request.param}.yaml")
    chart, path = wakeline.compile(spec), tmp_path_factory.mktemp("readers") / "chart.html"
    said = chart.warnings, chart.notes
    chart.save(path)
    assert (chart.warnings, chart.notes) == said
    with Reader(path) as reader:
        yield SimpleNamespace(chart=chart, reader=reader, path=path)


@contextmanager
def at_rest(reader, width):
    reader.resize(width)
    try:
        yield reader
    finally:
        reader.press("Escape", "Escape")


def test_a_still_has_no_prompt_no_option_and_no_small_text(shown):
    assert faults(shown.chart) == []


def test_a_frame_can_know_its_height(shown):
    hint = shown.reader.element.locator(".wakeline-hint")  # a mouse's is longer than a finger's
    hint.evaluate("(e, words) => e.textContent = words", shown.reader.manual["hint"])
    height = shown.reader.element.bounding_box()["height"]
    assert height_of(shown.chart.first_layout()) == pytest.approx(height, abs=2)


def test_a_screen_reader_gets_the_findings_and_a_table(shown):
    reader, findings = shown.reader, shown.chart.findings
    heard = reader.element.locator(".wakeline-unseen").first.text_content()
    caveats = findings["text"][findings["kind"] == "caveat"]
    assert all(text in heard for text in [findings["text"][0], *caveats])
    assert reader.element.get_by_role("table").first.get_by_role("row").count() > 1
    reader.button("Help").click()
    assert reader.manual["help"][0] in reader.element.locator(".wakeline-panel").inner_text()
    assert reader.violations() == []
    reader.page.keyboard.press("Escape")


def test_the_numbers_and_the_picture_can_be_saved(shown):
    reader = shown.reader
    rows = reader.csv()
    assert len(rows) > 1 and any(cell.isdigit() for cell in rows[0].values())
    assert not any(re.match(r"[\d,]+ \w+s( \(|$)", cell) for cell in list(rows[0].values())[3:])
    picture, box = Image.open(io.BytesIO(reader.saved("PNG"))), reader.frame.bounding_box()
    assert (
        picture.width == 2 * box["width"]
        and box["height"] < picture.height <= 2 * box["height"] + 2
    )
    assert len(picture.getcolors(1 << 24)) > 100


def test_the_csv_is_the_same_at_any_width(shown):
    with at_rest(shown.reader, 1200) as reader:
        reader.press("ArrowRight", "Enter", "+")
        wide = reader.csv()
        reader.resize(390)
        assert reader.csv() == wide


def test_keys_step_pick_zoom_and_clear(shown):
    with at_rest(shown.reader, 1200) as reader:
        reader.press("ArrowRight")
        for _ in range(10):  # a report may open with a chart in which nothing can be picked
            reader.press("Enter")
            if any(pick is not None for pick in reader.picks):
                break
            reader.press("ArrowDown")
        assert reader.heard.startswith("Picked")
        reader.press("Escape")
        assert set(reader.picks) == {None} and reader.tooltip() is None
        reader.press("Home", "ArrowRight")
        assert ". 2 of " in reader.heard
        assert all(value in reader.heard for value in reader.tooltip().values())
        reader.press("+")
        assert max(zoom[0] for zoom in reader.zooms) == pytest.approx(1.5)
        reader.press("Escape")
        assert max(zoom[0] for zoom in reader.zooms) == 1


@pytest.mark.parametrize("width", [760, 390])
def test_it_lays_out_for_its_column(shown, width):
    reader = shown.reader
    assert reader.smallest_text >= 11
    reader.resize(width)
    assert reader.smallest_text >= 11
    assert reader.element.locator(".marks").bounding_box()["width"] == pytest.approx(width, abs=1)
    assert reader.page.evaluate("document.documentElement.scrollWidth") == width
    assert reader.overlapping_text() == reader.clipped_text() == []


def test_fingers_pinch_drag_and_scroll(shown):
    with at_rest(shown.reader, 390) as reader:
        left, top, right, bottom = reader.manual["zooms"][0]
        x, y = reader.centred((left + right) / 2, (top + bottom) / 2)
        reader.touch(*([(x - apart, y), (x + apart, y)] for apart in (30, 45, 60)))
        factor, shift, _ = reader.zooms[0]
        assert factor == pytest.approx(2, abs=0.05)
        reader.touch(*([(x + along, y)] for along in (0, 20, 30)))
        assert reader.zooms[0][1] == pytest.approx(shift + 30, abs=1)
        reader.page.set_viewport_size({"width": 390, "height": 450})
        before, scrolled = reader.zooms[0], reader.page.evaluate("scrollY")
        reader.touch(*([(x, y - up)] for up in (0, 30, 60, 90)))
        reader.page.wait_for_function(f"scrollY > {scrolled + 30}")
        assert reader.zooms[0] == before


def test_a_tap_picks_and_a_link_carries_it_to_another_screen(shown):
    with at_rest(shown.reader, 390) as reader:
        layers = [name for one in reader.manual["charts"] for name in one["picked"]]
        reader.tap_item(next(filter(reader.items, layers)))
        picked = reader.picks
        assert reader.tooltip() and any(pick is not None for pick in picked)
        link, names = reader.link(), [reader.signal(f"{n}_named") for n in reader.manual["picks"]]
        reader.press("Escape")
        assert reader.background == LIGHT.background
        reader.page.emulate_media(color_scheme="dark")
        reader.resize(1200)
        assert reader.background == DARK.background
        reader.page.goto(link)
        reader.adapt()
        assert [pick is None for pick in reader.picks] == [pick is None for pick in picked]
        assert [reader.signal(f"{n}_named") for n in reader.manual["picks"]] == names
