"""How the column for each role behaves. Every function scores it from 0 to 1."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from wakeline.starter.column import Column, combinations, remembered, varying
from wakeline.starter.proposal import Proposal, Role


def ramp(value: float, low: float, high: float, floor: float = 0.0) -> float:
    """`floor` up to `low`, rising evenly to 1 at `high`."""
    return floor + (1 - floor) * min(1.0, max(0.0, (value - low) / (high - low)))


def _coverage(column: Column) -> float:
    return ramp(column.filled, 0, 0.9, floor=0.2)


# Times


def _time(column: Column, p: Proposal) -> float:
    """Full and varied. Of an order's dates, that of the order comes before that of its delivery."""
    if column.times is None or not column.times.count():
        return 0
    score = _coverage(column) * (0.97 if column.is_dated else 1) * min(1, column.distinct / 2.5)
    if not column.is_clock:  # a number, in the range of Unix times, years or a spreadsheet's days
        is_unix, is_named = column.numbers.min() > 1e8, column.called.hint("time", "year")
        score *= 0.95 if is_unix else 0.8 if is_named else 0.5
    clocks = [c for c in p.profile if c.is_clock and c is not column and c.times is not None]
    if any(c.distinct > 3 * column.distinct and c.filled > 0.9 for c in clocks):
        score *= 0.8  # such as a month's end, or the day on which a user signed up
    for other in clocks:
        later = pd.to_timedelta(column.times - other.times).dropna().dt.total_seconds() / 86400
        if other.filled > 0.9 and (later >= 0).mean() > 0.97 and 0 < later.mean() < 3000:
            score *= 0.85 if other.distinct > column.distinct / 3 else 1
        elif (later < -3000).mean() > 0.9:
            score *= 0.5  # a date of birth
    return score


def _end(column: Column, p: Proposal) -> float:
    """Weeks after the start, or not yet."""
    start = p.column("time")
    if column.times is None or not start or start.times is None:
        return 0
    days = (column.times - start.times).dropna().dt.total_seconds() / 86400
    return 0 if (days < 0).mean() > 0.05 else ramp(days.median() if len(days) else 28, 3, 28, 0.1)


TIME = Role("a column of dates or times", _time, ("time",), ("year",), ("later",), evident=True)
END = Role("a second column of dates, for when each one ends", _end, ("end",))


def need_time(p: Proposal) -> Column | None:
    """A date takes the time of day that stands beside it."""
    column = p.need("time", TIME)
    if column and column.is_dated and column in p.profile.columns and not p.fields["time"].second:
        index = p.profile.columns.index(column)
        beside = [*p.profile.columns[index + 1 : index + 2], *p.profile.columns[:index][-1:]]
        if hours := [c for c in beside if c.is_time_of_day]:
            p.fields["time"] = replace(p.fields["time"], second=hours[0])
    return column


# Who


def _identity(column: Column, p: Proposal, many: int = 50) -> float:
    """Ids or names: many values, which repeat."""
    if column.is_address or column.is_flag or column.is_currency or _agent(column, p):
        return 0
    enough = min(many, max(2, p.profile.rows / 8))
    variety = min(1, math.log(column.distinct) / math.log(enough)) ** 2
    score = column.labelling * variety * ramp(column.repeats, 1, 1.1, 0.1) * _coverage(column)
    score *= ramp(-column.words, -10, -5, 0.1) * (0.3 if column.separator else 1)
    return score * (0.5 if column.times is not None else 1)


def _is_coded(column: Column) -> bool:
    """As `u123`, `Card 7` and an address are, but not `Blue kettle`."""
    return column.words < 0.5 or column.share(r"\S*[\d@_]\S*|.* \d+") > 0.8


@remembered
def _returning(column: Column, when: Column | None) -> float:
    """Of its values with several rows, the share that are seen on several days."""
    if not when or when.times is None:
        return 1
    days = pd.factorize(when.times.dt.normalize())[0]
    return varying(days if days.max() > 2 else when.codes, column.codes)


def _user(column: Column, p: Proposal) -> float:
    """Unlike an order, a user comes back. Unlike a product, one has all the rows of a moment."""
    if not (score := _identity(column, p)):
        return 0
    when = p.column("time")
    together = 1 - column.varies_within(when) if when and not when.is_dated else 1
    score *= ramp(_returning(column, p.column("time")), 0, 0.25, 0.25) * ramp(
        together, 0, 0.5, 0.92
    )
    return score * (1 if _is_coded(column) else 0.8)


