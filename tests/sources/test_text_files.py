import bz2
import contextlib
import gzip
import io
import lzma
import unicodedata
import zipfile
from datetime import datetime

import pyarrow as pa
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from wakeline.grammar.errors import WakelineError

CLEAN = """user,time,place,amount
007,2024-03-15 09:30:00,Zürich,12.5
7,2024-03-16 18:00:05,NA,-3.25
1234567890123456789,2024-04-01 00:00:00,São Paulo,1200.0
"""
ROWS = [
    ("007", datetime(2024, 3, 15, 9, 30), "Zürich", 12.5),
    ("7", datetime(2024, 3, 16, 18, 0, 5), "NA", -3.25),
    ("1234567890123456789", datetime(2024, 4, 1), "São Paulo", 1200.0),
]
LINES = CLEAN.splitlines(keepends=True)


def zipped(data):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("export/log.csv", data)
    return buffer.getvalue()


FORMS = {
    "clean": CLEAN,
    **{e: CLEAN.encode(e) for e in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    **{e: CLEAN.encode(e) for e in ("cp1252", "mac-roman", "cp850")},
    "accents apart": unicodedata.normalize("NFD", CLEAN),
    "no-break space": CLEAN.replace("o P", "o\xa0P"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "mixed line ends": CLEAN.replace("\n", "\r\n", 2),
    "no last line end": CLEAN.rstrip(),
    **{f"delimiter {d!r}": CLEAN.replace(",", d) for d in ";\t|"},
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "sep line": "sep=^\n" + CLEAN.replace(",", "^"),
    "titles": 'Sales "report"\nExported on 2024-05-01, by BI\n\n' + CLEAN,
    "padded titles": "Sales,,,\nFrom,2024-03-01,,\n,,,\n" + CLEAN,
    "full title": "From,2024-03-01,to,2024-04-30\n" + CLEAN,
    "comments": "# one, two, three, four\n" + CLEAN,
    "blank rows": "\n" + CLEAN.replace("\n", "\n\n"),
    "rows of delimiters": CLEAN.replace("\n", "\n,,,\n"),
    "rows of spaces": CLEAN.replace("\n", "\n  \n"),
    "padded cells": CLEAN.replace(",", " , "),
    "all quoted": "".join('"' + s[:-1].replace(",", '","') + '"\n' for s in LINES),
    "single quotes": "".join("'" + s[:-1].replace(",", "','") + "'\n" for s in LINES),
    "trailing delimiters": CLEAN.replace("\n", ",\n"),
    "trailing delimiters in rows only": LINES[0] + "".join(LINES[1:]).replace("\n", ",\n"),
    "margin": "".join("," + line for line in LINES),
    "repeated header": "".join([*LINES[:2], LINES[0], *LINES[2:]]),
    "gzip": gzip.compress(CLEAN.encode()),
    "gzip of utf-16": gzip.compress(CLEAN.encode("utf-16")),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "zstd": pa.compress(CLEAN.encode(), "zstd", asbytes=True),
    "zip": zipped(CLEAN),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_clean_rows(read, form):
    result = read(FORMS[form], {"user": "id", "amount": "number"}, ["time"])
    assert (result.columns, result.rows) == (["user", "time", "place", "amount"], ROWS)
    guessed = form in ("cp1252", "mac-roman", "cp850")
    assert [f"read as {form}" in warning for warning in result.report.warnings] == [True] * guessed


@pytest.mark.parametrize("form", ["clean", "titles", "utf-16", "decimal commas", "blank rows"])
def test_a_preview_with_no_roles_gives_the_same(read, form):
    assert read(FORMS[form], preview=True).rows == ROWS


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("cp1251", "Москва и Санкт-Петербург"),
        ("cp932", "東京のお店とカフェ"),
        ("cp1250", "Wrocław"),
    ],
)
def test_other_code_pages_are_guessed_aloud(read, encoding, text):
    data = f"place,n\n{text},1\n".encode(encoding)
    assert read(data)["place"] == [text]
    assert encoding in read(data).warnings
    assert not read(data, encoding=encoding).warnings


def test_a_code_page_that_shows_late(read):
    result = read(("place,n\n" + "Paris,1\n" * 200_000 + "Orléans,2\n").encode("cp1252"))
    assert result["place"][-1] == "Orléans"


def test_one_damaged_byte_costs_one_row(read):
    result = read(("place,n\n" + "Zürich,1\n" * 30).encode() + b"Z\xfcrich,2\n")
    assert result["place"] == ["Zürich"] * 30
    assert "line 32, bytes that are not utf-8" in result.warnings


@pytest.mark.parametrize("end", ["\n", "\r\n"])
@pytest.mark.parametrize("tail", ["", "cut off\n"])
def test_line_numbers_are_true(read, end, tail):
    text = 'Title\n\nn,text\n1,"two\nlines, ""quoted"""\n\n2,5" nail\n,\n3,c\n' + tail
    result = read(text.replace("\n", end), max_unreadable=0.5)
    assert result["text"] == ['two\nlines, "quoted"', '5" nail', "c"]
    assert result.places == ["line 4", "line 7", "line 9"]


@pytest.mark.parametrize(("gap", "line"), [("", 3002), ("\n", 3003), ('"a\nb",0\n', 3004)])
def test_line_numbers_far_down(read, gap, line):
    result = read("id,n\n" + "a,1\n" * 1500 + gap + "a,1\n" * 1500 + "z,x\n", {"n": "number"})
    assert f"(first: line {line}, 'x' in 'n' is not a number)" in result.warnings


def test_unreadable_rows_are_counted_and_listed(read):
    rows = [f"u{i},{i}\n" for i in range(100)]
    rows[10], rows[20], rows[30], rows[40] = "u,many\n", "u,1,2\n", '"u,3\n', "u\n"
    rows[50] = "u,\n"
    result = read("user,n\n" + "".join(rows), {"n": "number"})
    assert result["n"] == [None if i == 50 else i for i in range(100) if i not in (10, 20, 30, 40)]
    assert "skipped 4 of 100 rows of log.csv that cannot be read (first: line 12" in result.warnings
    rejects = result.reading.tables["rejects"].frame()
    assert rejects.place.tolist() == ["line 12", "line 22", "line 32", "line 42"]
    assert rejects.text.tolist() == ["many", "u,1,2", '"u,3', "u"]


def test_too_many_unreadable_rows_are_an_error(read, refusal):
    text = "user,n\n" + "u,1\n" * 9 + "u\n"
    assert "cannot read 1 of 10 rows of log.csv (first: line 11" in refusal(read, text)
    assert len(read(text, max_unreadable=0.1).rows) == 9
    assert read(text, short_rows="pad").rows[-1] == ("u", None)


def test_an_unreadable_row_has_no_say_in_other_types(read):
    result = read("a,b\nkg,m\n" + "1,2\n" * 30, {"a": "number"}, header_line=1)
    assert result["b"] == [2] * 30


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('a\tb\n"Hi" she said\t1\n"open\t2\nx\t3\n', ['"Hi" she said', '"open', "x"]),
        ('a,b\n"say \\"hi\\", go",1\n"x",2\n', ['say "hi", go', "x"]),
        ('a,b\n"C:\\",1\n"x",2\n', ["C:\\", "x"]),
        ("a\nx\n\ny z\n", ["x", "y z"]),
    ],
)
def test_styles_of_quoting(read, text, expected):
    assert read(text)["a"] == expected


