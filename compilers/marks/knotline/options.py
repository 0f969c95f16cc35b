"""The options of the `knotline` mark."""

from __future__ import annotations

from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import Field, PlainValidator, WithJsonSchema

from wakeline.grammar.options import Name, Names, Options, parse_moment
from wakeline.transforms.intervals import Length


def _window(value: Any) -> tuple[datetime, datetime]:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError("a window is two dates or times, as in [2024-03-01, 2024-03-31].")
    start, end = parse_moment(value[0]), parse_moment(value[1], closing=True)
    if start >= end:
        raise ValueError(f"{value[0]} is not before {value[1]}. Write the earlier end first.")
    return start, end


Window = Annotated[
    tuple[datetime, datetime],
    PlainValidator(_window),
    WithJsonSchema(
        {"type": "array", "items": {"type": ["string", "integer"]}, "minItems": 2, "maxItems": 2}
    ),
]


class KnotlineOptions(Options):
    interval: Length | None = None
    """The time that one stem stands for: a duration, or `month`, `quarter` or `year`. By default,
    the shortest round one that gives at most 64, or 20 where sellers have many categories."""
    window: Window | None = None
    """The first and last date to show, or the times to start at and to stop before."""
    categories: Names = ()
    """Make knots of these categories only. The map keeps all."""
    threshold: float | None = None
    """Make knots only of transactions with at least this saliency. The slider starts here."""
    order: Literal["saliency", "similarity"] = "saliency"
    """Pack the most salient knotlines first, or those with like categories together."""
    importance: Literal["salient", "total", "peak"] = "salient"
    """What ranks a seller: the summed saliency of its transactions in the upper half of the scale,
    that of all of them, or the highest. Ties go to the largest salient transaction."""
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
    select: Literal["top", "none"] = "top"
    """Whether the chart opens with the top seller's most salient knot selected."""
    max_categories: int = Field(16, ge=1, le=200)
    """The most rows that the map has. The least salient categories share the last."""
    anonymize: bool = False
    """Number sellers and buyers by rank in place of their ids, and leave the text out."""
