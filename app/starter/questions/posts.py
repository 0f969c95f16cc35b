"""What rises and falls over time: the river's templates."""

from __future__ import annotations

from wakeline.starter import roles
from wakeline.starter.column import Column, combinations
from wakeline.starter.names import Name
from wakeline.starter.proposal import SURE, Proposal, Verdict
from wakeline.transforms.fold import dated_columns

_TOPIC = "a column of topics or categories"
_STEPS = {"day": 1, "week": 7, "month": 30.4, "quarter": 91.3, "year": 365.2}
_TEXT = "a column of text"


def topics(p: Proposal) -> None:
    _timed(p)
    column = p.need("topic", roles.topic, _TOPIC)
    p.use("text", roles.text)
    _author(p)
    posts = _posts(p)
    named = column and column.called.means("topic")
    kinds = p.name("topic", column)
    by = column.name if column and "topic" not in p.nouns and not named else None
    title = f"How does the mix of {posts} by {_spoken(by)} shift?" if by else None
    title = title or f"Which {kinds} gain and lose their share of {posts}?"
    p.suits(0.8 if named else 0.55, f"each row has a time and one of several {kinds}", title)


def tags(p: Proposal) -> None:
    _timed(p)
    found = p.best(roles.tags)
    if found:
        p.set("tags", found.column.name, found.reason)
        p.fit *= min(1, found.score / 0.8)
    else:
        p.set("tags", None)
        p.missing["tags"] = "a column with several tags in each cell"
    p.use("text", roles.text)
    _author(p)
    posts, kinds = _posts(p), p.name("topic", found.column if found else None, otherwise="tag")
    if found and "topics" in found.column.called.words:
        p.nouns["topic"], kinds = "topic", "topics"
    title = f"Which {kinds} gain and lose their share of {posts}?"
    p.suits(0.78, f"each row has a time and several {kinds}", title)


def words(p: Proposal) -> None:
    _timed(p)
    column = p.need("text", roles.text, _TEXT)
    p.set("keywords", "auto")
    _author(p)
    prose = column and column.words >= 4 and column.repeats < 2
    title = f"Which subjects gain and lose their share of {_posts(p)}?"
    p.suits(0.72 if prose else 0.25, "each row has a time and a text of its own", title)


def rivalry(p: Proposal) -> None:
    _timed(p)
    column = p.need("topic", roles.topic, _TOPIC)
    group = p.use("group", _group)
    if group:
        p.use("user", roles.user)
    else:
        p.need("user", roles.user, "a column of authors")
    p.use("text", roles.text)
    p.use("influence", roles.named_number("influence", 0))
    _posts(p)
    title = f"Do {p.name('topic', column)} compete for attention?"
    named = column and column.called.means("topic")
    why = "posts have topics and authors, whose leaders may sway the rest"
    p.suits((0.7 if group else 0.5) if named else 0.1, why, title)


def word_rivalry(p: Proposal) -> None:
    _timed(p)
    p.need("user", roles.user, "a column of authors")
    p.need("text", roles.text, _TEXT)
    p.use("influence", roles.named_number("influence", 0))
    p.set("keywords", "auto")
    _posts(p)
    p.suits(1, "", "Do subjects compete for attention?")


def series(p: Proposal) -> None:
    if dated_columns(column.name for column in p.profile) and not p.best(roles.time):
        fold = {"fold": {"dates": True, "value": "value"}}
        p.before.append((fold, "A row for each of the columns that are named by dates."))
        p.need("topic", _row_name, "a column that names each row")
        p.set("change", True, "the values are taken for levels")
        p.suits(0.4, "it has a column of numbers for each date", "What grows, and what shrinks?")
        return
    roles.need_time(p)
    p.need("topic", _series_name, "a column that names each series")
    measures = ", ".join([f"'{column.name}'" for column in p.free if column.is_measure][:5])
    wanted = f"the number to draw, one of {measures}" if measures else "a column of numbers"
    value = p.need("value", _value, wanted)
    signed = value and (value.numbers < 0).mean() > 0.05
    if value and not signed and not {"change", "delta", "growth"} & set(value.called.words):
        p.set("change", True, "the values are levels, since hardly any is negative")
    fit = (0.85 if signed else 0.45) if measures and _is_panel(p) else 0.05
    subject = _spoken(value.name).capitalize() if value else "Over time"
    title = f"{subject}: what rises, and what falls?"
    p.suits(fit, "it has one number for each series and date", title)