def test_odd_column_names(read):
    names = ["a.b", 'say "x"', "[n]", "x'); --", "rowid", "__proto__", "$table", "2024"]
    header = ",".join('"' + name.replace('"', '""') + '"' for name in names)
    result = read(f" User  ID ,{header}\n" + "u,1,2,3,4,5,6,7,8\n")
    assert [result[name] for name in ["User ID", *names]] == [["u"], *([i] for i in range(1, 9))]


def test_names_that_clash_are_told_apart(read):
    result = read(",id,ID,id_1,__row,x,x\n0,1,2,3,4,5,6\n")
    assert result.columns == ["column_1", "id_2", "ID_3", "id_1", "row_1", "x_1", "x_2"]
    assert result.rows == [tuple(range(7))]
    assert "'ID' is now 'ID_3'" in result.warnings


def test_years_that_rise_evenly_are_names(read, refusal):
    assert read("to,2008,2009\nA,5,7\nB,3,2\n").columns == ["to", "2008", "2009"]
    assert "seems to have no header" in refusal(read, "A,2009,2008\nB,5,7\nC,3,2\n")


def test_a_missing_header_is_not_mistaken_for_one(read, refusal):
    text = "".join(LINES[1:])
    assert "seems to have no header" in refusal(read, text)
    assert read(text, columns=["user", "time", "place", "amount"]).rows == ROWS
    assert read(text, header_line=0).columns[0] == "column_1"
    assert "`columns` has 1 name" in refusal(read, text, columns=["a"])


