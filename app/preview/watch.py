"""The files that a spec depends on, and whether they have changed."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from wakeline.grammar.errors import WakelineError
from wakeline.sources.formats import files

Stamps = frozenset[tuple[Path, int, int]]


def named_in(options: Any) -> Iterator[Path]:
    """Every path among some options, however deep."""
    if isinstance(options, Path):
        yield options
    elif isinstance(options, BaseModel | dict):
        yield from named_in(list(dict(options).values()))
    elif isinstance(options, list | tuple):
        for item in options:
            yield from named_in(item)


def stamps(paths: Iterable[Path]) -> Stamps:
    """The time and size of each file that the paths match now. A missing file has no entry."""
    found = set()
    for path in paths:
        try:
            for file in files.find(path):
                status = file.stat()
                found.add((file, status.st_mtime_ns, status.st_size))
        except (WakelineError, OSError):
            continue
    return frozenset(found)
