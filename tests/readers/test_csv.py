"""The marks' own tables in a page's CSV: each is one tidy table of exact numbers."""

import pandas as pd
import pytest

import wakeline
from tests.readers.reader import Reader


def tables(reader):
    """The main table first."""
    reader.csv()
    count = reader.element.get_by_role("button", name="Save table").count()
    return [pd.DataFrame(reader.csv(f"Save table {n + 1}")) for n in range(count)]


def saved(spec, folder, data=None):
    chart = wakeline.compile({**spec, "theme": "light", "width": 360}, data)
    chart.save(folder / "a.html")
    return chart, Reader(folder / "a.html")


def visits():
    """Twelve and a half weeks. The share who buy is a third, which no percentage writes in full."""
    days = pd.date_range("2024-01-01", periods=87)
    users = pd.DataFrame({"time": days.repeat(9), "page": "view", "amount": 0.0})
    users["user"] = users.index
    buyers = users[::3].assign(
        page="buy", amount=10.0, time=lambda f: f["time"] + pd.Timedelta("1h")
    )
    back = buyers.assign(time=buyers["time"] + pd.Timedelta("8D"))
    rows = pd.concat([users, buyers, back])
    return rows[rows["time"] < days[-1]]


def test_a_funnel_gives_its_steps_first_and_its_strips_with_names_and_flags(tmp_path, chromium):
    steps = [{"funnel": {"steps": ["view", "buy"], "within": "1d", "period": "week"}}]
    chart, reader = saved({"transforms": steps, "mark": "funnel"}, tmp_path, visits())
    with reader:
        first, strips = tables(reader)
    assert first["Reached (users)"].astype(int).tolist() == chart.table("funnel")["users"].tolist()
    assert list(strips) == ["Measure", "Period", "Period (complete)", "Value"]
    assert set(strips["Measure"]) == {"Conversion from view to buy"}
    assert strips.iloc[-1, 1:3].tolist() == ["Week of 25 Mar 2024", "false"]
    assert float(strips["Value"][0]) == pytest.approx(1 / 3, abs=1e-5)


def test_retention_keeps_shares_and_money_in_tables_of_their_own(tmp_path, chromium):
    spec = {
        "transforms": [{"retention": {"period": "week"}}],
        "mark": {"type": "retention", "views": ["curves", "amount"]},
    }
    _, reader = saved(spec, tmp_path, visits())
    with reader:
        found = {table.columns[1]: table.iloc[:, 1].astype(float) for table in tables(reader)}
    assert found["Share"][0] == pytest.approx(1 / 3, abs=1e-4)
    assert found["Amount"][0] == pytest.approx(20 / 3, abs=1e-4)


def test_a_river_gives_the_selected_topic_over_time(tmp_path, chromium):
    spec = {
        "fields": {"topic": "page"},
        "mark": {"type": "river", "period": "week", "select": "buy"},
    }
    chart, reader = saved(spec, tmp_path, visits()[["time", "page"]])
    with reader:
        rows = pd.DataFrame(reader.csv())
    assert set(rows["Topic"]) == {"buy"}
    expected = chart.table("volume").query("topic == 'buy'")
    assert rows["Count (posts)"].astype(float).tolist() == expected["posts"].tolist()


def test_a_knotline_gives_its_knots_until_the_reader_picks_one(tmp_path, chromium):
    days = pd.date_range("2024-01-01", periods=30)
    sales = pd.DataFrame({"time": days.repeat(3), "seller": ["a", "b", "c"] * 30})
    sales["amount"] = sales.index + 1.0
    _, reader = saved({"mark": {"type": "knotline", "interval": "1d"}}, tmp_path, sales)
    with reader:
        assert sorted(float(row["Amount"]) for row in reader.csv()) == sales["amount"].tolist()
        reader.tap_item("knots")
        (row,) = reader.csv()
        assert "Time" in row