def _timed(p: Proposal) -> None:
    roles.need_time(p)
    p.refuse("value")  # or that column would be drawn as a series


def _author(p: Proposal) -> None:
    """A word is shown only if several people use it, which takes knowing who wrote what."""
    found = p.best(roles.user, "user")
    if found and found.score >= SURE and "text" in p.fields:
        p.fields["user"] = found


def _posts(p: Proposal) -> str:
    """Bind a count where rows are totals already, and name what is counted."""
    count = p.use("count", roles.count_by_name)
    if not count and _is_panel(p) and not (count := p.use("count", _total)):
        p.fit *= 0.3  # every topic would have the same share
    if count and (step := _own_step(p)):
        p.set("period", step, "the data's own, since its numbers may be levels that do not add up")
    textual = "text" in p.fields or "tags" in p.params or p.profile.find("topic")
    return p.name(
        "post", count, p.profile, otherwise="" if textual else "unit" if count else "record"
    )


def _own_step(p: Proposal) -> str | None:
    when = p.column("time")
    if not when or when.times is None or not 2 < when.distinct <= 300:
        return None
    days = when.times.drop_duplicates().sort_values().diff().dt.total_seconds().median() / 86400
    return next((step for step, length in _STEPS.items() if abs(days / length - 1) < 0.05), None)


def _is_panel(p: Proposal) -> bool:
    """Whether there is one row for most topics at each time, so that counting rows says nothing."""
    when, topic = p.column("time"), p.column("topic")
    if not (when and topic) or when.repeats < 1.5:
        return False
    cells = combinations(when, topic)
    full = cells >= 0.5 * len(when.counts) * len(topic.counts) * when.fraction
    return full and (cells >= 0.98 * p.profile.sampled or _is_even(when))


def _is_even(when: Column) -> bool:
    """As where a table has a row for each date, topic and region."""
    return len(when.counts) > 2 and when.counts[0] == when.counts[len(when.counts) * 3 // 4] > 4


def _total(column: Column, p: Proposal) -> Verdict | None:
    return roles.named_number("count", 0)(column, p) if column.is_whole else None


def _group(column: Column, p: Proposal) -> Verdict | None:
    few = roles.is_category(column, 12)
    return Verdict(column.called.means("group"), "a few groups of authors") if few else None


def _series_name(column: Column, p: Proposal) -> Verdict | None:
    when = p.column("time")
    named = roles.is_category(column, 500) and not column.is_number
    if named and when and when.repeats > 1 and combinations(when, column) == p.profile.sampled:
        return Verdict(0.8 + 0.01 * min(column.words, 2), "each has one row for a date")
    return roles.topic(column, p)


def _row_name(column: Column, p: Proposal) -> Verdict | None:
    return Verdict(SURE, "each row has its own") if column.words and column.repeats < 1.1 else None


def _value(column: Column, p: Proposal) -> Verdict | None:
    if not column.is_measure or column.called.means("lat", "lon", "time"):
        return None
    if named := column.called.means("value") or 0.8 * column.called.means("count", "amount"):
        return Verdict(named, "by its name")
    alone = sum(other.is_measure for other in p.free) == 1
    return Verdict(0.8, "the only measure") if alone else None


def _spoken(name: str) -> str:
    return " ".join(Name.of(name).words)[:60] or "value"