def test_a_table_of_words_keeps_its_first_row_as_header(read):
    assert read("from,to\n\nA,B\nB,C\n").columns == ["from", "to"]
    assert read("Routes\nfrom,to\nA,B\nB,C\n").columns == ["from", "to"]
    assert read("from,to,n\nA,B,\nB,C,NA\nC,A,1\nC,B,2\n")["from"] == ["A", "B", "C", "C"]
    assert read("from,to,n\n\nA,B,NA\n\nC,A,1\n\nC,B,2\n")["from"] == ["A", "C", "C"]
    assert read("place,2023,2024\nA,x,y\nB,x,y\n").columns == ["place", "2023", "2024"]


def test_guesses_are_told_and_can_be_overridden(read):
    guesses = read(FORMS["titles"].replace(",", ";")).guesses
    assert "semicolon (`delimiter`)" in guesses
    assert "the header is line 4, below 2 title rows (`header-line`)" in guesses
    assert read("a b\nc d\n1 2\n", delimiter="space", header_line=2).columns == ["c", "d"]
    assert read('a,b\n"x,y"\n', quote="none").rows == [('"x', 'y"')]


def test_a_row_of_totals_is_left_out(read):
    result = read("from,to,n\nA,B,1\nB,C,2\nTotal,,3\n")
    assert result["n"] == [1, 2]
    assert "row of totals in log.csv (line 4)" in result.warnings
    assert read("brand,n\nShell,1\nTotal,2\n")["n"] == [1, 2]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("\ufeff \n\n", "is empty"),
        (",,\n,,\n", "is empty"),
        ("a,b\n", "has no rows"),
        (bytes(range(256)) * 9, "not a table"),
        ("<!DOCTYPE html>\n<html>", "web page"),
        (gzip.compress(CLEAN.encode() * 99)[:-20], "cut off"),
        (b"PAR1\x15\x00broken", "not a whole Parquet file"),
        (b"\xd0\xcf\x11\xe0broken", "not a workbook"),
        (b"PK\x03\x04broken", "damaged"),
        (",".join(f"c{i}" for i in range(5001)), "limit is 5,000"),
    ],
    ids=lambda value: value if isinstance(value, str) and 0 < len(value) < 30 else "content",
)
def test_what_is_no_table_is_refused(read, refusal, content, message):
    assert message in refusal(read, content)


PIECES = [*'a1,,;\t"\n\n\r \0é{}[]:\\', "2024-01-31", "03/04/24", "1,5", "sep=", "10:30", '"a":']


@pytest.mark.full
@settings(
    max_examples=150, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck)
)
@given(
    st.lists(st.sampled_from(PIECES), max_size=40).map("".join).map(str.encode) | st.binary(),
    st.sampled_from([b"", b"a,b\n", b'{"a":', b"\xff\xfe"]),
    st.sampled_from(["log.csv", "log.json"]),
)
def test_garbage_never_ends_in_a_traceback(read, content, start, name):
    with contextlib.suppress(WakelineError):
        result = read(start + content, name=name)
        assert len(result.places) == len(result.rows) > 0
        assert "line 0" not in result.places
