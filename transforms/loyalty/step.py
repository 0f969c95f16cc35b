"""Loyalty levels and satisfaction, after Shi et al. (LoyalTracker, section 3.2)."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import timedelta
from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
import pandas as pd
from pydantic import AfterValidator, Field, model_validator

from wakeline.grammar.errors import WakelineError, within
from wakeline.grammar.options import Duration, Name, Options, Weekday
from wakeline.sources.engine import Table
from wakeline.sources.sql import Sql, col, lit, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.loyalty.history import History, Integers
from wakeline.transforms.periods import Calendar, Period
from wakeline.transforms.sessionize import ONLY_PROVIDER, SESSION_NUMBER, Sessions
from wakeline.transforms.step import Contract, Known, Step

MAX_LEVELS = 12  # the paper's limit: readers cannot tell more colours apart
MAX_PROVIDERS = 2_000


def _rising(bins: tuple[int, ...]) -> tuple[int, ...]:
    if bins[0] < 1 or bins[-1] > 10**9 or any(a >= b for a, b in pairwise(bins)):
        raise ValueError("`bins` are lower bounds of at least 1 that rise, as in [1, 2, 3, 5].")
    return bins


Bins = Annotated[
    tuple[int, ...], Field(min_length=1, max_length=MAX_LEVELS), AfterValidator(_rising)
]


class Levels(Options):
    """The loyalty levels of one scale."""

    bins: Bins | None = None
    """The lower bound of each level. By default, up to four levels are chosen from the data."""
    names: tuple[Name, ...] = ()
    """A name for each level, least loyal first."""

    @model_validator(mode="after")
    def _names_match(self) -> Self:
        if self.names and len(self.names) != len(self.bins or ()):
            raise ValueError("give `bins`, and exactly one of `names` for each of them.")
        return self


class Scale(Levels):
    """The loyalty levels of a further scale. A bare list is `bins`."""

    short_form = "bins"


@dataclass(frozen=True)
class Loyalty:
    """Left for the flow mark."""

    measure: str
    providers: tuple[str, ...]
    """Largest first; a history's provider numbers index this."""
    users: pd.Index
    """Ids in order as text; a history's user numbers index this."""
    histories: tuple[History, ...]
    """One for each scale, the main one first."""
    scores: Table | None
    """`provider`, `user`, `time` and `score` for each event, where satisfaction is known."""


