"""Judges: how well a column suits a role, by its name and by how it behaves.

Behaviour rules a column out, and a name alone never rules it in. A column that behaves well and
has a name that says nothing scores under `SURE`, so it is only ever offered as a guess.
"""

from __future__ import annotations

from dataclasses import replace

from wakeline.starter.column import Column
from wakeline.starter.proposal import Judge, Proposal, Verdict

GUESS = 0.5
_NAMED = "by its name"


def need_time(proposal: Proposal) -> Column | None:
    column = proposal.need("time", time, "a column of dates or times")
    if column and column.is_dated:
        hours = [c for c in proposal.free if c.is_time_of_day and not c.called.is_measure]
        stem = column.called.without("time")
        hours = [c for c in hours if c.called.without("time").words in (stem.words, ())]
        if hours:
            proposal.fields["time"] = replace(proposal.fields["time"], second=hours[0])
    return column


def time(column: Column, proposal: Proposal) -> Verdict | None:
    if column.times is None or column.times.isna().all():
        return None
    name = column.called
    score = 0.85 + 0.05 * name.mentions("time") + 0.05 * (not column.is_dated)
    score += 0.05 * bool(name.mentions("start", "order", "invoice", "step", "origin"))
    if name.mentions("aside", "end"):
        score *= 0.4 if {"birth", "dob", "born"} & set(name.words) else 0.8
    who = proposal.column("user")
    if who and who.repeats > 1.5 and not column.varies_within(who):
        score *= 0.8  # such as when the user signed up, or the case was opened
    if name.head in ("year", "quarter", "month", "week"):
        score *= 0.9
    if column.is_number and not name.mentions("time", "start") and name.words[-1:] != ("at",):
        score = GUESS
    score *= (0.5 + column.filled / 2) * (1 if column.distinct > 1 else 0.7)
    first, last = (f"{moment:%b %Y}" for moment in (column.times.min(), column.times.max()))
    return Verdict(score, f"times from {first} to {last}" if first != last else f"times in {first}")


def end(column: Column, proposal: Proposal) -> Verdict | None:
    start = proposal.column("time")
    if column.times is None or not start or start.times is None:
        return None
    days = (column.times - start.times).dropna().dt.total_seconds() / 86400
    if not (named := column.called.mentions("end")) or (days < 0).mean() > 0.05:
        return None
    lasting = days.empty or days.median() >= 14
    return Verdict(named if lasting else 0.3, "it follows the start")


def _identity(column: Column, named: float) -> Verdict | None:
    """For who acts: such values repeat, and there are more than a few of them."""
    if not column.is_label or column.is_address or (column.words > 6 and column.name != "user"):
        return None
    rows = column.counts.sum()
    score = named * (0.4 + 0.6 * column.filled) + 0.03 * column.called.is_key
    if column.distinct < min(8, rows / 20):
        score *= 0.3
    if column.repeats < 1.02:
        return Verdict(score * 0.4, "by its name, though its values hardly repeat")
    reason = f"{column.variety}, with {column.repeats:,.1f} rows each"
    return Verdict(score, reason)


def _nameless(column: Column) -> float:
    """The score of a column that could be anyone's id."""
    name = column.called
    if name.is_known or column.repeats < 1.5:
        return 0
    if column.is_number and not (name.is_key or column.is_numbering):
        return 0
    if column.words >= 0.5 and column.distinct < 50:  # more likely a category
        return 0
    return GUESS - 0.1 / column.distinct**0.25 - 0.15 * (column.words >= 0.5)


def user(column: Column, proposal: Proposal) -> Verdict | None:
    name = column.called
    named = name.means("user") or 0.75 * (name.words[-1:] == ("by",))
    if name.head in ("address", "addr") and column.share(r"[\da-fA-F.:]+|\S+@\S+") > 0.9:
        named = 0.8
    elif not named and not name.is_known and column.share(r"(\d{1,3}\.){3}\d{1,3}") > 0.9:
        named = 0.65
    return _identity(column, named or _nameless(column))


