"""A polite breadth-first crawl of one site, for the links that no log shows (WET, section 4.1)."""

from __future__ import annotations

import re
import socket
import time
import zlib
from collections import Counter, deque
from contextlib import suppress
from dataclasses import dataclass
from html.parser import HTMLParser
from ipaddress import ip_address
from urllib.parse import quote, urljoin, urlsplit

import httpx
from protego import Protego

from wakeline.grammar.diagnostics import Diagnostics, counted
from wakeline.grammar.errors import WakelineError
from wakeline.sources.remote import http

AGENT = "WakelineBot"
_REDIRECTS = (301, 302, 303, 307, 308)
_MAX_REDIRECTS = 10  # RFC 9309 asks for five at least
_ROBOTS_BYTES = 512_000  # what RFC 9309 asks a crawler to read
_MAX_URL_LENGTH = 2000
_PORTS = {"http": 80, "https": 443}
_BUSY = (429, 503)


@dataclass(frozen=True)
class Limits:
    pages: int = 1000
    depth: int = 10
    bytes: int = 2_000_000
    """Of one page."""
    rate: float = 2
    """Requests a second."""
    seconds: float = 900
    """For the whole crawl."""
    timeout: float = 15
    """Seconds for one request."""


@dataclass(frozen=True)
class Link:
    source: str
    target: str
    """After any redirects within the site."""
    status: int | None
    broken: bool
    note: str


@dataclass(frozen=True)
class _Response:
    status: int | None
    note: str = ""
    location: str | None = None
    text: str | None = None
    failed: bool = False
    nofollow: bool = False
    """The server's headers ask that the page's links not be followed."""

    @property
    def broken(self) -> bool:
        """Whether the link is broken. A page that needs a login, or is rate-limited, is not."""
        return self.failed or ((self.status or 0) >= 400 and self.status not in (401, 403, *_BUSY))


class _OutOfTime(Exception):
    pass


def crawl(url: str, limits: Limits, report: Diagnostics) -> list[Link]:
    """The links between the pages that `url` leads to, in order.

    No request leaves its site, other than for a robots.txt that the site has moved.
    """
    start = _normalize_url(url if "://" in url else f"https://{url}")
    if start is None:
        raise WakelineError(f"'{url}' is not a web address. Write it as in https://example.org/.")
    return _Crawl(start, limits, report).links()


