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
    """The first and last day, month or year, both whole; or the times to start at and to stop
    before. The chart counts the sessions that start in it."""
    select: Name | None = None
    """A page to open with its path picked out, as if the reader had clicked it."""
    layout: Literal["auto", "columns", "radial"] = "auto"
    """`columns` run from left to right. `auto` takes them for `paths`, for `entrances`, and for a
    tree that is shallow, has most of its pages on one level, or has long names."""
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
    mask: bool = True
    """Whether the chart hides e-mail addresses and token-like parts of names. Tables keep them."""