def user_or_case(column: Column, proposal: Proposal) -> Verdict | None:
    """For paths, where a session's or a case's id does as well."""
    name = column.called
    named = 1.05 if name.words[:1] == ("case",) and not name.is_measure else 0
    named = named * (name.head in ("case", "concept")) or 0.8 * name.means("case")
    return _identity(column, named) if named else user(column, proposal)


def subscriber(column: Column, proposal: Proposal) -> Verdict | None:
    """Most have one subscription, so these need not repeat."""
    named = column.called.means("user") or 0.6 * (column.called.head in ("subscription", "id"))
    if named and column.is_label and column.repeats < 20:
        return Verdict(named * column.filled + 0.03 * column.called.is_key, _NAMED)
    return user(column, proposal)


def seller(column: Column, proposal: Proposal) -> Verdict | None:
    name = column.called
    named = name.means("seller") or 0.7 * name.means("store") or 0.62 * name.means("user")
    found = _identity(column, named or 0.8 * _nameless(column))
    # The chart shows them, and a name tells a reader more than a number.
    return found and found._replace(score=found.score + 0.05 * bool(named and column.words >= 1))


def buyer(column: Column, proposal: Proposal) -> Verdict | None:
    return _identity(column, named) if (named := column.called.means("user")) else None


def is_category(column: Column, most: int = 60) -> bool:
    few = 1 < column.distinct <= most and column.repeats >= 1.5 and column.filled >= 0.5
    return few and column.is_label and not column.is_address and column.words <= 8


def _is_plain_category(column: Column, most: int = 60) -> bool:
    """One that reads as words, and whose name gives it no other meaning."""
    others = ("user", "personal", "time", "status", "agent", "label")
    flag = column.share(r"(?i)y|n|yes|no|t|f|true|false") > 0.9
    wordy = column.words >= 0.5 and not flag
    return is_category(column, most) and wordy and not column.called.means(*others)


def provider(column: Column, proposal: Proposal) -> Verdict | None:
    """People switch between providers, so one that never varies within a user is no provider."""
    name, who = column.called, proposal.column("user")
    named = name.means("brand", "plan") or 0.65 * name.means("seller", "category", "store")
    if not (is_category(column, 5000) if named else _is_plain_category(column)):
        return None
    moving = column.varies_within(who) if who else 0
    if not moving:
        named = name.means("brand", "plan")
        return Verdict(GUESS * named, "by its name, though no user has two")
    score = (named or GUESS - 0.001 * column.distinct) * (1 if column.words else 0.85)
    score *= 1 if column.top_share(4) >= 0.25 else 0.7
    reason = f"{column.variety}, and {moving:.0%} of users have several"
    return Verdict(score, reason)


def plan(column: Column, proposal: Proposal) -> Verdict | None:
    """Unlike a brand, a plan may well stay the same for everyone."""
    name = column.called
    named = name.means("plan") or 0.9 * name.mentions("plan") * bool(name.means("category"))
    if name.words[-2:] in (("subscription", "type"), ("subscription", "level")):
        named = 0.9
    if named and column.is_label and column.distinct <= 60:
        return Verdict(named + 0.02 * bool(column.words), _NAMED)
    found = provider(column, proposal)
    return found and found._replace(score=0.7 * found.score)


def text(column: Column, proposal: Proposal) -> Verdict | None:
    name = column.called
    if column.words < 1 or name.is_key or column.distinct < 2 or column.separator in ("<>", "[]"):
        return None
    if name.means("user", "agent", "personal", "place", "seller", "store", "tags"):
        return None
    named = name.means("text") or 0.8 * name.mentions("text") * (column.words >= 2)
    score = named or GUESS * (column.words >= 4)
    score *= (0.7 + 0.3 * column.filled) * (0.9 + 0.1 * min(column.words, 8) / 8)
    return Verdict(score, f"it reads as words, {column.words:.0f} in a row")


def topic(column: Column, proposal: Proposal) -> Verdict | None:
    name = column.called
    named = name.means("topic") or 0.75 * name.means("category")
    if column.separator not in (None, ","):
        return None
    if named and column.words and is_category(column, 50_000):
        score = named
    elif _is_plain_category(column, 300) or (name.head == "topic" and column.is_label):
        score = named or GUESS
    else:
        return None
    # The river draws a dozen, which should hold much of the rows, and no one of them nearly all.
    score *= 0.85 + 0.15 * min(column.distinct, 6) / 6 * min(1, 2 * column.top_share(12))
    score *= (0.8 if column.top_share(1) > 0.85 else 1) * (0.6 + 0.4 * column.filled)
    return Verdict(score, column.variety)


