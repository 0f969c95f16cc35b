"""From the text of a Vega expression to its tree, by precedence climbing."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TypeVar

from wakeline.compilers.expr import tree
from wakeline.compilers.expr.tree import PRECEDENCE, Node

T = TypeVar("T")

_TOKEN = re.compile(
    r"""[A-Za-z_]\w*|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|"""
    r"""[=!]==?|[<>]=|>>>?|<<|&&|\|\||\S""",
    re.ASCII,
)
_BUILT_IN = frozenset(
    (
        *("datum", "event", "true", "false", "null", "NaN", "E", "LN2", "LN10", "LOG2E"),
        *("LOG10E", "PI", "SQRT1_2", "SQRT2", "MIN_VALUE", "MAX_VALUE"),
    )
)


@dataclass(frozen=True)
class Parsed:
    tree: Node
    signals: frozenset[str]
    tables: tuple[str, ...]
    fields: frozenset[str]

    @cached_property
    def text(self) -> str:
        return self.tree.written(tree.ALONE)


@lru_cache(maxsize=4096)  # fitting a chart emits the same expressions several times
def parse(code: str) -> Parsed:
    """Parse an expression. A syntax error is a bug and not bad input, so it is a `ValueError`."""
    parser = _Parser(code)
    node = parser.expression()
    parser.expect("")
    return Parsed(node, frozenset(parser.signals), tuple(parser.tables), frozenset(parser.fields))


class _Parser:
    def __init__(self, code: str) -> None:
        self.code = code
        self.tokens: list[str] = ["", "", *reversed(_TOKEN.findall(code))]  # the next is last
        self.signals: set[str] = set()
        self.tables: list[str] = []
        self.fields: set[str] = set()

    def expression(self) -> Node:
        test = self._infix(2)
        if not self._accept("?"):
            return test
        then = self.expression()
        self.expect(":")
        return tree.Choice(test, then, self.expression())

    def expect(self, token: str) -> None:
        if not self._accept(token):
            raise self._syntax_error(self.tokens[-1])

    def _infix(self, min_precedence: int) -> Node:
        left = self._operand()
        while (precedence := PRECEDENCE.get(self.tokens[-1], 0)) >= min_precedence:
            left = tree.Infix(self.tokens.pop(), left, self._infix(precedence + 1))
        return left

    def _operand(self) -> Node:
        tokens = self.tokens
        if tokens[-1] in ("-", "+", "!", "~"):
            return tree.Prefix(tokens.pop(), self._operand())
        node = self._atom(tokens.pop())
        while tokens[-1] in (".", "["):
            if tokens.pop() == ".":
                node = tree.Member(node, self._word())
            else:
                node = tree.Item(node, self.expression())
                self.expect("]")
        return node

    def _atom(self, token: str) -> Node:
        if token == "datum" and self._accept("."):
            self.fields.add(name := self._word())
            return tree.Column(name)
        if token == "(":
            node = self.expression()
            self.expect(")")
            return node
        if token == "[":
            return tree.List(self._list_of(self.expression, "]"))
        if token == "{":
            return tree.Record(self._list_of(self._entry, "}"))
        if token in _BUILT_IN or token[:1].isdigit() or (len(token) > 1 and token[0] in "'\"."):
            return tree.Constant(token)
        if not (token.isidentifier() and token.isascii()):
            raise self._syntax_error(token)
        if self._accept("("):
            return self._call(token, self._list_of(self.expression, ")"))
        self.signals.add(token)
        return tree.SignalName(token)

    def _call(self, function: str, arguments: list[Node]) -> Node:
        if function in ("x", "y") and not arguments:
            return tree.Pointer(function)
        if function in ("data", "indata"):
            if not (arguments and isinstance(first := arguments[0], tree.Constant)):
                raise self._syntax_error(function)
            self.tables.append(first.text[1:-1])
            arguments[0] = tree.TableName(self.tables[-1])
        return tree.Call(function, arguments)

    def _entry(self) -> tuple[str, Node]:
        key = self.tokens.pop()
        self.expect(":")
        return key, self.expression()

    def _list_of(self, one: Callable[[], T], end: str) -> list[T]:
        found: list[T] = []
        while not self._accept(end):
            if found:
                self.expect(",")
            found.append(one())
        return found

    def _word(self) -> str:
        if not (word := self.tokens.pop()).isidentifier():
            raise self._syntax_error(word)
        return word

    def _accept(self, token: str) -> bool:
        if found := self.tokens[-1] == token:
            self.tokens.pop()
        return found

    def _syntax_error(self, token: str) -> ValueError:
        return ValueError(f"unexpected {token or 'end'} in the expression {self.code[:300]}")
