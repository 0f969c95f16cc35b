"""Each server's format, told from its lines; and format strings as they stand in its settings."""

import json
from datetime import datetime

import pytest
from click.testing import CliRunner

from tests.logs import servers
from tests.logs.servers import AGENT, REQUESTS
from tests.logs.test_access_log import NINE, WHEN, read
from tests.support import shared
from tests.tree.conftest import WALK, rows, run
from wakeline import WakelineError, pipeline
from wakeline.cli import cli


@pytest.mark.full
@pytest.mark.parametrize("name", servers.WRITERS)
def test_every_server_gives_the_same_requests(name, tmp_path):
    path = servers.write(name, tmp_path / "access.log")
    job = pipeline.Job({"extends": "landing-page-paths"}, path)
    data = pipeline.read(pipeline.validate(pipeline.load(job), job))
    assert rows(data, "events", "user", "time", "method", "page", "status") == [
        (f"{r.address} {AGENT}", r.time.replace(tzinfo=None), "GET", r.page, r.status)
        for r in REQUESTS
    ]
    events = data.events.frame()
    if name not in ("alb", "elb"):
        assert rows(data, "events", "referrer") == [(r.referrer,) for r in REQUESTS]
    if name in ("iis", "cloudfront", "alb", "elb", "caddy", "nginx-json"):
        assert set(events["seconds"]) == {0.25}
    if name in ("cloudfront", "alb", "caddy"):
        assert set(events["host"].str.removesuffix(":443")) == {"shop.example"}
    assert data.report.warnings == []


def test_files_of_all_formats_read_together_and_keep_their_offsets(tmp_path):
    for name in ("iis", "alb", "caddy", "syslog"):
        servers.write(name, tmp_path / f"{name}.log")
    local = {"time": "2024-03-05 18:00:00", "ip": "192.0.2.1", "url": "/"}
    (tmp_path / "local.log").write_text(json.dumps(local))
    events, _ = read({"path": tmp_path, "format": "access-log", "timezone": "Asia/Tokyo"})
    assert len(events) == 4 * len(REQUESTS) + 1
    assert sum(event["time"] == datetime(2024, 3, 5, 18) for event in events) == 5


def test_the_iis_case_is_read_from_its_fields_line():
    events, _ = read({"path": shared("cases/iis-log/u_ex240101.log"), "format": "access-log"})
    assert [(e["user"], e["page"]) for e in events] == [
        ("192.0.2.1 Mozilla/5.0 (Windows; x64)", page) for page in ("/", "/a")
    ]


def test_fields_may_change_within_a_file(log):
    events, rejects = read(
        log(
            "#Fields: date time c-ip cs-uri-stem",
            *["2024-03-05 09:00:00 192.0.2.1 /old+page"] * 300,
            "#Date: 2024-03-05 09:00:00",
            "#Fields: date time cs-uri-stem c-ip cs(Referer)",
            "2024-03-05 09:00:00 /new 192.0.2.2 https://a.example/",
            "2024-03-05 09:00:00 /short",
            "#Fields: date time c-ip cs-uri-stem cs(User-Agent)",
            '2024-03-05 09:00:00 192.0.2.3 /c++ "A browser"',
        )
    )
    assert [(e["user"], e["page"], e["referrer"]) for e in events[299:]] == [
        ("192.0.2.1", "/old%20page", None),
        ("192.0.2.2", "/new", "https://a.example/"),
        ("192.0.2.3 A browser", "/c++", None),
    ]
    assert list(rejects["place"]) == ["line 305"]


def test_caddys_other_messages_are_counted_and_its_damaged_lines_rejected(log):
    entry = servers.caddy(REQUESTS[1])
    others = ['{"level":"info","ts":1709629200.5,"logger":"tls","msg":"renewed"}']
    others.append(entry.replace("log.access", "log.error"))
    data = run(log(*others, *[entry] * 30, entry[:150]), WALK)
    assert (data.events.count(), rows(data, "rejects", "place")) == (30, [("line 33",)])
    assert "left out 2 lines" in data.report.notes[0]


def test_nginx_json_without_escape_json(log):
    text = servers.nginx_json(REQUESTS[1]).replace(AGENT, r"a \x22status\x22: 5")
    (event,), _ = read(log(text))
    assert (event["agent"], event["status"]) == ('a "status": 5', 200)


def test_a_spec_that_reads_a_log_as_a_plain_table_still_does(tmp_path):
    path = str(servers.write("caddy", tmp_path / "access.log"))
    fields = {"user": "request.client_ip", "time": "ts", "page": "request.uri"}
    assert "referrer" not in run(path, WALK, fields=fields).events.types
    path = str(servers.write("elb", tmp_path / "elb.log"))
    events, _ = read({"path": path, "delimiter": "space", "columns": ["time", *"abcdefghijklmn"]})
    assert events[0]["a"] == "shop"


