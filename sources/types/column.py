"""A column that is about to be typed, and the plan for typing it."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from wakeline.grammar.errors import WakelineError
from wakeline.sources.engines.base import Table
from wakeline.sources.raw import PART, STORED_NUMBER, Context, FormatHints
from wakeline.sources.sql import ROW, Sql, col, sql

SAMPLE = 1000
NOTHING = ("na", "n/a", "#n/a", "<na>", "nan", "nat", "null", "none", "nil", "\\n", "-", "–", "—")
"""How exports spell a number or a time that is not there, in lower case."""


class Ambiguous(WakelineError):
    """A column can be read in two ways. It names the option that settles which."""


@dataclass(frozen=True)
class Conversion:
    """How to compute a typed column."""

    value: Sql | None
    """For times: the wall time of the rows that state no offset."""
    instant: Sql | None = None
    """For times: microseconds since the epoch, of the rows that do state one."""
    unreadable: Sql | None = None
    """True for rows whose value cannot be read. Left out where there are none."""
    expected: str = ""
    advice: str = ""
    guess: str = ""


@dataclass(frozen=True)
class Column:
    """A column as text: trimmed, and NULL where it is empty."""

    name: str
    text: Sql
    table: Table
    context: Context = field(repr=False)
    sample: tuple[str, ...] = ()
    """Its first values. They suggest a reading, which is then checked against all rows."""
    hints: tuple[FormatHints, ...] = (FormatHints(),)
    """One for each file."""

    @property
    def several(self) -> bool:
        """Whether the rows come from several files, each of which reads as it would alone."""
        return len(self.hints) > 1

    @property
    def stored_number(self) -> Sql | None:
        """True for the rows that hold a number and not its text, if there are any."""
        name = STORED_NUMBER + self.name
        return sql("coalesce($flag, false)", flag=col(name)) if name in self.table.types else None

    def by_file(self, *aggregates: Sql, where: Sql | None = None) -> dict[int, Sequence[Any]]:
        """The aggregates for each file that has a value, by the file's index."""
        present = sql("$text is not null", text=self.text)
        query = sql(
            "select $file, $all from $table where $where"
            + (" group by 1 order by 1" if self.several else ""),
            file=_file() if self.several else 0,
            all=aggregates,
            table=self.table,
            where=sql("$a and $b", a=present, b=where) if where else present,
        )
        return {int(file): rest for file, *rest in self.table.engine.rows(query)}

    def from_files(self, files: Collection[int]) -> Sql:
        """True for the rows of these files."""
        return sql("$file in ($files)" if self.several else "true", file=_file(), files=[*files])

    def only(self, condition: Sql) -> Column:
        """Some of the rows, to be read by themselves."""
        engine = self.table.engine
        query = sql("select * from $table where $keep", table=self.table, keep=condition)
        table = engine.view("some", query, (ROW,))
        first = "select $text from $table where $text is not null limit $limit"
        rows = engine.rows(sql(first, text=self.text, table=table, limit=SAMPLE))
        return replace(self, table=table, sample=tuple(value for (value,) in rows))

    @property
    def itself(self) -> Sql:
        """The column as the source holds it."""
        return col(self.name)

    def total(self, *aggregates: Sql) -> tuple[Any, ...]:
        return self.table.engine.row(sql("select $all from $t", all=aggregates, t=self.table))

    def count(self, *conditions: Sql) -> tuple[int, ...]:
        return self.total(*map(count_if, conditions))

    def examples(self, condition: Sql, limit: int = SAMPLE) -> tuple[str, ...]:
        """The first different values that meet a condition."""
        query = """select $text as example from $table where $text is not null and $condition
                   group by 1 order by min($row) limit $limit"""
        found = sql(
            query, text=self.text, table=self.table, condition=condition, row=col(ROW), limit=limit
        )
        return tuple(value for (value,) in self.table.engine.rows(found))

    def matches(self, pattern: str) -> Sql:
        return sql("regexp_matches($text, $pattern)", text=self.text, pattern=f"^(?:{pattern})$")

    def lacks(self, value: Sql, lenient: bool) -> Sql:
        """True where there is text but no `value`. `lenient` lets `NA` and the like be empty."""
        lost = sql("$value is null and $text is not null", value=value, text=self.text)
        if not lenient:
            return lost
        return sql(
            "$lost and lower($text) not in ($words)", lost=lost, text=self.text, words=NOTHING
        )


def count_if(condition: Sql) -> Sql:
    return sql("count(case when $condition then 1 end)", condition=condition)


def _file() -> Sql:
    return sql("$row // $size", row=col(ROW), size=PART)
