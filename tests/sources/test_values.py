from datetime import datetime

import pandas as pd
import pytest

from wakeline.grammar.source import Source
from wakeline.sources.read import Reading, conform
from wakeline.sources.sql import ROW, sql


@pytest.mark.full
@pytest.mark.parametrize("kind", ["number", "any"])
@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (["1234,5", "-0,25"], [1234.5, -0.25]),
        (["1,234.5", "12"], [1234.5, 12]),
        (["1.234,5", "1.234"], [1234.5, 1234]),
        (["1,234,567", "1,234"], [1234567, 1234]),
        (["1.234.567", "12"], [1234567, 12]),
        (["12", "980", "1,234", "5", "77"], [12, 980, 1234, 5, 77]),
        (["1 234,50", "1\u202f000,00"], [1234.5, 1000]),
        (["1'234.50", "12,34,567.5"], [1234.5, 1234567.5]),
        (["$1,234.50", "-$3.00", "$-4.10", "($5.25)", "$ (6.00)"], [1234.5, -3, -4.1, -5.25, -6]),
        (["1.234,50 €", "-3,00 €", "(7,10 €)"], [1234.5, -3, -7.1]),
        (["EUR 5.50", "6.25 EUR"], [5.5, 6.25]),
        (["kr. 5,50", "6,25 kr."], [5.5, 6.25]),
        (["-Fr. 5", "Fr. 6.25"], [-5, 6.25]),
        (["(12.00)", "3.50-", "−4.5"], [-12, -3.5, -4.5]),
        (["12.5%", "7%"], [0.125, 0.07]),
        (["1.5e-03", "2E+02", ".5"], [0.0015, 200, 0.5]),
        (["1.5", "", "NaN", "-inf"], [1.5, None, None, None]),
        (["123456789012345678", "-1"], [123456789012345678, -1]),
    ],
)
def test_numbers(column, kind, written, expected):
    result = column(written, kind)
    assert result["x"] == expected
    assert not result.warnings


def test_a_number_role_takes_more_than_inference_does(column):
    assert column(["007", "+5", "NA", "-", "1e3"], "number")["x"] == [7, 5, None, None, 1000]


@pytest.mark.parametrize(
    ("written", "delimiter", "point", "comma"),
    [
        (["1,234", "2,500"], ",", [1234, 2500], [1.234, 2.5]),
        (["1.234", "2.500"], ";", [1.234, 2.5], [1234, 2500]),
        (["1.234", "363"], "\t", [1.234, 363], [1234, 363]),
    ],
)
def test_an_ambiguous_mark_is_refused(column, refusal, written, delimiter, point, comma):
    assert "`decimal: point`" in refusal(column, written, "number", delimiter)
    assert column(written, "number", delimiter, decimal="point")["x"] == point
    assert column(written, "number", delimiter, decimal="comma")["x"] == comma
    unbound = column(written, "any", delimiter)
    assert unbound["x"] == written
    assert "stays text" in unbound.warnings


def test_another_column_settles_the_mark(read):
    assert read("n;price\n1.234;2,5\n", {"n": "number"}).rows == [(1234, 2.5)]


def test_a_mark_out_of_place_is_unreadable(column):
    result = column(["1.5"] * 30 + ["1,5"], "number")
    assert "line 32, '1,5' in 'x' is not a number" in result.warnings


def test_mixed_currencies_are_refused_in_a_role_and_pointed_out_elsewhere(column, refusal):
    assert "mixes currencies (EUR and USD)" in refusal(column, ["$1.50", "€2.50"], "number")
    assert "mixes currencies (EUR and USD)" in column(["$1.50", "€2.50"], "any").warnings
    assert not column(["€1.50", "EUR 2.50"], "number").warnings


@pytest.mark.parametrize(
    "written",
    [
        ["007", "7"],
        ["1234567890123456789", "1"],
        ["12345678901234567", "1.5"],
        ["NA", "1"],
        ["+4930123", "+4930124"],
        ["12E3", "45E1"],
        ["1.2.10", "1.3.11"],
        ["0x10", "1_000"],
        ["true", "maybe"],
        ["yes", "no"],
        ["2024-01-31", "soon"],
        ["2024-02-30", "2024-01-01"],
        ["10:30", "11:45"],
        ["May", "June"],
    ],
)
def test_inference_loses_nothing(column, written):
    assert column(written)["x"] == written


def test_inference_of_truth_and_dates(column):
    assert column(["True", "FALSE", "", "tRue"])["x"] == [True, False, None, True]
    assert column(["31/01/2024", ""])["x"] == [datetime(2024, 1, 31), None]


def test_inference_can_be_overridden(column, refusal):
    assert column(["1.10", "1.1"], types={"X": "text"})["x"] == ["1.10", "1.1"]
    assert column(["1.0", "2.0"], types={"x": "text"})["x"] == ["1.0", "2.0"]
    assert column(["007"], types={"x": "number"})["x"] == [7]
    assert column(["NA", "1"], missing="NA")["x"] == [None, 1]
    assert column(["-999", "1"], "number", missing="-999")["x"] == [None, 1]
    assert "types.xx: no column 'xx'" in refusal(column, ["1"], types={"xx": "text"})


@pytest.mark.full
def test_types_that_change_after_a_million_rows(read):
    head = "id,n,when,flag,sparse\n" + "1,2,2024-01-01 10:00:00,true,\n" * 1_000_000
    table = read(head + "007,2.5,2024-01-01 10:00:00+02:00,n/a,5\n").reading.table
    query = sql("select * from $t order by __row desc limit 2", t=table)
    assert [row[:5] for row in table.engine.rows(query)] == [
        ("007", 2.5, datetime(2024, 1, 1, 8), "n/a", 5),
        ("1", 2.0, datetime(2024, 1, 1, 10), "true", None),
    ]


@pytest.mark.parametrize("kind", ["id", "text"])
def test_labels(column, kind):
    assert column(["007", " 7 ", "", " ", "NA"], kind)["x"] == ["007", "7", None, None, "NA"]
    assert column(["17850.0", "", "12.0"], kind)["x"] == ["17850", None, "12"]
    assert column(["12"] * 1500 + ["12.0"], kind)["x"] == ["12"] * 1501
    assert column(["1.0", "1.5"], kind)["x"] == ["1.0", "1.5"]


def test_doubtful_labels_are_pointed_out(column):
    assert "lost digits" in column(["1.23457E+18"], "id").warnings
    assert "'NULL' in 'x' counts as one id" in column(["a", "NULL"], "id").warnings
    assert "'Bing' and 'bing'" in column(["Bing", "bing", "Google"], "text").warnings


def test_columns_that_were_added_later_are_typed_alike(read):
    first = read(pd.DataFrame({"note": ["a", "b"], "day": ["31.01.2024", "01.02.2024"]}))
    table = first.reading.table
    query = sql("select *, '1,5' as price, 7 as plan, true as __found from $t", t=table)
    derived = Reading(table.engine.view("derived", query, (ROW,)), first.reading.locate, {})
    kinds = {"price": "number", "plan": "text"}
    first.reading = conform(derived, kinds, ["day"], Source(timezone="Asia/Tokyo"), first.report)
    assert first.rows[1] == ("b", datetime(2024, 2, 1), 1.5, "7")
    assert first.utc[1] == "2024-01-31 15:00:00"
    assert first["__found"] == [True, True]
