"""A thin start or end of the data is drawn as one interval, and is not judged."""

import numpy as np
import pandas as pd
import pytest

from tests.knotline.conftest import compiled, rows_of, signal
from tests.knotline.test_findings import joined, paid, payments
from tests.knotline.test_reading import still_texts
from tests.support import assert_sound
from wakeline.transforms.knots.tables import events_of
from wakeline.transforms.periods import Coverage, dense_span

EPOCH = pd.Timestamp("1970-01-01")


@pytest.fixture(scope="module")
def frame():
    """Twenty-six weeks from 1 January 2024, and a few payments far before and after."""
    strays = paid("Stray", [-400, -300, -9, 400], [10.0, 20, 30, 40])
    return joined(payments(1500), strays)


@pytest.fixture(scope="module")
def chart(frame):
    return compiled(frame, {}, interval="1w", select="Stray")


def test_each_end_is_one_interval_and_the_tables_keep_the_real_ones(chart, frame):
    names = signal(chart, "interval_names")
    assert (names[0], len(names), names[-1]) == ("before 1 Jan 2024", 28, "from 1 Jul 2024 on")
    knots = rows_of(chart, "knot_rows")
    own = knots[knots["line"] == signal(chart, "sellers").index("Stray")].sort_values("t")
    assert own[["t", "count", "stem"]].to_numpy().tolist() == [[0, 3, 60], [27, 1, 40]]
    assert rows_of(chart, "map_cells")["count"].sum() == len(frame)
    assert "before 1 Jan 2024: 3 transactions, 60" in still_texts(chart)
    assert chart.table("knots").query("seller == 'Stray'")["interval"].nunique() == 4
    assert "unusual" not in set(chart.findings["kind"])

    clicked = {"knot": int(own["knot"].iloc[0]), "edition": signal(chart, "edition")}
    assert sorted(events_of(chart._data, clicked).events.frame()["amount"]) == [10, 20, 30]


def test_a_note_on_a_time_in_a_thin_end_is_still_shown(frame):
    notes = {"annotations": [{"at": "2023-06-01", "text": "Old system"}]}
    assert "Old system" in " ".join(still_texts(compiled(frame, {}, notes, interval="1w")))


def test_a_window_draws_the_ends_to_scale_but_does_not_judge_them(frame):
    chart = compiled(frame, {}, interval="1w", window=[2022, 2025])
    assert len(signal(chart, "interval_names")) == 116
    assert "unusual" not in set(chart.findings["kind"])


@pytest.mark.full
def test_facets_share_the_ends(frame):
    halves = frame.assign(half=np.where(frame.index < 700, "a", "b"))
    chart = compiled(halves, {}, {"facet": "half"}, interval="1w")
    axes = [s["value"] for s in chart.to_vega()["signals"] if s["name"].endswith("interval_names")]
    assert [len(names) for names in axes] == [28, 28]


@pytest.mark.full
def test_a_drag_selects_the_intervals_under_it(chart, open_chart):
    assert_sound(chart)
    page = open_chart(chart)
    start, end = (page.items("map", t=t)[0].bounds.centre for t in (0, 3))
    page.drag(*start, *end)
    assert {knot["t"] for knot in page.data("matching")} == {0, 1, 2, 3}
    assert not page.overlapping_text()


@pytest.mark.parametrize(
    ("rows", "money", "expected"),
    [
        ([1] * 40 + [100] * 30, None, (40, None)),
        ([100] * 30 + [1] * 40, None, (None, 30)),
        ([30] * 30 + [100] * 30, [1] * 30 + [100] * 30, (30, None)),
        ([100] * 60, [1] * 30 + [10**9] + [1] * 29, (None, None)),  # one huge payment
        ([1] * 40 + [100] * 30, [5000] + [1] * 39 + [100] * 30, (None, None)),
        (np.geomspace(1, 1000, 1000).round(), None, (None, None)),  # steady growth
        ([5, 0, 0] + [100] * 26, None, (None, None)),  # a quiet Friday and a weekend
        ([1] * 10 + [20] * 3, None, (None, None)),  # too few rows to tell
    ],
)
def test_what_counts_as_thin(rows, money, expected):
    coverage = Coverage(24 * np.arange(len(rows)), np.array(rows, float))
    ends = dense_span(coverage, money and np.array(money, float))
    assert tuple(end and (end - EPOCH).days for end in ends) == expected