class LoyaltyBin(Levels, Step):
    """Put each user in a loyalty level for each provider and period, by how often they came."""

    period: Period = "week"
    """The calendar period."""
    week_start: Weekday = "monday"
    """The first day of a week."""
    measure: Literal["sessions", "events"] = "sessions"
    """What to count. A session counts for each provider it touches, in the period it starts in."""
    scales: dict[Period, Scale] = Field(default_factory=dict)
    """Further periods that the reader can switch to, each with its bins: `{day: [1, 2, 3]}`."""
    satisfied_after: Duration = Field("30s", validate_default=True)  # type: ignore[assignment]
    """An event is satisfying where its `dwell` is longer than this."""

    def contract(self, known: Known) -> Contract:
        if self.period in self.scales:
            message = f"'{self.period}' is the main `period`. Give its levels under `bins`."
            raise WakelineError(message, at=("scales", self.period))
        return Contract(
            roles=("user", "time"),
            optional=("provider", "satisfaction" if "satisfaction" in known.roles else "dwell"),
            tables={"sessions": "sessionize"} if self.measure == "sessions" else {},
            adds_tables=("loyalty", "layers", "branches"),
        )

    def apply(self, data: Dataset) -> Dataset:
        data = data.complete("user", "time", "provider")
        scales: dict[Period, Levels] = {self.period: self, **self.scales}
        counts = {
            period: data.engine.view("uses", self._count(data, self.measure, period))
            for period in scales
        }
        histories = []
        providers: tuple[str, ...] = ()
        for period, levels in scales.items():
            cells = data.engine.frame(sql("select * from $counts", counts=counts[period]))
            providers = providers or _rank_providers(cells["provider"])
            user, users = _number_users(cells["user"])
            with within(*(() if levels is self else ("scales", period))):
                histories.append(self._history(data, cells, user, providers, period, levels))
        main, scores = histories[0], self._scores(data)
        return data.adding(
            Loyalty(self.measure, providers, users, tuple(histories), scores),
            loyalty=self._table(data, main, counts[self.period], scores),
            layers=data.engine.load(
                "layers", main.layer_rows(providers), ("provider", "period", "level")
            ),
            branches=data.engine.load(
                "branches", main.branch_rows(providers), ("provider", "period", "source", "target")
            ),
        )

    def _count(self, data: Dataset, measure: str, period: Period) -> Sql:
        """`uses` by provider, period number (`step`) and user."""
        calendar = Calendar(period, self.week_start)
        sessions = data.fact(Sessions)
        if measure == "events" or sessions is None:
            return sql(
                """select $provider as provider, $step as step, $user as "user", count(*) as uses
                   from $events group by 1, 2, 3""",
                provider=data.role("provider", lit(ONLY_PROVIDER)),
                step=calendar.index(data.role("time")),
                user=data.role("user"),
                events=data.events,
            )
        if data.events is not sessions.events:  # a step in between changed the events
            return sql(
                """select provider, step, "user", count(*) as uses
                   from (select distinct $provider as provider, $step as step, s."user", s.$number
                         from $events e
                         join $sessions s on $user = s."user" and e.$number = s.$number) as touched
                   group by 1, 2, 3""",
                provider=col(data.roles["provider"], "e")
                if "provider" in data.roles
                else ONLY_PROVIDER,
                step=calendar.index(col("start", "s")),
                user=col(data.roles["user"], "e"),
                number=SESSION_NUMBER,
                events=data.events,
                sessions=data.tables["sessions"],
            )
        return sql(
            """select provider, step, "user", count(*) as uses
               from (select distinct "user", provider, opened, step from (
                       select "user", provider,
                              max(case when source is null then instant end) over past as opened,
                              max(case when source is null then $step end) over past as step
                       from $runs
                       window past as (partition by "user" order by instant, position
                                       rows between unbounded preceding and current row)
                     ) as dated) as touched
               group by 1, 2, 3""",
            step=calendar.index(sql('"time"')),
            runs=sessions.runs,
        )

    def _history(
        self,
        data: Dataset,
        cells: pd.DataFrame,
        user: Integers,
        providers: tuple[str, ...],
        period: Period,
        levels: Levels,
    ) -> History:
        calendar = Calendar(period, self.week_start)
        span = calendar.span(data, cells["step"].unique())
        codes, names = pd.factorize(cells["provider"])
        provider = pd.Index(providers).get_indexer(names).astype(np.int16)[codes]
        step = (cells["step"].to_numpy() - span.start).astype(np.int16)
        uses = cells["uses"].to_numpy(np.int32)
        bins = levels.bins or choose_bins(uses)
        order = np.argsort((provider.astype(np.int64) * (user.max() + 1) + user) * len(span) + step)
        if bins[0] > 1:
            order = order[uses[order] >= bins[0]]
            if not len(order):
                raise WakelineError(
                    f"nobody has {bins[0]} {self.measure} in a {period}; the most is "
                    f"{uses.max()}. Lower the first bin.",
                    at=("bins", 0),
                )
            data.report.warn(
                f"{len(uses) - len(order):,} of {len(uses):,} user-{period}s have fewer than "
                f"{bins[0]} {self.measure} and count as outside. Start `bins` at 1 to keep them"
            )
        labels = levels.names or name_bins(bins)
        return History(
            calendar, span, bins, labels, provider[order], user[order], step[order], uses[order]
        )

    def _scores(self, data: Dataset) -> Table | None:
        if "satisfaction" in data.roles:
            score = sql("cast($own as double)", own=data.role("satisfaction"))
        elif "dwell" in data.roles:  # no dwell time means no click, which is not satisfying
            score = sql(
                "cast(case when $dwell > $least then 1 else 0 end as double)",
                dwell=data.role("dwell"),
                least=self.satisfied_after / timedelta(seconds=1),
            )
        else:
            return None
        query = sql(
            """select $provider as provider, $user as "user", $time as "time", $score as score
               from $events""",
            provider=data.role("provider", lit(ONLY_PROVIDER)),
            user=data.role("user"),
            time=data.role("time"),
            score=score,
            events=data.events,
        )
        return data.engine.view("scores", query)

    def _table(self, data: Dataset, history: History, counts: Table, scores: Table | None) -> Table:
        """The `loyalty` table, as a view: a chart does not need it."""
        periods = pd.DataFrame({"step": list(history.span), "period": history.starts()})
        level = sql("-1")
        for bound in history.bins:
            level = sql("$level + case when c.uses >= $n then 1 else 0 end", level=level, n=bound)
        same = 'c.provider = {0}.provider and c.step = {0}.step and c."user" = {0}."user"'
        measures, extra, joins = "c.uses as sessions", "", ""
        if self.measure == "events":
            measures, extra = "cast(null as bigint) as sessions", ", c.uses as events"
            if data.fact(Sessions):
                measures = "coalesce(v.uses, 0) as sessions"
                joins += f" left join $visits v on {same.format('v')}"
        if scores:
            extra += ", s.satisfaction"
            joins += f""" left join (select provider, $step as step, "user",
                                            avg(score) as satisfaction
                                     from $scores group by 1, 2, 3) s on {same.format("s")}"""
        query = sql(
            f"""select c.provider, p.period, c."user", {measures}, $level as level{extra}
                from $counts c join $periods p on c.step = p.step{joins} where c.uses >= $least""",
            level=level,
            counts=counts,
            periods=data.engine.load("periods", periods),
            visits=self._count(data, "sessions", self.period),
            step=history.calendar.index(sql('"time"')),
            scores=scores,
            least=history.bins[0],
        )
        return data.engine.view("loyalty", query, ("provider", "period", "user"))


