"""What rises and falls."""

from __future__ import annotations

from wakeline.starter import roles
from wakeline.starter.column import Column, combinations
from wakeline.starter.proposal import Proposal
from wakeline.starter.questions.common import (
    bind_count,
    is_sure,
    noun_of,
    noun_of_count,
    noun_of_rows,
    spoken,
)
from wakeline.starter.roles import need_time
from wakeline.transforms.periods import choose_period, grain_of

_MAX_TIMES = 80  # at which to draw a change


def topics(p: Proposal) -> None:
    need_time(p)
    column = p.need("topic", roles.TOPIC)
    p.use("text", roles.TEXT)
    posts = _posts(p)
    kinds = p.noun("topic", noun_of(column, "topic", "category", "provider", "place"))
    title = f"Which {kinds} gain and lose their share of {posts}?"
    if column and "topic" not in p.nouns:
        by = "" if posts.startswith(spoken(column)) else f" by {spoken(column)}"
        title = f"How does the mix of {posts}{by} shift?"
    p.suits(0.95 * _unless_people(p), f"each row has a time and one of several {kinds}", title)


def tags(p: Proposal) -> None:
    need_time(p)
    column = p.need("tags", roles.TAGS)
    p.use("text", roles.TEXT)
    kinds = p.noun("topic", noun_of(column, "topic", "category") or "tag")
    title = f"Which {kinds} gain and lose their share of {_posts(p)}?"
    p.suits(0.93, f"each row has a time and several {kinds}", title)


def words(p: Proposal) -> None:
    need_time(p)
    column = p.need("text", roles.TEXT)
    p.set("keywords", "auto")
    title = f"Which subjects gain and lose their share of {_posts(p)}?"
    is_prose = column and column.words >= 4 and column.repeats < 2
    p.suits(0.9 * _unless_people(p) if is_prose else 0.3, "each row has a time and a text", title)


def rivalry(p: Proposal) -> None:
    need_time(p)
    column = p.need("topic", roles.TOPIC)
    (p.use if p.use("group", roles.GROUP) else p.need)("user", roles.USER)
    p.use("text", roles.TEXT)
    p.use("influence", roles.measure("influence"))
    _posts(p)
    title = f"Do {p.noun('topic', noun_of(column, 'topic', 'category'))} compete for attention?"
    why = "posts have topics and authors, whose leaders may sway the rest"
    p.suits(0.6 if is_sure(p, "topic") else 0.1, why, title)


def word_rivalry(p: Proposal) -> None:
    words(p)
    if "user" not in p.fields:
        p.need("user", roles.USER)
    p.use("influence", roles.measure("influence"))
    p.title = "Do subjects compete for attention?"


def series(p: Proposal) -> None:
    when, topic, value = need_time(p), p.need("topic", roles.TOPIC), p.need("value", roles.VALUE)
    is_signed = value and (value.numbers < 0).mean() > 0.05
    is_whole = bool(when and value and not is_signed and _adds_up_to_a_whole(when, value))
    if value and not is_signed and not is_whole:
        p.set("change", True, "the values are levels, since hardly any is negative")
        if when and when.times is not None and when.distinct > _MAX_TIMES:
            longer = choose_period(when.times.min(), when.times.max(), most=_MAX_TIMES).period
            p.set("period", longer, "over shorter ones, the changes are mostly noise")
    if value:
        p.set("unit", spoken(value))
    is_panel = when and topic and roles.is_panel(when, topic, p)
    prior = 0.05 if not is_panel else 1 if is_signed else 0.7 if value and value.is_whole else 0.9
    subject = spoken(value).capitalize() if value else "Over time"
    title = f"{subject}: what rises, and what falls?"
    p.suits(prior, "it has one number for each series and date", title)


def _adds_up_to_a_whole(when: Column, value: Column) -> bool:
    """Whether the values are shares, so that their total is the same at every time."""
    totals = value.numbers.groupby(when.values).sum()
    return len(totals) > 2 and bool(totals.std() < 0.02 * totals.mean())


def _posts(p: Proposal) -> str:
    """Bind a count where rows are totals already, and name what is counted."""
    when, topic = p.column("time"), p.column("topic")
    p.use("value", roles.NOTHING)  # or that column would be drawn as a series
    if "text" in p.fields and "user" not in p.fields:
        p.use("user", roles.USER)  # a word is shown only if several people use it
    is_panel = when and topic and roles.is_panel(when, topic, p)
    count = bind_count(p, bool(is_panel or (when and _are_totals(when, p))))
    if is_panel and not (count and count.is_whole):
        p.prior *= 0.3  # every topic would have the same share, or the figures are levels
    if count and when and when.times is not None and 2 < when.distinct <= 300:
        grain = grain_of(when.times.dropna().drop_duplicates())
        if isinstance(grain.period, str):
            p.set("period", grain.period, "the data's own, since its numbers may not add up")
        if grain.period == "week" and grain.week_start != "monday":
            p.keys["week-start"], p.reasons["week-start"] = grain.week_start, "as in the data"
    is_written = "text" in p.fields or "tags" in p.fields or (topic and topic.name == "topic")
    return p.noun(
        "post", noun_of_count(count) or noun_of_rows(p) or (None if is_written else "record")
    )


def _are_totals(when: Column, p: Proposal) -> bool:
    """Whether each date has one row for each mix of some categories, and no row an id or a text."""
    labels = [c for c in p.profile if c.labelling > 0.9 and c is not when]
    if not when.is_dated or when.repeats < 3 or any(c.repeats < 5 for c in labels):
        return False
    return "user" not in p.fields and combinations(when, *labels) >= 0.98 * p.profile.sampled


def _unless_people(p: Proposal) -> float:
    """Where rows are what somebody did or paid, and not what they wrote, that comes first."""
    money, text = p.best(roles.AMOUNT), p.column("text")
    if text and text.repeats < 2 and not (money and money.sure):
        return 1
    parties = p.fields.get("user") or p.best(roles.USER), money and p.best(roles.SELLER)
    return 0.7 if any(one and one.sure for one in parties) else 1
