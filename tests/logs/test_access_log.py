import gzip
import random
import re
from datetime import datetime

import pytest

import wakeline
from tests.support import shared
from tests.tree.conftest import BROWSER, line, rows, run
from wakeline import WakelineError
from wakeline.grammar.diagnostics import Diagnostics
from wakeline.grammar.source import Source
from wakeline.sources.engines.duck import DuckEngine
from wakeline.sources.read import Reader
from wakeline.sources.synthetic import clicks

WHEN = "[05/Mar/2024:10:00:00 +0100]"
NINE = datetime(2024, 3, 5, 9)


def read(data, engine=None):
    source = Source.model_validate(data)
    reading = Reader(source, engine or DuckEngine(), Diagnostics()).read(clock=["time"])
    frame = reading.table.frame().astype(object)
    return frame.where(frame.notna(), None).to_dict("records"), reading.tables["rejects"].frame()


def test_the_real_log_reads_as_a_plain_parser_reads_it():
    path = shared("data/semicomplete-access-log/access.log.gz")
    plain = re.compile(r'(\S+) \S+ \S+ \[(.*?)\] "\S+ (\S+) .*?" (\d+) \S+ "(.*?)" "(.*)"$')
    with gzip.open(path, "rt") as file:
        found = [match.groups() for text in file if (match := plain.match(text))]
    expected = [
        (
            address if agent == "-" else f"{address} {agent}",
            datetime.strptime(time, "%d/%b/%Y:%H:%M:%S +0000"),
            page,
            int(status),
            None if referrer == "-" else referrer,
        )
        for address, time, page, status, referrer, agent in found
    ]
    events, rejects = read({"path": path})
    keys = ("user", "time", "page", "status", "referrer")
    assert [tuple(event[key] for key in keys) for event in events] == expected
    assert rejects[["place", "problem"]].to_numpy().tolist() == [
        ["line 8899", "the line is cut off"]
    ]


@pytest.mark.full
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f'1.2.3.4 - ann {WHEN} "GET /a HTTP/1.0" 200 -', {"user": "1.2.3.4", "bytes": 0}),
        (f'1.2.3.4 - Ann Lee {WHEN} "GET /a HTTP/1.0" 200 5', {"login": "Ann Lee"}),
        (f'1.2.3.4 - "" {WHEN} "GET /a HTTP/1.0" 401 5 "-" "x"', {"login": None, "status": 401}),
        (f'a.org:443 1.2.3.4 - - {WHEN} "GET /a HTTP/2" 200 5 "-" "x"', {"host": "a.org:443"}),
        (f'a.org gate - - {WHEN} "GET /a HTTP/1.1" 200 5', {"host": "a.org", "address": "gate"}),
        (f'2001:DB8::1 - - {WHEN} "GET /a HTTP/1.1" 200 5 "-" "x"', {"user": "2001:db8::1 x"}),
        (f'[2001:db8::1]:5050 - - {WHEN} "GET /a HTTP/1.1" 200 5', {"address": "2001:db8::1"}),
        (f'::ffff:1.2.3.4 - - {WHEN} "GET /a HTTP/1.1" 200 5', {"address": "1.2.3.4"}),
        (f'pc-7.isp.example:80 - - {WHEN} "GET /a" 200 5', {"address": "pc-7.isp.example"}),
        (f'1.2.3.4, 10.0.0.9 - - {WHEN} "GET /a HTTP/1.1" 200 5 "-" "x"', {"user": "1.2.3.4 x"}),
        (
            f'10.0.0.9 - - {WHEN} "GET /a HTTP/1.1" 200 5 "-" "x" "1.2.3.4:80, ::1"',
            {"user": "1.2.3.4 x"},
        ),
        (f'10.0.0.9 - - {WHEN} "GET /a HTTP/1.1" 200 5 "-" "x" "-"', {"user": "10.0.0.9 x"}),
        (
            f'10.0.0.9 - - {WHEN} "GET /a HTTP/1.1" 200 5 "-" "x" "a.org" 0.3',
            {"user": "10.0.0.9 x"},
        ),
        (
            rf'::1 - - {WHEN} "GET /a HTTP/1.1" 200 5 "r\\" "a \"b\" \x22"',
            {"referrer": "r\\", "agent": 'a "b" "'},
        ),
        (f'::1 - - {WHEN} "GET /a b HTTP/1.1" 400 5 "" ""', {"page": "/a b", "agent": None}),
        (f'::1 - - {WHEN} "-" 408 0 "-" "-"', {"page": None, "method": None, "status": 408}),
        (rf'::1 - - {WHEN} "\x16\x03\x01" 400 0 "-" "-"', {"page": None}),
    ],
)
def test_forms_of_a_line(log, text, expected):
    (event,), _ = read(log(text))
    expected = {"time": NINE, "page": "/a", **expected}
    assert {key: event[key] for key in expected} == expected


