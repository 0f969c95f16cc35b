"""Wakeline: a short YAML spec and an event log in, an interactive Vega chart out.

>>> chart = wakeline.compile("spec.yaml")
>>> chart.save("chart.html")
"""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wakeline.grammar.errors import WakelineError
from wakeline.version import VERSION as __version__

if TYPE_CHECKING:
    from os import PathLike

    from wakeline.chart import Chart

__all__ = ["WakelineError", "__version__", "compile"]


def compile(
    spec: str | PathLike[str] | Mapping[str, Any],
    data: Any = None,
    params: Mapping[str, Any] | None = None,
    *,
    spark: Any = None,
) -> Chart:
    """Compile a spec, given as a path or a mapping.

    `data` takes the place of the spec's data: a pandas, Polars or Arrow table, or a path.
    `params` sets params by name, or any key by its dotted path, as in `{"mark.min-branch": 5}`.
    `spark` is a SparkSession to run on, in place of the spec's engine.
    Raises `WakelineError` for a fault in the spec or the data.
    """
    # Not at the top: `wakeline --help` imports this module.
    from wakeline.pipeline import Job
    from wakeline.pipeline.lean import compile_lean

    source = spec if isinstance(spec, Mapping) else Path(spec)
    return compile_lean(Job(source, data, params or {}, spark=spark))
