"""The options of the `river` mark."""

from __future__ import annotations

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, PlainValidator, WithJsonSchema, model_validator

from wakeline.compilers.mark import MarkOptions
from wakeline.grammar.options import Moment, Name, Names, Options, Weekday
from wakeline.transforms.attention.timeline import MAX_TOPICS
from wakeline.transforms.periods import AutoLength


class Focus(Options):
    """What the chart opens on, as if the reader had clicked it. A bare name is `topic`."""

    short_form = "topic"

    topic: Name
    """The strip."""
    time: Moment | None = None
    """Where to split the river: at the period that holds it, or the window whose middle is
    nearest. By default, where the strip is thickest."""
    group: Name | None = None
    """A leader group, to show its words as a click on its thread does."""
    word: Name | None = None
    """A word of that group's cloud, to filter the sample posts by."""

    @model_validator(mode="after")
    def _word_of_a_group(self) -> Self:
        if self.word is not None and self.group is None:
            raise ValueError("`word` filters a group's posts. Add `group`.")
        return self


def _topics(value: Any) -> int | tuple[str, ...]:
    if isinstance(value, list | tuple):
        names = tuple(map(str, value))
        if 0 < len(set(names)) == len(names) <= MAX_TOPICS:
            return names
    elif str(value).isdecimal() and len(str(value)) < 3 and 0 < int(value) <= MAX_TOPICS:
        return int(value)
    raise ValueError(f"`topics` is a number from 1 to {MAX_TOPICS}, or a list of different names.")


Topics = Annotated[
    int | tuple[str, ...],
    PlainValidator(_topics),
    WithJsonSchema({"type": ["integer", "array"], "items": {"type": ["string", "number"]}}),
]


class RiverOptions(MarkOptions):
    respelt: ClassVar[dict[str, str]] = {"focus": "select"}

    select: Focus | None = None  # type: ignore[assignment]
    """Open with the river split at one strip, for still pictures."""
    period: AutoLength = None
    """The time over which posts or values are added up, such as `month` or `4h`. For posts, by
    default the shortest in which shares are steady."""
    week_start: Weekday = "monday"
    """The day on which a `period` of a week starts."""
    measure: Literal["share", "posts"] = "share"
    """For attention: whether a strip is as thick as its share of the posts, or their number."""
    topics: Topics | None = None
    """For attention: how many to draw, or their names from top to bottom. By default all, or of
    over twelve, ten: the largest and those that rose and fell most."""
    stop_words: Names = ()
    """For attention: more words to keep out of the clouds and findings."""
    details: bool = True
    """Whether to draw the views under the river: each topic alone, and its words."""
    show: Literal["auto", "attention", "coopetition"] = "auto"
    """After `coopetition`, the main picture. `auto` is attention unless the model beats chance."""
    threads: bool = True
    """Whether the leader groups' threads show at first. The reader can toggle them."""
    posts: int = Field(0, ge=0, le=50)
    """Sample posts to keep for each thread's word cloud. They put raw text into the chart."""
    change: bool = False
    """For a series: draw each value's change since the time before, not the value."""
    unit: Annotated[Name, Field(max_length=80)] | None = None
    """For a series: what its values count, such as `thousand jobs`."""
    above: Annotated[Name, Field(max_length=80)] | None = None
    """What to call the upper half, in place of Cooperative or Positive."""
    below: Annotated[Name, Field(max_length=80)] | None = None
    """What to call the lower half, in place of Competitive or Negative."""
    wiggle: float = Field(1, ge=0, le=1000)
    """The weight on keeping each strip level: α of the paper's equation 3."""
    symmetry: float = Field(20, ge=0, le=1000)
    """The weight on keeping the middle of each stack level: β of equation 3."""
    enhance: float = Field(0.5, ge=0, le=1)
    """How far to pull large strips apart where they converge or diverge: γ of equation 4."""

    def shows_powers(self, beaten: bool) -> bool:
        return beaten if self.show == "auto" else self.show == "coopetition"
