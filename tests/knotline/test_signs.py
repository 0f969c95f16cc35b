"""The saliency without labels, its reasons, and what labels add to it."""

import numpy as np
import pandas as pd
import pytest

from tests.knotline.conftest import compiled
from tests.knotline.test_saliency import scored
from wakeline.compilers.text.wording import Wording
from wakeline.transforms.saliency import checks
from wakeline.transforms.saliency.quality import Quality

DAY = pd.Timestamp("2024-01-01")


def sales(rows=3000, seed=0):
    """Log-normal, with no pattern. Products differ in price, and sellers in how busy they are."""
    rng = np.random.default_rng(seed)
    product = rng.integers(0, 12, rows)
    quantity = np.exp(rng.normal(3, 1.2, rows)).round() + 1
    return pd.DataFrame(
        {
            "seller": (60 * rng.random(rows) ** 3).astype(int),
            "time": DAY + pd.to_timedelta(rng.integers(0, 200, rows), "D"),
            "category": [f"p{n}" for n in product],
            "quantity": quantity,
            "amount": (quantity * 2.0**product * rng.lognormal(0, 0.3, rows)).round(2),
        }
    )


def events_of(frame, **options):
    return scored(frame, **options).events.frame()


def test_the_score_matches_a_plain_computation():
    frame = sales().drop(columns="quantity").assign(seller=np.arange(3000))
    frame.loc[:1, "category"] = "rare"
    logs = np.log(frame["amount"])
    groups = logs.groupby(frame["category"])

    def spread(values):
        return (values.quantile(0.75, "lower") - values.quantile(0.25, "higher")) / 1.349

    trust = (groups.transform("size") - 1) / (groups.transform("size") + 1)
    centre = trust * groups.transform("median") + (1 - trust) * logs.median()
    own = groups.transform(spread).clip(lower=0)
    scale = np.sqrt(1 + trust * own**2 + (1 - trust) * spread(logs) ** 2)
    strength = ((logs - centre) / scale).clip(lower=0)
    expected = strength**2 / (strength**2 + 9)
    np.testing.assert_allclose(events_of(frame)["saliency"], expected, atol=0.012)


def test_an_odd_unit_price_beats_a_large_sale_and_says_why():
    frame = sales()
    usual = (frame["amount"] / frame["quantity"]).groupby(frame["category"]).median()
    for row, quantity, times in ((0, 3, 41), (1, 5000, 1), (2, 20, 1 / 90)):
        frame.loc[row, ["category", "quantity"]] = "p3", quantity
        frame.loc[row, "amount"] = usual["p3"] * quantity * times
    events = events_of(frame.rename(columns={"category": "product_id"}), peers="product_id")
    assert events["reason"].dropna().to_dict() == {
        0: "unit price 41 times this product's usual",
        2: "unit price 1/90 of this product's usual",
    }
    assert events["reason"].notna().equals(events["saliency"] > 0.5)


def test_a_seller_is_held_to_its_own_habit_and_pace():
    def rows(seller, days, amount):
        return pd.DataFrame(
            {"seller": seller, "time": DAY + pd.to_timedelta(days, "D"), "amount": amount}
        )

    rng, month = np.random.default_rng(0), np.arange(0, 200, 10)
    frame = pd.concat(
        [
            rows("cheap", month, [*[2.0] * 19, 2000]),
            rows("rush", [*month, *[55] * 90], rng.uniform(200, 900, 110)),
            rows("batches", np.repeat(month, 90), rng.uniform(200, 900, 1800)),
        ]
    )
    found = events_of(frame).dropna(subset="reason").groupby("seller")["reason"]
    assert found.unique().map(list).to_dict() == {
        "cheap": ["amount 1000 times this seller's usual"],
        "rush": ["90 transactions in one day, far above this seller's usual pace"],
    }
    assert found.size().tolist() == [1, 90]


