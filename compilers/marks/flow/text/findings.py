"""The measures that a flow hands over to be judged, and its own summaries and caveats."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property, partial
from itertools import groupby

import numpy as np

from wakeline.compilers.marks.flow.data import FlowData
from wakeline.compilers.marks.flow.text.names import Names
from wakeline.compilers.text.metrics import abridge
from wakeline.compilers.text.wording import Wording, capital, joined
from wakeline.transforms.findings import Finding, Measure, Series
from wakeline.transforms.loyalty import rates
from wakeline.transforms.loyalty.drivers import counted_from
from wakeline.transforms.loyalty.exchanges import largest_exchange
from wakeline.transforms.loyalty.history import History

_MANY_ONCE = 1 / 3  # the share of one-day users that is worth a sentence
_MOSTLY_ONCE = 2 / 3  # and that is the main finding
_FADED = 0.75  # of a closed cohort: with fewer left, that is the main finding


def measures(users: FlowData, words: Wording) -> list[Measure]:
    return [one for provider in _providers(users, words) for one in provider.measures()]


def findings(users: FlowData, words: Wording) -> list[Finding]:
    providers, names = _providers(users, words), Names(users.scale, users.about, words)
    own = [found for provider in providers for found in provider.summaries()]
    overall = [*_compared(providers, names)]
    summaries = [*overall, *own[:2], *_exchange(users, names), *own[2:]]
    return [*_cut_off(users.scale, names), *summaries, *_incomplete(users, names)]


def _providers(users: FlowData, words: Wording) -> list[_Provider]:
    names = Names(users.scale, users.about, words)
    return [_Provider(users, view, names) for view in range(len(users.views))]


@dataclass(frozen=True)
class _Provider:
    users: FlowData
    view: int
    names: Names

    @property
    def history(self) -> History:
        return self.users.views[self.view]

    @property
    def subject(self) -> str | None:
        return self.users.subject(self.view)

    @cached_property
    def cohort(self) -> rates.ClosedCohort | None:
        return rates.closed_cohort(self.history)

    @cached_property
    def overall(self) -> rates.Rate:
        return rates.overall_rate(self.history)

    def measures(self) -> Iterator[Measure]:
        history, names, words, about = self.history, self.names, self.names.words, self.users.about
        people, (rate, base) = words.many("user"), rates.shown_rate(history)
        active, totals = rates.active_users(history), rates.total_uses(history)
        counted = partial(counted_from, about, self.users.opening, self.subject)
        alone = len(self.users.views) == 1
        # While a closed cohort gathers, its growth and its many newcomers are no news.
        gathered = np.arange(len(active)) > (len(self.cohort.arrivals) if self.cohort else -1)
        series = partial(
            Series,
            calendar=history.calendar,
            first=history.span.start,
            subject=self.subject,
            complete=rates.under_way(history) & (gathered if self._has_faded else True),
        )
        total = partial(series, complete=rates.started(history))
        carry_over = float(np.nan_to_num(self.overall.share[0]))
        new_rate = rates.return_rate(history, history.period == history.cohort)
        yield series(
            "retention",
            self._own(names.rate, "the "),
            values=rate,
            base=base,
            kind="rate",
            warm_up="rises",
            weight=rates.leverage(history),
            summarise=alone and not self._has_faded,
            counted=counted("retention"),
            newcomers=(new_rate.share, new_rate.base),
        )
        if not self._has_faded:
            yield total(
                "users",
                f"the number of {self._own(people)}",
                values=active,
                carry_over=carry_over,
                # Where most stay, it follows from the return rate and the arrivals, which say more.
                weight=max(1 - carry_over, 0.25),
                summarise=alone,
                counted=counted("users"),
            )
        if not self.cohort:
            new = rates.new_users(history)
            yield total(
                "arrivals",
                self._own(f"new {people}"),
                values=new,
                weight=float(np.nansum(new)) / max(float(np.nansum(active)), 1),
                warm_up="falls",
                counted=counted("arrivals"),
            )
        if history.money and not self._has_faded:
            yield total(
                "amount",
                self._own(names.unit, "the total "),
                values=totals,
                kind="amount",
                write=partial(words.money, compact=True),
                carry_over=carry_over * about.lasting,
                weight=0.6,
                top_share=rates.busiest_share(history),
                counted=counted("amount"),
            )
        if about.measure != "subscription":
            yield series(
                "activity",
                self._own(names.activity),
                values=rates.activity(history),
                base=np.nan_to_num(active),
                kind="mean",
                write=partial(words.money, compact=True) if history.money else None,
                weight=0.7,
                counted=counted("activity"),
            )
        if rates.rates_by_level(history) is not None:
            top = len(history.bins) - 1
            loyal = rates.return_rate(history, history.level == top)
            yield series(
                "loyal-retention",
                f"the {names.rate} of {self._own(people)} {names.having(top, top)}",
                values=loyal.share,
                base=loyal.base,
                kind="rate",
                warm_up="rises",
                weight=float(loyal.base.sum() / max(base.sum(), 1)),
                counted=counted("loyal-retention"),
            )

    def summaries(self) -> Iterator[Finding]:
        once = [*self._once()]
        mostly = [found for found in once if (found.value or 0) >= 0.5]
        main = [*self._cohort(), *mostly, *self._rate(), *self._money()]
        yield from dict.fromkeys([*main, *self._tenure(), *once])

    @property
    def _has_faded(self) -> bool:
        return bool(self.cohort and self.cohort.remaining <= _FADED * sum(self.cohort.arrivals))

    def _rate(self) -> Iterator[Finding]:
        if np.isnan(share := float(self.overall.share[0])):
            return
        names, percent = self.names, self.names.words.percent
        text = f"{capital(percent(share))} of {self._people} {names.come_back()}"
        if (by_level := rates.rates_by_level(self.history)) is not None:
            low, high = (
                f"{percent(by_level[n])} of those {names.having(n, n)}"
                for n in np.flatnonzero(np.isfinite(by_level))[[0, -1]]
            )
            text += f": {low}, and {high}"
        elif len(self.users.views) > 1:
            return  # the comparison of providers has said it
        yield Finding("summary", f"{text}.", self.subject, value=share, measure="retention")

    def _tenure(self) -> Iterator[Finding]:
        if tenure := rates.rates_by_tenure(self.history):
            names, people = self.names, self.names.words.many("user")
            new, established = map(names.words.percent, tenure.share)
            text = (
                f"{capital(new)} of {self._own(f'new {people}')} {names.come_back()}, against "
                f"{established} of established ones."
            )
            yield Finding("summary", text, self.subject, value=tenure.share[0], measure="tenure")

    def _once(self) -> Iterator[Finding]:
        about, number = self.users.about, self.users.shown[self.view]
        if self.users.options.window or number >= len(about.one_day_users):
            return
        once, everyone = about.one_day_users[number], self.users.head_counts[self.view]
        if everyone and once >= _MANY_ONCE * everyone and len(self.history.span) > 1:
            share = once / everyone
            text = f"{self.names.words.percent(share)} of {self._people} came on one day only."
            size = share if share >= _MOSTLY_ONCE and len(self.users.views) == 1 else None
            yield Finding(
                "summary", capital(text), self.subject, value=share, measure="once", size=size
            )

    def _cohort(self) -> Iterator[Finding]:
        if not self.cohort:
            return
        names, words, (arrivals, remaining, last) = self.names, self.names.words, self.cohort
        total, came = sum(arrivals), names.during(0)
        if len(arrivals) > 1:
            came = f"between {names.when(0)} and {names.when(len(arrivals) - 1)}"
            came += f" ({joined(map(words.number, arrivals))})" * (len(arrivals) <= 4)
        text = (
            f"All {words.number(total)} {'of ' * bool(self.subject)}{self._people} first came "
            f"{came}, and nobody is new after that. {capital(names.during(last))}, "
            f"{words.percent(remaining / total)} of them ({words.number(remaining)}) were active."
        )
        size = 1 - remaining / total if self._has_faded else None
        at = _start(self.history, last)
        found = Finding("summary", text, self.subject, at, remaining / total, measure="users")
        yield replace(found, size=size, is_essential=self._has_faded)

    def _money(self) -> Iterator[Finding]:
        if not (moves := rates.money_moves(self.history)):
            return
        sums = (round(one) if max(moves) >= 1000 else one for one in moves)
        came, rose, went, fell = (self.names.words.money(one, compact=one >= 1e5) for one in sums)
        at = f" at {abridge(self.subject, 40)}" if self.subject else ""
        text = (
            f"In {self.names.unit}{at}, arrivals brought {came} and increases {rose}; leavers "
            f"took {went} and cuts {fell}."
        )
        yield Finding("summary", text, self.subject, value=sum(moves[:2]) - sum(moves[2:]))

    @property
    def _people(self) -> str:
        return self._own(self.names.words.many("user"))

    def _own(self, thing: str, article: str = "") -> str:
        """`Pro’s return rate`, or without providers `the return rate`."""
        if self.subject is None:
            return article + thing
        name = abridge(self.subject, 40)
        return f"{name}’{'s' * (not name.endswith('s'))} {thing}"


def _compared(providers: list[_Provider], names: Names) -> Iterator[Finding]:
    known, percent = [one for one in providers if one.overall.base[0]], names.words.percent
    if len(known) > 1:
        returned, base = np.sum([one.overall for one in known], axis=0).ravel()
        each = joined(
            f"{percent(one.overall.share[0])} at {abridge(str(one.subject), 40)}" for one in known
        )
        people, back = (
            names.words.many("user"),
            names.come_back(f"the same {names.words.one('provider')}"),
        )
        text = f"On average, {percent(returned / base)} of {people} {back}: {each}."
        yield Finding("summary", text, value=float(returned / base), measure="retention")


def _exchange(users: FlowData, names: Names) -> Iterator[Finding]:
    several = len(users.about.providers) > 1
    if not (several and (found := largest_exchange(users.scale, users.shown))):
        return
    words, pair = names.words, [users.about.providers[n] for n in (found.loser, found.winner)]
    loser, winner = (abridge(name, 40) for name in pair)
    back = words.number(found.won_back) if found.won_back else "none"
    moved = f"{loser} lost {words.counted(found.lost, 'user')} to {winner} and won {back} from it"
    subject, net = pair[0] if pair[0] in users.providers else pair[1], found.lost - found.won_back
    even = f"No net exchange is beyond chance. In the largest, {moved}."
    plain = Finding("summary", even, subject, value=float(net), measure="switches")
    if found.peak is not None:
        moved += f", with a net loss of {words.number(found.peak_loss)} {names.during(found.peak)}"
    yield replace(
        plain,
        kind="unusual",
        pattern="difference",
        text=f"{moved}.",
        period=None if found.peak is None else _start(users.scale, found.peak),
        p=found.p,
        size=net / max(int(users.population.everyone.sum()), 1),
        otherwise=plain,
    )


def _cut_off(scale: History, names: Names) -> Iterator[Finding]:
    if steps := [one.step for one in scale.incomplete if one.cause == "cut-off"]:
        text = (
            f"Those who seem to leave from {names.when(steps[0] - scale.span.start)} on are not "
            "counted: every subscription has an end date, so the export probably cut them off."
        )
        yield Finding("caveat", text, value=len(steps))


def _incomplete(users: FlowData, names: Names) -> Iterator[Finding]:
    scale, about, words = users.scale, users.about, names.words
    if not (incomplete := [one for one in scale.incomplete if one.cause != "cut-off"]):
        return
    silences = dict.fromkeys((one.cause, one.since, one.until) for one in incomplete)
    causes = []
    for cause, group in groupby(silences, lambda silence: silence[0]):
        spans = [silence[1:] for silence in group]
        since = spans[0][0]
        if cause == "start":
            is_first_day = about.first == since.date()  # so the date alone would explain nothing
            hour = f" at about {words.date(spans[0][1], 'Hm')}" * is_first_day
            causes.append(f"starts on {words.date(about.first)}{hour}")
        elif cause == "end" and about.lasting:
            causes.append(f"has no start after {words.date(since)}")
        elif cause == "end":
            causes.append(f"ends on {words.date(since - timedelta(seconds=1))}")
        elif len(spans) == 1:
            causes.append(f"has a gap ({words.span(*spans[0])})")
        else:
            causes.append(f"has {words.number(len(spans))} gaps")
    steps = [one.step - scale.span.start for one in incomplete]
    which = joined(map(names.when, steps))
    which = which if len(steps) <= 2 else words.counted(len(steps), scale.calendar.noun)
    verb, them = ("is", "it") if len(steps) == 1 else ("are", "them")
    text = (
        f"The data {joined(causes)}, so {which} {verb} incomplete. No moves into or out of "
        f"{them} are drawn or counted."
    )
    yield Finding("caveat", text, value=len(steps))


def _start(history: History, t: int) -> date:
    return history.calendar.start(history.span.start + t)
