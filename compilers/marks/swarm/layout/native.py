"""Compiling kernels with numba, and running one on several threads."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

import numba
from numpy.typing import NDArray

Kernel = Callable[..., Any]


def kernel(function: Kernel) -> Kernel:
    """Cached beside the source or else in the user's cache; if neither is writable, not at all."""
    # No kernel allocates, so none needs reference counts, for which threads would contend.
    settings: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False}
    try:
        return numba.njit(cache=True, **settings)(function)
    except RuntimeError:
        return numba.njit(**settings)(function)


@contextmanager
def in_parallel(threads: int | None = None) -> Iterator[Kernel]:
    """Gives `run(kernel, items, *arguments)`, which deals the items out among the threads.

    The kernels release the GIL, so plain threads do. numba's own pools take several times as
    long to compile, and abort when two charts are drawn at once or the process has forked.
    """
    count = threads or numba.config.NUMBA_NUM_THREADS  # type: ignore[attr-defined]
    with ThreadPoolExecutor(count) as pool:

        def run(work: Kernel, items: NDArray[Any], *arguments: Any) -> None:
            hands = max(1, min(count, len(items) // 4))
            mine, *dealt = (items[hand::hands].copy() for hand in range(hands))
            others = [pool.submit(work, hand, *arguments) for hand in dealt]
            work(mine, *arguments)
            for other in others:
                other.result()

        yield run
