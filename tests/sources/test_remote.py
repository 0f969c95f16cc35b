"""Databases and URLs, on servers that these tests start themselves."""

import gzip
import hashlib
import json
import sqlite3
import threading
import time
from collections import Counter
from contextlib import closing, suppress
from datetime import datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import ClassVar

import duckdb
import pytest
import sqlalchemy
from click.testing import CliRunner

import wakeline
from tests.sources import servers
from tests.sources.servers import PASSWORD
from wakeline import WakelineError
from wakeline.cli import cli
from wakeline.sources.remote import connections, database, download
from wakeline.sources.synthetic.loyalty import loyalty_log

LOG = loyalty_log(30, 900, 3)[["user", "time", "provider"]].astype({"provider": str})


def compiled(data, frame=None):
    spec = {"data": data, "transforms": ["sessionize", "loyalty-bin"], "mark": "flow"}
    return wakeline.compile(spec, frame)


def assert_reads_the_log(data):
    assert compiled(data).table("branches").equals(compiled(None, LOG).table("branches"))


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    monkeypatch.setattr(database, "BATCH", 100)
    monkeypatch.setattr(download, "PAUSES", (0.01, 0.01))
    monkeypatch.setenv("no_proxy", "*")


@pytest.fixture(params=["sqlite", "duckdb"])
def file(request, tmp_path):
    path = tmp_path / "the shop.db"
    if request.param == "sqlite":
        with closing(sqlite3.connect(path)) as connection:
            LOG.to_sql("the events", connection, index=False)
    else:
        with duckdb.connect(path) as connection:
            connection.from_df(LOG).to_table('"the events"')
    return path


@pytest.mark.full
def test_a_table_or_a_query_in_a_file(file):
    assert_reads_the_log(file)
    assert_reads_the_log({"path": file, "table": "the events"})
    some = compiled({"path": file, "query": """select * from "the events" where "user" < 4;"""})
    assert len(some.table("events")) == (LOG["user"] < 4).sum()
    with pytest.raises(WakelineError, match="Did you mean 'the events'"):
        compiled({"path": file, "table": "the event"})


def test_a_query_only_reads_its_own_database(file, tmp_path):
    LOG.to_csv(other := tmp_path / "other.csv")
    before = file.read_bytes()
    for query in (
        'delete from "the events"',
        f"select 1; attach '{tmp_path / 'new.db'}' as new",
        f"select * from read_csv('{other}')",
    ):
        with pytest.raises(WakelineError, match=r"one valid `select`|disabled|no such table"):
            compiled({"path": file, "query": query})
    assert file.read_bytes() == before
    assert sorted(tmp_path.iterdir()) == [other, file]


def test_types_that_change_between_batches(tmp_path):
    rows = [("007", "2024-01-01", None, 1, 1)] * 150 + [("7", "2024-01-02", 5, 0.5, "x")] * 150
    with closing(sqlite3.connect(tmp_path / "a.db")) as connection, connection:
        connection.execute("create table t (user, time, late, price, mixed)")
        connection.executemany("insert into t values (?, ?, ?, ?, ?)", rows)
    events = compiled(tmp_path / "a.db").table("events")
    assert events[["user", "late", "price", "mixed"]].iloc[-1].tolist() == ["7", 5, 0.5, "x"]
    assert events[["user", "price", "mixed"]].iloc[0].tolist() == ["007", 1, "1"]


def sqlite_file(tmp_path, columns, rows):
    with closing(sqlite3.connect(tmp_path / "a.db")) as connection, connection:
        connection.execute(f"create table t ({columns})")
        connection.executemany(f"insert into t values ({','.join('?' * len(rows[0]))})", rows)
    return tmp_path / "a.db"


@pytest.mark.parametrize("repeats", [1, 100], ids=["within a batch", "between batches"])
def test_numbers_stay_exact_beside_other_types(read, tmp_path, repeats):
    rows = [(2**60 + 1, 1.125)] * repeats + [(17.0, "12,5")] * repeats + [(17, 3)]
    path = sqlite_file(tmp_path, "user, amount", rows)
    found = read(None, {"user": "id", "amount": "number"}, path=path)
    assert set(found.rows) == {(str(2**60 + 1), 1.125), ("17", 12.5), ("17", 3)}


def test_sqlites_json_each(read, tmp_path):
    path = sqlite_file(tmp_path, "user, tags", [("ann", '["a", "b"]')])
    found = read(path=path, query="select user, value as tag from t, json_each(t.tags)")
    assert found.rows == [("ann", "a"), ("ann", "b")]


