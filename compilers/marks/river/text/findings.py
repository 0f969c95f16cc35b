"""The measures that the river hands to the judge, and its own summaries and caveats."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from wakeline.compilers.marks.river.data import RiverData, Series
from wakeline.compilers.marks.river.options import RiverOptions
from wakeline.compilers.marks.river.text import captions
from wakeline.compilers.marks.river.text.captions import share, steps_name
from wakeline.compilers.scales.time import as_moment
from wakeline.compilers.text.metrics import abridge
from wakeline.compilers.text.wording import Wording, capital, joined
from wakeline.sources.engines.base import Table
from wakeline.transforms import findings as judged
from wakeline.transforms.arrays import Floats
from wakeline.transforms.attention.series import counted_values
from wakeline.transforms.attention.volume import SHOWN, Volume
from wakeline.transforms.attention.words import DISTINCTIVE
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.findings import Finding, Measure

_NAME = 60  # characters
_TOTAL_WEIGHT = 0.4  # so that a topic which lifts the total comes before the total
_ONE_DAY_WEIGHT = 3  # a day that holds much of the data affects every other figure
_CLEAR_LEAD = 1.25  # times the next topic, for the largest to be among the first findings
_MINOR = 1e-3  # the size of a finding that comes after the changes
_BESIDE_POWERS = 0.1  # the weight of attention where the picture is of coopetition


def measures(
    content: RiverData, data: Dataset, options: RiverOptions, words: Wording
) -> list[Measure]:
    if content.volume:
        return list(_attention(content, data, words))
    return list(_values(content.series, data, options, words))


def findings(content: RiverData, options: RiverOptions, words: Wording) -> list[Finding]:
    volume, model, powers = content.volume, content.model, content.powers
    if not (volume and content.attention):
        return list(_extremes(content.series, options, words))
    assert content.attention.posts is not None
    shares = content.attention.posts.sum(axis=0) / sum(volume.totals)
    largest = _largest(volume.topics, shares, words.many("post"), "share", words)
    attention = [largest, *_incomplete(volume, words)]
    if not model:
        return attention
    if powers and model.beaten:
        return [*_coopetition(content, powers, words), *attention]
    topics = words.many("topic")
    said = f"There is too little data to test whether {topics} compete or cooperate."
    if powers:
        said = (
            f"{capital(topics)} compete and cooperate no more than by chance: "
            f"{captions.tested(content, words)}."
        )
    ending = " The strips may all be noise." if content.series.leaders else ""
    return [Finding("caveat", said + ending, value=model.chance if powers else None), *attention]


def _attention(content: RiverData, data: Dataset, words: Wording) -> Iterator[Measure]:
    """The number of all posts, and each drawn topic's share of them."""
    volume, attention = content.volume, content.attention
    assert volume and attention and attention.posts is not None
    line, totals, posts = volume.timeline, np.array(volume.totals), words.many("post")
    weight = _BESIDE_POWERS if content.series.leaders else 1
    series = partial(judged.Series, calendar=line.clock, first=line.first, complete=volume.complete)
    yield series(
        "volume",
        posts,
        values=np.where(totals > 0, totals, volume.absent),
        weight=weight * _TOTAL_WEIGHT,
        summarise=True,
        top_share=volume.top_share,
        counted=volume.counted(data),
    )
    if volume.busiest_day:
        day, count = volume.busiest_day
        yield judged.Breakdown(
            "volume",
            posts,
            [words.date(day)],
            [count],
            total=totals.sum(),
            count=(line.extent[1] - line.extent[0]).days,
            noun="day",
            verb="came on",
            weight=weight * _ONE_DAY_WEIGHT,
        )
    base = totals.copy()
    base[volume.thin] = 0
    shares = attention.posts / np.where(base > 0, base, np.nan)[:, None]
    shares[shares == 0] = volume.absent
    rows, top_share = data.tables[SHOWN].read(Table.frame), np.zeros(shares.shape)
    top_share[rows["step"], rows["place"]] = rows["top_share"]
    for place, topic in enumerate(volume.topics):
        yield series(
            "share",
            f"{_possessive(topic)} share of {posts}",
            values=shares[:, place],
            kind="rate",
            base=base,
            noun="post",
            subject=topic,
            weight=weight,
            top_share=top_share[:, place],
            counted=volume.counted(data, topic),
            remark=partial(_distinctive_words, data, volume, place),
        )


