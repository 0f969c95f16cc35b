"""What every mark has: window, select, notes, words, colours, widths and Vega-Lite."""

import pytest

import wakeline
from tests.flow.reference import spec
from tests.support.lite import drawn, landing
from wakeline import WakelineError
from wakeline.sources.synthetic.loyalty import loyalty_log

NOTES = [
    {"at": "2024-03-01", "text": "Price rise"},
    {"from": "2024-03-04", "to": "2024-03-20", "text": "Outage"},
    {"on": "Birch", "text": "Relaunch"},
]


@pytest.fixture(scope="module")
def log():
    return loyalty_log(2_500, 30_000, 21)


def monthly(log, mark=None, **top):
    return wakeline.compile({**spec(mark, period="month"), **top}, log)


def test_a_window_has_both_ends_whole_and_makes_nobody_new(log, open_chart):
    chart = wakeline.compile(spec({"window": ["2024-02", "2024-03"], "providers": "Aster"}), log)
    page = open_chart(chart)
    names = page.signal("period_names")[0]
    assert (names[0], names[-1]) == ("week of 29 Jan 2024", "week of 25 Mar 2024")
    lifecycle = chart.table("lifecycle").query("provider == 'Aster'").set_index("period")
    first = sum(item.datum["first"] for item in page.items("first_0", t=0))
    assert first == lifecycle["new"]["2024-02-05"] < lifecycle["users"]["2024-02-05"] / 2
    inside = lifecycle["2024-02-05":"2024-03-25"]
    share = inside["retained"].sum() / (inside["retained"] + inside["lost"]).sum()
    assert pytest.approx(share) in chart.findings["value"].tolist()


def test_select_picks_a_providers_users_as_a_click_does(log, open_chart):
    chart = monthly(log, {"select": "Cedar"})
    users = set(log["user"][log["provider"] == "Cedar"])
    assert set(chart.table("selection")["user"]) == users
    page = open_chart(chart)
    assert page.items("statement")[0]["text"] == "Those who used Cedar."
    assert page.signal("head_count") == len(users)
    page.click_item("clear")
    page.click_item("provider_1")
    assert page.signal("head_count") == log["user"][log["provider"] == "Birch"].nunique()
    with pytest.raises(WakelineError, match="Did you mean 'Cedar'"):
        monthly(log, {"select": "Ceder"})


@pytest.mark.full
def test_all_arrivals_are_one_clause(log, open_chart):
    chart = monthly(
        log, {"select": {"provider": "Birch", "period": "2024-02", "source": "outside"}}
    )
    march = chart.table("lifecycle").query("provider == 'Birch' and period == '2024-03-01'")
    assert len(chart.table("selection")) == (march["new"] + march["returned"]).item()
    assert open_chart(chart).items("statement")[0]["text"] == "Those who came to Birch in Mar 2024."


@pytest.mark.full
@pytest.mark.parametrize(("width", "theme"), [(350, "dark"), (600, "light"), (1200, "light")])
def test_notes_follow_the_zoom_and_nothing_collides(log, open_chart, width, theme):
    page = open_chart(
        monthly(log, {"select": "Birch"}, annotations=NOTES, width=width, theme=theme)
    )

    def offset():
        march = page.items("cells_0", t=2, source=0)[0].bounds
        label = next(item for item in page._labels() if item.text == "Price rise")
        assert page.overlapping_text() == page.clipped_text() == []
        return march, label

    march, label = offset()
    assert {"Outage", "Relaunch"} <= set(page.texts())
    page.wheel(*march.centre, -200, ctrl=True)
    zoomed, moved = offset()
    assert zoomed.width > 1.3 * march.width
    assert moved.corners[0][0] - zoomed.x1 == pytest.approx(label.corners[0][0] - march.x1, abs=1.5)


def test_nouns_locale_and_a_fixed_colour_reach_the_picture(log, open_chart):
    nouns = {"user": ["Kunde", "Kunden"], "session": "trip", "provider": "brand"}
    style = {"nouns": nouns, "locale": "de", "theme": {"colors": {"Birch": "#123456"}}}
    page = open_chart(monthly(log, **style))
    texts = " ".join(page.texts())
    assert f"{log['user'].nunique():,} Kunden".replace(",", ".") in texts
    assert all(word in texts for word in ("Trips a month", "Brands", "Mai"))
    assert not any(word in texts.lower() for word in ("user", "session", "provider"))
    assert "#123456" in {bar["fill"] for bar in page.items("switches_0")}


@pytest.mark.full
def test_vega_lite_has_real_dates_and_joins(log):
    chart = monthly(log, {"providers": "Aster"})
    x, labels = landing(chart, "2024-03-01")
    assert x == pytest.approx((labels["Feb"] + labels["Mar"]) / 2, abs=1.5)
    assert "0" in labels  # the axis of users; that of the bars has no 0
    texts = [item.get("text") for item in drawn(chart.to_altair() & chart.to_altair())]
    assert texts.count("Mar") == 2
