"""The table `volume`: each topic's posts, and its share of all posts, in each period."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import pandas as pd

from wakeline.grammar.diagnostics import counted
from wakeline.grammar.errors import WakelineError, suggest
from wakeline.grammar.options import Weekday
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import Sql, as_text, col, lit, place_in, sql
from wakeline.transforms.arrays import Flags, Floats, ratio
from wakeline.transforms.attention.posts import POSTS, Dated, is_topic, posts_table
from wakeline.transforms.attention.timeline import Stretch, Timeline, survey
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.findings import Counted
from wakeline.transforms.findings.drivers.aggregates import share_of
from wakeline.transforms.periods import (
    MAX_PERIODS,
    Calendar,
    Coverage,
    Incomplete,
    PeriodLength,
    choose_period,
    thin_periods,
    time_range,
)
from wakeline.transforms.top import top
from wakeline.transforms.topics.assign import MATCHED, Matched
from wakeline.transforms.unnest import LIST, TAGS, WHOLE, separator
from wakeline.transforms.window import Window

SHOWN = "_attention"
_CANDIDATES = 60  # the largest topics, among which risers and fallers are sought
_ALL, _USUAL = 12, 10  # topics: up to the first number all are drawn, and otherwise the second
_PERIODS, _POSTS = (8, 60), 15  # how many periods are wanted, and posts of a usual topic in each
_ONE_DAY = 0.15  # of the posts
_LADDER: tuple[PeriodLength, ...] = (
    *(timedelta(minutes=m) for m in (1, 10, 60, 240, 1440, 7 * 1440)),
    *("month", "quarter", "year"),
)

Ends = tuple[list[int], list[int]]


class Volume(Dated):
    """Of the table `_attention`: the `step`, `place`, `posts` and `top_share` of drawn topics."""

    topics: list[str]
    """From the top of the river to its bottom."""
    all_topics: int
    totals: list[float]
    """Posts in each step, each counted once."""
    covered: float
    """Posts that have any of `topics`."""
    several: bool
    """Whether a post can have several."""
    unmatched: int
    """Posts that were dropped earlier, for having no keyword."""
    incomplete: list[Incomplete]
    """Steps count from the timeline's first."""
    thin: list[int]
    """Steps with too few posts to draw as shares."""
    ends: Ends | None
    """The first and the last few complete steps, whose shares the small charts give."""
    top_share: list[float]
    """The share of each step's posts that its busiest user made. 0 where that is not known."""
    repeated: bool
    """Whether a post has a row for each of its topics."""

    @property
    def absent(self) -> float:
        """What a count or a share of 0 stands for."""
        return 0.0 if self.has_every_count else np.nan

    @property
    def complete(self) -> Flags:
        return _complete(self.timeline, self.incomplete)

    def counted(self, data: Dataset, topic: str | None = None) -> Counted:
        """How `drivers` counts all posts, or a topic's share of them."""
        posts = Counted(weight=data.weight(), distinct=col(WHOLE) if self.repeated else None)
        if topic is None:
            return posts
        return share_of(posts, sql("$name = $topic", name=as_text(data.role("topic")), topic=topic))


@dataclass(frozen=True)
class Counting:
    """What to count. Faults point at the river's options of these names."""

    period: PeriodLength | None
    week_start: Weekday
    window: Window | None
    topics: int | Sequence[str] | None
    trim: bool
    wanted: Sequence[str] = ()
    """Topics to draw if the data has them, whatever their size."""


def with_posts(data: Dataset, how: Counting) -> Dataset:
    """`data` must have a time, and any count, on every row."""
    _report_no_topic(data)
    stretch = survey(data, how.trim and not how.window)
    dated = Dated.within(_timeline(data, stretch, how), how.window)
    dated = dated.model_copy(update={"busiest_day": _busiest_day(stretch.of(data), dated.timeline)})
    return data.adding(**{POSTS: dated.on(posts_table(stretch.of(data), dated.timeline))})


