"""The W3C extended format of IIS and CloudFront, whose `#Fields` line names the fields."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from wakeline.grammar.errors import WakelineError
from wakeline.sources.formats.logs.clock import ISO, Clock
from wakeline.sources.formats.logs.layout import Layout, lacking, own_column, raw, replaced
from wakeline.sources.sql import Sql, sql

FIELDS = "#Fields:"

# Where two give the same thing the first counts: CloudFront's `cs(Host)` is not the site's name.
_NAMES = {
    "date": "time_0",
    "time": "time_1",
    "c-ip": "client",
    "cs-method": "method",
    "cs-uri-stem": "path",
    "cs-uri": "path",
    "cs-uri-query": "query",
    "sc-status": "status",
    "sc-bytes": "bytes",
    "cs-bytes": "bytes_in",
    "cs(referer)": "referrer",
    "cs(referrer)": "referrer",
    "cs(user-agent)": "agent",
    "cs(cookie)": "cookie",
    "cs-username": "login",
    "x-host-header": "host",
    "cs-host": "host",
    "cs(host)": "host",
    "x-forwarded-for": "forwarded",
    "cs(x-forwarded-for)": "forwarded",
    "cs-version": "protocol",
    "cs-protocol-version": "protocol",
    "s-port": "port",
}
_NEEDED = {"a time": "date and time", "a request": "cs-uri-stem", "an address": "c-ip"}
_ENCODED = {f"%{ord(character):02X}": character for character in " <>\"#{}|\\^~[]`'"}
_QUOTED = '(?:(?:"[^"]*")+|[^ "][^ ]*)'


@dataclass(frozen=True)
class W3C(Layout):
    names: tuple[str, ...]
    separator: str
    """IIS puts spaces between fields and `+` for those inside. CloudFront has tabs and `%20`."""
    quoted: bool
    """Whether a field with spaces stands in quotes instead."""

    comment: ClassVar[str] = "#"

    @classmethod
    def of(cls, directive: str, lines: list[str]) -> W3C:
        """From a `#Fields` line, and some of the entries under it."""
        listed = directive.removeprefix(FIELDS).lower().split()
        entries = [line for line in lines if not line.startswith("#")]
        separator = "\t" if 2 * sum("\t" in line for line in entries) > len(entries) else " "
        quoted = separator == " " and 2 * sum(' "' in line for line in entries) > len(entries)
        known = {**_NAMES, "time-taken": "seconds"}
        if "time-taken" in listed and not quoted and separator == " ":
            place = listed.index("time-taken")
            taken = "".join(cell for line in entries for cell in line.split(" ")[place:][:1])
            known["time-taken"] = "seconds" if "." in taken else "milliseconds"  # as in IIS
        meant = {known[given]: given for given in reversed(known) if given in listed}
        names: list[str] = []
        for given in listed:
            name = known[given] if given in meant.values() else own_column(given)
            while name in names or (name in known.values() and meant.get(name) != given):
                name += "_field"
            names.append(name)
        clock = Clock((("time_0", ISO),) if {"time_0", "time_1"} <= set(names) else ())
        if what := lacking(names, clock):
            raise WakelineError(
                f"its `#Fields` line lacks {what} ({_NEEDED[what]}). Have the server log that too."
            )
        return cls("w3c", clock, tuple(names), separator, quoted)

    @property
    def fields(self) -> list[str]:
        return list(self.names)

    @cached_property
    def _cell(self) -> str:
        if self.quoted:
            return _QUOTED
        return "[^\t]*" if self.separator == "\t" else "[^ ]+"

    @cached_property
    def pattern(self) -> str:
        shapes = {"time_0": r"[0-9]{4}-[0-9]{2}-[0-9]{2}", "status": "(?:[0-9]{1,3}|-)"}
        cells = (shapes.get(name, self._cell) for name in self.names)
        return f"^{self.separator.join(cells)}[ \t]*$"

    def split(self, line: str) -> dict[str, str] | None:
        if not re.match(self.pattern, line):
            return None
        cells = re.findall(_QUOTED, line) if self.quoted else line.split(self.separator)
        return dict(zip(self.names, (cell.strip('"') for cell in cells), strict=False))

    def cut(self, name: str, line: Sql) -> Sql:
        place = self.names.index(name)
        if not self.quoted:
            return sql("split_part($line, $by, $n)", line=line, by=self.separator, n=place + 1)
        pattern = f"^(?:{_QUOTED} ){{{place}}}({_QUOTED})"
        return sql("""trim(regexp_extract($line, $p, 1), '"')""", line=line, p=pattern)

    def text(self, name: str) -> Sql:
        text = super().text(name)
        if self.separator == "\t" and name in ("path", "query", "referrer", "agent"):
            # An escape that the browser sent is escaped again. Addresses keep the browser's.
            return replaced(text, {"%25": "%", **(_ENCODED if name == "agent" else {})})
        if self.separator == " " and not self.quoted and name in ("path", "agent"):
            return replaced(text, {"+": " " if name == "agent" else "%20"})
        return text

    def value(self, name: str) -> Sql:
        if name != "time":
            return super().value(name)
        in_utc = sql("$date || 'T' || $time || 'Z'", date=raw("time_0"), time=raw("time_1"))
        return self.clock.time(lambda _: in_utc)