@pytest.mark.full
@pytest.mark.parametrize(
    ("form", "text", "more"),
    [
        (
            r'"%h %{%Y-%m-%d %H:%M:%S}t \"%m %U%q\" %>s %D \"%{User-Agent}i\" %{sid}C"',
            '1.2.3.4 2024-03-05 09:00:00 "GET /a?x=1" 200 77 "x" abc',
            {"microseconds": 77, "sid": "abc"},
        ),
        (
            "$time_iso8601|$remote_addr|$request|$status|$http_user_agent|$request_time",
            "2024-03-05T10:00:00+01:00|1.2.3.4|GET /a?x=1 HTTP/1.1|200|x|0.25",
            {"seconds": 0.25},
        ),
        (
            '{"t":$msec,"ip":"$remote_addr","uri":"$request_uri","ua":"$http_user_agent"}',
            '{"t":1709629200.000,"ip":"1.2.3.4","uri":"/a?x=1","ua":"x"}',
            {},
        ),
        (
            '$remote_addr - $remote_user [$time_local] "$request" $status $http_user_agent',
            f'1.2.3.4 - - {WHEN} "GET /a?x=1 HTTP/1.1" 200 x',
            {},
        ),
    ],
)
def test_a_format_string_in_a_spec(log, form, text, more):
    expected = {"user": "1.2.3.4 x", "time": NINE, "page": "/a?x=1", **more}
    data = run(log(text, **{"log-format": form}), [{"sessionize": {}}, {"paths": {}}])
    assert rows(data, "events", *expected) == [tuple(expected.values())]


def test_stray_bytes_and_line_ends_lose_no_line(log):
    odd = line("/b", agent="caf?").encode().replace(b"?", b"\xe9\x01")
    events, rejects = read(log(b"\xef\xbb\xbf" + line().encode() + b"\r", b"", b"\0\0" + odd))
    assert [event["agent"] for event in events] == [BROWSER, r"caf\xe9\x01"]
    assert rejects.empty


def test_rotated_files_may_differ_in_packing_and_format(tmp_path):
    (tmp_path / "access.log").write_text("")
    (tmp_path / "access.log.1").write_text("\n".join([line("/new")] * 30 + ["", "oops"]))
    old = f'1.2.3.4 - - {WHEN} "GET /old HTTP/1.0" 200 5\n'
    (tmp_path / "access.log.2.gz").write_bytes(gzip.compress(old.encode()))
    events, rejects = read({"path": tmp_path / "access.log*", "format": "access-log"})
    assert [(e["page"], e["agent"]) for e in events[-2:]] == [("/new", BROWSER), ("/old", None)]
    assert rejects[["place", "text"]].to_numpy().tolist() == [["access.log.1 line 32", "oops"]]


def test_times_move_to_the_zone_and_impossible_ones_are_rejected(log):
    lines = [line(), line().replace("05/Mar", "31/Feb")]
    events, rejects = read(log(*lines, timezone="Asia/Tokyo", **{"max-unreadable": 0.5}))
    assert [event["time"] for event in events] == [NINE]
    assert list(rejects["problem"]) == ["its time is not a real one"]


@pytest.mark.parametrize(
    ("lines", "options", "message"),
    [
        (["a,b", "1,2"], {}, "none of the usual log formats"),
        ([""], {}, "is empty"),
        ([line(), "oops"], {}, "cannot read 1 of 2 rows.*line 2.*log-format"),
        ([line()], {"log-format": "combind"}, "Did you mean 'combined'"),
        ([line()], {"log-format": "%h %r"}, "lacks a time"),
    ],
)
def test_refusals(log, lines, options, message):
    with pytest.raises(WakelineError, match=message):
        read(log(*lines, **options))


def damaged(text, rng):
    data = bytearray(text.encode())
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(data) + 1)
        odd = rng.choice([b'"', b"\\", b" ", b"[", b"]", b"\0", b"\r", b"9" * 30, rng.randbytes(3)])
        data[at : at + rng.choice([0, 0, 1, 9, 200])] = odd
    return bytes(data).replace(b"\n", b"")


@pytest.mark.parametrize("seed", range(4))
def test_each_damaged_line_is_read_or_rejected_and_harms_no_other(log, seed):
    rng = random.Random(seed)
    lines = [
        damaged(line("/x"), rng) if number % 2 else line(f"/whole/{number}").encode()
        for number in range(1600)
    ]
    events, rejects = read(log(*lines, **{"max-unreadable": 1}))
    assert len(events) + len(rejects) == sum(bool(x.lstrip(b"\0").strip(b" \r")) for x in lines)
    whole = [event["page"] for event in events if (event["page"] or "").startswith("/whole/")]
    assert whole == [f"/whole/{number}" for number in range(0, 1600, 2)]
    assert all(int(place.split()[1]) % 2 == 0 for place in rejects["place"])


@pytest.mark.full
def test_random_files_and_formats_never_end_in_a_traceback(log):
    rng, engine = random.Random(0), DuckEngine()
    words = ["%h", "%t", "%r", '"', " ", "%{", "}i", "%{%Y}t", "$uri", "$", "(", "\\", "%%", "%U%q"]
    outcomes = set()
    for number in range(60):
        noise = "".join(rng.choices(words, k=rng.randint(0, 5)))
        options = (
            {"log-format": '%h %l %u %t "%r" %s %b "%{a}i" "%{b}i"' + noise} if number % 2 else {}
        )
        lines = [rng.choice([rng.randbytes(80), damaged(line(), rng), line()]) for _ in range(3)]
        try:
            outcomes.add(bool(read(log(*lines, **options, **{"max-unreadable": 1}), engine)[0]))
        except WakelineError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


@pytest.mark.full
def test_a_large_log_is_stored_compressed_and_gives_the_same_tables(tmp_path, monkeypatch):
    clicks.write_log(tmp_path / "a.log", 2000)
    spec = {"extends": "landing-page-paths", "data": tmp_path / "a.log", "cache": False}
    usual = wakeline.compile(spec)
    monkeypatch.setattr("wakeline.sources.formats.logs.lines._LARGE", 0)
    large = wakeline.compile(spec)
    assert (large._data.engine.scratch / "tables.duckdb").exists()
    assert not (usual._data.engine.scratch / "tables.duckdb").exists()
    assert large.table("events").equals(usual.table("events"))
    assert large.to_vega() == usual.to_vega()
