"""`aggregate`: a named table of measures by group, computed in the engine."""

from __future__ import annotations

import math
import re
from dataclasses import replace
from functools import partial
from typing import Annotated, Any, Self

from pydantic import (
    BeforeValidator,
    Field,
    PrivateAttr,
    WithJsonSchema,
    field_validator,
    model_validator,
)
from sqlglot import exp

from wakeline.grammar.errors import KeyPath, WakelineError, suggest, within
from wakeline.grammar.expression import Expression, Scalar
from wakeline.grammar.options import Name
from wakeline.grammar.roles import is_role_alias, match_column
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import HIDDEN, Sql, col, lit, sql
from wakeline.transforms.batches import batch_values
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.grouping import (
    Aggregation,
    Grouping,
    Timeline,
    base_of,
    calendar_of,
    spread_of,
)
from wakeline.transforms.measures import Measure
from wakeline.transforms.privacy.aggregates import protect_aggregate
from wakeline.transforms.privacy.copies import copy_of
from wakeline.transforms.reduction import Reduction
from wakeline.transforms.step import Column, Contract, Known, Step
from wakeline.transforms.top import SHARED_TOP
from wakeline.transforms.window import in_window


def _named_groups(value: Any) -> Any:
    """A bare column, or a list of them, keeps its name."""
    if isinstance(value, dict):
        return value
    names = value if isinstance(value, list | tuple) else [value]
    if not all(isinstance(name, str) for name in names):
        raise ValueError("`by` is a column, a list of columns, or a mapping of name: expression.")
    return {name: col(name).sql("duckdb") for name in names}


