"""Proposals for synthetic files. Only those that add transforms are compiled."""

import numpy as np
import pandas as pd
import pytest

import wakeline
from tests.starter.conftest import bound, new, written
from wakeline.starter import profile
from wakeline.starter.choice import choose, propose


def best_for(data):
    return choose("auto", data).best


@pytest.fixture
def compiled(saved, tmp_path):
    def run(columns):
        result = new("auto", tmp_path / "out", "--data", saved(columns))
        assert result.exit_code == 0 and "Still to settle" not in result.stderr, result.output
        return written(tmp_path / "out"), wakeline.compile(tmp_path / "out" / "spec.yaml")

    return run


@pytest.mark.parametrize("measure", ["ms_played", "bytes", "retweet_count", "user_age", "x7"])
def test_a_measure_ranks_below_an_id(measure, draw, profiled):
    sizes = draw.random.geometric(0.1, draw.rows)
    data = profiled({"ts": draw.times(), measure: sizes, "c3": draw.whole(100, 160)})
    assert bound(propose("habit-tracking", data))["user"] == "c3"


def test_a_user_is_filled_and_repeats(draw, profiled):
    columns = {
        "user_id": None,
        "customer_id": np.arange(draw.rows),
        "member": draw.among("casual", "member"),
        "device_id": draw.ids(),
    }
    assert bound(best_for(profiled(columns | {"at": draw.times()})))["user"] == "device_id"


