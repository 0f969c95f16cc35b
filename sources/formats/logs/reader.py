"""Files of any of the log formats as one table of requests, parsed in the engine."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from wakeline.grammar.diagnostics import counted
from wakeline.grammar.errors import WakelineError
from wakeline.grammar.roles import Kind
from wakeline.sources.engines.base import Table
from wakeline.sources.formats.logs import choice
from wakeline.sources.formats.logs.layout import NUMBERS, Layout, masked
from wakeline.sources.formats.logs.lines import first_lines, lines_table, sections
from wakeline.sources.formats.logs.w3c import FIELDS, W3C
from wakeline.sources.formats.parts import part_names, title
from wakeline.sources.raw import MAX_LISTED, PART, Context, Format, Header, Raw, Rejects
from wakeline.sources.sql import ROW, Sql, alias, col, sql

_SAMPLE_LINES = 200  # lines of each file
_MAX_CHANGES = 100  # of the fields within one file
_FIRST = ("user", "time", "address", "method", "page", "status", "bytes", "referrer", "agent")
_UNREAD, _PROBLEM = "__unread", "__problem"
_OTHER = "not a request"

Layouts = tuple[tuple[int, Layout], ...]
"""Those of one file, each with the number of the line from which it holds."""


class AccessLog(Format):
    """Each file has its own format, since a server's may change between two rotations."""

    def __init__(self, paths: Sequence[Path], context: Context) -> None:
        self.context, self._names = context, part_names(paths)
        name = title(paths, context)
        self._files: dict[Layouts, list[tuple[Path, int]]] = {}
        for index, path in enumerate(paths):
            if layouts := self._layouts_of(path, self._names[index]):
                self._files.setdefault(layouts, []).append((path, index * PART))
        if not self._files:
            raise WakelineError(f"{name} is empty.")
        self._layouts = [layout for layouts in self._files for _, layout in layouts]
        found = [column for layout in self._layouts for column in layout.columns]
        self.header = Header(name, tuple(dict.fromkeys([c for c in _FIRST if c in found] + found)))
        if not context.source.log_format:
            forms = (
                each.name + (" behind a prefix" if each.prefix else "") for each in self._layouts
            )
            listed = " and ".join(dict.fromkeys(forms))
            context.report.guess(f"{name}: the log's format is {listed} (`log-format`)")

    def _layouts_of(self, path: Path, name: str) -> Layouts:
        stated = self.context.source.log_format
        if not (
            lines := first_lines(path, self.context, _SAMPLE_LINES)
        ):  # a fresh rotation is empty
            return ()
        if not choice.is_w3c(lines, stated):
            return ((0, choice.choose(lines, name, stated)),)
        # IIS writes a new `#Fields` line when it restarts, and the fields may then differ.
        layouts: list[tuple[int, Layout]] = []
        directives = [""]
        for number, (directive, *entries) in sections(path, self.context, FIELDS, _SAMPLE_LINES):
            if directive == directives[-1] or all(line[:1] in "#" for line in entries):
                continue
            try:
                layout = W3C.of(directive, entries)
            except WakelineError as error:
                raise WakelineError(f"cannot read {name} at line {number + 1}: {error}") from None
            choice.check_fields(layout, entries, name)
            layouts.append((number if layouts else 0, layout))
            directives.append(directive)
            if len(layouts) > _MAX_CHANGES:
                raise WakelineError(f"{name} changes its fields too often. Split it up.")
        return tuple(layouts)

    def scan(self, kinds: Mapping[str, Kind], limit: int | None) -> Raw:
        engine = self.context.engine
        everything, *more = (sql("select * from $part", part=p) for p in self._parsed(limit))
        for part in more:
            both = "select * from $earlier union all select * from $part"
            everything = sql(both, earlier=everything, part=part)
        requests = engine.view("all_requests", everything)
        if not limit and any(layout.is_request(col("line")) for layout in self._layouts):
            self._count_others(requests)
        agent = sql("coalesce(' ' || agent, '')" if "agent" in self.header.columns else "''")
        user = alias(sql("address || $agent", agent=agent), "user")
        query = sql(
            "select $columns from $requests where $problem is null",
            columns=[user, *map(col, self.header.columns[1:]), col(ROW)],
            requests=requests,
            problem=col(_PROBLEM),
        )
        return Raw(engine.view("rows", query), self._places, self._rejects(requests), typed=True)

    def _parsed(self, limit: int | None) -> Iterator[Table]:
        as_text = any(layout.clock.is_text for layout in self._layouts)
        for layouts, paths in self._files.items():
            ends = [*(first for first, _ in layouts[1:]), PART]
            with lines_table(paths, self.context, limit) as lines:
                for (first, layout), end in zip(layouts, ends, strict=True):
                    within = "$row % $part >= $first and $row % $part < $end"
                    own = sql(within, row=col(ROW), part=PART, first=first, end=end)
                    entries = _entries(lines, layout, own if len(layouts) > 1 else sql("true"))
                    query = _parse(entries, layout, self.header.columns, as_text)
                    yield self.context.engine.store("requests", query)

    def _count_others(self, requests: Table) -> None:
        query = "select count(*) from $all where $p = $other"
        (count,) = requests.engine.row(sql(query, all=requests, p=col(_PROBLEM), other=_OTHER))
        if count:
            self.context.report.note(
                f"{self.header.name}: left out {counted(count, 'line')} in which the server "
                "logs something other than a request"
            )

    def _rejects(self, requests: Table) -> Rejects:
        engine = self.context.engine
        rejects = Rejects(advice=choice.ADVICE)
        bad = sql("select * from $all where $p <> $o", all=requests, p=col(_PROBLEM), o=_OTHER)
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