def _case(column: Column, p: Proposal) -> float:
    """Whose path it is: a visitor's or a ticket's, whose rows start with the same step."""
    if not (score := _identity(column, p) * (1 if _is_coded(column) else 0.8)):
        return 0
    steps = sorted((c for c in p.free if c is not column), key=lambda c: -_category(c, p, 60))
    ordered = max(
        (orderliness(step, column, p.column("time")) for step in steps[:6] if step.words), default=0
    )
    return score * ramp(ordered, 0, 0.6, 0.8)


def _subscriber(column: Column, p: Proposal) -> float:
    """Most have one subscription, so these need not repeat."""
    if column.repeats >= 1.1 or column.is_address or column.words > 5:
        return _identity(column, p) * ramp(-column.repeats, -40, -10, 0.3)
    return 0.9 * max(column.labelling, 0.7 * column.is_whole) * _coverage(column)


def _seller(column: Column, p: Proposal) -> float:
    """The chart shows them, and a name tells a reader more than a number."""
    score = _identity(column, p, many=30) * ramp(_returning(column, p.column("time")), 0, 0.25, 0.4)
    return score and score * (1 if column.words else 0.9) * ramp(
        math.log(column.distinct), 2, 6, 0.88
    )


def _document(column: Column, p: Proposal) -> float:
    """An invoice's number, which has one row or a few."""
    few = not column.is_address and _is_coded(column) and not column.is_flag
    return column.labelling * few * ramp(-column.repeats, -100, -30) * _coverage(column)


USER = Role("a column of ids that repeat, for who acted", _user, ("user",), ("device",))
CASE = Role("a column of visitors, sessions or cases", _case, ("user", "case"), ("device",))
SUBSCRIBER = Role("a column of subscribers' ids", _subscriber, ("user",))
SELLER = Role("a column of sellers, vendors or accounts", _seller, ("seller", "store"), ("user",))
INVOICE = Role("a column of invoice numbers", _document, ("invoice",))


# What


def _category(column: Column, p: Proposal, most: int = 300) -> float:
    """A few values that read as words, of which none has nearly all the rows."""
    if column.distinct < 2 or column.repeats < 1.1 or column.is_address or column.is_clock:
        return 0
    score = max(column.labelling, 0.1) * (1 if column.words else 0.2 if column.is_flag else 0.55)
    score *= ramp(column.repeats, 1, 3, 0.2) * ramp(-column.words, -12, -6, 0.1) * _coverage(column)
    score *= ramp(-math.log10(column.distinct / most), -1.5, 0, 0.2)
    score *= ramp(-column.top_share(1), -1, -0.8, 0.4) * (0.3 if column.is_currency else 1)
    return score * (0.4 if column.separator not in (None, ",") else 1)


def _topic(column: Column, p: Proposal) -> float:
    """A river draws a dozen, which should hold much of the rows."""
    if not (score := _category(column, p)):  # a last resort, which still shows how many there are
        return 0.01 * (column.repeats > 1 and not column.is_clock)
    if (when := p.column("time")) and is_panel(when, column, p):
        return max(score, 0.95 if column.words else 0.7) * ramp(-column.words, -6, -3, 0.8)
    return score * ramp(column.distinct, 2, 5, 0.8) * ramp(column.top_share(12), 0, 0.5, 0.7)


def _provider(column: Column, p: Proposal) -> float:
    """A few hold most of the rows, and people use several."""
    who = p.column("user")
    switching = ramp(column.varies_within(who), 0, 0.1, 0.3) if who else 1
    return _category(column, p, 50) * switching * ramp(column.top_share(4), 0.1, 0.6, 0.5)


@remembered
def orderliness(step: Column, case: Column, when: Column | None) -> float:
    """From 0 to 1: how much more often cases start with one step than its share would give."""
    known = np.flatnonzero((step.codes >= 0) & (case.codes >= 0))
    if when and when.times is not None:
        known = known[np.argsort(when.times.to_numpy()[known], kind="stable")]
    _, first, rows = np.unique(case.codes[known], return_index=True, return_counts=True)
    starts = step.codes[known][first[rows > 1]]
    if len(starts) < 3 or step.varies_within(case) < 0.5:
        return 0
    usual = np.bincount(starts).argmax()
    chance = (step.codes[known] == usual).mean()
    return float(max(0, (starts == usual).mean() - chance) / (1 - chance))


