"""The options of the `river` mark."""

from __future__ import annotations

from typing import Annotated, Self

from pydantic import Field, model_validator

from wakeline.grammar.options import Moment, Name, Options, Weekday
from wakeline.transforms.periods import Period


class Focus(Options):
    """What the chart opens on, as if the reader had clicked it. A bare name is `topic`."""

    short_form = "topic"

    topic: Name
    """The strip."""
    time: Moment | None = None
    """Where to split the river: at the window whose middle is nearest. By default, where the
    strip is thickest."""
    group: Name | None = None
    """A leader group, to show its words as a click on its thread does."""
    word: Name | None = None
    """A word of that group's cloud, to filter the sample posts by."""

    @model_validator(mode="after")
    def _word_of_a_group(self) -> Self:
        if self.word is not None and self.group is None:
            raise ValueError("`word` filters a group's posts. Add `group`.")
        return self


class RiverOptions(Options):
    focus: Focus | None = None
    """Open with the river split at one strip, for still pictures."""
    threads: bool = True
    """Whether the leader groups' threads show at first. The reader can toggle them."""
    posts: int = Field(0, ge=0, le=50)
    """Sample posts to keep for each thread's word cloud. They put raw text into the chart."""
    details: bool = True
    """Whether to draw the views under the river: each topic alone, its powers and its words."""
    wiggle: float = Field(1, ge=0, le=1000)
    """The weight on keeping each strip level: α of the paper's equation 3."""
    symmetry: float = Field(20, ge=0, le=1000)
    """The weight on keeping the middle of each stack level: β of equation 3."""
    enhance: float = Field(0.5, ge=0, le=1)
    """How far to pull large strips apart where they converge or diverge: γ of equation 4."""
    period: Period | None = None
    """For a signed series: add up its values by calendar period."""
    week_start: Weekday = "monday"
    """For a signed series: the day on which a `period` of a week starts."""
    change: bool = False
    """For a signed series: draw each value's change since the time before, not the value."""
    unit: Annotated[Name, Field(max_length=80)] | None = None
    """For a signed series: what its values count, such as `thousand jobs`."""
    above: Annotated[Name, Field(max_length=80)] | None = None
    """What to call the upper half, in place of Cooperative or Positive."""
    below: Annotated[Name, Field(max_length=80)] | None = None
    """What to call the lower half, in place of Competitive or Negative."""
