"""Real Spark gives the tables that DuckDB gives."""

import gc
import json
import socket
import sqlite3
import subprocess
import sys
from contextlib import closing
from functools import partial

import pandas as pd
import pytest
from sqlglot import exp

import wakeline
from tests.conversion.logs import random_log
from tests.logs import servers
from tests.privacy.conftest import planted, visits
from tests.scale.test_growth import JOBS, sample_of
from tests.support import HOSTILE, program, shared
from tests.test_saved_forms import european, thinned
from tests.tree.test_outcomes import clinic
from wakeline.grammar.diagnostics import Diagnostics
from wakeline.grammar.source import Source
from wakeline.sources.engines.duck import DuckEngine
from wakeline.sources.engines.spark.engine import SparkEngine
from wakeline.sources.engines.spark.session import start_locally
from wakeline.sources.read import Reader
from wakeline.sources.sql import sql
from wakeline.sources.synthetic.loyalty import loyalty_log, subscriptions

pytestmark = [pytest.mark.spark, pytest.mark.xdist_group("spark")]

# A caller's session with settings that would change results, tuned for tiny tables.
THEIRS = {"spark.sql.session.timeZone": "Asia/Tokyo", "spark.sql.ansi.enabled": "false"}
QUICK = {
    "spark.master": "local[2]",
    "spark.sql.shuffle.partitions": "2",
    "spark.sql.codegen.wholeStage": "false",
    "spark.sql.codegen.factoryMode": "NO_CODEGEN",
    "spark.sql.adaptive.enabled": "false",
    "spark.sql.files.maxPartitionBytes": "100000",  # so that even a small file is read in parts
}


@pytest.fixture(scope="session")
def spark():
    program("java")
    return start_locally("2GB", **THEIRS, **QUICK)


@pytest.fixture
def assert_same(spark, moved):
    return partial(same_on_both, spark, moved)


def same_on_both(spark, moved, spec, tables=None):
    """Spark also moves no more rows to Python than DuckDB, whose few `test_growth` bounds."""
    ours, by_duckdb = wakeline.compile(spec), sum(moved)
    moved.clear()
    theirs = wakeline.compile(spec, spark=spark)
    assert sum(moved) < by_duckdb + 100  # the order of files and blocks
    assert theirs.tables == ours.tables
    for name in tables or ours.tables:
        pd.testing.assert_frame_equal(
            theirs.table(name), ours.table(name), check_dtype=False, obj=name
        )
    assert theirs.warnings == ours.warnings
    for statement in theirs._data.engine.statements:
        for window in statement.query.find_all(exp.Window):
            assert window.args.get("partition_by") or window.args.get("alias"), window.sql()


def awkward(name):
    """A sample with equal times, empty values and a change of the clocks."""
    frame = thinned(name).reset_index(drop=True)
    if "time" in frame:
        shift = pd.Timestamp("2024-11-03 01:30") - frame["time"].median()  # the clocks go back
        frame["time"] = (frame["time"] + shift).dt.floor("10min").dt.as_unit("ns")
    for offset, column in enumerate(frame.columns):
        if column != "id":
            frame[column] = frame[column].convert_dtypes().mask(frame.index % 211 == offset)
    return frame


@pytest.mark.parametrize("name", JOBS)
def test_each_marks_tables_equal_duckdbs(name, assert_same, tmp_path):
    awkward(sample_of(name)).to_parquet(tmp_path / "log [1].parquet")
    data = {"path": tmp_path / "log [1].parquet", "timezone": "America/New_York"}
    assert_same({"extends": name, "data": data})


def test_weeks_from_sunday_and_one_day_users_equal_duckdbs(assert_same, tmp_path):
    loyalty_log(400, 900, 6)[["user", "time"]].to_parquet(tmp_path / "log.parquet")
    weeks = {"name": "weeks", "by": {"week": "date_trunc('week', time)"}}
    steps = [{"loyalty-bin": {"measure": "events"}}, {"aggregate": weeks}]
    spec = {"data": tmp_path / "log.parquet", "week-start": "sunday", "transforms": steps}
    assert_same({**spec, "mark": "flow"})


