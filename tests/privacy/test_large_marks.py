"""Inside a flow, river or tree, a total less its parts that leaves too few users is named."""

import re

import pandas as pd
import pytest

import wakeline
from tests.privacy.conftest import compiled, written


def named(chart):
    """The subtractions that its warnings name."""
    found = (re.match(r"(.*) may give away a figure of fewer than 10", w) for w in chart.warnings)
    return [one for match in found if match for one in match[1].split("; ")]


def people(*groups):
    """From each group's size and the rows of each of its users."""
    rows = [
        {"user": f"{group}-{n}", **row}
        for group, (size, own) in enumerate(groups)
        for n in range(size)
        for row in own
    ]
    return pd.DataFrame(rows)


def days(month, **columns):
    return [{"time": day, **columns} for day in pd.date_range(f"2024-{month:02}-01", periods=28)]


@pytest.mark.parametrize(
    ("leavers", "expected"), [(1, ["the layer '1+' in Feb 2024 less the branches out"]), (10, [])]
)
def test_a_flows_layer_less_its_branches(leavers, expected):
    log = people((30, days(1) + days(2) + days(3) + days(4)), (leavers, days(1) + days(2)))
    steps = [{"loyalty-bin": {"period": "month", "measure": "events", "bins": [1]}}]
    assert named(compiled(log, {"type": "flow", "views": "flow"}, steps)) == expected


@pytest.mark.parametrize(
    ("rare", "expected"), [((1, 0), ["the total of Feb 2024 less its topics"]), ((6, 4), [])]
)
def test_a_rivers_total_less_its_topics(rare, expected):
    """The one user has 28 posts, so a count of posts would pass."""
    usual = [row for month in (1, 2, 3) for row in days(month, topic="Tax")]
    log = people((12, usual), (rare[0], days(2, topic="Law")), (rare[1], days(2, topic="Art")))
    chart = compiled(log, {"type": "river", "period": "month", "details": False})
    assert named(chart) == expected
    assert set(chart.table("volume")["topic"]) == {"Tax"}


def sessions(*pages, count=1):
    start = pd.Timestamp("2024-01-01")
    return [
        {"time": start + pd.Timedelta(days=day, minutes=n), "page": page}
        for day in range(count)
        for n, page in enumerate(pages)
    ]


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("paths", "the sessions of '/ > /shop' less its branches and exits"),
        ("usage", "the views of '/shop' less its exits and links out"),
    ],
)
def test_a_trees_page_less_its_branches(method, expected):
    """The one user has 15 sessions, so a count of sessions would pass."""

    def tree(*rare):
        log = people((20, sessions("/", "/shop", "/cart")), *rare)
        return compiled(log, {"type": "tree", "method": method}, ["sessionize", "paths"])

    assert named(tree((1, sessions("/", "/shop", "/clinic", count=15)))) == [expected]
    assert named(tree((6, sessions("/", "/shop", "/a")), (4, sessions("/", "/shop", "/b")))) == []


def test_a_trees_sessions_less_its_sources(log, crowd):
    mark, steps = {"type": "tree", "method": "paths"}, ["sessionize", "paths"]
    assert "all sessions less those of each source" in named(compiled(log, mark, steps))
    assert named(compiled(crowd, mark, steps)) == []


def trips(*rare):
    def to(name, lat):
        start = {"origin": "Quay", "origin_lat": 51.0, "origin_lon": 0.0}
        return [{**start, "destination": name, "destination_lat": lat, "destination_lon": 0.1}] * 37

    others = ((size, to(f"Home {n}", 50 + n / 10)) for n, size in enumerate(rare))
    return people((20, to("Mill", 51.2)), *others)


def test_a_map_holds_no_total_of_hidden_flows():
    chart = compiled(trips(1), "arc")
    assert chart.table("places")["departures"].sum() == 20 * 37
    assert not re.search(rf"(?<![\d.]){21 * 37}(?![\d.])", written(chart))
    assert named(chart) == []


def test_a_total_of_the_events_less_a_map():
    steps = [{"aggregate": {"name": "all"}}]
    charts = [{"mark": {"type": "numbers", "table": "all"}}, {"mark": "arc"}]
    found = [
        named(compiled(trips(*rare), None, steps, charts=charts)) for rare in ([1], [6, 4], [])
    ]
    assert found == [["`all.count` less the moves of the arc"], [], []]


def test_a_map_gives_only_the_share_that_its_window_lacks(log):
    chart = compiled(log, {"type": "arc", "period": "week"}, window=["2024-02", "2024-03"])
    assert re.search(r"Left out for privacy: \d+% of the moves\.", written(chart))


def test_a_map_that_lacks_many_moves_says_so_first_and_judges_no_sums():
    spec = {
        "data": {"sample": "store-visits"},
        "places": {"data": {"sample": "stores"}},
        "transforms": [{"transitions": {"period": "month"}}],
        "mark": {"type": "arc", "compare": [["2025-03", "2025-05"], ["2025-09", "2025-11"]]},
    }
    whole, protected = (wakeline.compile(spec | keys) for keys in ({}, {"privacy": 10}))
    moves = whole.table("transitions")["count"]
    first, changes = protected.findings.iloc[0], protected.findings.query("pattern == 'difference'")
    assert first["kind"] == "caveat" and first["text"].startswith("These figures count only")
    assert first["value"] == pytest.approx(moves[moves < 10].sum() / moves.sum(), abs=0.05)
    assert set(changes["measure"]) == {"volume"} and changes["subject"].notna().all()
    assert "from few or none" in changes["text"].iloc[0]
