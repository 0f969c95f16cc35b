"""The options of the `tree` mark."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field

from wakeline.grammar.options import Name, Names, OneOrMore, Options
from wakeline.transforms.web.subgraph import Interest

Method = Literal["structure", "usage"]
View = Literal["structure", "usage", "sessions"]
MOST_DRAWN = 2000


class Drawn(Interest):
    """The pages to draw. A bare number is `max-nodes`."""

    short_form = "max-nodes"

    max_nodes: int | None = Field(None, ge=1, le=MOST_DRAWN)
    """The most pages in a view. By default, about as many as there is room to label."""


class TreeOptions(Options):
    root: Name | None = None
    """The page in the middle. By default `/`, or else the main landing page."""
    method: Method | None = None
    """`structure` hangs each page on a shortest path from the root, and `usage` on the links that
    people follow most. It makes the table `tree`. By default `usage`, if there are any clicks."""
    over: Literal["paths", "links"] = "paths"
    """What `usage` counts: the `paths` that start at the root, or all `links`. Ready links have
    no paths."""
    views: Annotated[tuple[View, ...], OneOrMore(), Field(min_length=1)] | None = None
    """The linked views to show: `structure`, `usage` and `sessions`. By default, the `method`."""
    through: Names = Field((), max_length=20)
    """The session graph shows the paths that pass any of these pages. By default, the root."""
    subgraph: Drawn = Field(default_factory=Drawn)
    """Which pages of a large site to draw: `by`, `top`, `share`, `max-nodes` and `max-levels`, as
    for the transform of that name. The table `tree` has all pages regardless."""
    landing_pages: int = Field(6, ge=0, le=30)
    """How many of the main landing pages the reader can choose as the root, besides `root`."""
    size: Name | None = None
    """The metric that sizes pages at first. By default `views`, or for ready links `clicks_in`."""
    color: Name = "section"
    """The metric that colours pages at first."""
    shape: Name = "state"
    """The metric that shapes pages at first. `state` tells broken pages from working ones."""
    min_clicks: float = Field(0, ge=0)
    """Lay out the session graph without the links that have fewer clicks than this."""
    cross_links: bool = False
    """Open with the links that are not in the trees laid over them."""
    broken_links: bool = False
    """Open with the broken links laid over the trees."""
    highlight: Name | None = None
    """A page whose path from the root is highlighted at first."""
