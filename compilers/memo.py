"""Memoizing pure geometry for the life of one chart.

A page draws its chart again for each width and theme, and much of the geometry comes out the same.
"""

from __future__ import annotations

import hashlib
import pickle
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from types import SimpleNamespace
from typing import Any, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")
Memo = dict[Hashable, Any]

_MEMO: ContextVar[Memo | None] = ContextVar("memo", default=None)


@contextmanager
def using(memo: Memo) -> Iterator[None]:
    token = _MEMO.set(memo)
    try:
        yield
    finally:
        _MEMO.reset(token)


def shared(key: Hashable, make: Callable[[], T]) -> T:
    """One object for all of a chart's drawings that ask with this key. Nobody may change it."""
    if (memo := _MEMO.get()) is None:
        return make()
    if key not in memo:
        memo[key] = make()
    found: T = memo[key]
    return found


def memoized(function: Callable[P, T]) -> Callable[P, T]:
    """For a slow, pure function of plain values, arrays and frames. Each caller gets a copy."""

    @wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> T:
        if (memo := _MEMO.get()) is None:
            return function(*args, **kwargs)
        digest = hashlib.sha256()
        pickler = pickle.Pickler(SimpleNamespace(write=digest.update))
        pickler.fast = True  # or the bytes would depend on which equal values are one object
        try:
            pickler.dump((call, args, kwargs))
        except (pickle.PicklingError, AttributeError, TypeError):  # such as a generator
            return function(*args, **kwargs)
        if (key := digest.digest()) in memo:
            found: T = pickle.loads(memo[key])
            return found
        result = function(*args, **kwargs)
        memo[key] = pickle.dumps(result)
        return result

    return call