def test_funnels_retention_and_segments_equal_duckdbs(assert_same, tmp_path):
    log = random_log(0, users=60, events=700, hours=3_000)
    log = log.assign(
        cookie=log["user"] + 100, user=log["user"].astype("Int64").mask(log["amount"] == 0)
    )
    log.to_parquet(tmp_path / "log.parquet")
    people = {"tickets": {"count": "page = 'x'"}, "opener": {"first": "page"}}
    steps = [
        {"identify": {"device": "cookie"}},
        {"aggregate": {"name": "people", "by": "user", "measures": people}},
        {"lookup": {"table": "people", "on": "user"}},
        {"funnel": {"steps": ["a", "b", "a"], "unless": "d", "by": "opener"}},
        {"retention": {"period": "month", "by": "tickets > 1", "return": "b"}},
    ]
    assert_same({"data": tmp_path / "log.parquet", "transforms": steps, "mark": "funnel"})
    subscriptions(60).to_parquet(tmp_path / "plans.parquet")
    assert_same({"extends": "retention-curve", "data": tmp_path / "plans.parquet"})


@pytest.mark.parametrize("labels", [{}, {"label": "fake", "signs": True}])
def test_spark_gives_the_same_signs(labels, assert_same, tmp_path):
    orders = awkward("orders").assign(invoice=lambda frame: frame["id"])
    strays = orders[9:12].assign(time=orders["time"].min() - pd.Timedelta("30D"))
    pd.concat([orders, orders[:9], strays]).to_parquet(tmp_path / "log.parquet")
    steps, mark = [{"saliency": {"limit": 30, **labels}}], {"type": "knotline", "anonymize": True}
    spec = {"data": tmp_path / "log.parquet", "transforms": steps, "mark": mark}
    assert_same(spec, ["events", "knotlines", "quality", "findings"])


def test_spark_parses_an_access_log(assert_same):
    assert_same(shared("examples/tree.yaml"), ["events", "rejects", "links", "tree"])


def requests(source, engine):
    reading = Reader(Source.model_validate(source), engine, Diagnostics()).read(clock=["time"])
    return reading.table.frame()


def test_spark_parses_every_servers_log(spark, tmp_path):
    for name in ("iis", "cloudfront", "alb", "caddy", "syslog"):
        servers.write(name, tmp_path / f"{name}.log")
    with (tmp_path / "iis.log").open("a") as file:
        file.write(
            '#Fields: date time c-ip cs-uri-stem cs(User-Agent)\n2024-03-05 09:00:00 ::1 / "a b"'
        )
    (tmp_path / "pieces.txt").write_text("::1 05/Mar/2024 14:30:00.025 +0530 /a 1500")
    pieces = "%h %{%d/%b/%Y %T}t.%{msec_frac}t %{%z}t %U %{ms}T"
    for source in (
        {"path": tmp_path / "*.log", "format": "access-log"},
        {"path": tmp_path / "pieces.txt", "log-format": pieces},
    ):
        theirs, ours = requests(source, SparkEngine(spark)), requests(source, DuckEngine())
        pd.testing.assert_frame_equal(theirs, ours, check_dtype=False)


def test_spark_reads_nested_and_unlike_files_and_screens_them(assert_same, spark, tmp_path):
    log = loyalty_log(20, 150, 3)[["user", "time"]].astype({"user": str})
    log.loc[:9, "user"] = "undefined"
    log = pd.concat([log, log[:40]]).assign(shop=[["Moss"]] * (len(log) + 40))
    log["actor"] = [{"os name": "mac", "tags": [{"n": 1}]}] * len(log)
    log["params"] = [[{"key": "plan", "value": {"string_value": "pro"}}]] * (len(log) - 1) + [[]]
    other = log[:5].assign(user=17.0, time=log["time"][:5].dt.tz_localize("UTC"))
    for name, part in {"site=a": log, "site=b": other}.items():
        (tmp_path / name).mkdir()
        part.to_parquet(tmp_path / name / "p.parquet", index=False)
    data = {"path": tmp_path, "timezone": "Asia/Tokyo"}
    kinds = {"user": "id", "shop": "text", "actor.tags.n": "number"}
    theirs, ours = (
        Reader(Source(**data), engine, Diagnostics()).read(kinds, ["time"]).table.frame()
        for engine in (SparkEngine(spark), DuckEngine())
    )
    plain = [name for name in ours if name not in ("actor", "params", "actor.tags")]
    assert {"actor.os name", "params.plan", "site"} < set(plain)
    pd.testing.assert_frame_equal(theirs[plain], ours[plain], check_dtype=False)
    spec = {**FLOW, "data": data}
    assert len(wakeline.compile(spec).warnings) >= 2
    for steps in (FLOW["transforms"], ["distinct", *FLOW["transforms"]]):
        assert_same({**spec, "transforms": steps}, ["sessions"])


