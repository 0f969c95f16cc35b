"""Delta and Iceberg tables, and files in the three clouds' emulators."""

import gzip
import json
import os

import httpx
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from deltalake import DeltaTable, write_deltalake
from pyiceberg.catalog.memory import InMemoryCatalog
from pyiceberg.io.pyarrow import PyArrowFileIO
from pyiceberg.types import StringType

from tests.sources import servers
from wakeline import pipeline
from wakeline.cache.identity import Inputs
from wakeline.grammar.options import validate
from wakeline.grammar.source import Source
from wakeline.sources.remote import cloud, lakes

FIRST = pa.table({"user": ["ann", "bob", "cy"], "plan": ["free", "free", "pro"], "n": [1, 2, 3]})


def cache_key(location):
    inputs = Inputs({})
    return inputs.digest(validate(Source, {"path": location})), inputs.remote


def test_delta_gives_its_current_rows(read, tmp_path):
    write_deltalake(tmp_path, FIRST, partition_by=["plan"])
    before = cache_key(tmp_path)
    DeltaTable(tmp_path).delete("plan = 'pro'")  # this writes no file of data
    assert cache_key(tmp_path) != before
    DeltaTable(tmp_path).update({"n": "20"}, predicate="\"user\" = 'bob'")
    added = pa.table({"user": ["di"], "plan": ["a b"], "n": [4], "shop": [{"city": "Moss"}]})
    write_deltalake(tmp_path, added, mode="append", schema_mode="merge")
    found = read(path=tmp_path)
    rows = zip(found["user"], found["plan"], found["n"], found["shop.city"], strict=True)
    assert sorted(rows) == [
        ("ann", "free", 1, None),
        ("bob", "free", 20, None),
        ("di", "a b", 4, "Moss"),
    ]


def iceberg(location, **properties):
    catalog = InMemoryCatalog("test", warehouse=location, **properties)
    catalog.create_namespace("shop")
    table = catalog.create_table("shop.events", FIRST.schema, location)
    table.append(FIRST)
    return table


def test_iceberg_gives_its_current_rows(read, tmp_path):
    table = iceberg(tmp_path.as_uri())
    before, old = cache_key(tmp_path), table.metadata_location.removeprefix("file://")
    table.delete("n = 2")
    with table.update_schema() as change:
        change.rename_column("plan", "tier").add_column("city", StringType())
    found = read(path=tmp_path)
    assert found.columns == ["user", "tier", "n", "city"]
    assert found.rows == [("ann", "free", 1, None), ("cy", "pro", 3, None)]
    assert cache_key(tmp_path) != before
    assert len(read(path=old).rows) == 3


def test_a_tables_files_are_never_read_as_parquet(read, refusal, tmp_path, monkeypatch):
    write_deltalake(tmp_path / "a/events", FIRST)
    iceberg((tmp_path / "b/events").as_uri())
    for path in ("a", "a/events/*.parquet", "b/events/data"):
        assert "may hold deleted rows" in refusal(read, path=tmp_path / path)
    monkeypatch.setattr(lakes, "find_spec", lambda name: None)
    assert 'deltalake: pip install ".[delta]"' in refusal(read, path=tmp_path / "a/events")
    assert 'pyiceberg: pip install ".[iceberg]"' in refusal(read, path=tmp_path / "b/events")


def test_a_feature_that_cannot_be_read_is_named(read, refusal, tmp_path):
    write_deltalake(tmp_path, FIRST)
    protocol = {"minReaderVersion": 3, "minWriterVersion": 7}
    protocol |= dict.fromkeys(["readerFeatures", "writerFeatures"], ("futureFeature",))
    (tmp_path / f"_delta_log/{1:020}.json").write_text(json.dumps({"protocol": protocol}))
    assert "futureFeature" in refusal(read, path=tmp_path)


