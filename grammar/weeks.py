"""One first day of the week for a whole spec: its transforms, marks and SQL expressions."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar, get_args

import sqlglot
from sqlglot import exp

from wakeline.grammar.expression import Scalar
from wakeline.grammar.options import Options, Weekday

T = TypeVar("T")


def stated_week_start(blocks: Iterable[Options | None]) -> Weekday:
    """The first that any of these blocks of options states, or else Monday."""
    stating = (block for block in blocks if block and "week_start" in block.model_fields_set)
    day: Weekday = next((vars(block)["week_start"] for block in stating), "monday")
    return day


def with_week_start(value: T, day: Weekday) -> T:
    """Options in which each `week-start` that is not stated, and each `date_trunc` to a week,
    takes this day."""
    return value if day == "monday" else _moved(value, day)


def _moved(value: Any, day: Weekday) -> Any:
    if isinstance(value, Scalar):
        return Scalar(_truncating_to(value.tree, day))
    if isinstance(value, Options):
        changes = {name: _moved(getattr(value, name), day) for name in value.model_fields_set}
        if "week_start" in type(value).model_fields:
            changes.setdefault("week_start", day)
        return value.model_copy(update=changes)
    if is_dataclass(value) and not isinstance(value, type):  # a stage, or a chart of a report
        own = {f.name: getattr(value, f.name) for f in fields(value) if f.init}
        return replace(value, **_moved(own, day))
    if type(value) is dict:
        return {key: _moved(item, day) for key, item in value.items()}
    if type(value) in (list, tuple):
        return type(value)(_moved(item, day) for item in value)
    return value


def _truncating_to(tree: exp.Expr, day: Weekday) -> exp.Expr:
    """Make `date_trunc('week')` start on this day, by shifting to Monday and back."""
    shift = f"interval {7 - get_args(Weekday).index(day)} day"
    root = exp.Paren(this=tree.copy())
    for node in reversed(list(root.find_all(exp.TimestampTrunc, exp.DateTrunc))):
        if node.text("unit").lower() in ("week", "weeks", "w"):
            text = f"(date_trunc('week', cast(moment as timestamp) + {shift}) - {shift})"
            moved = sqlglot.parse_one(text, dialect="duckdb")
            next(moved.find_all(exp.Column)).replace(node.this.copy())
            node.replace(moved)
    inner: exp.Expr = root.this
    return inner.pop()