def test_spark_follows_the_paths_taken(assert_same):
    log = {"path": shared("data/semicomplete-access-log/access.log.gz"), "format": "access-log"}
    assert_same({"extends": "ways-in", "data": log}, ["cleaning", "tree", "findings"])


def test_spark_merges_tied_steps_and_times_outcomes(assert_same, tmp_path):
    clinic().to_csv(tmp_path / "cases.csv", index=False)
    spec = {"extends": "ways-in", "data": str(tmp_path / "cases.csv"), "params": {"gap": "3650d"}}
    assert_same(spec, ["tree", "findings"])


FLOW = {"transforms": ["sessionize", "loyalty-bin"], "mark": {"type": "flow", "views": ["flow"]}}


@pytest.mark.parametrize("file", ["plain.csv.gz", "european.csv"])
def test_spark_reads_csv_in_the_order_of_the_file(file, assert_same, tmp_path):
    log = awkward("searches").astype({"text": str})
    log.loc[: len(HOSTILE) - 1, "text"] = [*HOSTILE[:-1], "${spark.master}"]
    european(log, tmp_path / file) if "european" in file else log.to_csv(
        tmp_path / file, index=False
    )
    assert_same({**FLOW, "data": tmp_path / file}, ["events", "layers"])


def test_raw_events_stay_in_spark(assert_same, moved, tmp_path):
    log = loyalty_log(20, 30_000, 3)
    log.iloc[:15_000].to_csv(tmp_path / "a.csv", index=False)
    log.iloc[15_000:].to_csv(tmp_path / "b.csv", index=False)
    assert_same({**FLOW, "mark": "flow", "data": tmp_path / "*.csv"}, ["layers"])
    assert 0 < max(moved) <= 1_000 < len(log) / 25


def test_spark_reads_a_database(assert_same, tmp_path):
    with closing(sqlite3.connect(tmp_path / "shop.db")) as connection:
        awkward("searches")[["user", "time", "provider"]].to_sql("log", connection, index=False)
    assert_same({**FLOW, "data": tmp_path / "shop.db"}, ["events", "branches"])


def test_a_dataframe_and_a_catalogue_table_leave_the_session_as_it_was(spark, tmp_path):
    log = loyalty_log(30, 900, 3)[["user", "time"]]
    log.to_parquet(tmp_path / "log.parquet")
    frame = spark.read.parquet(str(tmp_path / "log.parquet"))
    frame.write.saveAsTable("visits", mode="overwrite")
    gc.collect()
    before = spark.sql("show tables").collect()
    expected = wakeline.compile(FLOW, log).table("loyalty")
    for chart in (
        wakeline.compile(FLOW, frame),
        wakeline.compile({**FLOW, "data": {"table": "default.visits"}, "engine": "spark"}),
    ):
        chart.save_table("loyalty", tmp_path / "out.parquet")
        pd.testing.assert_frame_equal(
            pd.read_parquet(tmp_path / "out.parquet"), expected, check_dtype=False
        )
        chart._data.engine.close()
    assert spark.sql("show tables").collect() == before
    assert {key: spark.conf.get(key) for key in THEIRS} == THEIRS
    with pytest.raises(wakeline.WakelineError, match=r"data\.table: .*`lost` cannot be found"):
        wakeline.compile({**FLOW, "data": {"table": "lost"}}, spark=spark)


