"""Seeded generators of synthetic logs with planted patterns, for templates, tests and benchmarks.

Each module has a generator that takes a size and a seed, and `SAMPLES`: the small tables that
`data: {sample: NAME}` names.
"""

from __future__ import annotations

import pkgutil
from collections.abc import Callable
from importlib import import_module

import pandas as pd

from wakeline.grammar.errors import WakelineError, suggest


def samples() -> dict[str, Callable[[], pd.DataFrame]]:
    modules = (import_module(f"{__name__}.{m.name}") for m in pkgutil.iter_modules(__path__))
    return {name: make for module in modules for name, make in module.SAMPLES.items()}


def sample(name: str) -> pd.DataFrame:
    known = samples()
    if name not in known:
        raise WakelineError(f"no sample '{name}'. {suggest(name, known)}")
    return known[name]()
