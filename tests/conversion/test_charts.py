"""Both marks on real files, in a browser, and with what every mark gets."""

import pandas as pd
import pytest

import wakeline
from tests.support import assert_sound, shared


def on_file(name, fields, transform, options):
    spec = {"data": shared(f"data/as-found/{name}"), "fields": fields, "mark": transform}
    return wakeline.compile({**spec, "transforms": [{transform: options}]})


def test_sepsis_patients_who_return_to_the_emergency_room():
    fields = {"user": "Case ID", "time": "Complete Timestamp", "page": "Activity"}
    chart = on_file("sepsis.csv.gz", fields, "funnel", ["ER Registration", "Return ER"])
    assert chart.findings["text"][0].startswith("28% of 1,050 users get from ER Registration")


def test_the_median_ticket_takes_about_forty_days():
    chart = on_file("helpdesk.xes.gz", {}, "funnel", ["Assign seriousness", "Closed"])
    assert chart.table("funnel")["median_seconds"][1] / 86_400 == pytest.approx(40, abs=1.5)


def test_cdnow_keeps_falling_and_equals_pandas():
    fields = {"user": "customer_id", "time": "date", "amount": "dollar_value"}
    chart = on_file("cdnow.txt.gz", fields, "retention", {})
    log = pd.read_csv(shared("data/as-found/cdnow.txt.gz"), sep=r"\s+", parse_dates=["date"])
    start = log.groupby("customer_id")["date"].transform("min")
    since, until = (start + pd.DateOffset(months=n) for n in (1, 2))
    back = log["customer_id"][log["date"].between(since, until, "left")].nunique()
    assert chart.table("retention").loc[1, ["users", "returned"]].tolist() == [23_570, back]
    assert chart.findings["text"][0].startswith("13% of users come back in month 1,")
    assert not chart.findings["text"].str.contains("levels off").any()


def test_a_broken_step_comes_first_with_its_date_and_who_is_behind_it():
    spec = {"extends": "funnel", "params": {"within": "1d"}, "drivers": ["device", "channel"]}
    chart = wakeline.compile(spec)
    first = chart.findings.iloc[0]
    assert (first.pattern, first.subject, first.period) == (
        "shift",
        "checkout to buy",
        "2024-03-25",
    )
    assert "Android" in first.text


@pytest.mark.parametrize(("lift", "kind"), [(0, "summary"), (150, "unusual")])
def test_a_trial_reads_rightly(lift, kind):
    users = pd.DataFrame({"user": range(8_000), "time": pd.Timestamp("2024-01-01"), "page": "view"})
    users["arm"] = ["A"] * 4_000 + ["B"] * 4_000
    buyers = pd.concat([users[:800], users[4_000 : 4_820 + lift]]).assign(page="buy")
    spec = {"extends": "funnel", "params": {"steps": ["view", "buy"], "by": "arm"}}
    findings = wakeline.compile(spec, pd.concat([users, buyers])).findings[:2]
    assert findings[findings["text"].str.contains("for B, against")]["kind"].tolist() == [kind]


@pytest.mark.full
@pytest.mark.parametrize("template", ["funnel", "retention-curve"])
def test_a_click_picks_out_a_group_on_a_phone(template, open_chart):
    chart = wakeline.compile({"extends": template, "params": {"by": "channel"}, "width": 350})
    assert_sound(chart)
    page = open_chart(chart)
    assert page.overlapping_text() == page.clipped_text() == []
    layer, which = ("bars", {"name": "cart"}) if template == "funnel" else ("share", {"age": 1})
    page.click_item(layer, group="Social", **which)
    assert page.signal("groups")[page.signal("chosen")] == "Social"


def test_a_marks_own_window_counts_again():
    spec, window = {"extends": "funnel"}, ["2024-04", "2024-04"]
    own = wakeline.compile({**spec, "mark": {"type": "funnel", "window": window}})
    whole = wakeline.compile({**spec, "window": window})
    entered = whole.table("funnel")["users"][0]
    assert entered < 5_000
    assert own.findings["text"].str.contains(f"of {entered:,} users").any()


def test_privacy_leaves_out_small_figures(open_chart):
    spec = {"extends": "conversion-report", "params": {"by": "channel"}}
    chart = wakeline.compile({**spec, "privacy": {"min-users": 800}})
    buyers = chart.table("funnel").query("step == 4").set_index("group")["users"]
    assert buyers["Referral"] < 800 < buyers["Search"]
    page = open_chart(chart)
    bars = next(
        table["name"] for table in chart.to_vega()["data"] if table["name"].endswith("steps")
    )
    assert {row["group"] for row in page.data(bars) if row["name"] == "buy"} == {"Search", "Social"}
