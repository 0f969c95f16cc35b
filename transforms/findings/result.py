"""What the judge found in a measure, in numbers. The compilers put it into words."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Generic, TypeVar

import numpy as np

from wakeline.grammar.findings import Pattern
from wakeline.transforms.arrays import Integers
from wakeline.transforms.findings.measures import Measure
from wakeline.transforms.findings.seasons import Cycle

M = TypeVar("M", bound=Measure, covariant=True)

CHANGES = ("shift", "trend", "spike", "difference")


def _nowhere() -> Integers:
    return np.zeros(0, int)


@dataclass(frozen=True, eq=False)
class Result(Generic[M]):
    """Places count from the measure's first value: they are periods, groups or parts."""

    source: M
    pattern: Pattern | None
    """None where nothing can be claimed."""
    after: float
    later: Integers
    """The places whose mean is `after`. Of a season, its peak; of a breakdown, its top parts."""
    before: float | None = None
    earlier: Integers = field(default_factory=_nowhere)
    size: float = 0.0
    p: float | None = None
    start: int | None = None
    stop: int | None = None
    """The first place after a change that ends."""
    is_current: bool = False
    """It goes on to the last complete period."""
    cycle: Cycle | None = None
    """Of a season; or of a change whose `before` is from the same part of an earlier cycle."""
    between_levels: bool = False
    """A trend from or to a level that held: its ends are where it started and stopped."""
    then: Result[M] | None = None
    """The trend the other way that follows a trend at once."""
    is_blurred: bool = False
    """A shift so small beside the noise that its date is uncertain."""
    extremes: tuple[int, int] | None = None
    """With no pattern: the lowest and highest periods, where they are far apart."""
    one_user: float = 0.0
    """The share of a rise that the busiest user of each period made, if that is most of it."""
