"""Load: from a file or a mapping, and the caller's settings, to a checked spec."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from wakeline.compilers import MARKS
from wakeline.compilers.mark import Mark, TableMark
from wakeline.grammar import load as loader
from wakeline.grammar.diagnostics import Diagnostics
from wakeline.grammar.document import Text
from wakeline.grammar.errors import Position
from wakeline.grammar.source import LOCATIONS
from wakeline.pipeline.plan import Program
from wakeline.transforms import TRANSFORMS
from wakeline.transforms.window import Window


@dataclass(frozen=True)
class Job:
    """A spec and what the caller changes about it."""

    spec: Path | Mapping[str, Any]
    data: Any = None
    """A path or an in-memory table, in place of the spec's data."""
    settings: Mapping[str, Any] = field(default_factory=dict)
    report: Diagnostics = field(default_factory=Diagnostics)
    spark: Any = None
    lean: bool = False
    """A database or a lake need not give the columns that nothing uses."""
    cache: bool = True
    """False ignores the cache, whatever the spec says."""

    @property
    def frame(self) -> Any:
        return None if isinstance(self.data, str | Path) else self.data


def load(job: Job) -> Program:
    settings = dict(job.settings)
    if isinstance(job.data, str | Path):
        path = Text(job.data)  # so that its faults do not point at the data that it replaces
        path.position = Position("--data", 1, 1, len(path), path)
        settings |= {f"data.{key}": None for key in LOCATIONS} | {"data.path": path}
    return _with_default_window(loader.load(job.spec, TRANSFORMS, MARKS, settings))


def _with_default_window(program: Program) -> Program:
    """Marks of the events take the spec's window. Marks of a table get it with the table."""
    if not (dates := program.spec.window):
        return program

    def windowed(stage: loader.Stage[Mark]) -> loader.Stage[Mark]:
        mark = stage.options
        if mark is None or mark.window or isinstance(mark, TableMark):
            return stage
        return replace(stage, options=mark.model_copy(update={"window": Window.parse(dates)}))

    charts = (replace(one, mark=one.mark and windowed(one.mark)) for one in program.charts)
    return replace(program, mark=windowed(program.mark), charts=tuple(charts))
