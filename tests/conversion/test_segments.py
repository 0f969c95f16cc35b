"""`identify`, and `lookup` of an earlier table."""

import pandas as pd
import pytest

import wakeline
from tests.conversion.logs import START, random_log

PEOPLE = {"name": "people", "by": "user", "measures": {"tickets": {"count": "page = 'd'"}}}


def events(log, *transforms, **spec):
    count = {"aggregate": {"name": "all", "measures": {"users": {"distinct": "user"}}}}
    spec = {"transforms": [*transforms, count], "mark": {"type": "numbers", "table": "all"}, **spec}
    return wakeline.compile(spec, data=log)


def signed(*rows):
    log = pd.DataFrame(rows, columns=["time", "customer", "cookie"])
    return log.assign(time=START + pd.to_timedelta(log["time"], "h"))


def test_anonymous_events_get_the_latest_user_of_their_device():
    log = signed(
        *((0, None, "p"), (1, "ann", "p"), (2, None, "q"), (3, "ann", "q")),
        *((9, "cy", "r"), (4, None, "r"), (5, "bob", "r")),
        *((6, None, "s"), (7, "dee", None)),
    )
    chart = events(log, {"identify": {"user": "customer", "device": "cookie"}})
    users = ["ann", "ann", "ann", "ann", "cy", "cy", "bob", "s", "dee"]
    assert chart.table("events")["user"].tolist() == users
    assert chart.table("all")["users"][0] == 5


def test_a_device_is_not_taken_for_the_user_who_has_its_id():
    log = signed((0, "7", "1"), (1, None, "7"), (2, None, "1"), (3, None, "8"))
    chart = events(log, {"identify": {"device": "cookie"}}, fields={"user": "customer"})
    assert chart.table("events")["user"].tolist() == ["7", "device:7", "7", "8"]
    assert any("also users' ids" in warning for warning in chart.warnings)


@pytest.mark.parametrize(
    "aggregate",
    [PEOPLE, PEOPLE | {"where": "page = 'd'", "measures": {"tickets": {"count": "true"}}}],
)
def test_a_lookup_of_an_aggregate_gives_segments_by_behaviour(aggregate):
    log = random_log(0).rename(columns={"user": "customer"})
    steps = [{"aggregate": aggregate}, {"lookup": {"table": "people", "on": "user"}}]
    steps.append({"funnel": {"steps": ["a", "b"], "by": "tickets > 0"}})
    chart = events(log, *steps, fields={"user": "customer"})
    tickets = (log["page"] == "d").groupby(log["customer"]).transform("sum")
    assert chart.table("events")["tickets"].tolist() == tickets.tolist()
    entered = log[log["page"] == "a"].groupby(tickets > 0)["customer"].nunique()
    assert chart.table("funnel").query("step == 1")["users"].tolist() == entered.tolist()
    assert not [warning for warning in chart.warnings if "no match" in warning]


@pytest.mark.parametrize("privacy", [None, {"min-users": 2}])
def test_first_and_last_follow_time_and_then_the_file(privacy):
    log = random_log(1).assign(page=lambda log: log["page"].mask(log["amount"] == 0))
    ends = {
        "name": "ends",
        "by": "user",
        "measures": {"a": {"first": "page"}, "z": {"last": "page"}},
    }
    table = events(log, {"aggregate": ends}, privacy=privacy).table("ends")
    pages = log.sort_values("time", kind="stable").groupby("user")["page"]
    assert table["a"].tolist() == pages.first().tolist()
    assert table["z"].tolist() == pages.last().tolist()


def test_a_segment_can_be_a_facet():
    steps = [{"aggregate": PEOPLE}, {"lookup": {"table": "people", "on": "user"}}]
    steps += [{"derive": {"asked": "tickets > 0"}}, {"funnel": ["a", "b", "d"]}]
    spec = {"transforms": steps, "mark": "funnel", "facet": "asked"}
    table = wakeline.compile(spec, data=random_log(0)).table("funnel").query("step == 3")
    assert dict(zip(table["facet"], table["users"] > 0, strict=True)) == {
        "false": False,
        "true": True,
    }


@pytest.mark.parametrize(
    ("lookup", "message"),
    [
        ({"table": "peple", "on": "user"}, "Did you mean 'people'"),
        ({"table": "people", "on": "page"}, "no column 'page' in 'people'"),
        ({"on": "user"}, "either `data`"),
    ],
)
def test_a_wrong_lookup_is_named(lookup, message):
    with pytest.raises(wakeline.WakelineError, match=message):
        events(random_log(0), {"aggregate": PEOPLE}, {"lookup": lookup})
