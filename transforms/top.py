"""The choice of a "top N", and what it leaves over. `compilers.guides.top` labels the rest."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

import pandas as pd

SHARED_TOP = "_shared_top_"
"""Before an aggregate's name: a facet's figures for the top groups of all the facets together."""


class Top(NamedTuple):
    kept: list[Any]
    """The names, the largest first."""
    rest: pd.Series
    """The sizes of the others, by name."""


def kept_count(count: int, most: int) -> int:
    """How many of `count` items to show. A rest of one item would take the room of that item."""
    return count if count <= most + 1 else most


def top(sizes: pd.Series, most: int, first: Iterable[Hashable] = (), exact: bool = False) -> Top:
    """The `most` largest of `sizes`, which is indexed by name. Ties go to the earlier name.

    The names in `first` are kept before all others. One more is kept where it would be the only
    one left, unless the number is `exact`, as when an author has stated it.
    """
    ranked = sizes.sort_index().sort_values(ascending=False, kind="stable")
    names = list(dict.fromkeys([*(name for name in first if name in ranked), *ranked.index]))
    kept = names[: most if exact else kept_count(len(names), most)]
    return Top(kept, ranked.drop(kept))