def test_data_with_no_pattern_has_nothing_unusual():
    chart = compiled(sales(), {})
    assert "Of 3,000 transactions, none stands out." in chart.findings["text"].tolist()
    assert "unusual" not in set(chart.findings["kind"])


@pytest.mark.parametrize("hashed", [range(0), range(10**6)])
def test_repeats_and_splits_match_pandas(hashed, monkeypatch):
    monkeypatch.setattr(checks, "HASHED_ROWS", hashed)
    frame = sales(800).drop(columns=["category", "quantity"]).assign(invoice=np.arange(800))
    later = frame[40:45].assign(time=DAY + pd.Timedelta("300D"))
    parts = frame[:5].assign(
        seller=[77, 77, 77, 78, 79], time=DAY, amount=[4900, 4990, 90, 4900, 4950]
    )
    frame = pd.concat([frame, frame[10:30], frame[10:12], later, parts], ignore_index=True)
    chart = compiled(frame, {"limit": 5000})
    reasons = chart.table("events")["reason"].fillna("")
    assert reasons.str.contains("exactly").equals(frame.duplicated())
    near = frame["amount"].between(4000, 5000, "left")
    split = near & (near.groupby([frame["seller"], frame["time"]]).transform("sum") > 1)
    assert reasons.str.contains("just under the limit of 5,000").equals(split & ~frame.duplicated())
    said = " ".join(chart.findings["text"])
    repeated = frame["amount"][frame.duplicated()].sum()
    assert (
        f"22 transactions repeat an earlier one exactly, for {Wording().compact(repeated)} in all"
        in said
    )
    assert "5 transactions repeat an earlier invoice and amount at another time" in said
    assert f"{split.sum()} transactions are just under" in said


def test_equal_rows_are_no_sign_where_they_are_common():
    frame = pd.DataFrame({"seller": "Cafe", "time": DAY, "amount": [3.0, 3, 3, 4, 4]})
    data = scored(frame)
    assert data.events.frame()["reason"].isna().all()
    assert "3 of 5 rows equal an earlier one" in data.report.warnings[0]


def test_a_column_called_reason_is_kept():
    events = events_of(sales(200).assign(Reason="returned"))
    assert set(events["Reason"]) == {"returned"}
    assert "saliency_reason" in events


def test_a_few_labels_improve_on_none():
    """Here only a price that is too low is fraud, which the signs alone cannot know."""
    frame, rng = sales(), np.random.default_rng(1)
    factor = rng.choice([1, 1 / 30, 40], len(frame), p=[0.9, 0.05, 0.05])
    frame, fraud = frame.assign(amount=frame["amount"] * factor), factor < 1
    known = np.arange(len(frame)) < 150
    frame["fraud"] = pd.array(np.where(known, fraud, None), "boolean")
    none, plain, both = (
        Quality.of(events_of(frame, **options)["saliency"].to_numpy()[~known], fraud[~known])
        for options in ({}, {"label": "fraud"}, {"label": "fraud", "signs": True})
    )
    assert both.average_precision > max(none.average_precision, plain.average_precision) + 0.2


@pytest.mark.full
@pytest.mark.parametrize("learner", ["tree", "boosting"])
def test_labels_that_are_random_for_each_seller_are_reported_as_chance(learner):
    rng = np.random.default_rng(0)
    seller = rng.integers(0, 400, 4000)
    frame = sales(4000).assign(seller=seller, code=rng.random(400)[seller])
    frame["fraud"] = (rng.random(400) < 0.3)[seller]
    options = {"label": "fraud", "features": ["seller", "code"], "learner": learner}
    chart = compiled(frame, options, {"max-bytes": 150_000})
    quality = chart.table("quality").set_index("scope")
    assert quality.loc["training", "auc"] > 0.8
    assert quality.loc["cross-validated", "auc"] == pytest.approx(0.5, abs=0.07)
    assert chart.findings["kind"][0] == "caveat"
    assert "hardly better than chance" in chart.findings["text"][0]
