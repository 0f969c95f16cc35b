"""The shared layout, and the table, strip, slider and legend that marks are built from."""

import random
from datetime import datetime, timedelta
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from wakeline.compilers.guides.axes import outer_bottom
from wakeline.compilers.guides.layout import Layout
from wakeline.compilers.guides.strip import Strip
from wakeline.compilers.guides.table import Column, table
from wakeline.compilers.scales import Time
from wakeline.compilers.scene.breakpoints import Breakpoint
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Axis, Panel
from wakeline.compilers.scene.theme import LIGHT
from wakeline.compilers.text.metrics import text_width
from wakeline.compilers.text.wording import Wording


def page(width):
    return Layout(Canvas(width, None, LIGHT))


def fill(layout, rng, depth=0):
    for _ in range(rng.randint(0, 3)):
        kind = rng.choice(["row", "heading", "inset", "columns", "grid"] if depth < 2 else ["row"])
        if kind == "row":
            axes = [Axis("bottom")] * rng.randint(0, 1)
            layout.add(Panel(layout.row(rng.randint(10, 200)), [], axes=axes))
        elif kind == "heading":
            layout.heading("A view")
        else:
            nested = {
                "inset": lambda: [layout.inset(30, 10)],
                "columns": lambda: layout.columns(None, 150, None),
                "grid": lambda: layout.grid(rng.randint(1, 5), 200),
            }[kind]()
            for one in nested:
                fill(one, rng, depth + 1)


@pytest.mark.parametrize("width", [320, 640, 1400])
def test_panels_never_overlap_or_leave_the_page(width):
    for seed in range(100):
        layout = page(width)
        fill(layout, random.Random(seed))
        assert all(0 <= p.box.x < p.box.right <= width for p in layout.panels)
        assert layout.bottom == max(map(outer_bottom, layout.panels), default=0)
        for a, b in combinations(layout.panels, 2):
            beside = a.box.right <= b.box.x or b.box.right <= a.box.x
            assert beside or outer_bottom(a) <= b.box.y, seed


def test_columns_stack_below_their_breakpoint():
    main, side = page(920).columns(None, 230, side_by_side=Breakpoint.LAPTOP)
    assert (main.width, side.x, side.width) == (666, 690, 230)
    main, side = page(640).columns(None, 230, side_by_side=Breakpoint.LAPTOP)
    assert side.row(10).x == 0 and main.width == side.width == 640


SELLERS = pd.DataFrame(
    {
        "seller": ["The Very Long Trading Company of the Northern Isles", "Acme", None],
        "note": ["paid twice on one day " * 3, "", "new"],
        "amount": [1_234_567.5, -200_000, np.nan],
        "count": [3, 40, 5],
    }
)
COLUMNS = [
    Column("Seller", "seller"),
    Column("Note", "note", priority=2),
    Column("Number of payments", "count", priority=1),
    Column("Amount", "amount", bar=True),
]


@pytest.mark.parametrize(("width", "dropped"), [(920, []), (320, ["Note"])])
def test_a_narrow_table_drops_columns_by_priority_and_cuts_no_number(width, dropped):
    layout = page(width)
    drawn = table(layout, SELLERS, COLUMNS)
    assert [column.title for column in drawn.dropped] == dropped
    assert drawn.rows.frame["cell_3"].tolist() == ["1,234,567.5", "−200,000.0", "–"]
    spans = []
    for layer in layout.panels[0].layers:
        if layer.kind == "text" and layer.data is drawn.rows:
            texts = drawn.rows.frame[layer.channels["text"].code.removeprefix("datum.")]
            widest, x = max(text_width(one, 11) for one in texts), layer.channels["x"]
            spans += [x - widest, x] if layer.channels["align"] == "right" else [x, x + widest]
    assert spans == sorted(spans) and spans[0] >= 0 and spans[-1] <= width


def test_bars_in_a_table_start_at_zero():
    layout = page(920)
    rows = table(layout, pd.DataFrame({"v": [30, -10, 0]}), [Column("V", "v", bar=True)]).rows
    assert rows.frame["cell_0_share"].tolist() == [1, 0, 0.25]


def weeks(values, **more):
    starts = [datetime(2024, 1, 1) + timedelta(weeks=n) for n in range(len(values) + 1)]
    frame = pd.DataFrame({"start": starts[:-1], "end": starts[1:], "value": values, **more})
    return frame.assign(label="a week"), Time((starts[0], starts[-1]), (0, 100 * len(values)))


def test_an_incomplete_period_is_striped_and_does_not_stretch_a_line():
    frame, x = weeks([0.9, 0.88, 0.7, 0.1], complete=[True, True, True, False])
    layout = page(400)
    strip = Strip(frame, layout.canvas, "line")
    strip.draw(layout, x)
    assert strip.y.domain == pytest.approx((0.7, 0.9))
    (stripes,) = (one for one in layout.panels[0].layers if "stroke_dash" in one.channels)
    assert stripes.data.frame.to_numpy().tolist() == [[300, 400]]
    assert strip.rows.frame["label"].tolist()[2:] == ["A week", "A week (incomplete)"]


@pytest.mark.parametrize(
    "phrase",
    [
        *("an airport", "a page", "a user", "an hour", "a house", "an SKU", "a URL", "an e-bike"),
        *("a unit", "an upload", "a European city", "an uninstall", "a one-off", "an Event"),
    ],
)
def test_a_noun_gets_its_article(phrase):
    assert Wording({"page": (phrase.split(" ", 1)[1], "")}).a("page") == phrase


@pytest.mark.parametrize(
    ("locale", "written"),
    [(None, "−1,234,567.5"), ("de_DE", "−1.234.567,5"), ("en_IN", "−12,34,567.5")],
)
def test_digits_are_grouped_as_the_locale_does(locale, written):
    words = Wording(locale=locale)
    assert words.number(-1234567.5, 2, trim=True) == written
    assert words.number(1e300).startswith("1")
