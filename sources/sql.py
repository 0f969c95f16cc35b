"""SQL written once in DuckDB's dialect, with names and values spliced in as nodes.

    sql("select $user as who from $events where $amount > $least",
        user=col("Customer ID"), events=table, amount=col("amount"), least=10)

A template is always the project's own text. Whatever comes from a spec or the data goes in as an
argument, so it is quoted for the engine that runs the query and can never become syntax.
"""

from __future__ import annotations

import datetime
import re
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import count
from typing import Any

import sqlglot
from sqlglot import exp

Sql = exp.Expr

# Bookkeeping columns of an event table. Exports leave out every column that starts with HIDDEN.
HIDDEN = "__"
ROW = "__row"  # BIGINT that rises in the order of the file, and breaks ties between equal times
INSTANT = "__instant"  # BIGINT microseconds since 1970 UTC; the time column itself is wall time

_SLOT = "slot__"


def sql(template: str, /, **arguments: Any) -> Sql:
    """A query or an expression, with each `$name` replaced by that argument.

    An argument is a node, a `Table`, a Python value (which becomes a literal), or a list of
    these (which is spliced into the list it stands in).
    """
    tree = _parse(template).copy()
    slots = [node for node in tree.find_all(exp.Identifier) if node.name.startswith(_SLOT)]
    for slot in slots:
        value = arguments[slot.name.removeprefix(_SLOT)]
        parent = slot.parent
        if isinstance(parent, exp.Column) and not parent.table:
            many = isinstance(value, list | tuple)
            filled = [_operand(item, parent) for item in (value if many else [value])]
            if parent is tree:
                return filled[0]
            if many and isinstance(ordered := parent.parent, exp.Ordered):
                # Each key keeps the direction and the place of nulls, on which engines differ.
                ordered.replace([exp.Ordered(**{**ordered.args, "this": key}) for key in filled])
            elif many and parent.index is None:
                raise TypeError(f"${slot.name.removeprefix(_SLOT)} does not stand in a list")
            else:
                parent.replace(filled if many else filled[0])
        elif isinstance(parent, exp.Table) and isinstance(value, exp.Query):
            parent.replace(value.subquery(parent.alias or "nested"))
        else:  # a table, an alias, or a column of a named table
            slot.replace(_identifier(value))
    return tree


def col(name: str, table: str | None = None) -> Sql:
    return exp.column(str(name), table, quoted=True)


def cols(names: Iterable[str], table: str | None = None) -> list[Sql]:
    return [col(name, table) for name in names]


def alias(value: Sql, name: str) -> Sql:
    return exp.Alias(this=value, alias=exp.to_identifier(str(name), quoted=True))


def lit(value: Any) -> Sql:
    if hasattr(value, "dtype"):  # a numpy scalar
        value = value.item()
    if isinstance(value, str):
        return exp.Literal.string(str(value))
    if isinstance(value, float):  # a bare 0.1 would be a DECIMAL
        return exp.cast(exp.Literal.string(repr(value)), "double")
    if isinstance(value, datetime.datetime):
        return sql("cast($text as timestamp)", text=value.isoformat(" "))
    if isinstance(value, datetime.date):
        return sql("cast($text as date)", text=value.isoformat())
    return exp.convert(value)


def as_text(value: Sql) -> Sql:
    return sql("cast($value as varchar)", value=value)


def finite(value: Sql) -> Sql:
    """As a double, or NULL where it is so large that sums and squares might not stay finite."""
    query = "case when abs(cast($v as double)) < $most then cast($v as double) end"
    return sql(query, v=value, most=1e150)


def first_of(values: Sequence[Sql]) -> Sql:
    """The first value that is not NULL."""
    first, *rest = (value.copy() for value in values)
    return exp.Coalesce(this=first, expressions=rest) if rest else first


def decode(value: Sql, pairs: Iterable[tuple[Any, Any]], otherwise: Any = None) -> Sql:
    """The result that is paired with `value`. All three may be nodes or Python values."""
    cases = [exp.If(this=_node(key), true=_node(result)) for key, result in pairs]
    if not cases:  # wrapped, or `group by` would take a bare number for a column's position
        return sql("coalesce($otherwise, null)", otherwise=otherwise)
    return exp.Case(this=value.copy(), ifs=cases, default=_node(otherwise))


def place_in(value: Sql, names: Sequence[Any]) -> Sql:
    """Its index in `names`, or their number if it is none of them."""
    return decode(value, zip(names, count()), len(names))


def union_all(selects: Sequence[Sql]) -> Sql:
    """A balanced tree of unions, because engines limit how deep a query may be."""
    if len(selects) == 1:
        return selects[0]
    half = len(selects) // 2
    template = "select * from $left union all select * from $right"
    return sql(template, left=union_all(selects[:half]), right=union_all(selects[half:]))


@cache
def _parse(template: str) -> Sql:
    return sqlglot.parse_one(re.sub(r"\$(\w+)", _SLOT + r"\1", template), dialect="duckdb")


def _node(value: Any) -> Sql:
    return value.copy() if isinstance(value, Sql) else lit(value)


def _operand(value: Any, slot: Sql) -> Sql:
    node = _node(value)
    operators = (exp.Binary, exp.Unary, exp.Predicate)
    loose = isinstance(node, operators) and not isinstance(node, exp.Paren)
    return exp.Paren(this=node) if loose and isinstance(slot.parent, operators) else node


def _identifier(value: Any) -> Sql:
    return exp.to_identifier(str(value if isinstance(value, str) else value.name), quoted=True)