def test_an_infinite_time_in_duckdb_is_empty(read, tmp_path):
    with duckdb.connect(tmp_path / "a.db") as connection:
        connection.execute("""create table t as select 1 as n, date 'infinity' as a,
                              timestamptz '-infinity' as b, date '10000-01-01' as c""")
    assert read(path=tmp_path / "a.db").rows == [(1, None, None, "10000-01-01")]


@pytest.fixture
def statements(monkeypatch):
    """What SQLite is asked to run."""
    seen, connect = [], sqlite3.connect

    def traced(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.set_trace_callback(seen.append)
        return connection

    monkeypatch.setattr(sqlite3, "connect", traced)
    return seen


def test_a_query_runs_once(tmp_path, statements):
    path = sqlite_file(tmp_path, "user, time, provider", LOG.astype(str).values.tolist())
    assert len(compiled({"path": path, "query": "select * from t"}).table("events")) == len(LOG)
    assert statements.count("select * from t") == 1


def test_a_query_that_fails_late_is_not_taken_for_ended(read, refusal, tmp_path):
    path = sqlite_file(tmp_path, "n, doc", [(1, "{}")] * 250 + [(1, "{")])
    query = "select n, json(doc) as doc from t"
    assert "malformed JSON" in refusal(read, path=path, query=query, preview=True)


def test_a_chart_fetches_only_the_columns_that_it_uses(tmp_path, statements):
    rows = LOG.assign(country="NO", payload="x").astype(str).values.tolist()
    sqlite_file(tmp_path, "who, time, provider, country, payload", rows)
    (tmp_path / "spec.yaml").write_text(
        "data: a.db\nfields: {user: who}\nmark: flow\n"
        "transforms: [filter: country = 'NO', sessionize, loyalty-bin]\n"
    )
    result = CliRunner().invoke(cli, ["compile", str(tmp_path / "spec.yaml")])
    assert result.exit_code == 0
    assert statements[-1].startswith('select "who", "time", "provider", "country" from "t" where')
    whole = wakeline.compile(tmp_path / "spec.yaml")
    assert json.loads(result.stdout) == whole.to_vega()
    assert "payload" in whole.table("events")


@pytest.mark.parametrize(
    ("login", "message", "shown"),
    [
        ("ann:a@db/shop?connect_timeout=1", 'relation "sales1" has a gap', None),
        ("postgres:postgres@db/shop", 'authentication failed for user "postgres"', None),
        ("ann:password@db/shop", "password authentication failed", None),
        ("ann:a@db/shop", "bad option password=a", "bad option password=***"),
        ("ann@db/shop?token=s3cret-Pw", "s3cret-Pw is refused", "*** is refused"),
    ],
)
def test_hiding_a_secret_leaves_other_text_alone(login, message, shown):
    url = sqlalchemy.make_url(f"postgresql://{login}")
    assert connections._redacted(message, url) == (shown or message)


@pytest.fixture(scope="module")
def postgres():
    with servers.postgresql() as url:
        with sqlalchemy.create_engine(url, poolclass=sqlalchemy.NullPool).begin() as connection:
            LOG.to_sql("events", connection, index=False)
            connection.exec_driver_sql("create sequence counter")
        yield url


@pytest.mark.full
@pytest.mark.xdist_group("postgres")
def test_postgresql(postgres, monkeypatch):
    monkeypatch.setenv("SHOP", postgres)
    assert_reads_the_log({"database-env": "SHOP", "table": "public.events"})
    query = """select 1234567890123456789::numeric as "user", 1.50 as price, '{1}'::int[] as list,
               timestamptz '2024-03-31 12:00+02' as time where 'a:b' like 'a%'"""
    (row,) = compiled({"database-env": "SHOP", "query": query}).table("events").itertuples()
    assert (row.user, row.price, row.list, row.time.hour) == ("1234567890123456789", 1.5, "[1]", 10)
    with pytest.raises(WakelineError, match="read-only transaction"):
        compiled({"database-env": "SHOP", "query": "select nextval('counter')"})


@pytest.mark.xdist_group("postgres")
@pytest.mark.parametrize("driver", ["psycopg", "psycopg2"])
def test_postgresqls_own_types(postgres, monkeypatch, read, driver):
    monkeypatch.setenv("SHOP", postgres.replace("+psycopg", f"+{driver}"))
    query = """select decode(md5((n % 40)::text), 'hex') as "user",
                 (1234567890123456700 + n % 40)::numeric(22, 2) as buyer,
                 case when n = 7 then 'infinity' else timestamptz '2024-03-01 00:00Z' end as until,
                 case when n = 7 then '-infinity' else date '2024-03-01' end as since,
                 case when n = 7 then 'NaN' else 1.5::numeric end as price,
                 date '0044-03-15 BC' as ancient
               from generate_series(0, 399) as n order by n"""
    found = read(None, {"user": "id", "buyer": "id"}, database_env="SHOP", query=query)
    assert found["user"] == [hashlib.md5(b"%d" % (n % 40)).hexdigest() for n in range(400)]
    assert found["buyer"] == [str(1234567890123456700 + n % 40) for n in range(400)]
    day = datetime(2024, 3, 1)
    assert [row[2:5] for row in found.rows[6:8]] == [(day, day, 1.5), (None, None, None)]
    assert found["ancient"][0] == "0044-03-15 BC"


@pytest.mark.full
@pytest.mark.xdist_group("postgres")
def test_no_password_reaches_an_output(postgres, monkeypatch, tmp_path):
    spec = tmp_path / "spec.yaml"
    spec.write_text("extends: churn-by-plan\ndata: {database-env: SHOP, table: events}\n")
    faulty = [
        postgres.replace(PASSWORD, PASSWORD + "x"),
        postgres + "x",
        PASSWORD,
        f"x://a:{PASSWORD}@",
    ]
    for url in [postgres, *faulty]:
        monkeypatch.setenv("SHOP", url)
        for command in ("compile", "explain", "check"):
            result = CliRunner().invoke(cli, [command, str(spec)], catch_exceptions=False)
            assert result.exit_code == (0 if url == postgres else 2)
            assert PASSWORD not in result.output


class Files(BaseHTTPRequestHandler):
    asked: ClassVar[Counter] = Counter()

    def do_GET(self):
        self.asked[self.path] += 1
        failing = self.path.startswith("/flaky") and self.asked[self.path] < 3
        if self.path == "/busy" or (failing and self.asked[self.path] == 1):
            self.send_error(503)
            return
        if failing:  # hangs up with no answer
            return
        route, body = self.path.partition("?")[0], LOG.to_csv(index=False).encode()
        other = f"http://localhost:{self.server.server_port}/log.csv"
        target = {"/moved": "/log.csv.gz", "/elsewhere": other}.get(route)
        self.send_response(302 if target else 404 if route in ("/lost", "/hesitant") else 200)
        if target:
            self.send_header("Location", target)
        if route == "/cut":
            self.send_header("Content-Length", str(len(body) + 1))
        with suppress(ConnectionError):
            for _ in range(30 if route == "/hesitant" else 0):
                self.send_header("X-Wait", "yes")
                self.flush_headers()
                time.sleep(0.05)
            self.end_headers()
            for _ in range(30 if route == "/slow" else 0):
                self.wfile.write(b"\n")
                time.sleep(0.05)
            self.wfile.write(gzip.compress(body) if route.endswith(".gz") else body)

    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def site():
    with ThreadingHTTPServer(("127.0.0.1", 0), Files) as server:
        threading.Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.mark.full
def test_a_url_is_read_like_a_file(site):
    assert_reads_the_log(f"{site}/log.csv?key=1")
    assert_reads_the_log({"url": f"{site}/moved"})


def test_a_download_is_tried_again_after_a_passing_failure(site, read, refusal):
    assert len(read(url=f"{site}/flaky.csv").rows) == len(LOG)
    assert "answers 503. Try again later" in refusal(read, url=f"{site}/busy")
    assert "answers 404" in refusal(read, url=f"{site}/lost")
    assert [Files.asked[route] for route in ("/flaky.csv", "/busy", "/lost")] == [3, 3, 1]


@pytest.mark.parametrize(
    ("route", "options", "message"),
    [
        ("lost", {}, "answers 404"),
        ("elsewhere", {}, "which the spec does not name"),
        ("cut", {}, "cut off"),
        ("slow", {"timeout": "300ms"}, "Raise `timeout`"),
        ("hesitant", {"timeout": "300ms"}, "Raise `timeout`"),
        ("log.csv", {"max-download": 15_000}, "Raise `max-download`"),
        ("log.csv.gz", {"max-download": 15_000}, "Raise `max-download`"),
    ],
)
def test_a_download_has_limits(site, route, options, message):
    with pytest.raises(WakelineError, match=message) as caught:
        compiled({"url": f"{site}/{route}?key={PASSWORD}", **options})
    assert PASSWORD not in str(caught.value)
