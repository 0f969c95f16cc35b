"""A filter that is sent to a source keeps exactly the rows that it keeps when it is not."""

import os
import sqlite3
import sys
from contextlib import ExitStack, closing
from datetime import UTC, date, datetime
from functools import partial

import duckdb
import pandas as pd
import pyarrow as pa
import pytest
import sqlalchemy
from click.testing import CliRunner
from deltalake import write_deltalake
from pyiceberg.catalog.memory import InMemoryCatalog
from sqlalchemy.dialects.sqlite.base import SQLiteDialect

import wakeline
from tests.sources import servers
from wakeline.cli import cli
from wakeline.grammar.diagnostics import Diagnostics
from wakeline.grammar.expression import parse_scalar
from wakeline.grammar.options import validate
from wakeline.grammar.source import Source
from wakeline.sources.read import Reader
from wakeline.sources.sql import cols, sql
from wakeline.sources.synthetic.loyalty import loyalty_log

TEXTS = ["NO", " NO ", "no", "NO\t ", "SE", "", None, "it's 100% \\", "Ñ", "\xa0NO ", "DK", "FI"]
SIZE = 48
ROWS = pa.table(
    {
        "id": range(SIZE),
        "country": [TEXTS[n % len(TEXTS)] for n in range(SIZE)],
        "n": [None if n % 5 == 0 else n % 7 for n in range(SIZE)],
        "price": pa.array([n / 10 for n in range(SIZE)], pa.float32()),
        "wall": [datetime(2024, 3, 1 + n // 2, 23 * (n % 2), 30) for n in range(SIZE)],
        "instant": [datetime(2024, 3, 1 + n // 2, 23 * (n % 2), tzinfo=UTC) for n in range(SIZE)],
        "born": [date(2024, 3, 1 + n // 2) for n in range(SIZE)],
        "code": [str(n) for n in range(SIZE)],
    }
)
SENT = [
    "country = 'NO'",
    "country in ('SE', 'Ñ') or n = 3",
    "country = 'it''s 100% \\' and n is not null",
    "country <> 'NO' and lower(country) <> 'dk'",
    "not (n < 3 or price >= 2)",
    "n not in (1, 2) and 5 >= n",
    "price <= 0.7",
    "price between 0.1 and 0.3",
]
TIMES = [
    "wall >= '2024-03-20 23:30:00'",
    "wall <= timestamp '2024-03-04 00:30:00'",
    "instant < date '2024-03-05'",
    "born = '2024-03-10'",
    "born > '2024-03-20'",
]
KEPT_HERE = ["country is null", "country < 'a'", "n = 3 or lower(country) = 'no'", "code > 9"]
SERVER = pytest.mark.servers
QUICK = ["sqlite", "delta"]
SLOW = ["duckdb", "delta with deletion vectors", "iceberg", "postgresql", "mariadb", "clickhouse"]


def fill(url, columns, ending=""):
    with sqlalchemy.create_engine(url, poolclass=sqlalchemy.NullPool).begin() as connection:
        connection.exec_driver_sql(f"create table events ({columns}) {ending}")
        table = sqlalchemy.table("events", *map(sqlalchemy.column, ROWS.column_names))
        connection.execute(table.insert().values(ROWS.to_pylist()))


@pytest.fixture(
    scope="module",
    params=[*QUICK, *(pytest.param(name, marks=SERVER) for name in SLOW)],
)
def source(request, tmp_path_factory):
    system, path = request.param, tmp_path_factory.mktemp("source") / "events"
    columns = """id int, country varchar(20), n int, price float4, wall {}, instant {},
                 born date, code text"""
    with ExitStack() as stack:
        options, url = {"path": path}, None
        if system == "sqlite":
            with closing(sqlite3.connect(path)) as connection:
                ROWS.to_pandas().astype({"born": str}).to_sql("events", connection, index=False)
        elif system == "duckdb":
            with duckdb.connect(path) as connection:
                connection.from_arrow(ROWS).to_table("events")
        elif system.startswith("delta"):
            features = {"delta.enableDeletionVectors": "true"} if "vectors" in system else None
            write_deltalake(path, ROWS, configuration=features)
        elif system == "iceberg":
            catalog = InMemoryCatalog("test", warehouse=path.parent.as_uri())
            catalog.create_namespace("shop")
            catalog.create_table("shop.events", ROWS.schema, path.as_uri()).append(ROWS)
        elif system == "postgresql":
            url = stack.enter_context(servers.postgresql())
            fill(url, columns.format("timestamp", "timestamptz"))
        elif system == "mariadb":
            url = stack.enter_context(servers.mariadb())
            fill(url, columns.format("datetime", "datetime"), "character set utf8mb4")
        else:  # chDB is ClickHouse within this process
            url = f"clickhousedb:///?interface=chdb&path={path}"
            kinds = """id Int32, country Nullable(String), n Nullable(Int32), price Float32,
                       wall DateTime, instant DateTime('Asia/Tokyo'), born Date, code String"""
            fill(url, kinds, "engine MergeTree order by id")
        if url:
            stack.enter_context(pytest.MonkeyPatch.context()).setenv("SHOP", url)
            options = {"database-env": "SHOP", "table": "events"}
        yield system, options


def rows(duck, options, filters=(), kinds=None):
    reader = Reader(validate(Source, options), duck, Diagnostics())
    reader.push_down([*map(parse_scalar, filters)])
    return reader.read(
        kinds or {"code": "number", "born": "time", "instant": "time"}, ["wall"]
    ).table


def kept(table, condition):
    condition = parse_scalar(condition).bind(table.types)
    query = "select $columns from $t where $c order by id"
    return table.engine.rows(sql(query, columns=cols(table.columns), t=table, c=condition))


@pytest.mark.full
@pytest.mark.parametrize("zone", ["UTC", "Pacific/Auckland"])
def test_the_same_rows_from_fewer(source, duck, zone):
    system, options = source[0], {**source[1], "timezone": zone}
    whole = rows(duck, options)
    for condition in [*SENT, *TIMES, *KEPT_HERE] if zone == "UTC" else TIMES:
        some = rows(duck, options, [condition])
        assert kept(some, condition) == kept(whole, condition) != [], condition
        is_sent = condition in SENT or (condition in TIMES and system != "sqlite")
        assert (some.count() < SIZE) == is_sent, condition


@SERVER
@pytest.mark.parametrize("source", ["postgresql"], indirect=True)
def test_postgresql_gives_the_same_values_as_arrow(source, duck, monkeypatch):
    with sqlalchemy.create_engine(os.environ["SHOP"]).begin() as connection:
        connection.exec_driver_sql("""create table odd as select
            n::int2 as id, timestamp '2024-03-01' as wall, md5(n::text)::uuid as code,
            'a'::char(3) as letter, 0.1::real as small, n = 1 as flag,
            (case n when 1 then 'NaN' else 1.5 end)::numeric(8, 2) as price,
            case n when 1 then 'infinity' else date '2024-03-01' end as born
            from generate_series(1, 2) as n""")
    options = {**source[1], "table": "odd"}
    as_arrow = kept(rows(duck, options, kinds={"code": "id"}), "true")
    assert "isfinite" in sent(duck)[-1]
    monkeypatch.setitem(sys.modules, "adbc_driver_postgresql", None)
    assert kept(rows(duck, options, kinds={"code": "id"}), "true") == as_arrow
    assert "isfinite" not in sent(duck)[-1]


def sent(engine):
    return [one.query.name for one in engine.statements if one.purpose.startswith("sent")]


def database(tmp_path, frame):
    with closing(sqlite3.connect(tmp_path / "a.db")) as connection:
        frame.to_sql("events", connection, index=False)
    return tmp_path / "a.db"


def test_rows_that_settle_the_order_of_dates_are_still_read(duck, tmp_path):
    frame = pd.DataFrame({"id": [1, 2], "wall": ["03/04/2024", "13/04/2024"]})
    table = rows(duck, {"path": database(tmp_path, frame)}, ["id = 1"], {"id": "id"})
    assert kept(table, "id = 1")[0][1] == datetime(2024, 4, 3)


def test_names_are_folded_where_the_server_folds_them(duck, tmp_path, monkeypatch):
    """Snowflake stores `user_id` as USER_ID, and SQLAlchemy shows it in lower case again."""
    frame = pd.DataFrame({"USER_ID": [1], "WALL": ["2024-03-01"], "Mixed": [2], "SPARE": [3]})
    monkeypatch.setenv("SHOP", f"sqlite:///{database(tmp_path, frame)}")
    monkeypatch.setattr(SQLiteDialect, "requires_name_normalize", True, raising=False)
    source = validate(Source, {"database-env": "SHOP", "table": "events"})
    reader = Reader(source, duck, Diagnostics())
    reader.narrow(["user_id", "Mixed"])
    assert reader.read().table.columns == ["user_id", "Mixed"]
    assert sent(duck)[-1] == 'select "USER_ID", "Mixed" from "EVENTS"'


def test_a_cursor_that_offers_arrow_is_read_as_arrow(duck, tmp_path, monkeypatch):
    class Cursor(sqlite3.Cursor):
        def fetch_record_batch(self):
            return pa.table({"id": [n for (n,) in self.fetchall()]}).to_reader()

        def fetchmany(self, size=1):
            raise AssertionError("the rows were fetched one by one")

    class Connection(sqlite3.Connection):
        def cursor(self):
            return super().cursor(Cursor)

    monkeypatch.setenv("SHOP", f"sqlite:///{database(tmp_path, pd.DataFrame({'id': [4, 5]}))}")
    monkeypatch.setattr(sqlite3.dbapi2, "connect", partial(sqlite3.connect, factory=Connection))
    source = validate(Source, {"database-env": "SHOP", "query": "select id from events"})
    assert Reader(source, duck, Diagnostics()).read().table.frame()["id"].tolist() == [4, 5]


@pytest.fixture
def spec(tmp_path):
    log = loyalty_log(30, 900, 3)[["user", "time", "provider"]].astype(str)
    database(tmp_path, log.assign(country=["NO", "SE"] * (len(log) // 2), payload="x"))
    (tmp_path / "spec.yaml").write_text(
        "data: a.db\nparams: {country: NO}\nmark: flow\n"
        "transforms:\n- filter: country = '$country'\n- sessionize\n- loyalty-bin\n"
    )
    return tmp_path / "spec.yaml"


def test_explain_shows_what_was_sent(spec):
    shown = CliRunner().invoke(cli, ["explain", str(spec)]).stdout
    assert 'select "user", "time", "provider", "country" from "events" where' in shown
    assert "like '%NO%'" in shown


def test_python_fetches_the_other_columns_only_for_the_events(spec):
    chart = wakeline.compile(spec)
    assert not chart.table("branches").empty
    assert "payload" not in (statement := sent(chart._data.engine)[-1]) and "*" not in statement
    events = chart.table("events")
    assert (len(events), set(events["payload"])) == (len(loyalty_log(30, 900, 3)) / 2, {"x"})


def test_a_filter_that_leaves_nothing_says_so(spec, refusal):
    assert "filter leaves none" in refusal(wakeline.compile, spec, params={"country": "XX"})
