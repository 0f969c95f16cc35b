"""Each small file of `cases/starting` goes from `new auto` to the right figures."""

import json

import pytest

import wakeline
from tests.starter.conftest import new, written
from tests.support import shared

pytestmark = pytest.mark.full


@pytest.fixture
def start(tmp_path):
    def run(file, *settings, template="auto"):
        folder = tmp_path / str(len(list(tmp_path.iterdir())))
        flags = [part for setting in settings for part in ("--set", setting)]
        result = new(template, folder, "--data", shared(f"cases/starting/{file}"), *flags)
        assert result.exit_code == 0 and "Still to settle" not in result.stderr, result.output
        return written(folder), wakeline.compile(folder / "spec.yaml")

    return run


def drawn(chart):
    return json.dumps(chart.to_vega(), ensure_ascii=False)


def paid(chart):
    return chart.table("layers")["amount"].sum()


@pytest.mark.parametrize(
    ("file", "seller", "amount", "oddest"),
    [
        ("zero-amount-column/data.csv", "Supplier Name", "Amount", "900,000"),
        ("portuguese-spend/data.csv", "FORNECEDOR", "VALOR", "90,000"),
        ("typo-date/data.csv", "Supplier", "Amount", "90,000"),
    ],
)
def test_payments_get_their_seller_and_money(start, file, seller, amount, oddest):
    spec, chart = start(file)
    assert (spec["fields"]["seller"], spec["fields"]["amount"]) == (seller, amount)
    assert oddest in " ".join(chart.findings["text"][:3])


def test_mistyped_years_are_set_aside_under_a_caveat(start):
    assert "2 of 180 rows" in drawn(start("typo-date/data.csv")[1])


def test_the_billed_amount_is_in_one_currency(start):
    spec, chart = start("mixed-currency/data.csv")
    assert (spec["fields"]["amount"], spec["fields"]["currency"]) == (
        "Billed Amount",
        "Billed Currency",
    )
    yen = chart.table("events").query("`Original Amount` == 190000")
    assert list(yen["Billed Amount"]) == [98.5] and "190,000" not in drawn(chart)


def test_stripes_currencies_are_apart_and_without_refunds(start):
    file = "stripe-currency/data.csv"
    spec, dollars = start(file, "measure=amount")
    assert (spec["currency"], paid(dollars)) == ("USD", 8640)
    assert "in currencies other than USD" in drawn(dollars)
    assert paid(start(file, "measure=amount", "currency=JPY")[1]) == 159_000
    with pytest.raises(wakeline.WakelineError, match="several currencies"):
        wakeline.compile(
            shared("cases/starting/stripe-currency/spec.yaml"), None, {"measure": "amount"}
        )


def test_stripes_api_counts_cents(start):
    _, chart = start("stripe-api-cents/charges.json.gz", "measure=amount")
    assert paid(chart) == pytest.approx(12_578.12)


def test_shopifys_voided_orders_go_and_each_line_has_its_share(start):
    _, chart = start("shopify-voided/orders_export.csv.gz", "measure=amount")
    lines = chart.table("events")
    assert paid(chart) == pytest.approx(14_743)
    assert list(lines["net_sales"]) == pytest.approx(
        lines["Lineitem price"] * lines["Lineitem quantity"]
    )


def test_rounded_ids_are_users_under_a_caveat(start):
    spec, chart = start("rounded-ids/data.csv")
    assert spec["fields"]["user"] == "Uid" and "rounded" in drawn(chart)


@pytest.mark.parametrize(
    ("file", "time", "rows", "first"),
    [
        ("cover-sheet/data.xlsx", "order_date", 400, "2024-01"),
        ("dotted-time/data.csv", "created", 300, "2024-01-01 00:00"),
        ("auto-serial-dates/orders.csv", "ordered_at", 281, "2024-01-02 09:32"),
    ],
)
def test_the_rows_and_their_times_are_found(start, file, time, rows, first):
    spec, chart = start(file)
    times = chart.table("events")[spec["fields"]["time"]]
    assert (times.name, len(times)) == (time, rows) and str(times.min()).startswith(first)


def test_pairs_have_their_count_and_names(start):
    flows = start("count-ignored/data.csv")[1].table("transitions")
    assert flows["count"].sum() == 1450 and "Q00" in set(flows["origin"])


def test_a_matrix_has_origins_in_rows(start):
    flows = start("od-matrix/data.csv")[1].table("transitions")
    counts = flows.set_index(["origin", "destination"])["count"]
    assert (len(flows), counts["Ohio", "Utah"], counts["Utah", "Ohio"]) == (30, 432, 134)


def test_ga4s_batch_orders_equal_times(start):
    entries = start("ga4-batch-order/events.json")[1].table("pages").set_index("page")["entries"]
    assert entries["/"] == entries.sum() > 0


@pytest.mark.parametrize("file", ["mixpanel-pages/events.jsonl.gz", "snowplow-tsv/enriched.tsv.gz"])
def test_a_trackers_page_views(start, file):
    spec, chart = start(file)
    pages, visitors = chart.table("pages"), chart.table("events")[spec["fields"]["user"]]
    assert (len(pages), pages["views"].sum(), visitors.nunique()) == (7, 491, 60)


def test_one_authors_hashtags_name_the_topics(tmp_path):
    data = shared("cases/marks/one-author-numbered/data.csv")
    assert new("auto", tmp_path / "chart", "--data", data).exit_code == 0
    chart = drawn(wakeline.compile(tmp_path / "chart" / "spec.yaml")).casefold()
    assert all(tag in chart for tag in ("lampday", "ropewalk", "gearfest"))
    assert "topic 1" not in chart
