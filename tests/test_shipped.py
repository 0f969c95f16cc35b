"""Every template and gallery piece compiles to a sound, readable chart, as its picture shows."""

from collections import Counter
from types import SimpleNamespace

import pytest
import vl_convert
from PIL import Image

import wakeline
from tests.support import LAID_OUT, ROOT, assert_sound
from tools.gallery_pictures import difference, kinds, still, with_palette
from wakeline import pipeline

TEMPLATES, PIECES = (sorted(ROOT.glob(f"{folder}/*.yaml")) for folder in ("specs", "gallery"))


@pytest.mark.full
@pytest.mark.parametrize("spec", TEMPLATES + PIECES, ids=lambda path: path.stem)
def test_it_is_sound_and_readable(spec, open_chart):
    chart = wakeline.compile(spec)
    assert_sound(chart)
    page = open_chart(chart)
    assert page.overlapping_text() == page.clipped_text() == []
    if spec in PIECES:
        with Image.open(spec.with_suffix(".png")) as stored:
            change = difference(stored, still(chart))
        assert not change, f"{change}. If that is meant: make pictures ARGS={spec.stem}"


@pytest.mark.parametrize("specs", [TEMPLATES, PIECES], ids=["templates", "pieces"])
def test_each_mark_has_two(specs):
    single = [spec for spec in specs if not spec.name.startswith("report-")]
    marks = Counter(pipeline.load(pipeline.Job(spec)).mark.name for spec in single)
    assert min(marks[mark] for mark in LAID_OUT) >= 2


def test_each_piece_has_its_picture_its_note_and_its_kind():
    wanted = [piece.with_suffix(ending) for piece in PIECES for ending in (".png", ".md")]
    assert [path.name for path in wanted if not path.exists()] == []
    assert [piece.name for piece in PIECES if piece.stem.partition("-")[0] not in kinds()] == []


def drawing(band="#f2f2f2", grid="#dddddd", fill="#4c78a8", x=120, shift=0, scale=2, height=160):
    """The still of a small chart, by the renderer that draws the real ones."""
    svg = f"""<svg xmlns="http://www.w3.org/2000/svg" width="320" height="{height}">
      <rect width="320" height="200" fill="white"/>
      <g transform="translate({shift} {shift})" font-family="Liberation Sans, Arial">
        <rect x="240" y="40" width="50" height="100" fill="{band}"/>
        <path d="M20 60H230M20 90H230" stroke="{grid}"/>
        <path d="M20 140L90 95L150 120L220 100V140Z" fill="{fill}"/>
        <text x="20" y="26" font-size="18" font-weight="bold">Who comes back?</text>
        <text x="{x}" y="80" font-size="10" fill="#666666">March</text>
      </g></svg>"""
    return still(SimpleNamespace(to_bytes=lambda _: vl_convert.svg_to_png(svg, scale=scale)))


@pytest.fixture(scope="module")
def golden():
    return with_palette(drawing())


def test_other_antialiasing_passes(golden):
    shifted = drawing(shift=0.2)
    redrawn = drawing(scale=4).resize(golden.size, Image.Resampling.BOX)
    for fresh in (shifted, redrawn):
        assert fresh.tobytes() != drawing().tobytes()
        assert difference(golden, fresh) is None


@pytest.mark.parametrize(
    "change",
    [{"band": "none"}, {"grid": "none"}, {"fill": "#4c88a8"}, {"x": 124}, {"height": 164}],
    ids=["no pale layer", "no grid", "another colour", "a label moved by 4 px", "another size"],
)
def test_a_real_change_fails(golden, change):
    assert difference(golden, drawing(**change))
