r"""Logs with a JSON object on each line: Caddy's, and whatever keys someone chose for nginx.

Values are found by pattern, because without `escape=json` nginx writes `\x22`, which no JSON
parser takes.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from wakeline.grammar.errors import WakelineError
from wakeline.sources.formats.logs import clock
from wakeline.sources.formats.logs.layout import (
    NUMBERS,
    Layout,
    escaped,
    lacking,
    own_column,
    raw,
    replaced,
    unmasked,
)
from wakeline.sources.formats.logs.plausibility import is_implausible
from wakeline.sources.sql import Sql, first_of, lit, sql

Key = tuple[str, ...]

# The keys that each field goes by, the most telling first. Case and punctuation do not count.
_KEYS = {
    "time": "time_iso8601 msec time_local timestamp time ts datetime date",
    "client": "remote_addr client_ip remote_ip remote_address client_addr client ip address",
    "forwarded": "http_x_forwarded_for x_forwarded_for forwarded_for xff",
    "request": "request request_line",
    "path": "request_uri request uri url request_url path request_path",
    "method": "request_method method http_method verb",
    "query": "args query_string query",
    "status": "status status_code response_status response_code response",
    "bytes": "body_bytes_sent bytes_sent bytes size response_size",
    "referrer": "http_referer http_referrer referer referrer",
    "agent": "http_user_agent user_agent agent ua",
    "login": "remote_user login",
    "host": "http_host vhost domain host server_name",
    "protocol": "server_protocol protocol",
    "seconds": "request_time",
}
# Stated, since a header is in a line only if the browser sent it. Older versions have other keys.
_CADDY = {
    "time": "ts",
    "client": "client_ip remote_ip remote_addr",
    "forwarded": "X-Forwarded-For",
    "method": "method",
    "path": "uri",
    "status": "status",
    "bytes": "size",
    "referrer": "Referer",
    "agent": "User-Agent",
    "login": "user_id",
    "host": "host",
    "protocol": "proto",
    "seconds": "duration",
}
_CADDY_ENTRY = r'"logger" *: *"http\.log\.access'
_CADDY_MESSAGE = r'^\{"level" *:.*\} *$'
_ESCAPES = {"\\/": "/", **{f"\\u{ord(character):04x}": character for character in "&<>'\""}}
_MAX_KEYS = 100


@dataclass(frozen=True)
class JsonLines(Layout):
    patterns: tuple[tuple[str, tuple[str, ...]], ...]
    """For each field, the patterns of the keys that may hold it."""

    @classmethod
    def of(cls, lines: list[str]) -> JsonLines:
        """From the keys and values of some lines."""
        keys: dict[str, list[Key]]
        if entries := [line for line in lines if re.search(_CADDY_ENTRY, line)]:
            keys = {name: [(key,) for key in known.split()] for name, known in _CADDY.items()}
            name, times = "caddy", _values(entries).get(("ts",), [])
        else:
            values = _values(lines)
            keys = {name: [key] for name, key in _field_keys(values).items()}
            name, times = "json", values[keys["time"][0]] if "time" in keys else []
        when = clock.Clock((("time", _time_form(times)),) if times else ())
        if what := lacking(list(keys), when):
            raise WakelineError(
                f"no key of its JSON is known to hold {what}. Copy the server's format string "
                "into `log-format`, or read it with `format: json`."
            )
        return cls(name, when, tuple((n, tuple(map(_pattern, of))) for n, of in keys.items()))

    @cached_property
    def fields(self) -> list[str]:
        return [name for name, _ in self.patterns]

    @cached_property
    def pattern(self) -> str:
        return r'^ *\{[^"]*(?:"[^"]*"[^"]*)*\} *$'

    def split(self, line: str) -> dict[str, str] | None:
        if not re.match(self.pattern, line):
            return None
        line = line.replace("\\/", "/")
        return {
            name: next((found[1].strip('"') for p in patterns if (found := re.search(p, line))), "")
            for name, patterns in self.patterns
        }

    def cut(self, name: str, line: Sql) -> Sql:
        one = """nullif(trim(nullif(regexp_extract($line, $p, 1), 'null'), '"'), '')"""
        values = [sql(one, line=line, p=pattern) for pattern in dict(self.patterns)[name]]
        return first_of([*values, lit("")])

    def is_request(self, line: Sql) -> Sql | None:
        if self.name != "caddy":
            return None
        either = "regexp_matches($line, $entry) or not regexp_matches($line, $message)"
        return sql(either, line=line, entry=_CADDY_ENTRY, message=_CADDY_MESSAGE)

    def text(self, name: str) -> Sql:
        plain = "case when escaped then $decoded else $text end"
        return unmasked(sql(plain, decoded=replaced(raw(name), _ESCAPES), text=raw(name)))


def _values(lines: list[str]) -> dict[Key, list[str]]:
    values: dict[Key, list[str]] = {}
    for line in lines:
        with suppress(ValueError, RecursionError):
            for key, value in _leaves(json.loads(line.replace("\\x", "\\u00"), strict=False), ()):
                seen = values.setdefault(key, [])
                if value not in ("", "-"):
                    seen.append(value)
    return values


def _leaves(node: Any, key: Key) -> Iterator[tuple[Key, str]]:
    if isinstance(node, dict):
        for name, child in node.items():
            if name.isascii() and name.isprintable() and not {'"', "\\"} & set(name):
                yield from _leaves(child, (*key, name))
    elif isinstance(node, list):
        for first in node[:1]:
            yield from _leaves(first, key)
    elif key:
        yield key, "" if node is None else str(node)


def _field_keys(values: dict[Key, list[str]]) -> dict[str, Key]:
    """The key of each field: the first with a known name whose values are plausible."""

    def plain(name: str) -> str:
        return re.sub("[^a-z0-9]", "", name.lower())

    meant: dict[str, Key] = {}
    for name, known in _KEYS.items():
        named = (
            key
            for wanted in map(plain, known.split())
            for key in values
            if wanted in (plain("".join(key)), plain(key[-1])) and key not in meant.values()
        )
        alike = (
            k
            for k in named
            if 2 * sum(is_implausible(name, v) for v in values[k]) <= len(values[k])
        )
        if key := next(alike, None):
            meant[name] = key
    for key in [key for key in values if key not in meant.values()][:_MAX_KEYS]:
        name = own_column("_".join(key))
        while name in (*meant, *_KEYS, *NUMBERS, "ident", "clf_time"):
            name += "_field"
        meant[name] = key
    return meant


def _time_form(times: list[str]) -> str:
    def mostly(pattern: str) -> bool:
        return 2 * sum(re.fullmatch(pattern, time) is not None for time in times) > len(times)

    shapes = {
        "sec": r"\d{9,10}(\.\d+)?",
        "msec": r"\d{12,13}(\.\d+)?",
        "usec": r"\d{15,16}",
        clock.ISO: r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:?\d\d)",
        clock.CLF: r"\d\d/\w{3}/\d{4}:\d\d:\d\d:\d\d [+-]\d{4}",
    }
    return next((form for form, pattern in shapes.items() if mostly(pattern)), clock.TEXT)


def _pattern(key: Key) -> str:
    """Finds the key's value, or the first of its list, with any quotes."""
    *parents, last = map(escaped, key)
    inside = "".join(rf'"{parent}" *: *\{{.*?' for parent in parents)
    return rf'{inside}"{last}" *: *\[? *("[^"]*"|[^,\]{{}} ]+)'
