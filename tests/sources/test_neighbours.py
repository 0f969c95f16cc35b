"""A value's meaning does not depend on the files or the cells beside it."""

import json
import tempfile
from datetime import UTC, datetime, timedelta
from pathlib import Path

import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from wakeline import WakelineError
from wakeline.sources.formats import records

KINDS = {"user": "id", "amount": "number"}
quick = settings(
    max_examples=8, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck)
)

# Days after the 12th, and cents, so that each file settles its own order and mark.
rows = st.lists(
    st.tuples(
        st.integers(1, 99),
        st.datetimes(datetime(2024, 3, 13), datetime(2024, 3, 28)).map(
            lambda time: time.replace(microsecond=0)
        ),
        st.integers(1, 500_000).map(lambda cents: cents / 100),
    ),
    min_size=1,
    max_size=3,
)
TEXT_IDS = [str, "{}.0".format, "{:04}".format, "u{}".format]
TEXT_TIMES = [
    str,
    "{:%Y-%m-%dT%H:%M:%SZ}".format,
    "{:%d/%m/%Y %H:%M:%S}".format,
    "{:%m/%d/%Y %H:%M:%S}".format,
    lambda time: str(int(time.replace(tzinfo=UTC).timestamp())),
    lambda time: str(int(time.replace(tzinfo=UTC).timestamp()) * 1000),
]
TEXT_AMOUNTS = [
    "{:.2f}".format,
    "{:,.2f}".format,
    lambda n: f"{n:.2f}".replace(".", ","),
    lambda n: f"{n:,.2f}".translate(str.maketrans(",.", ".,")),
]
TYPED_IDS = [int, float, lambda n: 1234567890123456700 + n, str]
TYPED_TIMES = [lambda time: time, lambda time: time.replace(tzinfo=UTC), *TEXT_TIMES[2:4]]
TYPED_AMOUNTS = [float, round, *TEXT_AMOUNTS[1:]]


def files(*writers):
    return st.lists(st.tuples(rows, *map(st.sampled_from, writers)), min_size=2, max_size=3)


def meanings(found):
    return list(
        zip(map(str, found["user"]), found["time"], found.utc, found["amount"], strict=True)
    )


def assert_each_reads_as_alone(read, parts, save):
    with tempfile.TemporaryDirectory() as folder:
        for index, (values, *writers) in enumerate(parts):
            written = [[write(v) for write, v in zip(writers, row, strict=True)] for row in values]
            save(
                pd.DataFrame(written, columns=["user", "time", "amount"]), Path(folder, f"{index}")
            )

        def meaning(path):
            found = meanings(read(None, KINDS, ["time"], path=path, timezone="Asia/Tokyo"))
            return sorted(found)

        alone = [row for path in Path(folder).iterdir() for row in meaning(path)]
        assert len(alone) == sum(len(values) for values, *_ in parts)
        assert meaning(folder) == sorted(alone)


@pytest.mark.full
@quick
@given(files(TEXT_IDS, TEXT_TIMES, TEXT_AMOUNTS), st.sampled_from(["csv", "jsonl"]))
def test_each_text_file_reads_as_it_would_alone(read, parts, form):
    def save(frame, path):
        lines = frame.to_json(orient="records", lines=True)
        path.write_text(frame.to_csv(index=False) if form == "csv" else lines)

    assert_each_reads_as_alone(read, parts, save)


@pytest.mark.full
@quick
@given(files(TYPED_IDS, TYPED_TIMES, TYPED_AMOUNTS))
def test_each_parquet_file_reads_as_it_would_alone(read, parts):
    assert_each_reads_as_alone(read, parts, pd.DataFrame.to_parquet)


def save_workbook(path, cells):
    book = openpyxl.Workbook()
    for row in cells:
        book.active.append(row)
    book.save(path)


@pytest.mark.full
@quick
@given(
    st.lists(st.integers(-9999, 9999).map(lambda n: n / 1000), min_size=1, max_size=4),
    st.lists(st.sampled_from([("12,5", 12.5), ("1.234,50", 1234.5), ("7", 7)]), max_size=5),
    st.sampled_from([{}, {"decimal": "comma"}]),
)
def test_a_native_number_is_never_parsed_as_text(
    read, tmp_path, monkeypatch, natives, texts, options
):
    cells, expected = natives + [t for t, _ in texts], natives + [value for _, value in texts]
    lines = "".join(json.dumps({"n": 1, "x": cell}) + "\n" for cell in cells)
    save_workbook(tmp_path / "a.xlsx", [["n", "x"], *([1, cell] for cell in cells)])
    for large in (0, 10**9):
        monkeypatch.setattr(records, "_LARGE", large)
        assert read(lines, {"x": "number"}, name="a.jsonl", **options)["x"] == expected
    assert read(path=tmp_path / "a.xlsx", **options)["x"] == expected
    assert read(pd.DataFrame({"x": cells}), {"x": "number"}, **options)["x"] == expected


