"""Every template and gallery piece compiles to a sound, readable chart."""

from collections import Counter

import pytest

import wakeline
from tests.support import ROOT, assert_sound
from wakeline import pipeline
from wakeline.compilers import MARKS

TEMPLATES, PIECES = (sorted(ROOT.glob(f"{folder}/*.yaml")) for folder in ("specs", "gallery"))


@pytest.mark.parametrize("spec", TEMPLATES + PIECES, ids=lambda path: path.stem)
def test_it_is_sound_and_readable(spec, open_chart):
    chart = wakeline.compile(spec)
    assert_sound(chart)
    page = open_chart(chart)
    assert page.overlapping_text() == page.clipped_text() == []


@pytest.mark.parametrize("specs", [TEMPLATES, PIECES], ids=["templates", "pieces"])
def test_each_mark_has_two(specs):
    marks = Counter(pipeline.load(pipeline.Job(spec)).mark.name for spec in specs)
    assert min(marks[mark] for mark in MARKS.entries) >= 2


def test_each_piece_has_its_picture_and_its_note():
    wanted = [piece.with_suffix(ending) for piece in PIECES for ending in (".png", ".md")]
    assert [path.name for path in wanted if not path.exists()] == []
