"""Predicate pushdown: from a spec's leading filters to a condition on the stored values.

The filters still run here afterwards. So a condition may keep more rows than they do, but never
fewer, and whatever cannot be translated with that guarantee is left out. It has to allow for what
reading does to a value: text is trimmed, `7.0` may become `7`, and times change their zone.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any, Literal, TypeVar

import pyarrow as pa
from sqlglot import exp

from wakeline.grammar.roles import match_column
from wakeline.grammar.source import Source
from wakeline.sources.raw import Filters
from wakeline.sources.sql import Sql

T = TypeVar("T")
Family = Literal["text", "integer", "number", "boolean", "date", "time", "instant", "dynamic"]
"""How a column is stored. `instant` is a time with a zone; `dynamic` is any column of SQLite."""

_MAX_VALUES = 200  # of an `in` list
_FLOAT_SLACK = 1e-5  # single precision, as a server may round it for printing
_OPERATORS: dict[type, str] = {
    exp.EQ: "=",
    exp.NEQ: "<>",
    exp.LT: "<",
    exp.LTE: "<=",
    exp.GT: ">",
    exp.GTE: ">=",
}
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
_NEGATED = {"=": "<>", "<>": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}


@dataclass(frozen=True)
class Comparison:
    """`operator` is one of SQL's six, `null`, `not null` or `like`.

    For text, `=` and `like` must also hold for a value that has spaces or `.0` around it, and
    `<>` compares bytes.
    """

    column: str
    operator: str
    value: Any = None


@dataclass(frozen=True)
class Junction:
    is_and: bool
    parts: tuple[Condition, ...]


Condition = Comparison | Junction


def translate(
    condition: Condition,
    comparison: Callable[[Comparison], T | None],
    all_of: Callable[[Sequence[T]], T],
    any_of: Callable[[Sequence[T]], T],
) -> T | None:
    """The condition in a source's own terms. None keeps every row."""
    if isinstance(condition, Comparison):
        return comparison(condition)
    parts = [translate(part, comparison, all_of, any_of) for part in condition.parts]
    known = [part for part in parts if part is not None]
    if not known or (not condition.is_and and len(known) < len(parts)):
        return None
    return known[0] if len(known) == 1 else (all_of if condition.is_and else any_of)(known)


def conjuncts(tree: Sql) -> Iterator[Sql]:
    tree = tree.unnest()
    if isinstance(tree, exp.And):
        yield from (*conjuncts(tree.this), *conjuncts(tree.expression))
    else:
        yield tree


def family_of(kind: pa.DataType) -> Family | None:
    if pa.types.is_timestamp(kind):
        return "instant" if kind.tz else "time"
    patterns: dict[Family, str] = {
        "text": r"(large_)?string(_view)?",
        "integer": r"u?int\d+",
        "number": "float|double",
        "boolean": "bool",
        "date": r"date32.*",
    }
    return next((f for f, pattern in patterns.items() if re.fullmatch(pattern, str(kind))), None)


def stored_condition(
    filters: Filters | None, stored: Mapping[str, tuple[str, Family]], source: Source
) -> Condition | None:
    """`stored` gives the source's own name and the family of each column of the header."""
    if filters is None:
        return None
    builder = _Builder(filters, stored, source)
    return _join(True, [builder.condition(one.tree, False) for one in filters.conditions])


def _join(is_and: bool, parts: Sequence[Condition | None]) -> Condition | None:
    known = tuple(part for part in parts if part is not None)
    if not known or (not is_and and len(known) < len(parts)):
        return None
    return known[0] if len(known) == 1 else Junction(is_and, known)