NUMBERS = ["1,234", "1.234", "12", "980", "2,5", "2.5", "1.234,50", "$1,200.50", "007"]


@pytest.mark.full
@quick
@given(st.lists(st.tuples(*[st.sampled_from(NUMBERS)] * 2), min_size=1, max_size=5))
def test_text_numbers_in_a_workbook_read_as_in_csv(read, tmp_path, cells):
    save_workbook(tmp_path / "a.xlsx", [["x", "y"], *cells])
    pd.DataFrame(cells, columns=["x", "y"]).to_csv(tmp_path / "a.csv", index=False)

    def outcome(name):
        try:
            return read(None, {"x": "number"}, path=tmp_path / name, max_unreadable=1).rows
        except WakelineError as error:
            return error.faults[0].at

    assert outcome("a.xlsx") == outcome("a.csv")


def test_a_doubtful_number_is_settled_by_its_own_file_alone(read, refusal, tmp_path):
    (tmp_path / "a.csv").write_text("x;y\n1.234;2,5\n")
    (tmp_path / "b.csv").write_text("x,y\n1.234,2.5\n")
    assert read(None, {"x": "number"}, path=tmp_path).rows == [(1234, 2.5), (1.234, 2.5)]
    (tmp_path / "c.csv").write_text("x;y\n1.234;2\n")
    assert "two ways" in refusal(read, None, {"x": "number"}, path=tmp_path)
    assert "two ways" in refusal(read, None, {"x": "number"}, path=tmp_path / "[ac].csv")


def test_a_doubtful_date_takes_the_order_on_which_the_others_agree(read, refusal, tmp_path):
    for name, day in {"a": "03/04/2024", "b": "13/04/2024", "c": "1710513000"}.items():
        (tmp_path / f"{name}.csv").write_text(f"n,t\n1,{day}\n")
    assert read(None, {}, ["t"], path=tmp_path)["t"][0] == datetime(2024, 4, 3)
    (tmp_path / "d.csv").write_text("n,t\n1,04/13/2024\n")
    assert "`date-order" in refusal(read, None, {}, ["t"], path=tmp_path)
    assert (
        "Each is read in its own order" in read(None, {}, ["t"], path=tmp_path / "[bd]*").warnings
    )


def test_each_file_passes_through_a_repeated_hour_by_itself(read, tmp_path):
    for name in "ab":
        (tmp_path / f"{name}.csv").write_text(
            f"u,t\n{name},2024-10-27 02:40\n{name},2024-10-27 02:10\n"
        )
    found = read(None, {}, ["t"], path=tmp_path, timezone="Europe/Berlin")
    assert found.utc == ["2024-10-27 00:40:00", "2024-10-27 01:10:00"] * 2


def test_parquet_siblings_of_other_types(read, tmp_path):
    evening, ids = datetime(2024, 3, 3, 20), [1234567890123456781, 1234567890123456782]
    first = {"user": ids, "time": [evening] * 2, "order": ids, "note": [None, None]}
    later = evening.replace(tzinfo=UTC) + timedelta(days=1)
    pq.write_table(pa.table(first), tmp_path / "m1.parquet")
    other = {"user": [17.0], "time": [later], "order": [5.0], "note": [evening]}
    pq.write_table(pa.table(other), tmp_path / "m2.parquet")
    found = read(None, {"user": "id"}, ["time"], path=tmp_path, timezone="Asia/Tokyo")
    assert found["user"] == [*ids, 17]
    assert found["time"] == [evening, evening, datetime(2024, 3, 5, 5)]
    assert found["order"] == [*map(str, ids), "5"]
    assert found["note"] == [None, None, evening]
    assert found.places[2] == "m2.parquet row 1"


@pytest.mark.parametrize("ending", ["csv", "jsonl", "xlsx", "parquet", "log"])
def test_partition_folders_for_every_format(read, tmp_path, ending):
    frame = pd.DataFrame({"user": ["ann"], "n": [1]})
    line = '1.2.3.4 - - [15/Mar/2024:14:30:00 +0000] "GET / HTTP/1.1" 200 5\n'
    for value in ("Alder%20Co", "Rowan", "__HIVE_DEFAULT_PARTITION__"):
        path = tmp_path / "site=a" / f"provider={value}" / f"p.{ending}"
        path.parent.mkdir(parents=True)
        if ending == "xlsx":
            save_workbook(path, [list(frame), ["ann", 1]])
        elif ending == "parquet":
            frame.to_parquet(path)
        else:
            lines = frame.to_json(orient="records", lines=True)
            path.write_text({"csv": frame.to_csv(index=False), "jsonl": lines, "log": line}[ending])
    found = read(None, {"provider": "text"}, path=tmp_path)
    assert found["provider"] == ["Alder Co", "Rowan", None]
    assert found["site"] == ["a"] * 3
