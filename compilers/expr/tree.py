"""The nodes of an expression, and how each is written: with no spare bracket or space."""

from __future__ import annotations

from dataclasses import dataclass

# As in JavaScript.
PRECEDENCE = {
    "||": 2,
    "&&": 3,
    "|": 4,
    "^": 5,
    "&": 6,
    **dict.fromkeys(("==", "!=", "===", "!=="), 7),
    **dict.fromkeys(("<", ">", "<=", ">="), 8),
    **dict.fromkeys(("<<", ">>", ">>>"), 9),
    "+": 10,
    "-": 10,
    "*": 11,
    "/": 11,
    "%": 11,
}
_TERNARY, _PREFIX, _ATOM = 1, 12, 13


@dataclass(frozen=True)
class Scope:
    """Where a chart stands among others: the prefix of its names, and its top left corner."""

    prefix: str = ""
    x: float = 0
    y: float = 0
    gaps: tuple[tuple[float, float], ...] = ()
    """The top and height of each band that was cut out of it."""
    shared: frozenset[str] = frozenset()
    """The names that are the whole figure's."""

    def name(self, name: str) -> str:
        """Of a signal, a table or a layer."""
        return name if name in self.shared else self.prefix + name


ALONE = Scope()


class Node:
    __slots__ = ()

    @property
    def precedence(self) -> int:
        return _ATOM

    def written(self, scope: Scope) -> str:
        raise NotImplementedError

    def as_operand(self, precedence: int, scope: Scope) -> str:
        """With brackets, if the operator that takes it has a higher precedence."""
        text = self.written(scope)
        return text if self.precedence >= precedence else f"({text})"


@dataclass(slots=True)
class Constant(Node):
    """A number, a quoted text, or a name of Vega's own, such as `PI` or `event`."""

    text: str

    def written(self, scope: Scope) -> str:
        return self.text


@dataclass(slots=True)
class Column(Node):
    name: str

    def written(self, scope: Scope) -> str:
        return f"datum.{self.name}"


@dataclass(slots=True)
class SignalName(Node):
    name: str

    def written(self, scope: Scope) -> str:
        return scope.name(self.name)


@dataclass(slots=True)
class TableName(Node):
    name: str

    def written(self, scope: Scope) -> str:
        return f"'{scope.name(self.name)}'"


@dataclass(slots=True)
class Pointer(Node):
    """`x()` or `y()`, measured from the chart's own corner."""

    axis: str

    def written(self, scope: Scope) -> str:
        corner = scope.x if self.axis == "x" else scope.y
        place = f"({self.axis}() - {corner:g})" if corner else f"{self.axis}()"
        for top, height in scope.gaps if self.axis == "y" else ():
            place = f"({place} + ({place} >= {top:g}) * {height:g})"  # a selector takes no colon
        return place


@dataclass(slots=True)
class Member(Node):
    of: Node
    name: str

    def written(self, scope: Scope) -> str:
        return f"{self.of.as_operand(_ATOM, scope)}.{self.name}"


@dataclass(slots=True)
class Item(Node):
    of: Node
    index: Node

    def written(self, scope: Scope) -> str:
        return f"{self.of.as_operand(_ATOM, scope)}[{self.index.written(scope)}]"


@dataclass(slots=True)
class Call(Node):
    function: str
    arguments: list[Node]

    def written(self, scope: Scope) -> str:
        return f"{self.function}({','.join(a.written(scope) for a in self.arguments)})"


@dataclass(slots=True)
class List(Node):
    items: list[Node]

    def written(self, scope: Scope) -> str:
        return f"[{','.join(item.written(scope) for item in self.items)}]"


@dataclass(slots=True)
class Record(Node):
    entries: list[tuple[str, Node]]

    def written(self, scope: Scope) -> str:
        return f"{{{','.join(f'{key}:{item.written(scope)}' for key, item in self.entries)}}}"


@dataclass(slots=True)
class Prefix(Node):
    operator: str
    operand: Node

    @property
    def precedence(self) -> int:
        return _PREFIX

    def written(self, scope: Scope) -> str:
        return self.operator + self.operand.as_operand(_ATOM, scope)  # or `- -a` would become `--a`


@dataclass(slots=True)
class Infix(Node):
    operator: str
    left: Node
    right: Node

    @property
    def precedence(self) -> int:
        return PRECEDENCE[self.operator]

    def written(self, scope: Scope) -> str:
        precedence = self.precedence
        left, right = (
            self.left.as_operand(precedence, scope),
            self.right.as_operand(precedence + 1, scope),
        )
        space = " " if right[0] in "+-!" else ""
        return f"{left}{self.operator}{space}{right}"


@dataclass(slots=True)
class Choice(Node):
    test: Node
    then: Node
    otherwise: Node

    @property
    def precedence(self) -> int:
        return _TERNARY

    def written(self, scope: Scope) -> str:
        test = self.test.as_operand(_TERNARY + 1, scope)
        return f"{test}?{self.then.written(scope)}:{self.otherwise.written(scope)}"
