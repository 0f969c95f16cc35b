"""Columns aligned with spaces."""

import pandas as pd
import pytest

PURCHASES = """\
 customer_id  date items  value
 00001 19970101  1   11.77
 00002 19970112  1   12.00
 00002 19970120 10  177.00
 00003 19970102  2   20.76
"""


@pytest.mark.parametrize("options", [{}, {"delimiter": "space"}])
@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_runs_of_spaces_separate_values(read, options, end):
    found = read(PURCHASES.replace("\n", end), {"customer_id": "id"}, ["date"], **options)
    assert found.columns == ["customer_id", "date", "items", "value"]
    assert found.rows[2] == ("00002", pd.Timestamp("1997-01-20"), 10, 177.0)
    assert found.places == ["line 2", "line 3", "line 4", "line 5"]
    assert not found.warnings


def test_fixed_columns_hold_spaces_and_gaps(read):
    text = """\
user     time              home town   amount
-------  ----------------  ---------  --------
ann      2024-03-04 09:00  New York   1,200.50
bo       2024-03-04 09:10                 3.25
cy lee   2024-03-05 10:00  Oslo       2,000.00
"""
    found = read(text, {}, ["time"])
    assert found["user"] == ["ann", "bo", "cy lee"]
    assert found["home town"] == ["New York", None, "Oslo"]
    assert found["amount"] == [1200.5, 3.25, 2000]
    assert found.utc[1] == "2024-03-04 09:10:00"


def test_a_printed_data_frame(read):
    times = pd.date_range("2024-03-01 09:00", periods=3, freq="h")
    frame = pd.DataFrame({"user": ["ann", "bo", "cy"], "time": times, "n": [1, 20, 300]})
    assert read(frame.to_string(index=False)).rows == list(frame.itertuples(index=False))


def test_quotes_and_a_file_with_no_header(read):
    found = read('ann  "New York" 1\nbo   Oslo 22\n', columns=["user", "town", "n"])
    assert found.rows == [("ann", "New York", 1), ("bo", "Oslo", 22)]


def test_a_broken_row_is_reported(read):
    found = read(PURCHASES + " 00004 19970103  1    1.00\n" * 30 + " 00005 19970103\n")
    assert "line 36, 2 values where 4 are expected" in found.warnings


def test_single_spaces_still_enclose_an_empty_value(read):
    found = read("a b c\n1  3\n4 5 6\n", delimiter="space")
    assert found.rows == [(1, None, 3), (4, 5, 6)]


@pytest.mark.parametrize(
    "text",
    [
        "full name\nAnn Lee\nBo Ray\n",
        "created at\n2024-03-01 09:00\n2024-03-01 10:00\n",
        "date and time\n1 March 2024\n2 March 2024\n",
        "title\nOne  thing\nQuite another thing 2\n",
    ],
)
def test_one_column_with_spaces_stays_one(read, text):
    assert read(text).columns == [text.partition("\n")[0]]


def test_padding_around_a_delimiter_is_no_alignment(read):
    assert read("user,  n\nann,   1\nbo,   22\n").rows == [("ann", 1), ("bo", 22)]
