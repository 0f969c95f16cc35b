"""What a mark is given to draw on."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime

import pandas as pd

from wakeline.compilers.scene.breakpoints import Breakpoint
from wakeline.compilers.scene.theme import Theme
from wakeline.compilers.text.wording import Wording
from wakeline.grammar.annotation import Annotation
from wakeline.transforms.arrays import Floats
from wakeline.transforms.findings import Finding


@dataclass(frozen=True)
class Domains:
    """The ranges and names in a mark's data. Notes and fixed colours are checked against them."""

    time: tuple[datetime, datetime] | None = None
    """From the start to the end of the data, whatever the window. None without a time axis."""
    subjects: Sequence[str] = ()
    """The names that a note can be `on`."""
    coloured: Sequence[str] = ()
    """The names that a theme can give a colour, the most important first."""
    extents: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    """The ends of the mark's number scales, each under a name of its choice."""
    categories: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The values of its discrete scales, likewise."""
    sizes: Mapping[str, Sequence[tuple[str, float]]] = field(default_factory=dict)
    """Names with their sizes, for what it ranks. A union has a pair for each facet and name, so
    that all facets choose the same top N and the same order."""

    def total_sizes(self, key: str, how: str = "sum") -> pd.Series:
        """By name, over all the facets."""
        pairs = pd.DataFrame(self.sizes.get(key, ()), columns=["name", "size"])
        return pairs.astype({"size": float}).groupby("name")["size"].agg(how)

    @classmethod
    def union(cls, parts: Sequence[Domains]) -> Domains:
        spans = [end for part in parts for end in part.time or ()]
        extents: dict[str, tuple[float, float]] = {}
        for name, (low, high) in (pair for part in parts for pair in part.extents.items()):
            least, most = extents.get(name, (low, high))
            extents[name] = min(low, least), max(high, most)
        categories: dict[str, list[str]] = {}
        for name, values in (pair for part in parts for pair in part.categories.items()):
            categories[name] = list(dict.fromkeys([*categories.get(name, ()), *values]))
        keys = dict.fromkeys(key for part in parts for key in part.sizes)
        return cls(
            (min(spans), max(spans)) if spans else None,
            list(dict.fromkeys(name for part in parts for name in part.subjects)),
            list(dict.fromkeys(name for part in parts for name in part.coloured)),
            extents,
            categories,
            {key: [pair for part in parts for pair in part.sizes.get(key, ())] for key in keys},
        )


@dataclass(frozen=True)
class Canvas:
    """What the spec says about the picture as a whole."""

    width: int
    height: int | None
    """Of the main view; the mark chooses where it is None."""
    theme: Theme
    words: Wording = field(default_factory=Wording)
    domains: Domains = field(default_factory=Domains)
    """The mark's own, or wider ones that it shares with other charts. It draws on these."""
    annotations: Sequence[Annotation] = ()
    findings: Sequence[Finding] = ()
    printed: int = 3
    """How many of the findings stand under the title."""
    seed: int = 0
    max_bytes: int = 1_000_000
    title: str | None = None
    subtitle: str | None = None
    stamp: Mapping[str, str] = field(default_factory=dict)
    """Recorded in the chart: the Wakeline version and the spec's hash."""
    lite: bool = False
    """`max_bytes` is for the Vega-Lite form, which is the smaller."""
    dark: Theme | None = None
    """The theme to take on a dark page. None where the spec states its own."""
    fitted: Mapping[tuple[str, str | None], Floats] = field(default_factory=dict)
    """For each `Series` that the mark described, by its measure and subject: the level in each of
    its periods without noise, spikes or seasons. NaN where a period was left out."""
    full_width: int | None = None
    """In the other layouts of an HTML page, the width of the first."""

    @property
    def breakpoint(self) -> Breakpoint:
        return Breakpoint.of(self.width)

    @property
    def narrow(self) -> bool:
        """Whether to draw the layout for a phone."""
        return self.breakpoint == Breakpoint.PHONE

    @property
    def headlines(self) -> Sequence[Finding]:
        return self.findings[: self.printed]
