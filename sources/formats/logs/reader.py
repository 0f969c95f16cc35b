"""`format: access-log`: the logs of Apache and nginx, parsed in the engine."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from wakeline.grammar.errors import WakelineError, within
from wakeline.grammar.roles import Kind
from wakeline.sources.engines.base import Table
from wakeline.sources.formats.logs.format_string import NAMED, LogFormat, masked, unmasked
from wakeline.sources.formats.logs.lines import first_lines, lines_table
from wakeline.sources.formats.parts import PART, part_names, title
from wakeline.sources.formats.raw import MAX_LISTED, Context, Format, Header, Raw, Rejects
from wakeline.sources.sql import ROW, Sql, alias, col, sql

_SNIFFED = 200  # lines of each file
_LONGEST = 4000  # characters of a line that is sniffed
_FIRST = ("user", "time", "address", "method", "page", "status", "bytes", "referrer", "agent")
_CONSUMED = {"client", "forwarded", "ident", "clf_time", "request", "path", "query"}
_NUMBERS = {
    **dict.fromkeys(("status", "bytes", "bytes_in", "microseconds", "port"), "bigint"),
    "seconds": "double",
}
_ADDRESS = r"^(?:[0-9]+(?:\.[0-9]+){3}(?::[0-9]+)?|\[?[0-9A-Fa-f]*:[0-9A-Fa-f]*:[0-9A-Fa-f:.\]]*)$"
_UNREAD, _PROBLEM = "__unread", "__problem"


def looks_like_log(start: bytes) -> bool:
    """Whether a file opens with lines in one of the named formats."""
    lines = start.decode(errors="replace").lstrip("\ufeff\0").splitlines()[:5]
    if not re.search(rb"\[\d\d/\w{3}/\d{4}:", start):
        return False
    return any(2 * LogFormat.of(name).fit(lines) >= max(len(lines), 1) for name in NAMED)


class AccessLog(Format):
    """Each file has its own format, since a server's may change between two rotations."""

    def __init__(self, paths: Sequence[Path], context: Context) -> None:
        self.context, self._names = context, part_names(paths)
        name = title(paths, context)
        self._files: dict[LogFormat, list[tuple[Path, int]]] = {}
        for index, path in enumerate(paths):
            if lines := first_lines(path, context, _SNIFFED):  # a fresh rotation is empty
                form = self._format(lines, self._names[index])
                self._files.setdefault(form, []).append((path, index * PART))
        if not self._files:
            raise WakelineError(f"{name} is empty.")
        found = [column for form in self._files for column in _columns(form)]
        self.header = Header(name, tuple(dict.fromkeys([c for c in _FIRST if c in found] + found)))
        if not context.source.log_format:
            forms = " and ".join(form.name for form in self._files)
            context.report.guess(f"{name}: the log's format is {forms} (`log-format`)")

    def _format(self, lines: list[str], name: str) -> LogFormat:
        if stated := self.context.source.log_format:
            with within("log-format"):
                return LogFormat.of(stated)
        lines = [line for line in lines if len(line) <= _LONGEST] or [lines[0][:_LONGEST]]
        fits = {form: form.fit(lines) for form in map(LogFormat.of, NAMED)}
        forwarded = next(iter(fits))
        if not any(map(_ends_in_addresses, lines)):
            del fits[forwarded]
        best = max(fits, key=fits.__getitem__)
        if not fits[best]:
            raise WakelineError(
                f"{name} is in none of the usual log formats (it starts {lines[0][:80]!r}). Copy "
                "the server's format string into `log-format`."
            )
        return best

    def scan(self, kinds: Mapping[str, Kind], limit: int | None) -> Raw:
        engine = self.context.engine
        everything: Sql | None = None
        for form, paths in self._files.items():
            with lines_table(paths, self.context, limit) as lines:
                parsed = engine.store("requests", parse(lines, form, self.header.columns))
            part = sql("select * from $parsed", parsed=parsed)
            both = "select * from $earlier union all select * from $parsed"
            everything = sql(both, earlier=everything, parsed=parsed) if everything else part
        assert everything is not None
        requests = engine.view("all_requests", everything)
        agent = sql("coalesce(' ' || agent, '')" if "agent" in self.header.columns else "''")
        user = alias(sql("address || $agent", agent=agent), "user")
        query = sql(
            "select $columns from $requests where $problem is null",
            columns=[user, *map(col, self.header.columns[1:]), col(ROW)],
            requests=requests,
            problem=col(_PROBLEM),
        )
        return Raw(engine.view("rows", query), self._places, self._rejects(requests), typed=True)

    def _rejects(self, requests: Table) -> Rejects:
        engine = self.context.engine
        rejects = Rejects(advice="Copy the server's format string into `log-format`.")
        bad = sql("select * from $all where $p is not null", all=requests, p=col(_PROBLEM))
        listed = sql(
            "select $row, $problem, $text from $bad order by 1 limit $most",
            row=col(ROW),
            problem=col(_PROBLEM),
            text=col(_UNREAD),
            bad=bad,
            most=MAX_LISTED,
        )
        for row, problem, text in engine.rows(listed):
            rejects.add(self._places([row])[0], problem, text)
        if rejects.count == MAX_LISTED:
            (rejects.count,) = engine.row(sql("select count(*) from $bad", bad=bad))
        return rejects

    def _places(self, rows: Sequence[int]) -> list[str]:
        files = [f"{name} " for name in self._names] if len(self._names) > 1 else [""]
        return [f"{files[row // PART]}line {row % PART + 1}" for row in rows]


