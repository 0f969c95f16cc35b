"""The options of the `tree` mark that decide which trees are made."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from wakeline.grammar.options import Name, Names, OneOrMore, Options
from wakeline.transforms.web.forest import Method, View
from wakeline.transforms.web.subgraph import PageSelection

MAX_DRAWN = 2000


class Drawn(PageSelection):
    """The pages to draw. A bare number is `max-nodes`."""

    short_form = "max-nodes"

    max_nodes: int | None = Field(None, ge=1, le=MAX_DRAWN)
    """The most pages in a view. By default, about as many as there is room to label."""


class TreeSettings(Options):
    """Which trees to make."""

    method: Method | None = None
    """[Which tree](tree.md#which-tree) to draw, and to put in the table `tree`. By default `usage`,
    if there are any clicks."""
    entrances: bool | Literal["auto"] | None = None
    """`true` starts the tree with the traffic sources and landing pages. `auto`, the default for
    `paths`, does so if under two thirds of sessions start at the root. A `root` or `goal` overrides
    it."""
    root: Name | None = None
    """The page that the tree starts at. By default `/`, or else the main landing page."""
    goal: Name | None = None
    """Run `paths` backwards from each session's first view of this page."""
    steps: int = Field(8, ge=1, le=30)
    """The most pages of a session that `paths` follows."""
    min_sessions: int = Field(1, ge=1)
    """`paths` joins branches with fewer sessions into `(other)`, in the table too. The picture may
    join more, to fit."""
    merge_ties: bool | Literal["auto"] = "auto"
    """Whether `paths` shows the steps that share a time as one, such as `CRP + Leucocytes`. `auto`
    does so where that is common and the rows list them in varying order."""
    over: Literal["paths", "links"] = "paths"
    """With `paths`, count only the paths that start at the root. With `links`, count all clicks,
    and every session from its first view of the root. A list of links has no paths."""
    views: Annotated[tuple[View, ...], OneOrMore(), Field(min_length=1)] | None = None
    """The linked views to show. By default, only the `method`."""
    through: Names = Field((), max_length=20)
    """The `sessions` view shows the paths through any of these pages. By default, the root."""
    subgraph: Drawn = Field(default_factory=Drawn)
    """Which pages of a large site to draw. The table `tree` still has all of them."""
    landing_pages: int = Field(6, ge=0, le=30)
    """How many of the main landing pages the reader can choose as the root, besides `root`."""

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.goal and self.root:
            raise ValueError("a tree runs from a `root` or back from a `goal`. Keep one.")
        if self.goal and {self.method, *(self.views or ())} & {"structure", "usage"}:
            raise ValueError(
                "only `paths` runs back from a `goal`. Set `method` and `views` to it."
            )
        return self
