"""The page that starts a spec, over HTTP and in Chromium."""

import http.client
import json
import threading

import pandas as pd
import pytest
import yaml
from playwright.sync_api import expect

import wakeline
from tests.support import HOSTILE
from wakeline.cli.commands.serve import _is_spec
from wakeline.preview import start
from wakeline.preview.start import Start

expect.set_options(timeout=120_000)


@pytest.fixture
def serve(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    stop, threads = threading.Event(), []

    def serve(path):
        server = Start(path, 0, {})
        threads.append(threading.Thread(target=server.run, args=(stop,)))
        threads[-1].start()
        return server

    yield serve
    stop.set()
    for thread in threads:
        thread.join()


def post(server, route, body, **headers):
    connection = http.client.HTTPConnection("127.0.0.1", server.server_port, timeout=300)
    connection.request(
        "POST", route, json.dumps(body), {"Content-Type": "application/json", **headers}
    )
    response = connection.getresponse()
    return response.status, json.load(response)


@pytest.mark.full
def test_a_spec_is_chosen_and_saved_by_keyboard(serve, saved, draw, chromium, tmp_path):
    rows = {"when": draw.times(), "c2": draw.ids("a"), "c3": draw.ids("b", 25)}
    rows = pd.DataFrame(rows | {"total": draw.money(), "shop": draw.among("North", HOSTILE[0])})
    (tmp_path / "data.yaml").write_text("mine")
    problems = []
    page = chromium.new_page(problems)
    page.goto(serve(saved(rows)).url)
    spec, chart = page.locator("#yaml"), page.locator("#chart")

    def type_in(selector, *keys):
        page.locator(selector).focus()
        for key in keys:
            page.keyboard.press(key) if key in ("Tab", "Enter") else page.keyboard.type(key)

    expect(page.locator("#rows tr")).to_have_count(6)
    expect(page.locator("#questions canvas").nth(1)).to_be_visible()
    page.locator("#questions input:checked").focus()
    for _ in page.locator("#questions input").all():
        if not page.locator("#questions [value=habit-tracking]").is_checked():
            page.keyboard.press("ArrowRight")
    expect(spec).to_contain_text("extends: habit-tracking")
    expect(page.locator("#roles")).to_contain_text("a guess")
    type_in("[name='fields.user']", "c3")
    expect(spec).to_contain_text("user: c3")
    expect(page.locator("[name='fields.user']")).to_be_focused()
    expect(page.locator("#roles")).not_to_contain_text("a guess")
    type_in("[name='nouns.user']", "guest", "Tab")
    type_in("[name=currency]", "eur", "Tab")
    type_in("[name=title]", "Who is back? <b>$5", "Tab")
    type_in("#filter > select", "shop")
    type_in("#filter input", "North", "Tab")
    type_in("#window select", "last 13")
    type_in("#notes button", "Enter", "03012024")
    type_in("#notes input:not([type])", "Sale", "Tab")
    expect(spec).to_contain_text("Sale")
    expect(chart).to_contain_text("Who is back? <b>$5")
    expect(chart).to_contain_text("guests")

    type_in("#save input", "Enter")
    expect(page.locator("#saved")).to_contain_text("data.yaml exists")
    page.locator("#save input").fill("guests.yaml")
    page.keyboard.press("Enter")
    expect(page.locator("#saved")).to_contain_text("Saved")
    text = (tmp_path / "guests.yaml").read_text(encoding="utf-8")
    assert text.strip() == spec.text_content().strip()
    page.close()
    stored = yaml.safe_load(text)
    assert (stored["currency"], stored["window"]) == ("eur", "last 13 weeks")
    assert len(wakeline.compile(tmp_path / "guests.yaml").table("events")) == sum(
        rows["shop"] == "North"
    )
    assert (tmp_path / "data.yaml").read_text() == "mine"
    assert len(problems) == 1 and "400" in problems[0]  # the refusal to overwrite


def test_the_sheet_and_the_order_of_dates_are_corrected(serve, draw, chromium, tmp_path):
    days = [f"{a:02}/{b:02}/2024" for a, b in zip(draw.whole(1, 13), draw.whole(1, 7), strict=True)]
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        pd.DataFrame({"a": range(700), "b": range(700)}).to_excel(
            book, sheet_name="Rates", index=False
        )
        pd.DataFrame({"customer": draw.ids(), "day": days}).to_excel(
            book, sheet_name="Orders", index=False
        )
    page = chromium.new_page([])
    page.goto(serve(tmp_path / "book.xlsx").url)
    expect(page.locator("#problem")).to_contain_text("no template fits")
    page.get_by_label("Sheet").select_option("Orders")
    expect(page.locator("#problems")).to_contain_text("two ways")
    page.locator("#date-order select").select_option("day-first")
    expect(page.locator("#chart")).to_contain_text("Do customers come back?")
    expect(page.locator("#yaml")).to_contain_text("date-order: day-first")
    page.locator("#header-line input").fill("0")
    page.keyboard.press("Tab")
    expect(page.locator("#rows th").first).to_contain_text("column_1")
    page.close()


def test_a_large_file_is_drawn_from_whole_users(serve, saved, draw, monkeypatch):
    monkeypatch.setattr(start, "DRAWN_ROWS", 400)
    rows = pd.DataFrame({"user": draw.ids(), "time": draw.times()})
    server, request = serve(saved(rows)), {"template": "habit-tracking"}
    sample, _ = start._sample(server._proposal(request))
    counts = sample["user"].value_counts()
    assert 0 < len(counts) < 40 and counts.equals(rows["user"].value_counts()[counts.index])
    drawn = post(server, "/chart", request)[1]
    assert f"1 in 3 users, or {len(sample)} of 600 rows" in drawn["sample"] and drawn["vega"]


def test_it_answers_only_its_own_page_about_its_own_file(serve, saved, draw, tmp_path):
    server = serve(saved({"user": draw.ids(), "time": draw.times(), "paid": draw.money()}))
    request = {"template": "habit-tracking", "name": "a.yaml"}
    for foreign in ({"Origin": "http://other.example"}, {"Host": "other.example"}):
        assert post(server, "/save", request, **foreign)[0] == 403
    for change in (
        {"name": "sub/a.yaml"},
        {"name": "a.csv"},
        {"template": "nothing"},
        {"settings": {"data.path": "other.csv"}},
        {"settings": {"fields.user": "nobody"}},
        {"settings": {"filter": {"column": "paid", "test": "is", "value": "many"}}},
    ):
        assert post(server, "/save", request | change)[0] == 400
    assert [path.name for path in tmp_path.iterdir()] == ["data.csv"]


def test_a_spec_is_told_from_data_by_its_content(saved):
    assert _is_spec(saved('{"mark": "flow"}', "spec.json")) and _is_spec(saved("{", "broken.yaml"))
    assert not _is_spec(saved('[{"mark": 1}]', "data.json")) and not _is_spec(
        saved("mark,a\n1,2\n")
    )