def test_expressions_mean_the_same_on_both_engines(spark):
    day = "cast('2024-03-03 14:05:06' as timestamp)"
    expressions = [
        r"regexp_replace('a1b22', '(\d)(\d?)', '<\2$\1>')",
        r"regexp_replace('a1B2b', 'b', '-', 'gi')",
        "try_strptime('Sun, 3 mar 69 2:05 pm', '%a, %d %b %y %I:%M %p')",
        "try_strptime('20240303T1405', '%Y%m%dT%H%M')",
        "try_strptime('31/02/2024', '%d/%m/%Y')",
        "epoch_us(try_strptime('03/Mar/2024:14:05:06 -0530', '%d/%b/%Y:%H:%M:%S %z'))",
        "make_timestamp(1709474706000001)",
        "7 / 2",
        "7 // 2",
        "strlen('é') + length('é')",
        *(f"{name}({day})" for name in ("dayofweek", "isodow", "dayofyear", "week", "quarter")),
        f"date_trunc('week', {day})",
        f"strftime({day}, '%Y-%m')",
        f"{day} + interval 1 day",
    ]
    query = sql(f"select {', '.join(expressions)}, $text", text=[*HOSTILE, "${x}"])
    assert SparkEngine(spark).row(query) == DuckEngine().row(query)