def parse(lines: Table, form: LogFormat, columns: Sequence[str]) -> Sql:
    """Portable SQL from a table of `line` and `ROW` to `columns`, but for `user`.

    A line that cannot be read keeps its text, and gets a problem.
    """
    line, own = col("masked"), _columns(form)
    fields = sql(
        """select $row, line, regexp_matches(masked, $pattern) as fits,
                  contains(line, $slash) as escaped, $fields
           from (select $row, line, $masked as masked from $lines
                 where line >= '!' or trim(line) <> '') as masking""",
        row=col(ROW),
        pattern=form.pattern,
        slash="\\",
        fields=[alias(form.field(name, line), f"f_{name}") for name in form.fields],
        masked=masked(col("line")),
        lines=lines,
    )
    values = [
        alias(_value(name, form) if name in own else _nothing(name), name) for name in columns[1:]
    ]
    typed = sql("select $row, line, fits, $values from $f", row=col(ROW), values=values, f=fields)
    return sql(
        """select $columns,
                  case when not fits and regexp_matches($masked, $open) then 'the line is cut off'
                       when not fits then $misfit
                       when "time" is null then 'its time is not a real one' end as $problem,
                  case when not fits or "time" is null then substr(line, 1, 500) end as $unread
           from $typed""",
        columns=[*map(col, columns[1:]), col(ROW)],
        masked=masked(col("line")),
        open='^[^"]*(?:"[^"]*"[^"]*)*"[^"]*$',
        misfit=f"the line is not in the {form.name} format",
        problem=_PROBLEM,
        unread=_UNREAD,
        typed=typed,
    )


def _columns(form: LogFormat) -> list[str]:
    made = ["user", "time", "address", *["method"] * ("request" in form.fields), "page"]
    return list(dict.fromkeys(made + [name for name in form.fields if name not in _CONSUMED]))


def _nothing(name: str) -> Sql:
    return sql(f"cast(null as {_NUMBERS.get(name, 'varchar')})")


def _value(name: str, form: LogFormat) -> Sql:
    def text(field: str) -> Sql:
        return unmasked(col(f"f_{field}"), col("escaped"))

    if name == "time" and "clf_time" in form.fields:
        return sql("try_strptime(f_clf_time, '%d/%b/%Y:%H:%M:%S %z')")
    if name == "address":
        return _address(form)
    if name in _NUMBERS:
        number = sql(f"try_cast($text as {_NUMBERS[name]})", text=col(f"f_{name}"))
        return sql("coalesce($n, 0)", n=number) if name == "bytes" else number
    if name == "page" and "request" not in form.fields:
        query = sql("'?' || nullif(ltrim($q, '?'), '')", q=text("query"))
        if "query" not in form.fields:
            return text("path")
        whole = "case when contains($p, '?') then $p else $p || coalesce($q, '') end"
        return sql(whole, p=text("path"), q=query)
    if name == "page":
        # What is not `METHOD target`, such as `-` or a TLS greeting, is a request for no page.
        target = sql(
            """case when not regexp_matches(f_request, '^[A-Z]+ [^ ]') then '-'
                    when split_part(f_request, ' ', 4) = '' and f_request like '% HTTP/%'
                    then split_part(f_request, ' ', 2)
                    else regexp_extract(f_request, '^[A-Z]+ (.*?)(?: HTTP/[0-9.]+)?$', 1) end"""
        )
        return unmasked(target, col("escaped"))
    if name == "method" and "method" not in form.fields:
        return sql(
            """case when regexp_matches(f_request, '^[A-Z]+ [^ ]')
               then split_part(f_request, ' ', 1) end"""
        )
    return text(name)


def _address(form: LogFormat) -> Sql:
    """The first of a forwarded-for list, or else the peer, without any port."""
    first = "trim(split_part($list, ',', 1))"
    peer = sql(first, list=col("f_client" if "client" in form.fields else "f_forwarded"))
    if "forwarded" in form.fields:
        peer = sql(
            "case when regexp_matches($first, $address) then $first else $peer end",
            first=sql(first, list=col("f_forwarded")),
            address=_ADDRESS,
            peer=peer,
        )
    return sql(
        """case when not contains($a, ':') then $a
                when $a like '[%' then lower(substr(split_part($a, ']', 1), 2))
                when $a not like '%:%:%' then split_part($a, ':', 1)
                when lower($a) like '::ffff:%.%' then substr($a, 8) else lower($a) end""",
        a=peer,
    )


def _ends_in_addresses(line: str) -> bool:
    """nginx's packaged format adds the forwarded-for list, but others add other things."""
    fields = line.replace('\\"', "").split('"')
    return len(fields) > 8 and (
        fields[7] == "-" or re.match(_ADDRESS, fields[7].split(",")[0].strip()) is not None
    )
