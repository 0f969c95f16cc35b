"""Detecting the format of a log from its first lines."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import takewhile

from wakeline.grammar.errors import WakelineError, suggest, within
from wakeline.grammar.source import Source
from wakeline.sources.formats import files
from wakeline.sources.formats.logs.balancer import Balancer
from wakeline.sources.formats.logs.format_string import DIRECTIVE, FormatString
from wakeline.sources.formats.logs.json_lines import JsonLines
from wakeline.sources.formats.logs.layout import IP, Layout
from wakeline.sources.formats.logs.plausibility import mismatched_field
from wakeline.sources.formats.logs.w3c import FIELDS, W3C

ADVICE = "Copy the server's format string into `log-format`."

_COMMON = '%h %l %u %t "%r" %>s %b'
_COMBINED = _COMMON + ' "%{Referer}i" "%{User-Agent}i"'
_STRINGS = {  # in the order in which they are tried
    "forwarded": _COMBINED + ' "%{X-Forwarded-For}i"',
    "combined": _COMBINED,
    "vhost-combined": "%v " + _COMBINED,
    "common": _COMMON,
    "vhost-common": "%v " + _COMMON,
}
_FIXED = (*_STRINGS, "alb", "elb")
_W3C, _JSON = ("w3c", "iis", "cloudfront"), ("caddy", "json")

_STAMP = r"[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9:.]+(?:Z|[+-][0-9:]+)?"
_BSD_STAMP = r"[A-Z][a-z]{2} [ 0-9]?[0-9] [0-9]{2}:[0-9]{2}:[0-9]{2}(?:\.[0-9]+)?"
_PREFIXES = (
    # RFC 3164, and the files of rsyslog and journalctl: a time, a host and a tag.
    rf"^(?:<[0-9]+>)?(?:{_BSD_STAMP}|{_STAMP}) (?:[^ ]+ )?[^ :]+: +",
    # RFC 5424: a version, five fields and structured data.
    r"^<[0-9]+>1 (?:[^ ]+ ){5}(?:-|(?:\[[^\]]*\])+) +",
    # Containers: `docker compose logs`, `docker logs -t` and the files of Kubernetes.
    rf"^[A-Za-z0-9_.-]+ +\| (?:{_STAMP} )?",
    rf"^{_STAMP} (?:std(?:out|err) F )?",
)
_MAX_LINE_LENGTH = 4000  # characters of a line that is matched against format strings


def looks_like_log(start: bytes, source: Source) -> bool:
    """Whether a file opens as a log that is not plain JSON.

    Some logs are delimited text as well, and stay so where the source says how to split them.
    """
    lines = _opening(start)
    is_table = bool(source.delimiter or source.columns) or source.header_line is not None
    directives = takewhile(lambda line: line.startswith("#"), lines)
    if any(line.startswith(FIELDS) and "cs-uri" in line.lower() for line in directives):
        return not is_table
    if not re.search(rb'\[\d\d/\w{3}/\d{4}:|Z [^"\n]+ "[A-Z]+ \w+://|[:|F] \{ *"', start):
        return False
    lines = lines[:5]
    for layout in _candidates(lines, None):
        is_plain_json = isinstance(layout, JsonLines) and not layout.prefix
        counts = layout.name in _STRINGS if is_table else not is_plain_json
        if counts and 2 * len(layout.sample(lines)) >= len(lines):
            return True
    # Behind an unknown prefix, which `choose` reports better than a reader of tables would.
    inside = r'(?:[^ ,;"\t]+ +)+- \S+ \[\d\d/\w{3}/\d{4}:[^]]*\] "'
    return not is_table and all(re.match(inside, line) for line in lines)


def as_json_log(source: Source) -> Source | None:
    """The source as a log, if it states no format and its files hold a server's JSON.

    Such files are tables as they are, so this is for callers that find no other use for them.
    """
    if source.path is None or source.format or source.log_format:
        return None
    with suppress(WakelineError):
        with files.decompressed(
            max(files.find(source.path), key=lambda p: p.stat().st_size)
        ) as stream:
            lines = _opening(stream.read(1 << 16))[:200]
        layout = JsonLines.of([line for line in lines if line.startswith("{")])
        fields = set(layout.fields)
        knows_users = fields & {"user_field", "user_id", "userid", "session_id"}
        if "status" in fields and fields & {"request", "method"} and not knows_users:
            return source.model_copy(update={"format": "access-log"})
    return None


def _opening(start: bytes) -> list[str]:
    text = start.decode(errors="replace").lstrip("\ufeff\0")
    return [line for line in text.splitlines() if line.strip()]


def is_w3c(lines: list[str], stated: str | None) -> bool:
    return stated in (None, *_W3C) and any(line.startswith(FIELDS) for line in lines)


def choose(lines: list[str], name: str, stated: str | None) -> Layout:
    """The layout that most of a file's first lines have, if its fields are plausible."""
    with within("log-format") if stated else within():
        if stated in _W3C:
            raise WakelineError(f"{name} has no `#Fields` line. Give that line as `log-format`.")
        layouts = list(_candidates(lines, stated))
        samples = [layout.sample(_short(lines, layout)) for layout in layouts]
        ranked = sorted(zip(layouts, samples, strict=True), key=lambda pair: -len(pair[1]))
        most = len(ranked[0][1]) if ranked else 0
        for layout, sample in ranked:
            if 2 * len(sample) > most and not mismatched_field(sample):
                return layout
        if most:
            check_fields(ranked[0][0], lines, name)
        if stated and layouts:
            return layouts[0]  # its lines are then rejected one by one, each with its place
        if stated or lines[0].startswith("{"):
            try:
                JsonLines.of(lines)
            except WakelineError as error:
                raise WakelineError(f"cannot read {name}: {error}") from None
        raise WakelineError(
            f"{name} is in none of the usual log formats (it starts {lines[0][:80]!r}). {ADVICE}"
        )


