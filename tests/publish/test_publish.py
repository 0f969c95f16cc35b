"""The command: pages for each value, fresh data and exit statuses."""

import json
import sqlite3
from contextlib import closing
from datetime import timedelta

import pandas as pd
import pytest
from click.testing import CliRunner

from tests.publish.real_wikis import Repository
from wakeline import pipeline
from wakeline.cli import cli
from wakeline.compilers.scene.canvas import Domains
from wakeline.grammar.errors import WakelineError
from wakeline.publish.pages import Compiled, compile_pages, page_titles
from wakeline.sources.synthetic.loyalty import loyalty_log

FLOW = {"transforms": ["sessionize", "loyalty-bin"], "mark": "flow", "width": 400, "theme": "light"}


@pytest.fixture(scope="module")
def log():
    """It ends three days ago, but for one row that is dated next week."""
    log = loyalty_log(90, 1500, 4)[["user", "time"]]
    now = pd.Timestamp.now("UTC").tz_localize(None).floor("s")
    log["time"] += now - timedelta(days=3) - log["time"].max()
    log["shop"] = ["North/East" if n % 3 else "South" for n in pd.factorize(log["user"])[0]]
    return pd.concat([log, log.tail(1).assign(time=now + timedelta(days=7))])


@pytest.fixture
def wiki(tmp_path):
    return Repository(tmp_path)


@pytest.fixture
def run(log, wiki, tmp_path):
    log.to_csv(tmp_path / "log.csv", index=False)
    (tmp_path / "a.yaml").write_text(json.dumps({**FLOW, "data": "log.csv"}))
    start = ["publish", str(tmp_path / "a.yaml"), "--for", "git", "--url", wiki.url]
    return lambda *more: CliRunner().invoke(cli, [*start, "--page", "Loyalty", *more])


@pytest.mark.full
def test_old_data_is_refused_and_fresh_data_is_dated(run, wiki, log, tmp_path):
    stale = run("--fresh", "2d")
    assert stale.exit_code == 3 and "3.0 days ago" in stale.stderr and not wiki.files
    assert run("--dry-run").stdout.startswith("would create: Loyalty\n  upload") and not wiki.files
    assert run("--fresh", "4d").stdout == "created: Loyalty\n"
    last = log["time"].nlargest(2).iloc[1]
    assert f"Data up to {last.day} {last:%b %Y}." in wiki.history("Loyalty")[0]
    renamed = (tmp_path / "log.csv").rename(tmp_path / "monday.csv")
    assert run("--data", str(renamed)).stdout == "unchanged: Loyalty\n"


@pytest.mark.full
def test_each_value_gets_a_page_and_one_broken_page_spares_the_rest(run, wiki):
    wiki.edit("Loyalty - North East", "<!-- wakeline-a-start -->")
    result = run("--each", "shop")
    assert (result.exit_code, result.stdout) == (4, "created: Loyalty - South\n")
    assert "error: Loyalty - North East: the page must have" in result.stderr


@pytest.mark.full
@pytest.mark.parametrize("report", [False, True])
def test_pages_share_one_read_and_their_scales(log, report, monkeypatch):
    reads, read = [], pipeline.read
    monkeypatch.setattr(pipeline, "read", lambda plan: reads.append(plan) or read(plan))
    spec = {**FLOW, "charts": [{"text": "Hello"}, {"mark": "flow"}]} if report else dict(FLOW)
    if report:
        del spec["mark"]
    pages = compile_pages(pipeline.Job(spec, log), "shop", None)
    assert [page.value for page in pages] == ["North/East", "South"] and len(reads) == 1
    assert "Shop: South" in pages[1].chart.to_vega()["title"]["subtitle"]
    assert "North" not in json.dumps(pages[1].chart.to_vega())
    figures = [page.chart._figure for page in pages]
    large, small = ((f.charts[-1].cell if report else f.drawn.cell).canvas for f in figures)
    assert large.domains == small.domains != Domains() and large.findings != small.findings


def test_a_plain_chart_is_dated_by_its_only_column_of_times(tmp_path):
    (tmp_path / "a.csv").write_text("day,sold\n2024-03-01,1\n2024-03-02,2\n")
    encoding = {"x": {"field": "day"}, "y": {"field": "sold"}}
    mark = {"type": "vega-lite", "table": "events", "mark": "line", "encoding": encoding}
    job = pipeline.Job({"data": str(tmp_path / "a.csv"), "mark": mark}, lean=True)
    assert compile_pages(job, None, None)[0].last_date == "2 Mar 2024"


def test_a_database_sends_the_column_of_each(log, tmp_path, monkeypatch):
    with closing(sqlite3.connect(tmp_path / "a.db")) as database:
        log.astype({"time": str}).assign(unused=1).to_sql("orders", database, index=False)
    monkeypatch.setenv("WAREHOUSE", f"sqlite:///{tmp_path / 'a.db'}")
    data = {"database-env": "WAREHOUSE", "table": "orders"}
    pages = compile_pages(pipeline.Job({**FLOW, "data": data}, lean=True), "shop", None)
    assert [page.value for page in pages] == ["North/East", "South"]
    assert "unused" not in pages[0].chart.table("events")


def test_a_value_cannot_leave_its_title_or_take_anothers():
    pages = [Compiled(value, None) for value in ("Template:X", "../a|b", "東京")]
    assert page_titles("{shop}", "shop", pages) == ["Template X", "a b", "東京"]
    with pytest.raises(WakelineError, match="would share"):
        page_titles("Sales", "shop", [Compiled("a/b", None), Compiled("A b", None)])


@pytest.mark.parametrize(
    ("more", "status", "said"),
    [
        (["--fresh", "soon"], 2, "--fresh takes"),
        (["--for", "mediawki"], 2, "Did you mean 'mediawiki'"),
        (["--each", "shp"], 2, "Did you mean 'shop'"),
        (["--url", "no-such-folder"], 4, "git clone failed"),
    ],
)
def test_exit_statuses(run, more, status, said):
    result = run(*more)
    assert result.exit_code == status and said in result.stderr