class _Crawl:
    def __init__(self, start: str, limits: Limits, report: Diagnostics) -> None:
        self.start, self.limits, self.report = start, limits, report
        self.site = _site(start)
        self._deadline = time.monotonic() + limits.seconds
        self._pause, self._asked = 1 / limits.rate, -float("inf")
        self._robots: dict[str, Protego] = {}
        self._answers: dict[str, _Response] = {}

    def links(self) -> list[Link]:
        found: list[tuple[str, str]] = []
        outcomes: dict[str, tuple[str, _Response]] = {}
        queue, queued, read = deque([(self.start, 0)]), {self.start}, set()
        followed: set[str] = set()  # the targets of links that may be followed
        reason = "--max-pages"
        try:
            while queue and len(outcomes) < self.limits.pages:
                url, depth = queue.popleft()
                page, answer = outcomes[url] = self._follow(url)
                if answer.text is None or page in read:
                    continue
                read.add(page)
                self._answers[page] = _Response(answer.status, answer.note)  # frees the text
                for target, follow in _targets(page, answer.text).items():
                    if _site(target) != self.site:
                        continue
                    found.append((page, target))
                    if follow and not answer.nofollow:
                        followed.add(target)
                        if target not in queued and depth < self.limits.depth:
                            queued.add(target)
                            queue.append((target, depth + 1))
                outcomes[url] = page, self._answers[page]
        except _OutOfTime:
            reason = "--max-time"
        if not read:
            raise WakelineError(self._refusal(outcomes.get(self.start)))
        links = {}
        for source, url in found:
            why = "nofollow"
            if url in queued:
                why = reason
            elif url in followed:
                why = "--max-depth"
            unseen = _Response(None, f"not checked ({why})")
            target, answer = outcomes.get(url) or (url, self._answers.get(url, unseen))
            ends = _path(source), _path(target)
            if ends[0] != ends[1]:
                links[ends] = Link(*ends, answer.status, answer.broken, answer.note)
        notes = Counter(note for _, note in {(link.target, link.note) for link in links.values()})
        for note in sorted(filter(None, notes)):
            self.report.warn(f"{counted(notes[note], 'page')}: {note}")
        return [links[ends] for ends in sorted(links)]

    def _refusal(self, outcome: tuple[str, _Response] | None) -> str:
        if outcome is None:
            return f"{self.start} was not read in time. Raise --max-time."
        answer = outcome[1]
        cause = answer.note or (f"status {answer.status}" if answer.status != 200 else "not HTML")
        if answer.location:
            return (
                f"cannot crawl {self.start}: {cause}, to {answer.location!r}. Crawl that instead."
            )
        return f"cannot crawl {self.start}: {cause}. Start at another page."

    def _follow(self, url: str, robots: bool = False) -> tuple[str, _Response]:
        """Where a URL ends up, and the answer there."""
        first = url
        for _ in range(_MAX_REDIRECTS):
            if not robots and not self._rules(url).can_fetch(url, AGENT):
                return url, _Response(None, "not checked (robots.txt)")
            if robots:
                answer = self._get(url, robots)
            else:
                answer = self._answers[url] = self._answers.get(url) or self._get(url, robots)
            if answer.location is None:
                return url, answer
            moved = _normalize_url(answer.location, url)
            if moved is None or (_site(moved) != self.site and not robots):
                return url, _Response(answer.status, "redirects off the site", answer.location)
            if _site(moved) != self.site and _publicness(moved) < _publicness(self.start):
                return url, _Response(answer.status, "redirects into a private network")
            url = moved
        return first, _Response(answer.status, "redirects without end", failed=True)

    def _rules(self, url: str) -> Protego:
        """As RFC 9309 has it: a missing robots.txt allows all, and an unreachable one nothing.

        Its redirects are followed even to another host, and the rules there hold for this one.
        """
        address = urljoin(url, "/robots.txt")
        if address not in self._robots:
            _, answer = self._follow(address, robots=True)
            missing = 400 <= (answer.status or 0) < 500 and answer.status not in _BUSY
            if answer.text is None and not missing:
                if not self._robots:
                    cause = answer.note or f"status {answer.status}"
                    raise WakelineError(
                        f"cannot read {address} ({cause}), so nothing may be crawled. Check the "
                        "address, or try again later."
                    )
                answer = _Response(None, text="User-agent: *\nDisallow: /")
            rules = self._robots[address] = Protego.parse((answer.text or "").lstrip("\ufeff"))
            self._pause = max(self._pause, rules.crawl_delay(AGENT) or 0)
        return self._robots[address]

    def _get(self, url: str, robots: bool) -> _Response:
        turn = max(self._asked + self._pause, time.monotonic())
        if turn >= self._deadline:
            raise _OutOfTime
        time.sleep(max(0, turn - time.monotonic()))
        self._asked = turn
        seconds = min(self.limits.timeout, self._deadline - turn)
        answer = _request(url, _ROBOTS_BYTES if robots else self.limits.bytes, seconds, robots)
        if answer.failed and time.monotonic() >= self._deadline:
            raise _OutOfTime
        if answer.status in _BUSY:
            self._pause = max(self._pause, min(2 * self._pause, 30))
        return answer


def _request(url: str, most: int, seconds: float, any_type: bool) -> _Response:
    """One GET that follows no redirect, and ends in time however slowly the server writes."""
    headers = {"User-Agent": AGENT, "Accept": "text/html,*/*;q=0.5"}
    try:
        with http.get(url, seconds, headers) as response:
            return _read(response, most, any_type)
    except TimeoutError:
        return _Response(None, "no answer in time", failed=True)
    except http.ERRORS as error:
        cause = getattr(http.system_error(error), "strerror", None) or "not a proper answer"
        return _Response(None, cause.lower(), failed=True)


def _read(response: httpx.Response, most: int, any_type: bool) -> _Response:
    status, headers = response.status_code, response.headers
    if status in _REDIRECTS and (location := headers.get("Location")):
        return _Response(status, location=location)
    media_type = headers.get("Content-Type", "").partition(";")[0].strip().lower()
    is_page = media_type in ("text/html", "application/xhtml+xml")
    if not response.is_success or not (is_page or any_type):
        return _Response(status)
    # Raw bytes, because the client would decompress them without a limit.
    received = bytearray()
    with suppress(httpx.RemoteProtocolError):  # a page that is cut off still has links
        for block in response.iter_raw():
            received += block
            if len(received) > most:
                break
    is_cut = len(received) > most
    try:
        body = _decompressed(bytes(received), headers.get("Content-Encoding", ""), most + 1)
    except (ValueError, zlib.error):
        return _Response(status, "packed in a way that cannot be read")
    stated = re.search(rb"<meta[^>]{1,200}charset=[\"']?([\w-]+)", body[:2000], re.IGNORECASE)
    charset = response.charset_encoding or (stated[1].decode() if stated else "utf-8")
    try:
        text = body[:most].decode(charset, "replace")
    except (LookupError, UnicodeError):
        text = body[:most].decode(errors="replace")
    note = "read in part (--max-size)" if is_cut or len(body) > most else ""
    nofollow = any(map(_forbids_following, headers.get_list("X-Robots-Tag")))
    return _Response(status, note, text=text, nofollow=nofollow)


