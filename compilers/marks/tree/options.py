"""The options of the `tree` mark."""

from __future__ import annotations

from typing import ClassVar, Literal

from pydantic import Field

from wakeline.compilers.mark import MarkOptions
from wakeline.grammar.options import Name
from wakeline.transforms.web.settings import TreeSettings
from wakeline.transforms.window import WindowOption


class TreeOptions(MarkOptions, TreeSettings):
    respelt: ClassVar = {"highlight": "select"}

    window: WindowOption | None = None
    """Count only the sessions that start in this [window](spec.md#windows)."""
    select: Name | None = None
    """A page whose path is highlighted when the chart opens."""
    layout: Literal["auto", "columns", "radial"] = "auto"
    """`columns` run from left to right. `auto` takes them for `paths`, for `entrances`, and for a
    tree that is shallow, has most of its pages on one level, or has long names."""
    size: Name | None = None
    """The metric that sizes pages. By default `views`, or `clicks_in` for a list of links."""
    color: Name = "section"
    """The metric that colours pages."""
    shape: Name = "state"
    """The metric that shapes pages. `state` tells broken pages from working ones."""
    min_clicks: float = Field(0, ge=0)
    """Leave links with fewer clicks than this out of the `sessions` view."""
    cross_links: bool = False
    """Also show the links that are not part of the tree."""
    broken_links: bool = False
    """Also show the broken links."""
    mask: bool = True
    """Whether the chart hides e-mail addresses and token-like parts of names. Tables keep them."""