def choose_bins(uses: Integers, levels: int = 4) -> tuple[int, ...]:
    """Lower bounds that give each level about 60% of the users of the one above it.

    Counts are small integers with a long tail, so each bound is a quantile of the users who are
    left, and levels never coincide.
    """
    bins = [1]
    shares = 0.6 ** np.arange(levels)
    for level in range(levels - 1):
        rest = uses[uses >= bins[-1]]
        top = int(np.quantile(rest, shares[level] / shares[level:].sum(), method="inverted_cdf"))
        bound = top + 1 if top < rest.max() else top
        if bound <= rest.min():
            break
        bins.append(bound)
    return tuple(bins)


def name_bins(bins: tuple[int, ...]) -> tuple[str, ...]:
    closed = (str(a) if b == a + 1 else f"{a}–{b - 1}" for a, b in pairwise(bins))
    return (*closed, f"{bins[-1]}+")


def _rank_providers(column: pd.Series) -> tuple[str, ...]:
    sizes = column.value_counts()
    if len(sizes) > MAX_PROVIDERS:
        raise WakelineError(
            f"there are {len(sizes):,} providers; the limit is {MAX_PROVIDERS:,}. Bind another "
            "column, or group them with `derive`.",
            at=("fields", "provider"),
            rooted=True,
        )
    return tuple(str(name) for name, _ in sorted(sizes.items(), key=lambda s: (-s[1], s[0])))


def _number_users(column: pd.Series) -> tuple[Integers, pd.Index]:
    """Numbers in the order of the ids as text, so that the file's format changes no sample."""
    codes, ids = pd.factorize(column)
    order = np.argsort(ids.astype("str"))
    rank = np.empty(len(ids), np.int32)
    rank[order] = np.arange(len(ids))
    return rank[codes], ids[order]
