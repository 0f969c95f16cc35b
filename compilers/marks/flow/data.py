"""What a flow chart shows: the providers, periods and users that its options choose."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from wakeline.compilers.mark import index_of
from wakeline.compilers.marks.flow.options import MAX_VIEWS, FlowOptions, Pick
from wakeline.compilers.scene.canvas import Domains
from wakeline.grammar.errors import KeyPath, WakelineError, suggest, within
from wakeline.sources.engines.base import Table
from wakeline.transforms.arrays import Flags, Floats
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.loyalty.history import History
from wakeline.transforms.loyalty.population import Population
from wakeline.transforms.loyalty.rates import shown_rate
from wakeline.transforms.loyalty.stored import Loyalty, Measured, read_loyalty
from wakeline.transforms.window import Window

_MIN_RATES = 3  # periods with a return rate, for a strip of them
_ALL_SHOWN = 3  # this many providers are all drawn; of more, only the largest


class Click(NamedTuple):
    """A pick as numbers. A layer cell has no `target`."""

    view: int
    t: int
    source: int
    target: int | None


@dataclass(frozen=True)
class FlowData:
    """Masks and arrays over users follow the numbering of the histories."""

    options: FlowOptions
    data: Dataset
    shared_time: tuple[datetime, datetime] | None = None
    """What to cover besides the data's own time, for charts that share an axis."""

    @property
    def loyalty(self) -> Loyalty:
        return self.data.tables["_history"].read(read_loyalty)

    @property
    def about(self) -> Measured:
        return self.loyalty.about

    @cached_property
    def providers(self) -> list[str]:
        """One for each view."""
        known, options = self.about.providers, self.options
        chosen = options.select.provider if options.select else None
        named: dict[KeyPath, str] = {("providers", n): p for n, p in enumerate(options.providers)}
        for at, name in (named | ({("select",): chosen} if chosen else {})).items():
            if not options.is_settled:
                index_of(name, known, "provider", at)
        if options.is_settled:  # a facet shows those that it has
            own = [name for name in options.providers if name in known]
            return own or ([*known[:1]] if options.default_providers else [*options.providers[:1]])
        default = known if len(known) <= _ALL_SHOWN else [chosen or known[0]]
        names = list(
            dict.fromkeys([*(options.providers or default), *[chosen or ""] * bool(chosen)])
        )
        if len(names) > MAX_VIEWS:
            message = f"'{chosen}' is not among `providers`. Put it in place of one of them."
            raise WakelineError(message, at=("select",))
        return names

    @cached_property
    def shown(self) -> list[int]:
        """The providers' numbers. One that a facet lacks has a number with no records."""
        known = self.about.providers
        return [known.index(name) if name in known else len(known) for name in self.providers]

    @cached_property
    def scales(self) -> list[History]:
        """Every provider within the window, at each scale."""
        return [history.over(self._span(history)) for history in self.loyalty.histories]

    @cached_property
    def opening(self) -> int:
        """The scale that the chart opens with, and that `select` and the findings refer to."""
        periods = [history.calendar.noun for history in self.loyalty.histories]
        if self.options.scale and self.options.scale not in periods:
            message = f"`loyalty-bin` has no {self.options.scale} scale. Add it to its `scales`."
            raise WakelineError(message, at=("scale",))
        return periods.index(self.options.scale or periods[0])

    @property
    def scale(self) -> History:
        return self.scales[self.opening]

    @property
    def dates(self) -> Window | None:
        """The window, widened to whole periods."""
        return Window(*_time(self.scale)) if self.options.window else None

    @cached_property
    def histories(self) -> list[list[History]]:
        """By scale and view."""
        return [[scale.of(number) for number in self.shown] for scale in self.scales]

    @property
    def views(self) -> list[History]:
        return self.histories[self.opening]

    @cached_property
    def population(self) -> Population:
        population = Population(self.views, self.about.users)
        if not population.everyone.any() and not self.options.is_settled:
            message = f"nobody used {' or '.join(self.providers)} in this time. Widen it."
            raise WakelineError(message, at=("window",))
        return population

    @cached_property
    def head_counts(self) -> list[int]:
        """Of each view, and then of all providers."""
        population = self.population
        return [population.count(population.among(one)) for one in (*self.views, self.scale)]

    def subject(self, view: int) -> str | None:
        """What the findings on a view are about."""
        return self.providers[view] if self.about.named else None

    def layer_name(self, kind: str, scale: int, view: int) -> str:
        return f"{kind}_{view}" + f"_{scale}" * (scale != self.opening)

    @cached_property
    def shows_rate(self) -> bool:
        known = max(np.isfinite(shown_rate(view)[0]).sum() for view in self.views)
        return self.options.wants("rate") and bool(known >= _MIN_RATES)

    def domains(self) -> Domains:
        extents = {}
        for scale, views in enumerate(self.histories):
            period = views[0].calendar.noun
            tallest = max(int(view.layer_sizes.sum(axis=1).max()) for view in views)
            moved = self.exchanges[self.exchanges["scale"] == scale]
            bars = moved.groupby(["view", "t", "way"])["users"].sum().to_numpy()
            extents[f"users a {period}"] = (0.0, max(tallest, 1.0))
            extents[f"switches a {period}"] = (0.0, float(bars.max(initial=1)))
            rates = np.concatenate([shown_rate(view)[0] for view in views])
            rates = rates[np.isfinite(rates)]
            extents[f"return rate a {period}"] = (rates.min(initial=1), rates.max(initial=0))
        coloured = list(dict.fromkeys([*self.providers, *self.about.providers]))
        whole = _time(self.loyalty.histories[self.opening])
        return Domains(whole, self.providers, coloured if self.about.named else (), extents)

    @cached_property
    def exchanges(self) -> pd.DataFrame:
        """The rows of `exchanges`, by `scale`, `view` and `t`."""
        if table := self.data.tables.get("_exchanges"):
            return self._steps(table.read(Table.frame))
        return pd.DataFrame(
            columns=["scale", "view", "t", "way", "other", "users", "of"], dtype=int
        )

    @cached_property
    def said(self) -> pd.DataFrame | None:
        """The rows of `switch_words`, where the chart has words."""
        if not (table := self.data.tables.get("_words")):
            return None
        rows = table.read(Table.frame)
        return rows[self.population.everyone[rows["user"]]]

    @cached_property
    def satisfaction(self) -> Floats:
        """Each user's mean score at the shown providers; NaN where there is none."""
        rows = self.data.tables["_satisfaction"].read(Table.frame)
        scores = np.full(self.about.users, np.nan)
        scores[rows["user"]] = rows["score"]
        return scores

    @cached_property
    def clicks(self) -> list[Click]:
        clicks = list[Click]()
        for index, pick in enumerate(self.options.select.picks if self.options.select else ()):
            with within("select", "picks", index):
                clicks += self._clicks(pick)
        return list(dict.fromkeys(clicks))

    @property
    def picked_view(self) -> int | None:
        """The view whose users the spec picks as a whole."""
        select = self.options.select
        return (
            self.providers.index(select.provider)
            if select and select.provider in self.providers
            else None
        )

    @cached_property
    def picked(self) -> Flags:
        """The users of the spec's picks; everyone where there are none."""
        select, masks = (
            self.options.select,
            [self.population.members(*click) for click in self.clicks],
        )
        if self.picked_view is not None:
            masks.append(self.population.among(self.views[self.picked_view]))
        if not (select and masks):
            return self.population.everyone
        return np.asarray(np.any(masks, 0) if select.combine == "union" else np.all(masks, 0))

    @cached_property
    def selected(self) -> Flags:
        """The picked users, narrowed by the spec's ranges."""
        mask, select = self.picked.copy(), self.options.select
        if select and select.loyalty:
            uses, (low, high) = self.population.mean_uses, select.loyalty
            mask &= (uses >= low) & (uses <= high)
        if select and select.satisfaction:
            low, high = select.satisfaction
            mask &= (self.satisfaction >= low) & (self.satisfaction <= high)
        return mask & bool(self.population.count(mask))

    def _clicks(self, pick: Pick) -> Iterator[Click]:
        name, scale = pick.provider or self.providers[0], self.scale
        if name not in self.providers and self.options.is_settled:
            return
        if name not in self.providers:
            message = f"'{name}' is not among `providers`. {suggest(name, self.providers)}"
            raise WakelineError(message, at=("provider",))
        for key in ("level", "source", "target"):
            if (getattr(pick, key) or 0) >= len(scale.bins):
                message = f"the levels are numbered from 0 to {len(scale.bins) - 1}."
                raise WakelineError(message, at=(key,))
        t = scale.calendar.index_of(pick.period) - scale.span.start
        last = len(scale.span) - (1 if pick.level is not None else 2)
        ends = pick.ends(len(scale.bins)) if 0 <= t <= last else []
        clicks = (Click(self.providers.index(name), t, *end) for end in ends)
        found = [
            click for click in clicks if self.population.count(self.population.members(*click))
        ]
        if not (found or self.options.is_settled):
            first, end = (scale.calendar.label(scale.span.start + n) for n in (0, max(last, 0)))
            if not ends:
                raise WakelineError(f"choose a period from {first} to {end}.", at=("period",))
            few = "no" if self.population.traceable else "too few"
            advice = "See the tables `layers` and `branches`."
            raise WakelineError(f"this pick holds {few} users. {advice}")
        yield from found

    def _span(self, history: History) -> range:
        span, calendar, window = history.span, history.calendar, self.options.window
        if self.shared_time and self.shared_time != _time(self.loyalty.histories[self.opening]):
            span = Window(*self.shared_time).periods(calendar, range(-(10**9), 10**9))
        try:
            return window.periods(calendar, span) if window else span
        except WakelineError:
            if history is self.loyalty.histories[self.opening] and not self.options.is_settled:
                raise
            assert window
            return window.periods(calendar, range(-(10**9), 10**9))

    def _steps(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Those between two periods that are shown, with `t` counted from the first."""
        spans = np.array([(scale.span.start, len(scale.span)) for scale in self.scales])
        start, count = spans[rows["scale"]].T
        t = rows["step"] - start
        return rows.assign(t=t)[(t >= 0) & (t < count - 1)].drop(columns="step")


def _time(history: History) -> tuple[datetime, datetime]:
    start = history.calendar.start_time
    return start(history.span.start), start(history.span.stop)