def tags(column: Column, proposal: Proposal) -> Verdict | None:
    if not (mark := column.separator) or column.called.means("path"):
        return None
    named = column.called.means("tags", "topic", "category")
    score = named or {"<>": 0.7, "[]": GUESS, "|": GUESS, ";": GUESS}.get(mark, 0)
    return Verdict(score * (0.7 + 0.3 * column.filled), "each cell holds several")


def category(column: Column, proposal: Proposal) -> Verdict | None:
    if not (named := column.called.means("category")) or not is_category(column, 1000):
        return None
    if column.called.mentions("user", "amount"):  # a customer's or a payment's type
        return None
    return Verdict(named * (1 if column.distinct <= 60 else 0.8), column.variety)


def amount(column: Column, proposal: Proposal) -> Verdict | None:
    name = column.called
    if not column.is_measure or name.counts or name.mentions("measure", "quantity", "lat", "lon"):
        return None
    named = name.means("amount") or 0.8 * name.mentions("amount") * (not name.is_known)
    if "unit" in name.words or "refunded" in name.words:
        named *= 0.7
    cents = not column.is_whole and column.share(r"[^.]*(\.\d\d?)?") == 1
    if not named:
        return Verdict(0.4 * (cents and not name.is_known), "its numbers look like money")
    return Verdict(named * (0.6 + 0.4 * column.filled), _NAMED)


def label(column: Column, proposal: Proposal) -> Verdict | None:
    yes_or_no = column.share(r"(?i)yes|no|true|false|[01]") == 1 and column.distinct == 2
    return Verdict(column.called.mentions("label"), "it says yes or no") if yes_or_no else None


def page(column: Column, proposal: Proposal) -> Verdict | None:
    name = column.called
    if not column.is_label or column.distinct < 2 or name.mentions("referrer"):
        return None
    if column.is_address:
        if column.share(r"(?i).*\.(jpe?g|png|gif)") > 0.9:
            return None
        score = name.means("page") or 0.8 * name.mentions("page") or GUESS
        return Verdict(score * (0.5 + column.filled / 2), "it holds addresses")
    named = name.means("step") or 0.9 * (name.head == "page")
    named = named or 0.9 * name.mentions("step") * bool(name.means("category"))
    who = proposal.column("user")
    if not (named and column.words and column.repeats > 1.2 and who and column.varies_within(who)):
        return None
    return Verdict(0.9 * named, f"{column.variety} that users pass through")


def referrer(column: Column, proposal: Proposal) -> Verdict | None:
    named = column.called.means("referrer") or column.called.mentions("referrer") * 0.9
    return Verdict(named, _NAMED) if column.is_address else None


def status(column: Column, proposal: Proposal) -> Verdict | None:
    coded = column.share(r"[1-5]\d\d(\.0)?") >= 0.95
    named = column.called.mentions("status") or 0.7 * (column.share("200") > 0.3)
    return Verdict(named, "it holds HTTP statuses") if coded else None


def named_number(kind: str, low: float = -float("inf"), high: float = float("inf")) -> Judge:
    def judge(column: Column, proposal: Proposal) -> Verdict | None:
        name = column.called
        named = name.means(kind) or 0.8 * name.mentions(kind) * (name.head == "count")
        if not (named and column.is_measure and column.numbers.between(low, high).mean() > 0.9):
            return None
        return Verdict(named, _NAMED)

    return judge


def named_label(kind: str) -> Judge:
    def judge(column: Column, proposal: Proposal) -> Verdict | None:
        return Verdict(column.called.means(kind), _NAMED) if column.is_label else None

    return judge


def count_by_name(column: Column, proposal: Proposal) -> Verdict | None:
    """`retweet_count` counts something else than what the row is."""
    plain = column.called.words in (("count",), ("n",))
    return named_number("count", 0)(column, proposal) if plain else None


latitude, longitude = named_number("lat", -90, 90), named_number("lon", -180, 360)
