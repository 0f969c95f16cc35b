import io
import json
import os
import re
import subprocess
import sys
import time

import jsonschema
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import yaml

import wakeline
from tests.language.conftest import EVENTS, FLOW, HEAD
from tests.support import HOSTILE, ROOT, shared
from wakeline.cli import console
from wakeline.schema import schema_text


def test_help_imports_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "wakeline", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip().split(".")[0] for line in result.stderr.splitlines()}
    assert "compile" in result.stdout
    assert "click" in imported
    assert not imported & {"pandas", "numpy", "duckdb", "pydantic", "sqlglot", "yaml", "pyarrow"}


@pytest.mark.full
def test_the_machines_zone_and_locale_change_nothing(write):
    command = [
        sys.executable,
        "-m",
        "wakeline",
        "compile",
        write(HEAD + FLOW + "title: Fidélité\n"),
    ]
    machines = [
        {"TZ": "Pacific/Kiritimati", "LC_ALL": "C", "PYTHONUTF8": "0"},
        {"TZ": "Etc/GMT+12"},
    ]
    first, second = (subprocess.check_output(command, env=os.environ | own) for own in machines)
    assert first == second
    assert json.loads(first)["title"]["text"] == "Fidélité"


def test_a_failed_compile_exits_2_and_keeps_the_earlier_output(write, run, tmp_path):
    assert run("compile", write(HEAD + FLOW), "-o", "a.vg.json", "-o", "a.vl.json").exit_code == 0
    before = {path: path.read_bytes() for path in tmp_path.glob("a.*")}
    failed = run("compile", "spec.yaml", "--set", "mark.providers=x", "-o", "a.vg.json")
    assert (failed.exit_code, failed.stdout) == (2, "")
    assert "cannot tell the format" in run("compile", "spec.yaml", "-o", "a.json").stderr
    assert {path: path.read_bytes() for path in tmp_path.glob("*a.*")} == before


def test_data_replaces_the_location_only(write, run):
    write(EVENTS.replace(":00,", ":00Z,").replace(":10,", ":10Z,"), "other.csv")
    spec = write(HEAD.replace("events.csv", "{sample: plans, timezone: Asia/Tokyo}") + FLOW)
    assert (
        "007,007#1,2024-01-01T19:00:00"
        in run("table", spec, "sessions", "--data", "other.csv").stdout
    )


@pytest.mark.full
def test_table_writes_every_format(write, run):
    spec = write(HEAD + FLOW)
    expected = wakeline.compile(spec).table("branches")
    for name in ("t.csv", "t.parquet", "t.xlsx"):
        assert run("table", spec, "branches", "-o", name).exit_code == 0
    text = {"dtype": {"provider": str}}
    printed = pd.read_csv(io.StringIO(run("table", spec, "branches").stdout), **text)
    for table in (
        printed,
        pd.read_csv("t.csv", **text),
        pd.read_parquet("t.parquet"),
        pd.read_excel("t.xlsx", engine="openpyxl", **text),
    ):
        assert table.fillna(-1).to_numpy().tolist() == expected.fillna(-1).to_numpy().tolist()
    assert "Did you mean 'layers'" in run("table", spec, "layer").stderr


def test_exported_text_is_never_a_formula(tmp_path):
    texts = [*HOSTILE, "=1+1", "+SUM(A1)", "@x", "-2+3", "-5"]
    log = pd.DataFrame({"user": 2**62 + 1, "time": pd.Timestamp("2024-01-01"), "=note": texts})
    chart = wakeline.compile({"transforms": ["sessionize", "loyalty-bin"], "mark": "flow"}, log)
    for name in ("t.xlsx", "t.csv"):
        chart.save_table("events", tmp_path / name)
    cells = list(openpyxl.load_workbook(tmp_path / "t.xlsx").active.iter_rows())
    assert {row[2].data_type for row in cells} == {"s"}
    assert [row[2].value for row in cells[-5:]] == texts[-5:]
    assert cells[1][0].value == str(2**62 + 1)
    written = pd.read_csv(tmp_path / "t.csv", dtype=str)["'=note"]
    assert written.tolist()[-5:] == ["'=1+1", "'+SUM(A1)", "'@x", "'-2+3", "-5"]


def test_check_reports_roles_guesses_and_every_bad_spec(write, run):
    write(EVENTS.replace(",", ";"), "events.csv")
    good, bad = write(HEAD + FLOW), write(HEAD.replace("ts}", "tss}") + FLOW, "bad.yaml")
    result = run("check", good, bad, "lost.yaml")
    assert result.exit_code == 2
    assert "spec.yaml: ok\n  fields: user = user_id, time = ts" in result.stdout
    assert "guessed:" in result.stdout
    assert "bad.yaml:2:31: no column 'tss'" in result.stderr
    assert "cannot read lost.yaml" in result.stderr


def test_explain_prints_the_stages_and_their_sql(write, run):
    printed = run("explain", write(HEAD + FLOW)).stdout
    assert "read -> sessionize -> loyalty-bin -> flow" in printed
    assert 'PARTITION BY "user"' in printed


@pytest.mark.full
@pytest.mark.parametrize("convert", [lambda frame: frame, pl.from_pandas, pa.Table.from_pandas])
def test_tables_in_memory(write, convert):
    spec = write(HEAD + FLOW)
    chart = wakeline.compile(spec, convert(pd.read_csv("events.csv", dtype=str)))
    assert chart.to_vega() == wakeline.compile(spec).to_vega()
    assert "application/vnd.vega.v5+json" in chart._repr_mimebundle_()


def test_long_work_shows_progress(monkeypatch, capsys):
    monkeypatch.setattr(console, "PROGRESS_DELAY", 0)
    with console.ConsoleDiagnostics().stage("sessionize"):
        time.sleep(0.3)
    assert capsys.readouterr().err == "working: sessionize ...\n"


@pytest.fixture(scope="module")
def schema():
    schema = json.loads(schema_text())
    jsonschema.Draft202012Validator.check_schema(schema)
    return schema


def test_the_schema_accepts_every_shipped_spec(schema):
    validator = jsonschema.Draft202012Validator(schema)
    paths = [
        *shared("examples").glob("*.yaml"),
        *ROOT.glob("specs/*.yaml"),
        *ROOT.glob("gallery/*.yaml"),
    ]
    assert len(paths) > 20
    for path in paths:
        # Editors read YAML 1.2, in which `on` and dates are text.
        text = re.sub(r"\bon:", '"on":', path.read_text("utf-8"))
        spec = json.loads(json.dumps(yaml.safe_load(text), default=str))
        assert [error.message for error in validator.iter_errors(spec)] == [], path


@pytest.mark.parametrize(
    "spec",
    [
        {"titel": "x"},
        {"mark": "flwo"},
        {"mark": {"type": "flow", "basemap": "x"}},
        {"transforms": [{"sessionize": {"gap": 30}}]},
        {"data": {"pth": "x"}},
    ],
)
def test_the_schema_flags_mistakes(schema, spec):
    assert not jsonschema.Draft202012Validator(schema).is_valid(spec)


def test_every_option_has_a_description(schema):
    def undescribed(name, definition):
        for form in definition.get("anyOf", [definition]):
            for key, option in form.get("properties", {}).items():
                if not option.get("description"):
                    yield f"{name}.{key}"

    models = {"spec": schema, **schema["$defs"]}
    assert [key for name, model in models.items() for key in undescribed(name, model)] == []
