"""Who stays, who leaves and when it changed, in sentences. Incomplete periods are left out."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from wakeline.compilers.marks.flow.data.users import Users
from wakeline.compilers.marks.flow.text.names import Names
from wakeline.compilers.text.metrics import abridge
from wakeline.compilers.text.wording import Wording, capital, joined
from wakeline.transforms.findings import Finding
from wakeline.transforms.loyalty.history import OUTSIDE
from wakeline.transforms.loyalty.protection import exchange_is_shared, money_is_shared
from wakeline.transforms.loyalty.trends import exchanges, lopsided, returning, trend
from wakeline.transforms.loyalty.usual import ANY, HIGHER, LOWER

_FEW = 10  # users of a level, under which its share says nothing


def findings(users: Users, words: Wording) -> list[Finding]:
    """The first three answer the question between them; the rest give each provider's detail."""
    said = _Sentences(users, words, Names(users.scale, users.about, words))
    views = range(len(users.views))
    unusual = list(said.unusual())
    trends = [found for view in views for found in said.cohort(view) or said.trend(view)]
    by_level = [found for view in views for found in said.returns(view)]
    overall = list(said.compared()) or by_level[:1]
    exchange, money = list(said.exchange()), [f for view in views for f in said.money(view)]
    rivalry = exchange if len(views) > 1 else []
    changed = [found for found in trends[:1] if found.period]
    first = [*unusual[:1], *overall, *money[:1], *rivalry, *changed, *unusual[1:2]]
    if said.cohort(0) and not unusual:
        first = [*changed, *first]
    first[1:1] = said.unfinished()
    rest = [*trends[:1], *exchange, *unusual, *trends, *by_level, *money, *said.caveats()]
    return list(dict.fromkeys([*first, *rest]))