def count_volume(data: Dataset, how: Counting) -> Dataset:
    """From the table of `with_posts`."""
    posts, dated = data.tables[POSTS], Dated.of(data.tables[POSTS])
    whole, timeline = dated.whole, dated.timeline
    steps = range(timeline.first, timeline.first + timeline.count)
    if len(steps) > MAX_PERIODS:
        raise WakelineError(
            f"the data covers {len(steps):,} periods ({whole.clock.noun}); the limit is "
            f"{MAX_PERIODS:,}. Choose a longer `period`, or a `window`.",
            at=("period",),
        )
    query = """select step, topic, round(cast(sum(weight) as double), 6) as posts from $posts
               where topic is not null group by step, topic"""
    counts = data.engine.store("topic_counts", sql(query, posts=posts))
    totals = _totals(posts, timeline, lit(True))
    names, all_topics = _candidates(data, counts, how)
    matrix = _matrix(counts, names, timeline.count)
    coverage = Coverage.of(data.unsplit.events, data.role("time"), data.weight())
    incomplete = [
        part._replace(step=part.step - steps.start)
        for part in coverage.incomplete(timeline.clock, steps)
    ]
    complete, thin = _complete(timeline, incomplete), thin_periods(totals)
    ends = _ends(np.setdiff1d(np.flatnonzero(complete & (totals > 0)), thin).tolist(), whole.clock)
    before, after = shares_at(ends, matrix, totals) if ends else np.zeros((2, len(names)))
    drawn = _drawn(names, matrix, after - before, how, all_topics)
    topics, matrix = [names[place] for place in drawn], matrix[drawn]
    busiest = _busiest_users(posts, topics, timeline.count)
    several = WHOLE in data.events.types
    covered = matrix.sum()
    if several:
        covered = _totals(posts, timeline, sql("topic in ($names)", names=topics)).sum()
    matched = Matched.of(data.tables[MATCHED]) if MATCHED in data.tables else None
    volume = Volume(
        **dict(dated),
        topics=topics,
        all_topics=all_topics,
        totals=totals.tolist(),
        covered=covered,
        several=several and matrix.sum() > covered + 1e-3,
        unmatched=matched.dropped if matched else 0,
        incomplete=incomplete,
        thin=thin,
        ends=ends,
        top_share=ratio(busiest[-1], totals).tolist(),
        repeated=several,
    )
    place, step = np.nonzero(matrix)
    shown = pd.DataFrame({"step": step, "place": place, "posts": matrix[place, step]})
    shown["top_share"] = busiest[place, step] / shown["posts"]
    tables = {SHOWN: volume.on(data.engine.load("attention", shown, ("place", "step")))}
    tables["volume"] = _public_table(counts, timeline, totals, complete)
    return data.adding(**tables)


def shares_at(ends: Ends, posts: Floats, totals: Floats) -> Floats:
    """By end and topic, from posts by topic and step."""
    return np.array([posts[:, steps].sum(axis=1) / totals[steps].sum() for steps in ends])


def _ends(steps: list[int], calendar: Calendar) -> Ends | None:
    """The first and last year or week, where there are three; otherwise a fifth at each end."""
    if len(steps) < 2:
        return None
    cycle = 12 // calendar.months if calendar.months else timedelta(7) // calendar.duration
    size = cycle if 1 < cycle <= len(steps) / 3 else max(1, round(len(steps) / 5))
    return steps[:size], steps[-size:]


def _complete(timeline: Timeline, incomplete: Sequence[Incomplete]) -> Flags:
    return ~np.isin(np.arange(timeline.count), [part.step for part in incomplete])


