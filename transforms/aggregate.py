"""`aggregate`: a named table of measures by group, computed in the engine."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, WithJsonSchema, field_validator, model_validator
from sqlglot import exp

from wakeline.grammar.errors import KeyPath, WakelineError, suggest, within
from wakeline.grammar.expression import Expression, Scalar
from wakeline.grammar.options import Name
from wakeline.grammar.roles import match_column
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import HIDDEN, Sql, alias, col, cols, lit, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.grouping import (
    Counted,
    Grouping,
    Timeline,
    base_of,
    calendar_of,
    spread_of,
)
from wakeline.transforms.measures import Measure, aggregated
from wakeline.transforms.privacy.copies import Withheld, copy_of, with_protected
from wakeline.transforms.privacy.counting import WHO, protected_figures, with_users, withheld
from wakeline.transforms.step import Column, Contract, Known, Step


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
        if self.table != "events":
            protects = (self.name,) * (copy_of(self.table) in known.tables)
            return Contract(
                optional_tables=(self.table,), adds_tables=(self.name,), protects=protects
            )
        used = [Column(name, at) for at, one in self._expressions() for name in one.columns]
        roles = {
            c.name
            for c in used
            if c.name in known.roles and not match_column(c.name, known.columns)
        }
        roles |= {"time" for c in used if match_column(known.roles.get("time", ""), [c.name])}
        codes = self._codes()
        columns = tuple(
            replace(column, kind="code") if column.name in codes else column
            for column in used
            if column.name not in roles
        )
        people = bool(known.run.min_users and "user" in known.roles)
        return Contract(
            tuple(sorted(roles)),
            optional=("user",) * people,
            columns=columns,
            adds_tables=(self.name,),
            protects=(self.name,) * people,
        )

    def apply(self, data: Dataset) -> Dataset:
        rows = self._source(data)
        table = self._reduced(rows)
        grouping = self._grouping(data, rows, table)
        data = data.adding(**{self.name: grouping.on(table)})
        partial = grouping.model_copy(update={"has_every_group": False})
        if source := data.tables.get(copy_of(self.table)):
            copy = Withheld.of(source).on(partial.on(self._reduced(source)))
        elif data.run.min_users and self.table == "events" and "user" in data.roles:
            copy = self._protected(rows, data.role("user"), data.run.min_users)
            copy = partial.on(copy)
        else:
            return data
        return with_protected(data, **{self.name: copy})

    def _source(self, data: Dataset) -> Table:
        """The table to reduce. In the events, a role also names its column."""
        table = data.tables[self.table]
        if self.table == "events":
            unnamed = (role for role in data.roles if not match_column(role, table.columns))
            named = {role: data.role(role) for role in unnamed}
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

    def _reduced(self, table: Table) -> Table:
        groups = [alias(one.bind(table.types), name) for name, one in self.by.items()]
        figures = [alias(aggregated(kind, v), name) for name, kind, v in self._figures(table)]
        # Positions, since a group may have the name of the column that it is made from.
        positions = ", ".join(str(n + 1) for n in range(len(groups)))
        template = "select $columns from $table where $where"
        template += f" group by {positions}" if groups else ""
        if self.top and groups:
            template += f" order by {len(groups) + 1} desc, {positions} limit {self.top}"
        query = sql(template, columns=[*groups, *figures], table=table, where=self._where(table))
        return table.engine.store(self.name, query, list(self.by))

    def _protected(self, events: Table, user: Sql, min_users: int) -> Table:
        engine = events.engine
        rows = sql("select * from $events where $where", events=events, where=self._where(events))
        groups = [(name, one.bind(events.types)) for name, one in self.by.items()]
        query = protected_figures(rows, user, groups, self._figures(events), min_users)
        if not groups:
            return engine.store(copy_of(self.name), query)
        filled = [sql("$figure is not null", figure=col(name)) for name in self._measures]
        query = sql(
            "select * from $query where $filled"
            + f" order by $first desc nulls last, $groups limit {self.top}" * bool(self.top),
            query=query,
            filled=exp.or_(*filled),
            first=col(next(iter(self._measures))),
            groups=cols(self.by),
        )
        table = engine.store(copy_of(self.name), query, list(self.by))
        if self.top:
            return table
        keys = [f"key_{n}" for n in range(len(groups))]
        named = [alias(user, WHO), *map(alias, (value for _, value in groups), keys)]
        each = with_users(sql("select $named from $rows", named=named, rows=rows), cols(keys))
        return withheld(engine.view("counted", each), min_users, "event", lit(1)).on(table)

    def _grouping(self, data: Dataset, rows: Table, result: Table) -> Grouping:
        counted = {
            name: Counted(kind=one.kind, value=str(one.expression), share=one.is_share(rows))
            for name, one in self._measures.items()
        }
        earlier = Grouping.of(rows)
        return Grouping(
            table=self.table,
            where=str(self.where) if self.where else None,
            by={name: str(one) for name, one in self.by.items()},
            measures=counted,
            has_every_group=not self.top and (earlier.has_every_group or not earlier.measures),
            timeline=self._timeline(data, rows, result),
        )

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
        return Timeline.covering(name, calendar, rows, sources[0])

    @property
    def _measures(self) -> dict[str, Measure]:
        return self.measures or {"count": Measure.model_validate({"count": "true"})}

    def _where(self, rows: Table) -> Sql:
        return self.where.bind(rows.types) if self.where else lit(True)

    def _codes(self) -> set[str]:
        """The columns whose values are only told apart, and so must stay as they are written."""
        keys = [*self.by.values(), *(m.distinct for m in self.measures.values() if m.distinct)]
        bare = {one.tree.name for one in keys if isinstance(one.tree, exp.Column)}
        numeric = (m.expression for m in self.measures.values() if not (m.distinct or m.count))
        return bare - {name for one in numeric for name in one.columns}

    def _expressions(self) -> list[tuple[KeyPath, Scalar]]:
        found: list[tuple[KeyPath, Scalar]] = [(("by", name), one) for name, one in self.by.items()]
        found += [(("measures", n, one.key), one.expression) for n, one in self.measures.items()]
        return [*found, (("where",), self.where)] if self.where else found
