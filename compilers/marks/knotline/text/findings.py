"""The mark's own sentences: the top sellers, the largest transactions, and the checks."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import Any

from wakeline.compilers.marks.knotline.text.names import Names, wrap_clauses
from wakeline.compilers.text.wording import capital, joined
from wakeline.transforms.findings import Finding
from wakeline.transforms.findings.judge import ERROR_RATE
from wakeline.transforms.findings.ranking import LARGE
from wakeline.transforms.knots.lines import LEADERS
from wakeline.transforms.knots.summary import Check
from wakeline.transforms.saliency.scoring import RULE, SIZES

_RULE_WIDTH = 380  # of a finding's share of a rule, in pixels at 11 px
_SCHEDULES = {(6, 8): "weekly", (13, 15): "fortnightly", (27, 32): "monthly", (88, 94): "quarterly"}
_MINOR = 0.001  # of the money: what a check found is said last if it comes to less
_CHECK_SIGNS = ("repeat", "repeat-later", "split")
# The chart's question is about single transactions, so these outrank most changes over time.
_summary = partial(Finding, "summary", is_essential=True)


def findings(names: Names) -> Iterator[Finding]:
    summary = names.data.summary
    yield from _weak_model(names)
    leaders, largest = list(_leaders(names)), _largest(names)
    tested = [one.p for one in leaders if one.p is not None]
    if largest and leaders and leaders[0].p is not None and _is_largest(names):
        undone = ", but was reversed" if summary.overview.largest[0].is_reversed else ""
        text = f"{leaders[0].text} It is the largest{undone}."
        leaders[0], largest = replace(leaders[0], text=text, otherwise=largest), None
    yield from leaders
    yield from filter(None, [largest])
    checks = {check.sign: check for check in summary.overview.checks if check.rows}
    found = [checks[sign] for sign in _CHECK_SIGNS if sign in checks]
    minor = [check for check in found if abs(check.amount) < _MINOR * summary.overview.amount]
    yield from (_check(names, check) for check in found if check not in minor)
    routine = checks.get("routine")
    if routine and routine.amount >= LARGE * summary.overview.amount:
        yield _check(names, routine)
    if summary.is_scored and not summary.salient:
        text = f"Of {names.words.counted(summary.transactions, 'transaction')}, none stands out."
        yield _summary(text, value=0)
    elif tested and min(tested) > ERROR_RATE:
        yield _within_chance(names)
    yield from (_check(names, check) for check in minor)


def _weak_model(names: Names) -> Iterator[Finding]:
    scoring, words = names.data.scoring, names.words
    if scoring and (quality := scoring.held_out) and quality.is_weak:
        unseen = words.many("seller" if scoring.folded_by == "seller" else "transaction")
        precision, base = (
            words.percent(share, 1) for share in (quality.average_precision, quality.base_rate)
        )
        yield Finding(
            "caveat",
            f"The scores are hardly better than chance: on {unseen} that the model had not seen, "
            f"its average precision is {precision}, and guessing gives {base}.",
            value=quality.average_precision,
        )


def _leaders(names: Names) -> Iterator[Finding]:
    """Where a size is the reason, the seller is named only if the judge passes the test."""
    data, summary = names.data, names.data.summary
    lines = data.lines[data.lines["rank"] <= LEADERS]
    if not summary.is_scored:
        if lines["seller"].iloc[0] not in names.withheld:
            count, words = int(lines["transactions"].iloc[0]), names.words
            text = (
                f"{names.sellers[0]} is the busiest {words.one('seller')}, with "
                f"{words.number(count)} of {words.counted(summary.transactions, 'transaction')}."
            )
            yield _summary(text, lines["seller"].iloc[0], value=count)
        return
    by_signs = data.scoring is not None and data.scoring.origin == "signs"
    tops = data.tops.loc[lines.index]
    tops = tops.assign(reason=names.reasons(tops), line=tops.index)
    for top in tops[tops["reason"] != ""].to_dict("records"):
        if by_signs and top["sign"] in _CHECK_SIGNS:
            continue
        line, p = lines.loc[top["line"]], None
        if by_signs and top["sign"] in SIZES:
            p = dict(summary.overview.p_values).get(top["saliency"], 1.0)
        yield Finding(
            "summary" if p is None else "unusual",
            _seller_sentence(names, top, line),
            line["seller"],
            _interval(names, top["moment"]),
            top["saliency"],
            p=p,
            size=None if summary.importance == "peak" else line["salient"] / summary.salient,
            is_essential=True,
        )


def _within_chance(names: Names) -> Finding:
    """It names no seller."""
    tops, many = names.data.tops, capital(names.words.many("transaction"))
    top = tops[tops["sign"].isin(list(SIZES))].nlargest(1, "saliency").iloc[0]
    amount = f"{names.money(top['money'])} " if abs(top["money"]) > 0 else ""
    which = f"({amount}on {names.words.date(top['moment'])})"
    text = f"{many} vary so widely that even the furthest from the usual {which} could be chance."
    return _summary(text, value=0)


def _seller_sentence(names: Names, top: Mapping[Any, Any], line: Any) -> str:
    words, reason, day = names.words, top["reason"], names.words.date(top["moment"])
    amount = f" of {names.money(top['money'])}" if names.has_money and abs(top["money"]) > 0 else ""
    what = f"one {words.one('transaction')}{amount} on {day}"
    if names.data.summary.importance != "peak" and line["salient"] > 1:
        many = words.many("transaction")
        what = f"{words.number(line['salient'])} salient {many}, such as one on {day}"
    if top["sign"] == RULE:
        reason = wrap_clauses(reason, _RULE_WIDTH, 1)[0]
    text = f"{names.sellers[top['line']]} has {what}: {reason}" + "." * (reason[-1] != "…")
    is_one_seller = line["transactions"] >= 5 and line["seller"] not in names.withheld
    if is_one_seller and top["sign"] in ("amount", "amount-all", "habit"):
        text += f" Its own median is {names.money(round(line['median_amount'], 2))}."
    return text


def _is_largest(names: Names) -> bool:
    """Whether the first line's most salient transaction is the largest of all."""
    largest, top = names.data.summary.overview.largest[0], names.data.tops.iloc[0]
    is_same_seller = names.subject(largest.seller) == names.data.lines["seller"][0]
    return bool(is_same_seller and largest.seller.amount == top["money"])