def _address(column: Column, p: Proposal) -> float:
    """A site's own pages are always there. Where visitors came from is often empty."""
    if not column.is_address or column.distinct < 2:
        return 0
    score = ramp(column.filled, 0, 1, 0.3) * ramp(column.repeats, 1, 1.3, 0.3)
    return score * (0.3 if column.share(r"(?i).*\.(jpe?g|png|gif)") > 0.9 else 1)


def _step(column: Column, p: Proposal) -> float:
    """Users pass through several, and the more so where they start alike."""
    if column.is_address:
        return _address(column, p)
    who, score = p.column("user"), _category(column, p, 100) * ramp(column.distinct, 2, 4, 0.7)
    if not (who and score):
        return score
    return (
        score
        * ramp(column.varies_within(who), 0, 0.4)
        * ramp(orderliness(column, who, p.column("time")), 0, 0.5, 0.8)
    )


def _path(column: Column, p: Proposal) -> float:
    return 0 if not column.separator else 1 if column.separator in ("→", "->", ">") else 0.3


def _text(column: Column, p: Proposal) -> float:
    """Several words, and few rows with the same ones."""
    if column.distinct < 2 or column.separator in ("<>", "[]") or _agent(column, p):
        return 0
    variety = ramp(math.log(column.distinct) / math.log(max(p.profile.rows, 2)), 0.2, 0.7, 0.5)
    return ramp(column.words, 0.8, 3.5) * variety * _coverage(column)


def _tags(column: Column, p: Proposal) -> float:
    sureness = {None: 0, ",": 0.6, "→": 0.2, "->": 0.2, ">": 0.2}.get(column.separator, 1)
    return sureness * _coverage(column) * (1 - _agent(column, p)) * ramp(-column.words, -30, -12)


def _agent(column: Column, p: Proposal) -> float:
    return float(column.share(r"(?s)Mozilla/.*") > 0.3)


def _status(column: Column, p: Proposal) -> float:
    return float(column.share(r"[1-5]\d\d(\.0)?") >= 0.95 and column.share(r"200(\.0)?") > 0.3)


def _label(column: Column, p: Proposal) -> float:
    return float(column.is_flag and column.distinct == 2) * ramp(column.top_share(1), 0.5, 0.6, 0.8)


def _group(column: Column, p: Proposal) -> float:
    return _category(column, p, 12)


def drivers(p: Proposal, counts_users: bool) -> list[str]:
    """Up to three columns by which to account for a change: a few values, which no role has.

    A column must not restate what is measured, such as a topic. Where the chart counts users, it
    must also describe them, and not what they did.
    """
    who, chosen = p.column("user"), [binding.column for binding in p.fields.values()]
    measured = [column for role in ("topic", "page", "provider") if (column := p.column(role))]
    roles = len(chosen)

    def merit(column: Column) -> float:
        return column.called.hint("driver") - (column.varies_within(who) if who else 0) / 2

    def suits(column: Column) -> bool:
        if column.filled < 0.8 or column.top_share(1) > 0.95 or column.repeats < 10:
            return False
        if column.words > 6 or column.is_currency or column.separator:
            return False
        if any(column.says_the_same_as(other) for other in chosen if other.labelling):
            return False
        if any(max(column.predicts(one), one.predicts(column)) > 0.7 for one in measured):
            return False
        is_of_users = not who or column.called.hint("driver") or who.predicts(column) >= 0.5
        return bool(is_of_users or not counts_users)

    candidates = (column for column in p.free if column.words and 2 <= column.distinct <= 50)
    for column in sorted(candidates, key=merit, reverse=True):
        chosen += [column] * suits(column)
    return [column.name for column in chosen[roles:][:3]]


NOTHING = Role("", lambda column, p: 0)
"""For a role that only the author may bind."""
TOPIC = Role("a column of topics or categories", _topic, ("topic",), ("category",))
CATEGORY = Role("a column of categories", lambda c, p: _category(c, p, 60), ("category",))
PROVIDER = Role(
    "a column of brands, of which people use several", _provider, ("provider",), ("plan",)
)
PLAN = Role("a column of plans", _group, ("plan",), ("provider",))
GROUP = Role("a column with the group of each author", _group, ("group",))
PAGE = Role("a column of URLs, screens or steps", _step, ("page", "step"), (), ("referrer",))
ADDRESS = Role("a column of URLs", _address, ("page",), (), ("referrer",), evident=True)
REFERRER = Role("a column of URLs", lambda c, p: c.is_address, ("referrer",))
PATH = Role("a column with a whole path in each cell", _path, ("page",), evident=True)
TEXT = Role("a column of text", _text, ("text",))
TAGS = Role("a column with several tags in each cell", _tags, ("topic", "category"))
AGENT = Role("a column of user agents", _agent, evident=True)
STATUS = Role("a column of HTTP statuses", _status, evident=True)
LABEL = Role("a column that says yes or no for some rows", _label, ("label",))


