"""Options that pick events: a value of the role `page`, several of them, or a condition."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import Any, Self

from pydantic import GetJsonSchemaHandler, model_validator
from sqlglot import exp

from wakeline.grammar.errors import KeyPath, WakelineError
from wakeline.grammar.expression import Expression, Scalar, parse_scalar
from wakeline.grammar.options import Name, Names, Options
from wakeline.grammar.roles import is_role_alias
from wakeline.sources.sql import Sql, as_text, col, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.step import Column, Contract, Known

_MAX_VALUES = 5_000  # that are searched for the nearest


class EventFilter(Options):
    """Some of the events. A bare value is a page or, if it compares something, a condition."""

    name: Name | None = None
    """What the chart calls them. By default, the page or the condition."""
    page: Names = ()
    """Values of the role `page`. Any of them will do."""
    where: Expression | None = None
    """A condition that the event must meet."""

    @classmethod
    def long_form(cls, value: Any) -> Any:
        if isinstance(value, dict | Options):
            return value
        return {"where": value} if _is_condition(value) else {"page": value}

    @model_validator(mode="after")
    def _picks_something(self) -> Self:
        if not self.page and self.where is None:
            raise ValueError("give a `page` or a `where`, as in {name: buy, where: total > 0}.")
        return self

    @classmethod
    def __get_pydantic_json_schema__(cls, core: Any, handler: GetJsonSchemaHandler) -> Any:
        value = {"type": ["string", "number", "boolean"]}
        long = super().__get_pydantic_json_schema__(core, handler)
        return {"anyOf": [value, {"type": "array", "items": value}, long]}

    @property
    def label(self) -> str:
        """`event = 'signup'` is called `signup`."""
        if self.name or self.page:
            return self.name or " or ".join(self.page)
        assert self.where is not None
        tree = self.where.tree
        if isinstance(tree, exp.EQ) and tree.expression.is_string:
            return str(tree.expression.name)
        return str(self.where)

    def test(self, data: Dataset) -> Sql:
        """True for the events that it picks, and never NULL."""
        parts = [bound(self.where, data)] if self.where else []
        if self.page:
            parts.append(sql("$page in ($values)", page=data.role("page"), values=self.page))
        return sql("coalesce($all, false)", all=exp.and_(*parts))

    def unmatched(self, data: Dataset, at: KeyPath) -> WakelineError:
        """The error for a filter that picks no event, with the values nearest to those it names."""
        named = [(data.role("page"), value) for value in self.page]
        for text in bound(self.where, data).find_all(exp.Literal) if self.where else ():
            compared = text.parent.this if isinstance(text.parent, exp.EQ | exp.In) else None
            if text.is_string and isinstance(compared, exp.Column):
                named.append((col(compared.name), text.name))
        message = f"no row matches '{self.label}'."
        for column, value in named:
            query = """select $value from $events where $column is not null
                       group by 1 order by count(*) desc, 1 limit $most"""
            names = {"value": as_text(column), "column": column, "most": _MAX_VALUES}
            found = [one for (one,) in data.engine.rows(sql(query, events=data.events, **names))]
            if found and value not in found:
                folded = {one.casefold(): one for one in reversed(found)}
                near = [folded[one] for one in get_close_matches(value.casefold(), folded, 5, 0.4)]
                values = ", ".join(f"'{one[:60]}'" for one in near or found[:10])
                which = "nearest" if near else "commonest"
                return WakelineError(
                    f"{message} The {which} values of '{column.name}' are {values}.", at=at
                )
        return WakelineError(f"{message} Check it against the data.", at=at)


def _is_condition(value: Any) -> bool:
    """`total > 0` and `event='buy'` are. `Sign in` and `/search?q=1` are not."""
    try:
        tree = parse_scalar(value).tree
    except ValueError:
        return False
    compares = tree.find(exp.Predicate) is not None and tree.find(exp.Column) is not None
    has_operand = tree.find(exp.Literal, exp.Null, exp.Boolean, exp.GT, exp.LT, exp.EQ, exp.NEQ)
    return compares and has_operand is not None and any(mark in value for mark in " '<>")


def bound(expression: Scalar, data: Dataset) -> Sql:
    """The expression over the events, where a role's name may stand for its column."""
    tree = expression.tree.copy()
    for column in tree.find_all(exp.Column):
        if is_role_alias(column.name, data.roles, data.events.columns):
            column.set("this", exp.to_identifier(data.roles[column.name], quoted=True))
    return Scalar(tree).bind(data.events.types)


def reading(
    known: Known, filters: Mapping[KeyPath, EventFilter], columns: Iterable[Column] = ()
) -> Contract:
    """The roles and columns that a step with these filters reads."""
    used = list(columns)
    for at, one in filters.items():
        used += [Column(name, at) for name in (one.where.columns if one.where else ())]
    roles = ["user", "time", *(["page"] if any(one.page for one in filters.values()) else [])]
    by_role = [one.name for one in used if is_role_alias(one.name, known.roles, known.columns)]
    return Contract(
        roles=tuple(dict.fromkeys([*roles, *by_role])),
        columns=tuple(one for one in used if one.name not in by_role),
    )