def _entries(lines: Table, layout: Layout, wanted: Sql) -> Sql:
    """`ROW`, `line` and `masked`, of the lines that are neither blank nor comments."""
    line = col("line")
    if layout.comment:
        wanted = sql("$w and line not like $comment", w=wanted, comment=f"{layout.comment}%")
    if layout.prefix:
        line = sql("regexp_replace(line, $prefix, '', 'g')", prefix=layout.prefix)
    return sql(
        """select $row, line, $masked as masked from $lines
           where (line >= '!' or trim(line) <> '') and $wanted""",
        row=col(ROW),
        masked=masked(line),
        lines=lines,
        wanted=wanted,
    )


def _parse(entries: Sql, layout: Layout, columns: Sequence[str], time_as_text: bool) -> Sql:
    """Portable SQL for `columns`, but for `user`.

    A line that cannot be read keeps its text, and gets a problem.
    """
    line, own = col("masked"), layout.columns
    fields = sql(
        """select $row, line, regexp_matches(masked, $pattern) as fits, $wanted as wanted,
                  contains(line, $slash) as escaped, $fields from $entries""",
        row=col(ROW),
        pattern=layout.pattern,
        wanted=layout.is_request(line) or sql("true"),
        slash="\\",
        fields=[alias(layout.cut(name, line), f"f_{name}") for name in layout.fields],
        entries=entries,
    )
    values = {
        name: layout.value(name) if name in own else _null_column(name) for name in columns[1:]
    }
    if time_as_text and not layout.clock.is_text:  # to share a column with the other files' text
        in_utc = "cast(make_timestamp(epoch_us($time)) as varchar) || 'Z'"
        values["time"] = sql(in_utc, time=values["time"])
    typed = sql(
        "select $row, line as __line, fits as __fits, wanted as __wanted, $values from $fields",
        row=col(ROW),
        values=[alias(value, name) for name, value in values.items()],
        fields=fields,
    )
    return sql(
        """select $columns,
                  case when not __wanted then $other
                       when not __fits and regexp_matches($masked, $open) then 'the line is cut off'
                       when not __fits then $misfit
                       when "time" is null then 'its time is not a real one' end as $problem,
                  case when not __fits or "time" is null then substr(__line, 1, 500) end as $unread
           from $typed""",
        columns=[*map(col, columns[1:]), col(ROW)],
        other=_OTHER,
        masked=masked(col("__line")),
        open='^[^"]*(?:"[^"]*"[^"]*)*"[^"]*$',
        misfit=f"the line is not in the {layout.name} format",
        problem=_PROBLEM,
        unread=_UNREAD,
        typed=typed,
    )


def _null_column(name: str) -> Sql:
    return sql(f"cast(null as {NUMBERS.get(name, 'varchar')})")
