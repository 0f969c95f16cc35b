"""Public spending files, from `new auto` to the chart. Every figure is worked out with pandas."""

import pandas as pd
import pytest

import wakeline
from tests.knotline.conftest import signal
from tests.knotline.test_reading import still_texts
from tests.starter.conftest import new
from tests.support import shared
from wakeline.sources.sql import sql


def as_found(name, folder, columns, **dates):
    """The chart, its first three findings, its text, and the rows as pandas reads them."""
    path = shared(f"data/as-found/{name}.csv.gz")
    assert new("auto", folder / name, "--data", path).exit_code == 0
    chart = wakeline.compile(folder / name / "spec.yaml", params={"max-bytes": 150_000})
    roles = dict(zip(columns, ("seller", "time", "amount"), strict=True))
    rows = pd.read_csv(path, dtype={columns[0]: str}).rename(columns=roles).dropna(subset="time")
    rows["time"] = pd.to_datetime(rows["time"], **dates)
    return chart, chart.findings[:3], " ".join(still_texts(chart)), rows


def assert_names_the_largest(finding, rows):
    top = rows.loc[rows["amount"].idxmax()]
    assert finding["text"].startswith(f"The largest of {len(rows):,} payments")
    assert (finding["subject"], finding["value"]) == (top["seller"], top["amount"])
    assert f"{top['time'].day} {top['time']:%b %Y})" in finding["text"]


def assert_counts_the_repeats(finding, rows):
    repeats = rows[rows.duplicated()]
    assert finding["text"].startswith(f"{len(repeats):,} payments repeat an earlier one exactly")
    assert finding["subject"] == repeats.groupby("seller")["amount"].sum().idxmax()


def assert_starts_on(day, chart, drawn, rows):
    """One column stands for all earlier rows, and each later day has its own."""
    first, *days = signal(chart, "interval_names")
    assert first == f"before {day}"
    assert [*pd.to_datetime(days, format="%d %b %Y")] == [*pd.date_range(day, rows["time"].max())]
    assert f"before {day}: {(rows['time'] < day).sum():,} payments" in drawn
    assert f"back to {rows['time'].min().day} {rows['time'].min():%b %Y}" in drawn
    assert chart.table("map")["interval"].nunique() == rows["time"].nunique()


@pytest.mark.full
def test_a_utilitys_payments(tmp_path):
    chart, first, drawn, rows = as_found("payments", tmp_path, ["VendorNum", "Date", "Amount"])
    assert_names_the_largest(first.iloc[0], rows)
    assert_counts_the_repeats(first.iloc[1], rows)
    assert f"{rows['amount'].sum() / 1e6:.0f}M" in first["text"][0]
    assert "Not checked: unit prices (no quantities)" in drawn
    assert signal(chart, "interval_names")[0].startswith("week of")


@pytest.mark.full
def test_a_councils_payments(tmp_path):
    columns = ["Beneficiary Name", "Payment Date", "Amount"]
    chart, first, drawn, rows = as_found("council-payments", tmp_path, columns, dayfirst=True)
    assert_names_the_largest(first.iloc[0], rows)
    assert f"{rows['amount'].sum() / 1e6:.0f}M" in first["text"][0]
    assert_starts_on("1 Jun 2020", chart, drawn, rows)
    assert f"{rows['amount'][rows['time'] < '2020-06'].sum() / 1e6:.2f}M" in drawn
    assert not {"shift", "trend"} & set(chart.findings["pattern"].dropna())

    routine = chart._data.engine.frame(sql("select * from $t", t=chart._data.events))
    routine = routine.dropna(subset="__routine")
    assert first["text"][1].startswith(
        f"{len(routine)} large payments, {routine['Amount'].sum() / 1e6:.2f}M in all, recur "
        "regularly, most of them weekly"
    )
    found = rows[rows["Transaction Number"].isin(routine["Transaction Number"])]
    for _, own in found.groupby("seller"):
        assert own["time"].drop_duplicates().sort_values().diff().median() == pd.Timedelta("7D")

    is_withheld = rows["seller"].str.contains("REDACTED")
    assert f"withheld on {is_withheld.sum():,} payments" in drawn
    assert f"{rows['seller'][~is_withheld].nunique():,} beneficiaries, the most salient" in drawn


def test_purchase_cards(tmp_path):
    columns = ["MERCHANT NAME", "TRANS DATE", "BILLING GROSS AMT"]
    chart, first, drawn, rows = as_found("purchase-cards", tmp_path, columns, format="mixed")
    shares = rows.groupby("seller")["amount"].sum() / rows["amount"].sum()
    assert first["text"][0] == (
        f"{shares.idxmax()}, one of {len(shares):,} merchants, accounts for {shares.max():.0%} "
        f"of the £{rows['amount'].sum() / 1e6:.2f}M."
    )
    assert_names_the_largest(first.iloc[1], rows)
    assert_counts_the_repeats(first.iloc[2], rows)
    assert_starts_on("3 Jan 2018", chart, drawn, rows)
