"""Databases and URLs, on servers that these tests start themselves."""

import gzip
import os
import shutil
import socket
import sqlite3
import subprocess
import tempfile
import threading
import time
from contextlib import closing, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import duckdb
import pytest
import sqlalchemy
from click.testing import CliRunner

import wakeline
from wakeline import WakelineError
from wakeline.cli import cli
from wakeline.sources.remote import database
from wakeline.sources.synthetic.loyalty import loyalty_log

LOG = loyalty_log(30, 900, 3)[["user", "time", "provider"]].astype({"provider": str})
PASSWORD = "s3cret-Pw"


def compiled(data, frame=None):
    spec = {"data": data, "transforms": ["sessionize", "loyalty-bin"], "mark": "flow"}
    return wakeline.compile(spec, frame)


def assert_reads_the_log(data):
    assert compiled(data).table("branches").equals(compiled(None, LOG).table("branches"))


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    monkeypatch.setattr(database, "BATCH", 100)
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


@pytest.fixture(scope="module")
def postgres():
    found = [
        *Path("/usr/lib/postgresql").glob("*/bin/initdb"),
        *filter(None, [shutil.which("initdb")]),
    ]
    if not found:
        pytest.skip("PostgreSQL is not installed")
    programs = Path(found[0]).parent
    account = {"user": "postgres"} if os.geteuid() == 0 else {}  # it refuses to run as root
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "password").write_text(PASSWORD)
        if account:
            shutil.chown(folder, "postgres")

        def run(program, *arguments):
            command = [programs / program, "-D", "data", *arguments]
            subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL, **account)

        run(
            "initdb",
            "-U",
            "analyst",
            "-A",
            "scram-sha-256",
            "--pwfile=password",
            "--no-sync",
            "-E",
            "UTF8",
            "--no-locale",
        )
        run("pg_ctl", "-w", "-l", "log", "-o", f"-h 127.0.0.1 -p {port} -k '' -F", "start")
        try:
            url = f"postgresql+psycopg://analyst:{PASSWORD}@127.0.0.1:{port}/postgres"
            with sqlalchemy.create_engine(url, poolclass=sqlalchemy.NullPool).begin() as connection:
                LOG.to_sql("events", connection, index=False)
                connection.exec_driver_sql("create sequence counter")
            yield url
        finally:
            run("pg_ctl", "-m", "immediate", "stop")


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
    def do_GET(self):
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


def test_a_url_is_read_like_a_file(site):
    assert_reads_the_log(f"{site}/log.csv?key=1")
    assert_reads_the_log({"url": f"{site}/moved"})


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
