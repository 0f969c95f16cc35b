"""The river's title, names of times, labels, small print and alt text."""

from __future__ import annotations

from datetime import timedelta
from typing import NamedTuple

import numpy as np

from wakeline.compilers.guides.top import not_drawn
from wakeline.compilers.marks.river.data import RiverData, Series
from wakeline.compilers.marks.river.options import RiverOptions
from wakeline.compilers.scene.model import Omission
from wakeline.compilers.text.metrics import abridge
from wakeline.compilers.text.wording import DateForm, Wording, capital, joined, with_article
from wakeline.transforms.arrays import Floats
from wakeline.transforms.attention.volume import Volume, shares_at
from wakeline.transforms.attention.words import CLOUD

NO_VIEWS = Omission("The small charts are left out.", "Raise `max-bytes` to see them.")
_INSTANT = timedelta(microseconds=1)


def title(series: Series, words: Wording) -> str:
    if series.leaders:
        return f"Which {words.many('topic')} compete, and which cooperate?"
    if series.posts is not None:
        return f"How does attention shift among {words.many('topic')}?"
    return "What rises, and what falls?"


def time_names(series: Series, words: Wording) -> list[str]:
    if series.leaders:
        return [words.span(*span) for span in series.spans]
    if calendar := series.calendar:
        ends = [(calendar.index_of(a), calendar.index_of(b - _INSTANT)) for a, b in series.spans]
        names = [[words.period(calendar, index) for index in pair] for pair in ends]
    else:
        seconds = any(moment.second for span in series.spans for moment in span)
        names = [
            [f"{words.date(t)} {words.date(t, 'Hms' if seconds else 'Hm')}" for t in span]
            for span in series.spans
        ]
    return [" – ".join(dict.fromkeys(pair)) for pair in names]


def steps_name(volume: Volume, start: int, stop: int, words: Wording) -> str:
    """`2019`, `Mar 2019`, or the span of several steps."""
    line = volume.timeline
    first, end = line.start(start), line.start(stop)
    if stop == start + 1:
        name = words.period(line.clock, line.first + start)
        return f"the {name}" if name.startswith("week") else name
    if all((time.month, time.day, time.hour) == (1, 1, 0) for time in (first, end)):
        years = (words.date(time, "y") for time in (first, end - _INSTANT))
        return "–".join(dict.fromkeys(years))
    if line.clock.months:
        last = end - _INSTANT
        form: DateForm = "MMM" if first.year == last.year else "yMMM"
        return f"{words.date(first, form)} – {words.date(last, 'yMMM')}"
    return words.span(first, end)


def share(value: float, words: Wording) -> str:
    """A share that is missing is one of a few posts, or none."""
    return "few" if np.isnan(value) else words.percent(value, int(0 < value < 0.0995))


def signed(value: float, words: Wording) -> str:
    return "+" * bool(value > 0) + words.compact(value)


def amount(value: float, series: Series, options: RiverOptions, words: Wording) -> str:
    figure = signed(value, words) if series.is_signed else words.compact(value)
    return f"{figure} {options.unit}" if options.unit else figure


def half_names(series: Series, options: RiverOptions) -> dict[int, str]:
    above, below = ("Cooperative", "Competitive") if series.leaders else ("Positive", "Negative")
    return {1: options.above or above, -1: options.below or below}


def nothing(content: RiverData) -> str:
    """What a strip with no thickness means."""
    if not (content.model and content.series.leaders):
        return "Zero or no value"
    return "No more than chance" if content.model.calibrated else "No significant power"


def thickness(series: Series, value: float, options: RiverOptions, words: Wording) -> str:
    if series.kind == "share":
        digits = max(0, -int(np.floor(np.log10(value * 100) + 1e-9)))
        return f"{words.percent(value, digits)} of all {words.many('post')} at that time"
    if series.kind == "posts" and series.calendar:
        noun = words.one("post") if value == 1 else words.many("post")
        return f"{words.compact(value)} {noun} per {series.calendar.noun}"
    if series.leaders:
        return f"Power of {words.compact(value)}"
    return f"{words.compact(value)} {options.unit or ''}".strip()


class TileTexts(NamedTuple):
    heading: str
    subheading: str
    """What the figures are."""
    figures: list[str]
    variables: dict[str, Floats]
    """The numbers behind the figures, by their names in the tooltip."""
    format: str


def tile_texts(series: Series, volume: Volume | None, words: Wording) -> TileTexts:
    topic, posts = words.one("topic"), words.many("post")
    if series.posts is None or not volume:
        what, means = "power" if series.leaders else "value", series.means
        figures = [signed(m, words) if series.is_signed else words.compact(m) for m in means]
        if series.leaders:
            figures = ["+" * bool(mean > 0) + words.number(mean, 3) for mean in means]
        texts = f"Each {topic} alone, on one scale", f"Figures are its mean {what}"
        return TileTexts(*texts, figures, {f"Mean {what}": means}, ",.4~r")
    totals, whole = series.posts.sum(axis=0), "Figures are for the whole time"
    if series.kind == "posts":
        heading, figures = f"Each {topic}’s {posts}, on one scale", [*map(words.compact, totals)]
        return TileTexts(heading, whole, figures, {"Total": totals}, ",.0f")
    heading = f"Each {topic}’s share of {posts}, on one scale"
    if not volume.ends:
        shares = totals / sum(volume.totals)
        figures = [share(part, words) for part in shares]
        return TileTexts(heading, whole, figures, {"Overall share": shares}, ".1%")
    first, last = (steps_name(volume, end[0], end[-1] + 1, words) for end in volume.ends)
    shares = shares_at(volume.ends, series.posts.T, np.array(volume.totals))
    shares[shares == 0] = volume.absent
    figures = [f"{share(a, words)} → {share(b, words)}" for a, b in shares.T]
    variables = {"Share at the start": shares[0], "Share at the end": shares[1]}
    return TileTexts(heading, f"Figures are for {first}, then {last}", figures, variables, ".1%")


