"""The options of the `flow` mark."""

from __future__ import annotations

import re
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainValidator, PrivateAttr, WithJsonSchema, model_validator

from wakeline.compilers.mark import MarkOptions
from wakeline.grammar.options import Day, Name, Names, OneOrMore, Options, Range
from wakeline.transforms.loyalty.history import OUTSIDE
from wakeline.transforms.periods import Period

View = Literal["flow", "rate", "switches", "density", "words"]

MAX_VIEWS = 4


def _level(value: Any) -> int:
    if value == "outside":
        return OUTSIDE
    if not re.fullmatch(r"\d{1,2}", str(value), re.ASCII):
        raise ValueError(
            f"'{value}' is not a level. Count from 0, the least loyal, or say outside."
        )
    return int(value)


Level = Annotated[
    int,
    PlainValidator(_level),
    WithJsonSchema({"anyOf": [{"type": "integer", "minimum": 0}, {"const": "outside"}]}),
]


class Pick(Options):
    """The users of one layer cell (`level`) or one branch (`source` and `target`).

    `source: outside` alone is all who arrive, and `target: outside` alone all who leave.
    """

    period: Day
    """A date in the period; for a branch, in the earlier of its two periods."""
    provider: Name | None = None
    """By default, the first that is shown."""
    level: Level | None = None
    """The layer, where 0 is the least loyal."""
    source: Level | None = None
    """The level that the branch leaves, or `outside`."""
    target: Level | None = None
    """The level that the branch enters, or `outside`."""

    @model_validator(mode="after")
    def _cell_or_branch(self) -> Self:
        given = (self.level is not None, self.source is not None, self.target is not None)
        everyone = self.level is None and {self.source, self.target} == {OUTSIDE, None}
        if not everyone and given not in ((True, False, False), (False, True, True)):
            raise ValueError("give either `level`, or both `source` and `target`.")
        if self.level == OUTSIDE or self.source == self.target == OUTSIDE:
            raise ValueError("`outside` can only be one end of a branch.")
        return self

    def ends(self, levels: int) -> list[tuple[int, int | None]]:
        """The source and target of each branch that it stands for. A cell has no target."""
        if self.level is not None:
            return [(self.level, None)]
        sources, targets = (range(levels) if n is None else [n] for n in (self.source, self.target))
        return [(source, target) for source in sources for target in targets]


class Select(Options):
    """The users to trace. A bare name is `provider`; a list, or a single pick, is `picks`."""

    short_form = "picks"

    provider: Name | None = None
    """All the users of this provider, which is then among those shown."""
    picks: Annotated[tuple[Pick, ...], OneOrMore()] = ()
    """Layer cells and branches, as a reader would click them."""
    combine: Literal["union", "intersection"] = "union"
    """Users in any of the picks, or in all of them."""
    loyalty: Range[float] | None = None
    """Only users whose mean count for each active period is in this range."""
    satisfaction: Range[float] | None = None
    """Only users whose satisfaction is in this range."""

    @classmethod
    def long_form(cls, value: Any) -> Any:
        if isinstance(value, str | int | float):
            return {"provider": value if isinstance(value, str) else str(value)}
        one_pick = isinstance(value, dict) and "period" in value
        return {"picks": value} if one_pick else super().long_form(value)

    @classmethod
    def __get_pydantic_json_schema__(cls, core: Any, handler: Any) -> Any:
        schema = super().__get_pydantic_json_schema__(core, handler)
        forms, name = handler.resolve_ref_schema(schema)["anyOf"], {"type": ["string", "number"]}
        forms += [name] * (name not in forms)
        return schema

    @property
    def narrowed(self) -> bool:
        return bool(self.loyalty or self.satisfaction)

    @model_validator(mode="after")
    def _whole_bundles_unite(self) -> Self:
        if self.combine == "intersection" and any(len(pick.ends(2)) > 1 for pick in self.picks):
            raise ValueError("an intersection needs both `source` and `target` in each branch.")
        return self


class FlowOptions(MarkOptions):
    providers: Names = Field((), max_length=MAX_VIEWS)
    """Up to four providers to compare, on one scale. By default all, if there are two or three,
    and otherwise the one with the most users."""
    views: Annotated[tuple[View, ...], OneOrMore()] | None = None
    """The views to show beside the flow. By default, all that the data can fill."""
    scale: Period | None = None
    """Which of the periods of `loyalty-bin` to open with. By default, its main one."""
    min_branch: int = Field(0, ge=0)
    """Hide branches with fewer users than this. The reader's slider starts here."""
    return_within: int = Field(1, ge=0, le=12)
    """Link leavers to their return if they missed at most this many periods; 0 for no links."""
    select: Select | None = None  # type: ignore[assignment]
    """Users to trace when the chart opens. `wakeline table SPEC selection` lists them."""
    stop_words: Names = ()
    """More words to keep out of the word cloud."""

    _settled: bool = PrivateAttr(False)
    _default_providers: bool = PrivateAttr(False)

    @property
    def is_settled(self) -> bool:
        """For one facet, which may lack a provider or a pick that the whole data has."""
        return self._settled

    @property
    def default_providers(self) -> bool:
        """For one facet: its `providers` were chosen from the whole data, not by the spec."""
        return self._default_providers

    def wants(self, view: View) -> bool:
        return self.views is None or view in self.views
