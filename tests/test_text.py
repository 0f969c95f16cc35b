from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wakeline.compilers.text.labels import Anchor, place_labels
from wakeline.compilers.text.metrics import clusters, shorten, text_width, wrap

quick = settings(max_examples=60, deadline=None, derandomize=True)
texts = st.text("aW i-\n東。e\u0301😀", max_size=40)

IN_THE_FONT = ["Loyal users", "1,234.5 − 67%", "Málaga, Łódź…", "Лояльность", "Ελληνικά", "To AVA"]
ELSEWHERE = ["東京のラーメン", "안녕하세요", "مرحبا بالعالم", "שלום עולם", "😀😀", "Tiếng Việt"]


def measured(chromium, samples, bold, kerning):
    page = chromium.new_page([])
    widths = page.evaluate(
        """([samples, font, fontKerning]) => {
            const context = document.createElement('canvas').getContext('2d');
            Object.assign(context, {font, fontKerning});
            return samples.map(text => context.measureText(text).width);
        }""",
        [samples, f"{'bold' if bold else ''} 200px Arial, 'Liberation Sans'", kerning],
    )
    page.close()
    return np.array(widths)


@pytest.mark.parametrize("bold", [False, True])
def test_widths_are_the_browsers(chromium, bold):
    ours = np.array([text_width(text, 200, bold) for text in IN_THE_FONT])
    assert ours == pytest.approx(measured(chromium, IN_THE_FONT, bold, "none"), rel=0.005)
    assert (ours >= 0.99 * measured(chromium, IN_THE_FONT, bold, "normal")).all()


@pytest.mark.parametrize("bold", [False, True])
def test_estimates_for_other_scripts_err_on_the_wide_side(chromium, bold):
    ours = np.array([text_width(text, 200, bold) for text in ELSEWHERE])
    assert (ours >= 0.995 * measured(chromium, ELSEWHERE, bold, "normal")).all()


def test_marks_take_no_room():
    assert text_width("q\u0301\u200d", 12) == text_width("q", 12)


def test_clusters_keep_what_reads_as_one_character():
    whole = ["e\u0301", "👩🏽‍💻", "🇫🇷", "🇯🇵", "क्षि", "a"]
    assert clusters("".join(whole)) == whole


def test_shorten():
    assert shorten(" one\r\n\ttwo\x00three ", 200, 12) == "one two three"
    assert shorten("one two three", text_width("one t…", 12) - 0.1, 12) == "one…"
    assert shorten("🇫🇷🇯🇵🇫🇷", text_width("🇫🇷🇯…", 12) + 0.1, 12) == "🇫🇷…"
    assert shorten("one", 3, 12) == ""


def test_wrap():
    assert wrap("a well-known fact\nnext", 62, 12) == ["a well-", "known fact", "next"]
    assert wrap("東京都。天気", 37, 12) == ["東京", "都。天", "気"]
    assert wrap("WW", 1, 12) == ["W", "W"]


@quick
@given(texts, st.floats(20, 150), st.booleans())
def test_shortened_and_wrapped_text_fits(text, width, bold):
    lines = wrap(text, width, 12, bold)
    for line in [shorten(text, width, 12, bold), *lines]:
        assert text_width(line, 12, bold) <= width + 1e-9
    assert "".join("".join(lines).split()) == "".join(text.split())


def overlap(a, b):
    return min(a[2], b[2]) > max(a[0], b[0]) and min(a[3], b[3]) > max(a[1], b[1])


@pytest.mark.parametrize("seed", range(5))
def test_labels_lie_inside_and_apart(seed):
    points = np.random.default_rng(seed).random((120, 3)) * (300, 200, 6)
    anchors = [Anchor(f"point {index}", *point) for index, point in enumerate(points.tolist())]
    legend = (0, 0, 90, 50)
    labels = place_labels(anchors, 300, 200, obstacles=[legend])
    assert 30 < len(labels) < 120
    assert not any(overlap(*pair) for pair in combinations([legend, *(x.box for x in labels)], 2))
    for label in labels:
        left, top, right, bottom = label.box
        assert min(left, top, 300 - right, 200 - bottom) > -1e-6
        assert right - left == pytest.approx(text_width(anchors[label.index].text, 11))
        edge = {"left": left, "center": (left + right) / 2, "right": right}[label.align]
        assert (label.x, label.y) == pytest.approx((edge, (top + bottom) / 2))


def test_a_label_avoids_other_circles_and_the_edge():
    point = Anchor("name", 100, 50, 4)
    assert place_labels([point], 200, 100)[0].align == "left"
    assert place_labels([point], 110, 100)[0].align == "right"
    assert [x.align for x in place_labels([point, Anchor("", 120, 50, 4)], 200, 100)] == ["right"]
    assert place_labels([], 200, 100) == []


def test_the_earlier_label_wins():
    anchors = [Anchor("first", 2, 7), Anchor("other", 2, 7)]
    assert [label.text for label in place_labels(anchors, 40, 14)] == ["first"]
