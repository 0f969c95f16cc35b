"""Choose the engine that a spec asks for."""

from __future__ import annotations

from wakeline.grammar.spec import EngineOptions
from wakeline.sources.duck import DuckEngine
from wakeline.sources.engine import Engine


def open_engine(options: EngineOptions, session: object | None = None) -> Engine:
    """`session` is a caller's own SparkSession, which comes before the options."""
    if session is None and options.type == "duckdb":
        return DuckEngine(options.memory_limit)
    from wakeline.sources.spark.engine import SparkEngine
    from wakeline.sources.spark.session import open_session

    return SparkEngine(session or open_session(options))
