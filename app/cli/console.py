"""Messages and progress on stderr."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from wakeline.grammar.diagnostics import Diagnostics

PROGRESS_DELAY = 2.0  # seconds before a stage shows that it is still running

_INTERRUPTED = threading.Event()


def interrupt(*_: object) -> None:
    """A signal handler. Libraries may swallow this exception, so each stage raises it again."""
    _INTERRUPTED.set()
    sys.unraisablehook = lambda _: None  # or a finaliser that it lands in prints a traceback
    raise KeyboardInterrupt


@contextmanager
def interruptible() -> Iterator[None]:
    """DuckDB and Arrow wrap an interrupt in errors of their own, which are no failures."""
    try:
        yield
    except Exception:
        if _INTERRUPTED.is_set():
            raise KeyboardInterrupt from None
        raise


class ConsoleDiagnostics(Diagnostics):
    """A terminal gets a running clock for each long stage; a log gets one line."""

    def __init__(self, guesses: bool = False) -> None:
        super().__init__()
        self._kinds = ("warning", "note", "guess") if guesses else ("warning", "note")

    def announce(self, kind: str, message: str) -> None:
        if kind in self._kinds:
            erase = "\r\033[K" if sys.stderr.isatty() else ""
            print(f"{erase}{kind}: {message}", file=sys.stderr)

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        done = threading.Event()
        watcher = threading.Thread(target=_watch, args=(name, done), daemon=True)
        watcher.start()
        try:
            yield
        finally:
            done.set()
            watcher.join()
        if _INTERRUPTED.is_set():
            raise KeyboardInterrupt


def _watch(name: str, done: threading.Event) -> None:
    started = time.monotonic()
    if done.wait(PROGRESS_DELAY):
        return
    if not sys.stderr.isatty():
        print(f"working: {name} ...", file=sys.stderr)
        return
    from tqdm import tqdm

    with tqdm(
        desc=name, bar_format="{desc} ... {n:.0f} s", leave=False, initial=PROGRESS_DELAY
    ) as clock:
        while not done.wait(0.25):
            clock.n = time.monotonic() - started
            clock.refresh()
