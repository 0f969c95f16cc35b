"""Choose the engine that a spec asks for."""

from __future__ import annotations

from wakeline.grammar.spec import EngineOptions
from wakeline.sources.engines.base import Engine
from wakeline.sources.engines.duck import DuckEngine


def open_engine(options: EngineOptions, session: object | None = None) -> Engine:
    """`session` is a caller's own SparkSession, which comes before the options."""
    if session is None and options.type == "duckdb":
        return DuckEngine(options.memory_limit)
    from wakeline.sources.engines.spark.engine import SparkEngine
    from wakeline.sources.engines.spark.session import open_session

    return SparkEngine(session or open_session(options))
