"""Faults in a spec, the data or a call: where, what, and how to mend it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from difflib import get_close_matches

KeyPath = tuple[str | int, ...]


@dataclass(frozen=True)
class Position:
    """A stretch of one line of a file. Lines and columns count from 1."""

    file: str
    line: int
    column: int
    length: int
    text: str


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong.

    `at` is the path of the key to blame, relative to the options that the raiser knows; callers
    complete it with `within`. A `rooted` path starts at the top of the spec already.
    """

    message: str
    at: KeyPath = ()
    rooted: bool = False
    on_key: bool = False
    position: Position | None = None

    def __str__(self) -> str:
        if self.position is None:
            path = ".".join(map(str, self.at))
            return f"{path}: {self.message}" if path else self.message
        where = self.position
        start = max(0, where.column - 61)
        quoted = where.text[start : start + 140]
        carets = "^" * max(1, min(where.length, len(quoted) - (where.column - 1 - start)))
        gutter = " " * len(str(where.line))
        return (
            f"{where.file}:{where.line}:{where.column}: {self.message}\n"
            f"  {where.line} | {quoted}\n"
            f"  {gutter} | {' ' * (where.column - 1 - start)}{carets}"
        )


class WakelineError(Exception):
    """One or more faults that the user can mend. The command line exits with status 2."""

    def __init__(
        self, faults: str | Iterable[Fault], *, at: KeyPath = (), rooted: bool = False
    ) -> None:
        self.faults = (Fault(faults, at, rooted),) if isinstance(faults, str) else tuple(faults)
        super().__init__("\n".join(map(str, self.faults)))


def nest(faults: Iterable[Fault], *prefix: str | int, rooted: bool = False) -> list[Fault]:
    """The faults with `prefix` added to their key paths."""
    return [f if f.rooted else replace(f, at=prefix + f.at, rooted=rooted) for f in faults]


def in_file(path: object, error: WakelineError) -> list[Fault]:
    """The faults, each naming its spec: for commands that take several."""
    return [f if f.position or str(path) in str(f) else Fault(f"{path}: {f}") for f in error.faults]


@contextmanager
def within(*prefix: str | int, rooted: bool = False) -> Iterator[None]:
    """Blame faults raised in this block on the keys below `prefix`."""
    try:
        yield
    except WakelineError as error:
        raise WakelineError(nest(error.faults, *prefix, rooted=rooted)) from None


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence naming the closest choice, or all of them where none is close."""
    known = list(dict.fromkeys(choices))
    folded = {choice.casefold(): choice for choice in known}
    close = get_close_matches(word.casefold(), folded, n=1, cutoff=0.6)
    if close:
        return f"Did you mean '{folded[close[0]]}'?"
    if not known:
        return "There are none."
    more = f" and {len(known) - 20:,} more" if len(known) > 20 else ""
    return f"Choose from: {', '.join(known[:20])}{more}."