def tested(content: RiverData, words: Wording) -> str:
    """How many tests find a power, against chance."""
    powers, model = content.powers, content.model
    assert powers and powers.leaders and model
    found = int(((powers.leaders.cooperation + powers.leaders.competition).sum(axis=2) > 0).sum())
    fits = int(powers.known.sum())
    return (
        f"{words.number(found)} of {words.counted(fits, 'test')} "
        f"({words.percent(found / max(fits, 1))}) {'finds' if found == 1 else 'find'} an effect, "
        f"and chance gives {words.percent(model.chance)} on this data"
    )


def notes(content: RiverData, words: Wording) -> list[str]:
    series, volume, model = content.series, content.volume, content.model
    topic, posts = words.one("topic"), words.many("post")
    if model and series.leaders:
        verb = "rises" if model.raising else "moves"
        whose = {"public": "the public’s", "others": "other people’s", "all": "everyone’s"}
        return [
            f"{capital(with_article(topic))} has power where {whose[model.outcome]} attention to "
            f"it {verb} after leaders take it up, with another (cooperative) or alone "
            f"(competitive). {tested(content, words)}."
        ]
    if not volume:
        crosses = ", and crosses the gap when its sign changes" * (len(series.sides) > 1)
        return [f"A strip is as thick as its value{crosses}."]
    said, total, count = [], sum(volume.totals), len(volume.topics)
    if count < volume.all_topics:
        said.append(not_drawn(words, "topic", volume.all_topics - count))
    if volume.covered < total - 1e-3:
        said.append(
            f"{capital(words.percent(volume.covered / total))} of the "
            f"{words.counted(total, 'post')} have one of the {words.many('topic')} drawn."
        )
    if volume.several:
        said.append(f"{capital(posts)} with several {words.many('topic')} count for each.")
    if volume.unmatched:
        said.append(f"Not counted: {words.counted(volume.unmatched, 'post')} on none of them.")
    return [" ".join(said)] if said else []


def explanation(content: RiverData, words: Wording) -> list[str]:
    model, topic = content.model, words.one("topic")
    said = []
    if content.series.posts is not None:
        what = "share of the" if content.series.kind == "share" else "number of"
        said.append(
            f"Each strip is {with_article(topic)}, as thick as its {what} "
            f"{words.many('post')} in each period. "
            "Only thickness has a meaning, not height on the page. The bars above count them all."
        )
    if model and model.windows:
        step = model.timeline.clock.noun
        length = f"{words.number(model.window)} {step + 's' if step.isalpha() else '× ' + step}"
        said.append(
            f"Each test looks at one {topic} over {length}, and asks whether what leaders post "
            "foretells what others post a step later. Chance is what the same tests find when the "
            "leaders’ activity is shifted in time, or time is run backwards."
        )
    if content.series.leaders:
        said.append(
            "A power is a share of the variance in attention: cooperation less competition. "
            "Threads are as thick as a group’s part in it; denser dots are a larger move."
        )
    return said


def omissions(content: RiverData, series: Series, cloud: int, words: Wording) -> list[Omission]:
    omitted, volume = [], content.volume
    line = (
        content.model.timeline if content.model and series.leaders else volume and volume.timeline
    )
    for tail in line.tails if line else ():
        dates = " to ".join(dict.fromkeys(map(words.date, (tail.first, tail.last))))
        said = (
            f"Left out, where the data is thin: {words.counted(tail.posts, 'post')} from {dates}."
        )
        omitted.append(Omission(said, "" if series.leaders else "Set `window` to show them."))
    if series.merged > 1:
        times, option = ("windows", "stride") if series.leaders else ("times", "period")
        said = f"Each point is the mean of up to {words.number(series.merged)} {times}."
        advice = f"That fits `width` and `max-bytes`; set `{option}` to choose them yourself."
        omitted.append(Omission(said, advice))
    if absent := [series.topics[topic] for topic in np.flatnonzero(~series.known.any(axis=0))]:
        cause = f"too few {words.many('post')} to test" if series.leaders else "nothing to draw"
        omitted.append(
            Omission(f"Left out, with {cause}: {joined(abridge(n, 40) for n in absent)}.")
        )
    if content.words and cloud < CLOUD:
        how = f"have at most {words.counted(cloud, 'word')}" if cloud else "are left out"
        omitted.append(Omission(f"The word clouds {how}.", "Raise `max-bytes` for more."))
    return omitted


def hint(content: RiverData) -> str:
    more = " and see its words" * bool(content.words)
    if content.words and content.series.leaders:
        more = ", or a thread for its leaders’ words"
    return (
        f"Point at a strip to follow it. Click it to split the river{more}. Ctrl and scroll "
        "zooms; drag pans; double-click resets."
    )


def summary(series: Series, words: Wording) -> str:
    what = {
        "share": f"share of {words.many('post')}",
        "posts": words.many("post"),
        "power": "coopetition power",
        "value": "value",
    }[series.kind]
    span = words.span(series.spans[0][0], series.spans[-1][1])
    return f"A river of the {what} of {words.counted(len(series.topics), 'topic')}, {span}."
