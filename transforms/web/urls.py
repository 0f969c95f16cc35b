"""URL normalization: one name for each page, however its URL was written."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cached_property
from urllib.parse import unquote_to_bytes

from wakeline.sources.engines.base import Meta
from wakeline.transforms.web.folding import Fold, folded

ORIGIN = r"^(?:[A-Za-z][A-Za-z0-9+.-]*:)?//[^/?#]*"
"""The scheme and host of a URL. It means the same in Python, RE2 and Java."""

_ORIGIN = re.compile(ORIGIN)
_ESCAPES = re.compile(r"(?:%[0-9A-Fa-f]{2})+")
_RESERVED = re.compile(r"[%/?#\x00-\x1f\x7f]")
_INDEX = re.compile(r"/(?:index|default)\.(?:[sx]?html?|php|aspx?|jsp)$", re.IGNORECASE)


def bare_host(text: str) -> str:
    """`https://WWW.Example.org:8080/a` is `example.org`."""
    host = re.split(r"[/?#]", text.split("//", 1)[-1], maxsplit=1)[0].rpartition("@")[2]
    return re.sub(r"\.?(?::\d*)?$", "", host.lower(), count=1).removeprefix("www.")


def host_of(url: str) -> str | None:
    found = _ORIGIN.match(url)
    return bare_host(found[0]) if found else None


def section_of(page: str) -> str:
    """The first folder of a path."""
    return "/" + re.split(r"[/?]", page, maxsplit=2)[1] if page.startswith("/") else page


@dataclass(frozen=True)
class Naming:
    """How `clean-log` names pages. Later steps name crawled links and their options alike."""

    hosts: tuple[str, ...] = ()
    query: tuple[str, ...] = ()
    lowercase: bool = False
    groups: tuple[tuple[str, str], ...] = ()
    folds: dict[str, Fold] = field(default_factory=dict)

    def is_ours(self, host: str | None) -> bool:
        return not host or not self.hosts or host in self.hosts

    def name(self, url: str) -> str:
        """A name that is not a URL, such as `Checkout`, only goes through the groups."""
        if url.startswith("/") or _ORIGIN.match(url):
            address = url if url.startswith("/") else _ORIGIN.sub("", url)
            path, _, query = address.partition("#")[0].partition("?")
            url = self._path(path) + self._query(query)
        return self.group(url)

    def group(self, page: str) -> str:
        groups = (name for pattern, name in self._patterns if pattern.fullmatch(page))
        return folded(page, self.folds) if (name := next(groups, None)) is None else name

    def _path(self, path: str) -> str:
        path = re.sub(r";(?:jsessionid|phpsessid|sid)=[^/]*", "", path, flags=re.IGNORECASE)
        parts: list[str] = []
        for part in _decoded(path).split("/"):
            if part == "..":
                del parts[-1:]
            elif part not in ("", "."):
                parts.append(part)
        path = _INDEX.sub("", "/" + "/".join(parts)) or "/"
        return path.lower() if self.lowercase else path

    def _query(self, query: str) -> str:
        pairs = [pair for pair in re.split("[&;]", query) if pair] if self.query else []
        kept = [p for p in pairs if "*" in self.query or p.partition("=")[0] in self.query]
        return "?" + _decoded("&".join(sorted(kept))) if kept else ""

    @cached_property
    def _patterns(self) -> list[tuple[re.Pattern[str], str]]:
        return [(_glob(pattern), name) for pattern, name in self.groups]


class CleaningInfo(Meta):
    """On the table `cleaning`."""

    naming: Naming


def _glob(pattern: str) -> re.Pattern[str]:
    pieces = re.split(r"(\*+)", pattern.rstrip("/") or "/")
    wild = {"*": "[^/]*"}
    return re.compile(
        "".join(wild.get(p, ".*") if p.startswith("*") else re.escape(p) for p in pieces), re.DOTALL
    )


def _decoded(text: str) -> str:
    """Decode percent escapes, where that does not change the URL's meaning."""

    def letters(escapes: re.Match[str]) -> str:
        try:
            plain = unquote_to_bytes(escapes[0]).decode()
        except UnicodeDecodeError:
            return escapes[0].upper()
        return _RESERVED.sub(lambda found: f"%{ord(found[0]):02X}", plain)

    if "%" not in text and "\\" not in text:
        return text
    # Servers log a raw byte as \xHH.
    return _ESCAPES.sub(letters, re.sub(r"\\x(?=[0-9A-Fa-f]{2})", "%", text))
