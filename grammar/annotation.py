"""The author's notes on the picture."""

from __future__ import annotations

from datetime import datetime
from typing import Annotated, Self

from pydantic import Field, model_validator

from wakeline.grammar.options import Closing, Moment, Name, Options

MAX_ANNOTATIONS = 26  # each may need a letter


class Annotation(Options):
    """A note `at` a time, `from` one `to` another, or `on` a named item."""

    text: Annotated[Name, Field(min_length=1, max_length=300)]
    """What it says."""
    at: Moment | None = None
    """The date or time of the note. With `on`, it is placed on that item at that time."""
    from_: Moment | None = None
    """The start of a span."""
    to: Closing | None = None
    """The end of the span. A day, month or year is included whole."""
    on: Name | None = None
    """A provider, seller, topic, place or page."""

    @model_validator(mode="after")
    def _somewhere(self) -> Self:
        spanned = self.from_ is not None or self.to is not None
        if not self.text.strip():
            raise ValueError("a note needs some `text`.")
        if spanned == (self.at is not None or self.on is not None):
            raise ValueError("a note is `at` a time, `from` one `to` another, or `on` an item.")
        if spanned and (self.from_ is None or self.to is None):
            raise ValueError("a span needs both `from` and `to`.")
        if self.from_ and self.to and self.from_ >= self.to:
            raise ValueError("`from` is not before `to`. Write the earlier end first.")
        return self

    @property
    def span(self) -> tuple[datetime, datetime] | None:
        """Its start and end, which are the same for a note `at` a time."""
        start, end = self.at or self.from_, self.at or self.to
        return (start, end) if start and end else None
