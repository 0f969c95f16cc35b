"""The options of the `knotline` mark."""

from __future__ import annotations

from typing import Literal

from pydantic import Field

from wakeline.compilers.mark import MarkOptions
from wakeline.grammar.options import Name, Names
from wakeline.transforms.periods import Length


class KnotlineOptions(MarkOptions):
    interval: Length | None = None
    """The time that one stem stands for: a duration, or `month`, `quarter` or `year`. By default,
    the shortest round one that gives at most 64, or 20 where sellers have many categories."""
    categories: Names = ()
    """Make knots of these categories only. The map keeps all."""
    threshold: float | None = None
    """Make knots only of transactions with at least this saliency. The slider starts here."""
    order: Literal["saliency", "similarity"] = "saliency"
    """Put the most salient knotlines first, or those with like categories together."""
    pack: bool = False
    """Let knotlines share a row where they have room, as in the paper, without their reasons."""
    importance: Literal["salient", "total", "peak"] = "salient"
    """What ranks a seller: the summed saliency of its transactions in the upper half of the scale,
    that of all of them, or the highest. Where the signs give the saliency, the default is `peak`.
    Ties go to the largest salient transaction."""
    size: Name | None = None
    """The column whose sum sizes a knot, or `count`. By default, the quantity, else the count."""
    stem: Name | None = None
    """The column whose sum is a stem's length, or `count`. By default, the amount or count."""
    color: Name | None = None
    """The column that colours a knot, by its most salient transaction. By default, the category."""
    hollow: Names | None = Field(None, max_length=6)
    """A knot is hollow where a transaction lacks one of these columns. By default, the buyer."""
    tag: int | None = Field(None, ge=1)
    """Tag knots with at least this many transactions. By default, those with abnormally many."""
    details: int = Field(5, ge=0, le=20)
    """How many of a knot's transactions its table lists, the most salient first."""
    columns: Names = Field((), max_length=8)
    """More columns for that table, such as a location or a cost centre."""
    select: Name | None = "top"
    """The seller whose most salient knot is selected at first; or `top`, or `none`."""
    max_categories: int = Field(16, ge=1, le=200)
    """The most rows that the map has. The categories with fewest salient rows share the last."""
    anonymize: bool = False
    """Number sellers and buyers in place of their ids, and leave out the text and any name that
    could identify them."""