def check_fields(layout: Layout, lines: list[str], name: str) -> None:
    if reason := mismatched_field(layout.sample(_short(lines, layout))):
        raise WakelineError(f"{name} is not in the {layout.name} format: {reason}. {ADVICE}")


def _short(lines: list[str], layout: Layout) -> list[str]:
    """The lines that are short enough to match. A regular expression can be slow on long ones."""
    if not isinstance(layout, FormatString):
        return lines
    return [line for line in lines if len(line) <= _MAX_LINE_LENGTH] or [
        lines[0][:_MAX_LINE_LENGTH]
    ]


def _candidates(lines: list[str], stated: str | None) -> Iterator[Layout]:
    """The layouts to try. Those without a prefix come first, since a format may include one."""
    for prefix in ("", *(p for p in _PREFIXES if any(re.match(p, line) for line in lines))):
        bare = [re.sub(prefix, "", line) for line in lines] if prefix else lines
        if stated in (None, *_JSON) and any(line.lstrip().startswith("{") for line in bare):
            with suppress(WakelineError):
                yield replace(JsonLines.of(bare), prefix=prefix)
        if stated is None:
            names = _FIXED if any(map(_ends_in_addresses, bare)) else _FIXED[1:]
            yield from (_stated(name, prefix) for name in names)
        elif stated.startswith(FIELDS):
            yield replace(W3C.of(stated, bare), prefix=prefix)
        elif stated not in _JSON:
            yield _stated(stated, prefix)


@cache
def _stated(given: str, prefix: str) -> Layout:
    if given in _STRINGS:  # servers often add fields to the combined formats
        layout = FormatString.of(_STRINGS[given], given, open_ended="common" not in given)
    elif given in _FIXED:
        layout = Balancer.named(given)
    elif DIRECTIVE.search(given):
        layout = FormatString.of(given)
    else:
        raise WakelineError(
            f"'{given}' is not a log format. Write the server's format string, or a name. "
            f"{suggest(given, [*_FIXED, *_W3C, *_JSON])}"
        )
    return replace(layout, prefix=prefix)


def _ends_in_addresses(line: str) -> bool:
    """Whether the last field is a forwarded-for list, as in nginx's packaged format."""
    fields = line.replace('\\"', "").split('"')
    return len(fields) > 8 and (
        fields[7] == "-" or re.match(IP, fields[7].split(",")[0].strip()) is not None
    )
