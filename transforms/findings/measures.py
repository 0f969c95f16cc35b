"""What a mark hands over to be judged: series, breakdowns and comparisons."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal

from numpy.typing import ArrayLike

from wakeline.sources.engines.base import Table
from wakeline.sources.sql import Sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.findings.finding import Finding
from wakeline.transforms.periods import Calendar
from wakeline.transforms.window import Window

Kind = Literal["count", "amount", "rate", "mean"]
"""A `count` or an `amount` is a total. A `rate` is a share of its base, from 0 to 1. A `mean` is
any other level: an average, a median, a price."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Counted:
    """How a measure is counted from rows, which is all that `drivers` needs to split it.

    Counted()                                          events
    Counted(value=amount, where=at_this_seller)        a sum; for a `mean`, the mean of the rows
    Counted(value=has_this_topic)                      for a `rate`, the share of the rows
    Counted(value=seconds, quantile=0.5)               a median
    Counted(distinct=user)                             different users
    Counted(distinct=user, value=amount)               for a `mean`, the sum for each user
    Counted(table="_entries", value=reached_step)      rows of a table with `user` and `time`
    """

    value: Sql | None = None
    """What a row adds, as a number or a condition. By default 1."""
    where: Sql | None = None
    """Which rows take part."""
    time: Sql | None = None
    """What puts a row in its period. By default the role `time`, or a table's column `time`."""
    weight: Sql | None = None
    """How many rows a row stands for. By default 1."""
    per: Sql | None = None
    """What a row adds to the base of a rate or a mean. By default 1."""
    distinct: Sql | None = None
    """Rows that have the same value of this in a period count as one."""
    quantile: float | None = None
    group: Sql | None = None
    """For a `Comparison` of groups: the name of a row's group."""
    kind: Kind | None = None
    """How the rows add up, where the measure's `kind` does not say."""
    lag: int = 0
    """A row counts so many periods after its time, as a user does in the next return rate."""
    table: str | Callable[[Dataset], Table] | None = None
    """A table to count in place of the events, or a frozen dataclass that makes one. It need not
    be one that the mark may draw. Its rows get the columns of `drivers` from their `user`'s first
    event in the period."""
    role: str | None = None
    """A role that is also a column of the `table`, and in which that event must be the same."""
    until: Sql | None = None
    """A subscription's end. The event then belongs to every period that it runs in."""


@dataclass(frozen=True, eq=False)
class Measure:
    measure: str
    """`retention`, `users`, `arrivals`, `activity`, `amount`, `volume`, `share`, `conversion`,
    or a field's name. Authors hide findings by it."""
    name: str
    """As a sentence calls it, singular or plural: `the return rate`, `Acme's new customers`."""
    _: KW_ONLY
    kind: Kind = "count"
    subject: str | None = None
    """The provider, topic or place. Those of one `measure` are weighed against each other."""
    noun: str = "user"
    """What the base counts; of a breakdown, what its parts are."""
    write: Callable[[float], str] | None = None
    """How to write a value, such as money or a duration."""
    weight: float = 1.0
    """The share of the chart's people or money that the measure, with all its subjects, stands
    for: 0.1 for arrivals that are a tenth of the users. Lower it for a side issue."""
    summarise: bool = False
    """Say something even where nothing passes: that it is steady, or that it is too early."""
    counted: Counted | Callable[[], Counted | None] | None = None
    """Gives a series or a comparison `drivers`. A function is called only if there is a change."""


@dataclass(frozen=True, eq=False)
class Series(Measure):
    """A value for each period. It may show a `shift`, `trend`, `spike`, `season` or `steady`."""

    calendar: Calendar
    first: int
    """The number of the first value's period. The others follow it without gaps."""
    values: ArrayLike
    """As they are drawn. NaN where one is unknown or withheld."""
    _: KW_ONLY
    base: ArrayLike | None = None
    """How many users or rows each rate or mean rests on."""
    complete: ArrayLike | None = None
    """False for the periods to leave out."""
    top_share: ArrayLike | None = None
    """The share of each period's count or amount that its busiest user made."""
    top_noun: str = "user"
    """Who that is, if not a user."""
    carry_over: float = 0.0
    """For a stock such as active users: the share that stays from one period to the next."""
    warm_up: Literal["falls", "rises"] | None = None
    """What it does at first merely because everyone is new when a log starts."""
    newcomers: tuple[ArrayLike, ArrayLike | None] | None = None
    """Its `values` and `base` among new users alone. Gives it tenure as a driver at no cost."""
    remark: Callable[[Finding], str] | None = None
    """A further sentence on one of its changes, or nothing."""


@dataclass(frozen=True, eq=False)
class Breakdown(Measure):
    """The parts of a count or an amount. It may show a `concentration`.

    Its `name` follows "66% of": `the money`, `flights`.
    """

    parts: Sequence[str]
    values: ArrayLike
    _: KW_ONLY
    total: float | None = None
    """Where that is not their sum: some parts are not listed, or they overlap."""
    count: int | None = None
    """How many parts there are, where some are not listed."""
    verb: str | None = None
    """Between the name and a part: `goes to`, `start or end at`."""


@dataclass(frozen=True, eq=False)
class Comparison(Measure):
    """A value for each group, or for two stretches of time. It may show a `difference`."""

    groups: Sequence[str]
    values: ArrayLike
    _: KW_ONLY
    base: ArrayLike | None = None
    """How many users or rows each rate or mean rests on. For counts that are averages, how many
    periods each is the average of."""
    errors: ArrayLike | None = None
    """Standard errors. Amounts and means are not tested without them."""
    over_time: bool = False
    """The groups are an earlier and a later time, so the value rose or fell. The noise of counts
    is then measured across all the comparisons of this `measure`."""
    windows: tuple[Window, Window] | None = None
    """Those two times, for `drivers`."""
    preposition: str = "for"
    """Before a group's name: `for`, `at`, `among`, `in`."""
