"""Choose the engine that a spec asks for."""

from __future__ import annotations

from wakeline.grammar.spec import EngineOptions
from wakeline.sources.duck import DuckEngine
from wakeline.sources.engine import Engine


def open_engine(options: EngineOptions, session: object | None = None) -> Engine:
    return DuckEngine(options.memory_limit)
