"""Objects, lists of keys and values, and lists of one item: alike in JSON, Parquet and frames."""

import json

import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from wakeline.sources.formats import parquet, records


def param(key, text=None, whole=None, fraction=None):
    held = {"string_value": text, "int_value": whole, "double_value": fraction}
    return {"key": key, "value": held}


EVENTS = [
    {
        "actor": {"id": "ann", "device": {"os": "mac"}},
        "params": [
            param("plan", "free"),
            param("visit", whole=1234567890123456),
            param("paid", "12,5"),
        ],
        "labels": [{"name": "team", "value": "red"}],
        "shop": ["Moss"],
        "items": [{"sku": "a", "price": 1.125}],
    },
    {
        "actor": None,
        "params": [param("paid", fraction=1.125), param("plan", "pro")],
        "labels": [],
        "shop": [],
        "items": None,
    },
]


@pytest.fixture(params=["JSON by Python", "JSON by DuckDB", "Parquet", "pandas", "Polars"])
def nested(request, read, monkeypatch, tmp_path):
    monkeypatch.setattr(records, "_LARGE", 0 if "DuckDB" in request.param else 10**9)

    def nested(rows, kinds=None):
        if "JSON" in request.param:
            return read("".join(json.dumps(row) + "\n" for row in rows), kinds, name="a.jsonl")
        table = pa.Table.from_pylist(rows)
        pq.write_table(table, tmp_path / "a.parquet")
        frame = {"pandas": pd.DataFrame(rows), "Polars": pl.from_arrow(table)}.get(request.param)
        return read(frame, kinds, path=tmp_path / "a.parquet")

    return nested


@pytest.mark.full
def test_nested_values_are_columns(nested):
    kinds = {"actor.id": "id", "params.plan": "text", "shop": "id", "items.price": "number"}
    found = nested(EVENTS, {**kinds, "params.paid": "number"})
    assert found["actor.id"] == ["ann", None]
    assert found["actor.device.os"] == ["mac", None]
    assert found["params.plan"] == ["free", "pro"]
    assert found["params.visit"] == [1234567890123456, None]
    assert found["params.paid"] == [12.5, 1.125]
    assert found["labels.team"] == ["red", None]
    assert found["shop"] == ["Moss", None]
    assert found["items.price"] == [1.125, None]
    assert not found.warnings


def test_a_longer_list_in_a_role_is_pointed_out(nested):
    plain = [{**row, "params": row["params"][1:2]} for row in EVENTS]
    rows = [*plain, {**plain[0], "items": [{"sku": "b", "price": 1}, {"sku": "c", "price": 2}]}]
    found = nested(rows, {"items.sku": "text", "shop": "text"})
    assert found["items.sku"][:2] == ["a", None]
    assert found["items.sku"][2].replace('"', "").replace(" ", "") == "[b,c]"
    assert (found["params.plan"], found["shop"]) == ([None, "pro", None], ["Moss", None, "Moss"])
    assert "`- unnest: items.sku`" in found.warnings


def test_a_map(read, tmp_path):
    tags = pa.array([[("plan", "free")], [], None], pa.map_(pa.string(), pa.string()))
    pq.write_table(pa.table({"tags": tags}), tmp_path / "a.parquet")
    assert read(path=tmp_path / "a.parquet")["tags.plan"] == ["free", None, None]


def test_keys_outside_a_large_files_sample_can_be_named(read, tmp_path, monkeypatch):
    monkeypatch.setattr(parquet, "_SAMPLE_ROWS", 10)
    rows = [{"params": [param("n", whole=1)]}] * 20 + [{"params": [param("plan", "pro")]}]
    pq.write_table(pa.Table.from_pylist(rows), tmp_path / "a.parquet")
    found = read(path=tmp_path / "a.parquet", columns=["params.plan"])
    assert (found["params.n"][0], found["params.plan"][-1]) == (1, "pro")
    assert "`columns` adds others" in found.guesses


@pytest.mark.parametrize("large", [0, 10**9], ids=["by DuckDB", "by Python"])
def test_a_key_that_first_appears_late(read, monkeypatch, large):
    monkeypatch.setattr(records, "_LARGE", large)
    monkeypatch.setattr(records, "_HEAD", 5)
    late = [{"a": 2, "b": {"c": 3}}, {"p": [param("x", "1")]}, {"p": [param("plan", "pro")]}]
    found = read("".join(json.dumps(row) + "\n" for row in [{"a": 1}] * 20 + late), name="a.jsonl")
    assert found.columns == ["a", "b.c", "p", "p.plan", "p.x"]
    assert (found["b.c"][20], found["p.plan"][22]) == (3, "pro")


def test_keys_that_are_data_do_not_stop_the_read(read, monkeypatch):
    monkeypatch.setattr(records, "_HEAD", 1)
    monkeypatch.setattr("wakeline.sources.formats.nested.MAX_INNER", 3)
    found = read("".join(json.dumps({"a": 1, f"k{n}": 1}) + "\n" for n in range(9)), name="a.jsonl")
    assert found.columns == ["a", "k0", "k1", "k2", "k3"]
    assert "left out the keys 'k4'" in found.warnings


@pytest.mark.parametrize("ending", ["jsonl", "parquet"])
def test_files_may_have_different_inner_keys(read, tmp_path, ending):
    for name, key in {"a": "plan", "b": "coupon"}.items():
        row = {"user": name, "params": [param(key, "x")], "about": {key: 1}}
        if ending == "jsonl":
            (tmp_path / f"{name}.jsonl").write_text((json.dumps(row) + "\n") * 2)
        else:
            pq.write_table(pa.Table.from_pylist([row] * 2), tmp_path / f"{name}.parquet")
    found = read(None, {"params.plan": "text"}, path=tmp_path)
    assert (found["params.plan"][1:3], found["params.coupon"][1:3]) == (["x", None], [None, "x"])
    assert found["about.coupon"][1:3] == [None, 1]


def test_a_json_file_of_another_kind_is_refused(read, refusal, tmp_path):
    (tmp_path / "a.json").write_text('[{"user": 1, "time": 2}]')
    (tmp_path / "manifest.json").write_text('[{"files": 1, "time": 2}]')
    assert "but manifest.json has not" in refusal(read, path=tmp_path)
