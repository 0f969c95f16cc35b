"""The sentence for each pattern of a series."""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import timedelta

import numpy as np

from wakeline.compilers.text.sentences.parts import figures, opening_name, small_bases
from wakeline.compilers.text.wording import Wording, with_article
from wakeline.transforms.arrays import Integers
from wakeline.transforms.findings import Finding, Series
from wakeline.transforms.findings.changes import SHORT
from wakeline.transforms.findings.result import Result

_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


@dataclass(frozen=True)
class SeriesSentence:
    result: Result[Series]
    words: Wording

    def finding(self, bare: Finding) -> Finding:
        result, series = self.result, self.result.source
        if result.extremes and result.size:
            start = series.calendar.start(series.first + self._extremes[0])
            return replace(bare, text=self._level(), pin=start)
        if result.start is None:
            return replace(
                bare, text=self._season() if result.pattern == "season" else self._level()
            )
        say = {"shift": self._shift, "trend": self._trend, "spike": self._spike}
        text = say[str(result.pattern)]() + small_bases(result, self.words, "then")
        if result.one_user:
            user = self.words.one(series.top_noun)
            part = f"{self.words.percent(result.one_user)} of it"
            text += f" One {user} made {part if result.one_user >= 0.5 else 'most of the rise'}."
        pin = result.start
        if result.pattern == "trend":
            pin = int(result.later[len(result.later) // 2])
            pin = self._arrival if result.between_levels else pin
        finding = replace(
            bare,
            text=text,
            period=series.calendar.start(series.first + result.start),
            until=None
            if result.stop is None
            else series.calendar.start(series.first + result.stop),
            pin=series.calendar.start(series.first + pin),
        )
        remark = series.remark(finding) if series.remark else ""
        return replace(finding, text=f"{text} {remark}") if remark else finding

    @property
    def _name(self) -> str:
        return opening_name(self.result.source)

    @property
    def _rose(self) -> bool:
        return self.result.after > (self.result.before or 0)

    @property
    def _figures(self) -> list[str]:
        result = self.result
        before, after = (
            _rounded(result.before or 0, result.earlier),
            _rounded(result.after, result.later),
        )
        return figures(result.source, self.words, before, after)

    @property
    def _per(self) -> str:
        """` a week`, after a total."""
        series = self.result.source
        if series.kind not in ("count", "amount") or series.carry_over:
            return ""
        noun = series.calendar.noun
        return f" every {noun}" if noun[0].isdigit() else f" {with_article(noun)}"

    def _periods(self, count: int) -> str:
        noun = self.result.source.calendar.noun
        if noun[0].isdigit():
            return f"{self.words.number(count)} periods of {noun}"
        return f"{self.words.number(count)} {noun}{'' if count == 1 else 's'}"

    def _label(self, place: int) -> str:
        series = self.result.source
        label = self.words.period(series.calendar, series.first + int(place))
        return label if series.calendar.months or not _is_long(series) else f"the {label}"

    def _during(self, place: int) -> str:
        calendar = self.result.source.calendar
        preposition = (
            "in" if _is_long(self.result.source) else "on" if calendar.whole_days else "at"
        )
        return f"{preposition} {self._label(place)}"

    def _lately(self, place: int) -> str:
        """As `_during`, for the last complete period."""
        calendar = self.result.source.calendar
        if not _is_long(self.result.source):
            return self._during(place)
        which = ("" if calendar.months else "from ") + self._day(place)
        return f"in the last full {calendar.noun} ({which})"

    @property
    def _for_such_periods(self) -> str:
        """Where `before` is from the same part of earlier days or weeks, which part."""
        result, series = self.result, self.result.source
        if result.cycle not in ("day", "week"):
            return ""
        if not series.calendar.whole_days:
            return f" for that time of {'day' if result.cycle == 'day' else 'the week'}"
        if len(result.later) > 1:
            return " for those days of the week"
        day = series.calendar.start(series.first + int(result.later[0])).weekday()
        return f" on {self._weekday(day)}"

    def _span(self, start: int, stop: int) -> str:
        series = self.result.source
        if series.calendar.months:
            return f"from {self._label(start)} to {self._label(stop - 1)}"
        first, last = (series.calendar.start_time(series.first + at) for at in (start, stop))
        if series.calendar.whole_days:
            year = first.year != (last := last - timedelta(1)).year
            opening = self.words.date(first, "yMMMd" if year else "MMMd")
            return f"from {opening} to {self.words.date(last)}"
        return f"from {self._label(start)} to {self._label(stop)}"

    def _shift(self) -> str:
        result, (before, after) = self.result, self._figures
        assert result.start is not None
        verb, when = "rose" if self._rose else "fell", self._during(result.start)
        if result.is_blurred:
            when = f"around {self._label(result.start)}"
        earlier = " a year earlier" if result.cycle == "year" else self._for_such_periods
        change = f"{self._name} {verb} from {before}{self._per}{earlier} to {after}"
        if result.stop is not None:
            length, span = (
                self._periods(result.stop - result.start),
                self._span(result.start, result.stop),
            )
            return f"{change} for {length}, {span}."
        if result.after == 0 and result.is_current and self._per:
            return f"{self._name} stopped {when}, after about {before}{self._per}."
        stays = result.is_current and len(result.later) >= 4
        return f"{change} {when}{', and stayed there' * stays}."

    def _trend(self) -> str:
        result, (before, after) = self.result, self._figures
        assert result.start is not None
        opening = f"{self._name} {'rose' if self._rose else 'fell'} from"
        if back := result.then:
            end = SeriesSentence(back, self.words)
            turn = f"{opening} about {before}{self._per} to {after} {self._around(result.later)}"
            last = f"by {self._day(back.later[-1] if back.stop is None else back.stop - 1)}"
            return f"{turn}, then {'fell' if self._rose else 'rose'} to {end._figures[1]} {last}."
        if result.between_levels:
            first, last = self._day(result.start), self._day(self._arrival)
            return f"{opening} about {before}{self._per} to {after} between {first} and {last}."
        first, last = self._around(result.earlier), self._around(result.later)
        if len(result.earlier) == 1:
            return f"{opening} {before} {first} to {after} {last}."
        per = "" if first == self._during(result.earlier[len(result.earlier) // 2]) else self._per
        return f"{opening} about {before}{per} {first} to {after} {last}."

    @property
    def _arrival(self) -> int:
        """The first period in which a trend has about reached its later level."""
        result, before = self.result, self.result.before or 0
        if result.stop is None:
            return int(result.later[-1])
        values = np.asarray(result.source.values, float)[result.later]
        return int(result.later[((values - before) / (result.after - before) > 0.9).argmax()])

    def _day(self, place: int) -> str:
        """A period's label, without "the week of"."""
        calendar, index = self.result.source.calendar, self.result.source.first + int(place)
        if calendar.months or not calendar.whole_days:
            return self._label(place)
        return self.words.date(calendar.start(index))

    def _around(self, places: Integers) -> str:
        """When a mean of these periods is from, no finer than a trend calls for."""
        result, series = self.result, self.result.source
        middle = int(places[len(places) // 2])
        first, last = (series.calendar.start_time(series.first + at) for at in places[[0, -1]])
        if last - first >= timedelta(270):
            years = dict.fromkeys(self.words.date(day, "y") for day in (first, last))
            return f"in {'–'.join(years)}"
        length = int(result.later[-1] - result.earlier[0]) * series.calendar.duration
        if len(places) == 1 or series.calendar.months or length < timedelta(120):
            return self._during(middle)
        return f"in {self.words.date(series.calendar.start(series.first + middle), 'yMMM')}"

    def _spike(self) -> str:
        result, (before, after) = self.result, self._figures
        assert result.start is not None and result.stop is not None
        is_single = result.stop - result.start == 1
        when = self._during(result.start) if is_single else self._span(result.start, result.stop)
        if result.is_current and is_single:
            when = self._lately(result.start)
        usual = f"the usual {before}{self._for_such_periods}"
        if result.cycle == "year":
            usual = f"the {before} of a year earlier"
        ratio = result.after / result.before if result.before and result.before > 0 else 0
        against = f"{self.words.number(ratio)} times" if ratio >= 2.95 else "against"
        verb = "jumped" if self._rose else "dropped"
        level = after if is_single else after + self._per
        return f"{self._name} {verb} to {level} {when}, {against} {usual}."

    def _season(self) -> str:
        result, (low, high) = self.result, self._figures
        kind = {"day": "daily rhythm", "week": "weekly rhythm", "year": "yearly season"}
        opening = f"There is a {kind[str(result.cycle)]} in {result.source.name}"
        peak = self._phase(result.later[len(result.later) // 2])
        if not len(result.earlier):
            what = "a peak" if self._rose else "a dip"
            return f"{opening}: {what} {peak} ({high}{self._per}, against the usual {low})."
        trough = self._phase(result.earlier[len(result.earlier) // 2])
        return f"{opening}: highest {peak} ({high}{self._per}) and lowest {trough} ({low})."

    def _phase(self, place: int) -> str:
        series, cycle = self.result.source, self.result.cycle
        start = series.calendar.start_time(series.first + int(place))
        if cycle == "week":
            hour = "" if series.calendar.whole_days else f" from {self.words.date(start, 'Hm')}"
            return f"on {self._weekday(start.weekday())}{hour}"
        if cycle == "day":
            return f"at {self.words.date(start, 'Hm')}"
        if series.calendar.months == 3:
            return f"in Q{(start.month + 2) // 3}"
        return f"in {self.words.date(start + series.calendar.duration / 2, 'MMM')}"

    def _weekday(self, day: int) -> str:
        return (
            self.words.d3_time["days"][(day + 1) % 7] if self.words.locale else f"{_WEEKDAYS[day]}s"
        )

    @property
    def _extremes(self) -> tuple[int, int]:
        """The highest and the lowest period, or the other way round if the low stands out more
        or is a sudden last one."""
        assert self.result.extremes
        (low, high), values = self.result.extremes, np.asarray(self.result.source.values, float)
        usual = np.median(values[self.result.later])
        last = self.result.later[-1]
        stands_out = high != last and usual - values[low] > 1.5 * (values[high] - usual)
        stands_out |= low == last and self._stands_alone(low)
        return (low, high) if stands_out else (high, low)

    def _level(self) -> str:
        result = self.result
        (level,), count = (
            figures(result.source, self.words, _rounded(result.after, result.later)),
            len(result.later),
        )
        if result.pattern == "steady":
            between = f" from {result.cycle} to {result.cycle}" if result.cycle else ""
            return f"{self._name} held steady{between}, at about {level}{self._per}."
        if result.cycle:
            before, after = self._figures
            return (
                f"{self._name} averaged {before}{self._per} in the first 12 months, and {after} in "
                "the last 12."
            )
        if count == 1:
            return f"{self._name} came to {level} {self._during(result.later[0])}."
        said = f"{self._name} averaged {level}{self._per}"
        if result.extremes:
            said = self._range(level + self._per)
        if count < SHORT and not result.size:
            return f"{said}; with only {self._periods(count)}, it is too early to tell a trend."
        return f"{said}." if result.extremes else f"{said}, with no change beyond the usual swings."

    def _range(self, average: str) -> str:
        """The high and the low of a series that passed no test, so neither a rise nor a fall."""
        result, places = self.result, self._extremes
        values = np.asarray(result.source.values, float)[list(places)]
        one, other = figures(result.source, self.words, *values)
        first, second = map(self._during, places)
        ends = ("high", "low") if values[0] > values[1] else ("low", "high")
        rest = f"a {ends[1]} of {other} {second}"
        if not result.size:
            return f"{self._name} averaged {average}, with a {ends[0]} of {one} {first} and {rest}"
        is_last = places[0] == result.later[-1]
        if not self._stands_alone(places[0]):
            both = zip(places, ends, (f"{one} {first}", f"{other} {second}"), strict=True)
            # Periods before the first that is judged may be lower still.
            (_, earlier), (at, later) = sorted(
                (at, level if at == result.later[0] else f"a {end} of {level}")
                for at, end, level in both
            )
            final = np.asarray(result.source.values, float)[result.later[-1]]
            ended = f", and ended at {figures(result.source, self.words, final)[0]}"
            return (
                f"{self._name} went from {earlier} to {later}{ended * bool(at != result.later[-1])}"
            )
        verb, when = "peaked at" if ends[0] == "high" else "sank to", first
        if is_last:
            when = self._lately(places[0])
        return f"{self._name} {verb} {one} {when}, against an average of {average} and {rest}"

    def _stands_alone(self, place: int) -> bool:
        """Whether the periods beside it are nearer to the median than to it."""
        places = self.result.later
        values = np.asarray(self.result.source.values, float)
        beside = values[places[np.abs(places - place) == 1]]
        return bool((abs(beside - np.median(values[places])) < abs(beside - values[place])).all())


def _rounded(value: float, places: Integers) -> float:
    """A large mean of several periods has no use for more than three figures."""
    return float(f"{value:.3g}") if len(places) > 1 and abs(value) >= 1000 else value


def _is_long(series: Series) -> bool:
    return series.calendar.duration > timedelta(1)