# How much


def currency_beside(amount: Column, p: Proposal) -> Column | None:
    """The column of currencies that is nearest to an amount, after it rather than before."""
    columns = list(p.profile)
    at = columns.index(amount) if amount in columns else 0
    found = [(abs(n - at - 0.4), n) for n, column in enumerate(columns) if column.is_currency]
    return columns[min(found)[1]] if found else None


@remembered
def _money(column: Column) -> float:
    """Mostly positive, in cents, and spread widely. A balance follows the row before it."""
    if not column.measuring or column.degrees > 0.5:
        return 0
    numbers, sizes = column.numbers, column.numbers[column.numbers != 0].abs()
    if sizes.nunique() < 2:
        return 0
    in_cents = not column.is_whole and np.isclose(numbers, numbers.round(2), 0, 1e-6).mean() > 0.95
    score = 1 if column.currency or in_cents else 0.75 * ramp(sizes.median(), 2, 10, 0.4)
    score *= ramp(column.measuring, 0, 0.6) * ramp(len(sizes) / len(column.cells), 0, 0.8, 0.1)
    return score * (0.7 if len(sizes) > 20 and numbers.autocorr() > 0.9 else 1)


@remembered
def _usual_size(column: Column) -> float:
    return float(column.numbers.abs().median())


def _amount(column: Column, p: Proposal) -> float:
    """Among prices, taxes and totals, the total is the largest. It is best in one currency."""
    if not (score := _money(column)):
        return 0
    rivals = [c for c in p.profile if c.is_whole == column.is_whole and _money(c) > 0.72]
    if any(_usual_size(other) > 1.05 * _usual_size(column) for other in rivals):
        score *= 0.85
    kinds = {c: (currency_beside(c, p) or column).distinct for c in (column, *rivals)}
    is_mixed = currency_beside(column, p) and kinds[column] > min(kinds.values())
    return score * (0.6 if is_mixed else 1)


def _quantity(column: Column, p: Proposal) -> float:
    small = column.is_whole and ramp(-column.numbers.median(), -100, -5, 0.6)
    return ramp(column.measuring, 0, 0.9) * small * (column.distinct > 1)


def _measure(column: Column, p: Proposal) -> float:
    """Any number that differs among the rows of one time, as a total for that time does not."""
    when = p.column("time")
    shared = when and when.repeats > 1.5 and not column.varies_within(when)
    score = ramp(column.measuring, 0, 0.6) * _coverage(column) * (column.distinct > 1)
    return score * (0.3 if shared else 1) * (0.2 if column.called.hint("lat", "lon") else 1)


def _count(column: Column, p: Proposal) -> float:
    if not column.is_number or column.numbers.min() < 0:
        return 0
    return _measure(column, p) * (1 if column.is_whole else 0.5)


def is_panel(when: Column, topic: Column, p: Proposal) -> bool:
    """Whether most topics have a row at each time, so that counting rows says nothing."""
    if when.repeats < 1.5:
        return False
    cells, rows = combinations(when, topic), when.counts
    is_full = cells >= 0.5 * len(rows) * len(topic.counts) * when.fraction
    is_even = len(rows) > 2 and rows[0] == rows[len(rows) * 3 // 4] > 4  # by region too, say
    return is_full and (cells >= 0.98 * p.profile.sampled or is_even)


def measure(kind: str) -> Role:
    return Role("a column of numbers", _measure, (kind,))


AMOUNT = Role("a column of money", _amount, ("amount",), ("price",), ("quantity",))
QUANTITY = Role("a column of quantities", _quantity, ("quantity",))
COUNT = Role("a column with how many each row stands for", _count, ("count",), ("value",))
VALUE = Role("a column with the number to draw", _measure, ("value",), ("count", "amount"))
CURRENCY = Role(
    "a column of currencies",
    lambda c, p: (amount := p.column("amount")) is not None and c is currency_beside(amount, p),
    evident=True,
)
