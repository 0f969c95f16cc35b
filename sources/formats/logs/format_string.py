"""Apache's and nginx's format strings, and portable SQL that takes a line of that format apart.

A line is checked against one pattern without groups, which engines do quickly. It is then cut at
its double quotes, so that the long quoted fields need no pattern at all.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Self

from wakeline.grammar.errors import WakelineError
from wakeline.sources.formats.logs import clock
from wakeline.sources.formats.logs.layout import Layout, escaped, lacking, own_column
from wakeline.sources.sql import Sql, sql

_APACHE = {
    **dict.fromkeys("ah", "client"),
    **dict.fromkeys("bBO", "bytes"),
    **dict.fromkeys("vV", "host"),
    "l": "ident",
    "u": "login",
    "t": "clf_time",
    "r": "request",
    "s": "status",
    "m": "method",
    "U": "path",
    "q": "query",
    "H": "protocol",
    "p": "port",
    "D": "microseconds",
    "T": "seconds",
    "I": "bytes_in",
    "f": "file",
}
_UNITS = {"s": "seconds", "ms": "milliseconds", "us": "microseconds"}  # of `%{UNIT}T`
_HEADERS = {
    "referer": "referrer",
    "user_agent": "agent",
    "host": "host",
    "x_forwarded_for": "forwarded",
}
_NGINX = {
    **dict.fromkeys(("body_bytes_sent", "bytes_sent"), "bytes"),
    **dict.fromkeys(("time_iso8601", "msec"), "time"),
    **dict.fromkeys(("request_uri", "uri"), "path"),
    "remote_addr": "client",
    "remote_user": "login",
    "time_local": "clf_time",
    "server_name": "host",
    "request_method": "method",
    "server_protocol": "protocol",
    "args": "query",
    "query_string": "query",
    "proxy_add_x_forwarded_for": "forwarded",
    "request_time": "seconds",
    "server_port": "port",
}
_EXAMPLES = {
    "a time": "%t, $time_local",
    "a request": "%r, $request",
    "an address": "%h, $remote_addr",
}
DIRECTIVE = re.compile(r"%%|%[<>]?!?[\d,]*(?:\{([^}]*)\})?[<>]?(\^?[A-Za-z])|\$\{(\w+)\}|\$(\w+)")

_ADDRESS = r"[A-Za-z0-9_.:%\[\]-]+"
_BARE = {
    "client": f"{_ADDRESS}(?:, ?{_ADDRESS})*",
    "forwarded": f"{_ADDRESS}(?:, ?{_ADDRESS})*",
    "clf_time": r"[0-9]{2}/[A-Za-z]{3}/[0-9]{4}:[0-9]{2}:[0-9]{2}:[0-9]{2} [+-][0-9]{4}",
    "status": "(?:[0-9]{3}|-)",
    "bytes": "(?:[0-9]{1,18}|-)",
    "host": r"[A-Za-z0-9_.:\[\]*~-]+",
    "port": "[0-9]+",
    "is_args": r"\??",
}
_WORDS = {_BARE[name] for name in ("status", "bytes", "host", "port")} | {'[^ "]*'}
# A login may hold spaces, but no lone dash: that is the start of a line behind some prefix.
_LOGIN = r'(?:-[^ "\[]*|[^"\[-][^ "\[]*(?: (?:[^ "\[-][^ "\[]*|-[^ "\[]+)?)*)?'
_MAX_FIELDS = 60

_STRING = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_NGINX_LINE = re.compile(
    r"(?P<head>(?:log_format\s+\S+\s+)?(?:escape=\w+\s+)?)"
    rf"(?P<strings>(?:(?:{_STRING})\s*(?:#.*\n\s*)*)+)(?P<end>;?)\s*(?:#.*)?"
)


@dataclass(frozen=True)
class _Part:
    """Literal text, or a field."""

    pattern: str
    name: str = ""


@dataclass(frozen=True)
class FormatString(Layout):
    stretches: tuple[tuple[_Part, ...], ...]
    """The parts of a line between one double quote and the next."""
    open_ended: bool
    """Whether more fields may follow."""

    @classmethod
    def of(cls, given: str, name: str = "custom", open_ended: bool = False) -> Self:
        """From a format string as the server's configuration has it."""
        text = _unquoted(given.strip())
        if len(text) > 4000 or len(DIRECTIVE.findall(text)) > _MAX_FIELDS:
            raise WakelineError(f"a log format has at most {_MAX_FIELDS} fields. Shorten it.")
        text = re.sub(r"%\{(?:begin|end):?\}t", "%t", text)
        pieces = text.replace("%t", "[%t]").replace("[[%t]]", "[%t]").split('"')
        times: dict[str, str] = {}
        stretches = tuple(
            _parts(piece, 0 < index < len(pieces) - 1, times) for index, piece in enumerate(pieces)
        )
        fields = [part.name for parts in stretches for part in parts]
        when = _clock(fields, times)
        if what := lacking(fields, when):
            raise WakelineError(
                f"this log format lacks {what} ({_EXAMPLES[what]}). Copy it from the server."
            )
        return cls(name, when, stretches, open_ended)

    @cached_property
    def fields(self) -> list[str]:
        return list(dict.fromkeys(p.name for parts in self.stretches for p in parts if p.name))

    @cached_property
    def pattern(self) -> str:
        return self._whole("{}")

    @cached_property
    def _with_groups(self) -> re.Pattern[str]:
        return re.compile(self._whole("({})"))

    def _whole(self, field: str) -> str:
        body = '"'.join(
            "".join(field.format(part.pattern) if part.name else part.pattern for part in parts)
            for parts in self.stretches
        )
        more = '(?: [^"]*(?:"[^"]*"[^"]*)*)?' if self.open_ended else " *"
        return f"^{body}{more}$"

    def split(self, line: str) -> dict[str, str] | None:
        if not (found := self._with_groups.match(line)):
            return None
        names = [part.name for parts in self.stretches for part in parts if part.name]
        return dict(zip(reversed(names), reversed(found.groups()), strict=True))

    def cut(self, name: str, line: Sql) -> Sql:
        index, parts = next(
            found for found in enumerate(self.stretches) if name in (p.name for p in found[1])
        )
        value = sql("""split_part($line, '"', $n)""", line=line, n=index + 1)
        if len(parts) == 1:
            return value
        place = [part.name for part in parts].index(name)
        before, after = parts[:place], parts[place + 1 :]
        # Patterns with a group are slow, so the usual fields are found by counting.
        if all(part.pattern in _WORDS or not part.name for part in parts[: place + 1]):
            left, right = before[-1].pattern if before else " ", after[0].pattern if after else " "
            if left.endswith(" ") and right.startswith(" "):
                spaces = sum(part.pattern.count(" ") for part in before if not part.name)
                return sql("split_part($text, ' ', $n)", text=value, n=spaces + 1)
        if name == "clf_time" and after == (_Part(r"\] "),) and index < len(self.stretches) - 1:
            return sql("left(right($text, 28), 26)", text=value)
        # Up to the next literal is enough, and the less there is to match the quicker.
        end = next((n + 1 for n, part in enumerate(after) if not part.name), len(after))
        lead, trail = ("".join(part.pattern for part in side) for side in (before, after[:end]))
        pattern = f"^{lead}({parts[place].pattern}){trail}"
        return sql("regexp_extract($text, $pattern, 1)", text=value, pattern=pattern)


