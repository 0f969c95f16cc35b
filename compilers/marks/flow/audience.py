"""The users that a flow chart shows, what is known about each, and exact selections of them."""

from __future__ import annotations

import datetime
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from wakeline.compilers.marks.flow.options import FlowOptions, Pick, View
from wakeline.grammar.errors import WakelineError, suggest, within
from wakeline.sources.sql import ROW, Sql, col, sql
from wakeline.transforms.arrays import Flags, Floats
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.loyalty.history import OUTSIDE, History
from wakeline.transforms.loyalty.step import Loyalty
from wakeline.transforms.sessionize import Sessions
from wakeline.transforms.words import count_words

MAX_WORDS = 60


@dataclass(frozen=True)
class Spot:
    """A pick as numbers. A layer cell has no `target`."""

    view: int
    t: int
    source: int
    target: int | None


@dataclass(frozen=True)
class Audience:
    """Masks and arrays over users follow the numbering of `loyalty.users`."""

    options: FlowOptions
    data: Dataset
    loyalty: Loyalty

    @cached_property
    def shown(self) -> list[int]:
        """The providers' numbers, one for each view."""
        known = self.loyalty.providers
        for index, name in enumerate(self.options.providers):
            if name not in known:
                message = f"no provider '{name}' in the data. {suggest(name, known)}"
                raise WakelineError(message, at=("providers", index))
        return list(dict.fromkeys(map(known.index, self.options.providers))) or [0]

    @property
    def providers(self) -> list[str]:
        return [self.loyalty.providers[number] for number in self.shown]

    @cached_property
    def scales(self) -> list[History]:
        """Every provider within the window, at each scale."""
        return [self._windowed(history) for history in self.loyalty.histories]

    @cached_property
    def opening(self) -> int:
        """The scale that the chart opens with, and that `select` refers to."""
        periods = [history.calendar.period for history in self.scales]
        if self.options.scale and self.options.scale not in periods:
            message = f"`loyalty-bin` has no {self.options.scale} scale. Add it to its `scales`."
            raise WakelineError(message, at=("scale",))
        return periods.index(self.options.scale or periods[0])

    @cached_property
    def histories(self) -> list[list[History]]:
        """By scale and view."""
        return [[scale.of(number) for number in self.shown] for scale in self.scales]

    @cached_property
    def everyone(self) -> Flags:
        mask = np.zeros(len(self.loyalty.users), bool)
        for history in (view for views in self.histories for view in views):
            mask[history.user] = True
        if not mask.any():
            message = f"nobody used {' or '.join(self.providers)} in this time. Widen it."
            raise WakelineError(message, at=("window",))
        return mask

    def wants(self, view: View) -> bool:
        return self.options.views is None or view in self.options.views

    @cached_property
    def mean_uses(self) -> Floats:
        """Each user's mean count over the periods and shown providers they were active in."""
        views, size = self.histories[self.opening], len(self.everyone)
        uses = sum(np.bincount(view.user, view.uses, size) for view in views)
        active = sum(np.bincount(view.user, minlength=size) for view in views)
        return np.asarray(uses / np.maximum(active, 1), float)

    @cached_property
    def satisfaction(self) -> Floats:
        """Each user's mean score at the shown providers; NaN where there is none."""
        query = sql(
            """select "user", avg(score) as score from $scores
               where provider in ($shown) and $dated group by 1""",
            scores=self.loyalty.scores,
            shown=self.shown,
            dated=self._dated(col("time")),
        )
        rows = self.data.engine.frame(query)
        scores = rows.set_index("user")["score"].reindex(self.loyalty.users)
        return scores.to_numpy(float, na_value=np.nan).round(9)  # sums vary with thread order

    @cached_property
    def triggers(self) -> pd.DataFrame:
        """`user`, `source`, `target` (all numbers), `word` and `count`.

        The words of the events just before a switch from or to a shown provider.
        """
        data, sessions = self.data, self.data.fact(Sessions)
        if not (sessions and "text" in data.roles and self.wants("words")):
            return pd.DataFrame(columns=["user", "source", "target", "word", "count"])
        query = sql(
            """select r."user", r.source, r.provider as target, $text as said
               from $runs r join $events e on r."trigger" = e.$row
               where (r.source in ($shown) or r.provider in ($shown)) and $dated""",
            text=col(data.roles["text"], "e"),
            runs=sessions.runs,
            events=data.events,
            row=ROW,
            shown=[sessions.providers.names.index(name) for name in self.providers],
            dated=self._dated(col("time", "r")),
        )
        by, stop = ("user", "source", "target"), self.options.stop_words
        words = count_words(
            data.engine.store("triggers", query), "said", by, most=MAX_WORDS, stop_words=stop
        )
        rows = data.engine.frame(sql("select * from $words", words=words))
        rows["user"] = self.loyalty.users.get_indexer(pd.Index(rows["user"]))
        numbers = pd.Index(self.loyalty.providers).get_indexer(pd.Index(sessions.providers.names))
        for end in ("source", "target"):
            rows[end] = numbers[rows[end].to_numpy(int)]
        known = (rows[["user", "source", "target"]] >= 0).all(axis=1)
        return rows[known & self.everyone[rows["user"]]]

    @cached_property
    def spots(self) -> list[Spot]:
        spots = []
        for index, pick in enumerate(self.options.select.picks if self.options.select else ()):
            with within("select", "picks", index):
                spots.append(self._spot(pick))
        return list(dict.fromkeys(spots))

    @cached_property
    def picked(self) -> Flags:
        """The users of the spec's picks; everyone where there are none."""
        if not (self.options.select and self.spots):
            return self.everyone
        masks = np.stack([self._members(spot) for spot in self.spots])
        return np.asarray(masks.any(0) if self.options.select.combine == "union" else masks.all(0))

    @cached_property
    def selected(self) -> Flags:
        """The picked users, narrowed by the spec's ranges."""
        mask, select = self.picked.copy(), self.options.select
        if select and select.loyalty:
            mask &= (self.mean_uses >= select.loyalty[0]) & (self.mean_uses <= select.loyalty[1])
        if select and select.satisfaction:
            low, high = select.satisfaction
            mask &= (self.satisfaction >= low) & (self.satisfaction <= high)
        return mask

    def _members(self, spot: Spot) -> Flags:
        history = self.histories[self.opening][spot.view]
        if spot.source == OUTSIDE:
            hit = (history.period == spot.t + 1) & (history.level == spot.target) & history.arrives
        else:
            hit = (history.period == spot.t) & (history.level == spot.source)
            hit &= spot.target is None or history.following == spot.target
        mask = np.zeros(len(self.everyone), bool)
        mask[history.user[hit]] = True
        return mask

    def _spot(self, pick: Pick) -> Spot:
        name, scale = pick.provider or self.providers[0], self.scales[self.opening]
        if name not in self.providers:
            message = f"'{name}' is not among `providers`. {suggest(name, self.providers)}"
            raise WakelineError(message, at=("provider",))
        for key in ("level", "source", "target"):
            if (getattr(pick, key) or 0) >= len(scale.bins):
                message = f"the levels are numbered from 0 to {len(scale.bins) - 1}."
                raise WakelineError(message, at=(key,))
        t = scale.calendar.index_of(pick.period) - scale.span.start
        last = len(scale.span) - (1 if pick.level is not None else 2)
        if not 0 <= t <= last:
            first, end = (scale.calendar.label(scale.span.start + n) for n in (0, max(last, 0)))
            raise WakelineError(f"choose a period from {first} to {end}.", at=("period",))
        source = pick.level if pick.source is None else pick.source
        assert source is not None
        spot = Spot(self.providers.index(name), t, source, pick.target)
        if not self._members(spot).any():
            raise WakelineError("this pick holds no users. See the tables `layers` and `branches`.")
        return spot

    def _windowed(self, history: History) -> History:
        if not self.options.window:
            return history
        span, calendar = history.span, history.calendar
        first, last = (calendar.index_of(day) - span.start for day in self.options.window)
        if last < 0 or first >= len(span):
            ends = f"{calendar.label(span[0])} to {calendar.label(span[-1])}"
            raise WakelineError(f"the data runs from {ends}. Move the window.", at=("window",))
        return history.between(max(first, 0), min(last, len(span) - 1))

    def _dated(self, time: Sql) -> Sql:
        """The time is in one of the periods that are shown."""
        if not self.options.window:
            return sql("true")
        scale = self.scales[self.opening]
        start, end = (
            datetime.datetime.combine(scale.calendar.start(index), datetime.time())
            for index in (scale.span.start, scale.span.stop)
        )
        return sql("$time >= $start and $time < $end", time=time, start=start, end=end)
