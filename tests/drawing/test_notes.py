"""Annotations and findings, on the example's mark."""

import random

import pytest

from tests.support import HOSTILE, assert_sound
from wakeline import WakelineError

NOTES = [
    {"at": "2024-03-01", "text": "Price rise"},
    {"from": "2024-07", "to": "2024-08", "text": "Summer sale"},
    {"on": "Chat", "at": "2024-05", "text": "Goes mobile"},
]


def label(page, words):
    return next(one for one in page._labels() if one.text == words)


def left_of(page, words):
    return min(x for x, _ in label(page, words).corners)


def test_notes_stand_at_their_times_and_follow_the_zoom(bars, open_chart):
    chart = bars(annotations=NOTES)
    assert_sound(chart)
    page = open_chart(chart)
    for zoomed in (False, True):
        march, july = (page.items("bars", step=2024 * 12 + month)[0].bounds for month in (2, 6))
        assert left_of(page, "Price rise") - march.x1 == pytest.approx(4, abs=2)
        assert left_of(page, "Summer sale") - july.x1 == pytest.approx(4, abs=2)
        assert (march.width > 100) == zoomed
        assert "Goes mobile" in page.texts()
        assert page.overlapping_text() == page.clipped_text() == []
        page.wheel(*page.items("bars", step=2024 * 12 + 4)[0].bounds.centre, -250, ctrl=True)


@pytest.mark.parametrize("seed", range(2))
def test_crowded_notes_never_collide_and_none_is_lost(seed, bars, open_chart):
    rng = random.Random(seed)
    notes = [
        {"text": f"note {n} " + "word " * rng.randrange(12) + "end", **place}
        for n in range(16)
        for day in [f"2024-{rng.randint(1, 11):02}-{rng.randint(1, 28):02}"]
        for place in [rng.choice([{"at": day}, {"from": day, "to": "2024-12"}, {"on": "Post"}])]
    ]
    page = open_chart(bars(annotations=notes))
    shown = "\n".join(page.texts())
    assert [note for note in notes if note["text"] not in shown] == []
    for _ in range(3):
        assert page.overlapping_text() == page.clipped_text() == []
        page.wheel(rng.uniform(100, 800), 250, -300, ctrl=True)


@pytest.mark.parametrize(
    ("note", "message"),
    [
        ("{at: 2031-01-01, text: x}", r":5:10: this note is outside the data. .* from 2024-01-01"),
        ("{on: Chta, text: x}", r":5:10: the chart has no 'Chta' .* Did you mean 'Chat'"),
        ("{from: 2024-05, text: x}", r":5:5: a span needs both"),
        ("{from: 2024-05, to: 2024-02, text: x}", "not before"),
        ("{text: x}", "a note is `at` a time"),
    ],
)
def test_a_bad_note_is_pointed_at(note, message, bars, tmp_path):
    spec = tmp_path / "spec.yaml"
    spec.write_text(
        f"fields: {{channel: how}}\ntransforms: [tally]\nmark: bars\nannotations:\n  - {note}"
    )
    with pytest.raises(WakelineError, match=message):
        bars(spec)


def test_a_note_on_what_the_window_hides_goes_under_the_chart(bars):
    chart = bars(annotations=NOTES, mark={"type": "bars", "window": ["2024-09", "2024-12"]})
    picture = chart.to_bytes(".svg").decode()
    assert "Chat: Goes mobile" in picture
    assert "Price rise" not in picture
    assert "Summer sale" not in picture
    assert "'Chat' is not in the picture" in chart.warnings[0]


def test_findings_are_a_table_a_line_under_the_title_a_pin_and_alt_text(bars, open_chart):
    chart = bars()
    counts = chart.table("tally").set_index(["channel", "step"])["n"]
    (found,) = chart.findings.query("kind == 'summary'").to_dict("records")
    assert (found["subject"], found["period"], found["value"]) == (
        "Phone",
        "2024-08-01",
        counts.max(),
    )
    assert found["text"] in chart.to_vega()["description"]
    texts = open_chart(chart).texts()
    assert (texts.count(found["text"]), texts.count("1")) == (1, 2)

    quiet = bars(findings=0)
    assert quiet.findings.equals(chart.findings)
    assert "peaked" not in quiet.to_bytes(".vg.json").decode()


def test_notes_and_nouns_stay_text(bars, open_chart):
    notes = [
        {"at": f"2024-{n % 12 + 1:02}", "text": text[:300]}
        for n, text in enumerate(HOSTILE[:26])
        if text.strip()
    ]
    chart = bars(annotations=notes, nouns={"event": ["'+alert(1)+'\\", '"><img src=x onerror=1>']})
    assert_sound(chart)
    page = open_chart(chart)
    page.hover_item("bars")
    assert page.tooltip()["Count"].endswith('"><img src=x onerror=1>')
    page.assert_inert()