def _total(names: Names) -> str:
    summary = names.data.summary
    total = names.money(summary.overview.amount, compact=True)
    return f"{names.words.counted(summary.transactions, 'transaction')}, which come to {total}"


def _largest(names: Names) -> Finding | None:
    if not (largest := names.data.summary.overview.largest):
        return None
    (seller, moment, is_reversed), *others = largest
    text = (
        f"The largest of {_total(names)}, is {names.money(seller.amount)} "
        f"({names.seller_of(seller)}, {names.words.date(moment)}{', but reversed' * is_reversed})"
    )
    following = [names.money(one.seller.amount, compact=True) for one in others]
    text += f"; then {joined(following)}." if following else "."
    return _summary(text, names.subject(seller), _interval(names, moment), seller.amount)


def _check(names: Names, check: Check) -> Finding:
    words, scoring, top = names.words, names.data.scoring, check.top
    assert scoring
    assert top
    assert check.moment
    rows, total = words.counted(check.rows, "transaction"), names.money(check.amount, compact=True)
    if check.sign == "routine":
        large = f"{words.number(check.rows)} large {words.many('transaction')}"
        text = f"{large}, {total} in all, recur {_schedule(check)} and are taken as routine."
        return _summary(text, value=check.rows)
    repeat, are = ("repeats", "is") if check.rows == 1 else ("repeat", "are")
    what = {
        "repeat": f"{repeat} an earlier one exactly",
        "repeat-later": f"{repeat} an earlier invoice and amount at another time",
        "split": f"{are} just under the limit of {names.money(scoring.limit or 0)}, with another "
        "such on the same day",
    }[check.sign]
    most = f"the most: {names.money(top.amount, compact=True)}"
    if top.rows == check.rows:
        most = "it" if top.rows == 1 else "them all"
    if check.sign == "repeat" and check.is_one_group and top.rows == check.rows:
        each, day = names.money(top.amount / top.rows), words.date(check.moment)
        most = f"{words.counted(top.rows + 1, 'transaction')} of {each} on {day}"
    refunds = ", mostly refunds" * (check.amount < 0 < names.data.summary.overview.amount)
    text = f"{rows} {what}, for {total} in all{refunds}. {names.seller_of(top)} has {most}."
    return _summary(text, names.subject(top), _interval(names, check.moment), check.rows)


def _schedule(check: Check) -> str:
    days = check.days_apart or 0
    named = (name for (low, high), name in _SCHEDULES.items() if low <= days <= high)
    return f"regularly, most of them {name}," if (name := next(named, None)) else "regularly"


def _interval(names: Names, moment: datetime) -> datetime:
    intervals = names.data.summary.intervals
    return intervals.start_time(intervals.index_of(moment))