def _decompressed(body: bytes, stated: str, most: int) -> bytes:
    """At most `most` bytes. Some servers compress unasked, and some do not even say so."""
    codings = set(re.findall(r"[\w-]+", stated.lower())) - {"identity"}
    if codings & {"br", "zstd", "compress"}:
        raise ValueError(stated)
    if body.startswith(b"\x1f\x8b"):
        text = b""
        while body.startswith(b"\x1f\x8b") and len(text) < most:  # one member after another
            stream = zlib.decompressobj(zlib.MAX_WBITS + 16)
            text += stream.decompress(body, most - len(text))
            body = stream.unused_data
        return text
    if "deflate" in codings:
        try:
            return zlib.decompressobj().decompress(body, most)
        except zlib.error:  # it is often sent without its wrapper
            return zlib.decompressobj(-zlib.MAX_WBITS).decompress(body, most)
    return body


def _forbids_following(rules: str) -> bool:
    """Whether a robots tag or header says `nofollow`. Rules for other crawlers are ignored."""
    applies = True
    for rule in rules.lower().split(","):
        name, _, rest = (part.strip() for part in rule.partition(":"))
        if rest and re.fullmatch(r"(?!max-|unavailable_after)[a-z][\w-]*", name):
            applies, name = name == AGENT.lower(), rest
        if applies and {"nofollow", "none"} & set(name.split()):
            return True
    return False


class _Anchors(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.base: str | None = None
        self.found: list[tuple[str, bool]] = []
        self.nofollow = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = dict(reversed(attrs))
        if tag == "base" and self.base is None:
            self.base = given.get("href")
        elif tag == "meta" and _lower(given, "name") in ("robots", AGENT.lower()):
            self.nofollow |= _forbids_following(_lower(given, "content"))
        elif tag in ("a", "area", "frame") and (
            url := given.get("src" if tag == "frame" else "href")
        ):
            self.found.append((url, "nofollow" not in re.split(r"[\s,]", _lower(given, "rel"))))


def _lower(attributes: dict[str, str | None], name: str) -> str:
    return (attributes.get(name) or "").lower()


def _targets(page: str, html: str) -> dict[str, bool]:
    """What a page links to, and whether any of the links there may be followed."""
    anchors = _Anchors()
    with suppress(AssertionError):  # how the parser gives up on a malformed declaration
        anchors.feed(html)
    base = _normalize_url(anchors.base or "", page) or page
    targets: dict[str, bool] = {}
    for url, follow in anchors.found:
        if target := _normalize_url(url, base):
            targets[target] = targets.get(target, False) or (follow and not anchors.nofollow)
    return targets


def _normalize_url(url: str, base: str = "") -> str | None:
    """An absolute http or https URL in ASCII, without login or fragment, or nothing."""
    try:
        parts = urlsplit(urljoin(base, url.strip().replace("\\", "/")))
        host, port = (parts.hostname or "").encode("idna").decode(), parts.port
        path = quote(
            (parts.path or "/") + (f"?{parts.query}" if parts.query else ""), "%/?&=:@!$'()*+,;"
        )
    except ValueError:
        return None
    if parts.scheme not in _PORTS or not host or len(path) > _MAX_URL_LENGTH:
        return None
    host = f"[{host}]" if ":" in host else host
    return (
        f"{parts.scheme}://{host}{'' if port in (None, _PORTS[parts.scheme]) else f':{port}'}{path}"
    )


def _site(url: str) -> tuple[str, int | None]:
    """The site of a URL, ignoring `www.` and the difference between http and https."""
    parts = urlsplit(url)
    return (parts.hostname or "").removeprefix("www."), parts.port


def _publicness(url: str) -> int:
    """0 for a host on this machine, 1 for one in a private network and 2 for any other.

    A site may not send the crawler somewhere more private than it is itself.
    """
    try:
        found = socket.getaddrinfo(urlsplit(url).hostname, None)
    except OSError:
        return 2  # the request then fails, and says why
    addresses = [ip_address(place[0]) for *_, place in found]
    if any(one.is_loopback or one.is_unspecified for one in addresses):
        return 0
    return min(2 if one.is_global else 1 for one in addresses)


def _path(url: str) -> str:
    return "/" + url.split("/", 3)[3]