class Aggregate(Step):
    """Add a table of measures by group, for a plain chart or headline numbers."""

    name: Name
    """What to call the new table."""
    table: Name = "events"
    """The table to reduce. Expressions over the events may name a role in place of its column."""
    where: Expression | None = None
    """Only the rows that meet this condition."""
    by: Annotated[
        dict[Name, Expression],
        BeforeValidator(_named_groups),
        WithJsonSchema({"type": ["object", "array", "string"]}),
    ] = Field(default_factory=dict, max_length=10)
    """The groups: columns, or `name: expression`. Without any, the table has one row."""
    measures: dict[Name, Measure] = Field(default_factory=dict, max_length=50)
    """The figures, as in `{total: {sum: spend}}`. Without any, `count` holds the number of rows."""
    top: int | None = Field(None, ge=1)
    """Keep only this many groups: those with the most of the first measure."""
    _shared_groups: tuple[str | None, ...] = PrivateAttr(())

    @field_validator("name")
    @classmethod
    def _plain_name(cls, name: str) -> str:
        if not re.fullmatch(r"[^\W\d_][\w-]{0,60}", name):
            raise ValueError("a table's name is a word, which may hold digits, - and _.")
        return name

    @model_validator(mode="after")
    def _different_columns(self) -> Self:
        names = [name.casefold() for name in (*self.by, *(self.measures or ["count"]))]
        for name in names:
            if names.count(name) > 1 or not name.strip() or name.startswith(HIDDEN):
                raise ValueError(f"a column cannot be called '{name}' here. Rename it.")
        return self

    def contract(self, known: Known) -> Contract:
        if self.name in (*known.tables, "findings"):
            raise WakelineError(
                f"there is a table '{self.name}' already. Rename this.", at=("name",)
            )
        if self.table not in known.tables:
            hint = suggest(self.table, [name for name in known.tables if name[0] != "_"])
            raise WakelineError(f"no table '{self.table}' so far. {hint}", at=("table",))
        own = Contract(
            adds_tables=(self.name, SHARED_TOP + self.name) if self.top else (self.name,),
            protection=partial(protect_aggregate, self.name, self.top, self.reduction),
            windowed=True,
            table_columns={self.name: (*self.by, *self._measures)},
        )
        timed = [name for name, one in self._measures.items() if one.follows_time]
        if self.table != "events":
            if timed:
                message = "`first` and `last` need the events' order. Use `min` or `max` here."
                raise WakelineError(message, at=("measures", timed[0]))
            protects = (self.name,) if copy_of(self.table) in known.tables else ()
            return replace(own, optional_tables=(self.table,), protects=protects)
        used = [Column(name, at) for at, one in self._expressions() for name in one.columns]
        roles = {c.name for c in used if is_role_alias(c.name, known.roles, known.columns)}
        roles |= {"time" for c in used if match_column(known.roles.get("time", ""), [c.name])}
        roles |= {"time" for _ in timed}
        codes = self._codes()
        columns = tuple(
            replace(column, kind="code") if column.name in codes else column
            for column in used
            if column.name not in roles
        )
        protects = (self.name,) if "user" in known.roles else ()
        return replace(own, roles=tuple(sorted(roles)), columns=columns, protects=protects)

    def apply(self, data: Dataset) -> Dataset:
        reduction = self.reduction(data)
        table = reduction.stored(self.name, reduction.query, self.top)
        grouping = self._grouping(data, reduction, table)
        result = data.adding(**{self.name: grouping.on(table)})
        if self._shared_groups:
            return result.adding(**self._shared_top(reduction, grouping, table))
        return result

    def settled(self, result: Dataset) -> Self:
        table = result.tables[self.name]
        is_cut = self.top and not Grouping.of(table).has_every_group
        has_copy = copy_of(self.name) in result.tables  # whose groups are not these
        if not is_cut or has_copy or [table.types[n] for n in self.by] != ["text"]:
            return self
        shared = self.model_copy()
        names = result.engine.rows(sql("select $key from $t", key=col(*self.by), t=table))
        shared._shared_groups = tuple(sorted((name for (name,) in names), key=repr))
        return shared

    def _shared_top(self, whole: Reduction, grouping: Grouping, own: Table) -> dict[str, Table]:
        """A facet's figures for the shared groups, unless those lack its own largest."""
        (key,), groups = self.by, self._shared_groups
        query = "select $key from $own order by $first desc nulls last, $key limit 1"
        first = col(whole.figures[0][0])
        if not any(
            name in groups
            for (name,) in own.engine.rows(sql(query, key=col(key), own=own, first=first))
        ):
            return {}
        rows = sql(
            "select * from $all where $key in ($names) or ($key is null and $empty)",
            all=whole.query,
            key=col(key),
            names=[name for name in groups if name is not None] or [lit(None)],
            empty=None in groups,
        )
        shared = grouping.model_copy(update={"shared_top": len(groups), "has_every_group": False})
        return {SHARED_TOP + self.name: shared.on(whole.stored("shared_top", rows, None))}

    def reduction(self, data: Dataset, copy: Table | None = None) -> Reduction:
        """The bound expressions for its table, or a copy of that, within the window."""
        rows = in_window(data, self.table, self._source(data) if copy is None else copy)
        groups = [(name, one.bind(rows.types)) for name, one in self.by.items()]
        return Reduction(rows, self._where(rows), groups, self._figures(rows))

    def _source(self, data: Dataset) -> Table:
        """The table to reduce. In the events, a role also names its column."""
        table = data.tables[self.table]
        if self.table == "events":
            aliases = (r for r in data.roles if is_role_alias(r, data.roles, table.columns))
            named = {role: data.role(role) for role in aliases}
            table = data.with_columns(named).events if named else table
        for at, one in self._expressions():
            for name in one.columns:
                if not match_column(name, table.columns):
                    hint = suggest(name, table.columns)
                    raise WakelineError(f"no column '{name}' in '{self.table}'. {hint}", at=at)
        return table

    def _figures(self, rows: Table) -> list[tuple[str, str, Sql]]:
        """Each column's name, kind and value. Hidden ones give a mean its base and its spread."""
        shown, hidden = list[tuple[str, str, Sql]](), list[tuple[str, str, Sql]]()
        for name, measure in self._measures.items():
            with within("measures", name):
                shown.append((name, measure.kind, value := measure.value(rows)))
            if measure.mean is not None:
                hidden.append((base_of(name), "count", sql("$v is not null", v=value)))
                hidden.append((spread_of(name), "stddev", value))
        return shown + hidden

    def _grouping(self, data: Dataset, whole: Reduction, result: Table) -> Grouping:
        rows = whole.table
        counted = {
            name: Aggregation(kind=one.kind, value=str(one.expression), share=one.is_share(rows))
            for name, one in self._measures.items()
        }
        earlier = Grouping.of(rows)
        is_whole = earlier.has_every_group or not earlier.measures
        timeline, group_count = self._timeline(data, rows, result), None
        if self.top and self.by and is_whole:
            (group_count,) = data.engine.row(sql("select count(*) from $all", all=whole.query))
        return Grouping(
            table=self.table,
            where=str(self.where) if self.where else None,
            by={name: str(one) for name, one in self.by.items()},
            measures=counted,
            has_every_group=is_whole and (group_count or 0) <= (self.top or 0),
            timeline=timeline,
            totals=self._totals(whole, counted) if is_whole and not timeline else {},
            group_count=group_count if len(self.by) == 1 else None,
            batches={} if self.by else batch_values(data, self.table, whole, list(counted)),
        )

    def _totals(self, whole: Reduction, counted: dict[str, Aggregation]) -> dict[str, float]:
        """Totals over all the groups, for when `top` leaves some out or their values overlap."""
        kinds = ("count", "sum", "distinct") if self.top else ("distinct",)
        figures = [one for one in whole.figures if one[0] in counted and one[1] in kinds]
        if len(self.by) != 1 or not figures:
            return {}
        values = whole.table.engine.row(replace(whole, groups=[], figures=figures).query)
        found = zip(figures, values, strict=True)
        return {name: value for (name, *_), value in found if value and math.isfinite(value)}

    def _timeline(self, data: Dataset, rows: Table, result: Table) -> Timeline | None:
        """The periods of the first group that is a time, and which of them lack data."""
        name = next((name for name in self.by if result.types[name] == "time"), None)
        if name is None or not (calendar := calendar_of(self.by[name], result, name)):
            return None
        sources = [match_column(one, rows.columns) or one for one in self.by[name].columns]
        if len(sources) != 1 or rows.types[sources[0]] != "time":
            return None
        if self.table != "events":
            return Timeline.regrouped(name, calendar, rows, sources[0])
        if self.where and any(match_column(one, sources) for one in self.where.columns):
            kept = sql("select * from $rows where $where", rows=rows, where=self._where(rows))
            rows = data.engine.view("kept", kept)
        elif sources[0] in ("time", data.roles.get("time")):  # as for every chart and facet
            events, time = data.unsplit.events, data.roles.get("time", "time")
            return Timeline.covering(name, calendar, events, time, data.window)
        return Timeline.covering(name, calendar, rows, sources[0])

    @property
    def _measures(self) -> dict[str, Measure]:
        return self.measures or {"count": Measure.model_validate({"count": "true"})}

    def _where(self, rows: Table) -> Sql:
        return self.where.bind(rows.types) if self.where else lit(True)

    def _codes(self) -> set[str]:
        """The columns that are only compared for equality, and so must keep their spelling."""
        keys = [*self.by.values(), *(m.distinct for m in self.measures.values() if m.distinct)]
        bare = {one.tree.name for one in keys if isinstance(one.tree, exp.Column)}
        numeric = (m.expression for m in self.measures.values() if not (m.distinct or m.count))
        return bare - {name for one in numeric for name in one.columns}

    def _expressions(self) -> list[tuple[KeyPath, Scalar]]:
        found: list[tuple[KeyPath, Scalar]] = [(("by", name), one) for name, one in self.by.items()]
        found += [(("measures", n, one.key), one.expression) for n, one in self.measures.items()]
        return [*found, (("where",), self.where)] if self.where else found
