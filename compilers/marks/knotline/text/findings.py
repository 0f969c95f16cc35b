"""The top sellers with their reasons, what the auditor's checks found, and how far to trust it."""

from __future__ import annotations

from collections.abc import Iterator

from wakeline.compilers.marks.knotline.data import ANONYM
from wakeline.compilers.marks.knotline.text.names import Names, has_cents, in_lines
from wakeline.transforms.findings import Finding
from wakeline.transforms.knots.summary import Check
from wakeline.transforms.saliency.scoring import RULE, SIZES
from wakeline.transforms.saliency.signs import is_rare

_SELLERS = 3
_RULE_WIDTH = 380  # of a finding's share of a rule, in pixels at 11 px


def findings(names: Names) -> list[Finding]:
    sellers, checks = list(_sellers(names)), [_check(names, c) for c in names.data.summary.checks]
    caveats = list(_caveats(names))
    # Three are printed by default, and a check that found something is one of them.
    lead = max(1, _SELLERS - len(caveats) - bool(checks))
    return [*caveats, *sellers[:lead], *checks[:1], *sellers[lead:], *checks[1:]]


def _caveats(names: Names) -> Iterator[Finding]:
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


def _sellers(names: Names) -> Iterator[Finding]:
    data, words = names.data, names.words
    summary, lines = data.summary, data.lines[data.lines["rank"] <= _SELLERS]
    if not summary.is_scored:
        count = int(lines["transactions"].iloc[0])
        said = (
            f"{names.sellers[0]} is the busiest {words.one('seller')}, with {words.number(count)} "
            f"of {words.counted(summary.transactions, 'transaction')}."
        )
        yield Finding("summary", said, lines["seller"].iloc[0], value=count)
        return
    if not summary.salient:
        said = f"Of {words.counted(summary.transactions, 'transaction')}, none stands out."
        yield Finding("summary", said, value=0)
        return
    tops = data.tops.loc[lines.index]
    tops = tops.assign(reason=names.reasons(tops), line=tops.index)
    for top in tops[tops["reason"] != ""].to_dict("records"):
        line, reason = lines.loc[top["line"]], top["reason"]
        what = f"one {words.one('transaction')}"
        if summary.stem and summary.stem == summary.roles.get("amount") and abs(top["stem"]) > 0:
            what += f" of {names.figure(top['stem'], has_cents(data.tops['stem']))}"
        what += f" on {words.date(top['moment'])}"
        if top["sign"] == RULE:
            reason = in_lines(reason, _RULE_WIDTH, 1)[0]
        if summary.importance != "peak" and line["salient"] > 1:
            what = f"{words.number(line['salient'])} salient {words.many('transaction')}, such as "
            what += f"one on {words.date(top['moment'])}"
        by_signs = data.scoring and data.scoring.origin == "signs" and top["sign"] in SIZES
        tested = by_signs and is_rare(top["saliency"], summary.transactions)
        yield Finding(
            "unusual" if tested else "summary",
            f"{names.sellers[top['line']]} has {what}: {reason}" + "." * (reason[-1] != "…"),
            line["seller"],
            summary.intervals.start_time(summary.first + top["t"]),
            top["saliency"],
        )


def _check(names: Names, check: Check) -> Finding:
    words, scoring = names.words, names.data.scoring
    limit = names.figure(scoring.limit or 0) if scoring else ""
    one, many = {
        "repeat": ("repeats", "repeat"),
        "repeat-later": ("repeats", "repeat"),
        "split": ("is", "are"),
    }[check.sign]
    what = {
        "repeat": "an earlier one exactly",
        "repeat-later": "an earlier invoice and amount at another time",
        "split": f"just under the limit of {limit}, with another such on the same day",
    }[check.sign]
    said = (
        f"{words.counted(check.rows, 'transaction')} {one if check.rows == 1 else many} {what}, "
        f"for {words.number(check.amount)} in all. {names.seller(check.seller, check.rank)} has "
        f"the most: {words.number(check.own_amount)}."
    )
    subject = ANONYM.format(check.rank) if names.data.anonymous else check.seller
    start = names.data.summary.intervals.start_time(names.data.summary.first + check.t)
    return Finding("summary", said, subject if check.rank else None, start, check.rows)