def test_the_sample_is_of_the_whole_file(monkeypatch, profiled):
    monkeypatch.setattr(profile, "SAMPLE", 5000)
    rows = np.arange(30_000)
    data = profiled({"late": np.where(rows < 15_000, None, "x"), "user": rows // 3, "row": rows})
    late, user, row = data
    assert (data.rows, data.sampled) == (30_000, 5000)
    assert late.filled == pytest.approx(0.5, abs=0.03)
    assert user.distinct == pytest.approx(10_000, rel=0.2) and user.summary.startswith("about")
    assert row.repeats == pytest.approx(1)


def test_a_birthday_or_an_update_is_not_the_time(draw, profiled):
    names = ("birth_date", "updated_at", "ordered")
    data = profiled({"user": draw.ids(), **{name: draw.times() for name in names}})
    assert bound(best_for(data))["time"] == "ordered"


def test_a_date_takes_its_time_of_day(draw, profiled):
    at = draw.times()
    data = profiled({"user": draw.ids(), "Date": at.date, "Time": at.strftime("%H:%M")})
    assert bound(best_for(data))["time"] == ["Date", "Time"]


def test_a_date_in_parts_is_put_together(draw, compiled):
    at = draw.times()
    _, chart = compiled({"user": draw.ids(), "Year": at.year, "Month": at.month, "Day": at.day})
    assert sorted(chart.table("events")["date"]) == sorted(at.normalize())


def test_the_end_of_a_ride_is_not_that_of_a_subscription(draw, profiled):
    at = draw.times()
    data = profiled({"user": draw.ids(), "started_at": at, "ended_at": at + pd.Timedelta("9min")})
    assert best_for(data).template == "habit-tracking"


def test_a_column_named_like_a_role_is_kept_from_it(draw, compiled):
    topics = draw.among("Tax", "Jobs", "Health")
    spec, chart = compiled({"time": draw.times(), "topic": topics, "value": draw.money()})
    assert spec["fields"]["value"] == "none"
    assert chart.table("volume")["posts"].sum() == draw.rows


def test_a_table_with_a_row_for_each_topic_and_date_is_not_counted_by_rows(profiled):
    months = pd.date_range("2020-01-01", periods=24, freq="MS")
    panel = pd.MultiIndex.from_product([months, ["Oak", "Elm", "Ash"]], names=["month", "topic"])
    panel = panel.to_frame(index=False)
    best = best_for(profiled(panel.assign(mentions=range(72))))
    assert (best.template, bound(best)["count"]) == ("topic-trends", "mentions")
    assert best.params["period"] == "month"
    best = best_for(profiled(panel.assign(price=np.arange(72) / 4)))
    assert (best.template, best.params["change"]) == ("gains-and-losses", True)


def test_pairs_with_one_row_each_get_a_count_or_ask_for_it(profiled):
    pairs = {"from": ["France", "Spain", "Italy"], "to": ["Spain", "Italy", "France"]}
    best = best_for(profiled(pairs | {"tonnes": [5, 90, 7]}))
    assert bound(best)["count"] == "tonnes" and "count" in best.guesses
    best = best_for(profiled(pairs | {"wheat": [5, 90, 7], "rye": [1, 2, 3]}))
    assert [one.column.name for one in best.offers["count"][:2]] == ["wheat", "rye"]
    assert "count" in best.guesses


def test_a_number_on_a_single_trip_is_no_count(draw, profiled):
    ends = {side: draw.among("JFK", "LHR", "SFO", "NRT") for side in ("origin", "dest")}
    best = best_for(profiled(ends | {"time": draw.times(), "passengers": draw.whole(1, 5)}))
    assert (best.keys["places"], best.column("count")) == ({"known": "airports"}, None)


def test_senders_and_recipients_are_no_places(draw, profiled):
    choice = choose("auto", profiled({"from": draw.ids(), "to": draw.ids()}))
    assert not choice.is_sure and "no coordinates" in choice.best.asks[0]


def test_drivers_neither_restate_the_topic_nor_split_users_by_what_they_did(draw, profiled):
    times, pick = draw.times(), draw.random.integers
    user, topic = pick(20, size=len(times)), pick(4, size=len(times))
    columns = {
        "user": [f"u{n}" for n in user],
        "time": times,
        "topic": np.array(["Bins", "Litter", "Potholes", "Lights"])[topic],
        "agency": np.array(["Waste", "Roads"])[topic // 2],
        "tenancy": np.array(["Owner", "Tenant"])[user % 2],
        "outcome": np.array(["Fixed", "Closed", "Open"])[pick(3, size=len(times))],
    }
    data = profiled(columns)
    assert propose("topic-trends", data).keys["drivers"] == ["tenancy", "outcome"]
    assert propose("habit-tracking", data).keys["drivers"] == ["tenancy"]


@pytest.mark.full
def test_a_case_is_one_path_however_long(draw, compiled):
    steps = draw.among("Open", "Review", "Approve", "Close")
    spec, chart = compiled({"Case ID": draw.ids(), "Activity": steps, "time": draw.times()})
    assert (spec["extends"], len(chart.table("sessions"))) == ("ways-in", 40)


def test_a_case_is_known_by_its_one_opening_step(draw, compiled):
    ids = np.repeat([f"T{n}" for n in range(150)], 4)
    steps = [s for _ in range(150) for s in ("Open", *draw.among("Check", "Wait")[:2], "Close")]
    times = np.sort(draw.times().to_numpy().reshape(150, 4)).ravel()
    spec, chart = compiled({"TID": ids, "Activity": steps, "time": times})
    assert (spec["nouns"]["session"], len(chart.table("sessions"))) == ("case", 150)


def test_paths_in_cells_are_taken_apart(compiled):
    _, chart = compiled({"path": ["home > cart > pay", "home > cart", "home"], "users": [2, 5, 9]})
    assert chart.table("pages").set_index("page")["views"]["cart"] == 7


def test_a_file_with_no_header_is_read(draw, profiled):
    rows = "".join(f"{user},{at}\n" for user, at in zip(draw.ids(), draw.times(), strict=True))
    best = best_for(data := profiled(rows))
    assert (data.options, data.rows) == ({"header-line": 0}, draw.rows)
    assert (bound(best)["user"], best.guesses) == ("column_1", ["user"])


def test_the_time_varies_within_a_case(draw, profiled):
    cases = draw.whole(0, 40)
    opened = pd.Timestamp("2023-01-01 09:30") + pd.to_timedelta(cases, "D")
    data = profiled({"case_id": cases, "case_start_time": opened, "timestamp": draw.times()})
    assert bound(propose("ways-in", data))["time"] == "timestamp"


def test_the_page_is_taken_from_a_request_line(draw, compiled):
    lines = draw.among("GET /a HTTP/1.1", "POST /b?c=d HTTP/1.1")
    _, chart = compiled({"ip": draw.ids("10.0.0."), "time": draw.times(), "request": lines})
    assert set(chart.table("pages")["page"]) == {"/a", "/b"}


def test_a_gps_trace_is_not_confidently_taken_for_visits(draw, profiled):
    points = {axis: 40 + draw.random.random(draw.rows) for axis in ("lat", "lon")}
    data = profiled({"user": draw.ids(), "time": draw.times(), **points})
    proposal = propose("customer-corridors", data)
    assert proposal.fit < 0.5 and "hardly repeat" in proposal.warnings[0]


# Each header lists the user first and the time second. The others would mislead by their names.
EXPORTS = {
    "Snowplow": "domain_userid derived_tstamp collector_tstamp user_id user_ipaddress",
    "Segment": "anonymousId timestamp receivedAt userId",
    "Amplitude": "amplitude_id event_time event_type user_id server_upload_time",
    "Mixpanel": "properties.distinct_id properties.time event properties.$device_id",
    "Shopify": "Email Created_at Lineitem_name Lineitem_quantity Financial_Status Paid_at",
    "Stripe's payments": "Card_Fingerprint Created_(UTC) Amount_Refunded Customer_ID",
    "Stripe's subscriptions": "Customer_ID Start_Date_(UTC) Created_(UTC) Current_Period_End_(UTC)",
}


@pytest.mark.parametrize("export", EXPORTS)
def test_exports_are_known_by_their_columns(export, draw, profiled):
    user, time, *others = EXPORTS[export].split()
    columns = {name: draw.times() if "t" in name[-3:] else draw.ids() for name in others}
    columns |= {name: None for name in others if name.lower()[-2:] == "id"}
    proposal = propose("habit-tracking", profiled(columns | {user: draw.ids(), time: draw.times()}))
    assert export in proposal.export.name
    assert (bound(proposal)["user"], bound(proposal)["time"]) == (user, time)


def test_only_ga4s_page_views_are_views(draw, compiled):
    events = draw.among("page_view", "scroll")
    _, chart = compiled(
        {
            "user_pseudo_id": draw.ids(),
            "event_timestamp": 1_704_103_200_000_000 + draw.whole(0, 10**11),
            "event_name": events,
            "page_location": draw.among(*(f"https://example.org/{n}" for n in "abc")),
        }
    )
    assert len(chart.table("events")) == (events == "page_view").sum()


def test_stripes_failed_payments_are_left_out(draw, compiled):
    status = draw.among("Paid", "Paid", "Failed")
    columns = {"Created (UTC)": draw.times(), "Amount": draw.money(), "Amount Refunded": 0}
    _, chart = compiled(columns | {"Status": status, "Customer ID": draw.ids("cus_")})
    assert len(chart.table("events")) == (status == "Paid").sum()


def test_stripes_yearly_plans_pay_a_twelfth_in_units(draw, compiled):
    yearly, yen = draw.among(True, False), draw.among(True, False, False)
    starts = draw.times().astype("datetime64[s]").astype("int64")
    _, chart = compiled(
        {
            "object": "subscription",
            "customer": [f"cus_{n}" for n in range(draw.rows)],
            "start_date": starts,
            "current_period_end": starts + 10**6,
            "ended_at": np.where(yearly, np.nan, starts + 10**7),
            "plan.interval": np.where(yearly, "year", "month"),
            "plan.amount": 12_000,
            "currency": np.where(yen, "jpy", "usd"),
        }
    )
    paid = chart.table("events").groupby("plan.interval")["monthly_revenue"].unique()
    assert (list(paid["year"]), list(paid["month"])) == ([10], [120])


def test_anonymous_and_signed_in_events_are_one_person(draw, compiled):
    devices = draw.ids("d")
    users = np.where(draw.among(True, False), np.char.replace(devices, "d", "u"), None)
    at = draw.times()
    spec, chart = compiled({"anonymousId": devices, "userId": users, "timestamp": at, "sentAt": at})
    assert spec["transforms"] == [
        {"identify": {"user": "userId", "device": "anonymousId"}},
        "inherit",
    ]
    assert chart.table("lifecycle")["new"].sum() == 40


def test_a_funnel_gets_the_commonest_order_and_its_drivers(draw, profiled):
    steps, rows = ["visit", "trial", "quote", "order"], []
    for user, start in enumerate(draw.times()):
        taken = steps[: min(4, draw.random.geometric(0.4))]
        taken.insert(draw.random.integers(len(taken) + 1), "help") if user % 3 == 0 else None
        channel = ("Search", "Mail")[user % 2]
        rows += [
            (f"u{user}", start + pd.Timedelta(n, "h"), s, channel) for n, s in enumerate(taken)
        ]
    best = best_for(profiled(pd.DataFrame(rows, columns=["user", "time", "event", "channel"])))
    assert (best.template, best.params["steps"], best.keys["drivers"]) == (
        "funnel",
        steps,
        ["channel"],
    )


@pytest.mark.full
def test_a_column_for_each_series_is_folded(draw, compiled):
    months = pd.date_range("2020-01-01", periods=24, freq="MS").strftime("%B %Y")
    series = {name: draw.money()[:24] for name in ("Oak", "Elm", "Ash")}
    spec, chart = compiled({"Month": months, **series})
    assert spec["extends"] == "gains-and-losses" and len(chart.table("events")) == 72


@pytest.mark.parametrize(
    ("are_shares", "expected"), [(True, (None, None)), (False, (True, "quarter"))]
)
def test_shares_are_drawn_as_levels_and_long_changes_by_longer_periods(
    are_shares, expected, draw, profiled
):
    levels = pd.DataFrame({name: draw.money()[:200] for name in ("Oak", "Elm", "Ash")})
    levels = levels.div(levels.sum(axis=1), axis=0) if are_shares else levels
    months = pd.date_range("2004-01-01", periods=200, freq="MS")
    best = choose("auto", profiled({"Month": months, **levels.round(4)})).best
    assert best.template == "gains-and-losses"
    assert (best.params.get("change"), best.params.get("period")) == expected


def test_money_takes_its_currency_from_its_sign(draw, profiled):
    paid = [f"£{amount:.2f}" for amount in draw.money()]
    best = best_for(profiled({"date": draw.times(), "supplier": draw.ids(), "paid": paid}))
    assert (best.template, best.keys["currency"]) == ("unusual-sales", "GBP")