def _busiest_users(posts: Table, topics: list[str], steps: int) -> Floats:
    """The most posts by one user, by topic and step. The last row is for all topics together.

    They are 0 where the posts do not say whose they are.
    """
    most = np.zeros((len(topics) + 1, steps))
    if "who" not in posts.types:
        return most
    each_post = "select step, who, weight from $posts"
    if "post" in posts.types:
        each_post = "select step, who, max(weight) as weight from $posts group by step, who, post"
    query = f"""select place, step, cast(max(posts) as double) as posts from (
                    select $place as place, step, who, sum(weight) as posts from $posts
                    where topic in ($topics) group by 1, 2, 3
                    union all
                    select $last, step, who, sum(weight) from ({each_post}) as each_post
                    group by step, who) as by_user
                where who is not null group by place, step"""
    place = place_in(col("topic"), topics)
    counted = sql(query, place=place, posts=posts, topics=topics, last=len(topics))
    found = posts.engine.frame(counted)
    most[found["place"].to_numpy(int), found["step"].to_numpy(int)] = found["posts"].round(6)
    return most


def _busiest_day(data: Dataset, timeline: Timeline) -> tuple[date, float] | None:
    """A longer period would hide it, above all an incomplete one."""
    day, (start, end) = Calendar("day"), timeline.extent
    if timeline.clock.duration <= day.duration:
        return None
    query = """select step, cast(sum(weight) as double) as posts from (
                   select $index as step, max($weight) as weight from $events
                   where $time >= $start and $time < $end group by 1, $post) as each_post
               group by step order by step"""
    if WHOLE not in data.events.types:
        query = """select $index as step, cast(sum($weight) as double) as posts from $events
                   where $time >= $start and $time < $end group by 1 order by 1"""
    time = data.role("time")
    names = {"index": day.index(time), "weight": data.weight(), "post": col(WHOLE)}
    found = data.engine.frame(
        sql(query, time=time, start=start, end=end, events=data.events, **names)
    )
    if len(found) < (end - start).days / 3:  # the rows are totals of weeks or months
        return None
    step, posts = found.round(6).nlargest(1, "posts").iloc[0]
    return (day.start(int(step)), posts) if posts >= _ONE_DAY * found["posts"].sum() else None


def _report_no_topic(data: Dataset) -> None:
    if data.roles["topic"] in data.filled:
        return
    empty = sql("$topic is null", topic=data.role("topic"))
    if rows := data.where(empty).events.count():
        data.report.warn(
            f"{counted(rows, 'row')} with no topic (first: {data.first(empty)}) "
            "count only in the totals"
        )


def _timeline(data: Dataset, stretch: Stretch, how: Counting) -> Timeline:
    length = how.period
    if not length:
        seen, within = stretch.of(data), stretch
        if how.window:
            seen = data.where(how.window.holds(data.role("time")))
            if seen.events.is_empty():
                raise how.window.missed(*(f"{end:%Y-%m-%d}" for end in time_range(data)))
            within = survey(seen, trim=False)
        length = _choose_period(seen, within)
        reason = "the shortest in which a usual topic has enough posts for a steady share"
        data.report.chose("mark.period", Calendar(length).spelling, reason)
    steps = stretch.steps(Calendar(length, how.week_start))
    return Timeline(
        length=length,
        week_start=how.week_start,
        first=steps.start,
        count=len(steps),
        tails=stretch.tails,
    )


def _choose_period(data: Dataset, stretch: Stretch) -> PeriodLength:
    query = """select cast(sum($weight) as double) as posts from $events where $topic is not null
               group by $topic order by posts desc limit $most"""
    names = {"weight": data.weight(), "topic": data.role("topic"), "events": data.events}
    sizes = [size for (size,) in data.engine.rows(sql(query, most=_USUAL, **names))]
    most = min(_PERIODS[1], np.median(sizes or [0]) / _POSTS)
    limit = 1.5 * stretch.moments  # or most periods would be empty
    ends = stretch.start, stretch.end
    return choose_period(*ends, _LADDER, most, fewest=_PERIODS[0], limit=limit).period