@dataclass(frozen=True)
class _Sentences:
    users: Users
    words: Wording
    names: Names

    def returns(self, view: int) -> Iterator[Finding]:
        back, could = returning(self.users.views[view], pooled=True)
        if not could.sum():
            return
        share, percent = back.sum() / could.sum(), self.words.percent
        text = f"{capital(percent(share))} of {self._whose(view)} {self._stay}"
        back, could = returning(self.users.views[view])
        if len(levels := np.flatnonzero(could >= _FEW)) > 1:
            low, high = (
                f"{percent(back[n] / could[n])} of those {self.names.having(n, n)}"
                for n in levels[[0, -1]]
            )
            text += f": {low}, and {high}"
        yield Finding("summary", f"{text}.", self._subject(view), value=float(share))

    def compared(self) -> Iterator[Finding]:
        sums = [np.sum(returning(history, pooled=True), axis=1) for history in self.users.views]
        shares = [(view, back / could) for view, (back, could) in enumerate(sums) if could]
        if len(shares) > 1:
            back, could = np.sum(sums, axis=0)
            each = joined(f"{self.words.percent(s)} at {self._name(view)}" for view, s in shares)
            overall = capital(self.words.percent(back / could))
            text = f"{overall} of {self.words.many('user')} {self._stay}: {each}."
            yield Finding("summary", text, value=float(back / could))

    def trend(self, view: int) -> list[Finding]:
        history, names, number = self.users.views[view], self.names, self.words.number
        sizes = history.exact.layer_sizes.sum(axis=1)
        whole = np.flatnonzero(history.complete & (sizes >= history.least))
        sizes = sizes[whole]
        if len(whole) < 2 or not sizes.any():
            return []
        way, who, at = trend(sizes), f"The number of {self._whose(view)}", None
        ends = (sizes.argmin(), sizes.argmax()) if way == "varied" else (0, -1)
        start, end = (f"{number(sizes[n])} {names.during(whole[n])}" for n in ends)
        if way == "steady":
            level = float(f"{sizes.mean():.{3 if sizes.mean() >= 1000 else 2}g}")
            text = f"{who} held steady, at about {number(level)} a {history.calendar.period}."
        elif way == "varied":
            text = f"{who} has no steady trend: the most was {end}, and the fewest {start}."
        elif way in ("peaked", "dipped"):
            turn = sizes.argmax() if way == "peaked" else sizes.argmin()
            up, down = ("rose", "fell")[:: 1 if way == "peaked" else -1]
            middle, at = (
                f"{number(sizes[turn])} {names.during(whole[turn])}",
                self._start(whole[turn]),
            )
            text = f"{who} {up} from {start} to {middle}, then {down} to {end}."
        else:
            text, at = f"{who} {way} from {start} to {end}.", self._start(whole[-1])
        return [Finding("summary", text, self._subject(view), at, float(sizes[-1] - sizes[0]))]

    def cohort(self, view: int) -> list[Finding]:
        """Where everyone came early and ever fewer are left, that is the trend."""
        history, names, words = self.users.views[view].exact, self.names, self.words
        new, whole = history.newcomers.sum(axis=1), np.flatnonzero(history.complete)
        if len(whole) < 3 or new.sum() < _FEW or history.cohort.min() < 0:
            return []
        closed, sizes = int(np.flatnonzero(new)[-1]), history.layer_sizes.sum(axis=1)
        left = sizes[whole[-1]]
        if min(left, new[closed]) < self.users.least:
            return []
        if closed >= whole[-1] / 3 or left > 0.75 * sizes[: closed + 1].max():
            return []
        came = f"by {names.when(closed)}" if closed else names.during(0)
        text = (
            f"All {words.number(new.sum())} {self._whose(view, 'of ')} first came {came}, and "
            f"nobody is new after that. {capital(names.during(whole[-1]))}, "
            f"{words.percent(left / new.sum())} of them ({words.number(left)}) were still active."
        )
        at = self._start(whole[-1])
        return [Finding("summary", text, self._subject(view), at, float(left / new.sum()))]

    def money(self, view: int) -> Iterator[Finding]:
        history, money = self.users.views[view], self.names.money
        if not (history.money and history.comparable.any() and money_is_shared(history)):
            return
        gained, lost = history.exact.changes[:, history.comparable].sum(axis=1)
        came, went = gained[0].sum(), lost[:, 0].sum()
        at = f" at {self._name(view)}" * self.users.about.named
        text = (
            f"In {self.names.unit}{at}, arrivals brought {money(came)} and increases "
            f"{money(gained.sum() - came)}; leavers took {money(went)} and cuts "
            f"{money(lost.sum() - went)}."
        )
        yield Finding("summary", text, self._subject(view), value=float(gained.sum() - lost.sum()))

    def exchange(self) -> Iterator[Finding]:
        users, rows, words = self.users, self.users.exchanges, self.words
        rows = rows[rows["scale"] == users.opening]
        if users.least and len(users.about.providers) > 1:  # the bars lack their small parts
            parts = [
                exchanges(users.scale.exact, n).assign(view=v) for v, n in enumerate(users.shown)
            ]
            rows = pd.concat(parts).assign(t=lambda found: found["step"] - users.scale.span.start)
        if rows.empty:
            return
        sums = rows.groupby(["view", "other", "way"])["users"].sum().unstack(fill_value=0)
        sums = sums.reindex(columns=[-1, 1], fill_value=0)
        best = int(np.abs(sums[-1] - sums[1]).to_numpy().argmax())
        (view, other), (lost, won) = sums.index[best], sums.iloc[best]
        if users.least and not exchange_is_shared(users.scale, users.shown[view], other):
            return
        pair = [self.users.providers[view], self.users.about.providers[other]]
        own = rows[(rows["view"] == view) & (rows["other"] == other)]
        net = (own["users"] * own["way"] * np.sign(won - lost)).groupby(own["t"]).sum()
        if won > lost:
            pair, lost, won = pair[::-1], won, lost
        loser, winner = (abridge(name, 40) for name in pair)
        back = words.number(won) if won else "none"
        text = f"{loser} lost {words.counted(lost, 'user')} to {winner} and won {back}"
        at = None
        if lopsided(lost, won):
            text = f"The largest net exchange: {text} from it"
            if len(net) > 3 and net.max() >= max((lost - won) / 3, users.least):
                at = self._start(peak := int(net.idxmax()) + 1)
                text += f", with a net loss of {words.number(net.max())} {self.names.during(peak)}"
        else:
            text = f"No net exchange is beyond chance. In the largest, {text} from it"
        subject = pair[0] if pair[0] in self.users.providers else pair[1]
        yield Finding("summary", f"{text}.", subject, at, float(lost - won))

    def unusual(self) -> Iterator[Finding]:
        """One for each provider and period: the largest first, a loss counting double."""
        rows = self.users.usual
        rows = rows[(rows["scale"] == self.users.opening) & (rows["surprise"] != 0)]
        rows = rows.fillna({"usual": 0})  # too few to tell
        rows = rows.assign(
            loss=(rows["target"] == OUTSIDE) & (rows["surprise"] > 0),
            size=(rows["users"] - rows["usual"]) ** 2 / (rows["users"] + rows["usual"]),
        )
        rows = rows.iloc[np.argsort(-rows["size"] * (1 + rows["loss"]), kind="stable")]
        for row in rows.drop_duplicates(["view", "t"]).to_dict("records"):
            view, t = row["view"], row["t"]
            if row["target"] == OUTSIDE and row["surprise"] < 0:  # say how many stayed
                row |= {name: row["pool"] - row[name] for name in ("users", "usual")}
            usual = self.words.number(float(f"{row['usual']:.2g}"))
            usually = f"usually about {usual}" if row["usual"] >= 0.5 else "usually none"
            if row["usual"] < self.users.least:
                usually = f"usually under {self.words.number(self.users.least)}"
            text = f"{capital(self.names.during(t + 1))}, {self._change(row)}; {usually}."
            if row["loss"] and (history := self.users.views[view]).money:
                lost = history.exact.changes[1, t, :, 0]
                lost = lost.sum() if row["source"] == ANY else lost[row["source"] + 1]
                text += f" In {self.names.unit}, they took {self.names.money(lost)} with them."
            yield Finding("unusual", text, self._subject(view), self._start(t + 1), row["users"])

    def unfinished(self) -> Iterator[Finding]:
        """An export may give running subscriptions the end of their current term."""
        users, rows = self.users, self.users.usual
        last = users.loyalty.histories[users.opening].span[-1] - users.scale.span.start
        lost = rows[(rows["scale"] == users.opening) & (rows["target"] == OUTSIDE)]
        if users.about.all_ended and ((lost["surprise"] > 0) & (lost["t"] == last - 1)).any():
            text = "Every subscription has an end date, so the last losses may be terms not yet "
            text += "renewed."
            yield Finding("caveat", text)

    def caveats(self) -> Iterator[Finding]:
        scale, about, day = self.users.scale, self.users.about, self.words.date
        period = scale.calendar.period
        if not scale.incomplete:
            return
        silences = list(dict.fromkeys((n.cause, n.since, n.until) for n in scale.incomplete))
        causes = []
        for cause, group in groupby(silences, lambda silence: silence[0]):
            ends = [silence[1:] for silence in group]
            if cause == "start":
                causes.append(f"starts on {day(about.first)}")
            elif cause == "end" and about.lasting:
                causes.append(f"has no start after {day(ends[0][0])}")
            elif cause == "end":
                causes.append(f"ends on {day(ends[0][0] - timedelta(seconds=1))}")
            elif len(ends) == 1:
                causes.append(f"has a gap ({self.words.span(*ends[0])})")
            else:
                causes.append(f"has {self.words.number(len(ends))} gaps")
        steps = [one.step - scale.span.start for one in scale.incomplete]
        which = joined(map(self.names.when, steps))
        which = which if len(steps) <= 2 else self.words.counted(len(steps), period)
        verb, them = ("is", "it") if len(steps) == 1 else ("are", "them")
        text = (
            f"The data {joined(causes)}, so {which} {verb} incomplete. No moves into or out of "
            f"{them} are drawn or counted."
        )
        yield Finding("caveat", text, value=len(steps))

    def _change(self, row: dict[Any, Any]) -> str:
        source, target, names, words = row["source"], row["target"], self.names, self.words
        only, named = "only " * (row["surprise"] < 0), self.users.about.named
        name, several = self._name(row["view"]), len(names.history.bins) > 1
        if source == OUTSIDE:
            level = f" {names.having(target, target)}" if target != ANY and several else ""
            came = f"came to {name}" if named else "arrived"
            return f"{only}{words.counted(row['users'], 'user')} {came}{level}"
        who = f"{words.number(row['users'])} of {words.counted(row['pool'], 'user')}"
        if target == OUTSIDE:
            level = f" {names.having(source, source)}" if source != ANY and several else ""
            if only:
                return f"{who}{level} {names.stay}ed{f' at {name}' * named}"
            if self.users.about.lasting:
                return f"{who}{level} left{f' {name}' * named}"
            return f"{who}{level} did not return{f' to {name}' * named}"
        if target in (LOWER, HIGHER):
            moved = f"moved to a {'lower' if target == LOWER else 'higher'} level"
        else:
            moved = f"went from {names.levels(source, source)} to {names.levels(target, target)}"
        return f"{only}{who} {moved}{f' at {name}' * named}"

    @property
    def _stay(self) -> str:
        return f"{self.names.stay} the next {self.users.scale.calendar.period}"

    def _whose(self, view: int, lead: str = "") -> str:
        name = self._name(view)
        owner = f"{lead}{name}'{'s' * (not name.endswith('s'))} " * self.users.about.named
        return owner + self.words.many("user")

    def _name(self, view: int) -> str:
        return abridge(self.users.providers[view], 40)

    def _subject(self, view: int) -> str | None:
        return self.users.providers[view] if self.users.about.named else None

    def _start(self, t: int) -> date:
        return self.users.scale.calendar.start(self.users.scale.span.start + t)
