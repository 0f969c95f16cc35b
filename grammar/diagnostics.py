"""A compile's messages: warnings, notes, caveats, guesses and progress."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple


class Caveat(NamedTuple):
    """What a reader of the chart must know about its data."""

    text: str
    rows: int = 0
    total: int = 0


class Diagnostics:
    """Collects messages, each once. The command line subclasses it to print as well."""

    def __init__(self) -> None:
        self.warnings: list[str] = []
        self.notes: list[str] = []
        self.guesses: list[str] = []
        self.caveats: list[Caveat] = []
        self.choices: dict[str, tuple[object, str]] = {}
        self.proposals: dict[str, tuple[object, str]] = {}
        self.amend: Callable[[str], str] = str
        """Applied to each warning, to add advice that depends on the whole spec."""
        self._muted = False
        self.calls: list[list[Any]] = []
        """Every call so far, as its name and arguments, for `replay`."""

    def warn(self, message: str) -> None:
        """Something was skipped, cut short or looks wrong. Give the cause and the fix."""
        self.calls.append(["warn", message])
        self._add("warning", self.warnings, message)

    def caveat(self, text: str, count: int = 0, total: int = 0) -> None:
        """Print on the chart something that changes its reading. Call it beside `warn`.

        `text` is for a reader, so it names no option, line or value from the data. `{rows}` in it
        becomes "12 of 3,400 rows" in the chart's locale, or "some rows" under `privacy`, as in
        "Left out: {rows} with no date."
        """
        self.calls.append(["caveat", text, int(count), int(total)])
        if (caveat := Caveat(text, int(count), int(total))) not in self.caveats and not self._muted:
            self.caveats.append(caveat)

    def note(self, message: str) -> None:
        """A result worth reading, such as the quality of a model."""
        self.calls.append(["note", message])
        self._add("note", self.notes, message)

    def guess(self, message: str) -> None:
        """How a file was read where the spec did not say. Name the option that overrides it."""
        self.calls.append(["guess", message])
        self._add("guess", self.guesses, message)

    def chose(self, setting: str, value: object, reason: str) -> None:
        """What `auto` became for this data, by its name for `--set`. `new` writes it down."""
        self.calls.append(["chose", setting, value, reason])
        self.choices[setting] = value, reason

    def proposed(self, setting: str, value: object, reason: str) -> None:
        """A better value than a released default, which must stay. `new` writes this one."""
        self.calls.append(["proposed", setting, value, reason])
        self.proposals[setting] = value, reason

    def replay(self, calls: Iterable[list[Any]]) -> None:
        for name, *arguments in calls:
            getattr(self, name)(*arguments)

    def reset(self) -> None:
        """Drop all messages, before a retry."""
        for messages in (self.warnings, self.notes, self.guesses, self.caveats, self.calls):
            messages.clear()
        self.choices.clear()
        self.proposals.clear()

    def prefixed(self, label: str) -> Diagnostics:
        """A child that passes its messages on to this one, each prefixed with the label."""
        return _Prefixed(self, label)

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        """Mark a stretch of work that may take long."""
        yield

    @contextmanager
    def muted(self) -> Iterator[None]:
        """Ignore the messages of work that is being repeated."""
        before, self._muted, recorded = self._muted, True, len(self.calls)
        try:
            yield
        finally:
            self._muted = before
            del self.calls[recorded:]

    def announce(self, kind: str, message: str) -> None:
        """Called once for each new message."""

    def _add(self, kind: str, messages: list[str], message: str) -> None:
        message = self.amend(message) if kind == "warning" else message
        if message not in messages and not self._muted:
            messages.append(message)
            self.announce(kind, message)


class _Prefixed(Diagnostics):
    def __init__(self, whole: Diagnostics, label: str) -> None:
        super().__init__()
        self.whole, self.label, self.choices = whole, label, whole.choices

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        with self.whole.stage(name):
            yield

    def announce(self, kind: str, message: str) -> None:
        whole = self.whole
        lists = {"warning": whole.warnings, "note": whole.notes, "guess": whole.guesses}
        whole._add(kind, lists[kind], f"{self.label}: {message}")


def counted(number: float, noun: str, plural: str | None = None) -> str:
    """`1 row`, `2,512 rows`."""
    return f"{number:,.0f} {noun if number == 1 else plural or noun + 's'}"


def listed(names: Iterable[object], most: int = 3) -> str:
    """`'a', 'b', 'c' and 12 more`."""
    shown = [f"'{str(name)[:40]}'" for name in names]
    more = f" and {len(shown) - most:,} more" if len(shown) > most else ""
    return ", ".join(shown[:most]) + more
