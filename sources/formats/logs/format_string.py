r"""Apache's and nginx's format strings, and portable SQL that takes a line of that format apart.

A line is checked against one pattern without groups, which engines do quickly. It is then cut at
its double quotes, so that the long quoted fields need no pattern at all. Escaped quotes and
backslashes are masked first, with control characters that `lines` has removed.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property

from wakeline.grammar.errors import WakelineError, suggest
from wakeline.sources.sql import Sql, sql

_COMMON = '%h %l %u %t "%r" %>s %b'
_COMBINED = _COMMON + ' "%{Referer}i" "%{User-Agent}i"'
NAMED = {  # in the order in which they are tried
    "forwarded": _COMBINED + ' "%{X-Forwarded-For}i"',
    "combined": _COMBINED,
    "vhost-combined": "%v " + _COMBINED,
    "common": _COMMON,
    "vhost-common": "%v " + _COMMON,
}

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
_DIRECTIVE = re.compile(r"%%|%[<>]?!?[\d,]*(?:\{([^}]*)\})?[<>]?(\^?[A-Za-z])|\$\{(\w+)\}|\$(\w+)")

_ADDRESS = r"[A-Za-z0-9_.:%\[\]-]+"
_BARE = {
    "client": f"{_ADDRESS}(?:, ?{_ADDRESS})*",
    "forwarded": f"{_ADDRESS}(?:, ?{_ADDRESS})*",
    "clf_time": r"[0-9]{2}/[A-Za-z]{3}/[0-9]{4}:[0-9]{2}:[0-9]{2}:[0-9]{2} [+-][0-9]{4}",
    "status": "(?:[0-9]{3}|-)",
    "bytes": "(?:[0-9]{1,18}|-)",
    "host": r"[A-Za-z0-9_.:\[\]*~-]+",
    "port": "[0-9]+",
}
_QUOTE, _BACKSLASH = "\x01", "\x02"
_MOST_FIELDS = 60


@dataclass(frozen=True)
class _Part:
    """Literal text, or a field."""

    pattern: str
    name: str = ""


@dataclass(frozen=True)
class LogFormat:
    """`stretches` are the parts of a line between one double quote and the next."""

    name: str
    stretches: tuple[tuple[_Part, ...], ...]

    @classmethod
    def of(cls, given: str) -> LogFormat:
        """From a name in `NAMED`, or a format string as the server's configuration has it."""
        if given not in NAMED and not _DIRECTIVE.search(given):
            raise WakelineError(
                f"'{given}' is not a log format. Write the server's format string, or a name. "
                f"{suggest(given, NAMED)}"
            )
        text = NAMED.get(given, given).strip().replace('\\"', '"').replace("\\t", "\t")
        if text.startswith('"') and text.endswith('"') and '\\"' in given:
            text = text[1:-1]
        if len(text) > 2000 or len(_DIRECTIVE.findall(text)) > _MOST_FIELDS:
            raise WakelineError(f"a log format has at most {_MOST_FIELDS} fields. Shorten it.")
        pieces = text.replace("%t", "[%t]").replace("[[%t]]", "[%t]").split('"')
        stretches = tuple(
            _parts(piece, quoted=0 < index < len(pieces) - 1) for index, piece in enumerate(pieces)
        )
        made = cls(given if given in NAMED else "custom", stretches)
        needs = {
            "a time (%t, $time_local)": {"clf_time", "time"},
            "a request (%r, $request)": {"request", "path"},
            "an address (%h, $remote_addr)": {"client", "forwarded"},
        }
        for what, names in needs.items():
            if not names & set(made.fields):
                raise WakelineError(f"this log format lacks {what}. Copy it from the server.")
        return made

    @cached_property
    def fields(self) -> list[str]:
        return list(dict.fromkeys(p.name for parts in self.stretches for p in parts if p.name))

    @cached_property
    def pattern(self) -> str:
        """Of a whole masked line. Servers often add fields to the combined formats."""
        body = '"'.join("".join(part.pattern for part in parts) for parts in self.stretches)
        more = (
            '(?: [^"]*(?:"[^"]*"[^"]*)*)?'
            if "agent" in self.fields and self.name in NAMED
            else " *"
        )
        return f"^{body}{more}$"

    def fit(self, lines: list[str]) -> int:
        """How many of a few lines have this format."""
        matches = re.compile(self.pattern).match
        masked = (re.sub(r'\\[\\"]', _QUOTE, line).replace(' "" [', " - [") for line in lines)
        return sum(matches(line) is not None for line in masked)

    def field(self, name: str, line: Sql) -> Sql:
        """The text of a field in a masked line that matches `pattern`; NULL for `-`."""
        index, parts = next(
            found for found in enumerate(self.stretches) if name in (p.name for p in found[1])
        )
        value = sql("""split_part($line, '"', $n)""", line=line, n=index + 1)
        if len(parts) > 1:
            place = [part.name for part in parts].index(name)
            patterns = [f"({p.pattern})" if n == place else p.pattern for n, p in enumerate(parts)]
            # Up to the next literal is enough, and the less there is to match the quicker.
            ends = [n for n in range(place + 1, len(parts)) if not parts[n].name]
            whole = "".join(patterns[: ends[0] + 1] if ends else patterns)
            value = sql("regexp_extract($text, $pattern, 1)", text=value, pattern=f"^{whole}")
        return value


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