def _possessive(name: str) -> str:
    return f"{abridge(name, _NAME)}’{'s' * (not name.endswith('s'))}"


def _distinctive_words(data: Dataset, volume: Volume, place: int, change: Finding) -> str:
    """What a topic was about while it was briefly up."""
    rose = (change.after or 0) > (change.before or 0)
    if not (rose and change.pattern == "spike" and DISTINCTIVE in data.tables):
        return ""
    assert change.period and change.until
    start, stop = (volume.timeline.step_of(as_moment(t)) for t in (change.period, change.until))
    rows = data.tables[DISTINCTIVE].read(Table.frame)
    rows = rows[(rows["place"] == place) & rows["step"].between(start, stop - 1)]
    scores = rows.groupby("word")["score"].sum().nlargest(3)
    quoted = [f"“{abridge(word, 30)}”" for word in scores.index[scores > scores.max() / 4]]
    return f"Typical word{'s' * (len(quoted) > 1)}: {joined(quoted)}." if quoted else ""


def _values(
    series: Series, data: Dataset, options: RiverOptions, words: Wording
) -> Iterator[Measure]:
    """Each topic's values, where they fall in periods."""
    if not (calendar := series.calendar):
        return
    steps = np.array([calendar.index_of(start) for start, _ in series.spans])
    values = np.full((steps[-1] - steps[0] + 1, len(series.topics)), np.nan)
    values[steps - steps[0]] = np.where(series.known, series.values, np.nan)
    complete = np.ones(len(values), bool)
    complete[steps - steps[0]] = [span not in series.incomplete for span in series.spans]
    noun = "change" if options.change else words.measure(data.roles["value"])
    if options.unit not in (None, noun):
        noun += f" in {options.unit}" if options.change else f" ({options.unit})"
    for topic, own in zip(series.topics, values.T, strict=True):
        yield judged.Series(
            "amount",
            f"{_possessive(topic)} {noun}",
            calendar,
            int(steps[0]),
            own,
            kind="amount" if options.period or options.change else "mean",
            subject=topic,
            write=partial(captions.signed, words=words) if series.is_signed else None,
            complete=complete,
            counted=None if options.change else counted_values(data, topic),
        )


def _largest(topics: list[str], shares: Floats, of: str, measure: str, words: Wording) -> Finding:
    name, most = topics[shares.argmax()], shares.max()
    rank = "largest" if (shares == most).sum() == 1 else "joint largest"
    lead = f"The {rank} {words.one('topic')} is {abridge(name, _NAME)}"
    said = f"{lead}, with {share(most, words)} of {of}."
    leads = len(shares) < 2 or most >= _CLEAR_LEAD * np.sort(shares)[-2]
    size = None if leads else _MINOR
    return Finding("summary", said, name, None, most, measure=measure, size=size)


def _incomplete(volume: Volume, words: Wording) -> Iterator[Finding]:
    in_part = [part.step for part in volume.incomplete]
    thin = [step for step in volume.thin if step not in in_part]
    for steps, said in (
        (thin, f"Left out, with too few {words.many('post')} to give shares:"),
        (in_part, "The data covers only part of"),
    ):
        if names := [steps_name(volume, step, step + 1, words) for step in steps]:
            if len(names) > 3:
                names[2:] = [f"{words.number(len(names) - 2)} more"]
            start = volume.timeline.start(steps[-1])
            yield Finding("caveat", f"{said} {joined(names)}.", None, start, size=_MINOR / 2)


