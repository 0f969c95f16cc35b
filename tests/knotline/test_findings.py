"""What the chart says of the money, and whom it does and does not accuse."""

import numpy as np
import pandas as pd
import pytest

import wakeline
from tests.knotline.conftest import compiled
from tests.knotline.test_reading import still_texts
from tests.knotline.test_signs import DAY, events_of
from wakeline.transforms.saliency import tail

SMALL = {"max-bytes": 150_000}


def payments(rows=300, spread=0.5, seed=0):
    rng = np.random.default_rng(seed)
    return pd.DataFrame(
        {
            "seller": [f"Firm {n}" for n in rng.integers(0, 20, rows)],
            "time": DAY + pd.to_timedelta(rng.integers(0, 182, rows), "D"),
            "amount": rng.lognormal(4.5, spread, rows).round(2),
        }
    )


def paid(seller, days, amount, **columns):
    times = DAY + pd.to_timedelta(list(days), "D")
    return pd.DataFrame({"seller": seller, "time": times, "amount": amount, **columns})


def joined(*frames):
    return pd.concat(frames, ignore_index=True)


def accused(chart):
    return chart.findings.query("kind == 'unusual' and pattern.isna()")


def test_a_lease_is_routine_and_the_odd_payment_says_whose_usual():
    lease = paid("Leasing", range(3, 180, 30), 500_000 + 1000 * np.arange(6))
    cedar = paid("Cedar", [5, 9, 44, 70, 130], [80, 90, 9000, 90, 95])
    chart = compiled(joined(payments(), lease, cedar), {}, {"currency": "GBP"})
    assert chart.table("events").dropna(subset="reason")["amount"].tolist() == [9000]
    (odd,) = accused(chart)["text"]
    assert odd.startswith("Cedar has one transaction of £9,000 on 14 Feb 2024")
    assert odd.endswith("the usual for all transactions. Its own median is £90.")
    said = " ".join(chart.findings["text"])
    assert "is £505,000 (Leasing, 2 Jun 2024)" in said
    assert "6 large transactions, £3.02M in all, recur regularly, most of them monthly" in said


def test_rent_is_no_repeat_but_an_extra_payment_of_it_is():
    months = (pd.date_range(DAY, periods=12, freq="MS") - DAY).days
    rent = paid("Landlord", [*months, months[4] + 3], 2500.0, invoice="LEASE")
    events = events_of(joined(payments().assign(invoice=lambda f: f.index.astype(str)), rent))
    assert events["saliency"].idxmax() == len(events) - 1
    assert events["reason"].dropna().to_dict() == {
        len(events) - 1: "repeats the invoice and amount of an earlier transaction"
    }


@pytest.mark.parametrize(
    ("seller", "account", "repeats"),
    [("Gorse", [7] * 12, 11), ("Gorse", range(12), 0), ("NAME WITHHELD", [7] * 12, 0)],
)
def test_exactly_means_every_column_but_an_id_of_one_named_seller(seller, account, repeats):
    others = payments().assign(account=7, invoice=lambda frame: frame.index.astype(str))
    same = paid(seller, [10] * 12, 420.0, account=account, invoice="A")
    events = events_of(joined(others, same).assign(line=lambda frame: frame.index))
    assert (
        events["reason"].dropna().tolist() == ["repeats an earlier transaction exactly"] * repeats
    )


def test_repeats_are_found_beside_an_id_and_skipped_checks_are_named():
    frame = joined(payments(120), paid("Gorse Cash", [64] * 8, 1000.0))
    chart = compiled(frame.assign(id=frame.index), {})
    assert (
        "7 transactions repeat an earlier one exactly, for 7,000 in all. Gorse Cash has 8 "
        "transactions of 1,000 on 5 Mar 2024."
    ) in chart.findings["text"][:3].tolist()
    drawn = " ".join(still_texts(chart))
    assert "Not checked: unit prices (no quantities), invoices paid" in drawn
    assert "An exact repeat is equal in every column but “id”." in drawn


def test_the_largest_of_log_normal_amounts_are_only_the_largest():
    frame = payments(5000, spread=2.2, seed=1)
    chart, top = compiled(frame, {}, SMALL), frame.loc[frame["amount"].idxmax()]
    assert chart.table("events")["reason"].notna().any()
    assert accused(chart).empty
    largest = chart.findings[chart.findings["text"].str.startswith("The largest of 5,000")]
    assert largest[["subject", "value"]].to_numpy().tolist() == [[top["seller"], top["amount"]]]
    assert chart.findings["text"].str.contains("could be chance").any()


@pytest.mark.parametrize("draw", ["standard_normal", "standard_exponential"])
def test_the_tail_test_keeps_its_level_and_finds_a_cluster_of_outliers(draw):
    rng = np.random.default_rng(0)

    def p_value(*planted):
        strength = np.sort([*getattr(rng, draw)(2000), *planted])[::-1][: tail.TAIL_SIZE]
        return tail.p_values(strength**2 / (strength**2 + 9), 2000)[0]

    assert np.mean([p_value() <= 0.05 for _ in range(400)]) <= 0.05
    assert p_value(25) < 0.001
    assert p_value(*np.linspace(25, 26, 15)) < 0.001


def test_a_rise_in_the_money_is_traced_to_its_driver():
    frame = payments(6000, spread=0.3).assign(unit=lambda f: np.array([*"abcd"])[f.index % 4])
    frame.loc[(frame["unit"] == "c") & (frame["time"] >= "2024-04-01"), "amount"] *= 4
    chart = compiled(frame, {}, {"drivers": ["unit"], **SMALL}, interval="1w")
    first = chart.findings.iloc[0]
    assert first[["pattern", "measure", "period"]].tolist() == ["shift", "amount", "2024-04-01"]
    before = frame["amount"][frame["time"] < "2024-04-01"].sum() / 13
    assert first["before"] == pytest.approx(before, rel=0.02)
    assert chart.table("drivers")["value"][0] == "c"


def test_a_payment_run_and_a_reversal_are_said():
    run, wrong = payments(seed=2).assign(time=DAY + pd.Timedelta("70D")), [5000.0, -5000.0]
    frame = joined(payments(), run, paid("Slip", [20, 21], wrong))
    said = " ".join(compiled(frame, {}, interval="1w").findings["text"])
    share = frame["amount"][frame["time"].between("2024-03-11", "2024-03-17")].sum()
    assert f"11 Mar 2024, one of 26 weeks, accounts for {share / frame['amount'].sum():.0%}" in said
    assert "Slip has one transaction of 5,000 on 21 Jan 2024" in said
    assert "It is the largest, but was reversed." in said


def test_the_author_chooses_more_columns_for_the_table():
    frame = payments(40).assign(centre="Parks", vat=12.5)
    texts = still_texts(compiled(frame, {}, columns=["centre", "vat"]))
    assert {"Centre", "Parks", "Vat", "12.5"} <= set(texts)
    with pytest.raises(wakeline.WakelineError, match="`anonymize` hides"):
        compiled(frame, {}, columns="centre", anonymize=True)


def test_a_phone_keeps_the_column_that_the_reason_is_about():
    frame = payments().assign(quantity=3, buyer="A buyer with a long name", invoice="INV-0001")
    frame.loc[0, "quantity"] = 987_654
    texts = still_texts(compiled(frame, {}, {"width": 350}))
    assert {"Quantity", "987,654", "Amount"} <= set(texts)
    assert "Reason" not in texts
    assert any(text.startswith("unit price 1/") for text in texts)
