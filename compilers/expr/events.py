"""Vega's event selectors, such as `@knots:click` or `[pointerdown, pointerup] > pointermove!`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from wakeline.compilers.expr import Expr
from wakeline.compilers.expr.tree import Scope


@dataclass(frozen=True)
class Event:
    kind: str
    source: str = ""
    """`window`, or a layer's name after `@`. By default, the whole chart."""
    filters: tuple[Expr, ...] = ()
    consumed: bool = False
    """The page does not get it as well."""
    pace: str = ""
    """Milliseconds to throttle and to debounce by, as in `0,150`."""
    between: tuple[Event, ...] = ()

    def written(self, scope: Scope) -> str:
        source = f"@{scope.name(self.source[1:])}" if self.source[:1] == "@" else self.source
        ends = ", ".join(end.written(scope) for end in self.between)
        return "".join(
            [
                f"[{ends}] > " if ends else "",
                f"{source}:" if source else "",
                self.kind + ("!" if self.consumed else ""),
                *(f"[{condition.written(scope)}]" for condition in self.filters),
                f"{{{self.pace}}}" if self.pace else "",
            ]
        )


def parse_events(selector: str) -> tuple[Event, ...]:
    groups: list[list[str]] = [[]]
    for piece in _pieces(selector):
        if piece == ",":
            groups.append([])
        else:
            groups[-1].append(piece)
    return tuple(_event(pieces) for pieces in groups if pieces)


def _event(pieces: list[str]) -> Event:
    if pieces[0][0] == "[":
        return replace(_event(pieces[2:]), between=parse_events(pieces[0][1:-1]))
    source, _, kind = pieces[0].rpartition(":")
    return Event(
        kind,
        source,
        tuple(Expr(piece[1:-1]) for piece in pieces if piece[0] == "["),
        "!" in pieces,
        next((piece[1:-1] for piece in pieces if piece[0] == "{"), ""),
    )


def _pieces(selector: str) -> Iterator[str]:
    """Split a selector into words, bracketed groups and punctuation."""
    depth, piece = 0, ""
    for character in selector:
        if not depth and character in "[{,>! ":
            if piece:
                yield piece
            piece = ""
        if character in "[{":
            depth += 1
        elif character in "]}":
            depth -= 1
        piece += character
        if not depth and character in "]},>! ":
            if character != " ":
                yield piece
            piece = ""
    if piece:
        yield piece
