import math
from itertools import combinations, pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wakeline.compilers.text.cloud import lay_out_cloud
from wakeline.compilers.text.metrics import text_width


def zipf(count):
    return {f"{'wordiest'[: 1 + rank * 5 % 8]}{rank}": 1000 / rank for rank in range(1, count + 1)}


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    weights=st.dictionaries(st.text("ilWm東é", min_size=1, max_size=14), st.floats(1e-3, 1e9)),
    width=st.floats(0, 500),
    height=st.floats(0, 300),
    underline=st.sampled_from([0, 5]),
    bold=st.booleans(),
)
def test_words_lie_inside_apart_and_in_order(weights, width, height, underline, bold):
    check(weights, width, height, underline, bold)


def test_a_crowd_lies_inside_apart_and_in_order():
    assert len(check(zipf(400), 600, 400, 4, False)) > 128


def check(weights, width, height, underline, bold):
    words = lay_out_cloud(weights, width, height, underline=underline, bold=bold)
    for word in words:
        assert 0 <= word.x <= word.x + word.width <= width + 1e-6
        assert 0 <= word.y <= word.y + word.height <= height + 1e-6
        assert 10 <= word.size <= 34
        assert word.width == pytest.approx(text_width(word.text, word.size, bold))
        assert word.baseline + 0.21 * word.size + underline <= word.y + word.height
    for a, b in combinations(words, 2):
        across = min(a.x + a.width, b.x + b.width) - max(a.x, b.x)
        down = min(a.y + a.height, b.y + b.height) - max(a.y, b.y)
        assert across < 0 or down < 0
    assert all(a.size >= b.size for a, b in pairwise(words))
    narrow = [text for text in weights if text_width(text, 10, bold) <= width]
    ranked = sorted(narrow, key=lambda text: (-weights[text], text))
    assert [word.text for word in words] == ranked[: len(words)]
    return words


@pytest.mark.parametrize("count", [30, 60, 100])
def test_the_cloud_fills_its_rectangle_around_the_heaviest_word(count):
    words = lay_out_cloud(zipf(count), 400, 240)
    assert len(words) == count
    assert sum(word.width * word.height for word in words) > 0.38 * 400 * 240
    assert math.dist((words[0].x + words[0].width / 2, words[0].baseline), (200, 120)) < 35


def test_size_follows_the_square_root_of_weight():
    words = lay_out_cloud({"a": 100, "b": 64, "c": 36}, 400, 240, largest=30)
    assert [word.size for word in words] == pytest.approx([30, 24, 18], abs=0.11)


def test_the_seed_alone_decides_the_layout():
    weights = dict.fromkeys(zipf(30), 1)
    cloud = lay_out_cloud(weights, 300, 200)
    assert cloud == lay_out_cloud(dict(reversed(weights.items())), 300, 200)
    assert cloud != lay_out_cloud(weights, 300, 200, seed=1)


def test_words_that_cannot_be_drawn_are_left_out():
    weights = {"x" * 99: 9, " ": 8, "none": 0, "less": -1, "nan": math.nan, "fine": 1}
    assert [word.text for word in lay_out_cloud(weights, 200, 100)] == ["fine"]