def _unquoted(given: str) -> str:
    """The format itself, out of Apache's `LogFormat` line or the strings of nginx's."""
    if line := re.fullmatch(rf"(?is)LogFormat\s+({_STRING})(?:\s+\S+)?", given):
        given = line[1][1:-1].replace("\\\n", "")
    elif line := _NGINX_LINE.fullmatch(given):
        strings = [found for found in re.findall(f"({_STRING})|#.*", line["strings"]) if found]
        # `'$a' '$b'` and `"$a" "$b"` are formats in which each field has quotes.
        seams = (re.search(r"\w.$", a) and b[1] in "$%" for a, b in pairwise(strings))
        joined = given[0] == "'" and (len(strings) == 1 or not all(seams))
        if line["head"] or line["end"] or joined:
            given = "".join(string[1:-1] for string in strings).replace("\\'", "'")
        elif len(strings) == 1 and '\\"' in given:
            given = given[1:-1]
    return given.replace('\\"', '"').replace("\\t", "\t").removesuffix("\\n")


def _clock(fields: list[str], times: dict[str, str]) -> clock.Clock:
    """`times` has the field of each `%{format}t`. A request's start is preferred to its end."""
    whole = [
        (n, form) for n, form in (("clf_time", clock.CLF), ("time", clock.TEXT)) if n in fields
    ]
    begin, end = (
        [(n, clock.spelled_out(form)) for form, n in times.items() if form.startswith("end:") == e]
        for e in (False, True)
    )
    start = clock.Clock.of(whole + begin)
    return start if start.pieces and not (end and start.is_text) else clock.Clock.of(end + begin)


def _parts(piece: str, quoted: bool, times: dict[str, str]) -> tuple[_Part, ...]:
    parts: list[_Part] = []
    found = list(DIRECTIVE.finditer(piece))
    done = 0
    for index, directive in enumerate(found):
        literal, done = piece[done : directive.start()], directive.end()
        if directive[0] == "%%":
            literal += "%"
        if literal:
            parts.append(_Part(escaped(literal)))
        if directive[0] == "%%":
            continue
        name = _name(directive, times)
        after = piece[done : found[index + 1].start() if index + 1 < len(found) else None]
        stop = "" if after[:1].isalnum() else escaped(after[:1])
        if quoted and directive[0] == piece and name not in ("status", "bytes", "clf_time"):
            pattern = '[^"]*'
        elif directive[2] == "t" and directive[1]:
            form = clock.spelled_out(directive[1])
            pattern = clock.shape(form) or " +".join([f'[^ "{stop}]+'] * len(form.split()))
        elif name == "login" and after == " [":
            pattern = _LOGIN
        elif name == "ident":
            pattern = '[^ ".:]+'  # not an address, or a virtual host would pass for the client
        elif name == "path" and not after and index + 1 < len(found):
            pattern = '[^ "?]*'
        else:
            spaced = stop not in ("", " ") or (name == "request" and quoted)
            pattern = _BARE.get(name, f'[^"{stop}]*' if spaced else '[^ "]*')
        parts.append(_Part(pattern, name))
    return (*parts, *([_Part(escaped(piece[done:]))] if piece[done:] else []))


def _name(directive: re.Match[str], times: dict[str, str]) -> str:
    argument, letter = directive[1], directive[2]
    if not letter:
        variable = (directive[3] or directive[4]).lower()
        header = variable.removeprefix("http_")
        return _NGINX.get(variable) or _HEADERS.get(header) or own_column(header)
    if letter == "t" and argument:
        is_first_fraction = argument.endswith("_frac") and "fraction" not in times.values()
        return times.setdefault(argument, "fraction" if is_first_fraction else f"time_{len(times)}")
    if letter == "T" and argument:
        if argument not in _UNITS:
            raise WakelineError(f"the unit in {directive[0]} must be s, ms or us.")
        return _UNITS[argument]
    if argument and letter not in "ahp":
        header = own_column(argument)
        return _HEADERS.get(header, header) if letter == "i" else header
    return _APACHE.get(letter, f"field_{letter.strip('^').lower()}")
