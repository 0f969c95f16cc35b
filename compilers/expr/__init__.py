"""Vega's expressions and event selectors as trees that know what they refer to.

As with SQL in `sources/sql.py`, they are written as text and parsed at once. The text is always the
project's own plus numbers: whatever comes from a spec or the data travels in rows and signals.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from wakeline.compilers.expr.parse import Parsed, parse
from wakeline.compilers.expr.tree import ALONE, Scope


@dataclass(frozen=True)
class Expr:
    """A value computed from `datum`, signals and tables. It can stand inside another's text.

    Vega-Lite shows the first frame: it evaluates `code` with each signal at its starting value.
    Where `code` reads a table, which it cannot, it takes `still`.
    """

    code: str
    still: Value = None

    def __str__(self) -> str:
        return f"({self.code})"

    @property
    def parsed(self) -> Parsed:
        """The tree, and the `signals`, `tables` and `fields` that it refers to."""
        return parse(self.code)

    def written(self, scope: Scope = ALONE) -> str:
        return self.parsed.text if scope == ALONE else self.parsed.tree.written(scope)


class Field(Expr):
    """A column of the layer's rows."""

    def __init__(self, name: str) -> None:
        super().__init__(f"datum.{name}")

    def __str__(self) -> str:
        return self.code


Code = Expr | str
"""An expression, where nothing else would make sense: a condition, or a signal's update."""

Value = Expr | str | float | bool | Sequence[float] | None
"""An expression or a constant. Here text is a constant."""


def expr(code: Code) -> Expr:
    return code if isinstance(code, Expr) else Expr(code)


def all_of(*conditions: Code | None) -> Expr | None:
    """The conditions that are given, joined by "and"."""
    given = [f"({condition})" for condition in conditions if condition]
    return Expr(" && ".join(given)) if given else None
