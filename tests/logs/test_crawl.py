"""Both the site and the other site are servers of these tests, on two loopback ports."""

import gzip
import threading
import time
import zlib
from contextlib import ExitStack, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from click.testing import CliRunner

from tests.tree.conftest import rows, run
from wakeline import WakelineError
from wakeline.cli import cli
from wakeline.grammar.diagnostics import Diagnostics
from wakeline.sources.remote import crawl as crawler
from wakeline.sources.remote.crawl import Limits, crawl


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        answer = self.server.pages(self.path) or 404
        with suppress(OSError):
            if answer == "drip":
                self.wfile.write(b"HTTP/1.1 200 OK\r\nX-Slow: ")
                while not self.server.closing.wait(0.02):
                    self.wfile.write(b"x")
                return
            if type(answer) is tuple:
                self.send_response(200)
                for header in {"Content-Type": "text/html", **answer[0]}.items():
                    self.send_header(*header)
                self.end_headers()
                self.wfile.write(answer[1])
                return
            status, body = (answer, "") if type(answer) is int else (200, answer)
            moved = body.startswith("->")
            self.send_response(302 if moved else status)
            self.send_header("Content-Type", "text/plain" if ".txt" in self.path else "text/html")
            if moved:
                self.send_header("Location", body[2:])
            self.end_headers()
            self.wfile.write(body.encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def serve():
    """Serves a mapping, or a function, from a path to an answer.

    That is HTML, a status, `->` and a location, or a pair of headers and bytes.
    """
    with ExitStack() as stack:

        def start(pages):
            server = stack.enter_context(ThreadingHTTPServer(("127.0.0.1", 0), Handler))
            server.pages = getattr(pages, "get", pages)
            server.asked, server.closing = [], threading.Event()
            server.url = f"http://127.0.0.1:{server.server_port}"
            threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
            stack.callback(server.shutdown)
            stack.callback(server.closing.set)
            return server

        yield start


def page(*urls):
    return "".join(f'<a href="{url}">link</a>' for url in urls) or "<p>"


def endless(path):
    return None if "robots" in path else page(f"{path.rstrip('/')}/a", f"{path.rstrip('/')}/b")


def found(server, **limits):
    links = crawl(server.url, Limits(**{"rate": 1000, **limits}), Diagnostics())
    return {(link.source, link.target): (link.status, link.broken, link.note) for link in links}


def test_a_crawl_finds_links_and_stays_on_the_site(serve):
    other = serve({"/": page()})
    site = serve(
        {
            "/robots.txt": "User-agent: *\nDisallow: /private\nDisallow: /*.zip$",
            "/": page("docs/#top", "old", "gone", "out", "loop", "sneak", "a.zip", "é x", "/")
            + page(other.url, other.url.removeprefix("http:"), "mailto:a@a.example", "http://["),
            "/docs/": '<base href="/files/">' + page("a.txt", "../private"),
            "/files/a.txt": page("/never"),
            "/old": "->/docs/",
            "/out": f"->{other.url}/",
            "/loop": "->/loop",
            "/sneak": "->/private",
            "/%C3%A9%20x": 500,
        }
    )
    robots = (None, False, "not checked (robots.txt)")
    assert found(site) == {
        ("/", "/docs/"): (200, False, ""),
        ("/", "/gone"): (404, True, ""),
        ("/", "/out"): (302, False, "redirects off the site"),
        ("/", "/loop"): (302, True, "redirects without end"),
        ("/", "/private"): robots,
        ("/", "/a.zip"): robots,
        ("/", "/%C3%A9%20x"): (500, True, ""),
        ("/docs/", "/files/a.txt"): (200, False, ""),
        ("/docs/", "/private"): robots,
    }
    assert other.asked == []
    assert len(set(site.asked)) == len(site.asked)
    assert not {"/private", "/a.zip", "/never"} & set(site.asked)


def test_limits_on_pages_depth_and_size(serve):
    site = serve(endless)
    assert found(site, pages=4)["/a", "/a/b"] == (None, False, "not checked (--max-pages)")
    assert site.asked == ["/robots.txt", "/", "/a", "/b", "/a/a"]
    site.asked.clear()
    assert found(site, depth=1)["/a", "/a/a"][2] == "not checked (--max-depth)"
    assert site.asked == ["/robots.txt", "/", "/a", "/b"]
    assert list(found(site, depth=0, bytes=25)) == [("/", "/a")]


@pytest.mark.parametrize(
    ("robots", "rate"), [(None, 10), ("User-agent: *\nCrawl-delay: 0.1", 1000)]
)
def test_limits_on_rate_and_time(serve, robots, rate):
    site = serve(lambda path: robots if "robots" in path else endless(path))
    started = time.monotonic()
    notes = {note for _, _, note in found(site, rate=rate, seconds=1).values()}
    assert len(site.asked) <= 1 + 10 * (time.monotonic() - started)
    assert "not checked (--max-time)" in notes


def test_a_server_that_never_finishes_is_given_up(serve):
    site = serve({"/": page("slow"), "/slow": "drip"})
    assert found(site, timeout=1) == {("/", "/slow"): (None, True, "no answer in time")}


RULES = "User-agent: *\nDisallow: /private"
OPEN_AND_PRIVATE = {"/": page("open", "private"), "/open": page(), "/private": page()}


def test_a_robots_txt_that_moved_to_another_host_still_holds(serve):
    other = serve({**{f"/{hop}": f"->/{hop + 1}" for hop in range(4)}, "/4": RULES})
    site = serve({**OPEN_AND_PRIVATE, "/robots.txt": f"->{other.url}/0"})
    assert found(site)["/", "/private"][2] == "not checked (robots.txt)"
    assert site.asked == ["/robots.txt", "/", "/open"]
    assert other.asked == ["/0", "/1", "/2", "/3", "/4"]


def test_a_public_site_cannot_send_the_crawler_to_this_machine(serve, monkeypatch):
    other = serve({"/robots.txt": RULES})
    site = serve({"/robots.txt": f"->{other.url}/robots.txt"})
    reach = crawler._publicness
    monkeypatch.setattr(
        crawler, "_publicness", lambda url: 2 if url == f"{site.url}/" else reach(url)
    )
    with pytest.raises(WakelineError, match="redirects into a private network"):
        found(site)
    assert other.asked == []


@pytest.mark.parametrize(
    ("coding", "pack"),
    [
        ("gzip", gzip.compress),
        (None, lambda text: gzip.compress(text[:9]) + gzip.compress(text[9:])),
        ("deflate", zlib.compress),
        ("deflate", lambda text: zlib.compress(text, wbits=-15)),
    ],
)
def test_answers_that_come_packed_unasked_are_unpacked(serve, coding, pack):
    headers = {"Content-Encoding": coding} if coding else {}
    pages = {**OPEN_AND_PRIVATE, "/robots.txt": RULES}
    site = serve({path: (headers, pack(text.encode())) for path, text in pages.items()})
    assert found(site)["/", "/open"] == (200, False, "")
    assert site.asked == ["/robots.txt", "/", "/open"]


def test_the_size_limit_holds_for_the_unpacked_page(serve):
    large = gzip.compress((page("early") + " " * 100_000 + page("late")).encode())
    links = found(serve({"/": page("large"), "/large": ({}, large)}), bytes=1000)
    assert list(links) == [("/", "/large"), ("/large", "/early")]
    assert links["/", "/large"][2] == "read in part (--max-size)"


def test_nofollow_links_are_listed_but_not_asked_for(serve):
    marked = '<a rel="ugc NoFollow" href="/logout"></a><a rel="nofollow" href="/meta"></a>'
    site = serve(
        {
            "/": marked + page("meta", "header", "theirs"),
            "/meta": page("a") + '<meta name="ROBOTS" content="noindex, nofollow">',
            "/header": ({"X-Robots-Tag": "max-snippet: 5, none"}, page("b").encode()),
            "/theirs": ({"X-Robots-Tag": "otherbot: noindex, nofollow"}, page("c").encode()),
        }
    )
    unchecked = {ends[1] for ends, link in found(site).items() if "nofollow" in link[2]}
    assert unchecked == {"/logout", "/a", "/b"}
    assert site.asked == ["/robots.txt", "/", "/meta", "/header", "/theirs", "/c"]


def test_refusals(serve):
    other = serve({})
    for pages, message in [
        ({"/robots.txt": 503}, "nothing may be crawled"),
        ({"/robots.txt": "->/robots.txt"}, "redirects without end"),
        ({"/robots.txt": ({"Content-Encoding": "br"}, b"\x0b\x02")}, "packed in a way"),
        ({"/robots.txt": ({}, b"\x1f\x8b damaged")}, "packed in a way"),
        ({"/robots.txt": "User-agent: WakelineBot\nDisallow: /"}, "robots.txt"),
        ({"/": f"->{other.url}/"}, "Crawl that instead"),
        ({}, "status 404"),
    ]:
        with pytest.raises(WakelineError, match=message):
            found(serve(pages))
    assert other.asked == []
    with pytest.raises(WakelineError, match="not a web address"):
        crawl(other.url.replace("http", "ftp"), Limits(), Diagnostics())


def test_the_command_writes_a_table_that_a_spec_draws(serve, tmp_path):
    site, path = serve({"/": page("a"), "/a": page("/", "gone")}), tmp_path / "links.csv"
    result = CliRunner().invoke(cli, ["crawl", site.url, "--rate", "1000", "-o", str(path)])
    assert result.exit_code == 0, result.output
    data = run(str(path), mark={})
    assert rows(data, "tree", "page", "depth") == [("/", 0), ("/a", 1), ("/gone", 2)]
    assert rows(data, "links", "target", "broken") == [("/a", False), ("/", False), ("/gone", True)]