@pytest.mark.full
def test_new_knows_a_json_log(tmp_path):
    path = servers.write("caddy", tmp_path / "access.log")
    result = CliRunner().invoke(
        cli, ["new", "landing-page-paths", str(tmp_path / "a"), "--data", str(path)]
    )
    assert result.exit_code == 0, result.output
    assert "format: access-log" in (tmp_path / "a" / "spec.yaml").read_text()


@pytest.mark.parametrize(
    ("form", "text", "microsecond"),
    [
        ("%{%d/%b/%Y %T}t.%{msec_frac}t %{%z}t", "05/Mar/2024 14:30:00.025 +0530", 25_000),
        ("[%{%d/%b/%Y}t:%{%T}t %{%z}t]", "[05/Mar/2024:04:00:00 -0500]", 0),
        ("%{%F}tT%{%T}t.%{usec_frac}t%{%z}t", "2024-03-05T10:00:00.000007+0100", 7),
        ("%{%d/%m/%Y}t %{%T}t", "05/03/2024 09:00:00", 0),
        ("%{%b %e %T %Y}t", "Mar  5 09:00:00 2024", 0),
        ("%{%F %T}t %{%Z}t", "2024-03-05 10:00:00 CET", 0),
        ("%{end:msec}t %{begin:msec}t", "1709629209000 1709629200250", 250_000),
        ("%{sec}t.%{usec_frac}t", "1709629200.000500", 500),
        ("%t %{msec_frac}t", f"{WHEN} 120", 120_000),
    ],
)
def test_a_time_in_pieces(log, form, text, microsecond):
    (event,), _ = read(log(f"::1 {text} /a", **{"log-format": f"%h {form} %U"}))
    assert event["time"] == NINE.replace(microsecond=microsecond)


@pytest.mark.parametrize(("unit", "seconds"), [("s", 1500), ("ms", 1.5), ("us", 0.0015)])
def test_the_time_taken_has_its_unit(log, unit, seconds):
    (event,), _ = read(log(f"::1 {WHEN} /a 1500", **{"log-format": f"%h %t %U %{{{unit}}}T"}))
    assert event["seconds"] == seconds


STRINGS = ["$remote_addr - $remote_user [$time_local] ", '"$request" $status ', "$request_time"]


@pytest.mark.full
@pytest.mark.parametrize(
    "form",
    [
        STRINGS,
        " ".join(f"'{text}'" for text in STRINGS),
        "log_format timed escape=json\n" + " # it's a note\n".join(map(repr, STRINGS)) + ";\n",
        r'LogFormat "%h %l %u %t \"%r\" %>s %T" timed',
    ],
)
def test_a_format_is_pasted_as_the_server_has_it(log, form):
    text = f'::1 - - {WHEN} "GET /a HTTP/1.1" 200 0.25'
    data = run(log(text, **{"log-format": form}), WALK)
    assert rows(data, "events", "time", "page", "seconds") == [(NINE, "/a", 0.25)]


def test_quotes_around_each_field_are_part_of_the_format(log):
    form = "'$remote_addr' '$msec' '$uri'"
    (event,), _ = read(log("'::1' '1709629200.000' '/a'", **{"log-format": form}))
    assert (event["time"], event["page"]) == (NINE, "/a")


def swapped(request):
    *rest, referrer, _, agent, _ = servers.combined(request).split('"')
    return '"'.join([*rest, agent, " ", referrer, ""])


@pytest.mark.parametrize(
    ("write", "options", "message"),
    [
        (servers.behind("access.log:"), {}, "its address would be 'access.log:2001"),
        (servers.behind("Mar 5 on web1 "), {}, "none of the usual log formats"),
        (servers.behind("Mar 5 on web1 "), {"log-format": "combined"}, "not in the combined"),
        (swapped, {}, "its referrer would be 'Mozilla"),
        (lambda r: f"{r.page} {WHEN} {r.address}", {"log-format": "%U %t %m %h"}, "not in the"),
        (lambda r: f"{r.address} {WHEN} GET", {"log-format": "%h %t %U"}, "page would be 'GET'"),
        (lambda r: '{"ip": "::1", "url": "/"}', {}, "no key of its JSON is known to hold a time"),
        (lambda r: "#Fields: date time cs-uri-stem\nx", {}, "line 1: .* lacks an address"),
        (servers.iis, {"log-format": "iis"}, "no `#Fields` line"),
    ],
)
def test_lines_that_are_not_what_they_seem_are_refused(log, write, options, message):
    with pytest.raises(WakelineError, match=message):
        read(log(*map(write, REQUESTS), **options))