def _coopetition(content: RiverData, powers: Series, words: Wording) -> Iterator[Finding]:
    """For each topic that beats chance by itself, its strongest run of one sign."""
    assert content.model and powers.leaders
    net, runs = powers.leaders.cooperation - powers.leaders.competition, []
    for topic in map(powers.topics.index, content.model.credible):
        values = powers.values[:, topic]
        parts = np.split(np.arange(len(values)), np.flatnonzero(np.diff(np.sign(values))) + 1)
        run = max(parts, key=lambda times: abs(values[times].sum()))
        if total := values[run].sum():
            runs.append((total, topic, run))
    for total, topic, run in sorted(runs, key=lambda found: -abs(found[0])):
        name, peak = powers.topics[topic], run[np.abs(powers.values[run, topic]).argmax()]
        group = powers.leaders.groups[int((net[run, topic].sum(axis=0) * total).argmax())]
        verb, how = ("cooperates", "with another") if total > 0 else ("competes", "alone")
        moves = "rises" if content.model.raising else "moves"
        span = words.span(powers.spans[run[0]][0], powers.spans[run[-1]][1])
        said = (
            f"{abridge(name, _NAME)} {verb} beyond chance in {span}: attention {moves} after "
            f"{abridge(group, _NAME)} take it up {how}, which explains up to "
            f"{words.percent(abs(powers.values[peak, topic]))} of its variance."
        )
        power = powers.values[peak, topic]
        size = float(np.sqrt(abs(total) / len(powers.spans)))
        yield Finding("unusual", said, name, powers.times[peak], power, size=size)
    if not runs:
        said = f"Leaders foretell attention beyond chance: {captions.tested(content, words)}."
        yield Finding("summary", said, value=content.model.chance)


def _extremes(series: Series, options: RiverOptions, words: Wording) -> Iterator[Finding]:
    """Of a series: the largest topic, if they add up to a whole, and the extreme values."""
    names = captions.time_names(series, words)
    values = np.where(series.known, series.values, np.nan)
    if not (series.is_signed or options.change) and len(series.topics) > 1 and series.values.any():
        shares = series.values.sum(axis=0) / series.values.sum()
        yield _largest(series.topics, shares, "the total", "amount", words)
    if options.change and len(series.topics) > 1:
        yield from _net_changes(series, options, words)
    for extreme, word, way in ((np.nanargmax, "highest", 1), (np.nanargmin, "lowest", -1)):
        time, topic = np.unravel_index(extreme(values), values.shape)
        if (value := values[time, topic]) * way > 0:
            name, what = series.topics[topic], "value"
            if options.change:
                word, what = "largest", "rise" if way > 0 else "fall"
            figure = captions.amount(value, series, options, words)
            when = f"the {names[time]}" if names[time].startswith("week") else names[time]
            said = f"{abridge(name, _NAME)} has the {word} {what}: {figure}, in {when}."
            size = _MINOR * abs(value) / np.abs(series.values).max()
            yield Finding("summary", said, name, series.spans[time][0], value, size=size)


def _net_changes(series: Series, options: RiverOptions, words: Wording) -> Iterator[Finding]:
    """Which topic gained most over the whole time, and which lost most."""
    net = series.values.sum(axis=0)
    ends = [(int(net.argmax()), "gained", 1), (int(net.argmin()), "lost", -1)]
    ends = [end for end in ends if net[end[0]] * end[2] > 0]
    parts = [
        f"{abridge(series.topics[topic], _NAME)} {verb} most "
        f"({captions.amount(net[topic], series, options, words)})"
        for topic, verb, _ in ends
    ]
    if parts:
        said, first = f"Over the whole time, {joined(parts)}.", ends[0][0]
        yield Finding("summary", said, series.topics[first], value=float(net[first]))