@dataclass(frozen=True)
class _Builder:
    filters: Filters
    stored: Mapping[str, tuple[str, Family]]
    source: Source

    def condition(self, node: Sql, negated: bool) -> Condition | None:
        """`not` moves inwards by De Morgan's laws, which also hold with NULL."""
        node = node.unnest()
        negated ^= bool(node.args.get("negate"))
        if isinstance(node, exp.Not):
            return self.condition(node.this, not negated)
        if isinstance(node, exp.And | exp.Or):
            parts = [self.condition(part, negated) for part in (node.this, node.expression)]
            return _join(isinstance(node, exp.And) != negated, parts)
        if isinstance(node, exp.In) and 0 < len(node.expressions) <= _MAX_VALUES:
            values = node.expressions
            return _join(negated, [self._compare(node.this, "=", v, negated) for v in values])
        if isinstance(node, exp.Between) and not node.args.get("symmetric"):
            ends = {">=": node.args["low"], "<=": node.args["high"]}
            return _join(not negated, [self._compare(node.this, *e, negated) for e in ends.items()])
        if operator := _OPERATORS.get(type(node)):
            if isinstance(node.expression, exp.Column):
                operator = _MIRRORED.get(operator, operator)
                return self._compare(node.expression, operator, node.this, negated)
            return self._compare(node.this, operator, node.expression, negated)
        if isinstance(node, exp.Column):
            return self._compare(node, "=", exp.true(), negated)
        if not isinstance(node, exp.Is | exp.Like) or not (found := self._column(node.this)):
            return None
        (name, family), other = found, node.expression
        if isinstance(node, exp.Like):
            is_plain = family in ("text", "dynamic") and other.is_string and not negated
            return Comparison(name, "like", other.name) if is_plain else None
        if not isinstance(other, exp.Null):
            return None
        if negated:
            return Comparison(name, "not null")
        # Reading makes more values empty: blank text, NaN, infinite times and `missing` ones.
        is_exact = family in ("integer", "boolean") and not self.source.missing
        return Comparison(name, "null") if is_exact else None

    def _column(self, node: Sql) -> tuple[str, Family] | None:
        """A stored column whose type reading leaves as it is."""
        if not isinstance(node, exp.Column) or not (name := match_column(node.name, self.stored)):
            return None
        stored, family = self.stored[name]
        kind = self.filters.kinds.get(name, "any")
        unchanged = {
            "text": ("id", "text"),
            "integer": ("id", "number"),
            "number": ("number",),
            "dynamic": ("id", "text", "number"),
            "boolean": (),
        }.get(family, ("time",))
        is_joined = len(self.filters.clock) == 2 and name in self.filters.clock
        return None if is_joined or kind not in ("any", "code", *unchanged) else (stored, family)

    def _compare(self, node: Sql, operator: str, other: Sql, negated: bool) -> Condition | None:
        if not (found := self._column(node)):
            return None
        (name, family), other = found, other.unnest()
        operator = _NEGATED[operator] if negated else operator
        if family == "dynamic":
            kind = self.filters.kinds.get(match_column(node.name, self.stored) or "")
            if kind == "number" and other.is_string:
                return None
            family = "text" if other.is_string or kind == "text" else "number"
        if family == "text":
            is_plain = isinstance(other, exp.Literal) and operator in ("=", "<>")
            # A stored ' a' or '7.0' is read as something else, which does differ from it.
            if not is_plain or (operator == "<>" and re.search(r"^\s|\s$|[.,]0$", other.name)):
                return None
            return Comparison(name, operator, other.name)
        if family == "boolean":
            is_plain = isinstance(other, exp.Boolean) and operator in ("=", "<>")
            return Comparison(name, "=", other.this == (operator == "=")) if is_plain else None
        if family in ("integer", "number"):
            if not other.is_number or not abs(number := float(other.to_py())) < 2**53:
                return None
            if family == "integer":
                return Comparison(name, operator, int(number)) if other.is_int else None
            slack = max(abs(number), 1e-30) * _FLOAT_SLACK
            return _within(name, operator, number - slack, number + slack)
        time = _time(other)
        return self._compare_time(name, family, operator, time) if time else None

    def _compare_time(
        self, name: str, family: Family, operator: str, time: datetime
    ) -> Condition | None:
        low = high = time.replace(microsecond=0)
        if family == "instant" or self.source.timezone != "UTC":
            # Two days cover the data's offset and the server's together.
            low, high = low - timedelta(days=2), high + timedelta(days=2)
        else:
            high += timedelta(seconds=1)
        if family == "date":
            return _within(name, operator, low.date(), high.date())
        zone = UTC if family == "instant" else None
        return _within(name, operator, low.replace(tzinfo=zone), high.replace(tzinfo=zone))


def _within(name: str, operator: str, low: Any, high: Any) -> Condition | None:
    """A comparison with a value that is only known to lie between `low` and `high`."""
    bounds = []
    if operator in ("=", ">", ">="):
        bounds.append(Comparison(name, ">=", low))
    if operator in ("=", "<", "<="):
        bounds.append(Comparison(name, "<=", high))
    return _join(True, bounds)


def _time(node: Sql) -> datetime | None:
    """A literal date or time with no offset, in the years that every database can hold."""
    if isinstance(node, exp.Cast):
        is_date = node.to.is_type("date") and len(node.this.name) == 10
        if not (is_date or node.to.is_type("timestamp", "timestampntz", "datetime")):
            return None
        node = node.this
    if not (node.is_string and re.fullmatch(r"\d{4}-\d\d-\d\d([T ][\d:.]+)?", node.name)):
        return None
    try:
        time = datetime.fromisoformat(node.name)
    except ValueError:
        return None
    return time if 1971 <= time.year <= 2100 else None
