"""What all log formats share: from the fields of a line to the columns of a request, in SQL.

A layout finds the text of each field and calls it by one of these names, or by a name of its own:
`client`, `forwarded`, `request` (or `method`, `path` and `query`), `status`, `bytes`, `referrer`,
`agent`, `login`, `host`. Escaped quotes and backslashes are masked first, with control characters
that `lines` has removed, so that every quote that is left is a delimiter.
"""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import ClassVar

from wakeline.sources.formats.logs.clock import Clock
from wakeline.sources.sql import Sql, col, sql

NUMBERS = {
    **dict.fromkeys(("status", "bytes", "bytes_in", "microseconds", "port"), "bigint"),
    **dict.fromkeys(("seconds", "milliseconds"), "double"),
}
IP = r"^(?:[0-9]+(?:\.[0-9]+){3}(?::[0-9]+)?|\[?[0-9A-Fa-f]*:[0-9A-Fa-f]*:[0-9A-Fa-f:.\]]*)$"
_CONSUMED = {"client", "forwarded", "ident", "clf_time", "request", "path", "query"}
_PER_SECOND = {"microseconds": 1e6, "milliseconds": 1e3}
_QUOTE, _BACKSLASH = "\x01", "\x02"


@dataclass(frozen=True)
class Layout(ABC):
    """Where the fields of a line are. Files with equal layouts are parsed together."""

    name: str
    clock: Clock
    prefix: str = field(default="", kw_only=True)
    """A pattern for what a collector such as syslog put before each line."""

    comment: ClassVar[str] = ""
    """What starts a line that is no entry."""

    @property
    @abstractmethod
    def fields(self) -> list[str]: ...

    @property
    @abstractmethod
    def pattern(self) -> str:
        """Of a whole masked line, for RE2, Java and Python alike."""

    @abstractmethod
    def cut(self, name: str, line: Sql) -> Sql:
        """The text of a field in a masked line that matches `pattern`."""

    @abstractmethod
    def split(self, line: str) -> dict[str, str] | None:
        """The same in Python, for all fields, if the line matches."""

    def is_request(self, line: Sql) -> Sql | None:
        """A condition for the lines that are requests, where the file has other messages too."""
        return None

    def sample(self, lines: list[str]) -> list[dict[str, str]]:
        """The fields of those lines that have this layout."""
        bare = (re.sub(self.prefix, "", line) for line in lines) if self.prefix else lines
        return [fields for line in bare if (fields := self.split(mask(line)))]

    @property
    def columns(self) -> list[str]:
        method = ["method"] if "request" in self.fields else []
        own = [n for n in self.fields if n not in _CONSUMED and not re.fullmatch(r"time_\d+", n)]
        if _PER_SECOND.keys() & own:
            own.append("seconds")
        return list(dict.fromkeys(["user", "time", "address", *method, "page", *own]))

    def text(self, name: str) -> Sql:
        """A field as the client sent it, or NULL."""
        return unmasked(raw(name))

    def value(self, name: str) -> Sql:
        """One of `columns`, other than `user`."""
        if name == "time":
            return self.clock.time(raw)
        if name == "address":
            return self._address()
        if name == "page":
            return self._page()
        if name == "seconds" and name not in self.fields:
            unit = next(unit for unit in _PER_SECOND if unit in self.fields)
            return sql("$taken / $scale", taken=self.value(unit), scale=_PER_SECOND[unit])
        if name in NUMBERS:
            number = sql(f"try_cast($text as {NUMBERS[name]})", text=raw(name))
            return sql("coalesce($n, 0)", n=number) if name == "bytes" else number
        if name == "method" and name not in self.fields:
            return sql(
                """case when regexp_matches(f_request, '^[A-Z]+ [^ ]')
                   then split_part(f_request, ' ', 1) end"""
            )
        return self.text(name)

    def _page(self) -> Sql:
        if "request" in self.fields:
            # What is not `METHOD target`, such as `-` or a TLS greeting, is a request for no page.
            target = """case when not regexp_matches(f_request, '^[A-Z]+ [^ ]') then '-'
                    when split_part(f_request, ' ', 4) = '' and f_request like '% HTTP/%'
                    then split_part(f_request, ' ', 2)
                    else regexp_extract(f_request, '^[A-Z]+ (.*?)(?: HTTP/[0-9.]+)?$', 1) end"""
            return unmasked(sql(target))
        if "query" not in self.fields:
            return self.text("path")
        query = sql("'?' || nullif(ltrim($q, '?'), '')", q=self.text("query"))
        whole = "case when contains($p, '?') then $p else $p || coalesce($q, '') end"
        return sql(whole, p=self.text("path"), q=query)

    def _address(self) -> Sql:
        """The first of a forwarded-for list, or else the peer, without any port."""
        first = "trim(split_part($list, ',', 1))"
        peer = sql(first, list=raw("client" if "client" in self.fields else "forwarded"))
        if "forwarded" in self.fields:
            peer = sql(
                "case when regexp_matches($first, $address) then $first else $peer end",
                first=sql(first, list=raw("forwarded")),
                address=IP,
                peer=peer,
            )
        return sql(
            """case when not contains($a, ':') then $a
                    when $a like '[%' then lower(substr(split_part($a, ']', 1), 2))
                    when $a not like '%:%:%' then split_part($a, ':', 1)
                    when lower($a) like '::ffff:%.%' then substr($a, 8) else lower($a) end""",
            a=peer,
        )