def unmasked(text: Sql, escaped: Sql) -> Sql:
    """A field as the client sent it, or NULL. nginx writes a quote as `\\x22`."""
    return sql(
        """case when $text in ('-', '') then null when not $escaped then $text
           else replace(replace(replace(replace($text, $hex_quote, '"'), $hex_slash, $slash),
                                $quote_mask, '"'), $slash_mask, $slash) end""",
        text=text,
        escaped=escaped,
        hex_quote="\\x22",
        hex_slash="\\x5C",
        slash="\\",
        slash_mask=_BACKSLASH,
        quote_mask=_QUOTE,
    )


def _parts(piece: str, quoted: bool) -> tuple[_Part, ...]:
    parts: list[_Part] = []
    found = list(_DIRECTIVE.finditer(piece))
    done = 0
    for index, directive in enumerate(found):
        literal, done = piece[done : directive.start()], directive.end()
        if literal := literal + "%" * (directive[0] == "%%"):
            parts.append(_Part(_escaped(literal)))
        if directive[0] == "%%":
            continue
        name = _name(directive)
        after = piece[done : found[index + 1].start() if index + 1 < len(found) else None]
        stop = "" if after[:1].isalnum() else _escaped(after[:1])
        if quoted and directive[0] == piece and name not in ("status", "bytes", "clf_time"):
            pattern = '[^"]*'
        elif name == "time" and directive[1]:  # as many words as its strftime pattern makes
            pattern = " +".join([f'[^ "{stop}]+'] * len(directive[1].split()))
        elif name == "login" and after == " [":  # a login may hold spaces
            pattern = r'(?:-[^ "\[]*|[^"\[-][^"\[]*)'
        elif name == "ident":
            pattern = '[^ ".:]+'  # not an address, or a virtual host would pass for the client
        elif name == "path" and not after and index + 1 < len(found):
            pattern = '[^ "?]*'
        else:
            spaced = stop not in ("", " ") or (name == "request" and quoted)
            pattern = _BARE.get(name, f'[^"{stop}]*' if spaced else '[^ "]*')
        parts.append(_Part(pattern, name))
    return (*parts, *([_Part(_escaped(piece[done:]))] if piece[done:] else []))


def _name(directive: re.Match[str]) -> str:
    argument, letter = directive[1], directive[2]
    if not letter:
        variable = (directive[3] or directive[4]).lower()
        header = variable.removeprefix("http_")
        return _NGINX.get(variable) or _HEADERS.get(header) or _column(header)
    if letter == "t" and argument:
        return "fraction" if argument.endswith("_frac") else "time"
    if argument and letter not in "ahpT":
        header = re.sub(r"\W+", "_", argument.lower(), flags=re.ASCII)
        return _HEADERS.get(header, _column(header)) if letter == "i" else _column(header)
    return _APACHE.get(letter, f"field_{letter.strip('^').lower()}")


def _column(name: str) -> str:
    """A name that is not one of the columns which are made from other fields."""
    name = name.strip("_") or "field"
    return f"{name}_field" if name in ("user", "page", "address", "time", "session") else name


def _escaped(literal: str) -> str:
    return re.sub(r"([\\^$.|?*+()\[\]{}&-])", r"\\\1", literal)