def test_the_command_runs_on_a_connect_server(tmp_path):
    program("java")
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    loyalty_log(30, 900, 3)[["user", "time"]].to_parquet(tmp_path / "log.parquet")
    (tmp_path / "spec.yaml").write_text(json.dumps({**FLOW, "data": "log.parquet"}))
    command = [sys.executable, "-m", "wakeline", "table", tmp_path / "spec.yaml", "branches"]
    remote = [*command, "--set", f"engine.url=sc://127.0.0.1:{port}/"]
    refused = subprocess.run(remote, capture_output=True, text=True)
    assert refused.returncode == 2
    assert f"cannot use Spark Connect at 127.0.0.1:{port}" in refused.stderr

    settings = {
        **QUICK,
        "spark.plugins": "org.apache.spark.sql.connect.SparkConnectPlugin",
        "spark.connect.grpc.binding.address": "127.0.0.1",
        "spark.connect.grpc.binding.port": str(port),
    }
    script = (
        "from wakeline.sources.engines.spark.session import start_locally\n"
        f"start_locally('1GB', **{settings}); print(flush=True); input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script], cwd=tmp_path, **pipes) as server:
        server.stdout.readline()
        try:
            assert subprocess.check_output(remote) == subprocess.check_output(command)
        finally:
            server.communicate("\n")
    assert {path.name for path in tmp_path.iterdir()} == {"log.parquet", "spec.yaml"}


def test_subscriptions(assert_same, tmp_path):
    subscriptions(150, 8).to_parquet(tmp_path / "log.parquet")
    params = {"period": "auto", "measure": "amount"}
    assert_same({"extends": "subscriptions", "data": tmp_path / "log.parquet", "params": params})


def test_switches_between_trips_and_an_incomplete_week(assert_same, tmp_path):
    awkward("searches").to_parquet(tmp_path / "log.parquet")
    params = {"period": "auto", "switches": "between"}
    spec = {"extends": "brand-switching", "data": tmp_path / "log.parquet", "params": params}
    assert_same(spec, ["switches", "layers", "findings"])


@pytest.mark.parametrize("cells", ["<a><b> <c>", "a; b;;c", '["a", "b\\"", null]', ["a", "b", "c"]])
def test_tags_are_unnested_and_counted_alike(cells, assert_same, tmp_path):
    times = pd.date_range("2024-01-01", periods=300).as_unit("us")
    tags = [cells if n % 3 else None for n in range(300)]
    pd.DataFrame({"time": times, "tags": tags}).to_parquet(tmp_path / "tags.parquet")
    assert_same({"extends": "tag-trends", "data": tmp_path / "tags.parquet"})


def test_proposed_topics_and_their_bursts_are_alike(assert_same):
    assert_same({"extends": "word-trends"}, ["volume", "findings"])


def test_a_river_of_tags_with_users_and_a_sample_of_words(assert_same, monkeypatch):
    monkeypatch.setattr("wakeline.transforms.attention.words.MAX_CHARACTERS", 100_000)
    user = {"derive": {"author": "minute(time)"}}
    spec = {"extends": "tag-trends", "transforms": [user, "inherit"], "fields": {"user": "author"}}
    assert_same(spec, ["volume", "findings"])


def test_maps_of_years_as_columns_and_of_unnamed_points(assert_same, tmp_path):
    (tmp_path / "wide.csv").write_text(
        "origin,destination,y2008,y2009\nFR,ES,5,\nES,ES,1,2\nIT,,3,4\nIT,FR,2,9\nXX,DE,,1\n"
    )
    mark = {"type": "arc", "period": "auto", "window": 2009}
    folded = {"data": tmp_path / "wide.csv", "transforms": [{"fold": {"dates": True}}]}
    assert_same({**folded, "places": {"known": "countries"}, "mark": mark})
    visits = [f"u,2009-0{n + 1}-02,{lat},8" for n, lat in enumerate((50, 51, 50.0001, 52, 50))]
    (tmp_path / "points.csv").write_text("\n".join(["user,time,lat,lon", *visits]))
    clustered = {"data": tmp_path / "points.csv", "transforms": [{"cluster-places": "auto"}]}
    assert_same({**clustered, "mark": mark})


def test_drivers_of_moves_between_visits(assert_same, tmp_path):
    visits = [
        f"{card}{month}-{user},2024-{month:02}-01 0{hour}:00,{place},{card}"
        for month in range(1, 13)
        for card in ("gold", "plain")
        for user in range((90 if card == "gold" and month > 6 else 30) + month % 3)
        for hour, place in enumerate(("France", "Spain"))
    ]
    (tmp_path / "visits.csv").write_text("\n".join(["user,time,place,card", *visits]))
    spec = {"data": tmp_path / "visits.csv", "drivers": ["card"]}
    assert_same({**spec, "mark": {"type": "arc", "period": "month"}}, ["drivers"])


def test_spark_protects_the_same(spark):
    figures = {"most": {"max": "amount"}, "all": {"sum": "amount"}}
    figures |= {"p60": {"percentile": "amount", "at": 60}}
    steps = ["sessionize", "paths", {"aggregate": {"name": "t", "measures": figures}}]
    marks = [{"type": "numbers", "table": "t"}, "arc", "river", {"type": "tree", "method": "paths"}]
    marks.append({"type": "tree", "views": ["usage", "sessions"]})
    spec = {"privacy": 10, "transforms": steps, "charts": [{"mark": mark} for mark in marks]}
    log = planted(visits())
    ours, theirs = (wakeline.compile(spec, log, spark=session) for session in (None, spark))
    assert theirs.to_vega() == ours.to_vega()
    assert theirs.warnings == ours.warnings


def test_spark_compares_the_same(spark):
    figures = {"all": {"sum": "amount"}, "usual": {"median": "amount"}}
    log = pd.DataFrame({"time": pd.date_range("2024-01-01", periods=500, freq="5h")})
    log["amount"] = log.index % 17 + log.index // 50
    mark = {"type": "numbers", "table": "t", "compare": "previous"}
    steps = [{"aggregate": {"name": "t", "measures": figures}}]
    spec = {"window": "last 6 weeks", "transforms": steps, "mark": mark}
    ours, theirs = (wakeline.compile(spec, log, spark=session) for session in (None, spark))
    assert theirs.to_vega() == ours.to_vega()
    assert list(theirs.findings["p"].dropna()) == pytest.approx(list(ours.findings["p"].dropna()))


def test_aggregates_and_facets(assert_same, tmp_path):
    awkward("orders").to_parquet(tmp_path / "log.parquet")
    figures = {kind: {kind: "amount"} for kind in ("sum", "mean", "median", "min", "distinct")}
    figures |= {"sd": {"stddev": "amount"}, "p90": {"percentile": "amount", "at": 90}}
    figures |= {"large": {"mean": "amount > 20"}}
    by = {"month": "date_trunc('month', time)"}
    steps = [{"aggregate": {"name": "sums", "by": by, "measures": figures, "top": 2}}]
    encoding = {"x": {"field": "month"}, "y": {"field": "median"}}
    mark = {"type": "vega-lite", "table": "sums", "mark": "bar", "encoding": encoding}
    spec = {"data": tmp_path / "log.parquet", "transforms": steps, "mark": mark}
    assert_same({**spec, "facet": {"by": "category", "max": 2}}, ["sums"])