def raw(name: str) -> Sql:
    """The column that holds what `cut` found."""
    return col(f"f_{name}")


def own_column(name: str) -> str:
    """A field's name as a column, apart from the columns that are made from other fields."""
    name = re.sub(r"\W+", "_", name.lower(), flags=re.ASCII).strip("_") or "field"
    return f"{name}_field" if name in ("user", "page", "address", "time", "session") else name


def lacking(fields: list[str], clock: Clock) -> str | None:
    """The first required field that these lack, in words, or None."""
    if not clock.pieces:
        return "a time"
    if not {"request", "path"} & set(fields):
        return "a request"
    return None if {"client", "forwarded"} & set(fields) else "an address"


def escaped(literal: str) -> str:
    return re.sub(r"([\\^$.|?*+()\[\]{}&-])", r"\\\1", literal)


def mask(line: str) -> str:
    """`masked` in Python."""
    return line.replace("\\\\", _BACKSLASH).replace('\\"', _QUOTE).replace(' "" [', " - [")


def masked(line: Sql) -> Sql:
    """Apache writes an empty login as `""`, which must not pass for a quoted field."""
    return sql(
        """case when contains($line, $slash) or contains($line, ' "" [')
           then replace(replace(replace($line, $slashes, $slash_mask), $quote, $quote_mask),
                        ' "" [', ' - [')
           else $line end""",
        line=line,
        slash="\\",
        slashes="\\\\",
        quote='\\"',
        slash_mask=_BACKSLASH,
        quote_mask=_QUOTE,
    )


def unmasked(text: Sql) -> Sql:
    """NULL for `-`. nginx writes a quote as `\\x22`. `escaped` says if the line has a backslash."""
    return sql(
        """case when $text in ('-', '') then null when not escaped then $text
           else replace(replace(replace(replace($text, $hex_quote, '"'), $hex_slash, $slash),
                                $quote_mask, '"'), $slash_mask, $slash) end""",
        text=text,
        hex_quote="\\x22",
        hex_slash="\\x5C",
        slash="\\",
        slash_mask=_BACKSLASH,
        quote_mask=_QUOTE,
    )


def replaced(text: Sql, pairs: dict[str, str]) -> Sql:
    for old, new in pairs.items():
        text = sql("replace($text, $old, $new)", text=text, old=old, new=new)
    return text
