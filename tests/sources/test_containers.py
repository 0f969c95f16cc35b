"""Zips, XES logs, and exports whose headers are missing or span several rows."""

import gzip
import json
import zipfile
from datetime import datetime

import openpyxl
import pytest

import wakeline
from tests.river.conftest import transformed
from wakeline.sources.formats import snowplow


def zipped(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def test_a_zip_reads_as_its_files_would(read, tmp_path):
    members = {
        f"app/day={day}/{day}#0.json.gz": gzip.compress(json.dumps({"n": day}).encode())
        for day in (10, 2)
    }
    path = zipped(tmp_path / "export.zip", members | {"README.md": "Hello", "__MACOSX/._a": "x"})
    found = read(path=path)
    assert found.rows == [(2, 2), (10, 10)]
    assert found.places[1] == "day=10/10#0.json.gz row 1"
    assert "left out 'README.md'" in found.guesses
    assert read(path=path / "app/day=10/*.gz")["n"] == [10]


def test_a_glob_of_zips(read, tmp_path):
    zipped(tmp_path / "1.zip", {"a.csv": "n\n1\n", "b.csv": "n\n2\n"})
    zipped(tmp_path / "2.zip", {"a.csv": "n\n3\n"})
    assert read(path=tmp_path / "*.zip")["n"] == [1, 2, 3]


def test_a_zip_stays_in_its_folder(read, tmp_path):
    path = zipped(tmp_path / "a.zip", {f"../../..{tmp_path}/b.csv": "n\n1\n", "/c.csv": "n\n2\n"})
    assert sorted(read(path=path)["n"]) == [1, 2]
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_zip_has_a_limit_that_counts_inner_compression(read, refusal, tmp_path, pack):
    path = zipped(tmp_path / "a.zip", dict.fromkeys("ab", pack(b"n\n" + b"1\n" * 3000)))
    assert "raise `max-unpacked`" in refusal(read, path=path, max_unpacked=10_000)
    assert len(read(path=path, max_unpacked=13_000).rows) == 6000


XES = """<?xml version="1.0" encoding="UTF-8"?>
<log xes.version="1.0" xmlns="http://www.xes-standard.org/">
<global scope="event"><string key="concept:name" value="__INVALID__"/></global>
<trace><string key="concept:name" value="007"/>
<event><string key="concept:name" value="Open &amp; read"/><float key="cost" value="1.250"/>
<date key="time:timestamp" value="2024-01-01T10:00:00.000+01:00"/>
<list key="tags"><values><string key="t" value="a"/><string key="t" value="b"/></values></list>
</event>
<event><string key="concept:name" value="Close"><string key="by" value="Ann"/></string>
<date key="time:timestamp" value="2024-01-01T11:00:00.000+01:00"/></event>
<int key="size" value="3"/></trace>
<trace><event><string key="concept:name" value="Close"/>
<date key="time:timestamp" value="2024-01-01T11:01:00.000+01:00"/></event></trace>
</log>"""


def test_xes_gives_a_row_for_each_event(read):
    found = read(gzip.compress(XES.encode()), {}, ["time:timestamp"], name="download")
    assert found["case:concept:name"] == ["007", "007", "trace 2"]
    assert found["concept:name"] == ["Open & read", "Close", "Close"]
    assert found["time:timestamp"][0] == datetime(2024, 1, 1, 9)
    assert (found["case:size"], found["cost"]) == ([3, 3, None], [1.25, None, None])
    assert (found["tags"][0], found["concept:name.by"][1]) == ('["a", "b"]', "Ann")
    assert found.places == ["line 5", "line 9", "line 12"]


@pytest.mark.full
def test_xes_binds_its_own_roles(tmp_path):
    (tmp_path / "a.xes").write_text(XES)
    chart = wakeline.compile({"extends": "ways-in", "data": tmp_path / "a.xes"})
    assert chart.table("events")["case:concept:name"].nunique() == 2


def test_xes_expands_no_entity_and_has_a_limit(read, refusal):
    declared = XES.replace("<log ", '<!DOCTYPE log [<!ENTITY a "b">]><log ').replace("&amp;", "&a;")
    assert "DOCTYPE" in refusal(read, declared)
    assert "line 6" in refusal(read, XES[:330])
    assert "`max-unpacked`" in refusal(read, XES, max_unpacked=100)


def test_snowplow_events_get_their_names(read):
    cells = [""] * 131
    cells[3], cells[6] = "2025-03-03 03:52:59.120", "c5fe23cf-0223-6ca9-0c39-94b4e3608cac"
    cells[15], cells[35], cells[52] = "ann", "/cart", '{"schema":"a","data":[]}'
    found = read(("\t".join(cells) + "\n") * 2)
    assert len(snowplow.COLUMNS) == 131
    assert (found["domain_userid"], found["page_urlpath"]) == (["ann"] * 2, ["/cart"] * 2)


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_a_cover_sheet_is_passed_over(read, tmp_path):
    about = [["Item", "Note"], ["Owner", "Alder team"], ["Status", "Draft"]]
    orders = [["customer", "day"], *[["c1", "2024-01-01"]] * 40]
    assert len(read(path=workbook(tmp_path / "a.xlsx", About=about, Orders=orders)).rows) == 40
    small = workbook(tmp_path / "b.xlsx", Few=orders[:3], Orders=orders)
    assert len(read(path=small).rows) == 2


@pytest.mark.parametrize("form", ["xlsx", "csv"])
def test_a_matrix_under_several_heading_rows(read, tmp_path, form):
    heading = [
        ["Lives in", "Moved from", "", "Lives in", "Moved from", ""],
        ["", "Ohio", "", "", "Utah", ""],
        ["", "Estimate", "MOE", "", "Estimate", "MOE"],
    ]
    rows = [["Table 1", *[""] * 5], *heading, ["Ohio", "N/A", "N/A", "Ohio", 40, 4]]
    rows += [*heading, ["Utah", 70, 7, "Utah", "N/A", "N/A"]]
    path = workbook(tmp_path / "a.xlsx", Table=rows) if form == "xlsx" else tmp_path / "a.csv"
    if form == "csv":
        path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    frame = read(path=path, header_line=2, header_rows=3).reading.table.frame()
    fold = {"matching": "Moved from * Estimate", "key": "from", "value": "count"}
    moves = transformed(frame, {"fold": fold}).events.frame()
    found = moves[["from", "Lives in", "count"]].values.tolist()
    assert found == [["Utah", "Ohio", 40], ["Ohio", "Utah", 70]]


def test_times_with_dots_and_serial_dates(column):
    found = column(["13-01-2024 14.35", "02-01-2024 7.05.09"], "time")["x"]
    assert found == [datetime(2024, 1, 13, 14, 35), datetime(2024, 1, 2, 7, 5, 9)]
    assert column(["45293.3972222222"], "time")["x"] == [datetime(2024, 1, 2, 9, 32)]


def test_rounded_ids_get_a_caveat(column):
    (caveat,) = column(["5.27274E+18", "1.21951E+18"], "id").report.caveats
    assert "rounded" in caveat.text


@pytest.mark.parametrize("mark", ";\t")
def test_a_file_does_not_take_its_decimal_mark_from_another(read, refusal, tmp_path, mark):
    (tmp_path / "a.csv").write_text("seller,amount\nFen,7.25\n")
    (tmp_path / "b.csv").write_text("seller;amount\nFen;640\nFen;2.400\n".replace(";", mark))
    for path in (tmp_path / "b.csv", tmp_path):
        assert "two ways" in refusal(read, None, {"amount": "number"}, path=path)
