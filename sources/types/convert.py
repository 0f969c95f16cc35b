"""The typing step: from a format's table to typed columns, as views in plain SQL.

A sample of each text column suggests how to read it, and a query then checks that reading against
every row. Columns that the source has typed already are not scanned.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from sqlglot import exp

from wakeline.grammar.errors import WakelineError
from wakeline.grammar.roles import Kind
from wakeline.sources.raw import MAX_LISTED, STORED_NUMBER, Context, Raw, Reject
from wakeline.sources.sql import INSTANT, ROW, Sql, alias, col, first_of, sql
from wakeline.sources.types.column import NOTHING, SAMPLE, Ambiguous, Column, Conversion
from wakeline.sources.types.labels import read_labels
from wakeline.sources.types.numerals import read_numbers
from wakeline.sources.types.time_styles import read_by_file
from wakeline.sources.types.times import Times, counts_seconds
from wakeline.sources.types.zones import Zone

_SPACES = " \t\r\n\xa0"


class Converter:
    """Types one table. `table` is the result so far, and `rejects` the rows that were left out."""

    def __init__(self, raw: Raw, name: str, context: Context, times: Times) -> None:
        self.raw, self.name, self.context = raw, name, context
        self.table = raw.table
        self.rejects = replace(raw.rejects, listed=list(raw.rejects.listed))
        self._times = times
        self._ends = " " if raw.typed else " \t\n"

    def convert(self, kinds: Mapping[str, Kind], clock: Sequence[str]) -> None:
        """Type the columns in `kinds`, and make the first of `clock` the time of the rows."""
        form = self.context.source.time_format
        if len(clock) == 2:
            form = self._join(clock[0], clock[1], form)
        if clock:
            self._apply({**kinds, clock[0]: "time"}, clock[0], form)
        else:
            self._apply(kinds, None, form)
        if flags := [name for name in self.table.types if name.startswith(STORED_NUMBER)]:
            self._select("typed", {}, drop=flags)

    def _join(self, date: str, time: str, form: str | None) -> str | None:
        """Put a date and a time of day in the date's column, as text. Returns its format."""
        whole = bool(form and re.search("%[HI]", form))
        if not whole:
            self._apply({date: "time"}, None, form)
        day = self._text(date) if whole else sql("cast(cast($d as date) as varchar)", d=col(date))
        hour = sql(
            r"""case when regexp_matches($t, '^(0|0?[.,]\d+|\d\.\d+e-\d+)$') then
                  substr(cast(make_timestamp(1000000 * least(86399, cast(round(86400 *
                    cast(replace($t, ',', '.') as double)) as bigint))) as varchar), 12)
                when lower($t) not in ($nothing) then
                  regexp_replace($t, '^\d{4}-\d\d-\d\d[T ]', '') end""",
            t=self._text(time),
            nothing=NOTHING,
        )
        if not whole and counts_seconds(self._column(time)):
            self.context.report.guess(f"{self.name}: '{time}' holds seconds since midnight")
            hour = sql(
                """substr(cast(make_timestamp(cast(round(1000000 *
                   cast(replace($t, ',', '.') as double)) as bigint)) as varchar), 12)""",
                t=self._text(time),
            )
        joined = sql("$day || ' ' || $t", day=day, t=self._text(time) if whole else hour)
        self._select("dated", {date: joined})
        return form if whole else None

    def _apply(self, kinds: Mapping[str, Kind], clock: str | None, form: str | None) -> None:
        columns = self._sample(kinds)
        plans = {
            n: self._plan(*columns[n], kind, form) for n, kind in kinds.items() if kind != "any"
        }
        # Unreadable rows go first, so that they do not affect the types of other columns.
        if self._set_aside({n: (columns[n][0], p) for n, p in plans.items() if p.unreadable}):
            columns = self._sample(kinds)
        plans |= {n: self._plan(*columns[n], "any", None) for n in kinds if n not in plans}
        for name, plan in plans.items():
            if plan.guess:
                self.context.report.guess(f"{self.name}: '{name}' holds {plan.guess}")
        values: dict[str, Sql] = {}
        zoned = self.context.source.timezone not in ("UTC", "Etc/UTC")
        pending: dict[str, str] = {}
        for name, plan in plans.items():
            if zoned and (plan.instant or name == clock):
                pending[name] = stated = f"{INSTANT}_{len(pending)}"
                values[name] = plan.value or sql("cast(null as timestamp)")
                values[stated] = plan.instant or sql("cast(null as bigint)")
                continue
            walls = [sql("make_timestamp($i)", i=plan.instant)] if plan.instant else []
            walls += [plan.value] if plan.value else []
            values[name] = first_of(walls)
        self._select("typed", values)
        if pending:
            self._localize({name: (s, plans[name]) for name, s in pending.items()}, clock)
        elif clock:
            self._select("timed", {INSTANT: sql("epoch_us($time)", time=col(clock))})

    def _sample(self, kinds: Mapping[str, Kind]) -> dict[str, tuple[Column, str]]:
        """Each column with its first values, and the engine's own name for its type."""
        if not kinds:
            return {}
        types, engine = self.table.types, self.table.engine
        wanted = [name for name, kind in kinds.items() if self._needs_sample(types[name], kind)]
        query = sql(
            "select $values from $table limit $limit",
            values=[sql("typeof($c)", c=col(n)) for n in kinds] + [self._text(n) for n in wanted],
            table=self.table,
            limit=SAMPLE if wanted else 1,
        )
        rows = engine.rows(query)
        firsts = {
            name: tuple(row[index] for row in rows if row[index] is not None)
            for index, name in enumerate(wanted, len(kinds))
        }
        columns = {}
        for index, name in enumerate(kinds):
            column = self._column(name, firsts.get(name, ()))
            if name in firsts and not column.sample and len(rows) == SAMPLE:
                column = replace(column, sample=column.examples(sql("true")))
            columns[name] = column, rows[0][index].upper() if rows else ""
        return columns

    def _column(self, name: str, sample: tuple[str, ...] = ()) -> Column:
        return Column(name, self._text(name), self.table, self.context, sample, self.raw.hints)

    def _needs_sample(self, family: str, kind: Kind) -> bool:
        if family == "text":
            return not (self.raw.typed and kind in ("any", "text"))
        return kind == "time" and family != "time"

    def _text(self, name: str) -> Sql:
        text = col(name)
        if self.table.types[name] != "text":
            text = sql("cast($c as varchar)", c=text)
        else:
            # Few values need trimming, and finding that out costs a tenth of doing it.
            ends = [sql("$c like $end", c=text, end="%" + end) for end in self._ends]
            template = "case when $c < '!' or $padded then nullif(trim($c, $all), '') else $c end"
            text = sql(template, c=text, padded=exp.or_(*ends), all=_SPACES)
        if missing := self.context.source.missing:
            text = sql("case when $t not in ($words) then $t end", t=text, words=list(missing))
        return text

    def _plan(self, column: Column, exact: str, kind: Kind, form: str | None) -> Conversion:
        family, itself = self.table.types[column.name], col(column.name)
        if family in ("integer", "number") and self.context.source.missing:
            itself = sql("case when $t is not null then $c end", t=column.text, c=itself)
        if family == "number" and not exact.startswith("DECIMAL"):
            # Engines rank NaN above infinity.
            itself = sql("case when abs($c) < $most then $c end", c=itself, most=float("inf"))
        if family == "time" and kind in ("time", "any"):
            spark = self.table.engine.dialect != "duckdb"
            if "ZONE" in exact or (spark and exact == "TIMESTAMP"):
                return Conversion(None, sql("epoch_us($c)", c=itself))
            plain = exact == "TIMESTAMP"
            return Conversion(itself if plain else sql("cast($c as timestamp)", c=itself))
        if kind in ("id", "text"):
            return read_labels(column, kind, itself, exact, self.raw.typed)
        if kind == "any":
            if family == "text":
                return self._infer(column) if column.sample else Conversion(column.text)
            return Conversion(itself)
        if kind == "number" and family in ("integer", "number", "boolean"):
            type_ = (
                "double" if family == "number" or "HUGE" in exact or "UBIG" in exact else "bigint"
            )
            same = exact == type_.upper()
            return Conversion(itself if same else sql(f"cast($c as {type_})", c=itself))
        found = None
        if kind == "number" and family == "text":
            found = read_numbers(column, True)
        elif kind == "time" and family in ("text", "integer", "number"):
            if family == "number":
                text = sql("case when $c is not null then $t end", c=itself, t=column.text)
                column = replace(column, text=text)
            number = None if family == "text" else itself
            found = read_by_file(self._times, column, True, form, number)
        if found is None:
            raise WakelineError(
                f"'{column.name}' in {self.name} holds values of the type {exact}, where a "
                f"{kind} is needed. Bind another column."
            )
        return found

    def _infer(self, column: Column) -> Conversion:
        """The type that every value of a column fits, with nothing lost."""
        text = column.text
        if all(value.lower() in ("true", "false") for value in column.sample):
            if not column.count(sql("lower($t) not in ('true', 'false')", t=text))[0]:
                return Conversion(sql("lower($t) = 'true'", t=text))
            return Conversion(text)
        try:
            found = read_numbers(column, False)
            return found or read_by_file(self._times, column, False) or Conversion(text)
        except Ambiguous as doubt:
            # No role needs the column, so that is no reason to stop.
            self.context.report.warn(f"{doubt.faults[0].message} Until then it stays text")
            return Conversion(text)

    def _set_aside(self, faulty: Mapping[str, tuple[Column, Conversion]]) -> bool:
        """Move any rows with an unreadable value from the table to the rejects."""
        if not faulty:
            return False
        plans = list(faulty.values())
        flags = [sql("coalesce($lost, false)", lost=plan.unreadable) for _, plan in plans]
        lost = exp.or_(*flags)
        rows = self.table.engine.rows(
            sql(
                "select $row, $details from $table where $lost order by 1 limit $limit",
                row=col(ROW),
                details=[
                    sql("case when $flag then $text end", flag=flag, text=column.text)
                    for flag, (column, _) in zip(flags, plans, strict=True)
                ],
                table=self.table,
                lost=lost,
                limit=MAX_LISTED,
            )
        )
        (count,) = plans[0][0].count(lost)
        leads = count > self.rejects.count
        self.rejects.count += count
        for place, (_, *texts) in zip(self.raw.places([r[0] for r in rows]), rows, strict=True):
            text, (column, plan) = next(p for p in zip(texts, plans, strict=True) if p[0])
            problem = f"{_shown(text)} in '{column.name}' is not {plan.expected}"
            self.rejects.listed.append(Reject(place, problem, text[:500]))
            if leads:
                self.rejects.advice, leads = plan.advice, False
        rest = sql("select * from $table where not $lost", table=self.table, lost=lost)
        self.table = self.table.engine.view("readable", rest, (ROW,))
        return True

    def _localize(self, pending: Mapping[str, tuple[str, Conversion]], clock: str | None) -> None:
        """Bring times into the source's zone, and give the clock its instants."""
        source, report = self.context.source, self.context.report
        values: dict[str, Sql] = {}
        for name, (stated, plan) in pending.items():
            wall, instant = sql("epoch_us($time)", time=col(name)), col(stated)
            spanned: list[Sql] = [instant] if plan.instant else []
            if plan.value and name == clock:
                spanned.append(wall)
            zone = Zone.over(source.timezone, self.table, spanned)
            if name != clock:
                values[name] = sql("coalesce($a, $b)", a=zone.wall(instant), b=col(name))
                continue
            if plan.value:
                several = len(self.raw.hints) > 1
                passes = zone.review(self.table, wall, self._locate, report, several)
                instant = sql("coalesce($a, $b)", a=instant, b=zone.instant(wall, passes))
            values[INSTANT], clock_wall = instant, zone.wall(col(INSTANT))
        self._select("zoned", values, drop=[stated for stated, _ in pending.values()])
        if clock:
            self._select("timed", {clock: clock_wall})

    def _locate(self, row: int) -> str:
        return self.raw.places([row])[0]

    def _select(
        self,
        label: str,
        values: Mapping[str, Sql],
        drop: Sequence[str] = (),
    ) -> None:
        """Replace or add columns."""
        names = [name for name in {**self.table.types, **values} if name not in drop]
        query = sql(
            "select $columns from $table",
            columns=[
                alias(values[n], n) if n in values and values[n] != col(n) else col(n)
                for n in names
            ],
            table=self.table,
        )
        self.table = self.table.engine.view(label, query, (ROW,))


def _shown(text: str) -> str:
    return repr(text if len(text) <= 60 else text[:59] + "…")
