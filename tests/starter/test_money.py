"""Amounts are written with their currency, and several currencies are never added."""

import pandas as pd
import pytest

import wakeline
from tests.support import shared
from wakeline.compilers.text.wording import Wording
from wakeline.grammar.errors import WakelineError

PAYMENTS = pd.DataFrame(
    {
        "user": list("abcabcd"),
        "seller": list("xxyyxyx"),
        "time": pd.date_range("2024-01-01", periods=7, freq="20D"),
        "amount": [10.5, 20, 3000, 30, 4000, 7, None],
        "currency": ["usd", "USD", "jpy", "$", "jpy", None, None],
        "rate": [1, 1, 0.01, 1, 0.01, 1, 1],
    }
)
TOTAL = {"aggregate": {"name": "totals", "measures": {"total": {"sum": "amount"}}}}
NUMBERS = {"type": "numbers", "table": "totals"}


def totals(*before, data=PAYMENTS, step=TOTAL, **keys):
    return wakeline.compile({"transforms": [*before, step], "mark": NUMBERS, **keys}, data=data)


@pytest.mark.parametrize(
    ("currency", "locale", "value", "compact", "expected"),
    [
        ("USD", None, 12578.12, False, "$12,578.12"),
        ("GBP", None, 22287, False, "£22,287"),
        ("GBP", None, -98.5, False, "−£98.50"),
        ("GBP", None, 104_200_000, True, "£104M"),
        ("GBP", None, 12.5, True, "£12.50"),
        ("JPY", None, 1590.4, False, "¥1,590"),
        ("CHF", None, 5, False, "CHF 5"),
        ("EUR", "de", 1234.5, False, "1.234,50 €"),
        ("USD", None, 0.0012, False, "$0.0012"),
        (None, None, 1234.5, False, "1,234.50"),
    ],
)
def test_an_amount_is_written_as_its_locale_does(currency, locale, value, compact, expected):
    words = Wording(locale=locale, currency=currency)
    assert words.money(value, compact).replace("\xa0", " ") == expected


def test_a_measure_is_named_by_its_noun_or_else_its_column():
    columns = {"amount": "Billed_Amount", "quantity": "kWh"}
    words = Wording(columns=columns)
    assert [words.measure(name) for name in ("amount", "quantity", "net_VAT")] == [
        "billed amount",
        "kWh",
        "net VAT",
    ]
    named = Wording({"amount": ("spend", "spends")}, columns=columns)
    assert named.measure("amount") == named.measure("Billed_Amount") == "spend"


@pytest.mark.parametrize(
    "spec",
    [
        {"transforms": [TOTAL], "mark": NUMBERS},
        {"transforms": [{"derive": {"amount": "amount / 100"}}, TOTAL], "mark": NUMBERS},
        {"mark": "knotline"},
        {"transforms": [{"loyalty-bin": {"measure": "amount"}}], "mark": "flow"},
    ],
)
def test_several_currencies_are_refused(spec):
    with pytest.raises(WakelineError, match=r"(?s)several currencies.*`currency: USD`.*`facet"):
        wakeline.compile(spec, data=PAYMENTS)


def test_one_currency_is_kept_and_the_rest_are_counted():
    chart = totals(currency="usd")
    assert chart.table("totals")["total"][0] == 60.5
    assert "left out 3 of 7 rows that are not in USD" in " ".join(chart.warnings)
    with pytest.raises(WakelineError, match="no amount is in EUR"):
        totals(currency="EUR")
    with pytest.raises(WakelineError, match="ISO 4217"):
        totals(currency="dollars")


def test_each_facet_has_its_own_currency():
    data = PAYMENTS.dropna().replace({"USD": "usd", "$": "usd"})
    found = totals(data=data, facet="currency").table("totals")
    assert dict(zip(found["facet"], found["total"], strict=True)) == {"usd": 60.5, "jpy": 7000}
    with pytest.raises(WakelineError, match=r"facet 'y'.*several currencies"):
        totals(data=data.assign(seller=list("xxyyy")), facet="seller")


def test_what_does_not_mix_currencies_is_allowed():
    converted = totals({"derive": {"amount": "amount * rate"}})
    assert converted.table("totals")["total"][0] == 137.5
    assert "taken to be converted" in converted.warnings[0]
    assert totals(fields={"currency": "none"}).table("totals")["total"][0] == 7067.5
    assert totals({"filter": "currency = 'jpy'"}).table("totals")["total"][0] == 7000
    yen = {"aggregate": {**TOTAL["aggregate"], "where": "currency = 'jpy'"}}
    assert totals(step=yen).table("totals")["total"][0] == 7000
    flow = wakeline.compile({"extends": "habit-tracking"}, data=PAYMENTS)
    assert flow.table("lifecycle")["new"].sum() == 4


def test_a_role_still_to_fill_in_does_not_compile():
    spec = shared("cases/starting/unfilled-value/spec.yaml")
    with pytest.raises(WakelineError, match=r"spec.yaml:6:3: the role `value` is still to fill in"):
        wakeline.compile(spec)