def _totals(posts: Table, timeline: Timeline, kept: Sql) -> Floats:
    rows = "select step, weight from $posts where $kept"
    if "post" in posts.types:
        rows = "select step, max(weight) as weight from $posts where $kept group by step, post"
    query = (
        f"select step, cast(sum(weight) as double) as n from ({rows}) as each_post group by step"
    )
    found, totals = posts.engine.frame(sql(query, posts=posts, kept=kept)), np.zeros(timeline.count)
    totals[found["step"].to_numpy(int)] = found["n"].round(6)
    return totals


def _candidates(data: Dataset, counts: Table, how: Counting) -> tuple[list[str], int]:
    """The topics that might be drawn, the largest first, and how many the data has."""
    real = is_topic(data)
    (count,) = data.engine.row(
        sql("select count(distinct topic) from $counts where $real", counts=counts, real=real)
    )
    if not count:
        where = "in the window" if how.window else "with a topic"
        raise WakelineError(
            f"the data has no posts {where}. Check `fields.topic` and any `filter`."
        )
    stated = [] if isinstance(how.topics, int | None) else list(how.topics)
    query = """select topic from $counts where $real or topic in ($asked) group by topic
               order by topic in ($asked) desc, round(sum(posts), 3) desc, topic limit $most"""
    asked = [*stated, *how.wanted, ""]
    found = sql(query, counts=counts, real=real, asked=asked, most=_CANDIDATES + len(asked))
    names = [name for (name,) in data.engine.rows(found)]
    if stated and not set(stated) & set(names):
        message = f"the data has no topic '{stated[0]}'. {suggest(stated[0], names)}"
        raise WakelineError(message, at=("topics",))
    for name in (name for name in stated if name not in names):
        data.report.warn(f"no post has the topic '{name}'. {suggest(name, names)}".strip(". "))
    if separator(names) in (TAGS, LIST):
        data.report.warn(
            f"each of the {counted(count, 'topic')} is a whole list, such as '{names[0][:40]}'. "
            f"Count their items with `- unnest: {data.roles['topic']}` among the `transforms`"
        )
    return stated or names, count


def _matrix(counts: Table, names: list[str], steps: int) -> Floats:
    """By topic and step."""
    query = "select $place as place, step, posts from $counts where topic in ($names)"
    place = place_in(col("topic"), names)
    found = counts.engine.frame(sql(query, place=place, counts=counts, names=names))
    matrix = np.zeros((len(names), steps))
    matrix[found["place"].to_numpy(int), found["step"].to_numpy(int)] = found["posts"]
    return matrix


def _drawn(
    names: list[str], posts: Floats, rises: Floats, how: Counting, all_topics: int
) -> list[int]:
    """The largest, and those that rose and fell most. Risers go on top, so the middle is calm."""
    if not isinstance(how.topics, int | None):
        return list(range(len(names)))
    wanted = [place for place, name in enumerate(names) if name in how.wanted]
    most = how.topics or (_ALL if all_topics <= _ALL else _USUAL)
    movers = [int(rises.argmax()), int(rises.argmin())] if most > 4 else []
    sizes = pd.Series(posts.sum(axis=1).round(3))
    chosen = top(sizes, max(most, len(wanted)), [*wanted, *movers], exact=True).kept
    return sorted(chosen, key=lambda place: (-rises[place], place))


def _public_table(counts: Table, timeline: Timeline, totals: Floats, complete: Flags) -> Table:
    steps = range(timeline.count)
    starts = pd.array([timeline.clock.iso(timeline.first + step) for step in steps], "string")
    frame = pd.DataFrame({"step": steps, "period": starts, "total": totals, "complete": complete})
    query = """select period, topic, posts, round(posts / total, 12) as share, complete
               from $counts c join $periods p on c.step = p.step"""
    found = sql(query, counts=counts, periods=counts.engine.load("periods", frame))
    return counts.engine.view("volume", found, ("period", "topic"))
