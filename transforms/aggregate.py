"""`aggregate`: a named table of measures by group, computed in the engine."""

from __future__ import annotations

import re
from functools import reduce
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, WithJsonSchema, field_validator, model_validator

from wakeline.grammar.errors import KeyPath, WakelineError, suggest, within
from wakeline.grammar.expression import Expression, Scalar
from wakeline.grammar.options import Name
from wakeline.grammar.roles import match_column
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import HIDDEN, Sql, alias, col, cols, lit, sql
from wakeline.transforms.dataset import Dataset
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
        columns = tuple(column for column in used if column.name not in roles)
        people = bool(known.run.min_users and "user" in known.roles)
        return Contract(
            tuple(sorted(roles)),
            optional=("user",) * people,
            columns=columns,
            adds_tables=(self.name,),
            protects=(self.name,) * people,
        )

    def apply(self, data: Dataset) -> Dataset:
        table = data.tables[self.table]
        if self.table == "events":  # a role stands for its column
            unnamed = (role for role in data.roles if not match_column(role, table.columns))
            named = {role: data.role(role) for role in unnamed}
            table = data.with_columns(named).events if named else table
        for at, one in self._expressions():
            for name in one.columns:
                if not match_column(name, table.columns):
                    message = (
                        f"no column '{name}' in '{self.table}'. {suggest(name, table.columns)}"
                    )
                    raise WakelineError(message, at=at)
        data = data.adding(**{self.name: self._reduced(table)})
        if source := data.tables.get(copy_of(self.table)):
            return with_protected(
                data, **{self.name: Withheld.of(source).on(self._reduced(source))}
            )
        if data.run.min_users and self.table == "events" and "user" in data.roles:
            copy = self._protected(table, data.role("user"), data.run.min_users)
            return with_protected(data, **{self.name: copy})
        return data

    def _reduced(self, table: Table) -> Table:
        groups = [alias(one.bind(table.types), name) for name, one in self.by.items()]
        figures = {} if self.measures else {"count": sql("count(*)")}
        for name, measure in self.measures.items():
            with within("measures", name):
                figures[name] = aggregated(measure.kind, measure.value(table))
        # Positions, since a group may have the name of the column that it is made from.
        positions = ", ".join(str(n + 1) for n in range(len(groups)))
        template = "select $columns from $table where $where"
        template += f" group by {positions}" if groups else ""
        if self.top and groups:
            template += f" order by {len(groups) + 1} desc, {positions} limit {self.top}"
        query = sql(
            template,
            columns=[*groups, *(alias(figure, name) for name, figure in figures.items())],
            table=table,
            where=self.where.bind(table.types) if self.where else True,
        )
        return table.engine.store(self.name, query, list(self.by))

    def _protected(self, events: Table, user: Sql, least: int) -> Table:
        engine, where = events.engine, self.where.bind(events.types) if self.where else True
        rows = sql("select * from $events where $where", events=events, where=where)
        groups = [(name, one.bind(events.types)) for name, one in self.by.items()]
        measures = [
            (name, one.kind, one.expression.bind(events.types))
            for name, one in self.measures.items()
        ]
        measures = measures or [("count", "count", lit(True))]
        query = protected_figures(rows, user, groups, measures, least)
        if not groups:
            return engine.store(copy_of(self.name), query)
        filled = [sql("$figure is not null", figure=col(name)) for name, *_ in measures]
        query = sql(
            "select * from $query where $filled"
            + f" order by $first desc nulls last, $groups limit {self.top}" * bool(self.top),
            query=query,
            filled=reduce(lambda a, b: sql("$a or $b", a=a, b=b), filled),
            first=col(measures[0][0]),
            groups=cols(self.by),
        )
        table = engine.store(copy_of(self.name), query, list(self.by))
        if self.top:
            return table
        keys = [f"key_{n}" for n in range(len(groups))]
        named = [alias(user, WHO), *map(alias, (value for _, value in groups), keys)]
        each = with_users(sql("select $named from $rows", named=named, rows=rows), cols(keys))
        return withheld(engine.view("counted", each), least, "event", lit(1)).on(table)

    def _expressions(self) -> list[tuple[KeyPath, Scalar]]:
        found: list[tuple[KeyPath, Scalar]] = [(("by", name), one) for name, one in self.by.items()]
        found += [(("measures", n, one.kind), one.expression) for n, one in self.measures.items()]
        return [*found, (("where",), self.where)] if self.where else found