@pytest.fixture(scope="module")
def bucket(request):
    """The address of an empty bucket, and a function that puts a file in it."""
    scheme = request.param
    with servers.cloud(scheme) as endpoint:
        system, _ = cloud.locate(f"{scheme}://shop")
        if scheme == "s3":
            httpx.put(f"{endpoint}/shop", trust_env=False).raise_for_status()
        elif scheme == "az":
            system.create_dir("shop")

        def put(name, content):
            if scheme == "gs":
                query = {"uploadType": "media", "name": name}
                address = f"{endpoint}/upload/storage/v1/b/shop/o"
                headers = {"Content-Type": "application/octet-stream"}
                httpx.post(address, params=query, content=content, headers=headers, trust_env=False)
            else:
                with system.open_output_stream(f"shop/{name}", None) as file:
                    file.write(content)

        yield f"{scheme}://shop", put


def on(*schemes):
    params = [pytest.param(s, marks=pytest.mark.servers) for s in schemes]
    return pytest.mark.parametrize("bucket", params, indirect=True)


def parquet(table):
    pq.write_table(table, sink := pa.BufferOutputStream())
    return sink.getvalue().to_pybytes()


def events(location, condition):
    """The rows that a chart of plans is given, and what was asked of the source."""
    aggregate = {"name": "t", "by": "plan", "measures": {"rows": {"count": True}}}
    steps = [{"filter": condition}, {"aggregate": aggregate}]
    spec = {"data": location, "transforms": steps, "mark": {"type": "numbers", "table": "t"}}
    job = pipeline.Job(spec, lean=True, cache=False)
    data = pipeline.read(pipeline.validate(pipeline.load(job), job))
    asked = [
        s.query.name for s in data.engine.statements if s.purpose.startswith(("fetched", "sent"))
    ]
    return data.events.frame(), asked[-1]


@on("s3", "gs", "az")
def test_globs_partitions_and_columns(bucket, read, refusal):
    url, put = bucket
    for day in range(1, 5):
        table = FIRST.append_column("payload", [["x"] * 3])
        put(f"events/day=2024-03-0{day}/part.parquet", parquet(table) if day != 2 else b"broken")
        put(f"text/month={day}/a.csv.gz", gzip.compress(f"plan,n\nfree,{day}\n".encode()))
        put(f"json/{day}.jsonl", b'{"a": 1}\n{"a": 2, "b": {"c": %d}}\n' % day)
    put("events/_SUCCESS", b"done")
    rows, asked = events(f"{url}/events", "day >= '2024-03-03' and plan = 'pro'")
    assert rows["day"].tolist() == ["2024-03-03"] * 3 + ["2024-03-04"] * 3
    assert "payload" not in rows and "2 of 4 files" in asked
    assert events(f"{url}/text/**/*.gz", "month > 3")[0]["month"].tolist() == [4]
    assert read(path=f"{url}/text/month=[12]/*.gz")["n"] == [1, 2]
    assert read(path=f"{url}/json/?.jsonl")["b.c"][1::2] == [1, 2, 3, 4]
    assert read(path=f"{url}/events/day=2024-03-01/part.parquet")["n"] == [1, 2, 3]
    assert "no file matches" in refusal(read, path=f"{url}/nothing/*.csv")
    assert cache_key(f"{url}/events")[1]


@on("s3", "az")
def test_delta_in_a_cloud(bucket, read, refusal):
    url = f"{bucket[0]}/delta"
    options = cloud.delta_options(url)
    write_deltalake(url, FIRST, storage_options=options, partition_by=["plan"])
    before = cache_key(url)
    assert before == cache_key(url) and not before[1]
    DeltaTable(url, storage_options=options).delete("n = 1")
    assert sorted(read(path=url)["n"]) == [2, 3]
    assert events(url, "plan = 'pro'")[0]["plan"].tolist() == ["pro"]
    assert cache_key(url) != before
    assert "may hold deleted rows" in refusal(read, path=f"{url}/**/*.parquet")


@on("s3")
def test_iceberg_in_a_cloud(bucket, read, monkeypatch):
    url = f"{bucket[0]}/iceberg"
    assert os.environ["AWS_ENDPOINT_URL"].startswith("http://127.0.0.1")
    # Left to itself, the writer would ask Amazon for the bucket's region.
    monkeypatch.setattr(PyArrowFileIO, "_initialize_fs", lambda _, *at: cloud.filesystem(*at))
    iceberg(url, **{"py-io-impl": "pyiceberg.io.pyarrow.PyArrowFileIO"}).delete("n = 1")
    assert read(path=url)["n"] == [2, 3]
